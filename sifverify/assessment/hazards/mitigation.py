"""What is left of a hazard with its function in place."""

import math
from typing import NamedTuple

from sifverify.assessment.hazards import rates
from sifverify.assessment.hazards.targets import total_demand
from sifverify.model.function import Function
from sifverify.model.hazard import Cause, Consequence, Hazard
from sifverify.model.targets import Measure
from sifverify.units.display import six_digits


class Protection(NamedTuple):
    """A function as its hazards see it."""

    function: Function
    measure: Measure
    demand_rate: float  # the sum of its hazards' own, never a stated one
    failing: float  # the share of those demands that it lets through
    by_fault_tree: float  # its PFDavg as a point estimate
    pfd_avg: float  # and as it is judged
    capability: int = 4  # the SIL that its architecture and systematic capability allow

    @classmethod
    def of(
        cls,
        function: Function,
        measure: Measure,
        pfd_avg: float,
        by_fault_tree: float,
        hazard_rate: float,
        margin: float,
    ) -> "Protection":
        """`pfd_avg` is the one that is judged. `margin` is the judged PFH over its point estimate."""
        total = total_demand(function)
        if measure == "pfh":
            failing = hazard_rate * max(margin, 1.0) / total if total else 1.0
        elif function.demand_duration and function.demand_rate:  # it may also fail while a demand lasts
            failing = max(pfd_avg, hazard_rate / function.demand_rate)
        else:
            failing = pfd_avg
        return cls(function, measure, total, min(failing, 1.0), by_fault_tree, pfd_avg)


def mitigated_rate(cause: Cause, hazard: Hazard, protection: Protection | None) -> float:
    unmitigated = rates.rate_after(cause.safeguards, cause, hazard)
    if protection is None or not cause.covered:
        return unmitigated
    apart = unmitigated * protection.failing
    if protection.measure == "pfh" or not any(one.equipment for one in cause.safeguards):
        return apart
    together = rates.enabled_rate(cause) * rates.all_failed(cause.safeguards, hazard.mission_time, protection.function)
    # A confidence, a formula or a lasting demand may put the function above its fault tree. The joint mean follows.
    raised = protection.failing / protection.by_fault_tree if protection.by_fault_tree else math.inf
    # That holds for what it shares with a safeguard too, which can then leave more than the safeguard's own mean.
    most = rates.enabled_rate(cause) if shared_tags(cause, protection.function) else unmitigated
    return min(together * max(raised, 1.0), most) if together else apart


def shared_tags(cause: Cause, function: Function) -> list[str]:
    """The items that are part of both the function and the equipment of the cause's safeguards."""
    tags = dict.fromkeys(tag for one in cause.safeguards if one.equipment for tag in one.tags)
    own = function.items() if tags else {}
    return [tag for tag in tags if tag in own]


def is_tolerable(rate: float, consequence: Consequence) -> bool:
    """`rate` is without the consequence's modifiers."""
    return six_digits(rates.modified(rate, consequence) / consequence.tolerable_rate) <= 1


def all_tolerable(protection: Protection) -> bool:
    for hazard in protection.function.hazards:
        rate = math.fsum(mitigated_rate(cause, hazard, protection) for cause in hazard.causes)
        if not all(is_tolerable(rate, consequence) for consequence in hazard.consequences):
            return False
    return True
