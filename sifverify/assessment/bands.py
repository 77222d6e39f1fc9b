"""Percentiles of the draws, and which inputs spread them."""

from typing import Any

import numpy as np

from sifverify.assessment.demand import hazard_rate, measure_of
from sifverify.assessment.performance import Performance
from sifverify.assessment.targets import Judged
from sifverify.methods.fault_tree import averages
from sifverify.results.records import Band, Bands, Driver
from sifverify.units.display import six_digits

_LEAST_DRIVER = 0.01


def bands(performance: Performance) -> Bands | None:
    function, draws, count = performance.function, performance.draws, performance.analysis.samples
    if not count:
        return None
    sampled, modes = performance.sampled, performance.modes
    drivers = _drivers(getattr(sampled, measure_of(modes.mode)), draws.ranks)
    hazard = None
    if "tolerable_hazard_rate" in function.targets:
        kinds = (averages.EVERYTHING, averages.HIDDEN_ONLY, averages.COUNTED_IN_PFH)
        variants = (averages.measures(function, draws, count, kept) for kept in kinds)
        hazard = band(hazard_rate(function, function.demand_rate, *variants))
    return Bands(
        pfd_avg=band(sampled.pfd_avg),
        pfh=band(sampled.pfh),
        probability_target_met=six_digits(Judged.of(sampled).meets(function, modes.measures).mean()),
        spurious_trip_rate=band(averages.spurious_trip_rates(function, draws, count)[0]),
        hazard_rate=hazard,
        combined_pfd_avg=band(averages.combined_pfd_avg(function, draws, count)) if function.layers else None,
        drivers=drivers,
    )


def band(values: Any) -> Band:
    percentiles = np.quantile(values, (0.05, 0.5, 0.95))
    return Band(*map(six_digits, (*percentiles.tolist(), values.mean())))


def _drivers(values: Any, ranks: dict[str, Any]) -> list[Driver]:
    count = len(values)
    if not ranks or np.ptp(values) <= 1e-9 * values.max():
        return []
    centred = np.empty(count)
    centred[np.argsort(values)] = np.arange(count) - (count - 1) / 2
    correlations = np.array(list(ranks.values()), dtype=float) @ centred / (centred @ centred)
    shares = sorted(zip(ranks, (correlations**2).round(3).tolist(), strict=True), key=lambda entry: -entry[1])
    noise = 9 / count  # three standard errors of a correlation that is truly 0
    return [Driver(name, share) for name, share in shares if share >= max(_LEAST_DRIVER, noise)]
