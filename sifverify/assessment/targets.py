"""A function's PFD and PFH held against its targets."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from sifverify.methods.fault_tree.averages import csu_addition
from sifverify.methods.measures import Measures
from sifverify.model.function import Function
from sifverify.model.parameter import Number
from sifverify.model.targets import SIL_LIMITS, Measure, ceilings
from sifverify.units.display import six_digits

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
            sum(getattr(self, name) < limit * (1 - _HALF_A_DIGIT) for limit in SIL_LIMITS[name].values())
            for name in measures
        ]
        return np.min(reached, axis=0)

    def csu(self, function: Function) -> Number:
        return self.pfd_avg + (csu_addition(function) or 0.0)

    def targets_met(self, function: Function) -> dict[str, Number]:
        """Whether each stated PFD, RRF, PFH and CSU target is met."""
        on_csu = ceilings(function.targets, "csu")
        return {key: self.csu(function) <= ceiling * (1 + _HALF_A_DIGIT) for key, ceiling in on_csu.items()} | {
            key: getattr(self, measure) <= ceiling * (1 + 1e-12)
            for measure in SIL_LIMITS
            for key, ceiling in ceilings(function.targets, measure).items()
        }

    def meets(self, function: Function, measures: Collection[Measure]) -> Number:
        met = self.sil(measures) >= function.target_sil
        for target in self.targets_met(function).values():
            met = met & target
        return met
