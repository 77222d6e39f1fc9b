"""What each column of a table is taken for, in words."""

from sifverify.project.sheets.cells import Spot
from sifverify.project.sheets.headers.column_names import Header
from sifverify.project.sheets.rows.account import short
from sifverify.project.sheets.rows.tables import Table

NOUNS = {"devices": "device", "functions": "function"}
_NO_KEYS = {"notes": "a remark", "pst": "partial_test_interval, or process_safety_time if it is short"}


def described(table: Table) -> tuple[Spot, list[str]]:
    layout, found = table.layout, []
    for column in sorted({*layout.titles.texts, *layout.titles.mapped}):
        meaning = ", ".join(filter(None, ("left out", layout.idle.get(column))))
        if column in layout.columns:
            meaning = _key(layout.columns[column])
        elif column == layout.id_column:
            meaning = f"the id of a {NOUNS[layout.kind]}" if layout.kind in NOUNS else "what the row is about"
        found.append(f"{short(layout.title(column))} = {meaning}")
    return Spot(table.sheet, table.header_rows[-1]), found


def _key(header: Header) -> str:
    name = ".".join(filter(None, (header.subsystem, _NO_KEYS.get(header.key, header.key), header.part)))
    return name + (f" [{header.unit}]" if header.unit else "") + (f" at {header.interval}" if header.interval else "")
