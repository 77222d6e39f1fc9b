"""A dossier laid into the templates."""

from functools import partial
from typing import Any

from markupsafe import Markup

from sifverify.reporting.context.function import function_context
from sifverify.reporting.context.project import project_context
from sifverify.reporting.templating import Templates, prints_hazards
from sifverify.studies.dossier import Dossier
from sifverify.workers import Workers


class Document:
    """Each function's section is rendered once, for the HTML and the PDF alike."""

    def __init__(self, dossier: Dossier, workers: Workers) -> None:
        self.dossier = dossier
        overrides = dossier.project.style.templates
        self._templates, self._shared = Templates(overrides), project_context(dossier, prints_hazards(overrides))
        job = partial(function_context, devices=dossier.results.devices)
        self.sections = [
            self._section({**context, "number": number, "anchor": f"function-{number}"})
            for number, context in enumerate(workers.map("Drawing the charts", job, dossier.functions), 1)
        ]

    def _section(self, function: dict[str, Any]) -> Markup:
        return Markup(self._templates.render("function.html", **self._shared, f=function))

    def render(self, **names: Any) -> str:
        return self._templates.render("report.html", **self._shared, **names)

    def as_html(self) -> bytes:
        return self.render(medium="html", sections=self.sections).encode()
