"""The subsets of a function's common causes by size, as they are computed. The plain β model has none to tell of."""

from collections.abc import Iterator
from math import comb
from typing import NamedTuple

from sifverify.model.common_cause.expansion import causes_of_votes, unlike_factors, unlike_portions, unlike_treatment
from sifverify.model.common_cause.subsets import shares_by_size, treatment, treatment_across
from sifverify.model.device import TEST_ERROR
from sifverify.model.function import Function, Subsets
from sifverify.model.parameter import point
from sifverify.model.structure import CommonCause, Component


class SizeRate(NamedTuple):
    """Each of `subsets` sets of `size` items fails together at these rates. A size of 1 is what an item keeps."""

    place: str  # the path of a vote, or "common_cause.1" and so on
    device: str | None  # None for unlike members
    size: int
    subsets: int
    hidden: float  # with the mean rate of wear-out
    detected: float
    treatment: Subsets


def rates_by_size(function: Function, by_count: bool = True) -> Iterator[SizeRate]:
    if not function.splits_causes():
        return

    def of_device(place: str, part: Component, cause: CommonCause, n: int, kept: Subsets) -> Iterator[SizeRate]:
        hidden, detected = part.hidden_rate(function.mission_time), part.device.detected()
        for size, (share, share_d) in sorted(shares_by_size(cause, n, kept, point).items()):
            yield SizeRate(place, part.device.id, size, comb(n, size), share * hidden, share_d * detected, kept)

    causes, unlike = causes_of_votes(function, layers=False)
    for entry in (entry for entry in causes if entry.cause.model != "beta" and entry.part.device != TEST_ERROR):
        part, cause, n = entry.part, entry.cause, len(entry.seats)
        kept = treatment(entry, function.subsets, by_count)
        hidden, detected = part.hidden_rate(function.mission_time), part.device.detected()
        own = (1 - cause.beta.value) * hidden, (1 - cause.beta_d.value) * detected
        yield SizeRate(entry.path, part.device.id, 1, n, *own, kept)
        yield from of_device(entry.path, part, cause, n, kept)
    for group, cause in ((group, cause) for group, cause in unlike if cause.model != "beta"):
        kept = unlike_treatment(function, group, cause)
        for size, factor in sorted(unlike_factors(function, group, cause).items()):
            portions = unlike_portions(function, group, cause, factor, point)
            hidden = sum(one.share * one.part.hidden_rate(function.mission_time) for one in portions)
            detected = sum(one.share_d * one.part.device.detected() for one in portions)
            yield SizeRate(group.path, None, size, comb(group.n, size), hidden, detected, kept)
    items = function.items()
    for number, shared in enumerate(function.shared_causes, 1):
        own_tags = [tag for tag in shared.tags if tag in items]
        if shared.cause.model != "beta" and (n := len(own_tags)) > 1:
            part = next(part for part in items[own_tags[0]].components if part.device.id == shared.device)
            kept = treatment_across(shared.cause, n, function.subsets)
            yield from of_device(f"common_cause.{number}", part, shared.cause, n, kept)


def has_lumped_subsets(function: Function, by_count: bool = True) -> bool:
    return any(rate.treatment == "lumped" for rate in rates_by_size(function, by_count))
