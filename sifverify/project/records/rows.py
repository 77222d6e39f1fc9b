"""The rows of one table as records."""

import datetime
import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple, TypeVar

from sifverify.errors import CodedValueError
from sifverify.model.operation import TESTS, Operation
from sifverify.project.records.account import Account, Remark, several
from sifverify.project.records.cursor import Cursor, Reading, parsed
from sifverify.project.records.tables import RULE, Table
from sifverify.project.records.timing import Timing
from sifverify.project.records.values.column_names import DATES, OUTCOMES
from sifverify.project.records.values.subjects import About, Subject, Subjects
from sifverify.project.records.values.words import ANSWERS, Meaning, Words
from sifverify.project.sheets.cells import Cell, Sheet, Spot

T = TypeVar("T")
_FOOTER = re.compile(
    rf"(?i)[{RULE}]+|\W*(total|sum|count|page|seite|summe|gesamt|printed|exported|generated|created|end of|source)\b.*"
    r"|\W*\d+ (rows?|records?|entries|items)\b.*"
)
_NO_EVENT = CodedValueError("missing", "the row has no event; fill it in, or remove the row")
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


def _is_expected(reading: Reading[Meaning]) -> bool:
    """Whether a good test has an entry in the column. In one that only tells of trouble, a blank is good news."""
    if reading.column.role in ANSWERS:
        return reading.column.role != "failed"
    said = {value.outcome for value in reading.values.values() if isinstance(value, Meaning)}
    return not said.isdisjoint(("passed", "done"))


