"""Whether a cell that is left out of a row matters, in the light of the rest of that row."""

import re
from typing import Any

from sifverify.project.sheets.cells import Cell
from sifverify.project.sheets.headers.claims import Claims, claims_in, is_a_condition
from sifverify.project.sheets.headers.equipment import names_equipment
from sifverify.project.sheets.headers.vocabulary import spelt
from sifverify.project.sheets.rows.lists import names_in, votes_in
from sifverify.project.sheets.rows.records import Line
from sifverify.project.sheets.rows.values import is_no

_LEVEL = re.compile(r"((target|required|overall) )?([eacf]?il|.*integrity level)( target| required| \(.*\))?")
_DESCRIBES = re.compile(r"type?\b|kind|model|class|categor", re.IGNORECASE)


def stated(line: Line, key: str) -> list[Any]:
    """For the row as a whole, and for each of its subsystems."""
    return [record.values[key] for record in (line.record, *line.subsystems.values()) if key in record.values]


def votes_of(line: Line) -> frozenset[str]:
    """Empty unless the row is that of one subsystem, and states its vote."""
    return votes_in(stated(line, "vote")) if "subsystem" in line.record.values else frozenset()


def matters_in_row(line: Line, title: str, cell: Cell) -> bool:
    """For a column that is not understood."""
    if line.kind == "devices":
        return is_a_condition(cell.text)
    return line.kind == "functions" and names_equipment(title) and not is_no(cell.text) and cell.text != "1"


def claims_of_cell(title: str, cell: Cell) -> Claims:
    """The integrity levels for the environment and for assets are targets too."""
    level = re.fullmatch(r"(?:[a-z]?il)?[ -]?([1-4])", cell.text.lower())
    if level and _LEVEL.fullmatch(spelt(title)):
        return Claims(sil=int(level[1]))
    return claims_in(f"{title}: {cell.text}" if cell.text[:1].isalpha() and not is_no(cell.text) else cell.text)


def other_names(line: Line, title: str | None, cell: Cell) -> frozenset[str]:
    """What may be ids of devices. With no `title`, or one such as "Type", the row's own devices do not count."""
    names = names_in(cell.text)
    if title is None or _DESCRIBES.search(title):
        for chain in stated(line, "device"):
            names -= {name for text in (chain if isinstance(chain, list) else [chain]) for name in names_in(str(text))}
    return frozenset(name for name in names if re.search(r"[^\W\d]", name))
