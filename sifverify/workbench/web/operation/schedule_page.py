"""The tests that are due, and their workbook and calendar."""

from flask import Blueprint, redirect, url_for
from flask.typing import ResponseReturnValue

from sifverify.exchange.operation_tables import schedule_file
from sifverify.presentation.operation import schedule as words
from sifverify.presentation.operation.findings import doubts_of_records
from sifverify.studies.operation.due_dates import due_dates
from sifverify.workbench.web.operation import common

page = Blueprint("schedule", __name__)


@page.get("/schedule")
def show() -> str:
    if (logbook := common.with_records()) is None:
        return common.page("no_records.html", "Schedule")
    found = due_dates(logbook)
    return common.page(
        "schedule.html",
        "Schedule",
        tally=words.tally(found),
        is_late=any(test.overdue_days for test in found.tests),
        tests=words.table(found.tests),
        remarks=words.remarks(found),
        doubts=[finding.message for finding in doubts_of_records(found.findings)],
    )


@page.get("/schedule.<any(xlsx, ics):form>")
def download(form: str) -> ResponseReturnValue:
    if common.may_download() and (logbook := common.with_records()):
        return common.attachment(f"schedule.{form}", schedule_file(due_dates(logbook), form))
    return redirect(url_for("schedule.show"))
