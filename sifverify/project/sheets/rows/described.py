"""What each column of a table is taken for, in words."""

from pathlib import PureWindowsPath

from sifverify.project.sheets.cells import Sheet, Spot, column_name
from sifverify.project.sheets.headers.column_names import Header
from sifverify.project.sheets.headers.two_row_headers import is_text
from sifverify.project.sheets.rows.account import Taken, short
from sifverify.project.sheets.rows.tables import Table, own_cells

NOUNS = {"devices": "device", "functions": "function"}
_ROWS_TO_GUESS = 30
_NO_KEYS = {"notes": "a remark", "pst": "partial_test_interval, or process_safety_time if it is short"}


def described(table: Table) -> tuple[Spot, list[Taken]]:
    layout, found = table.layout, []
    for column in sorted({*layout.titles.texts, *layout.titles.mapped}):
        meaning = ", ".join(filter(None, ("left out", layout.idle.get(column))))
        if column in layout.columns:
            meaning = _key(layout.columns[column])
        elif column == layout.id_column:
            meaning = f"the id of a {NOUNS[layout.kind]}" if layout.kind in NOUNS else "what the row is about"
        is_read = column in layout.columns or column == layout.id_column
        sample = next((row[column].text for row in table.body.values() if column in row), "")
        entry = _entry(table.sheet, table.header_rows[-1], column)
        found.append(Taken(short(layout.title(column)), meaning, is_read, short(sample, 30), entry))
    return Spot(table.sheet, table.header_rows[-1]), found


def guessed(sheet: Sheet) -> tuple[Spot, list[Taken]] | None:
    """For a sheet with no known table: the first of its widest rows of texts, which may be its headers."""
    rows = [
        number
        for number in list(sheet.rows)[:_ROWS_TO_GUESS]
        if is_text(sheet.rows[number]) and number + 1 in sheet.rows
    ]
    number = max(rows, key=lambda number: len(own_cells(sheet.rows[number])), default=None)
    if number is None or len(cells := own_cells(sheet.rows[number])) < 2:
        return None
    below = sheet.rows[number + 1]
    return Spot(sheet, number), [
        Taken(
            short(cell.text),
            "left out",
            False,
            short(below[c].text, 30) if c in below else "",
            _entry(sheet, number, c),
        )
        for c, cell in cells.items()
    ]


def _entry(sheet: Sheet, number: int, column: int) -> str:
    """By its header, unless another column has the same."""
    texts = {other: cell.text for other, cell in own_cells(sheet.rows[number]).items()}
    is_unique = column in texts and list(texts.values()).count(texts[column]) == 1
    name = " ".join(texts[column].split()) if is_unique else f"column {column_name(column)}"
    return f"{sheet.name or PureWindowsPath(sheet.file).name}!{name}"


def _key(header: Header) -> str:
    name = ".".join(filter(None, (header.subsystem, _NO_KEYS.get(header.key, header.key), header.part)))
    unit = f" [{header.unit}{', inverted' * header.inverted}]" if header.unit else ""
    return name + unit + (f" at {header.interval}" if header.interval else "")
