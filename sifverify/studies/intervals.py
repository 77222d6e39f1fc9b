"""How a function depends on its proof-test interval."""

from collections.abc import Sequence
from dataclasses import dataclass

from sifverify.assessment.demand import measure_of
from sifverify.assessment.performance import Performance
from sifverify.assessment.targets import Judged
from sifverify.model.display import MONTH
from sifverify.model.errors import NotApplicableError
from sifverify.studies.variants import Variants

_SWEPT_MONTHS = (1, 2, 3, 6, 9, 12, 18, 24, 36, 48, 60, 84, 120, 180, 240)


@dataclass(frozen=True)
class Sweep:
    """Point estimates with every group tested at one interval."""

    months: list[int]
    pfd_avg: list[float]
    pfh: list[float]  # as it is judged


def meets_targets(performance: Performance, confidence: float | None = None) -> bool:
    """The SIL by measure under both demand-mode rules, and every numeric target on the failure measures."""
    modes = performance.modes
    measures = {*modes.measures, measure_of(modes.standard), measure_of(modes.by_criterion)}
    try:
        judged = performance.judged if confidence is None else Judged.of(performance.sampled).at(confidence)
    except NotApplicableError:
        return False
    return bool(judged.meets(performance.function, measures)) and all(performance.other_targets_met().values())


def longest_intervals(
    variants: Variants, subsystem: str | None = None, confidences: Sequence[float | None] = (None,)
) -> list[float | None]:
    """For each confidence, the most whole months that meet the targets, as all fewer do, in hours.

    None is the function's own confidence. The measures need not rise with the interval, so every month is tried.
    """
    longest: dict[float | None, float | None] = dict.fromkeys(confidences)
    open_ = list(confidences)
    for months in range(1, int(variants.function.mission_time / MONTH + 1e-9) + 1):
        if (function := variants.tested_every(months, subsystem)) is None:
            break
        performance = Performance(function, variants.project.analysis)
        open_ = [confidence for confidence in open_ if meets_targets(performance, confidence)]
        longest.update(dict.fromkeys(open_, months * MONTH))
        if not open_:
            break
    return list(longest.values())


def sweep(variants: Variants) -> Sweep:
    function, found = variants.function, Sweep([], [], [])
    present = max((part.proof_test_interval or 0.0 for part in function.components()), default=0.0)
    for months in _SWEPT_MONTHS:
        if months * MONTH <= max(60 * MONTH, 2 * present) and (variant := variants.tested_every(months)):
            try:
                judged = Judged.of(Performance(variant, variants.project.analysis).measures).at(None)
            except NotApplicableError:
                continue
            found.months.append(months)
            found.pfd_avg.append(judged.pfd_avg)
            found.pfh.append(judged.pfh)
    return found
