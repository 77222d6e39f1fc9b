"""All that a report shows beyond the results, worked out before any of it is drawn."""

from dataclasses import dataclass

from sifverify.methods.fault_tree.timeline import curve
from sifverify.methods.measures import Curve
from sifverify.model.function import Function
from sifverify.pipeline import Results, project_of
from sifverify.project.loading import Project
from sifverify.results.records import FunctionResult, HazardResult, ResultsFile
from sifverify.studies.diff.changes import Diff, diff
from sifverify.studies.optimize.intervals import Sweep, sweep
from sifverify.studies.optimize.remedies import Remedy, advice, remedies
from sifverify.studies.optimize.variants import Variants
from sifverify.studies.schedule import Tested, in_counting_order, schedule
from sifverify.studies.selftest import outcome, selftest
from sifverify.workers import Progress, quietly

_TOLERANCE = 0.01  # as that of `diff`


@dataclass(frozen=True)
class FunctionDossier:
    result: FunctionResult
    curve: Curve
    sweep: Sweep
    advice: str
    remedies: list[Remedy]


@dataclass(frozen=True)
class Dossier:
    results: ResultsFile
    project: Project
    functions: list[FunctionDossier]  # in the order of their ids, as they are printed
    schedule: dict[Tested, list[str]]
    selftest: str  # its outcome on this machine
    previous: ResultsFile | None  # of the revision that it is compared with
    changes: Diff | None  # since then

    @property
    def printed(self) -> list[FunctionResult]:
        return [function.result for function in self.functions]

    @property
    def hazards(self) -> list[HazardResult]:
        """In the order of their ids, as they are printed."""
        return sorted(self.results.hazards, key=lambda hazard: in_counting_order(hazard.id))


def gather(results: Results, progress: Progress = quietly, previous: ResultsFile | None = None) -> Dossier:
    project, functions = project_of(results), []
    for function, result in zip(project.functions, results.sifs, strict=True):
        functions.append(_of_function(project, function, result))
        progress("Trying other test intervals", len(functions), len(results.sifs))
    functions.sort(key=lambda function: in_counting_order(function.result.id))
    changes = diff(previous, results, _TOLERANCE) if previous else None
    return Dossier(results, project, functions, schedule(project), outcome(selftest()), previous, changes)


def _of_function(project: Project, function: Function, result: FunctionResult) -> FunctionDossier:
    variants = Variants(project, function)
    return FunctionDossier(result, curve(function), sweep(variants), advice(result), remedies(variants, result))
