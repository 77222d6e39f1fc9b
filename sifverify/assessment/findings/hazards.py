"""What an assessor would query in a layer of protection analysis."""

import math
from collections import defaultdict
from collections.abc import Iterator

from sifverify.assessment.findings.description import equipment_findings, left_out_findings
from sifverify.assessment.findings.independence import independence
from sifverify.assessment.findings.settling import finding
from sifverify.assessment.hazards import rates
from sifverify.assessment.hazards.mitigation import Protection, mitigated_rate
from sifverify.model import hazard as rules
from sifverify.model.function import Function
from sifverify.model.hazard import Cause, Hazard
from sifverify.results.records import Finding
from sifverify.units import display

_BEST_SAFEGUARD = 1e-4


def hazard_findings(hazard: Hazard, protection: Protection | None) -> Iterator[Finding]:
    yield from left_out_findings(hazard.left_out)
    for safeguard in hazard.safeguards:
        if safeguard.equipment:
            yield from equipment_findings(rates.as_function((safeguard.equipment,), hazard.mission_time))
        elif safeguard.kind in rules.CONTROL_KINDS and (safeguard.pfd_avg or 0) < rules.BEST_CONTROL_PFD:
            message = (
                f"{safeguard.id} is credited with {display.number(safeguard.pfd_avg or 0)}, but a control loop or an "
                f"alarm earns {rules.BEST_CONTROL_PFD} at best. Raise its figure, or make it a safety function."
            )
            yield finding("control-credit", message, safeguard.id)
        elif (safeguard.pfd_avg or 0) < _BEST_SAFEGUARD:
            message = (
                f"{safeguard.id} is credited with {display.number(safeguard.pfd_avg or 0)}, beyond SIL 3. Check that."
            )
            yield finding("high-credit", message, safeguard.id)
    for cause in hazard.causes:
        yield from _control_system(cause)
    yield from independence(hazard, protection)


def _control_system(cause: Cause) -> Iterator[Finding]:
    is_control = cause.kind == "bpcs"
    if is_control and display.six_digits(cause.rate) < rules.LEAST_CONTROL_FAILURE_RATE:
        rate, least = cause.rate, rules.LEAST_CONTROL_FAILURE_RATE
        message = (
            f'"{cause.name}" is taken at {display.per_year(rate, least)}, but a control loop is never taken to fail '
            f"less often than 1e-5 /h, which is {display.per_year(least, digits=3)}. Raise its rate."
        )
        yield finding("control-failure-rate", message, cause.name)
    layers = [one.id for one in cause.safeguards if one.kind in rules.CONTROL_KINDS]
    if len(layers) > (most := rules.MOST_CONTROL_LAYERS - is_control):
        why = ", since the cause is itself a failure of the control system" if is_control else ""
        message = (
            f'"{cause.name}" credits {display.listing(layers)}. Control loops and alarms may count as '
            f"{display.count(most, 'layer')} at most{why}. Credit fewer."
        )
        yield finding("control-layers", message, cause.name)


def findings_from_hazards(protection: Protection) -> Iterator[Finding]:
    """Those of the function that the hazards name."""
    function = protection.function
    if _mode_is_overruled(function):
        message = "Its hazards make more than one demand a year, so the stated low demand is not used. Remove it."
        yield finding("mode-overruled", message)
    harms = [consequence.name.casefold() for hazard in function.hazards for consequence in hazard.consequences]
    if not function.subsystems or len(set(harms)) == len(harms):
        return
    same_harm = defaultdict(list)
    for hazard in function.hazards:
        rate = math.fsum(mitigated_rate(cause, hazard, protection) for cause in hazard.causes)
        for consequence in hazard.consequences:
            same_harm[consequence.name.casefold()].append((hazard.id, consequence, rates.modified(rate, consequence)))
    for shares in (shares for shares in same_harm.values() if len(shares) > 1):
        ids, consequences, parts = zip(*shares, strict=True)
        total, tolerable = sum(parts), min(one.tolerable_rate for one in consequences)
        message = (
            f'{display.listing(ids)} each lead to "{consequences[0].name}". Together they leave '
            f"{display.per_year(total, tolerable)}, {'above' if total > tolerable else 'within'} the tolerable "
            f"{display.per_year(tolerable, digits=3)}. If they are one hazard, join them: splitting lowers the target."
        )
        yield finding("hazard-split", message, consequences[0].name)


def _mode_is_overruled(function: Function) -> bool:
    own = function.own
    is_high = (function.demand_rate or 0.0) * display.YEAR > 1 + 1e-9
    return own is not None and (own.mode != function.mode or (own.demand == "low" and is_high))
