"""When the event of a row happened, and how long it lasted."""

import datetime
import math
import re
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from sifverify.errors import CodedValueError, ProblemCode
from sifverify.model.operation import Operation
from sifverify.project.records.account import Account
from sifverify.project.records.cursor import Cursor, Reading, parsed, trusted
from sifverify.project.records.date_columns import Moment, read_dates
from sifverify.project.records.tables import Column, Table
from sifverify.project.records.values.column_names import DATES
from sifverify.project.records.values.dates import parse_clock
from sifverify.project.records.values.durations import parse_duration
from sifverify.project.records.values.words import Meaning
from sifverify.units.display import DAY

_EITHER = 'correct one, or set its column to "ignore" in [columns]'
_NO_DATE = CodedValueError("missing", "the row has no date on which it happened; fill it in, or remove the row")
_ONLY_REPORTED = CodedValueError(
    "missing",
    'the row has no date on which it happened, and a report does not date a test; name the column that does as "date" '
    "in [columns]",
)
_MINUTE = 1 / 60


class When(NamedTuple):
    date: datetime.datetime
    duration: float  # in hours, or NaN
    column: int  # of the date


def _read_durations(table: Table, column: Column) -> Reading[float]:
    texts = " ".join(cell.text for cell in table.distinct(column))
    has_decimal_points = re.search(r"\d\.(?!\d{3}\b)\d", texts)
    may_group = bool(re.search(r"\d,\d", texts) or (table.sheet.delimiter == ";" and not has_decimal_points))
    return parsed(table, column, partial(parse_duration, unit=column.unit, may_group=may_group))


class Timing:
    def __init__(self, table: Table, operation: Operation, at: Cursor, account: Account) -> None:
        self._at = at
        self._as_of = datetime.datetime.combine(operation.as_of, datetime.time())
        self._clocks = {c.role: parsed(table, c, parse_clock) for c in table.all("time", "end time")}
        self._durations = [_read_durations(table, column) for column in table.all("duration")]
        self._dates = {c.role: trusted(c, read_dates(table, c, operation, account)) for c in table.all(*DATES)}
        self._planned = [column.number for column in table.all("planned")]
        stated = ["date"] if "date" in self._dates and self._dates["date"].column.is_mapped else []
        self._of_tests = [role for role in ("done", "date", "start", "end") if role in self._dates][:1]
        self._of_others = [r for r in (*stated, "start", "date", "reported", "done") if r in self._dates] or ["end"]

    def when(self, event: str, is_done_test: bool, is_open: bool) -> When | None:
        """None where the row is refused."""
        role, moment = self._moment(self._of_tests if is_done_test else self._of_others)
        if moment is None and not self._at.is_refused:
            self._at.refuse(self._dates[role].column, "date", _NO_DATE if role != "reported" else _ONLY_REPORTED)
        duration = self._lasting(event, role, moment) if is_open and moment else None
        duration = duration or self._duration(event, role, moment)
        if moment is None or self._at.is_refused:
            return None
        return When(moment.at, duration, self._dates[role].column.number)

    def check_date(self) -> None:
        """Of a row that is refused already, so that all its mistakes are told at once."""
        self._moment(self._of_others)

    def is_only_planned(self, verdicts: list[Meaning]) -> bool:
        if not any(number in self._at.cells for number in self._planned) or any(
            verdict.outcome for verdict in verdicts
        ):
            return False
        readings = (self._dates[role] for role in self._of_tests)
        return not any(r.values[cell] for r in readings if (cell := self._at.cells.get(r.column.number)))

    def _moment(self, roles: Sequence[str], clock: str = "time") -> tuple[str, Moment | None]:
        """From the first of these columns that has a date."""
        for role in roles:
            if moment := self._at.value(self._dates[role], "date"):
                since = self._at.value(self._clocks[clock], "time") if clock in self._clocks else None
                if since and moment.at.time() == datetime.time():
                    moment = moment._replace(at=moment.at + since)
                return role, moment
            if self._at.is_refused:
                break
        return (roles or list(self._dates))[0], None

    def _lasting(self, event: str, role: str, start: Moment) -> float | None:
        """An open bypass or failure goes on up to as_of, unless it has an end. A repair may have a duration instead."""
        stated = self._at.value(self._durations[0], "duration") if self._durations else None
        if event not in ("bypass", "failure") or (event == "failure" and stated) or self._end(role, start, None):
            return None
        text = "Taken to last up to as_of, since their status is open"
        self._at.say("read-as", text)
        return max((self._as_of - start.at).total_seconds() / 3600, stated or 0.0, _MINUTE)

    def _duration(self, event: str, role: str, start: Moment | None) -> float:
        stated = self._at.value(self._durations[0], "duration") if self._durations else None
        if event == "failure" and stated is None and start and role != "end" and "end" in self._dates:
            _, repaired = self._moment(["end"], "end time")
            return hours if repaired and (hours := _hours_between(start, repaired)) > 0 else math.nan
        if event != "bypass" or start is None or self._at.is_refused:
            return math.nan if stated is None else stated
        column = self._durations[0].column if self._durations else None
        end = self._end(role, start, stated)
        between = _hours_between(start, end) if end else None
        if stated and end and between is not None and abs(stated - between) > _leeway(start, end, stated):
            message = f"is {stated:g} h, but start and end are {between:g} h apart; {_EITHER}"
            self._at.refuse(column, "duration", CodedValueError("conflict", message))
        hours = stated or between or 0.0
        if hours <= 0 and not self._at.is_refused:
            remedy = 'write it like "8 h", or give an end after the start, which is as_of where it still lasts'
            code: ProblemCode = "missing" if stated is None and between is None else "bad-value"
            self._at.refuse(column, "duration", CodedValueError(code, f"a bypass needs a duration above 0; {remedy}"))
        return hours

    def _end(self, role: str, start: Moment, stated: float | None) -> Moment | None:
        """The end of a work order stands for that of its bypass, since the order's duration may be an estimate."""
        is_sure = stated is not None and self._durations[0].column.is_mapped
        ends = ("end", "done") if role == "start" and not is_sure else ("end",)
        _, end = self._moment([other for other in ends if other in self._dates and other != role], "end time")
        if end is None and "end" not in self._dates and "end time" in self._clocks and stated is None:
            since = self._at.value(self._clocks["end time"], "time")
            midnight = datetime.datetime.combine(start.at.date(), datetime.time())
            end = Moment(midnight + since, None) if since and "time" in self._clocks else None
        return end


def _hours_between(start: Moment, end: Moment) -> float:
    shift = end.zone - start.zone if end.zone is not None and start.zone is not None else 0.0
    return (end.at - start.at).total_seconds() / 3600 - shift


def _leeway(start: Moment, end: Moment, stated: float) -> float:
    """A day where a date has no time, and otherwise enough for summer time and a rounded figure."""
    is_exact = datetime.time() not in (start.at.time(), end.at.time())
    return min(DAY, max(1.0, stated / 10)) if is_exact else DAY
