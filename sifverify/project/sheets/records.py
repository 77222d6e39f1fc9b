"""A sheet's rows as records: values by key, each with the cell it came from."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sifverify.errors import Problem
from sifverify.project.format.source import Problems
from sifverify.project.sheets.cells import Cell, Row, Sheet, Spot
from sifverify.project.sheets.column_names import may_be_data
from sifverify.project.sheets.layout import Kind, Layout, find_layout, take_units
from sifverify.project.sheets.two_row_headers import is_text, unit_conflict
from sifverify.project.sheets.values import has_decimal_commas, is_blank, read_cell
from sifverify.project.sheets.vocabulary import RATES

GUIDE_SHEET = "Read me"  # of an exported workbook
_TOTAL = re.compile(r"(grand |sub-?)?totals?:?|sum:?", re.IGNORECASE)
_STRUCTURE = ("device", "tags", "vote", "subsystem", "use")


@dataclass(eq=False)
class Record:
    """A table of a project file. Its values may be records, or lists of them."""

    spot: Spot
    values: dict[str, Any] = field(default_factory=dict)
    spots: dict[str, Spot] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    def put(self, key: str, value: Any, spot: Spot) -> None:
        self.values[key], self.spots[key] = value, spot


class Line(NamedTuple):
    kind: Kind
    id: str | None
    id_spot: Spot
    record: Record
    subsystems: dict[str, Record]  # of a row that has columns for each
    cell: Cell | None = None  # the value of a setting, which is read once its key is known
    continues: bool = False  # the function of the row above, without repeating its id


class Unread(NamedTuple):
    spot: Spot
    what: str
    may_be_data: bool = False


@dataclass
class Reader:
    problems: Problems
    lines: list[Line] = field(default_factory=list)
    unread: dict[tuple[Spot, str], Unread] = field(default_factory=dict)

    assumptions: list[str] = field(default_factory=list)  # what was taken where the tables were silent

    def refuse(self, problem: Problem) -> None:
        self.problems.found[problem] = None

    def skip(self, spot: Spot, what: str, may_be_data: bool = False) -> None:
        self.unread.setdefault((Spot(spot.sheet), what), Unread(spot, what, may_be_data))

    def read(self, sheet: Sheet) -> bool:
        """Whether the sheet holds a table. Rows above the first headers are its title."""
        layout, header_row, decimal_commas, carried = None, 0, has_decimal_commas(sheet), None
        header_rows: list[list[str]] = []
        for number, row in sheet.rows.items():
            if number == header_row or [cell.text for cell in row.values()] in header_rows:
                continue
            starts_block = layout is None or number - 1 not in sheet.rows
            lower = sheet.rows.get(number + 1, {})
            two_rows = find_layout(sheet, number + 1, row) if starts_block and is_text(row) and is_text(lower) else None
            if found := two_rows or find_layout(sheet, number, {}):
                layout, header_row, carried = found, number + bool(two_rows), None
                header_rows = [[cell.text for cell in sheet.rows[at].values()] for at in {number, header_row}]
                self._start(layout, Spot(sheet, header_row))
            elif layout and not layout.problems and not (number == header_row + 1 and take_units(layout, row)):
                spot = Spot(sheet, number)
                cells = {
                    column: cell for column, cell in row.items() if not is_blank(cell) or layout.kind == "settings"
                }
                name = cells[layout.id_column].text if layout.id_column in cells else None
                if self._is_title(layout, row, cells, spot):
                    carried = name
                elif layout.kind in ("devices", "functions") and _TOTAL.fullmatch(name or ""):
                    self.skip(spot, f"row {number}, which is a total")
                elif cells:
                    line = self._line(layout, cells, spot, Spot(sheet, header_row), decimal_commas)
                    # A merged id, once saved as CSV, stands in its first row alone.
                    continues = name is None and any(header.key == "subsystem" for header in layout.columns.values())
                    carried = carried if continues else name
                    self._add(line._replace(id=carried, continues=continues), layout)
        if layout is None and sheet.rows and sheet.name != GUIDE_SHEET:
            self.skip(Spot(sheet), f"sheet {sheet.name}, in which no headers are known")
        return layout is not None

    def _start(self, layout: Layout, headers: Spot) -> None:
        for problem in layout.problems:
            self.refuse(problem)
        for column, heading in layout.unread_headings.items():
            self.skip(headers._replace(column=column), f'the heading "{_short(heading)}"')
        self.assumptions += [f"{headers._replace(column=column)}: {text}" for column, text in layout.assumed.items()]

    def _is_title(self, layout: Layout, row: Row, cells: Row, spot: Spot) -> bool:
        """A text that stands alone in its row, such as "Valves" or a footnote."""
        own = [(column, cell) for column, cell in row.items() if not cell.spilled]
        if len(own) != 1 or not cells or layout.kind in ("settings", "revisions"):
            return False
        (column, cell), header = own[0], layout.columns.get(own[0][0])
        if header and len(row) == 1 and column > 1 and (header.dimension or header.key in _STRUCTURE):
            return False
        if fault := next(filter(None, (unit_conflict(cell.text, other) for other in layout.columns.values())), None):
            self.refuse(spot.problem(fault))
        self.skip(spot, f'row {spot.row}, which holds nothing but "{_short(cell.text)}"')
        return True

    def _add(self, line: Line, layout: Layout) -> None:
        if line.id is not None and line.continues and line.record.values and "subsystem" not in line.record.values:
            column = next(column for column, header in layout.columns.items() if header.key == "subsystem")
            self.refuse(line.id_spot._replace(column=column).problem("is empty; fill it in", layout.title(column)))
        elif line.id is not None:
            self.lines.append(line)
        elif line.record.values or line.subsystems or line.cell:
            self.refuse(line.id_spot.problem("is empty; fill it in", layout.title(layout.id_column)))

    def _line(self, layout: Layout, cells: Row, spot: Spot, headers: Spot, decimal_commas: bool) -> Line:
        line = Line(layout.kind, None, spot._replace(column=layout.id_column), Record(spot), {})
        for column, cell in cells.items():
            here, header, title = spot._replace(column=column), layout.columns.get(column), layout.title(column)
            if column == layout.id_column:
                if cell.fault or not isinstance(cell.content, str | int | float):
                    self.refuse(here.problem(cell.fault or "was turned into a date; format it as text", title))
            elif header is None:
                self._not_understood(layout, line.record, cell, here, headers._replace(column=column))
            elif header.key == "notes":
                line.record.remarks.append(f"{title}: {cell.text}")
            elif header.key == "value":
                line = line._replace(cell=cell)
                line.record.spots["value"] = here
            else:
                record = line.subsystems.setdefault(header.subsystem, Record(here)) if header.subsystem else line.record
                try:
                    put_part(record, header.key, header.part, read_cell(cell, header, decimal_commas), here)
                except ValueError as error:
                    self.refuse(here.problem(str(error), title))
        return line

    def _not_understood(self, layout: Layout, record: Record, cell: Cell, here: Spot, header: Spot) -> None:
        assert here.column is not None
        title = layout.titles.get(here.column)
        if cell.spilled or (title or "").startswith("#"):
            return
        if title is None and here.sheet.delimiter and here.column > max(layout.titles):
            remedy = "put a value that holds the separator, such as a decimal comma, in double quotes"
            self.refuse(here.problem(f"the row has more cells than the headers; {remedy}"))
            return
        if title is None:  # a figure under a merged or missing header
            self.skip(header, f"{layout.title(here.column)}, which has no header", cell.text[0].isdigit())
        else:
            self.skip(header, f'the column "{layout.title(here.column)}"', may_be_data(title))
        record.remarks.append(f"Not understood: {layout.title(here.column)} = {_short(cell.text)}")


def _short(text: str) -> str:
    words = " ".join(text.split())
    return words if len(words) <= 80 else f"{words[:79]}…"


def put_part(record: Record, key: str, part: str | None, value: Any, spot: Spot) -> None:
    """Set a key, or one part of its uncertain value."""
    known = record.values.get(key)
    if part is None and not isinstance(known, dict):
        record.put(key, value, spot)
        return
    parts = known if isinstance(known, dict) else {} if known is None else {"value": known}
    record.values[key] = {**parts, part: value} if part else {"value": value, **parts}
    record.spots[key] = record.spots.get(key, spot) if part else spot


def spread_error_factor(record: Record) -> None:
    """A column "Error factor" holds for each rate of its row that has no uncertainty of its own."""
    factor = record.values.pop("error_factor", None)
    for key in [key for key in record.values if key in RATES or key == "pfd_avg"] if factor is not None else ():
        if not isinstance(record.values[key], dict):
            put_part(record, key, "error_factor", factor, record.spots["error_factor"])


def entries(record: Record) -> Iterator[tuple[str, Any, Spot]]:
    return ((key, value, record.spots.get(key, record.spot)) for key, value in record.values.items())
