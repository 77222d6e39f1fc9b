"""A review and a schedule for other programs."""

import datetime
from dataclasses import fields
from typing import Any

from sifverify.exchange.csv_writer import csv_text
from sifverify.presentation.operation import schedule as words
from sifverify.presentation.wording import capitalised
from sifverify.results.operation import Due, FunctionReview, Review, Schedule
from sifverify.results.writing import record_bytes
from sifverify.units import display

_PLAIN = [field.name for field in fields(FunctionReview) if field.name not in ("reasons", "overdue", "findings")]
_HEADERS = ("Tag", "Test", "Due", "Days overdue", "Last done", "Interval", "Devices", "Coverage to reach", "Functions")


def review_csv(review: Review) -> str:
    rows = [
        [
            *(getattr(function, key) for key in _PLAIN),
            ", ".join(function.overdue),
            sum(finding.level == "warning" and not finding.accepted for finding in function.findings),
            " ".join(function.reasons),
        ]
        for function in review.sifs
    ]
    return csv_text([[*_PLAIN, "overdue", "warnings", "reasons"], *rows])


def schedule_file(schedule: Schedule, form: str) -> str | bytes:
    if form == "ics":
        from sifverify.exchange.calendar_file import calendar

        return calendar(schedule)
    if form == "json":
        return record_bytes(schedule)
    return _workbook(schedule) if form == "xlsx" else _csv(schedule)


def _csv(schedule: Schedule) -> str:
    """A row for each device, so that its coverage is a number."""
    rows = [
        (test.tag, test.test, test.due, test.overdue_days, test.last, test.interval, *covered, ", ".join(test.sifs))
        for test in schedule.tests
        for covered in test.coverage.items()
    ]
    return csv_text([("tag", "test", "due", "overdue_days", "last", "interval", "device", "coverage", "sifs"), *rows])


def _workbook(schedule: Schedule) -> bytes:
    from sifverify.exchange.xlsx_writer import workbook

    about: list[tuple[str, Any]] = [
        ("Project", schedule.project),
        ("As of", datetime.date.fromisoformat(schedule.as_of)),
        ("Written by", f"{schedule.tool.name} {schedule.tool.version}"),
        *(("Remark", line) for line in (*words.remarks(schedule), *(one.message for one in schedule.findings))),
        *((f"SHA-256 of {file.path}", file.sha256) for file in schedule.inputs),
    ]
    sheets = {"Schedule": [_HEADERS, *map(_row, schedule.tests)], "About": [("Item", "Value"), *about]}
    return workbook(sheets, schedule.as_of)


def _row(test: Due) -> tuple[Any, ...]:
    return (
        test.tag,
        capitalised(test.test),
        datetime.date.fromisoformat(test.due),
        test.overdue_days or None,
        test.last and datetime.date.fromisoformat(test.last),
        display.time(test.interval),
        ", ".join(test.coverage),
        words.coverage(test),
        ", ".join(test.sifs),
    )
