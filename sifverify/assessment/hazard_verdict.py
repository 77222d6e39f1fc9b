"""One hazard, from its model and its function's figures to its result."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from sifverify.assessment import recorded_inputs
from sifverify.assessment.findings.hazard_doubts import hazard_doubts
from sifverify.assessment.findings.hazards import hazard_findings
from sifverify.assessment.findings.settling import settled
from sifverify.assessment.hazards import rates
from sifverify.assessment.hazards.mitigation import Protection, is_tolerable, mitigated_rate
from sifverify.assessment.hazards.targets import sil_asked, with_demand
from sifverify.model.function import Function
from sifverify.model.hazard import Cause, Consequence, Hazard, Safeguard
from sifverify.model.targets import Measure
from sifverify.results import records
from sifverify.results.records import FunctionResult, HazardResult, Verdict
from sifverify.units import display
from sifverify.units.display import YEAR, six_digits

_LIMITS = {"sil_by_architecture": "architecture", "sil_by_systematic": "systematic capability"}


class _Rates(NamedTuple):
    """Of all causes together, without modifiers."""

    need: rates.Need
    mitigated: float | None


class Standing(NamedTuple):
    """A hazard's verdict, and what leads to it."""

    failures: list[str]
    gaps: list[str]
    required_rrf: float | None
    target_sil: int | None
    measure: Measure
    left_of_causes: list[float | None]
    consequences: list[records.ConsequenceResult]
    findings: list[records.Finding]

    @property
    def verdict(self) -> Verdict:
        return "fail" if self.failures else "incomplete" if self.gaps else "pass"


def standing(hazard: Hazard, protection: Protection | None) -> Standing:
    """With its function taken to be as good as its figures."""
    need = rates.need(hazard)
    is_designed = protection is None or bool(protection.function.subsystems)
    left = [mitigated_rate(cause, hazard, protection) if is_designed else None for cause in hazard.causes]
    totals = _Rates(need, math.fsum(filter(None, left)) if is_designed else None)
    is_whole = protection is None or not protection.function.missing_subsystems
    consequences = [
        _consequence(consequence, rrf, totals, is_whole)
        for consequence, rrf in zip(hazard.consequences, need.rrfs, strict=True)
    ]
    demand = protection.demand_rate if protection else rates.demand_rate(hazard)
    by_standard_rule: Measure = "pfh" if demand * YEAR > 1 + 1e-9 else "pfd_avg"
    measure = protection.measure if protection else by_standard_rule
    rrf = None if None in need.rrfs else need.rrf
    sil = None if rrf is None else sil_asked(rrf, measure, demand)
    found = list(hazard_findings(hazard, protection))
    if is_whole and all(one.met for one in consequences):
        found += hazard_doubts(hazard, protection, [rate or 0.0 for rate in left])
    findings = settled(hazard.accepted, found, cross_check=False)
    failures = [_missed(one, hazard) for one in consequences if one.met is False]
    if rrf is not None and sil is None:
        failures.append("It needs more than SIL 4. Change the process, or add safeguards.")
    gaps = [entry.message for entry in findings if entry.level == "blocker" and not entry.accepted]
    return Standing(failures, gaps, rrf, sil, measure, left, consequences, findings)


def protection_by(function: Function, result: FunctionResult) -> Protection:
    """The same as `Performance.protection`, from a result that is at hand."""
    tree = result.methods["fault_tree"]
    assert isinstance(tree, records.MethodResult)
    protection = Protection.of(
        with_demand(function),
        result.measure,
        result.judged_pfd_avg,
        tree.pfd_avg,
        max(result.pfh, tree.pfh) if result.hazard_rate is None else result.hazard_rate,
        result.judged_pfh / result.vesely_rate if result.vesely_rate else 1.0,
    )
    return protection._replace(capability=capability(result.requirements))


def capability(requirements: list[records.Requirement]) -> int:
    return min(int(entry.achieved or 0) for entry in requirements if entry.key in _LIMITS)


def assess_hazard(hazard: Hazard, protection: Protection | None, result: FunctionResult | None) -> HazardResult:
    """With its function and that one's result, if it names one."""
    return hazard_result(hazard, standing(hazard, protection), protection.function if protection else None, result)


