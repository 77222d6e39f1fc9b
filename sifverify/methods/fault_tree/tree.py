"""A function to its fault tree: of dangerous failures, or of spurious trips."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from sifverify.errors import InputError
from sifverify.methods.fault_tree.evaluation import Evaluator
from sifverify.methods.fault_tree.events import Event, EventMaker, Kind, restored
from sifverify.methods.fault_tree.logic.nodes import Gate, Leaf, Node, Role, vote
from sifverify.methods.fault_tree.logic.overlap import MOST_CHILDREN
from sifverify.model import features
from sifverify.model.common_cause.expansion import Expansion, dangerous_failures, tripping_failures
from sifverify.model.common_cause.portions import JointFailure, Portion
from sifverify.model.device import TEST_ERROR
from sifverify.model.features import Support
from sifverify.model.function import Function
from sifverify.model.parameter import point
from sifverify.model.structure import Channel, Group

SUPPORT = Support(
    {
        features.shared_tags,
        features.causes_across_groups,
        features.members_in_series,
        features.unlike_members,
        features.offset_pairs,
        features.degrading_members,
        features.bypass,
        features.independent_tests,
        features.staggered_tests,
        features.staggered_beyond_pairs,
        features.demands_as_tests,  # takes no credit for them
        features.no_common_cause,
        features.common_cause_factors,
        features.subset_models,
        features.cause_subsets,
        features.many_subsets,
        features.imperfect_tests,
        features.partial_tests,
        features.overhauls,
        features.early_first_test,
        features.late_first_test,
        features.test_errors,
        features.never_repaired,
        features.detected_repair,
        features.detected_degrade,
        features.detected_vote_to_trip,
        features.self_test_wait,
        features.switch_over,
        features.certificates,
        features.wear_out,
    }
)


@dataclass(frozen=True)
class Tree:
    top: Gate  # the function, with one child for each subsystem
    subsystems: dict[str, Gate]
    with_layers: Gate | None = None


class _Builder(ABC):
    """The structure, which the two trees have in common."""

    def __init__(self, function: Function, maker: EventMaker, failures: Expansion, layers: bool = False) -> None:
        self.function, self.maker, self.failures, self.layers = function, maker, failures, layers
        self._own: dict[str, Leaf] = {}
        self._channels = function.channels(layers=layers)
        self._identical: dict[tuple[int, float, float], tuple[Event, ...]] = {}
        self._joint: dict[JointFailure, Leaf] = {}

    @abstractmethod
    def k(self, group: Group) -> int: ...

    @abstractmethod
    def events(self, portion: Portion) -> Iterator[Event]: ...

    def channel_events(self, channel: Channel, events: list[Event]) -> list[Event]:
        return events

    def of_tag(self, tag: str, events: tuple[Event, ...]) -> tuple[Event, ...]:
        return events

    def build(self) -> Tree:
        subsystems = {group.path: self._whole(group) for group in self.function.subsystems}
        top = Gate(1, list(subsystems.values()), "the function")
        if not self.layers:
            return Tree(top, subsystems)
        together = [top, *map(self._whole, self.function.layers)]
        return Tree(top, subsystems, Gate(len(together), together))

    def _whole(self, group: Group) -> Gate:
        return Gate(1, [self._group(group)], group.path, shuts_down=True)

    def _group(self, group: Group) -> Node:
        children = [self._group(member) for member in group.members]
        for channel in group.channels:
            within = self.failures.within.get((group.path, channel.tag), ())
            own = [self._own_leaf(item, group) for item in channel.items]
            if channel.tagged_devices:
                chains = [channel, *self.failures.holds.get(channel.tag, ())]
                own += [leaf for chain in chains if (leaf := self._own_leaf(chain, group)).events]
            children.append(vote(1, [*own, *map(self._joint_leaf, within)]))
        label = f"any {self.k(group)} of the {group.n} in {group.path}"
        beside = map(self._joint_leaf, self.failures.beside.get(group.path, ()))
        if shocks := self._shocks(group):
            counted = Gate(self.k(group), children, f"{label}, singly or by smaller common causes", shocks=shocks)
            return vote(1, [counted, *beside], group.path)
        return vote(1, [vote(self.k(group), children, label), *beside], group.path)

    def _shocks(self, group: Group) -> dict[int, Leaf]:
        events: dict[int, list[Event]] = {}
        for _, size, portion in self.failures.shocks.get(group.path, ()):
            events.setdefault(size, []).extend(self.events(portion))
        return {
            size: Leaf(f"common cause of any {size} in {group.path}", group.path, tuple(found), Role.COMMON_CAUSE)
            for size, found in events.items()
        }

    def _own_leaf(self, channel: Channel, group: Group) -> Leaf:
        if channel.tag not in self._own:
            channel = self._channels.get(channel.tag, channel)  # a tagged device may be a whole channel elsewhere
            portions = self.failures.own[channel.tag]
            key = (id(portions) if portions else id(channel), channel.test_duration, channel.bypass_start)
            if key not in self._identical:
                events = [event for portion in portions for event in self.events(portion)]
                self._identical[key] = tuple(self.channel_events(channel, events))
            label = f"bypass or test error of {channel.tag}" if channel.tagged_devices else channel.tag
            self._own[channel.tag] = Leaf(label, group.path, self.of_tag(channel.tag, self._identical[key]))
        return self._own[channel.tag]

    def _joint_leaf(self, failure: JointFailure) -> Leaf:
        if failure not in self._joint:
            events = tuple(event for portion in failure.portions for event in self.events(portion))
            role = Role.COMMON_CAUSE if failure.common else Role.SWITCH_OVER
            self._joint[failure] = Leaf(failure.label, failure.group, events, role)
        return self._joint[failure]


class _Dangerous(_Builder):
    def k(self, group: Group) -> int:
        return group.k

    def events(self, portion: Portion) -> Iterator[Event]:
        if portion.part.device is TEST_ERROR:
            yield self.maker.left_failed(portion.part, portion.share, portion.phases)
            return
        if portion.has_share:
            yield from self.maker.hidden(portion.part, portion.share, portion.phases)
        if portion.has_share_d:
            yield from self.maker.detected(portion.part, portion.share_d)

    def of_tag(self, tag: str, events: tuple[Event, ...]) -> tuple[Event, ...]:
        return (*events, self.maker.taken_out(tag)) if tag in self.function.out_of_service else events

    def channel_events(self, channel: Channel, events: list[Event]) -> list[Event]:
        for part in () if channel.tagged_devices else channel.components:
            events += self.maker.certified(part, channel.phase)
        events += self.maker.bypass(channel)
        if not channel.independent:
            return events
        together = self.function.ageing_together
        return [event if together and event.ages_in_service else self.maker.averaged(event) for event in events]


class _Spurious(_Builder):
    """The reversed vote: a group trips when M of its channels do."""

    def k(self, group: Group) -> int:
        return group.spurious_m

    def events(self, portion: Portion) -> Iterator[Event]:
        part, values = portion.part, self.maker.values
        rate = part.trip_rate(values, portion.share, portion.share_d)
        if part.never_repaired:
            yield self.maker.unrepaired(part, rate)
        else:
            yield restored(Kind.REPAIRED, rate, values(part.mttr), part)


def dangerous_tree(function: Function, maker: EventMaker, layers: bool = False, by_count: bool = True) -> Tree:
    """Without `by_count`, it has plain gates only."""
    SUPPORT.require(function, layers)
    if must_lump_subsets(function, layers):
        function = replace(function, subsets="lumped")
    return _dangerous_tree(function, maker, layers, by_count)


def _dangerous_tree(function: Function, maker: EventMaker, layers: bool, by_count: bool = True) -> Tree:
    return _Dangerous(function, maker, dangerous_failures(function, maker.values, layers, by_count), layers).build()


def spurious_tree(function: Function, maker: EventMaker) -> Tree:
    SUPPORT.require(function)
    return _Spurious(function, maker, tripping_failures(function, maker.values)).build()


def must_lump_subsets(function: Function, layers: bool = False) -> bool:
    """Whether the subsets of its common causes take a decision diagram past its limit. A small vote needs none."""
    if not function.splits_causes(layers=layers):
        return False
    large = any(group.n > MOST_CHILDREN for group in function.groups(layers=layers))
    return bool(large or function.shared_causes or function.repeated_tags(layers=layers)) and _too_large(
        function, layers
    )


@lru_cache(maxsize=16)
def _too_large(function: Function, layers: bool) -> bool:
    tree = _dangerous_tree(function, EventMaker(function.mission_time, point), layers)
    root = tree.with_layers or tree.top
    try:
        evaluator = Evaluator(root, function.mission_time)
        evaluator.means([root], evaluator.one_instant)
    except InputError:
        return True
    return False
