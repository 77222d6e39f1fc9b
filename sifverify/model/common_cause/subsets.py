"""A cause as the subsets of its channels that it fails together, each at its own rate."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np

from sifverify import limits
from sifverify.model.common_cause.models import SUBSET_MODELS, subset_count, subset_factor
from sifverify.model.common_cause.portions import JointFailure, Portion, Shocks, common_error
from sifverify.model.function import Function, SharedCause, Subsets
from sifverify.model.parameter import Number, Values
from sifverify.model.structure import Channel, CommonCause, Component, Seat

_REACTIONS = ("vote_to_trip", "degrade", "repair")  # from the least dangerous to the most
_FEW = 12  # so many subsets are listed one by one even where they could be counted, which keeps their cut sets


class Shares(NamedTuple):
    """Of a device's hidden or safe rate, and of its detected rate."""

    share: Number
    share_d: Number


class VoteCause(NamedTuple):
    """The cause of one device in the identical channels of a vote."""

    path: str
    seats: Sequence[Seat]  # one for each distinct item
    cause: CommonCause
    repeat: int  # counts from 0 where the device stands several times in series
    shared: bool = False  # whether some item serves several channels
    defeated_from: int | None = None  # K, where the vote's channels are tested together and serve nothing else

    @property
    def staggered(self) -> bool:
        return len({seat.item.phase for seat in self.seats}) > 1

    @property
    def tags(self) -> list[str]:
        return [seat.item.tag for seat in self.seats]

    @property
    def part(self) -> Component:
        return self.seats[0].part


def shares_by_size(cause: CommonCause, n: int, subsets: Subsets, values: Values) -> dict[int, Shares]:
    """For each size of subset, the shares of a device's rates at which any one such subset of N fails."""
    if cause.model == "beta" or subsets == "merged":
        factors = {n: cause.factor}
    else:
        factors = {size: subset_factor(cause, n, size) for size in range(n, 1, -1)}
        if subsets == "lumped":
            factors = {n: sum(comb(n, size) * factor for size, factor in factors.items())}
    beta, beta_d = values(cause.beta), values(cause.beta_d)
    return {size: Shares(factor * beta, factor * beta_d) for size, factor in factors.items() if factor or size == n}


def treatment(entry: VoteCause, asked: Subsets, by_count: bool) -> Subsets:
    """What becomes of the subsets of a vote's cause, where the function has `asked` for that."""
    n, model = len(entry.seats), entry.cause.model
    if model == "beta":
        return "merged"
    if model not in SUBSET_MODELS and asked != "apart" and not (entry.staggered or entry.shared):
        return "merged"
    if entry.defeated_from:
        countable = by_count and entry.defeated_from <= limits.COUNTED_FAILURES
        return "apart" if countable or subset_count(n, entry.defeated_from - 1) <= limits.SUBSETS else "lumped"
    return "lumped" if asked == "lumped" or subset_count(n, n) > limits.SUBSETS else "apart"


def within_votes(
    causes: Sequence[VoteCause], asked: Subsets, values: Values, by_count: bool = False
) -> Iterator[JointFailure | Shocks]:
    """A test of any channel in a subset reveals it. Votes over the same tags share a cause, at the larger rate."""
    twins: dict[tuple[frozenset[str], str, int], list[VoteCause]] = defaultdict(list)
    for entry in causes:
        twins[frozenset(entry.tags), entry.part.device.id, entry.repeat].append(entry)
    smaller: dict[tuple[str, tuple[str, ...]], list[Portion]] = defaultdict(list)
    for (tags, device, _), entries in twins.items():
        first, n = entries[0], len(tags)
        treatments = [treatment(entry, asked, by_count) for entry in entries]
        by_vote = [shares_by_size(e.cause, n, kept, values) for e, kept in zip(entries, treatments, strict=True)]
        sizes = {size: None for shares in by_vote for size in shares}
        largest = {size: reduce(_larger, (shares[size] for shares in by_vote if size in shares)) for size in sizes}
        if first.defeated_from:
            largest = _defeating_as_one(largest, n, first.defeated_from)
        counted = by_count and first.defeated_from and subset_count(n, first.defeated_from - 1) > _FEW
        for size, shares in largest.items():
            if counted and size < n:
                together = Portion(first.part, *_times(comb(n, size), shares), (first.seats[0].item.phase,))
                yield Shocks(first.path, size, together)
                continue
            for seats in combinations(first.seats, size):
                phases = tuple(sorted({seat.item.phase for seat in seats}))
                portion = Portion(first.part, *shares, phases[-1:] if "lumped" in treatments else phases)
                if size == n:
                    yield JointFailure(f"common cause of {device} in {first.path}", first.path, (portion,), tags)
                else:
                    smaller[first.path, tuple(seat.item.tag for seat in seats)].append(portion)
    for (path, subset), portions in smaller.items():
        yield JointFailure(f"common cause in {', '.join(subset)}", path, tuple(portions), frozenset(subset))


