"""The rows of one table as records."""

import datetime
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Generic, NamedTuple, TypeVar

from sifverify.errors import CodedValueError, ProblemCode
from sifverify.model.operation import Operation
from sifverify.project.records.account import Account, Remark, several
from sifverify.project.records.date_columns import Moment, read_dates
from sifverify.project.records.tables import RULE, Column, Table
from sifverify.project.records.values.column_names import DATES, OUTCOMES
from sifverify.project.records.values.dates import parse_clock
from sifverify.project.records.values.durations import parse_duration
from sifverify.project.records.values.subjects import About, Subject, Subjects
from sifverify.project.records.values.words import ANSWERS, TESTS, Meaning, Words
from sifverify.project.sheets.cells import Cell, Row, Sheet, Spot

T = TypeVar("T")
_FOOTER = re.compile(
    rf"(?i)[{RULE}]+|\W*(total|sum|count|page|seite|summe|gesamt|printed|exported|generated|created|end of|source)\b.*"
    r"|\W*\d+ (rows?|records?|entries|items)\b.*"
)
_STRUCK = "is struck out, but the rest of its row is not; strike out the whole row, or correct the cell"
_EITHER = 'correct one, or set its column to "ignore" in [columns]'
_NO_EVENT = CodedValueError("missing", "the row has no event; fill it in, or remove the row")
_NO_DATE = CodedValueError("missing", "the row has no date on which it happened; fill it in, or remove the row")
_ONLY_REPORTED = CodedValueError(
    "missing",
    'the row has no date on which it happened, and a report does not date a test; name the column that does as "date" '
    "in [columns]",
)
_DAY, _MINUTE = 24.0, 1 / 60
_NOT_APPLICABLE = re.compile(r"(?i)n[./ ]*a\.?|not applicable|entfällt")


class Record(NamedTuple):
    date: datetime.datetime
    tag: str
    sif: str
    event: str
    device: str
    failure_class: str
    duration: float
    remark: str
    has_failed: bool  # whether a row of another event tells of a failure too
    is_done: bool
    order: str  # its number in the maintenance system
    sheet: Sheet
    row: int
    date_column: int


class _Reading(NamedTuple, Generic[T]):
    """A column, with what each of its distinct cells says."""

    column: Column
    values: Mapping[Cell, T | ValueError | None]


def _parsed(table: Table, column: Column, parse: Callable[[Cell], T | None]) -> _Reading[T]:
    values: dict[Cell, T | ValueError | None] = {}
    for cell in table.distinct(column):
        try:
            values[cell] = parse(cell)
        except ValueError as error:
            values[cell] = error.with_traceback(None)
    return _trusted(column, values)


def _trusted(column: Column, values: dict[Cell, T | ValueError | None]) -> _Reading[T]:
    for cell in values:
        if cell.fault or cell.doubt:
            values[cell] = ValueError(cell.fault or cell.doubt)
        elif cell.struck:
            values[cell] = CodedValueError("ambiguous", _STRUCK)
    return _Reading(column, values)


def _read_durations(table: Table, column: Column) -> _Reading[float]:
    texts = " ".join(cell.text for cell in table.distinct(column))
    has_decimal_points = re.search(r"\d\.(?!\d{3}\b)\d", texts)
    may_group = bool(re.search(r"\d,\d", texts) or (table.sheet.delimiter == ";" and not has_decimal_points))
    return _parsed(table, column, partial(parse_duration, unit=column.unit, may_group=may_group))


def _is_expected(reading: _Reading[Meaning]) -> bool:
    """Whether a good test has an entry in the column. In one that only tells of trouble, a blank is good news."""
    if reading.column.role in ANSWERS:
        return reading.column.role != "failed"
    said = {value.outcome for value in reading.values.values() if isinstance(value, Meaning)}
    return not said.isdisjoint(("passed", "done"))


