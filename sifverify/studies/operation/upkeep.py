"""Tests and repairs as they were done, where that is worse than planned."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations, pairwise
from statistics import fmean
from typing import Any, NamedTuple

from sifverify.model.function import Function
from sifverify.model.operation import TESTS, Test
from sifverify.model.parameter import point
from sifverify.model.structure import Channel, Component, Group
from sifverify.studies.operation.history import History
from sifverify.studies.operation.inventory import Installed, Plan
from sifverify.studies.operation.updating import chance_of_so_many
from sifverify.units.display import DAY

_ON_TIME = 1.02  # times the planned interval; months differ in length
_OFFSET_KEPT, _OFFSET_LOST = 0.9, 0.75  # of the planned one. In a staggered 1oo2 they cost under 1 % and 6 %
_FAR_TOO_MANY = 1e-3  # a chance, of three failures or more
_KEYS: dict[Test, str] = {
    "proof test": "proof_test_interval",
    "partial test": "partial_test_interval",
    "overhaul": "overhaul_interval",
}


class Late(NamedTuple):
    tag: str
    test: Test
    planned: float
    kept: float


class SlowRepair(NamedTuple):
    tag: str
    planned: float
    taken: float  # on average


class OftenDown(NamedTuple):
    tag: str
    failures: int  # that were detected
    expected: float


@dataclass
class Upkeep:
    late: list[Late] = field(default_factory=list)
    together: dict[str, float] = field(default_factory=dict)  # by group, the share of its tests' offsets that was kept
    slow: list[SlowRepair] = field(default_factory=list)
    often_down: list[OftenDown] = field(default_factory=list)
    waiting: dict[frozenset[str], float] = field(default_factory=dict)  # hours of repair beyond the plan, by item
    intervals: dict[tuple[str, str, float | None], float] = field(default_factory=dict)  # by device, key and plan

    def __bool__(self) -> bool:
        return bool(self.late or self.together or self.slow or self.often_down)

    def as_done(self, part: Component) -> Component:
        """It takes the longest interval that any tag of its device and plan has kept."""
        kept: dict[str, Any] = {
            key: self.intervals[entry]
            for key in _KEYS.values()
            if (entry := (part.device.id, key, getattr(part, key))) in self.intervals
        }
        return replace(part, **kept) if kept else part

    def in_step(self, group: Group) -> Group:
        """With staggered tests as close as they were. Any other offset is either kept or lost."""
        shares = (share for path, share in self.together.items() if f"{group.path}.".startswith(f"{path}."))
        kept = min(shares, default=1.0)

        def closer(channel: Channel) -> Channel:
            items = tuple(map(closer, channel.tagged_devices))
            return replace(channel, phase=1 - kept * (1 - channel.phase), independent=False, tagged_devices=items)

        if kept < 1:
            group = replace(group, channels=tuple(map(closer, group.channels)))
        if kept < _OFFSET_LOST:
            group = group.with_components(lambda part: replace(part, first_proof_test=None))
        return replace(group, members=tuple(map(self.in_step, group.members)))


def kept_interval(times: list[float], plan: Plan, period: float) -> float:
    """The even interval with the same mean wait: Σ gap²/Σ gap. The gap that is still open is never averaged away."""
    gaps = [after - before for before, after in pairwise([0.0, *times, max([period, *times[-1:]])])]
    gaps[0] *= min(1.0, plan.interval / plan.first)
    *closed, still_open = gaps
    counted = gaps if still_open > plan.interval else closed
    return max(sum(gap**2 for gap in counted) / (sum(counted) or 1.0), still_open)


def upkeep(installed: list[Installed], function: Function | None, history: History, period: float) -> Upkeep:
    found = Upkeep()
    for one in (one for one in installed if one.tagged):
        for test in TESTS:
            plan = one.plan(test)
            kept = plan and kept_interval(history.tests(test, one.tag, one.device), plan, period)
            if plan and kept and kept > _ON_TIME * plan.interval:
                found.late.append(Late(one.tag, test, plan.interval, kept))
                entry = (one.device, _KEYS[test], getattr(one.part, _KEYS[test]))
                found.intervals[entry] = max(kept, found.intervals.get(entry, 0.0))
        _add_repairs(found, one, history)
        _add_detected(found, one, history, period)
    by_item = {one.item: one for one in installed if one.tagged and one.plan("proof test")}
    for group in function.groups() if function else ():
        if group.redundant and (share := min(_offsets_kept(group, by_item, history), default=1.0)) < _OFFSET_KEPT:
            found.together[group.path] = share
    return found


def _add_repairs(found: Upkeep, one: Installed, history: History) -> None:
    planned, taken = one.repair_times, defaultdict(list)
    for failure in () if one.part.never_repaired else history.failures_by(one):
        if failure.duration and failure.failure_class in planned:
            taken[failure.failure_class].append(failure.duration)
    for failure_class, durations in taken.items():
        if (beyond := sum(durations) - len(durations) * planned[failure_class]) > 0:
            found.slow.append(SlowRepair(one.tag, planned[failure_class], fmean(durations)))
            found.waiting[frozenset({one.item})] = found.waiting.get(frozenset({one.item}), 0.0) + beyond


def _add_detected(found: Upkeep, one: Installed, history: History, period: float) -> None:
    """λDD is not updated, but the repairs of failures that it cannot explain are time out of service."""
    count = sum(failure.failure_class == "DD" for failure in history.failures_by(one))
    if count < 3 or one.part.never_repaired or one.part.device.certificate:
        return
    expected = float(one.part.device.detected(point)) * period
    if chance_of_so_many(count, expected) < _FAR_TOO_MANY:
        found.often_down.append(OftenDown(one.tag, count, expected))
        if "DD" in one.repair_times:
            item = frozenset({one.item})
            found.waiting[item] = found.waiting.get(item, 0.0) + (count - expected) * one.part.mttr.value


def _offsets_kept(group: Group, by_item: Mapping[str, Installed], history: History) -> Iterator[float]:
    """For each two items that the design tests apart, the share of that time by which they were.

    What is lost grows with the square of the shortfall. The last tests count on their own too, since the next are due
    from them. Independent tests fall anywhere, and lose their credit only if most lay close together.
    """
    legs = [member.all_items() for member in group.members] or [list(channel.items) for channel in group.channels]
    if not group.has_offset_tests and not any(item.independent for leg in legs for item in leg):
        return
    pairs = ((a, b) for ours, theirs in combinations(legs, 2) for a in ours for b in theirs)
    for a, b in ((a, b) for a, b in pairs if a.tag != b.tag and a.tag in by_item and b.tag in by_item):
        one, other = by_item[a.tag], by_item[b.tag]
        plan, others_plan = one.plan("proof test"), other.plan("proof test")
        assert plan and others_plan
        interval = min(plan.interval, others_plan.interval)
        offset = (plan.first - others_plan.first) % interval
        ours, theirs = (history.tests("proof test", x.tag, x.device) for x in (one, other))
        if a.independent or b.independent:
            yield float(sum(_distance(time, theirs) < interval / group.n / 4 for time in ours) <= len(ours) / 2)
        elif (apart := min(offset, interval - offset)) >= DAY and ours and theirs and _in_step(plan, others_plan):
            last = (ours[-1] - theirs[-1]) % interval
            shortfalls = [max(0.0, 1 - _distance(time, theirs) / apart) for time in ours]
            yield min(1 - math.sqrt(fmean(short**2 for short in shortfalls)), min(last, interval - last) / apart)


def _in_step(plan: Plan, other: Plan) -> bool:
    """Otherwise the design itself lets their tests drift past each other."""
    ratio = max(plan.interval, other.interval) / min(plan.interval, other.interval)
    return math.isclose(ratio, round(ratio), rel_tol=1e-6)


def _distance(time: float, times: list[float]) -> float:
    at = bisect_left(times, time)
    return min((abs(time - near) for near in times[max(0, at - 1) : at + 1]), default=float("inf"))
