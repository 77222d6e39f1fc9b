"""The demand mode, and the rate of the hazard that a function lets through."""

from dataclasses import dataclass

import numpy as np

from sifverify.methods.measures import Measures
from sifverify.model.function import Analysis, Function, Mode
from sifverify.model.parameter import Number
from sifverify.model.targets import Measure
from sifverify.units.display import YEAR, six_digits


def measure_of(mode: Mode) -> Measure:
    return "pfd_avg" if mode == "low" else "pfh"


@dataclass(frozen=True)
class Modes:
    mode: Mode  # the one that decides
    standard: Mode  # low up to one demand a year
    criterion: Mode | None  # by w_d·MDT; None where there is no MDT
    mdt: float | None
    product: float | None

    @property
    def by_criterion(self) -> Mode:
        return self.criterion or self.standard

    @property
    def disagree(self) -> bool:
        return measure_of(self.by_criterion) != measure_of(self.standard)

    @property
    def measures(self) -> set[Measure]:
        """Those that must meet the target. Where both rules say low, no stated mode excuses the PFD."""
        both_low = self.standard == self.by_criterion == "low"
        return {measure_of(self.mode), "pfd_avg"} if both_low else {measure_of(self.mode)}

    @property
    def any_high(self) -> bool:
        return {self.mode, self.standard, self.by_criterion} != {"low"}


def demand_modes(function: Function, analysis: Analysis, hidden: Measures) -> Modes:
    """`hidden` are the function's measures with hidden failures and certified devices only."""
    mdt = hidden.pfd_avg / hidden.pfh if hidden.pfh > 0 else None
    rate = function.demand_rate
    standard: Mode = "continuous" if rate is None else "low" if rate * YEAR <= 1 + 1e-9 else "high"
    standard = function.demand_class or standard
    product = six_digits(rate * mdt) if rate is not None and mdt is not None else None
    criterion: Mode | None = "continuous" if standard == "continuous" else None
    if product is not None:
        criterion = "low" if product < 1 else "high" if product < analysis.continuous_threshold else "continuous"
    by_rule = criterion if analysis.mode_rule == "mdt" and criterion else standard
    return Modes(function.mode or by_rule, standard, criterion, None if mdt is None else six_digits(mdt), product)


def accident_rate(demand_rate: float, pfd: Number, pfh: Number) -> Number:
    """w_d·PFD·PFH/(PFH + w_d·PFD), per hour. That is w_d·PFD for rare demands, and the PFH for many."""
    met, pfh = demand_rate * np.maximum(pfd, 0.0), np.maximum(pfh, 0.0)
    return np.where(pfh > 0, met * pfh / np.maximum(pfh + met, 1e-300), met)


def hazard_rate(
    function: Function, demand_rate: float | None, whole: Measures, hidden: Measures, counted: Measures
) -> Number:
    """Per hour, after Innal et al. (2010), eqs. 2 and 13. `counted` leaves out the events that count in PFD only.

    It adds accidents on hidden failures, on detected ones, during bypass, a test error or a wait for a self-test,
    and by failing while a demand lasts.
    Near w_d·MDT = 1 it can be 12 % below the Markov chain with demands.
    """
    if demand_rate is None:
        return whole.pfh

    in_demand = demand_rate * (function.demand_duration or 0.0)
    while_held = whole.pfh if function.hold_failure_rate is None else function.hold_failure_rate
    return (
        accident_rate(demand_rate, hidden.pfd_avg, hidden.pfh)
        + accident_rate(demand_rate, counted.pfd_avg - hidden.pfd_avg, counted.pfh - hidden.pfh)
        + demand_rate * np.maximum(whole.pfd_avg - counted.pfd_avg, 0.0)
        + while_held * in_demand / (1 + in_demand)
    )
