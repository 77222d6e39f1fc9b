"""One function's verdict as operated."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from sifverify.assessment.assess import with_its_hazards
from sifverify.assessment.findings.settling import finding
from sifverify.assessment.performance import Performance
from sifverify.model.codes import OF_OPERATION
from sifverify.model.function import Analysis, Function
from sifverify.model.operation import UNLIKELY
from sifverify.model.targets import strictest
from sifverify.results.operation import FunctionReview, HazardReview
from sifverify.results.records import Finding, FunctionResult, HazardResult, Verdict
from sifverify.studies.operation import as_operated, findings
from sifverify.studies.operation.cases import Case
from sifverify.studies.operation.outages import bypasses
from sifverify.studies.operation.updating import chance_of_so_many
from sifverify.units import display
from sifverify.units.display import MEASURE_NAMES, six_digits

_WORST_FIRST: tuple[Verdict, ...] = ("fail", "incomplete", "pass")


class HazardLimit(NamedTuple):
    """What a bypass is held against at high demand, since it does not show in the PFH."""

    rate: float  # endless where a continuous demand meets a function that is out
    limit: float

    @property
    def met(self) -> bool:
        return self.rate < self.limit


def hazard_limit(performance: Performance, unprotected: bool, unseen: float = 0.0) -> HazardLimit | None:
    """None at low demand. `unseen` is what the hazard rate lacks where there is no demand rate."""
    function = performance.function
    if "pfh" not in performance.needed_measures:
        return None
    limit = function.targets.get("tolerable_hazard_rate") or strictest(function.targets, "pfh", function.target_sil)
    if function.demand_rate is not None:
        return HazardLimit(performance.hazard_rate, limit) if limit else None
    return HazardLimit(math.inf if unprotected else performance.hazard_rate + unseen, limit) if limit else None


def without_bands(function: Function, analysis: Analysis) -> Analysis:
    return analysis if function.confidence(analysis) else replace(analysis, samples=0)


def _with_outages(function: Function, out: bypasses.Outages, period: float, analysis: Analysis) -> Function:
    without = bypasses.over_the_mission(function, analysis)
    return replace(function, time_out=bypasses.time_out(function, out, period, without))


def review_function(case: Case, analysis: Analysis) -> tuple[FunctionReview, list[HazardReview]]:
    analysis = without_bands(case.design, analysis)
    function = _with_outages(case.updated, case.outages, case.period, analysis)
    design, design_hazards = with_its_hazards(case.design, analysis)
    performance = Performance(function, analysis)
    expected_trips = design.spurious_trip_rate * case.period
    found = [*case.findings, *_doubts(case, performance), *_trips(case.trips, expected_trips)]
    result, hazards = with_its_hazards(function, analysis, from_records=found)

    targets, known = performance.function.targets, {(one.code, one.subject) for one in design.findings}
    new = [one for one in result.findings if one.code in OF_OPERATION or (one.code, one.subject) not in known]
    new = [one for one in new if one.code != "formula-below-fault-tree"]  # no formula knows of bypasses
    expected_demands = None if design.demand_rate is None else six_digits(design.demand_rate * case.period)
    unprotected = function.time_out.unprotected * case.period if function.time_out else 0.0
    verdict, reasons = no_better(result, design)
    review = FunctionReview(
        id=result.id,
        name=result.name,
        verdict=verdict,
        reasons=reasons,
        design_verdict=design.verdict,
        target_sil=result.sil.target,
        mode=result.mode,
        measure=result.measure,
        limit=(limit := strictest(targets, result.measure, result.sil.target)) and six_digits(limit),
        pfd_avg=result.pfd_avg,
        pfh=result.pfh,
        confidence=result.confidence,
        judged=getattr(result, f"judged_{result.measure}"),
        design_judged=getattr(design, f"judged_{result.measure}"),
        design_pfd_avg=design.pfd_avg,
        design_pfh=design.pfh,
        hazard_rate=result.hazard_rate,
        failures=int(case.own.failures),
        expected_failures=six_digits(case.own.expected),
        chance_of_so_many=six_digits(case.own.chance),
        demands=case.demands,
        expected_demands=expected_demands,
        design_demand_rate=design.demand_rate,
        demand_rate=result.demand_rate,
        spurious_trips=case.trips,
        expected_spurious_trips=six_digits(expected_trips),
        bypassed_time=six_digits(case.bypassed),
        unprotected_time=six_digits(unprotected),
        overdue=[one.subject or "" for one in new if one.code == "test-overdue"],
        findings=new,
    )
    return review, [review_hazard(*pair) for pair in zip(hazards, design_hazards, strict=True)]


def no_better(
    operated: FunctionResult | HazardResult, design: FunctionResult | HazardResult
) -> tuple[Verdict, list[str]]:
    """Records never earn a pass, as more demands might by changing the mode."""
    if _WORST_FIRST.index(design.verdict) < _WORST_FIRST.index(operated.verdict):
        return design.verdict, design.reasons
    return operated.verdict, operated.reasons


def review_hazard(operated: HazardResult, design: HazardResult) -> HazardReview:
    verdict, reasons = no_better(operated, design)
    return HazardReview(
        operated.id, operated.sif, verdict, reasons, design.verdict, operated.demand_rate, operated.required_rrf
    )


def _trips(count: int, expected: float) -> Iterator[Finding]:
    """Without safe failure rates nothing is expected, and nothing can be said."""
    if expected and chance_of_so_many(count, expected) < UNLIKELY:
        message = f"It has had {findings.so_many(count, 'spurious trip', expected)}. Find the cause."
        yield finding("many-trips", message)


def _doubts(case: Case, performance: Performance) -> Iterator[Finding]:
    """What a pass as operated may still rest on."""
    function, analysis = case.updated, performance.analysis
    if not performance.meets_failure_targets:
        return
    if out := performance.function.time_out:
        held = hazard_limit(performance, bool(out.unprotected))
        if held and not held.met and (out.unprotected or held.rate > performance.judged.pfh):
            yield finding("bypass-at-high-demand", _bypassed(held, sum(case.outages.values())))
    if case.upkeep:
        done = as_operated.with_components(function, case.upkeep.as_done)
        done = replace(done, subsystems=tuple(map(case.upkeep.in_step, done.subsystems)))
        outages = dict(Counter(case.outages) + Counter(case.upkeep.waiting))
        if missed := _missed(Performance(_with_outages(done, outages, case.period, analysis), analysis)):
            how = [findings.lateness(case.upkeep.late)] if case.upkeep.late else []
            how += [f"the channels of {path} were tested closer than planned" for path in case.upkeep.together]
            how += [f"{one.tag} was under repair {one.failures} times" for one in case.upkeep.often_down]
            how += [f"repairs of {slow.tag} took {display.span(slow.taken)}" for slow in case.upkeep.slow]
            message = f"By the records, {'; '.join(how)}. If that goes on, {missed}. Keep to the plan."
            yield finding("not-as-planned", message)
    if case.contradicted:
        least = as_operated.with_devices(function, {name: pair[0] for name, pair in case.contradicted.items()})
        if missed := _missed(Performance(_with_outages(least, case.outages, case.period, analysis), analysis)):
            for name, (_, seen) in case.contradicted.items():
                message = (
                    f"{name} has had {findings.so_many(seen.failures, 'dangerous failure', seen.expected)}. Even at "
                    f"the least rate that this allows, {missed}. Mend the cause, or correct the design's rate."
                )
                yield finding("rate-contradicted", message, name)


def _bypassed(held: HazardLimit, hours: float) -> str:
    start = f"It was in bypass for {display.span(hours, digits=3)}"
    if math.isinf(held.rate):
        return f"{start}, against a demand that is high and has no rate. Accept this if the process was stopped."
    return (
        f"{start}, which brings the hazard rate to {display.figure(held.rate, held.limit)} /h, against a limit of "
        f"{display.figure(held.limit)} /h. Accept this if the process was stopped, or guarded in another way."
    )


def _missed(worse: Performance) -> str | None:
    return None if worse.meets_failure_targets else over_its_limit(worse) or "a target is missed"


def over_its_limit(performance: Performance) -> str | None:
    """The first measure that is, in words."""
    function = performance.function
    for measure in sorted(performance.needed_measures):
        limit, figure = strictest(function.targets, measure, function.target_sil), getattr(performance.judged, measure)
        if limit and figure >= limit:
            unit = " /h" if measure == "pfh" else ""
            shown, most = display.figure(figure, limit), display.figure(limit, figure)
            return f"{MEASURE_NAMES[measure]} is {shown}{unit}, against a limit of {most}{unit}"
    return None