def hazard_result(
    hazard: Hazard, found: Standing, function: Function | None, result: FunctionResult | None
) -> HazardResult:
    if function and result and (found.required_rrf is None or found.required_rrf > 1):
        found = found._replace(
            failures=[*found.failures, *_unfit(result, found.target_sil or 0)],
            gaps=[*found.gaps, *_unproven(function, result)],
        )
    return HazardResult(
        id=hazard.id,
        description=hazard.description,
        sif=hazard.sif,
        verdict=found.verdict,
        reasons=found.failures + found.gaps or ["Each consequence is at or below its tolerable rate."],
        demand_rate=six_digits(rates.demand_rate(hazard)),
        required_rrf=found.required_rrf,
        target_sil=found.target_sil,
        measure=found.measure,
        causes=[_cause(cause, hazard, rate) for cause, rate in zip(hazard.causes, found.left_of_causes, strict=True)],
        safeguards=[_safeguard(safeguard, hazard.mission_time) for safeguard in hazard.safeguards],
        consequences=found.consequences,
        findings=found.findings,
    )


def _missed(consequence: records.ConsequenceResult, hazard: Hazard) -> str:
    tolerable = consequence.tolerable_rate
    limit = f"at most {display.per_year(tolerable, digits=3)} is tolerable"
    if consequence.required_rrf is None:
        rate = display.per_year(consequence.uncovered_rate, tolerable)
        return f"{consequence.name}: the causes that no function stops make {rate}, and {limit}. Add safeguards."
    rate = display.per_year(consequence.mitigated_rate or 0.0, tolerable)
    return f"{consequence.name}: the rate is {rate}{'' if hazard.sif else ' with no function'}, and {limit}."


def _unfit(result: FunctionResult, sil: int) -> Iterator[str]:
    for entry in result.requirements:
        if entry.key == "process_safety_time" and entry.met is False:
            yield f"{result.id} does not act within the process safety time."
        elif entry.key in _LIMITS and entry.achieved is not None and entry.achieved < sil:
            yield f"It asks for SIL {sil}, and the {_LIMITS[entry.key]} of {result.id} allows SIL {entry.achieved:.0f}."


def _unproven(function: Function, result: FunctionResult) -> Iterator[str]:
    if function.missing_subsystems:
        yield f"The design of {result.id} is {'not whole' if function.subsystems else 'still to come'}."
    elif result.sil.achieved is None or result.open_findings("blocker"):
        yield f"It relies on {result.id}, for which evidence is missing or a blocker is open."


def _consequence(consequence: Consequence, rrf: float | None, totals: _Rates, whole: bool) -> records.ConsequenceResult:
    def with_modifiers(rate: float) -> float:
        return six_digits(rates.modified(rate, consequence))

    need, mitigated = totals
    is_missed = rrf is None or (mitigated is not None and not is_tolerable(mitigated, consequence))
    return records.ConsequenceResult(
        name=consequence.name,
        tolerable_rate=six_digits(consequence.tolerable_rate),
        modifiers={name: six_digits(value) for name, value in consequence.modifiers.items()},
        unmitigated_rate=with_modifiers(need.covered + need.uncovered),
        uncovered_rate=with_modifiers(need.uncovered),
        required_rrf=rrf,
        mitigated_rate=None if mitigated is None else with_modifiers(mitigated),
        met=False if is_missed else True if whole or (rrf or 0) <= 1 else None,
    )


def _cause(cause: Cause, hazard: Hazard, mitigated: float | None) -> records.CauseResult:
    return records.CauseResult(
        name=cause.name,
        kind=cause.kind,
        rate=six_digits(cause.rate),
        tags=list(cause.tags),
        enabling={name: six_digits(value) for name, value in cause.enabling.items()},
        before=[one.id for one in cause.before],
        after=[one.id for one in cause.after],
        covered=cause.covered,
        source=cause.source,
        enabled_rate=six_digits(rates.enabled_rate(cause)),
        rate_after_before=six_digits(rates.rate_after(cause.before, cause, hazard)),
        unmitigated_rate=six_digits(rates.rate_after(cause.safeguards, cause, hazard)),
        mitigated_rate=recorded_inputs.rounded(mitigated),
    )


def _safeguard(safeguard: Safeguard, mission: float) -> records.SafeguardData:
    equipment = (safeguard.equipment,) if safeguard.equipment else ()
    return records.SafeguardData(
        id=safeguard.id,
        kind=safeguard.kind,
        pfd_avg=six_digits(rates.own_pfd(safeguard, mission)),
        credited_pfd_avg=six_digits(rates.credited_pfd(safeguard, mission)),
        tags=list(safeguard.tags),
        description=safeguard.description,
        source=safeguard.source,
        groups=recorded_inputs.group_inputs(rates.as_function(equipment, mission)) if equipment else [],
    )
