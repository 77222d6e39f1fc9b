"""Whether a test may be deferred or a tag bypassed, and the form to sign. The question is the page's address."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue

from sifverify.errors import InputError, MachineError
from sifverify.presentation.operation import what_if as words
from sifverify.presentation.operation.findings import doubts_of_records
from sifverify.presentation.wording import Wording
from sifverify.publishing import what_if_form
from sifverify.results.operation import WhatIf
from sifverify.studies.schedule import in_counting_order
from sifverify.workbench.web.frame import bench
from sifverify.workbench.web.operation import common, question
from sifverify.workbench.web.operation.desk import desk
from sifverify.workbench.web.operation.question import Row

page = Blueprint("what_if", __name__)


def _address(endpoint: str, rows: Sequence[Row], **more: Any) -> str:
    columns: dict[str, Any] = {name: [getattr(row, name) for row in rows] for name in ("kind", "tag", "time")}
    return url_for(endpoint, **more, **columns)


@page.get("/what-if")
def show() -> str:
    if (logbook := desk().open().logbook) is None:
        return common.page("no_records.html", "What if")
    typed, wants_row = question.rows_in(request.args), "more" in request.args
    rows = [*typed, Row()] if wants_row else [row for row in typed if not row.is_empty]
    if typed and not rows:
        rows = typed[:1]  # which is then told what it lacks
    asked = [] if wants_row else question.checked(rows)
    job = desk().what_if(logbook, asked) if asked else None
    is_running = bool(job and job.is_running)  # asked before its outcome, since it may end at any moment
    devices = logbook.inventory.devices
    return common.page(
        "what_if.html",
        "What if",
        is_running,
        question.placed(rows, job.problems) if job else (),
        job=job,
        rows=rows or [Row()],
        wants_row=wants_row,
        kinds=question.KINDS,
        tags={tag: " + ".join(devices[tag]) for tag in sorted(devices, key=in_counting_order)},
        answer=job and job.outcome and _shown(job.outcome),
        form_link=_address("what_if.download", rows, revision=bench().draft.revision),
    )


def _shown(found: WhatIf) -> dict[str, Any]:
    worst_first, say = replace(found, sifs=sorted(found.sifs, key=lambda one: (one.met, one.longest))), Wording()
    return {
        "met": found.met,
        "as_of": found.as_of,
        "outcome": words.outcome(found.met),
        "sentence": words.answer(found),
        "requests": list(map(words.request, found.changes)),
        "longest": words.longest(found),
        "unprotected": words.unprotected(found),
        "functions": words.functions(worst_first),
        "reasons": words.reasons(found, say),
        "warnings": words.warnings(found, say),
        "doubts": [finding.message for finding in doubts_of_records(found.findings)],
        "assumptions": words.assumptions(found),
    }


@page.get("/what-if.pdf")
def download() -> ResponseReturnValue:
    rows, logbook = question.rows_in(request.args), desk().open().logbook
    asked = question.checked(rows)
    if common.may_download() and logbook and asked and (found := desk().what_if(logbook, asked).outcome):
        try:
            pdf = what_if_form(found, logbook.project)
        except (InputError, MachineError) as error:
            bench().message = str(error)
        else:
            from sifverify.reporting.pdf.fonts import warning

            bench().message = warning(pdf) or ""
            return common.attachment("what-if.pdf", pdf)
    return redirect(_address("what_if.show", rows))
