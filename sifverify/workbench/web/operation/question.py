"""The rows of the what-if form, each with its mistakes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from werkzeug.datastructures import MultiDict

from sifverify.errors import Problem
from sifverify.results.operation import ChangeKind
from sifverify.studies.operation.what_if import Asked

KINDS: dict[ChangeKind, str] = {"defer": "Defer the proof test", "bypass": "Bypass"}
_OF_THE_TAG = ("unknown-name", "conflict", "duplicate")


@dataclass
class Row:
    kind: str = "defer"
    tag: str = ""
    time: str = ""
    mistakes: dict[str, str] = field(default_factory=dict)  # by field

    @property
    def is_empty(self) -> bool:
        return not (self.tag or self.time)


def rows_in(values: MultiDict[str, str]) -> list[Row]:
    typed = zip_longest(*map(values.getlist, ("kind", "tag", "time")), fillvalue="")
    return [Row(kind, tag.strip(), time.strip()) for kind, tag, time in typed]


def checked(rows: Sequence[Row]) -> list[Asked]:
    """What the rows ask. Nothing where one is unfinished, since the answer to a part could flatter."""
    asked: dict[tuple[str, str], Asked] = {}
    for row in rows:
        kind = next((kind for kind in KINDS if kind == row.kind), None)
        if kind is None:
            row.mistakes["kind"] = "Choose what is to be done."
        if not row.time:
            row.mistakes["time"] = "Enter a time, such as 3 mo or 8 h."
        if not row.tag:
            row.mistakes["tag"] = "Choose a tag, or clear the row."
        elif (row.kind, row.tag) in asked:
            row.mistakes["tag"] = f"{row.tag} is named twice. Give its whole time once."
        elif kind:
            asked[kind, row.tag] = Asked(kind, row.tag, row.time)
    return [] if any(row.mistakes for row in rows) else list(asked.values())


def placed(rows: Sequence[Row], problems: Sequence[Problem]) -> list[Problem]:
    """Puts each problem beside its field. Returns those that have none."""
    by_key, others = {f"--{row.kind} {row.tag}": row for row in rows}, []
    for problem in problems:
        if row := by_key.get(problem.key):
            text = f"{row.tag} {problem.message}" if problem.message.startswith("is ") else problem.message
            text = text[:1].upper() + text[1:] + "." * (not text.endswith("?"))
            row.mistakes["tag" if problem.code in _OF_THE_TAG else "time"] = text
        else:
            others.append(problem)
    return others
