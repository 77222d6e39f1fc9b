"""A function's failures as independent events: what each channel keeps, and what strikes more than one.

This is the only place where β is applied for the fault tree, the Markov chains and the Petri net.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import combinations
from math import comb

import numpy as np

from sifverify import limits
from sifverify.model.common_cause import pooling
from sifverify.model.common_cause.alike import alike_seats
from sifverify.model.common_cause.models import SUBSET_MODELS, subset_count, subset_factor
from sifverify.model.common_cause.portions import JointFailure, Portion, Shocks
from sifverify.model.common_cause.subsets import VoteCause, across_groups, within_votes
from sifverify.model.common_cause.switch_over import failed_switch_overs
from sifverify.model.device import TEST_ERROR
from sifverify.model.function import Function, Subsets
from sifverify.model.parameter import Values
from sifverify.model.structure import Channel, CommonCause, Component, Group, Seat


@dataclass(frozen=True)
class Expansion:
    """A vote is defeated by its channels or members, or by any event `beside` it.

    A channel fails by the `own` failures of any of its tags and of the channels that it `holds`, or by any event
    `within` it. One event may stand in many places.
    """

    own: dict[str, tuple[Portion, ...]]  # by tag; identical channels hold the same object
    holds: dict[str, list[Channel]]  # by tag
    beside: dict[str, list[JointFailure]] = field(default_factory=lambda: defaultdict(list))  # by path
    within: dict[tuple[str, str], list[JointFailure]] = field(default_factory=lambda: defaultdict(list))  # path, tag
    shocks: dict[str, list[Shocks]] = field(default_factory=lambda: defaultdict(list))  # by path

    def own_of(self, channel: Channel) -> list[Portion]:
        return [portion for tag in channel.tags for portion in self.own[tag]]


def dangerous_failures(function: Function, values: Values, layers: bool = False, by_count: bool = False) -> Expansion:
    """With `by_count`, a vote in which only the number of failed channels counts may have `shocks`."""
    roots = function.subsystems + (function.layers if layers else ())
    causes, unlike = causes_of_votes(function, layers)
    joint: list[JointFailure | Shocks] = []
    for group, cause in unlike:
        joint += _among_unlike(function, group, cause, values)
    joint += within_votes(causes, function.subsets, values, by_count)
    joint += across_groups(function, layers, values)
    joint += failed_switch_overs(roots, values)
    return _placed(roots, causes, joint, values, trips=False)


def causes_of_votes(function: Function, layers: bool) -> tuple[list[VoteCause], list[tuple[Group, CommonCause]]]:
    """Those of each device in identical channels, and those of the votes over unlike members."""
    causes: list[VoteCause] = []
    unlike: list[tuple[Group, CommonCause]] = []
    for group in function.groups(layers=layers):
        if not group.redundant:
            continue
        if (seats := alike_seats(group)) is not None:
            found = list(_vote_causes(group, seats, [group.cause_of(row[0].part.device.id) for row in seats]))
            found += _error_causes(group)
            if any(entry.cause.model != "beta" for entry in found) and _stands_alone(function, group, layers):
                found = [entry._replace(defeated_from=group.k) for entry in found]
            causes += found
        elif cause := group.common_cause[0]:
            unlike.append((group, cause))
    return causes, unlike


def _error_causes(group: Group) -> Iterator[VoteCause]:
    """The test errors of alike channels take the cause of the device with the highest C·β."""
    if not any(part.test_error for part in group.all_components()):
        return
    legs = [member.all_channels() for member in group.members] or [[channel] for channel in group.channels]
    errors = [[seat for channel in leg for seat in channel.error_seats] for leg in legs]
    rows = zip(*(sorted(seats, key=lambda seat: -seat.part.test_error) for seats in errors), strict=False)
    causes = (cause for device in sorted(group.device_ids()) if (cause := group.cause_of(device)))
    highest = max(causes, key=lambda cause: cause.factor * cause.beta.value, default=None)
    for row in rows:
        yield from _vote_causes(group, [sorted(row, key=lambda seat: -seat.part.test_error)], [highest])


def _stands_alone(function: Function, group: Group, layers: bool) -> bool:
    """Whether its channels are tested together, and no other vote or cause has any part of them."""
    elsewhere = function.repeated_tags(layers=layers) | {tag for cause in function.shared_causes for tag in cause.tags}
    items = group.all_items()
    return len({item.phase for item in items}) == 1 and not any(item.tag in elsewhere for item in items)


def tripping_failures(function: Function, values: Values) -> Expansion:
    """For the reversed votes. Trips wait for no test, so each cause is one event."""
    causes: list[VoteCause] = []
    joint: list[JointFailure | Shocks] = []
    for group in function.groups():
        if group.spurious_m == 1:
            continue
        in_series = all(inner.spurious_m == 1 for member in group.members for inner in member.walk())
        if in_series and (seats := alike_seats(group)) is not None:
            causes += _vote_causes(group, seats, [_of_seats(function, group, row) for row in seats], trips=True)
        elif cause := group.common_cause[0] and _of_trips(group.common_cause[0]):
            portions = pooling.tripping_portions(
                group, cause.factor * values(cause.beta), function.mission_time, values
            )
            joint.append(_of_members(group, tuple(portions)))
    joint += within_votes(causes, "merged", values)
    return _placed(function.subsystems, causes, joint, values, trips=True)


def _among_unlike(function: Function, group: Group, cause: CommonCause, values: Values) -> Iterator[JointFailure]:
    """One event defeats the vote. Where identical channels would keep subsets apart, the smaller ones count too."""
    for size, factor in unlike_factors(function, group, cause).items():
        portions = unlike_portions(function, group, cause, factor, values)
        if size == group.n:
            yield _of_members(group, portions)
            continue
        for paths in combinations([member.path for member in group.members], size):
            yield JointFailure(f"common cause in {', '.join(paths)}", group.path, portions, votes=frozenset(paths))


def unlike_treatment(function: Function, group: Group, cause: CommonCause) -> Subsets:
    apart = cause.model in SUBSET_MODELS or function.subsets == "apart" or group.has_offset_tests
    if cause.model == "beta" or group.k == 2 or not apart:
        return "merged"
    return "lumped" if function.subsets == "lumped" or subset_count(group.n, group.k - 1) > limits.SUBSETS else "apart"


def unlike_factors(function: Function, group: Group, cause: CommonCause) -> dict[int, float]:
    """The factor on β by the size of subset, where N stands for all that defeat the vote."""
    kept = unlike_treatment(function, group, cause)
    smaller = {size: subset_factor(cause, group.n, size) for size in range(2, group.k) if kept != "merged"}
    if kept == "lumped":
        return {group.n: cause.factor + sum(comb(group.n, size) * factor for size, factor in smaller.items())}
    return {group.n: cause.factor} | smaller


def unlike_portions(
    function: Function, group: Group, cause: CommonCause, factor: float, values: Values
) -> tuple[Portion, ...]:
    hidden = pooling.hidden_portions(group, factor * values(cause.beta), function.mission_time, values)
    return (*hidden, *pooling.detected_portions(group, factor * values(cause.beta_d), function.mission_time, values))


def _of_seats(function: Function, group: Group, seats: list[Seat]) -> CommonCause | None:
    """The cause of a device's trips. Where its β is 0, a cause across groups that covers the vote stands in for it."""
    device, tags = seats[0].part.device.id, {seat.item.tag for seat in seats}
    cause = group.cause_of(device)
    covering = [
        shared.cause for shared in function.shared_causes if shared.device == device and tags <= set(shared.tags)
    ]
    if cause and covering and not cause.beta.value:
        across = max(covering, key=lambda other: other.beta.value)
        cause = replace(cause, beta=across.beta, beta_d=across.beta_d)
    return cause and _of_trips(cause)


