"""Tests and repairs as they were done, where that is worse than planned."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations, pairwise
from statistics import fmean
from typing import Any, NamedTuple

from sifverify.model.function import Function
from sifverify.model.operation import Test
from sifverify.model.structure import Channel, Component, Group
from sifverify.studies.operation.history import History
from sifverify.studies.operation.inventory import TESTS, Installed, Plan

_ON_TIME = 1.02  # times the planned interval; months differ in length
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


@dataclass
class Upkeep:
    late: list[Late] = field(default_factory=list)
    together: list[str] = field(default_factory=list)  # groups whose tests should not coincide, and do
    slow: list[SlowRepair] = field(default_factory=list)
    waiting: dict[frozenset[str], float] = field(default_factory=dict)  # hours of repair beyond the plan, by item
    intervals: dict[tuple[str, str, float | None], float] = field(default_factory=dict)  # by device, key and plan

    def __bool__(self) -> bool:
        return bool(self.late or self.together or self.slow)

    def as_done(self, part: Component) -> Component:
        """It takes the longest interval that any tag of its device and plan has kept."""
        kept: dict[str, Any] = {
            key: self.intervals[entry]
            for key in _KEYS.values()
            if (entry := (part.device.id, key, getattr(part, key))) in self.intervals
        }
        return replace(part, **kept) if kept else part

    def in_step(self, group: Group) -> Group:
        """Without the offsets between the tests of those groups."""

        def on_time(channel: Channel) -> Channel:
            items = tuple(map(on_time, channel.tagged_devices))
            return replace(channel, phase=1.0, independent=False, tagged_devices=items)

        if any(f"{group.path}.".startswith(f"{path}.") for path in self.together):
            group = group.with_components(lambda part: replace(part, first_proof_test=None))
            group = replace(group, channels=tuple(map(on_time, group.channels)))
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
    by_item = {one.item: one for one in installed if one.tagged and one.plan("proof test")}
    for group in function.groups() if function else ():
        if group.redundant and _coincide(group, by_item, history):
            found.together.append(group.path)
    return found


def _add_repairs(found: Upkeep, one: Installed, history: History) -> None:
    """A detected fault that votes to trip leaves nothing unprotected."""
    part, taken = one.part, defaultdict(list)
    planned = {"DU": part.mrt.value} | ({} if part.detected_faults == "vote_to_trip" else {"DD": part.mttr.value})
    for failure in () if part.never_repaired else history.failures_by(one):
        if failure.duration and failure.failure_class in planned:
            taken[failure.failure_class].append(failure.duration)
    for failure_class, durations in taken.items():
        if (beyond := sum(durations) - len(durations) * planned[failure_class]) > 0:
            found.slow.append(SlowRepair(one.tag, planned[failure_class], fmean(durations)))
            found.waiting[frozenset({one.item})] = found.waiting.get(frozenset({one.item}), 0.0) + beyond


def _coincide(group: Group, by_item: Mapping[str, Installed], history: History) -> bool:
    """Whether two items that the design tests apart were, for most of their tests, tested within a quarter of that."""
    legs = [member.all_items() for member in group.members] or [list(channel.items) for channel in group.channels]
    if not group.has_offset_tests and not any(item.independent for leg in legs for item in leg):
        return False
    pairs = ((a, b) for ours, theirs in combinations(legs, 2) for a in ours for b in theirs)
    for a, b in ((a, b) for a, b in pairs if a.tag != b.tag and a.tag in by_item and b.tag in by_item):
        one, other = by_item[a.tag], by_item[b.tag]
        plan, others_plan = one.plan("proof test"), other.plan("proof test")
        assert plan and others_plan
        interval = min(plan.interval, others_plan.interval)
        offset = (plan.first - others_plan.first) % interval
        apart = interval / group.n if a.independent or b.independent else min(offset, interval - offset)
        ours, theirs = (history.tests("proof test", x.tag, x.device) for x in (one, other))
        if sum(_distance(time, theirs) < apart / 4 for time in ours) > len(ours) / 2:
            return True
    return False


def _distance(time: float, times: list[float]) -> float:
    at = bisect_left(times, time)
    return min((abs(time - near) for near in times[max(0, at - 1) : at + 1]), default=float("inf"))
