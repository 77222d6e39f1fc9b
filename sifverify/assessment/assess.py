"""One function, from its model to its result."""

import math
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from sifverify.assessment import comparison, recorded_inputs, verdict
from sifverify.assessment.bands import bands
from sifverify.assessment.contributors import contributors
from sifverify.assessment.demand import measure_of
from sifverify.assessment.findings.description import input_findings
from sifverify.assessment.findings.figures import low_probability, result_findings
from sifverify.assessment.findings.hazards import findings_from_hazards
from sifverify.assessment.findings.settling import settled
from sifverify.assessment.hazard_verdict import Standing, capability, hazard_result, standing
from sifverify.assessment.performance import Performance, reciprocal
from sifverify.assessment.recorded_inputs import rounded
from sifverify.assessment.targets import Judged
from sifverify.methods.fault_tree import averages
from sifverify.methods.fault_tree.breakdown import breakdown
from sifverify.model.function import SUBSYSTEMS, Analysis, Function
from sifverify.results.records import Finding, FunctionResult, HazardResult, Layer, Requirement, Subsystem, Verdict
from sifverify.units.display import six_digits


class Judgement(NamedTuple):
    verdict: Verdict
    reasons: list[str]
    requirements: list[Requirement]
    findings: list[Finding]
    constraints: verdict.Constraints
    hazards: dict[str, Standing]


def judge(performance: Performance, remarks: Iterable[Finding] = (), cross_check: bool = False) -> Judgement:
    """The whole verdict, without what only explains it. `remarks` are further findings."""
    function, constraints = performance.function, verdict.Constraints.of(performance)
    found = chain(input_findings(function), result_findings(performance, constraints.tolerance), remarks)
    protection = performance.protection
    found = chain(found, findings_from_hazards(protection) if protection else ())
    findings = settled(function.accepted, found, cross_check)
    requirements = verdict.requirements(performance, constraints)
    outcome, reasons = verdict.decide(performance, constraints, requirements, findings)
    protection = protection and protection._replace(capability=capability(requirements))
    of_hazards = {hazard.id: standing(hazard, protection) for hazard in function.hazards}
    outcome, reasons = verdict.with_hazards(outcome, reasons, {name: one.verdict for name, one in of_hazards.items()})
    return Judgement(outcome, reasons, requirements, findings, constraints, of_hazards)


def assess(function: Function, analysis: Analysis, cross_check: bool = False) -> FunctionResult:
    return with_its_hazards(function, analysis, cross_check)[0]


def with_its_hazards(
    function: Function, analysis: Analysis, cross_check: bool = False, from_records: Iterable[Finding] = ()
) -> tuple[FunctionResult, list[HazardResult]]:
    detail = breakdown(function)
    performance = Performance(function, analysis, detail)
    function = performance.function  # with what its hazards ask for
    measures, modes = performance.measures, performance.modes
    spread = bands(performance)
    methods = comparison.by_formulas(performance)
    optimistic = comparison.optimistic_formulas(methods, performance.fault_tree)
    remarks = chain(from_records, low_probability(spread), optimistic)
    if cross_check:
        from sifverify.assessment.cross_check import by_markov, by_petri, disagreements

        methods |= {"markov": by_markov(performance), "petri": by_petri(performance)}
        remarks = chain(remarks, disagreements(methods, performance.fault_tree))
    outcome, reasons, requirements, findings, constraints, standings = judge(performance, remarks, cross_check)

    layers = averages.layer_pfd_avgs(function) if function.layers else []
    beyond_tests = averages.csu_addition(function)
    if beyond_tests is None and "target_csu" in function.targets:
        beyond_tests = 0.0
    result = FunctionResult(
        id=function.id,
        name=function.name,
        verdict=outcome,
        reasons=reasons,
        method=analysis.method,
        mode=modes.mode,
        standard_mode=modes.standard,
        criterion_mode=modes.criterion,
        mode_reason=function.mode_reason,
        measure=measure_of(modes.mode),
        demand_rate=rounded(function.demand_rate),
        mdt=modes.mdt,
        demand_product=modes.product,
        pfd_avg=six_digits(measures.pfd_avg),
        rrf=reciprocal(measures.pfd_avg),
        pfh=six_digits(measures.pfh),
        vesely_rate=six_digits(Judged.of(measures).pfh),
        confidence=performance.confidence,
        judged_pfd_avg=performance.judged.pfd_avg,
        judged_pfh=performance.judged.pfh,
        hazard_rate=None if function.demand_class else performance.hazard_rate,
        spurious_trip_rate=six_digits(performance.spurious_trip_rates[0]),
        mttfs=performance.mttfs,
        combined_pfd_avg=six_digits(averages.combined_pfd_avg(function)) if layers else None,
        product_pfd_avg=six_digits(performance.fault_tree.pfd_avg * math.prod(layers)) if layers else None,
        csu=None if beyond_tests is None else six_digits(measures.pfd_avg + beyond_tests),
        sil=verdict.sil(performance, constraints),
        requirements=requirements,
        bands=spread,
        subsystems=_subsystems(performance, constraints),
        layers=[Layer(g.path, g.name, six_digits(pfd)) for g, pfd in zip(function.layers, layers, strict=True)],
        contributors=contributors(detail, function.mission_time, measure_of(modes.mode)),
        methods=methods,
        findings=findings,
        description=function.description,
        hazard=function.hazard,
        safe_state=function.safe_state,
        references=function.references,
        specification=dict(function.specification),
        settings=recorded_inputs.function_settings(function),
        groups=recorded_inputs.group_inputs(function),
        common_cause=recorded_inputs.common_cause_inputs(function),
        expected_failures=six_digits(measures.pfh * function.mission_time),
        subset_rates=recorded_inputs.subset_rates(function),
    )
    return result, [hazard_result(hazard, standings[hazard.id], function, result) for hazard in function.hazards]


def _subsystems(performance: Performance, constraints: verdict.Constraints) -> dict[str, Subsystem]:
    found = {"logic": Subsystem(0.0, 0.0, None, None, None, None, 0.0, None)} if performance.function.hard_wired else {}
    for group in performance.function.subsystems:
        name = group.path
        measures, trips = performance.measures.subsystems[name], performance.spurious_trip_rates[1][name]
        found[name] = Subsystem(
            pfd_avg=six_digits(measures.pfd_avg),
            pfh=six_digits(measures.pfh),
            hft=constraints.tolerance[name],
            hft_route=group.hft_route,
            sil_by_architecture=constraints.architecture[name].established,
            sil_by_systematic=constraints.systematic[name].established,
            spurious_trip_rate=six_digits(trips),
            mttfs=reciprocal(trips),
        )
    return {name: found[name] for name in SUBSYSTEMS if name in found}
