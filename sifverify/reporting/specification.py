"""The safety requirements specification, laid into its templates."""

from typing import Any, NamedTuple

from markupsafe import Markup

from sifverify.presentation.report.cause_and_effect import matrices
from sifverify.presentation.report.data_sheet import data_sheet
from sifverify.project.loading import Project
from sifverify.reporting.context.style import style_context
from sifverify.reporting.templating import Templates
from sifverify.results.records import FunctionResult, ResultsFile
from sifverify.studies.schedule import in_counting_order


class Basis(NamedTuple):
    """The part of a dossier that a specification needs."""

    results: ResultsFile
    project: Project
    printed: list[FunctionResult]


class Specification:
    def __init__(self, results: ResultsFile, project: Project) -> None:
        functions = sorted(results.sifs, key=lambda function: in_counting_order(function.id))
        self.dossier, style = Basis(results, project, functions), project.style
        sheets = [self._sheet(number, function) for number, function in enumerate(functions, 1)]
        self._templates = Templates(style.templates)
        self._shared = {
            "project": dict(project.about),
            **style_context(style),
            "version": results.tool.version,
            "analysis": results.analysis,
            "files": results.inputs,
            "anchors": {sheet["result"].id: sheet["anchor"] for sheet in sheets},
            "sheets": sheets,
            "matrices": matrices(functions),
        }
        self.sections = [Markup(self._templates.render("srs_function.html", **self._shared, f=f)) for f in sheets]

    def _sheet(self, number: int, function: FunctionResult) -> dict[str, Any]:
        results, project, _ = self.dossier
        hazards = [hazard for hazard in results.hazards if hazard.sif == function.id]
        parts = data_sheet(function, results.devices, project.entries[function.id].table.energise_to_trip, hazards)
        items = [item for part in parts.values() for item in part]
        return {
            "result": function,
            "number": number,
            "anchor": f"function-{number}",
            "parts": parts,
            "has_target": all(hazard.target_sil is not None for hazard in hazards),
            "total": len(items),
            "open": sum(item.is_open for item in items),
        }

    def render(self, **names: Any) -> str:
        return self._templates.render("srs.html", **self._shared, **names)

    def as_html(self) -> bytes:
        return self.render(medium="html", sections=self.sections).encode()
