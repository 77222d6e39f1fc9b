"""A cause as the subsets of its channels that it fails together, each at its own rate."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np

from sifverify.model.common_cause.portions import JointFailure, Portion
from sifverify.model.common_cause.tables import subset_factor
from sifverify.model.function import Function, SharedCause, Subsets
from sifverify.model.parameter import Number, Values
from sifverify.model.structure import CommonCause, Component, Seat

_REACTIONS = ("vote_to_trip", "degrade", "repair")  # from the least dangerous to the most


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

    @property
    def tags(self) -> list[str]:
        return [seat.item.tag for seat in self.seats]

    @property
    def part(self) -> Component:
        return self.seats[0].part


def shares_by_size(cause: CommonCause, n: int, subsets: Subsets, values: Values) -> dict[int, Shares]:
    """For each size of subset, the shares of a device's rates at which any one such subset of N fails.

    Each model of common cause is one branch here.
    """
    if cause.model == "beta" or subsets == "merged":
        factors = {n: cause.factor}
    else:
        factors = {size: subset_factor(cause.model, n, size) for size in range(n, 1, -1)}
        if subsets == "lumped":
            factors = {n: sum(comb(n, size) * factor for size, factor in factors.items())}
    beta, beta_d = values(cause.beta), values(cause.beta_d)
    return {size: Shares(factor * beta, factor * beta_d) for size, factor in factors.items()}


def within_votes(causes: Sequence[VoteCause], subsets: Subsets, values: Values) -> Iterator[JointFailure]:
    """A test of any channel in a subset reveals it. Votes over the same tags share a cause, at the larger rate."""
    twins: dict[tuple[frozenset[str], str, int], list[VoteCause]] = defaultdict(list)
    for entry in causes:
        twins[frozenset(entry.tags), entry.part.device.id, entry.repeat].append(entry)
    smaller: dict[tuple[str, tuple[str, ...]], list[Portion]] = defaultdict(list)
    for (tags, device, _), entries in twins.items():
        first, n = entries[0], len(tags)
        staggered = len({seat.item.phase for seat in first.seats}) > 1
        kept: Subsets = "apart" if subsets == "merged" else subsets
        if subsets != "apart" and not staggered and not any(entry.shared for entry in entries):
            kept = "merged"
        by_vote = [shares_by_size(entry.cause, n, kept, values) for entry in entries]
        for size in {size: None for shares in by_vote for size in shares}:
            largest = reduce(_larger, (shares[size] for shares in by_vote if size in shares))
            for seats in combinations(first.seats, size):
                phases = tuple(sorted({seat.item.phase for seat in seats}))
                if kept == "lumped" and any(entry.cause.model != "beta" for entry in entries):
                    phases = phases[-1:]
                portion = Portion(first.part, *largest, phases)
                if size == n:
                    yield JointFailure(f"common cause of {device} in {first.path}", first.path, (portion,), tags)
                else:
                    smaller[first.path, tuple(seat.item.tag for seat in seats)].append(portion)
    for (path, subset), portions in smaller.items():
        yield JointFailure(f"common cause in {', '.join(subset)}", path, tuple(portions), frozenset(subset))


def _larger(one: Shares, other: Shares) -> Shares:
    return Shares(np.maximum(one.share, other.share), np.maximum(one.share_d, other.share_d))


def across_groups(
    function: Function, shared: SharedCause, layers: bool, subsets: Subsets, values: Values
) -> Iterator[JointFailure]:
    """Over the function's own tags, or with `layers` over all. Each subset takes the worst of its tags."""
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
        unprotected = part.self_test_wait + (part.mttr.value if part.detected_faults == "repair" else 0.0)
        return (
            _REACTIONS.index(part.detected_faults),
            len(held[tag]) * unprotected,
            part.mttr.value,
            len(held[tag]),
            tag,
        )

    kept: Subsets = "lumped" if subsets == "lumped" else "apart"
    for size, shares in shares_by_size(shared.cause, len(held), kept, values).items():
        for tags in combinations(held, size):
            hidden, detected = held[max(tags, key=hidden_longest)], held[max(tags, key=most_dangerous)]
            portions = [Portion(part, shares.share, 0.0, (item.phase,)) for _, item, part in hidden]
            portions += [Portion(part, 0.0, shares.share_d) for _, _, part in detected]
            label = f"common cause of {shared.device} in {', '.join(tags)}"
            yield JointFailure(label, "", tuple(portions), frozenset(tags))
