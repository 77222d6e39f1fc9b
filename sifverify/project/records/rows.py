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
from sifverify.project.records.tables import Column, Table
from sifverify.project.records.values.column_names import DATES, OUTCOMES
from sifverify.project.records.values.dates import parse_clock
from sifverify.project.records.values.durations import parse_duration
from sifverify.project.records.values.subjects import About, Subjects
from sifverify.project.records.values.words import TESTS, Meaning, Words
from sifverify.project.sheets.cells import Cell, Row, Sheet, Spot

T = TypeVar("T")
_FOOTER = re.compile(
    r"(?i)[-=_*+| ]+|\W*(total|sum|count|page|seite|summe|gesamt|printed|exported|generated|created|end of|source)\b.*"
    r"|\W*\d+ (rows?|records?|entries|items)\b.*"
)
_STRUCK = "is struck out, but the rest of its row is not; strike out the whole row, or correct the cell"
_DAY = 24.0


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


class Rows:
    def __init__(self, table: Table, operation: Operation, words: Words, subjects: Subjects, account: Account) -> None:
        def read(parse: Callable[[Cell], T | None], *roles: str) -> list[_Reading[T]]:
            return [_parsed(table, column, parse) for column in table.all(*roles)]

        def outcome(role: str, cell: Cell) -> Meaning:
            return words.outcome(cell.text, role)

        self._table, self._sheet, self._account, self._subjects = table, table.sheet, account, subjects
        self._about = cache(subjects.about)
        self._event = read(lambda cell: words.event(cell.text), "event")[0]
        self._verdicts = read(lambda cell: words.failure_class(cell.text), "class")
        self._verdicts += [_parsed(table, c, partial(outcome, c.role)) for c in table.all(*OUTCOMES)]
        self._names = {r.column.role: r for r in read(lambda cell: cell.text, "tag", "sif", "device")}
        self._clocks = {reading.column.role: reading for reading in read(parse_clock, "time", "end time")}
        self._durations = [_parsed(table, c, partial(parse_duration, unit=c.unit)) for c in table.all("duration")]
        self._dates = {c.role: _trusted(c, read_dates(table, c, operation, account)) for c in table.all(*DATES)}
        self._remarks = [column.number for column in table.all("remark")]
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
        about = self._read_about()
        if not (about.subjects or self._is_refused):
            return []
        if cell is None:
            self._refuse(self._event.column, "event", _no("event"))
        said = self._value(self._event, "event")
        verdicts = [verdict for reading in self._verdicts if (verdict := self._value(reading, reading.column.role))]
        if said is None:
            self._moment(self._of_others)
            return []
        failure_class, has_failed, is_done = self._judged(said, verdicts)
        is_test = said.event in TESTS
        if is_test and is_done and not has_failed and self._is_only_planned(verdicts):
            is_done = False
        if not is_done:
            self._skip("as tests that were not done")
            if not has_failed:
                return []
        role, moment = self._moment(self._of_tests if is_test and is_done else self._of_others)
        if moment is None and not self._is_refused:
            self._refuse(self._dates[role].column, "date", _no("date on which it happened"))
        duration = self._duration(said.event, role, moment)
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
            self._skip("as they hold no record", texts[0])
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

    def _read_about(self) -> About:
        names = self._names
        texts = [(role in names and self._value(names[role], role)) or "" for role in ("tag", "sif", "device")]
        if self._is_refused:
            return About()
        about = self._about(*texts)
        if about.fault:
            role, error = about.fault
            self._refuse((names.get(role) or names["sif"]).column, role, error)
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

    def _duration(self, event: str, role: str, start: Moment | None) -> float:
        stated = self._value(self._durations[0], "duration") if self._durations else None
        if event != "bypass" or start is None or self._is_refused:
            return math.nan if stated is None else stated
        column = self._durations[0].column if self._durations else None
        between = self._until_the_end(role, start, stated is None)
        if stated and between is not None and abs(stated - between) > _DAY:
            message = f"is {stated:g} h, but start and end are {between:g} h apart; correct one"
            self._refuse(column, "duration", CodedValueError("conflict", message))
        hours = stated or between or 0.0
        if hours <= 0 and not self._is_refused:
            remedy = 'write it like "8 h", or give an end after the start, which is as_of where it still lasts'
            code: ProblemCode = "missing" if stated is None and between is None else "bad-value"
            self._refuse(column, "duration", CodedValueError(code, f"a bypass needs a duration above 0; {remedy}"))
        return hours

    def _until_the_end(self, role: str, start: Moment, is_needed: bool) -> float | None:
        ends = ("end", "done") if role == "start" and is_needed else ("end",)
        _, end = self._moment([other for other in ends if other in self._dates and other != role], "end time")
        if end is None and "end" not in self._dates and "end time" in self._clocks and is_needed:
            since = self._value(self._clocks["end time"], "time")
            midnight = datetime.datetime.combine(start.at.date(), datetime.time())
            end = Moment(midnight + since, None) if since and "time" in self._clocks else None
        if end is None:
            return None
        shift = end.zone - start.zone if end.zone is not None and start.zone is not None else 0.0
        return (end.at - start.at).total_seconds() / 3600 - shift

    def _value(self, reading: _Reading[T], key: str) -> T | None:
        cell = self._row.get(reading.column.number)
        value = reading.values[cell] if cell else None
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


def _tells_of_failure(verdict: Meaning) -> bool:
    return bool(verdict.failure_class) or verdict.is_unclassed or verdict.outcome == "failed"


def _no(what: str) -> CodedValueError:
    return CodedValueError("missing", f"the row has no {what}; fill it in, or remove the row")
