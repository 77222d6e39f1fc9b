"""When each device of a function is tested, and the cycles over which a change to it is judged."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from sifverify.methods.fault_tree.cycle import Calendar, Stretch
from sifverify.model.calendar import Dates
from sifverify.model.operation import TESTS, Operation, Test
from sifverify.studies.operation.history import History
from sifverify.studies.operation.inventory import Installed
from sifverify.units.display import DAY, YEAR

_SAME = 1e-6  # hours


class Series(NamedTuple):
    """The tests of one kind: those that are done, and those to come."""

    done: tuple[float, ...] = ()
    coming: Dates | None = None

    def before(self, time: float) -> list[float]:
        count = max(0, math.ceil((time - _SAME - self.coming.first) / self.coming.interval)) if self.coming else 0
        coming = (self.coming.first + n * self.coming.interval for n in range(count)) if self.coming else ()
        return [*(date for date in self.done if date < time - _SAME), *coming]

    def from_on(self, time: float) -> float:
        """The first to come, at that time or after it."""
        if self.coming is None:
            return math.inf
        first, interval = self.coming
        return first + interval * max(0, math.ceil((time - _SAME - first) / interval))

    def postponed(self, due: float, until: float) -> "Series":
        """Whatever falls from `due` on waits for `until`."""
        if self.coming is None or self.from_on(due) >= until:
            return self
        return Series(tuple(self.before(due)), Dates(until, self.coming.interval))

    def around(self, stretch: Stretch) -> tuple[Dates, ...]:
        """Without what lies too far back to matter. The last but one still does, while the last one's repairs run."""
        earlier = [date for date in self.done if date <= stretch.start][-2:]
        inside = [date for date in self.done if stretch.start < date < stretch.end]
        return (*map(Dates.once, (*earlier, *inside)), *([self.coming] if self.coming else []))


class Tested(NamedTuple):
    proof: Series
    partial: Series
    overhauls: Series

    def deferred(self, due: float, until: float) -> "Tested":
        """An overhaul would do the test, so it waits too. Partial tests go on."""
        return Tested(self.proof.postponed(due, until), self.partial, self.overhauls.postponed(due, until))

    def calendar(self, stretch: Stretch) -> Calendar:
        start, end = stretch
        renewed = max([0.0, *self.overhauls.before(start + 2 * _SAME)])
        dates = [0.0, *self.proof.before(end), min(self.proof.from_on(end), end if not self.proof.coming else math.inf)]
        gap = max(after - before for before, after in pairwise(dates) if after > start + _SAME)
        proof, partial, overhauls = (series.around(stretch) for series in self)
        return Calendar(proof, partial, overhauls, renewed, round(gap, 6))


@dataclass(frozen=True)
class Timetable:
    tested: Mapping[str, list[Tested]]  # by the tag of each item, for each of its devices
    mission: float
    now: float | None = None  # None where there are no records, and the dates are those of the design

    def cycles(self, item: str) -> list[Stretch]:
        """From a proof test of the item to its next. Without records, all that could be the mission's worst."""
        of_devices = (one.proof if one.proof.coming else one.overhauls for one in self.tested[item])
        all_series = list(dict.fromkeys(series for series in of_devices if series.coming))
        if self.now is not None:
            found = [Stretch(max([0.0, *series.done]), series.from_on(0.0)) for series in all_series]
            return found or [Stretch(self.now, self.now + YEAR)]
        worst = [cycle for series in all_series for cycle in self._oldest(series)]
        return worst or [Stretch(0.0, self.mission)]

    def due(self, tested: Tested, cycle: Stretch) -> float:
        """The test that is deferred: the next, or without records the one nearest to the end of the cycle."""
        if self.now is not None:
            return tested.proof.from_on(0.0)
        near = [*tested.proof.before(cycle.end)[-1:], tested.proof.from_on(cycle.end)]
        return min((date for date in near if date > cycle.start), key=lambda date: abs(date - cycle.end))

    def tests_within(self, items: Iterable[str], cycle: Stretch) -> set[float]:
        """The first and the last proof test and overhaul of each that is still to come, before the cycle's end."""
        after = max(cycle.start, self.now or 0.0) + 2 * _SAME
        all_series = {series for item in items for one in self.tested[item] for series in (one.proof, one.overhauls)}
        dates = (date for series in all_series for date in (series.from_on(after), *series.before(cycle.end)[-1:]))
        return {date for date in dates if after <= date < cycle.end - 2 * _SAME}

    def _oldest(self, series: Series) -> Iterator[Stretch]:
        """Of the cycles in which all tests fall alike, only those in which something is longest without an overhaul."""
        everything = {one for of_item in self.tested.values() for one in of_item}
        periodic = list({other for one in everything for other in (one.proof, one.partial) if other.coming})
        overhauls = list({one.overhauls for one in everything})
        alike: dict[tuple[float, ...], list[tuple[list[float], Stretch]]] = {}
        for start, end in pairwise([0.0, *series.before(self.mission), series.from_on(self.mission)]):
            waits = [min(other.from_on(start + 2 * _SAME), 2 * end - start) - start for other in periodic]
            waits += [min(other.from_on(start + 2 * _SAME), end) - start for other in overhauls]
            ages = [start - _last(other, start) for other in (*overhauls, *periodic)]
            rivals = alike.setdefault(tuple(round(time, 4) for time in (end - start, *waits)), [])
            if not any(_is_older(theirs, ages) and not _is_older(ages, theirs) for theirs, _ in rivals):
                rivals[:] = [*(rival for rival in rivals if not _is_older(ages, rival[0])), (ages, Stretch(start, end))]
        return (cycle for rivals in alike.values() for _, cycle in rivals)


def _last(series: Series, time: float) -> float:
    """Of a series in which nothing is done yet: the last date up to that time, or else 0."""
    following = series.from_on(time + 2 * _SAME)
    return following - series.coming.interval if series.coming and following > series.coming.first else 0.0


def _is_older(ages: list[float], others: list[float]) -> bool:
    return all(age >= other - 1e-4 for age, other in zip(ages, others, strict=True))


def timetable(own: list[Installed], mission: float, in_service: tuple[Operation, History] | None) -> Timetable:
    tested: dict[str, list[Tested]] = {}
    for one in own:
        tested.setdefault(one.item, []).append(Tested(*(_series(one, test, in_service) for test in TESTS)))
    return Timetable(tested, mission, in_service[0].period if in_service else None)


def _series(one: Installed, test: Test, in_service: tuple[Operation, History] | None) -> Series:
    """A test that is late is taken to come at once, unless the records show that it is not being done."""
    plan = one.plan(test)
    if plan is None or in_service is None:
        return Series((), plan and Dates(plan.first, plan.interval))
    operation, history = in_service
    done = tuple(time for time in history.tests(test, one.tag, one.device) if time >= DAY)
    due = done[-1] + plan.interval if done else plan.first
    if test != "proof test" and operation.period - due > min(plan.interval, YEAR / 4):
        return Series(done)
    return Series(done, Dates(due if test == "proof test" else max(due, operation.period), plan.interval))