class Rows:
    def __init__(self, table: Table, operation: Operation, words: Words, subjects: Subjects, account: Account) -> None:
        def read(parse: Callable[[Cell], T | None], *roles: str) -> list[_Reading[T]]:
            return [_parsed(table, column, parse) for column in table.all(*roles)]

        def outcome(role: str, cell: Cell) -> Meaning:
            return words.outcome(cell.text, role)

        self._table, self._sheet, self._account, self._subjects = table, table.sheet, account, subjects
        self._as_of = datetime.datetime.combine(operation.as_of, datetime.time())
        self._about = cache(subjects.about)
        self._event = read(lambda cell: words.event(cell.text), "event")[0]
        self._verdicts = read(lambda cell: words.failure_class(cell.text), "class")
        self._verdicts += [_parsed(table, c, partial(outcome, c.role)) for c in table.all(*OUTCOMES)]
        self._expected = list(filter(_is_expected, self._verdicts))
        self._names = {r.column.role: r for r in read(lambda cell: cell.text, "tag", "sif", "device")}
        self._clocks = {reading.column.role: reading for reading in read(parse_clock, "time", "end time")}
        self._durations = [_read_durations(table, column) for column in table.all("duration")]
        self._dates = {c.role: _trusted(c, read_dates(table, c, operation, account)) for c in table.all(*DATES)}
        self._remarks = [column.number for column in table.all("remark")]
        self._results = [column.number for column in table.all("result")]
        self._orders = [column.number for column in table.all("order")]
        self._planned = [column.number for column in table.all("planned")]
        self._keys = [column.number for column in table.all("event", "tag", "sif", *DATES)]
        stated = ["date"] if "date" in self._dates and self._dates["date"].column.is_mapped else []
        self._of_tests = [role for role in ("done", "date", "start", "end") if role in self._dates][:1]
        self._of_others = [r for r in (*stated, "start", "date", "reported", "done") if r in self._dates] or ["end"]
        self._number, self._is_refused = 0, False
        self._row: Row = {}

    def records(self) -> Iterator[Record]:
        for number, row in self._table.body.items():
            self._number, self._row, self._is_refused = number, row, False
            yield from self._records()

    def _records(self) -> list[Record]:
        cell = self._row.get(self._event.column.number)
        said = self._event.values[cell] if cell else None
        if not isinstance(said, Meaning) and self._is_no_record():
            return []
        if isinstance(said, Meaning) and said.is_ignored:
            self._ignore(cell.text if cell else "")
            return []
        about = self._read_about(said.event if isinstance(said, Meaning) else "")
        if not (about.subjects or self._is_refused):
            return []
        if cell is None:
            self._refuse(self._event.column, "event", _NO_EVENT)
        said = self._value(self._event, "event")
        verdicts = [verdict for reading in self._verdicts if (verdict := self._value(reading, reading.column.role))]
        if said is None:
            self._moment(self._of_others)
            return []
        failure_class, has_failed, is_done = self._judged(said, verdicts)
        is_test = said.event in TESTS
        if is_test and is_done and not has_failed and self._is_only_planned(verdicts):
            is_done = False
        if is_test and is_done and not has_failed and self._expected and not said.outcome:
            is_done = self._counts_without_outcome(verdicts)
        elif (
            is_test
            and is_done
            and not has_failed
            and self._results
            and _NOT_APPLICABLE.fullmatch(self._text(self._results))
        ):
            text = "Counted as tests that were passed, though their result is not applicable"
            self._account.say_of_row("record-in-doubt", self._sheet, self._number, text)
        if not is_done:
            self._skip("as tests that were not done")
            if not has_failed:
                return []
        role, moment = self._moment(self._of_tests if is_test and is_done else self._of_others)
        if moment is None and not self._is_refused:
            self._refuse(self._dates[role].column, "date", _NO_DATE if role != "reported" else _ONLY_REPORTED)
        is_open = any(verdict.outcome == "open" for verdict in verdicts)
        duration = self._lasting(said.event, role, moment) if is_open and moment else None
        duration = duration or self._duration(said.event, role, moment)
        if moment is None or self._is_refused:
            return []
        rest = (failure_class, duration, self._text(self._remarks), has_failed, is_done, self._text(self._orders))
        place = (self._sheet, self._number, self._dates[role].column.number)
        return [Record(moment.at, tag, sif, said.event, device, *rest, *place) for tag, sif, device in about.subjects]

    def _is_no_record(self) -> bool:
        """Struck out, or a line like "Page 1 of 3"."""
        keys = [cell for number in self._keys if (cell := self._row.get(number))]
        if keys and all(cell.struck for cell in keys):
            self._skip("as they are struck out")
            return True
        texts = [cell.text for cell in self._row.values() if not cell.spilled]
        is_line = all(map(_FOOTER.fullmatch, texts)) or (len(texts) <= 2 and _FOOTER.fullmatch(texts[0]))
        if is_line and not any(map(self._subjects.is_known, texts)):
            self._skip("as they hold no record", texts[0].strip(RULE))
            return True
        return False

    def _ignore(self, word: str) -> None:
        self._skip("as [operation.words] ignores their event", word)
        verdicts = (r.values[cell] for r in self._verdicts if (cell := self._row.get(r.column.number)))
        if any(isinstance(verdict, Meaning) and _tells_of_failure(verdict) for verdict in verdicts):
            texts = (cell.text for r in self._names.values() if (cell := self._row.get(r.column.number)))
            if name := next(filter(self._subjects.is_known, texts), None):
                message = f'The event "{word}" is ignored, but this row tells of a failure of {name}.'
                self._account.say(Remark("record-in-doubt", Spot(self._sheet, self._number).place, message))

    def _read_about(self, event: str) -> About:
        names = self._names
        texts = {role: self._value(reading, role) or "" for role, reading in names.items()}
        if self._is_refused:
            return About()
        about = self._about(texts.get("tag", ""), texts.get("sif", ""), texts.get("device", ""))
        if about.fault:
            role, error = about.fault
            self._refuse((names.get(role) or names["sif"]).column, role, error)
        if event in ("demand", "spurious trip") and about.functions and not about.subjects:
            return About(tuple(Subject("", function, "") for function in about.functions))
        for name in about.others:
            self._skip("as other_tags names them", name)
        return about

    def _judged(self, said: Meaning, verdicts: list[Meaning]) -> tuple[str, bool, bool]:
        """The class, whether there was a failure beside the event, and whether the event counts."""
        if not (verdicts or said.failure_class or said.outcome):
            return "", False, True
        verdicts = [said, *verdicts]
        classes = sorted({verdict.failure_class for verdict in verdicts} - {""})
        if len(classes) > 1:
            error = CodedValueError("conflict", f"the row names the classes {several(classes)}; keep one")
            self._refuse(self._verdicts[0].column, "class", error)
        failure_class, outcomes = "".join(classes[:1]), {verdict.outcome for verdict in verdicts}
        is_called_off = "not done" in outcomes or any(verdict.is_ignored for verdict in verdicts)
        if said.event in TESTS:
            return failure_class, any(map(_tells_of_failure, verdicts)), not is_called_off and "open" not in outcomes
        if is_called_off:
            text = "Counted in spite of their status, since only a test is left out for that"
            self._account.say_of_row("read-as", self._sheet, self._number, text)
        if said.event == "demand":
            return failure_class, any(map(_tells_of_failure, verdicts)), True
        return failure_class, said.event != "failure" and failure_class in ("DU", "DD"), True

    def _counts_without_outcome(self, verdicts: list[Meaning]) -> bool:
        """A blank beside the ticks of other tests is no tick."""
        outcomes = {verdict.outcome for verdict in verdicts}
        if "passed" in outcomes or self._is_refused:
            return True
        blank = (r.column for r in self._expected if not (self._value(r, "result") or Meaning()).outcome)
        for column in blank:
            if column.role == "is done" and "done" not in outcomes:
                return False
            if column.role == "passed":
                message = "does not say whether the test was passed; write yes, no or not done"
                self._refuse(column, "result", CodedValueError("missing", message))
            elif column.role == "result" or "done" not in outcomes:
                text = f"Counted as tests that were passed, though {column} does not say so"
                self._account.say_of_row("record-in-doubt", self._sheet, self._number, text)
        return True

    def _is_only_planned(self, verdicts: list[Meaning]) -> bool:
        if not any(number in self._row for number in self._planned) or any(verdict.outcome for verdict in verdicts):
            return False
        readings = (self._dates[role] for role in self._of_tests)
        return not any(r.values[cell] for r in readings if (cell := self._row.get(r.column.number)))

    def _moment(self, roles: Sequence[str], clock: str = "time") -> tuple[str, Moment | None]:
        """From the first of these columns that has a date."""
        for role in roles:
            if moment := self._value(self._dates[role], "date"):
                since = self._value(self._clocks[clock], "time") if clock in self._clocks else None
                if since and moment.at.time() == datetime.time():
                    moment = moment._replace(at=moment.at + since)
                return role, moment
            if self._is_refused:
                break
        return (roles or list(self._dates))[0], None

    def _lasting(self, event: str, role: str, start: Moment) -> float | None:
        """An open bypass or failure goes on up to as_of, unless it has an end. A repair may have a duration instead."""
        stated = self._value(self._durations[0], "duration") if self._durations else None
        if event not in ("bypass", "failure") or (event == "failure" and stated) or self._end(role, start, None):
            return None
        text = "Taken to last up to as_of, since their status is open"
        self._account.say_of_row("read-as", self._sheet, self._number, text)
        return max((self._as_of - start.at).total_seconds() / 3600, stated or 0.0, _MINUTE)

    def _duration(self, event: str, role: str, start: Moment | None) -> float:
        stated = self._value(self._durations[0], "duration") if self._durations else None
        if event == "failure" and stated is None and start and role != "end" and "end" in self._dates:
            _, repaired = self._moment(["end"], "end time")
            return hours if repaired and (hours := _hours_between(start, repaired)) > 0 else math.nan
        if event != "bypass" or start is None or self._is_refused:
            return math.nan if stated is None else stated
        column = self._durations[0].column if self._durations else None
        end = self._end(role, start, stated)
        between = _hours_between(start, end) if end else None
        if stated and end and between is not None and abs(stated - between) > _leeway(start, end, stated):
            message = f"is {stated:g} h, but start and end are {between:g} h apart; {_EITHER}"
            self._refuse(column, "duration", CodedValueError("conflict", message))
        hours = stated or between or 0.0
        if hours <= 0 and not self._is_refused:
            remedy = 'write it like "8 h", or give an end after the start, which is as_of where it still lasts'
            code: ProblemCode = "missing" if stated is None and between is None else "bad-value"
            self._refuse(column, "duration", CodedValueError(code, f"a bypass needs a duration above 0; {remedy}"))
        return hours

    def _end(self, role: str, start: Moment, stated: float | None) -> Moment | None:
        """The end of a work order stands for that of its bypass, since the order's duration may be an estimate."""
        is_sure = stated is not None and self._durations[0].column.is_mapped
        ends = ("end", "done") if role == "start" and not is_sure else ("end",)
        _, end = self._moment([other for other in ends if other in self._dates and other != role], "end time")
        if end is None and "end" not in self._dates and "end time" in self._clocks and stated is None:
            since = self._value(self._clocks["end time"], "time")
            midnight = datetime.datetime.combine(start.at.date(), datetime.time())
            end = Moment(midnight + since, None) if since and "time" in self._clocks else None
        return end

    def _value(self, reading: _Reading[T], key: str) -> T | None:
        cell = self._row.get(reading.column.number)
        if cell is None:
            return None
        value = reading.values[cell]
        if isinstance(value, ValueError):
            self._refuse(reading.column, key, value)
            return None
        return value

    def _text(self, numbers: list[int]) -> str:
        cells = [cell for number in numbers if (cell := self._row.get(number)) and not (cell.struck or cell.spilled)]
        return "; ".join([cell.text for cell in cells]) if cells else ""

    def _refuse(self, column: Column | None, key: str, error: ValueError) -> None:
        self._is_refused = True
        self._account.refuse(Spot(self._sheet, self._number, column.number if column else None), key, error)

    def _skip(self, why: str, example: str = "") -> None:
        self._account.skip(self._sheet, self._number, why, example)


def _hours_between(start: Moment, end: Moment) -> float:
    shift = end.zone - start.zone if end.zone is not None and start.zone is not None else 0.0
    return (end.at - start.at).total_seconds() / 3600 - shift


def _leeway(start: Moment, end: Moment, stated: float) -> float:
    """A day where a date has no time, and otherwise enough for summer time and a rounded figure."""
    is_exact = datetime.time() not in (start.at.time(), end.at.time())
    return min(_DAY, max(1.0, stated / 10)) if is_exact else _DAY


def _tells_of_failure(verdict: Meaning) -> bool:
    return bool(verdict.failure_class) or verdict.is_unclassed or verdict.outcome == "failed"
