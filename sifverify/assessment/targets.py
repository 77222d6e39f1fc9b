"""The SIL bands, and a function's PFD and PFH held against its targets."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from sifverify.methods.measures import Measures
from sifverify.model.function import Function
from sifverify.model.parameter import Number
from sifverify.results.records import Measure
from sifverify.units.display import six_digits

# SIL n needs a measure below entry n − 1.
LIMITS: dict[Measure, tuple[float, ...]] = {"pfd_avg": (1e-1, 1e-2, 1e-3, 1e-4), "pfh": (1e-5, 1e-6, 1e-7, 1e-8)}
_HALF_A_DIGIT = 5e-7  # of the sixth


class Judged(NamedTuple):
    """What is held against the targets. A failed function cannot fail again, so `pfh` is the Vesely rate."""

    pfd_avg: Number
    pfh: Number

    @classmethod
    def of(cls, measures: Measures) -> "Judged":
        return cls(measures.pfd_avg, measures.pfh / np.maximum(1 - measures.pfd_avg, 1e-15))

    def at(self, confidence: float | None) -> "Judged":
        """In six digits: the point estimate, or a percentile of draws."""
        return Judged(*(six_digits(x if confidence is None else np.quantile(x, confidence)) for x in self))

    def sil(self, measures: Collection[Measure]) -> Number:
        reached = [
            sum(getattr(self, name) < limit * (1 - _HALF_A_DIGIT) for limit in LIMITS[name]) for name in measures
        ]
        return np.min(reached, axis=0)

    def targets_met(self, function: Function) -> dict[str, Number]:
        """Whether each stated PFD, RRF and PFH target is met."""
        ceilings = {
            "target_pfd": (self.pfd_avg, function.target_pfd),
            "target_rrf": (self.pfd_avg, function.target_rrf and 1 / function.target_rrf),
            "target_pfh": (self.pfh, function.target_pfh),
        }
        return {key: value <= ceiling * (1 + 1e-12) for key, (value, ceiling) in ceilings.items() if ceiling}

    def meets(self, function: Function, measures: Collection[Measure]) -> Number:
        met = self.sil(measures) >= function.target_sil
        for target in self.targets_met(function).values():
            met = met & target
        return met


def ceiling(measure: Measure, sil: int, pfd: float | None, rrf: float | None, pfh: float | None) -> float | None:
    """The strictest of the limits that a function's targets put on one measure."""
    stated = (pfd, rrf and 1 / rrf) if measure == "pfd_avg" else (pfh,)
    return min(filter(None, (LIMITS[measure][sil - 1] if sil else None, *stated)), default=None)
