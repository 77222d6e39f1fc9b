"""Whether one function bears a request, and how much it would bear."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from sifverify.assessment.assess import assess
from sifverify.assessment.demand import measure_of
from sifverify.assessment.performance import Performance
from sifverify.model.function import Analysis, Function
from sifverify.model.operation import Operation
from sifverify.model.targets import strictest
from sifverify.results.operation import Outcome
from sifverify.studies.operation.cases import Case
from sifverify.studies.operation.changes.timetable import Timetable
from sifverify.studies.operation.changes.trial import Result, Times, Trial
from sifverify.studies.operation.history import Span
from sifverify.studies.operation.outages import bypasses, findings
from sifverify.studies.operation.verdicts import over_its_limit, review_function, without_bands
from sifverify.units import display
from sifverify.units.display import DAY, six_digits

_STEPS = 8  # in which a deferral is lengthened, since the tests of other tags can lower the mean again
_PRECISION = 1e-4
_LEAST = 1e-3  # hours


@dataclass(frozen=True)
class Request:
    function: Function  # as designed
    case: Case | None  # with [operation]
    operation: Operation | None
    timetable: Timetable
    spans: Mapping[str, list[Span]]  # the recorded bypasses and repairs, beyond those of the design
    still_out: Mapping[str, float]  # the hours for which a recorded bypass or repair of an item goes on
    overdue: Mapping[str, float]  # the hours since an item's proof test was due
    life_left: Mapping[str, float]  # the deferral that takes an item's overhaul to the end of its useful life
    tags: list[str]
    times: Times
    obstacles: list[str]  # why it cannot be met, whatever the figures


def outcome(request: Request, analysis: Analysis) -> Outcome:
    analysis, times = without_bands(request.function, analysis), request.times
    stands = review_function(request.case, analysis)[0] if request.case else assess(request.function, analysis)
    function = request.case.updated if request.case else request.function
    standing = Performance(function, replace(analysis, method="fault_tree"))
    trials = list(_trials(request, standing))
    worst, result = max(((trial, trial.result(times)) for trial in trials), key=lambda p: (not p[1].met, p[1].load))
    trials.sort(key=lambda trial: trial is not worst)

    obstacles = list(request.obstacles)
    if stands.verdict != "pass":
        how = "fails" if stands.verdict == "fail" else "is incomplete"
        obstacles.append(f"It {how} as it stands. {' '.join(stands.reasons)}")
    endless = frozenset(item for item, left in request.still_out.items() if math.isinf(left))
    if endless and not _partners(function, endless).isdisjoint(times.deferrals):
        obstacles.append(f"It rests on that test while {display.listing(sorted(endless))} is out, with no known end.")
    most_deferral, most_bypass = (_interval(request, items) for items in times)
    most_deferral = min(
        [most_deferral, *(room for _, room in _certified(function, times)), *request.life_left.values()]
    )
    longest_deferral = longest_bypass = 0.0
    if times.deferrals and not obstacles:
        longest_deferral = _longest(trials, most_deferral, _STEPS, lambda t: _all(times, "deferrals", t))
    if times.bypasses and not obstacles:
        longest_bypass = _longest(trials, most_bypass, 1, lambda t: _all(times, "bypasses", t))

    planned = worst.result(times.planned)
    reasons = [*obstacles, *_missed(result, planned), *_too_long(request, function)]
    if not reasons and not _holds_on_the_way(trials, times):
        reasons.append("The target is missed before that time is over, even if later tests lower the mean again.")
    if any(longest_deferral < late for late in request.overdue.values()):
        longest_deferral = 0.0
    if not reasons:  # the search stops a little short
        longest_deferral = max(longest_deferral, min(times.deferrals.values(), default=0.0))
        longest_bypass = max(longest_bypass, min(times.bypasses.values(), default=0.0))

    performance, held, measure = result.performance, result.held, measure_of(standing.modes.mode)
    function, operation = standing.function, request.operation
    unprotected = bool(times.bypasses) and bypasses.defeats(function, frozenset({*times.bypasses, *request.still_out}))
    limit = strictest(function.targets, measure, function.target_sil)
    start, end = result.stretch
    return Outcome(
        id=function.id,
        name=function.name,
        tags=request.tags,
        met=not reasons,
        reasons=reasons or ["The target is met over the cycle."],
        warnings=list(_warnings(request, unprotected, result)),
        verdict=stands.verdict,
        target_sil=function.target_sil,
        measure=measure,
        limit=limit and six_digits(limit),
        confidence=standing.confidence,
        judged=getattr(performance.judged, measure),
        planned=getattr(planned.performance.judged, measure),
        cycle_pfd_avg=six_digits(performance.measures.pfd_avg),
        cycle_pfh=six_digits(performance.measures.pfh),
        peak_pfd=six_digits(performance.cycle.peak()),
        hazard_rate=six_digits(held.rate) if held and math.isfinite(held.rate) else None,
        hazard_limit=six_digits(held.limit) if held else None,
        cycle_start=six_digits(start),
        cycle_end=six_digits(end),
        cycle_dates=(operation.day(start).isoformat(), operation.day(end).isoformat()) if operation else None,
        recorded_bypass=six_digits(result.recorded),
        unprotected=unprotected,
        longest=longest_bypass if times.bypasses else longest_deferral,
        longest_deferral=longest_deferral if times.deferrals else None,
        longest_bypass=longest_bypass if times.bypasses else None,
    )


def _trials(request: Request, standing: Performance) -> Iterator[Trial]:
    """Items with the same cycle and the same deferral need one trial. With no item of its own, any shows the plan."""
    timetable, times = request.timetable, request.times
    changed = [(item, False) for item in times.deferrals]
    changed += [(item, True) for item in (*times.bypasses, *times.deferrals) if times.bypasses]
    partners = _partners(standing.function, frozenset(times.bypasses))
    trial = partial(Trial, standing, timetable, request.spans, request.still_out)
    found = {
        (cycle, times.deferrals.get(item), is_bypass, until): trial(item, cycle, is_bypass, until)
        for item, is_bypass in changed or [(next(iter(timetable.tested)), False)]
        for cycle in timetable.cycles(item)
        for until in (None, *sorted(timetable.tests_within(partners if is_bypass else (), cycle)))
    }
    return iter(found.values())


def _partners(function: Function, bypassed: frozenset[str]) -> set[str]:
    """The items that the function rests on in their place. A bypass is worst just before one of those is tested."""
    if bypasses.defeats(function, bypassed):
        return set()
    held = ({item.tag for item in subsystem.all_items()} for subsystem in function.subsystems)
    return {tag for tags in held if tags & bypassed for tag in tags - bypassed}


def _warnings(request: Request, unprotected: bool, result: Result) -> Iterator[str]:
    for item, left in request.still_out.items():
        yield findings.still_out(item, left)
    if unprotected:
        yield "The bypass defeats the function: the plant is unprotected meanwhile."
    if request.operation and request.times.deferrals and result.stretch.end > request.function.mission_time + DAY:
        yield f"The cycle ends after the mission of {display.time(request.function.mission_time)}. Verify a longer one."


def _all(times: Times, kind: str, time: float) -> Times:
    return times._replace(**{kind: dict.fromkeys(getattr(times, kind), time)})


def _interval(request: Request, items: Mapping[str, float]) -> float:
    """The shortest proof-test interval among them; a year for what is never tested."""
    series = (one.proof.coming for item in items for one in request.timetable.tested[item])
    return min((dates.interval for dates in series if dates), default=display.YEAR)


def _certified(function: Function, times: Times) -> Iterator[tuple[str, float]]:
    """A certificate with fault tolerance inside says nothing beyond its interval. Each comes with the time to that."""
    for item in times.deferrals:
        for part in function.items()[item].components:
            if part.device.hft and part.device.certificate and (interval := part.device.certificate.interval):
                yield item, max(0.0, interval - (part.proof_test_interval or interval))


def _longest(trials: Sequence[Trial], most: float, steps: int, times: Callable[[float], Times]) -> float:
    """Up to the first time at which any cycle misses the target, rounded down."""
    longest = most
    for trial in trials:
        if not trial.result(times(0.0)).met:
            return 0.0
        low = 0.0
        for high in (longest * step / steps for step in range(1, steps + 1)):
            if not trial.result(times(high)).met:
                while high - low > max(_PRECISION * low, _LEAST):
                    middle = (low + high) / 2
                    low, high = (middle, high) if trial.result(times(middle)).met else (low, middle)
                longest = low
                break
            low = high
    return math.floor(longest * 1000 + 1e-6) / 1000


def _holds_on_the_way(trials: Sequence[Trial], times: Times) -> bool:
    shorter = (
        times._replace(deferrals={item: time * step / _STEPS for item, time in times.deferrals.items()})
        for step in range(_STEPS if times.deferrals else 0)
    )
    return all(trial.result(less).met for less in shorter for trial in trials)


def _missed(result: Result, planned: Result) -> Iterator[str]:
    if result.met and planned.met:
        return
    if not planned.met:
        yield f"Even without the change, this cycle misses the target: {_figure(planned)}."
    else:
        yield f"The target is missed: {_figure(result)}."


def _figure(result: Result) -> str:
    performance, held = result.performance, result.held
    if said := over_its_limit(performance):
        return said
    if held and math.isinf(held.rate):
        return "with a demand that is continuous, or high and without a rate, no time without protection is safe"
    if held and not held.met:
        shown = f"{display.figure(held.rate, held.limit)} /h, against a limit of {display.figure(held.limit)} /h"
        return f"the hazard rate is {shown}"
    if not performance.judged.meets(performance.function, performance.needed_measures):
        return "a further target on the PFD, the PFH or the CSU is not met"
    return "the hazard is not kept at its tolerable rate"


def _too_long(request: Request, function: Function) -> Iterator[str]:
    for items in request.times:
        for item, time in items.items():
            if time > (interval := _interval(request, {item: time})) * (1 + 1e-9):
                yield f"More than {display.time(interval)} for {item} is a change of the design, which `verify` judges."
    for item, room in _certified(function, request.times):
        if request.times.deferrals[item] > room * (1 + 1e-9):
            yield f"{item} would go untested for longer than its certificate allows."
    for item, time in request.times.deferrals.items():
        if time > request.life_left.get(item, math.inf):
            yield f"The overhaul of {item} would wait too, and so {item} would serve past its useful life."
        if time < request.overdue.get(item, 0.0):
            yield f"The test of {item} is {display.span(request.overdue[item], digits=3)} overdue. Ask for more."
