"""A function over one cycle, with some tests deferred and some tags bypassed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from sifverify.assessment.performance import Performance
from sifverify.assessment.targets import Judged
from sifverify.methods.fault_tree.averages import COUNTED_IN_PFH, EVERYTHING, HIDDEN_ONLY
from sifverify.methods.fault_tree.cycle import Cycle, Stretch
from sifverify.methods.measures import Measures
from sifverify.model.operation import TimeOut
from sifverify.model.targets import strictest
from sifverify.studies.operation.changes.at_worst import is_tolerable_at_worst
from sifverify.studies.operation.changes.timetable import Tested, Timetable
from sifverify.studies.operation.history import Span
from sifverify.studies.operation.outages import bypasses
from sifverify.studies.operation.verdicts import HazardLimit, hazard_limit
from sifverify.units.display import YEAR, six_digits

_GRACE = 72.0  # hours by which months of the calendar may be longer than those of 730 h


class Times(NamedTuple):
    """By the tag of each item."""

    deferrals: Mapping[str, float]
    bypasses: Mapping[str, float]

    @property
    def planned(self) -> "Times":
        return Times(dict.fromkeys(self.deferrals, 0.0), dict.fromkeys(self.bypasses, 0.0))


class InCycle(Performance):
    """The cycle's means in place of the mission's. The demand mode and the targets stay as the function stands."""

    def __init__(self, standing: Performance, cycle: Cycle, time_out: TimeOut | None = None) -> None:
        super().__init__(replace(standing.function, hazards=()), standing.analysis)
        self.function, self.cycle, self._standing = replace(standing.function, time_out=time_out), cycle, standing
        self.modes = standing.modes

    @cached_property
    def _means(self) -> list[Measures]:
        return self.cycle.means((EVERYTHING, HIDDEN_ONLY, COUNTED_IN_PFH))

    @cached_property
    def whole_and_hidden(self) -> tuple[Measures, Measures]:
        return self._means[0], self._means[1]

    def _counted_by_tree(self) -> Measures:
        return self._means[2]

    def _sampled_by_tree(self) -> Measures:
        return self.cycle.sampled(self.draws, self.analysis.samples)

    @property
    def _mission_pfd_avg(self) -> float:
        return six_digits(self._standing.whole_and_hidden[0].pfd_avg)


class Result(NamedTuple):
    performance: InCycle
    stretch: Stretch
    recorded: float  # hours out of service
    held: HazardLimit | None
    is_tolerable: bool  # with the safeguards of its hazards at their worst

    @property
    def met(self) -> bool:
        return self.performance.meets_failure_targets and (self.held is None or self.held.met) and self.is_tolerable

    @property
    def load(self) -> float:
        """The highest of its figures, each over its limit."""
        function, judged = self.performance.function, self.performance.judged
        loads = [
            getattr(judged, measure) / (strictest(function.targets, measure, function.target_sil) or 1.0)
            for measure in self.performance.needed_measures
        ]
        return float(max(*loads, self.held.rate / self.held.limit if self.held else 0.0))


@dataclass
class Trial:
    """One cycle of one changed item. All the bypasses are taken to end together, at `until` or else with the cycle."""

    standing: Performance
    timetable: Timetable
    spans: Mapping[str, list[Span]]  # the recorded bypasses and repairs, beyond those of the design
    still_out: Mapping[str, float]  # for how long items stay out by the records, and so fall in with a bypass
    item: str
    cycle: Stretch
    is_bypass: bool  # then no more than a year is averaged
    until: float | None = None
    _without: dict[frozenset[str], Judged] = field(default_factory=dict)
    _as_planned: Result | None = None

    def result(self, times: Times) -> Result:
        """Every request of a trial names the same items, so all have one plan."""
        if times != times.planned:
            return self._result(times)
        self._as_planned = self._as_planned or self._result(times)
        return self._as_planned

    def _result(self, times: Times) -> Result:
        function, stretch = self.standing.function, self._stretch(times)
        length, out = stretch.end - stretch.start, self._recorded(stretch)
        time_out = bypasses.time_out(function, out, length, lambda tags: self._planned_without(tags, times))
        performance = InCycle(self.standing, self._cycle(times), time_out)
        asked = frozenset(self._out(times))
        unprotected = bypasses.defeats(function, asked) or bool(time_out and time_out.unprotected)
        unseen = 0.0
        if asked and function.demand_rate is None and "pfh" in performance.needed_measures:
            # What is failed already, and was covered by the bypassed channel, meets the demand at once.
            unseen = (performance.cycle.peak() - self._cycle(times._replace(bypasses={})).peak()) / length
        held = hazard_limit(performance, unprotected, max(unseen, 0.0)) if asked or time_out else None
        return Result(performance, stretch, sum(out.values()), held, self._is_tolerable(performance, times))

    def _is_tolerable(self, performance: InCycle, times: Times) -> bool:
        if times == times.planned or performance.protection is None:
            return True
        planned = self.result(times.planned).performance.protection
        return planned is None or is_tolerable_at_worst(planned, performance.protection)

    def _stretch(self, times: Times) -> Stretch:
        """The cycle. For a bypass its last year, or an earlier one if the bypass falls before that."""
        start, end = self.cycle.start, self._end(times)
        if not self.is_bypass:
            return Stretch(start, end)
        longest, back = max(times.bypasses.values(), default=0.0), self._back_in_service(times)
        averaged = max(YEAR, longest)
        if back - longest < end - averaged:
            end = min(end, max(back, start + averaged))
        return Stretch(max(start, end - averaged), end)

    def _end(self, times: Times) -> float:
        return max(self.cycle.end + times.deferrals.get(self.item, 0.0), self.timetable.now or 0.0)

    def _back_in_service(self, times: Times) -> float:
        if self.until is None:
            return self._end(times)
        soonest = max(self.cycle.start, self.timetable.now or 0.0) + max(times.bypasses.values(), default=0.0)
        return min(self._end(times), max(self.until, soonest))

    def _out(self, times: Times) -> dict[str, Stretch]:
        end, longest = self._back_in_service(times), max(times.bypasses.values(), default=0.0)
        lengths = dict(times.bypasses)
        for item, left in self.still_out.items():
            lengths[item] = max(min(left, longest), lengths.get(item, 0.0))
        return {item: Stretch(end - time, end) for item, time in lengths.items() if time}

    def _recorded(self, stretch: Stretch) -> bypasses.Outages:
        """Where the cycle's last year is still to come, those of the past year count, or none ever would."""
        if self.timetable.now is None:
            return {}
        past = max(self.cycle.start, self.timetable.now - (stretch.end - stretch.start))
        return bypasses.outages(self.spans, min(stretch.start, past), stretch.end)

    def _planned_without(self, tags: frozenset[str], times: Times) -> Judged:
        if tags not in self._without:
            self._without[tags] = InCycle(self.standing, self._cycle(times.planned, tags)).judged
        return self._without[tags]

    def _cycle(self, times: Times, out_of_service: frozenset[str] = frozenset()) -> Cycle:
        stretch = self._stretch(times)
        calendars = {
            item: [self._moved(one, times.deferrals.get(item), stretch).calendar(stretch) for one in tested]
            for item, tested in self.timetable.tested.items()
        }
        function = replace(self.standing.function, out_of_service=out_of_service)
        return Cycle(function, calendars, stretch, self._out(times))

    def _moved(self, tested: Tested, deferral: float | None, stretch: Stretch) -> Tested:
        """A proof test that is overdue, and has no new date, is not counted on."""
        if tested.proof.coming is None:
            return tested
        due, now = self.timetable.due(tested, self.cycle), self.timetable.now or 0.0
        if deferral is not None:
            return tested.deferred(due, max(due + deferral, now))
        return tested.deferred(due, stretch.end if due < now - _GRACE else max(due, now))
