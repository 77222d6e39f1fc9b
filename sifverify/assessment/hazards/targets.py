"""The demand rate and the targets that a function takes from its hazards. What it states counts where it is higher."""

import math
from dataclasses import replace

from sifverify.assessment.hazards.rates import demand_rate, need
from sifverify.model.function import Function
from sifverify.model.hazard import OF_HAZARDS
from sifverify.model.structure import Setting
from sifverify.model.targets import SIL_LIMITS, Measure
from sifverify.units.display import YEAR, six_digits

# The lower ends of the bands of SIL 4. IEC 61508-1:2010, tables 2 and 3.
_BEST: dict[Measure, float] = {"pfd_avg": 1e-5, "pfh": 1e-9}


def total_demand(function: Function) -> float:
    return math.fsum(demand_rate(hazard) for hazard in function.hazards)


def allowed(rrf: float, measure: Measure, demand: float) -> float:
    """The highest PFDavg, or hazard rate, that would do."""
    return 1 / rrf if measure == "pfd_avg" else six_digits(demand / rrf)


def sil_asked(rrf: float, measure: Measure, demand: float) -> int | None:
    """The band that holds what is `allowed`, so SIL n for 10ⁿ < RRF ≤ 10ⁿ⁺¹. None where that lies beyond SIL 4."""
    if rrf <= 1:
        return 0
    most = allowed(rrf, measure, demand) * (1 + 1e-12)
    return None if most < _BEST[measure] else sum(most < limit for limit in SIL_LIMITS[measure].values())


def with_demand(function: Function) -> Function:
    own, total = function.own, total_demand(function)
    assert own is not None
    is_high = total * YEAR > 1 + 1e-9
    if not total or own.demand == "continuous" or (own.demand == "high" and not is_high):
        return function
    rate = max(total, own.demand) if isinstance(own.demand, float) else total
    origin = {"demand_rate": Setting(rate, OF_HAZARDS)} if rate == total else {}
    changed = replace(function, demand_rate=rate, demand_class=None, settings={**function.settings, **origin})
    return replace(changed, mode=None, mode_reason=None) if own.mode == "low" and is_high else changed


def with_targets(function: Function, measure: Measure) -> Function:
    own, total = function.own, total_demand(function)
    assert own is not None
    rrf = max(need(hazard).rrf for hazard in function.hazards)
    targets = dict(own.targets)
    if rrf > 1 and measure == "pfd_avg":
        targets["target_rrf"] = max(rrf, targets.get("target_rrf", 0.0))
    elif rrf > 1:
        most = allowed(rrf, measure, total)
        targets["tolerable_hazard_rate"] = min(most, targets.get("tolerable_hazard_rate", math.inf))
    sil = sil_asked(rrf, measure, total)
    return replace(function, target_sil=max(own.target_sil, 4 if sil is None else sil), targets=targets)
