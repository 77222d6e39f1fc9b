"""The verdicts as operated, and the periodic review to download."""

from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

from flask import Blueprint, redirect, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from sifverify import pipeline
from sifverify.presentation.operation import conclusions, schedule
from sifverify.presentation.operation import review as tables
from sifverify.presentation.wording import Wording
from sifverify.publishing import STEMS, write_review
from sifverify.reporting.drawing import review_charts
from sifverify.results.operation import FunctionReview, HazardReview, Review
from sifverify.studies.attachments import REVIEW_FILE
from sifverify.studies.operation.logbook import Logbook
from sifverify.studies.schedule import in_counting_order
from sifverify.workbench.actions import refuse
from sifverify.workbench.job import Job
from sifverify.workbench.report_job import FOLDER, Written
from sifverify.workbench.web.frame import bench
from sifverify.workbench.web.operation import common
from sifverify.workbench.web.operation.desk import desk
from sifverify.workers import Workers

page = Blueprint("review", __name__)

_FORMATS = ("pdf", "html")
_VERDICTS = ("fail", "incomplete", "pass")


@page.get("/review")
def show() -> str:
    if (logbook := common.with_records()) is None:
        return common.page("no_records.html", "Review")
    job, document = desk().review(logbook), desk().document
    # Each is asked before its outcome, since it may end at any moment.
    is_running, is_writing = job.is_running, bool(document and document.is_running)
    return common.page(
        "review.html",
        "Review",
        is_running or is_writing,
        job.problems,
        job=job,
        review=job.outcome and _shown(job.outcome),
        document=document,
        is_writing=is_writing,
        is_outdated=bool(document and document.basis != logbook.contents),
    )


def _worst_first(one: FunctionReview | HazardReview) -> tuple[int, Any]:
    return _VERDICTS.index(one.verdict), in_counting_order(one.id)


def _shown(review: Review) -> dict[str, Any]:
    functions, say = sorted(review.sifs, key=_worst_first), Wording()
    verdicts = {one.verdict for one in functions} | {one.verdict for one in review.hazards}
    charts = {
        "functions": review_charts.design_and_operated(functions),
        "failures": review_charts.failures(review.devices),
        "rates": review_charts.rates(review.devices),
    }
    return {
        "period": tables.period(review),
        "tally": tables.tally(review),
        "worst": min(verdicts, key=_VERDICTS.index, default="incomplete"),
        "counts": Counter(function.verdict for function in functions),
        "conclusions": conclusions.conclusions(review),
        "remarks": tables.remarks(review),
        "actions": conclusions.actions(review, say),
        "accepted": conclusions.accepted(review, say),
        "left_out": conclusions.left_out(review),
        "notes": conclusions.notes(review, say),
        "functions": tables.functions(functions, names=True),
        "hazards": tables.hazards(sorted(review.hazards, key=_worst_first)),
        "devices": tables.devices(sorted(review.devices, key=lambda device: device.chance_of_so_many)),
        "charts": {name: chart and Markup(chart) for name, chart in charts.items()},
        "recorded": {
            "Overdue tests": schedule.table(review.overdue),
            "Dangerous undetected failures": tables.dangerous_failures(review),
            "Other failures": tables.other_failures(review.devices),
            "Demands and trips": tables.demands_and_trips(functions),
            "Bypasses": tables.bypasses(functions),
            "Records by year": tables.records(review),
        },
    }


def make_document() -> None:
    draft, logbook, earlier = bench().draft, common.with_records(), desk().document
    if draft.edits or logbook is None or (review := desk().review(logbook).outcome) is None:
        raise refuse("A periodic review is made from a project that is saved, and whose records have no mistakes.")
    folder, inputs = draft.folder / FOLDER, {(draft.folder / name).resolve() for name in logbook.contents}
    for name in (REVIEW_FILE, *(f"{STEMS['review']}.{form}" for form in _FORMATS)):
        if (folder / name).resolve() in inputs:
            raise refuse(f"{FOLDER}/{name} is a file of the project, and is not overwritten. Give it another name.")
    if not (earlier and earlier.is_running):
        desk().document = Job(logbook.contents, partial(_write, review, logbook, folder))


def _write(review: Review, logbook: Logbook, folder: Path, workers: Workers) -> Written:
    design = pipeline.verify(logbook.project, workers=workers)
    return Written.of(write_review(review, design, logbook.contents, folder, _FORMATS))


@page.get("/review/<name>")
def download(name: str) -> ResponseReturnValue:
    logbook, document = common.with_records(), desk().document
    written = document.outcome if document and logbook and document.basis == logbook.contents else None
    if common.may_download() and written and name in written.files:
        return common.attachment(name, written.files[name])
    return redirect(url_for("review.show"))
