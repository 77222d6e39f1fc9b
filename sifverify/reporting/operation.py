"""The periodic review and the what-if form, laid into their templates."""

from typing import Any, Literal

from sifverify.presentation.operation import what_if
from sifverify.presentation.operation.findings import doubts_of_records
from sifverify.presentation.wording import Wording
from sifverify.project.loading import Project
from sifverify.reporting.context.review import review_context
from sifverify.reporting.context.style import style_context
from sifverify.reporting.templating import Templates
from sifverify.results.operation import Review, WhatIf
from sifverify.results.records import ResultsFile


def _shared(project: Project, answer: Review | WhatIf) -> dict[str, Any]:
    return {"project": dict(project.about), **style_context(project.style), "version": answer.tool.version}


class PeriodicReview:
    def __init__(self, review: Review, design: ResultsFile, project: Project) -> None:
        self._templates = Templates(project.style.templates)
        self._context = _shared(project, review) | review_context(review, design)

    def render(self, medium: Literal["html", "pdf"]) -> str:
        return self._templates.render("review.html", **self._context, medium=medium)


def form(asked: WhatIf, project: Project) -> str:
    say = Wording()
    return Templates(project.style.templates).render(
        "what_if.html",
        **_shared(project, asked),
        medium="pdf",
        asked=asked,
        files=asked.inputs,
        requests=[what_if.request(change) for change in asked.changes],
        answer=what_if.answer(asked),
        longest=what_if.longest(asked),
        unprotected=what_if.unprotected(asked),
        functions=what_if.functions(asked),
        reasons=what_if.reasons(asked, say),
        warnings=what_if.warnings(asked, say),
        about_records=[finding.message for finding in doubts_of_records(asked.findings)],
        assumptions=what_if.assumptions(asked),
    )
