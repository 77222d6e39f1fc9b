"""How seldom may we test, and what would make it pass?"""

from dataclasses import dataclass, replace

from sifverify import pipeline
from sifverify.assessment.assess import assess
from sifverify.model.function import Function
from sifverify.model.targets import Measure, strictest
from sifverify.project.loading import Project
from sifverify.results.records import Verdict
from sifverify.studies.optimize.intervals import longest_at_confidence, longest_interval
from sifverify.studies.optimize.remedies import Remedy, advice, remedies
from sifverify.studies.optimize.variants import Variants
from sifverify.workers import Progress, quietly

CONFIDENCES = (0.7, 0.9)
_LEAST_SAMPLES = 100


@dataclass(frozen=True)
class Optimum:
    """Intervals are in hours, and None where the function does not pass even with monthly tests, or has none."""

    id: str
    verdict: Verdict
    measure: Measure
    judged: float
    limit: float | None  # the strictest on that measure
    spurious_trip_rate: float
    max_proof_test_interval: float | None
    max_proof_test_interval_by_confidence: dict[str, float | None]  # empty where bands are off
    max_proof_test_interval_by_subsystem: dict[str, float | None]  # with the other subsystems as they are
    advice: str
    remedies: list[Remedy]
    limited_by: str  # what keeps max_proof_test_interval from being longer
    limited_by_confidence: dict[str, str]
    limited_by_subsystem: dict[str, str]
    not_varied: list[str]  # the groups that keep their tests, since a device in them is never tested


def optimize(project: Project, progress: Progress = quietly) -> list[Optimum]:
    pipeline.check(project)
    found = []
    for function in project.functions:
        found.append(_optimum(project, function))
        progress("Optimizing", len(found), len(project.functions))
    return found


def _optimum(project: Project, function: Function) -> Optimum:
    analysis, variants = project.analysis, Variants(project, function)
    result = assess(function, analysis if function.confidence(analysis) else replace(analysis, samples=0))
    levels = CONFIDENCES if analysis.samples >= _LEAST_SAMPLES else ()
    whole = longest_interval(variants)
    confident = {str(level): longest_at_confidence(variants, level) for level in levels}
    alone = {group.path: longest_interval(variants, group.path) for group in function.subsystems}
    return Optimum(
        id=function.id,
        verdict=result.verdict,
        measure=result.measure,
        judged=getattr(result, f"judged_{result.measure}"),
        limit=strictest(result.targets, result.measure, result.sil.target),
        spurious_trip_rate=result.spurious_trip_rate,
        max_proof_test_interval=whole.interval,
        max_proof_test_interval_by_confidence={level: found.interval for level, found in confident.items()},
        max_proof_test_interval_by_subsystem={path: found.interval for path, found in alone.items()},
        advice=advice(result),
        remedies=remedies(variants, result),
        limited_by=whole.limited_by,
        limited_by_confidence={level: found.limited_by for level, found in confident.items()},
        limited_by_subsystem={path: found.limited_by for path, found in alone.items()},
        not_varied=variants.not_varied(),
    )