def _of_trips(cause: CommonCause) -> CommonCause:
    return replace(cause, model="beta", factor=1.0 if cause.spurious_factor is None else cause.spurious_factor)


def _vote_causes(
    group: Group, seats: list[list[Seat]], causes: Sequence[CommonCause | None], trips: bool = False
) -> Iterator[VoteCause]:
    seen: Counter[tuple[str, str]] = Counter()
    for row, cause in zip(seats, causes, strict=True):
        distinct = list({seat.item.tag: seat for seat in row}.values())
        if cause and (cause.factor or cause.model in SUBSET_MODELS) and len(distinct) > 1:
            where, shared = (row[0].item.tag, row[0].part.device.id), len(distinct) < len(row)
            if shared:  # C is that of a vote over separate channels
                cause = replace(cause, factor=1.0 if trips else max(1.0, cause.factor))
            yield VoteCause(group.path, distinct, cause, seen[where], shared)
            seen[where] += 1


def _of_members(group: Group, portions: tuple[Portion, ...]) -> JointFailure:
    return JointFailure(f"common cause in {group.path}", group.path, portions, votes=frozenset({group.path}))


def _placed(
    roots: Sequence[Group], causes: list[VoteCause], joint: list[JointFailure | Shocks], values: Values, trips: bool
) -> Expansion:
    """Each event stands beside a vote that it defeats alone, where there is one, so that few are shared."""
    expansion = Expansion(_kept(roots, causes, values), {} if trips else _held_channels(roots))
    tags_of_roots = [{tag for channel in root.all_channels() for tag in channel.tags} for root in roots]

    def place(event: JointFailure, group: Group) -> None:
        touched = [m for m in group.members if not all(event.tags.isdisjoint(c.tags) for c in m.all_channels())]
        if len(touched) != 1 and group.defeated_by(event.tags, trips):
            expansion.beside[group.path].append(event)
            return
        for member in touched:
            place(event, member)
        for channel in group.channels:
            if not event.tags.isdisjoint(channel.tags):
                expansion.within[group.path, channel.tag].append(event)

    for event in joint:
        if isinstance(event, Shocks):
            expansion.shocks[event.group].append(event)
            continue
        if holders := {tag for tag, held in expansion.holds.items() if any(c.tag in event.tags for c in held)}:
            event = replace(event, tags=event.tags | holders)
        for path in event.votes:
            expansion.beside[path].append(event)
        for root, tags in zip(roots, tags_of_roots, strict=True):
            if not event.tags.isdisjoint(tags):
                place(event, root)
    return expansion


