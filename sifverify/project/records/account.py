"""What is refused, left out or assumed while records are read."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from sifverify.errors import CodedValueError, InputError, Problem, code_of
from sifverify.project.format.fields import suggestion
from sifverify.project.sheets.cells import Sheet, Spot

_MOST_PROBLEMS = 20  # of one kind
_MOST_NAMED = 8


class Remark(NamedTuple):
    code: str  # "not-read", "read-as", "records-skipped" or "record-in-doubt"
    subject: str  # the file, or the place of a record in doubt
    message: str


class UnknownNameError(CodedValueError):
    """The search for a like name is slow, so it waits until the message is shown."""

    def __init__(self, name: str, what: str, known: Collection[str], remedy: str) -> None:
        super().__init__("unknown-name", f'"{short(name)}" is {what}')
        self.name, self.known, self.remedy = name, known, remedy

    def __str__(self) -> str:
        guess = suggestion(self.name, self.known, "")
        return f"{self.message}; {guess} If not, {self.remedy}" if guess else f"{self.message}; {self.remedy}"


def short(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= 80 else line[:79] + "…"


def several(items: Sequence[object]) -> str:
    named = [str(item) for item in items[:_MOST_NAMED]]
    if len(items) > len(named):
        named.append(f"{len(items) - len(named):,} more")
    return " and ".join(filter(None, (", ".join(named[:-1]), named[-1])))


def of_sheet(sheet: Sheet) -> str:
    return f" of sheet {sheet.name}" if sheet.name else ""


@dataclass
class Account:
    names: dict[str, str] = field(default_factory=dict)  # of the files, by their labels
    _problems: list[Problem] = field(default_factory=list)
    _counts: Counter[tuple[str, str]] = field(default_factory=Counter)
    _first_hidden: dict[tuple[str, str], Spot] = field(default_factory=dict)
    # By sheet, key and message: where its problem stands, and the later rows that have it too.
    _again: dict[tuple[Sheet, str, str], tuple[int, list[int | None]]] = field(default_factory=dict)
    _remarks: list[Remark] = field(default_factory=list)
    _rows: dict[tuple[str, Sheet, str], tuple[dict[int, None], dict[str, None]]] = field(default_factory=dict)
    _unread: dict[str, list[str]] = field(default_factory=dict)

    def add(self, problems: Iterable[Problem]) -> None:
        self._problems += problems

    def refuse(self, spot: Spot, key: str, error: ValueError) -> None:
        """An unknown name is told once, so that a frequent one does not hide the others."""
        kind = (key, code_of(error))
        if isinstance(error, UnknownNameError):
            same = (spot.sheet, key, error.message)
            if same in self._again:
                self._again[same][1].append(spot.row)
                return
            if self._counts[kind] < _MOST_PROBLEMS:
                self._again[same] = (len(self._problems), [])
        self._counts[kind] += 1
        if self._counts[kind] <= _MOST_PROBLEMS:
            self._problems.append(spot.problem(code_of(error), str(error), key))
        elif kind not in self._first_hidden:
            self._first_hidden[kind] = spot
            self._problems.append(spot.problem(code_of(error), "", key))

    def raise_any(self) -> None:
        problems = list(map(self._counted, self._problems))
        for at, rows in self._again.values():
            if rows:
                also = f" (also in row{'s' * (len(rows) > 1)} {several(rows)})"
                problems[at] = replace(problems[at], message=problems[at].message + also)
        if problems:
            raise InputError([*dict.fromkeys(problems)])

    def _counted(self, problem: Problem) -> Problem:
        if problem.message:
            return problem
        rest = self._counts[problem.key, problem.code] - _MOST_PROBLEMS
        message = (
            f"from here on, problems of this kind are only counted: {rest:,} more; mend those above, and try again"
        )
        return self._first_hidden[problem.key, problem.code].problem(problem.code, message, problem.key)

    def skip(self, sheet: Sheet, row: int, why: str, example: str = "") -> None:
        self.say_of_row("records-skipped", sheet, row, f"Left out, {why}", example)

    def say_of_row(self, code: str, sheet: Sheet, row: int, text: str, example: str = "") -> None:
        rows, examples = self._rows.setdefault((code, sheet, text), ({}, {}))
        rows[row] = None
        if example:
            examples[example] = None

    def read_as(self, sheet: Sheet, message: str) -> None:
        self._remarks.append(Remark("read-as", self.names[sheet.file], message))

    def not_read(self, sheet: Sheet, what: str) -> None:
        self._unread.setdefault(self.names[sheet.file], []).append(what)

    def say(self, remark: Remark) -> None:
        self._remarks.append(remark)

    def remarks(self) -> list[Remark]:
        found = [
            Remark("not-read", name, f"Not read from {name}: {'; '.join(parts)}.")
            for name, parts in self._unread.items()
        ]
        for (code, sheet, text), (rows, examples) in self._rows.items():
            named = f" ({several([short(example) for example in examples])})" if examples else ""
            message = f"{text}{named}: row{'s' * (len(rows) > 1)} {several(sorted(rows))}{of_sheet(sheet)}"
            message += f" in {self.names[sheet.file]}."
            found.append(Remark(code, self.names[sheet.file], message))
        return list(dict.fromkeys([*found, *self._remarks]))