class Rows:
    def __init__(self, table: Table, operation: Operation, words: Words, subjects: Subjects, account: Account) -> None:
        def read(parse: Callable[[Cell], T | None], *roles: str) -> list[Reading[T]]:
            return [parsed(table, column, parse) for column in table.all(*roles)]

        def outcome(role: str, cell: Cell) -> Meaning:
            return words.outcome(cell.text, role)

        self._table, self._sheet, self._account, self._subjects = table, table.sheet, account, subjects
        self._at = Cursor(table.sheet, account)
        self._timing = Timing(table, operation, self._at, account)
        self._about = cache(subjects.about)
        self._event = read(lambda cell: words.event(cell.text), "event")[0]
        self._verdicts = read(lambda cell: words.failure_class(cell.text), "class")
        self._verdicts += [parsed(table, c, partial(outcome, c.role)) for c in table.all(*OUTCOMES)]
        self._expected = list(filter(_is_expected, self._verdicts))
        self._names = {r.column.role: r for r in read(lambda cell: cell.text, "tag", "sif", "device")}
        self._remarks = [column.number for column in table.all("remark")]
        self._results = [column.number for column in table.all("result")]
        self._orders = [column.number for column in table.all("order")]
        self._keys = [column.number for column in table.all("event", "tag", "sif", *DATES)]

    def records(self) -> Iterator[Record]:
        for number, row in self._table.body.items():
            self._at.move_to(number, row)
            yield from self._records()

    def _records(self) -> list[Record]:
        cell = self._at.cells.get(self._event.column.number)
        said = self._event.values[cell] if cell else None
        if not isinstance(said, Meaning) and self._is_no_record():
            return []
        if isinstance(said, Meaning) and said.is_ignored:
            self._ignore(cell.text if cell else "")
            return []
        about = self._read_about(said.event if isinstance(said, Meaning) else "")
        if not (about.subjects or self._at.is_refused):
            return []
        if cell is None:
            self._at.refuse(self._event.column, "event", _NO_EVENT)
        said = self._at.value(self._event, "event")
        verdicts = [verdict for reading in self._verdicts if (verdict := self._at.value(reading, reading.column.role))]
        if said is None:
            self._timing.check_date()
            return []
        failure_class, has_failed, is_done = self._judged(said, verdicts)
        is_test = said.event in TESTS
        if is_test and is_done and not has_failed:
            is_done = self._counts(said, verdicts)
        if not is_done:
            self._at.skip("as tests that were not done")
            if not has_failed:
                return []
        is_open = any(verdict.outcome == "open" for verdict in verdicts)
        if (when := self._timing.when(said.event, is_test and is_done, is_open)) is None:
            return []
        remark, order = self._at.text(self._remarks), self._at.text(self._orders)
        rest = (failure_class, when.duration, remark, has_failed, is_done, order)
        place = (self._sheet, self._at.number, when.column)
        return [Record(when.date, tag, sif, said.event, device, *rest, *place) for tag, sif, device in about.subjects]

    def _is_no_record(self) -> bool:
        """Struck out, or a line like "Page 1 of 3"."""
        keys = [cell for number in self._keys if (cell := self._at.cells.get(number))]
        if keys and all(cell.struck for cell in keys):
            self._at.skip("as they are struck out")
            return True
        texts = [cell.text for cell in self._at.cells.values() if not cell.spilled]
        is_line = all(map(_FOOTER.fullmatch, texts)) or (len(texts) <= 2 and _FOOTER.fullmatch(texts[0]))
        if is_line and not any(map(self._subjects.is_known, texts)):
            self._at.skip("as they hold no record", texts[0].strip(RULE))
            return True
        return False

    def _ignore(self, word: str) -> None:
        self._at.skip("as [operation.words] ignores their event", word)
        verdicts = (r.values[cell] for r in self._verdicts if (cell := self._at.cells.get(r.column.number)))
        if any(isinstance(verdict, Meaning) and _tells_of_failure(verdict) for verdict in verdicts):
            texts = (cell.text for r in self._names.values() if (cell := self._at.cells.get(r.column.number)))
            if name := next(filter(self._subjects.is_known, texts), None):
                message = f'The event "{word}" is ignored, but this row tells of a failure of {name}.'
                self._account.say(Remark("record-in-doubt", Spot(self._sheet, self._at.number).place, message))

    def _read_about(self, event: str) -> About:
        names = self._names
        texts = {role: self._at.value(reading, role) or "" for role, reading in names.items()}
        if self._at.is_refused:
            return About()
        about = self._about(texts.get("tag", ""), texts.get("sif", ""), texts.get("device", ""))
        if about.fault:
            role, error = about.fault
            self._at.refuse((names.get(role) or names["sif"]).column, role, error)
        if event in ("demand", "spurious trip") and about.functions and not about.subjects:
            return About(tuple(Subject("", function, "") for function in about.functions))
        for name in about.others:
            self._at.skip("as other_tags names them", name)
        return about

    def _judged(self, said: Meaning, verdicts: list[Meaning]) -> tuple[str, bool, bool]:
        """The class, whether there was a failure beside the event, and whether the event counts."""
        if not (verdicts or said.failure_class or said.outcome):
            return "", False, True
        verdicts = [said, *verdicts]
        classes = sorted({verdict.failure_class for verdict in verdicts} - {""})
        if len(classes) > 1:
            error = CodedValueError("conflict", f"the row names the classes {several(classes)}; keep one")
            self._at.refuse(self._verdicts[0].column, "class", error)
        failure_class, outcomes = "".join(classes[:1]), {verdict.outcome for verdict in verdicts}
        is_called_off = "not done" in outcomes or any(verdict.is_ignored for verdict in verdicts)
        if said.event in TESTS:
            return failure_class, any(map(_tells_of_failure, verdicts)), not is_called_off and "open" not in outcomes
        if is_called_off:
            text = "Counted in spite of their status, since only a test is left out for that"
            self._at.say("read-as", text)
        if said.event == "demand":
            return failure_class, any(map(_tells_of_failure, verdicts)), True
        return failure_class, said.event != "failure" and failure_class in ("DU", "DD"), True

    def _counts(self, said: Meaning, verdicts: list[Meaning]) -> bool:
        """Of a test that is neither failed nor called off."""
        if self._timing.is_only_planned(verdicts):
            return False
        if self._expected and not said.outcome:
            return self._counts_without_outcome(verdicts)
        if self._results and _NOT_APPLICABLE.fullmatch(self._at.text(self._results)):
            self._at.say("record-in-doubt", "Counted as tests that were passed, though their result is not applicable")
        return True

    def _counts_without_outcome(self, verdicts: list[Meaning]) -> bool:
        """A blank beside the ticks of other tests is no tick."""
        outcomes = {verdict.outcome for verdict in verdicts}
        if "passed" in outcomes or self._at.is_refused:
            return True
        blank = (r.column for r in self._expected if not (self._at.value(r, "result") or Meaning()).outcome)
        for column in blank:
            if column.role == "is done" and "done" not in outcomes:
                return False
            if column.role == "passed":
                message = "does not say whether the test was passed; write yes, no or not done"
                self._at.refuse(column, "result", CodedValueError("missing", message))
            elif column.role == "result" or "done" not in outcomes:
                text = f"Counted as tests that were passed, though {column} does not say so"
                self._at.say("record-in-doubt", text)
        return True


def _tells_of_failure(verdict: Meaning) -> bool:
    return bool(verdict.failure_class) or verdict.is_unclassed or verdict.outcome == "failed"
