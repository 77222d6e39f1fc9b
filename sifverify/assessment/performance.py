"""A function's figures by the method that decides: all that its verdict, or a what-if, needs of them."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from sifverify.assessment.architecture import response_time
from sifverify.assessment.demand import Modes, demand_modes, hazard_rate, measure_of
from sifverify.assessment.draws import Draws
from sifverify.assessment.hazards.mitigation import Protection, all_tolerable
from sifverify.assessment.hazards.targets import with_demand, with_targets
from sifverify.assessment.targets import Judged
from sifverify.methods.fault_tree import averages
from sifverify.methods.fault_tree.breakdown import Breakdown
from sifverify.methods.formulas import FORMULAS
from sifverify.methods.measures import Measures
from sifverify.model.function import Analysis, Function
from sifverify.model.targets import TARGETS, Figure, Measure, ceilings, takes_confidence
from sifverify.units.display import six_digits


class Performance:
    """Each figure is computed when it is first asked for, or taken from `detail` where that is at hand."""

    def __init__(self, function: Function, analysis: Analysis, detail: Breakdown | None = None) -> None:
        self.function, self.analysis, self._detail = function, analysis, detail
        self.confidence = function.confidence(analysis)
        self.draws = Draws(analysis.seed, analysis.samples)
        if function.hazards:
            self.function = with_demand(function)  # which the mode, and so the kind of target, depends on
            self.function = with_targets(self.function, measure_of(self.modes.mode))

    @cached_property
    def whole_and_hidden(self) -> tuple[Measures, Measures]:
        """By the fault tree, without recorded bypasses."""
        detail = self._detail
        return (detail.measures, detail.hidden) if detail else averages.whole_and_hidden(self.function)

    @property
    def fault_tree(self) -> Measures:
        return self._with_time_out(self.whole_and_hidden[0])

    @property
    def hidden(self) -> Measures:
        return self.whole_and_hidden[1]

    @cached_property
    def counted(self) -> Measures:
        return self._with_time_out(self._counted_by_tree(), unprotected=False)

    def _counted_by_tree(self) -> Measures:
        return self._detail.counted if self._detail else averages.measures(self.function, kinds=averages.COUNTED_IN_PFH)

    def _sampled_by_tree(self) -> Measures:
        return averages.measures(self.function, self.draws, self.analysis.samples, quick=self.confidence is None)

    def _with_time_out(self, measures: Measures, unprotected: bool = True) -> Measures:
        if (out := self.function.time_out) is None:
            return measures
        pfd_avg = measures.pfd_avg + out.pfd_avg + (out.unprotected if unprotected else 0.0)
        return replace(measures, pfd_avg=np.minimum(pfd_avg, 1.0), pfh=measures.pfh + out.pfh)

    @cached_property
    def measures(self) -> Measures:
        method = self.analysis.method
        if method == "fault_tree":
            return self.fault_tree
        found = self._with_time_out(FORMULAS[method](self.function))
        return replace(found, pfd_avg=min(found.pfd_avg, 1.0))  # far out of its range, a formula passes 1

    @cached_property
    def sampled(self) -> Measures:
        """One entry for each draw."""
        method, count = self.analysis.method, self.analysis.samples
        if method == "fault_tree":
            return self._with_time_out(self._sampled_by_tree())
        found = self._with_time_out(FORMULAS[method](self.function, self.draws))
        return Measures(np.broadcast_to(np.minimum(found.pfd_avg, 1.0), count), np.broadcast_to(found.pfh, count))

    @cached_property
    def judged(self) -> Judged:
        return Judged.of(self.measures if self.confidence is None else self.sampled).at(self.confidence)

    @cached_property
    def modes(self) -> Modes:
        return demand_modes(self.function, self.analysis, self.hidden)

    @property
    def needed_measures(self) -> set[Measure]:
        """Those that a pass needs: the measures of both mode rules, unless the project states its mode or its rule."""
        modes = self.modes
        if self.function.mode or self.analysis.mode_rule != "mdt":
            return modes.measures
        return {measure_of(modes.by_criterion), measure_of(modes.standard)}

    @property
    def rests_on_mode_rule(self) -> bool:
        """Whether the target SIL is met under one of the two mode rules only, and nothing says which counts."""
        if self.needed_measures == self.modes.measures:
            return False
        return len({bool(self.judged.sil([m]) >= self.function.target_sil) for m in self.needed_measures}) > 1

    @property
    def by_fault_tree(self) -> "Performance":
        if self.analysis.method == "fault_tree":
            return self
        return Performance(self.function, replace(self.analysis, method="fault_tree"), self._detail)

    @property
    def meets_failure_targets(self) -> bool:
        """The SIL by measure, and the targets on PFD, PFH, the CSU and the hazard rate; and its hazards."""
        on_hazard = ceilings(self.function.targets, "hazard_rate")
        met = self.judged.meets(self.function, self.needed_measures)
        tolerable = self.protection is None or all_tolerable(self.protection)
        return bool(met) and tolerable and all(self.against_target(key)[1] for key in on_hazard)

    @cached_property
    def protection(self) -> Protection | None:
        """None where no hazard names the function."""
        if not self.function.hazards:
            return None
        judged, point = self.judged, six_digits(Judged.of(self.measures).pfh)
        return Protection.of(
            self.function,
            measure_of(self.modes.mode),
            float(judged.pfd_avg),
            self._mission_pfd_avg,
            self.hazard_rate,
            float(judged.pfh) / point if point else 1.0,
        )

    @property
    def _mission_pfd_avg(self) -> float:
        """That of the tree which is averaged together with safeguards."""
        return six_digits(self.whole_and_hidden[0].pfd_avg)

    @cached_property
    def hazard_rate(self) -> float:
        """Of no meaning where the function states only that its demand is low or high."""
        rate = self.function.demand_rate
        if rate is None:
            return six_digits(max(self.measures.pfh, self.fault_tree.pfh))
        return six_digits(float(hazard_rate(self.function, rate, self.fault_tree, self.hidden, self.counted)))

    @cached_property
    def spurious_trip_rates(self) -> tuple[float, dict[str, float]]:
        return averages.spurious_trip_rates(self.function)

    @property
    def mttfs(self) -> float | None:
        return reciprocal(self.spurious_trip_rates[0])

    def figure(self, name: Figure) -> float:
        """What is held against the targets on it."""
        match name:
            case "pfd_avg" | "pfh":
                return float(getattr(self.judged, name))
            case "csu":
                return six_digits(self.judged.csu(self.function))
            case "hazard_rate":
                return self.hazard_rate
            case "spurious_trip_rate":
                return self.spurious_trip_rates[0]
            case "response_time":
                return six_digits(sum(map(response_time, self.function.subsystems)))

    def against_target(self, key: str) -> tuple[float | None, bool]:
        """What is achieved, which is None where that has no limit, and whether it meets the stated target."""
        target, required = TARGETS[key], six_digits(self.function.targets[key])
        figure = self.figure(target.figure)
        achieved = reciprocal(figure) if target.at_least else figure
        if takes_confidence(key):  # as the draws are judged
            return achieved, bool(self.judged.targets_met(self.function)[key])
        return achieved, achieved is None or (achieved >= required if target.at_least else achieved <= required)


def reciprocal(value: float) -> float | None:
    return six_digits(1 / value) if value > 1e-300 else None