def _held_channels(roots: Sequence[Group]) -> dict[str, list[Channel]]:
    """For a channel, the others whose tagged devices all stand in it. Their bypass or test error takes it out too."""
    chains = {channel.tag: channel for root in roots for channel in root.all_channels() if channel.tagged_devices}
    items = {tag: {item.tag for item in channel.items} for tag, channel in chains.items()}
    holds: dict[str, list[Channel]] = defaultdict(list)
    for channel in chains.values():
        if channel.tagged and (channel.test_duration or any(part.test_error for part in channel.components)):
            for tag in chains:
                if tag != channel.tag and items[channel.tag] <= items[tag]:
                    holds[tag].append(channel)
    return dict(holds)


def _kept(roots: Sequence[Group], causes: list[VoteCause], values: Values) -> dict[str, tuple[Portion, ...]]:
    """(1 − β)λ for the least β of the votes that a channel stands in, and its whole rate if one of them has none."""
    items: dict[str, Channel] = {}
    channels = {channel.tag: channel for root in roots for channel in root.all_channels()}
    paths: dict[str, dict[str, None]] = defaultdict(dict)
    for group in (group for root in roots for group in root.walk()):
        for item in (item for channel in group.channels for item in (*channel.tagged_devices, channel)):
            items.setdefault(item.tag, item)
            paths[item.tag][group.path] = None
    taking: dict[tuple[str, str], dict[str, CommonCause]] = defaultdict(dict)  # by tag and device, then by vote
    for entry in causes:
        for tag in entry.tags:
            taking[tag, entry.part.device.id][entry.path] = entry.cause

    def portion(item: Channel, part: Component) -> Portion:
        votes = taking[item.tag, part.device.id].values()
        if len(votes) < len(paths[item.tag]):
            return Portion(part, 1.0, 1.0, (item.phase,))
        beta = reduce(np.minimum, (values(cause.beta) for cause in votes))
        beta_d = reduce(np.minimum, (values(cause.beta_d) for cause in votes))
        return Portion(part, 1 - beta, 1 - beta_d, (item.phase,))

    own: dict[str, tuple[Portion, ...]] = {}
    identical: dict[tuple[object, ...], tuple[Portion, ...]] = {}
    for tag, item in items.items():
        parts = () if item.tagged_devices else item.components
        key: tuple[object, ...] = (tuple(paths[tag]), item.phase)
        key += tuple([(id(part), *taking[tag, part.device.id]) for part in parts])
        if errors := channels[tag].error_seats if tag in channels else None:
            parts += (errors[0].part,)
            key += (errors[0].part, *taking[tag, TEST_ERROR.id])
        if key not in identical:
            identical[key] = tuple(portion(item, part) for part in parts)
        own[tag] = identical[key]
    return own