def _defeating_as_one(by_size: dict[int, Shares], n: int, k: int) -> dict[int, Shares]:
    """It is all one which K or more channels fail, where they are tested together and serve nothing else."""
    if list(by_size) == [n]:
        return by_size
    defeating = [_times(comb(n, size), shares) for size, shares in by_size.items() if size >= k]
    together = Shares(sum(shares.share for shares in defeating), sum(shares.share_d for shares in defeating))
    return {n: together} | {size: shares for size, shares in by_size.items() if size < k}


def _times(count: int, shares: Shares) -> Shares:
    return Shares(float(count) * shares.share, float(count) * shares.share_d)


def _larger(one: Shares, other: Shares) -> Shares:
    return Shares(np.maximum(one.share, other.share), np.maximum(one.share_d, other.share_d))


def treatment_across(cause: CommonCause, n: int, asked: Subsets) -> Subsets:
    if cause.model == "beta":
        return "merged"
    return "lumped" if asked == "lumped" or subset_count(n, n) > limits.SUBSETS else "apart"


def across_groups(function: Function, layers: bool, values: Values) -> list[JointFailure]:
    """Over the function's own tags, or with `layers` over all.

    A test error belongs to a channel, however many devices that has. So the causes that strike the same channels have
    one common error, at the highest share of any one device.
    """
    channels = function.channels(layers=layers).values() if function.shared_causes else ()
    erring = any(part.test_error for channel in channels for part in channel.components)
    events: list[JointFailure] = []
    first: dict[tuple[str, ...], tuple[int, list[Channel]]] = {}
    by_device: dict[tuple[str, ...], dict[str, Number]] = defaultdict(dict)
    for shared in function.shared_causes:
        for event, share in _subsets_across(function, shared, layers, values):
            if erring:
                struck = [channel for channel in channels if not event.tags.isdisjoint(channel.tags)]
                key = tuple(channel.tag for channel in struck)
                first.setdefault(key, (len(events), struck))
                by_device[key][shared.device] = by_device[key].get(shared.device, 0.0) + share
            events.append(event)
    for key, (index, struck) in first.items():
        if error := max(channel.test_error for channel in struck):
            common = common_error(struck, reduce(np.maximum, by_device[key].values()) * error)
            events[index] = replace(events[index], portions=(*events[index].portions, common))
    return events


def _subsets_across(
    function: Function, shared: SharedCause, layers: bool, values: Values
) -> Iterator[tuple[JointFailure, Number]]:
    """Each subset takes the worst of its tags, and comes with its share of their hidden failures."""
    items = function.items(layers=layers)
    held = {
        tag: [seat for seat in items[tag].seats if seat.part.device.id == shared.device]
        for tag in shared.tags
        if tag in items
    }
    if len(held) < 2:
        return

    def hidden_longest(tag: str) -> tuple[float, int, str]:
        _, item, part = held[tag][0]
        return (
            round(len(held[tag]) * part.hidden_wait(function.mission_time, phase=item.phase), 6),
            len(held[tag]),
            tag,
        )

    def most_dangerous(tag: str) -> tuple[int, float, float, int, str]:
        part = held[tag][0].part
        down = part.down_time(function.mission_time)
        unprotected = part.self_test_wait + (down if part.detected_faults == "repair" else 0.0)
        return (
            _REACTIONS.index(part.detected_faults),
            len(held[tag]) * unprotected,
            down,
            len(held[tag]),
            tag,
        )

    kept = treatment_across(shared.cause, len(held), function.subsets)
    for size, shares in shares_by_size(shared.cause, len(held), kept, values).items():
        for tags in combinations(held, size):
            hidden, detected = held[max(tags, key=hidden_longest)], held[max(tags, key=most_dangerous)]
            portions = [Portion(part, shares.share, 0.0, (item.phase,)) for _, item, part in hidden]
            portions += [Portion(part, 0.0, shares.share_d) for _, _, part in detected]
            label = f"common cause of {shared.device} in {', '.join(tags)}"
            yield JointFailure(label, "", tuple(portions), frozenset(tags)), shares.share
