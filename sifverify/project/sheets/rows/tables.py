"""A sheet cut into its tables, each with its headers and the rows under them."""

from dataclasses import dataclass, field
from functools import cached_property

from sifverify.project.sheets.cells import Cell, Row, Sheet, Spot
from sifverify.project.sheets.headers.column_map import ColumnMap
from sifverify.project.sheets.headers.layout import Layout, find_layout, take_units
from sifverify.project.sheets.headers.two_row_headers import is_text
from sifverify.project.sheets.rows.account import Remark
from sifverify.project.sheets.rows.values import is_blank


@dataclass
class Table:
    sheet: Sheet
    layout: Layout
    header_rows: tuple[int, ...]  # their numbers: one, or an upper and a lower
    titles: list[Remark] = field(default_factory=list)  # the texts above it, a row each
    body: dict[int, Row] = field(default_factory=dict)

    @cached_property
    def _header_texts(self) -> list[list[str]]:
        return [_texts(self.sheet.rows[number]) for number in self.header_rows]

    def header_spot(self, column: int) -> Spot:
        return Spot(self.sheet, self.header_rows[-1], column)

    def is_header(self, row: Row) -> bool:
        """A long table may repeat its headers, as at the top of each printed page."""
        return _texts(row) in self._header_texts

    def add(self, number: int, row: Row) -> None:
        """The row right under the headers may hold their units instead of data."""
        holds_units = number == self.header_rows[-1] + 1 and take_units(self.layout, row)
        if not holds_units:
            self.body[number] = row

    def cells(self, column: int) -> list[Cell]:
        """Those that hold something, in rows that hold more than one cell."""
        rows = (row for row in self.body.values() if column in row and len(own_cells(row)) > 1)
        return [row[column] for row in rows if not is_blank(row[column]) and not row[column].spilled]


def own_cells(row: Row) -> dict[int, Cell]:
    return {column: cell for column, cell in row.items() if not cell.spilled}


def as_text(sheet: Sheet, number: int) -> Remark:
    """A row that is no part of a table."""
    cells = {c: cell for c, cell in own_cells(sheet.rows[number]).items() if not cell.struck and not cell.repeated}
    return Remark(Spot(sheet, number, min(cells, default=None)), " ".join(cell.text for cell in cells.values()))


def tables_in(sheet: Sheet, columns: ColumnMap) -> list[Table]:
    """A table runs up to the title or the headers of the next."""
    tables: list[Table] = []
    for number, row in sheet.rows.items():
        if tables and tables[-1].is_header(row):
            continue
        starts_block = not tables or number - 1 not in sheet.rows or len(own_cells(sheet.rows[number - 1])) == 1
        if table := _table_from(sheet, number, starts_block, columns):
            above = _title_rows(tables[-1], number) if tables else [n for n in sheet.rows if n < number]
            table.titles = [as_text(sheet, n) for n in above]
            tables.append(table)
        elif tables:
            tables[-1].add(number, row)
    return tables


def _title_rows(before: Table, number: int) -> list[int]:
    """Lone texts between a blank row and the next headers are taken from the table before."""
    first = number
    while first - 1 in before.body and len(own_cells(before.body[first - 1])) == 1:
        first -= 1
    rows = [] if first - 1 in before.sheet.rows else list(range(first, number))
    for row in rows:
        del before.body[row]
    return rows


def _table_from(sheet: Sheet, number: int, starts_block: bool, columns: ColumnMap) -> Table | None:
    """The table whose headers start in this row. Only at the start of a block may they take two rows."""
    row, lower = sheet.rows[number], sheet.rows.get(number + 1, {})
    may_be_two = starts_block and is_text(row) and is_text(lower) and not _is_title(row, lower)
    if may_be_two and (layout := find_layout(sheet, number + 1, row, columns)):
        return Table(sheet, layout, (number, number + 1))
    layout = find_layout(sheet, number, {}, columns)
    return Table(sheet, layout, (number,)) if layout else None


def _is_title(row: Row, lower: Row) -> bool:
    """That of the whole table, or a row of the title block, with labels such as "Project:"."""
    own = own_cells(row)
    return (len(own) == 1 and min(own) <= min(lower)) or ":" in next(iter(row.values())).text


def _texts(row: Row) -> list[str]:
    return [cell.text for cell in row.values()]
