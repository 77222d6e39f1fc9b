"""What a report shows of a function beyond its results."""

from dataclasses import dataclass

from sifverify.methods.fault_tree.timeline import Curve, curve
from sifverify.model.function import Function
from sifverify.project.loading import Project
from sifverify.results.records import FunctionResult
from sifverify.studies.optimize.intervals import Sweep, sweep
from sifverify.studies.optimize.remedies import Remedy, advice, remedies
from sifverify.studies.optimize.variants import Variants


@dataclass(frozen=True)
class Dossier:
    result: FunctionResult
    curve: Curve
    sweep: Sweep
    advice: str
    remedies: list[Remedy]


def dossier(project: Project, function: Function, result: FunctionResult) -> Dossier:
    variants = Variants(project, function)
    return Dossier(result, curve(function), sweep(variants), advice(result), remedies(variants, result))
