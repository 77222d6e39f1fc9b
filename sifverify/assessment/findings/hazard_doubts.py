"""What flatters a hazard that is met. Each is taken away in turn, to see whether the pass rests on it."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

from sifverify.assessment.findings.settling import finding
from sifverify.assessment.hazards import rates
from sifverify.assessment.hazards.mitigation import Protection, is_tolerable, shared_tags
from sifverify.assessment.hazards.targets import sil_asked
from sifverify.methods.fault_tree import averages
from sifverify.model.function import Function
from sifverify.model.hazard import Cause, Hazard
from sifverify.model.whole_cycles import over_whole_test_cycles
from sifverify.results.records import Finding
from sifverify.units import display

_SMALL_SHARE = 0.2  # of a function's demands


def hazard_doubts(hazard: Hazard, protection: Protection | None, left: list[float]) -> Iterator[Finding]:
    """`left` is the mitigated rate of each cause."""

    def missed(factor: Callable[[Cause], float]) -> str | None:
        """What is missed once the rate of each cause is raised by its factor."""
        rate = math.fsum(own * max(factor(cause), 1.0) for cause, own in zip(hazard.causes, left, strict=True))
        if rate == math.fsum(left) or not (
            harm := next((c for c in hazard.consequences if not is_tolerable(rate, c)), None)
        ):
            return None
        shown = display.per_year(rates.modified(rate, harm), harm.tolerable_rate)
        return f'"{harm.name}" comes to {shown}, which is not tolerable'

    has_equipment = any(one.equipment for one in hazard.safeguards)
    if has_equipment and (figure := missed(lambda cause: _over_whole_cycles(cause, hazard))):
        message = (
            f"The mission ends partway through a safeguard's test cycle. Over whole cycles {figure}. Test more often."
        )
        yield finding("unfinished-test-cycle", message)
    if has_equipment and (figure := missed(lambda cause: _ageing_together(cause, hazard, protection))):
        message = (
            "Independent tests are taken to spread even the failures that no test reveals. With those ageing together, "
            f"{figure}. Improve the design."
        )
        yield finding("independent-optimistic", message)
    if protection is None:
        return
    name = protection.function.id
    untestable = averages.csu_addition(protection.function)
    if untestable and (figure := missed(lambda cause: 1 + cause.covered * untestable / (protection.failing or 1e-300))):
        message = f"With the test-independent failures of {name}, {figure}. Improve the design."
        yield finding("untestable-share", message)
    if protection.measure == "pfh":
        rare = _rare_causes(hazard, protection)
        figure = missed(lambda cause: rare.get(cause.name, 1.0))
        sil = (
            sil_asked(rates.need(hazard).rrf, "pfd_avg", 0.0)
            if rare and rates.demand_rate(hazard) * display.YEAR <= 1
            else 0
        )
        if not figure and (sil is None or sil > protection.capability):
            figure = f"it asks for more than the SIL {protection.capability} that the design allows"
        if figure:
            message = (
                f"The pass takes the other, more frequent demands on {name} for tests that reveal every failure. "
                f"Without them {figure}. Improve the design, or accept this if those demands are real and do test it."
            )
            yield finding("tested-by-other-demands", message)
    elif has_equipment:
        yield from _sil_lowered(hazard, protection, left)


def _over_whole_cycles(cause: Cause, hazard: Hazard) -> float:
    """By what factor the cause's safeguards are worse then. The function has the same doubt of its own."""
    factor = 1.0
    for safeguard in (one for one in cause.safeguards if one.equipment):
        assert safeguard.equipment is not None
        if longer := over_whole_test_cycles(rates.as_function((safeguard.equipment,), hazard.mission_time)):
            credited = rates.credited_pfd(safeguard, hazard.mission_time)
            factor *= max(averages.measures(longer).pfd_avg / credited, 1.0) if credited else 1.0
    return factor


def _ageing_together(cause: Cause, hazard: Hazard, protection: Protection | None) -> float:
    equipment = tuple(one.equipment for one in cause.safeguards if one.equipment)
    if not equipment:
        return 1.0
    together: Function = rates.as_function(equipment, hazard.mission_time)
    if protection and cause.covered and protection.measure == "pfd_avg":
        together = replace(protection.function, layers=equipment)
    if not any(channel.independent for channel in together.channels(layers=True).values()):
        return 1.0
    before, after = (float(averages.combined_pfd_avg(replace(together, ageing_together=age))) for age in (False, True))
    return after / before if before else 1.0


def _rare_causes(hazard: Hazard, protection: Protection) -> dict[str, float]:
    """Those with a small share of the demands, each with how much more of it passes if it is the only demand.

    Causes with the same safeguards after the function count as one, so that splitting a cause changes nothing.
    """
    alike = defaultdict(list)
    for cause in (cause for cause in hazard.causes if cause.covered):
        alike[frozenset(one.id for one in cause.after)].append(cause)
    factors: dict[str, float] = {}
    for causes in alike.values():
        demand = math.fsum(rates.rate_after(cause.before, cause, hazard) for cause in causes)
        if 0 < demand < _SMALL_SHARE * protection.demand_rate and protection.failing:
            alone = min(protection.pfd_avg / protection.failing, protection.demand_rate / demand)
            factors |= {cause.name: alone for cause in causes}
    return factors


def _sil_lowered(hazard: Hazard, protection: Protection, left: list[float]) -> Iterator[Finding]:
    """A safeguard that shares equipment with the function earns only what it does while the function is failed."""
    function = protection.function
    tags = [tag for cause in hazard.causes if cause.covered for tag in shared_tags(cause, function)]
    if not tags or not protection.failing:
        return
    covered = math.fsum(rate for cause, rate in zip(hazard.causes, left, strict=True) if cause.covered)
    uncovered = math.fsum(left) - covered
    rrf = max(rates.required_rrf(covered / protection.failing, uncovered, harm) or 0.0 for harm in hazard.consequences)
    sil = sil_asked(rrf, "pfd_avg", 0.0)
    if sil is None or sil > protection.capability:
        message = (
            f"{tags[0]} is part of both a safeguard and {function.id}, so they fail together. The function must "
            f"then give a risk reduction of {display.factor(rrf)}, which is beyond the SIL {protection.capability} "
            "that its design allows. Separate them, or improve the function."
        )
        yield finding("not-independent", message, tags[0])
