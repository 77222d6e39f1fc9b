"""A function to its fault tree: of dangerous failures, or of spurious trips."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import TypeAlias

import numpy as np

from sifverify.methods.fault_tree.events import Event, EventMaker, Kind, restored
from sifverify.methods.fault_tree.nodes import Gate, Leaf, Node, vote
from sifverify.model.common_cause import pooling
from sifverify.model.function import Function, SharedCause
from sifverify.model.parameter import Number
from sifverify.model.structure import Channel, CommonCause, Component, Group

# Factors on a component's two rates: those that β and βD apply to.
Scales: TypeAlias = tuple[Number, Number]


@dataclass(frozen=True)
class Tree:
    top: Gate  # the function, with one child for each subsystem
    subsystems: dict[str, Gate]
    with_layers: Gate | None = None


class _Builder(ABC):
    """The structure, which the two trees have in common."""

    def __init__(self, function: Function, maker: EventMaker, layers: bool = False) -> None:
        self.function, self.maker, self.layers = function, maker, layers
        self.votes_of: dict[str, list[Group]] = defaultdict(list)
        for group in function.groups(layers=layers):
            for channel in group.channels:
                self.votes_of[channel.tag].append(group)
        self._own: dict[str, Leaf] = {}
        self._alike: dict[object, tuple[Event, ...]] = {}
        self._common: dict[frozenset[str], list[Leaf]] = {}

    @abstractmethod
    def k(self, group: Group) -> int: ...

    @abstractmethod
    def factor(self, cause: CommonCause) -> float: ...

    @abstractmethod
    def events(self, part: Component, scales: Scales, phases: Sequence[float]) -> Iterator[Event]: ...

    @abstractmethod
    def member_events(self, group: Group, shares: Scales) -> Iterator[Event]: ...

    def channel_events(self, channel: Channel, events: list[Event]) -> list[Event]:
        return events

    def causes_across_groups(self, tag: str) -> list[Leaf]:
        return []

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
        common: list[Leaf] = []
        children: list[Node]
        if group.members:
            children = [self._group(member) for member in group.members]
            if cause := self._cause(group, 0):
                events = tuple(self.member_events(group, self._shares(cause)))
                common = [Leaf(f"common cause in {group.path}", group.path, events, common=True)]
        elif all(len(self.votes_of[channel.tag]) == 1 for channel in group.channels):
            children = [vote(1, [self._own_leaf(c, group), *self.causes_across_groups(c.tag)]) for c in group.channels]
            common = self._common_leaves(group)
        else:
            children = [self._shared_channel(channel, group) for channel in group.channels]
        label = f"any {self.k(group)} of the {group.n} in {group.path}"
        return vote(1, [vote(self.k(group), children, label), *common], group.path)

    def _shared_channel(self, channel: Channel, group: Group) -> Node:
        """A common cause fails the channel wherever its tag stands."""
        common = {leaf: None for other in self.votes_of[channel.tag] for leaf in self._common_leaves(other)}
        return vote(1, [self._own_leaf(channel, group), *common, *self.causes_across_groups(channel.tag)])

    def _cause(self, group: Group, index: int) -> CommonCause | None:
        cause = group.common_cause[index]
        return cause if cause and self.k(group) > 1 and self.factor(cause) else None

    def _shares(self, cause: CommonCause) -> Scales:
        return self.factor(cause) * self.maker.values(cause.beta), self.factor(cause) * self.maker.values(cause.beta_d)

    def _own_leaf(self, channel: Channel, group: Group) -> Leaf:
        if channel.tag not in self._own:
            votes = self.votes_of[channel.tag]
            key = (*(other.path for other in votes), channel.phase, channel.bypass_start)
            if key not in self._alike:
                events = [
                    event
                    for index, part in enumerate(channel.components)
                    for event in self.events(part, self._kept(votes, index), [channel.phase])
                ]
                self._alike[key] = tuple(self.channel_events(channel, events))
            self._own[channel.tag] = Leaf(channel.tag, group.path, self._alike[key])
        return self._own[channel.tag]

    def _kept(self, votes: list[Group], index: int) -> Scales:
        """1 − β, for the least β of the votes that the channel stands in."""
        causes = [cause for group in votes if (cause := self._cause(group, index))]
        if len(causes) < len(votes):
            return 1.0, 1.0
        beta = reduce(np.minimum, (self.maker.values(cause.beta) for cause in causes))
        beta_d = reduce(np.minimum, (self.maker.values(cause.beta_d) for cause in causes))
        return 1 - beta, 1 - beta_d

    def _common_leaves(self, group: Group) -> list[Leaf]:
        """One for each device. Votes over the same tags share it, at the largest C·β."""
        tags = frozenset(channel.tag for channel in group.channels)
        if tags not in self._common:
            twins = [g for g in self.votes_of[group.channels[0].tag] if {c.tag for c in g.channels} == tags]
            phases = sorted({channel.phase for channel in group.channels})
            self._common[tags] = []
            for index, part in enumerate(group.components):
                if shares := [self._shares(cause) for twin in twins if (cause := self._cause(twin, index))]:
                    largest = reduce(lambda a, b: (np.maximum(a[0], b[0]), np.maximum(a[1], b[1])), shares)
                    label = f"common cause of {part.device.id} in {twins[0].path}"
                    events = tuple(self.events(part, largest, phases))
                    self._common[tags].append(Leaf(label, twins[0].path, events, common=True))
        return self._common[tags]


class _Dangerous(_Builder):
    def __init__(self, function: Function, maker: EventMaker, layers: bool = False) -> None:
        super().__init__(function, maker, layers)
        self._hidden = pooling.hidden_failures(function.mission_time)
        self._across = [(cause.tags, self._across_groups(cause)) for cause in function.shared_causes]

    def k(self, group: Group) -> int:
        return group.k

    def factor(self, cause: CommonCause) -> float:
        return cause.factor

    def events(self, part: Component, scales: Scales, phases: Sequence[float]) -> Iterator[Event]:
        yield from self.maker.hidden(part, scales[0], phases)
        yield from self.maker.detected(part, scales[1])
        yield from self.maker.certified(part)

    def channel_events(self, channel: Channel, events: list[Event]) -> list[Event]:
        events += self.maker.bypass(channel)
        return list(map(self.maker.averaged, events)) if channel.independent else events

    def member_events(self, group: Group, shares: Scales) -> Iterator[Event]:
        for part, scale in pooling.member_cause(group, self._hidden, shares[0], self.maker.values):
            yield from self.maker.hidden(part, scale)
        for part, scale in pooling.member_cause(group, pooling.DETECTED, shares[1], self.maker.values):
            yield from self.maker.detected(part, scale)

    def causes_across_groups(self, tag: str) -> list[Leaf]:
        return [leaf for tags, leaf in self._across if tag in tags]

    def _across_groups(self, shared: SharedCause) -> Leaf:
        hidden_share, detected_share = self._shares(shared.cause)
        channel, parts = pooling.shared_cause_channel(self.function, shared, self._hidden)
        events = [event for part in parts for event in self.maker.hidden(part, hidden_share, [channel.phase])]
        _, parts = pooling.shared_cause_channel(self.function, shared, pooling.DETECTED)
        events += [event for part in parts for event in self.maker.detected(part, detected_share)]
        return Leaf(f"common cause of {shared.device} in {', '.join(shared.tags)}", "", tuple(events), common=True)


class _Spurious(_Builder):
    """The reversed vote: a group trips when M of its channels do."""

    def k(self, group: Group) -> int:
        return group.spurious_m

    def factor(self, cause: CommonCause) -> float:
        return 1.0 if cause.spurious_factor is None else cause.spurious_factor

    def events(self, part: Component, scales: Scales, phases: Sequence[float]) -> Iterator[Event]:
        values = self.maker.values
        rate = scales[0] * part.device.safe(values)
        if part.detected_faults == "vote_to_trip":
            rate = rate + scales[1] * part.device.detected(values)
        yield restored(Kind.REPAIRED, rate, values(part.mttr), part)

    def member_events(self, group: Group, shares: Scales) -> Iterator[Event]:
        for part, scale in pooling.member_cause(group, pooling.SPURIOUS, shares[0], self.maker.values):
            yield from self.events(part, (scale, scale), ())


def dangerous_tree(function: Function, maker: EventMaker, layers: bool = False) -> Tree:
    return _Dangerous(function, maker, layers).build()


def spurious_tree(function: Function, maker: EventMaker) -> Tree:
    return _Spurious(function, maker).build()
