"""Whether a cell that is left out of a row matters, in the light of the rest of that row."""

import re
from typing import Any

from sifverify.project.sheets.cells import Cell
from sifverify.project.sheets.headers.equipment import names_equipment
from sifverify.project.sheets.rows.lists import names_in
from sifverify.project.sheets.rows.records import Line
from sifverify.project.sheets.rows.values import is_no

_DESCRIBES = re.compile(r"type?\b|kind|model|class|categor", re.IGNORECASE)


def stated(line: Line, key: str) -> list[Any]:
    """For the row as a whole, and for each of its subsystems."""
    return [record.values[key] for record in (line.record, *line.subsystems.values()) if key in record.values]


def matters_in_row(line: Line, title: str, cell: Cell) -> bool:
    """For a column that is not understood."""
    return line.kind == "functions" and names_equipment(title) and not is_no(cell.text) and cell.text != "1"


def other_names(line: Line, title: str | None, cell: Cell) -> frozenset[str]:
    """What may be ids of devices. With no `title`, or one such as "Type", the row's own devices do not count."""
    names = names_in(cell.text)
    if title is None or _DESCRIBES.search(title):
        for chain in stated(line, "device"):
            names -= {name for text in (chain if isinstance(chain, list) else [chain]) for name in names_in(str(text))}
    return frozenset(name for name in names if re.search(r"[^\W\d]", name))
