"""A sheet's rows as records: values by key, each with the cell it came from."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sifverify.errors import Problem, code_of
from sifverify.project.format.source import Problems
from sifverify.project.sheets.cells import Cell, Row, Sheet, Spot
from sifverify.project.sheets.headers.column_names import may_be_data
from sifverify.project.sheets.headers.layout import Kind, Layout
from sifverify.project.sheets.headers.two_row_headers import unit_conflict
from sifverify.project.sheets.headers.vocabulary import FAILURE_DATA
from sifverify.project.sheets.rows.tables import Table, tables_in
from sifverify.project.sheets.rows.values import has_decimal_commas, is_blank, read_cell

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
        """Whether the sheet holds a table."""
        tables, decimal_commas = tables_in(sheet), has_decimal_commas(sheet)
        for table in tables:
            self._read_headers(table)
            if not table.layout.problems:
                self._read_body(table, decimal_commas)
        if not tables and sheet.rows and sheet.name != GUIDE_SHEET:
            self.skip(Spot(sheet), f"sheet {sheet.name}, in which no headers are known")
        return bool(tables)

    def _read_headers(self, table: Table) -> None:
        for problem in table.layout.problems:
            self.refuse(problem)
        for column, heading in table.layout.unread_headings.items():
            self.skip(table.header_spot(column), f'the heading "{_short(heading)}"')
        self.assumptions += [f"{table.header_spot(column)}: {text}" for column, text in table.layout.assumed.items()]

    def _read_body(self, table: Table, decimal_commas: bool) -> None:
        """A merged id, once saved as CSV, stands in its first row alone. A list of subsystems carries it down."""
        layout = table.layout
        lists_subsystems = any(header.key == "subsystem" for header in layout.columns.values())
        current_id = None
        for number, row in table.body.items():
            spot = Spot(table.sheet, number)
            cells = {column: cell for column, cell in row.items() if not is_blank(cell) or layout.kind == "settings"}
            written_id = cells[layout.id_column].text if layout.id_column in cells else None
            if cells and (title := _title_in(layout, row)):
                self._skip_title(layout, title, spot)
                current_id = written_id
            elif layout.kind in ("devices", "functions") and _TOTAL.fullmatch(written_id or ""):
                self.skip(spot, f"row {number}, which is a total")
            elif cells:
                continues = written_id is None and lists_subsystems
                if not continues:
                    current_id = written_id
                line = self._line(table, cells, spot, decimal_commas)
                self._add(line._replace(id=current_id, continues=continues), layout)

    def _skip_title(self, layout: Layout, title: Cell, spot: Spot) -> None:
        conflicts = (unit_conflict(title.text, header) for header in layout.columns.values())
        if conflict := next(filter(None, conflicts), None):
            self.refuse(spot.problem("conflict", conflict))
        self.skip(spot, f'row {spot.row}, which holds nothing but "{_short(title.text)}"')

    def _add(self, line: Line, layout: Layout) -> None:
        if line.id is not None and line.continues and line.record.values and "subsystem" not in line.record.values:
            column = next(column for column, header in layout.columns.items() if header.key == "subsystem")
            self.refuse(
                line.id_spot._replace(column=column).problem("missing", "is empty; fill it in", layout.title(column))
            )
        elif line.id is not None:
            self.lines.append(line)
        elif line.record.values or line.subsystems or line.cell:
            self.refuse(line.id_spot.problem("missing", "is empty; fill it in", layout.title(layout.id_column)))

    def _line(self, table: Table, cells: Row, spot: Spot, decimal_commas: bool) -> Line:
        layout = table.layout
        line = Line(layout.kind, None, spot._replace(column=layout.id_column), Record(spot), {})
        for column, cell in cells.items():
            here, header, title = spot._replace(column=column), layout.columns.get(column), layout.title(column)
            if column == layout.id_column:
                if cell.fault or not isinstance(cell.content, str | int | float):
                    self.refuse(
                        here.problem("bad-value", cell.fault or "was turned into a date; format it as text", title)
                    )
            elif header is None:
                self._not_understood(layout, line.record, cell, here, table.header_spot(column))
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
                    self.refuse(here.problem(code_of(error), str(error), title))
        return line

    def _not_understood(self, layout: Layout, record: Record, cell: Cell, here: Spot, header: Spot) -> None:
        assert here.column is not None
        title = layout.titles.get(here.column)
        if cell.spilled or (title or "").startswith("#"):
            return
        if title is None and here.sheet.delimiter and here.column > max(layout.titles):
            remedy = "put a value that holds the separator, such as a decimal comma, in double quotes"
            self.refuse(here.problem("syntax", f"the row has more cells than the headers; {remedy}"))
            return
        if title is None:  # a figure under a merged or missing header
            self.skip(header, f"{layout.title(here.column)}, which has no header", cell.text[0].isdigit())
        else:
            self.skip(header, f'the column "{layout.title(here.column)}"', may_be_data(title))
        record.remarks.append(f"Not understood: {layout.title(here.column)} = {_short(cell.text)}")


def _title_in(layout: Layout, row: Row) -> Cell | None:
    """A text that stands alone in its row, such as "Valves" or a footnote."""
    columns = [column for column, cell in row.items() if not cell.spilled]
    if len(columns) != 1 or layout.kind in ("settings", "revisions"):
        return None
    column, is_merged = columns[0], len(row) > 1
    header = layout.columns.get(column)
    in_data_column = header is not None and column > 1 and (header.dimension or header.key in _STRUCTURE)
    return None if in_data_column and not is_merged else row[column]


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
    for key in [key for key in record.values if key in FAILURE_DATA] if factor is not None else ():
        value = record.values[key]
        if not isinstance(value, dict) or (key == "wear_out" and "error_factor" not in value):
            put_part(record, key, "error_factor", factor, record.spots["error_factor"])


def entries(record: Record) -> Iterator[tuple[str, Any, Spot]]:
    return ((key, value, record.spots.get(key, record.spot)) for key, value in record.values.items())
