"""What a function can use that bears on its PFDavg or PFH, and the check that a method supports all that it uses.

Each method has a `Support` that lists its features. A feature that is added here is refused by every method until that
method lists it. Failure rates, votes, β, repair times and periodic proof tests are not features: every method has them.

A refusal names the feature that comes first: those of the whole function, then group by group, in this file's order.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

from sifverify.errors import NotApplicableError
from sifverify.model.common_cause.expansion import dangerous_failures
from sifverify.model.common_cause.models import SUBSET_MODELS
from sifverify.model.common_cause.sizes import rates_by_size
from sifverify.model.function import Function
from sifverify.model.parameter import ONE, point
from sifverify.model.structure import Component, Group, Reaction


class Place(NamedTuple):
    """Where a feature is used."""

    group: str = ""  # its path
    vote: str = ""
    device: str = ""
    tag: str = ""
    rank: int = 0  # of the group among the function's, from 1; 0 for a feature of the whole function


class Searched(NamedTuple):
    """A function, with or without its layers."""

    function: Function
    layers: bool
    groups: dict[int, Group]  # by rank

    @classmethod
    def of(cls, function: Function, layers: bool = False) -> "Searched":
        return cls(function, layers, dict(enumerate(function.groups(layers=layers), 1)))


Finder: TypeAlias = Callable[[Searched], Place | None]


@dataclass(frozen=True, eq=False)
class Feature:
    name: str
    phrase: str  # ends "It has no form for …", and may name the fields of a Place
    fields: tuple[str, ...]  # those of the model that express it
    find: Finder  # its first place


FEATURES: list[Feature] = []


@dataclass(frozen=True)
class Support:
    """The features that a method takes, exactly or with a note. `reasons` has its own words for some of the others."""

    features: set[Feature]
    reasons: Mapping[Feature, str] = field(default_factory=dict)

    def require(self, function: Function, layers: bool = False) -> None:
        """Raises NotApplicableError if the function uses any other feature."""
        unlisted = [feature for feature in FEATURES if feature not in self.features]
        if not unlisted:
            return
        searched = Searched.of(function, layers)
        used = {feature: place for feature in unlisted if (place := feature.find(searched))}
        if used:
            first = min(used, key=lambda feature: used[feature].rank)
            reason = self.reasons.get(first, f"It has no form for {first.phrase}.")
            raise NotApplicableError(reason.format_map(used[first]._asdict()))


def _declare(name: str, phrase: str, fields: tuple[str, ...], find: Finder) -> Feature:
    feature = Feature(name, phrase, fields, find)
    FEATURES.append(feature)
    return feature


def _of_function(phrase: str, *fields: str) -> Callable[[Finder], Feature]:
    return lambda find: _declare(find.__name__, phrase, fields, find)


def _of_group(title: str, *fields: str) -> Callable[[Callable[[Group], bool]], Feature]:
    def declare(uses: Callable[[Group], bool]) -> Feature:
        def find(searched: Searched) -> Place | None:
            for rank, group in searched.groups.items():
                if uses(group):
                    return Place(group.path, group.vote, rank=rank)
            return None

        return _declare(uses.__name__, title + ", as in {group}", fields, find)

    return declare


def _of_component(title: str, *fields: str) -> Callable[[Callable[[Component, float], bool]], Feature]:
    """For a test of a component and the mission time."""

    def declare(uses: Callable[[Component, float], bool]) -> Feature:
        def find(searched: Searched) -> Place | None:
            for rank, group in searched.groups.items():
                for part in group.components:
                    if uses(part, searched.function.mission_time):
                        return Place(group.path, group.vote, part.device.id, rank=rank)
            return None

        return _declare(uses.__name__, title + ", as in {group}", fields, find)

    return declare


# What ties groups together


@_of_function("a tag that stands in two places, as {tag} does", "Channel.tag", "Channel.tagged_devices")
def shared_tags(searched: Searched) -> Place | None:
    tags = searched.function.repeated_tags(layers=searched.layers)
    return Place(tag=min(tags)) if tags else None


@_of_function("common cause across groups", "Function.shared_causes")
def causes_across_groups(searched: Searched) -> Place | None:
    return Place() if searched.function.shared_causes else None


# Votes over members


@_of_group("members in series", "Group.members")
def members_in_series(group: Group) -> bool:
    return bool(group.members) and not group.redundant


@_of_group("a redundant vote over members", "Group.members", "Group.device_causes")
def unlike_members(group: Group) -> bool:
    """Alike single channels are not among these, since they are computed as identical channels."""
    return bool(group.members) and group.redundant and pair_offset(group) is None


@_of_group("a redundant vote over members", "Group.members", "Component.first_proof_test")
def offset_pairs(group: Group) -> bool:
    return pair_offset(group) is not None


def pair_offset(group: Group) -> float | None:
    """The time between the proof tests of a pair, as a share of their interval.

    None unless the group is 1oo2 over two single channels that differ only in the date of their first proof test,
    and whose switch-over cannot fail.
    """
    if len(group.members) != 2 or not group.redundant or any(m.members or m.n > 1 for m in group.members):
        return None
    channels = [member.channels[0] for member in group.members]
    if any(channel.test_duration or channel.independent for channel in channels):
        return None
    if any(part.switch_over != ONE for part in group.all_components()):
        return None
    undated, other_undated = ([replace(part, first_proof_test=None) for part in c.components] for c in channels)
    dates = [{part.proof_tests(channel.phase) for part in channel.components} for channel in channels]
    if undated != other_undated or any(len(of_channel) != 1 for of_channel in dates):
        return None
    one, other = (of_channel.pop() for of_channel in dates)
    if one is None or other is None or max(one.first, other.first) > one.interval:
        return None
    return abs(one.first - other.first) / one.interval


@_of_group("a shutdown on detected faults inside redundant members", "Group.members", "Component.detected_faults")
def degrading_members(group: Group) -> bool:
    if not (group.members and group.redundant):
        return False
    return any(part.detected_faults == "degrade" for part in group.all_components())


# When channels are tested


@_of_group("bypass during tests", "Channel.test_duration", "Channel.bypass_start")
def bypass(group: Group) -> bool:
    return any(channel.test_duration for channel in group.channels)


@_of_group("independent tests", "Group.test_regime", "Channel.independent")
def independent_tests(group: Group) -> bool:
    return any(channel.independent for channel in group.channels)


@_of_group("staggered tests", "Group.test_regime", "Channel.phase")
def staggered_tests(group: Group) -> bool:
    return group.redundant and group.test_regime == "staggered"


@_of_group("staggered tests of more than two channels", "Group.test_regime", "Channel.phase")
def staggered_beyond_pairs(group: Group) -> bool:
    return group.redundant and group.test_regime == "staggered" and group.n > 2


@_of_group("demands that count as tests", "Group.demands_as_tests")
def demands_as_tests(group: Group) -> bool:
    return group.demands_as_tests


# Common cause in a vote


@_of_group("redundancy without common cause", "CommonCause.beta", "CommonCause.factor")
def no_common_cause(group: Group) -> bool:
    if not (group.channels and group.redundant):
        return False
    return not all(cause and cause.factor and cause.beta.value for cause in group.common_cause)


@_of_group("a factor C on common cause", "CommonCause.factor")
def common_cause_factors(group: Group) -> bool:
    return group.redundant and any(cause and cause.factor != 1 for cause in group.common_cause)


@_of_group(
    "common cause by alpha factors, Greek letters or shocks",
    *("CommonCause.letters", "CommonCause.shock_probability", "CommonCause.lethal_share"),
)
def subset_models(group: Group) -> bool:
    causes = (*group.common_cause, *(cause for _, cause in group.device_causes))
    return group.redundant and any(cause and cause.model in SUBSET_MODELS for cause in causes)


@_of_function("a common cause that fails only some channels, as in {group}", "CommonCause.model", "Function.subsets")
def cause_subsets(searched: Searched) -> Place | None:
    if not searched.function.splits_causes(layers=searched.layers):
        return None
    ranks = {group.path: rank for rank, group in searched.groups.items()}
    expansion = dangerous_failures(searched.function, point, searched.layers, by_count=True)
    paths = [*expansion.shocks, *(path for path, _tag in expansion.within)]
    paths += [
        event.group for events in expansion.beside.values() for event in events if event.common and len(event.votes) > 1
    ]
    return Place(min(paths), rank=ranks[min(paths)]) if paths else None


@_of_function("so many subsets of a common cause as {group} has", "CommonCause.model")
def many_subsets(searched: Searched) -> Place | None:
    """Too many to list one by one."""
    lumped = (rate.place for rate in rates_by_size(searched.function, by_count=False) if rate.treatment == "lumped")
    return next((Place(place) for place in lumped), None)


# What tests reveal


@_of_component(
    "imperfect tests", "Component.proof_test_coverage", "Component.partial_test_coverage", "Component.never_tested"
)
def imperfect_tests(part: Component, mission: float) -> bool:
    """Some test, proof or partial, leaves failures hidden, or there is no proof test at all."""
    if part.proof_test_coverage.value < 1 or (part.never_tested and part.device.has_hidden_failures):
        return True
    return part.partial_test_interval is not None and len(part.hidden_classes(mission)) > 1


@_of_component("partial tests", "Component.partial_test_interval", "Component.partial_test_coverage")
def partial_tests(part: Component, mission: float) -> bool:
    return bool(part.partial_test_interval and part.partial_test_coverage)


@_of_component("overhauls", "Component.overhaul_interval")
def overhauls(part: Component, mission: float) -> bool:
    return bool(part.overhaul_interval)


@_of_component("a first proof test that is early", "Component.first_proof_test")
def early_first_test(part: Component, mission: float) -> bool:
    tests = part.proof_tests()
    return tests is not None and tests.first < tests.interval


@_of_component("a first proof test that is late", "Component.first_proof_test")
def late_first_test(part: Component, mission: float) -> bool:
    """For a certified device, that only scales the certificate."""
    if not (part.first_proof_test and part.proof_test_interval) or part.device.certificate:
        return False
    return part.first_proof_test > part.proof_test_interval


@_of_component("errors in proof tests", "Component.test_error")
def test_errors(part: Component, mission: float) -> bool:
    return part.test_error > 0


# Detected faults


@_of_component("equipment that is never repaired", "Component.never_repaired", "Component.repairs_hidden")
def never_repaired(part: Component, mission: float) -> bool:
    return part.never_repaired


def _reacts_by(part: Component, reaction: Reaction) -> bool:
    return part.detected_faults == reaction and part.device.has_detected_failures


@_of_component("detected faults that are repaired while the process runs", "Component.detected_faults")
def detected_repair(part: Component, mission: float) -> bool:
    return _reacts_by(part, "repair")


@_of_component("detected faults that degrade the vote", "Component.detected_faults")
def detected_degrade(part: Component, mission: float) -> bool:
    return _reacts_by(part, "degrade")


@_of_component("detected faults that vote to trip", "Component.detected_faults")
def detected_vote_to_trip(part: Component, mission: float) -> bool:
    return _reacts_by(part, "vote_to_trip")


@_of_component("the wait for a self-test", "Component.diagnostic_interval")
def self_test_wait(part: Component, mission: float) -> bool:
    return part.self_test_wait > 0


@_of_component("a switch-over that can fail", "Component.switch_over")
def switch_over(part: Component, mission: float) -> bool:
    return part.switch_over != ONE


# Devices


@_of_component("certified devices", "Device.certificate")
def certificates(part: Component, mission: float) -> bool:
    return part.device.certificate is not None


@_of_component("wear-out", "Device.wear_out")
def wear_out(part: Component, mission: float) -> bool:
    return part.device.wear_out is not None
