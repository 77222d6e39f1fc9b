"""A sheet cut into its tables, each with its headers and the rows under them."""

from dataclasses import dataclass, field
from functools import cached_property

from sifverify.project.sheets.cells import Row, Sheet, Spot
from sifverify.project.sheets.headers.layout import Layout, find_layout, take_units
from sifverify.project.sheets.headers.two_row_headers import is_text


@dataclass
class Table:
    sheet: Sheet
    layout: Layout
    header_rows: tuple[int, ...]  # their numbers: one, or an upper and a lower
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


def tables_in(sheet: Sheet) -> list[Table]:
    """A table runs up to the headers of the next. Rows above the first headers are the sheet's title."""
    tables: list[Table] = []
    for number, row in sheet.rows.items():
        if tables and tables[-1].is_header(row):
            continue
        starts_block = not tables or number - 1 not in sheet.rows
        if table := _table_from(sheet, number, starts_block):
            tables.append(table)
        elif tables:
            tables[-1].add(number, row)
    return tables


def _table_from(sheet: Sheet, number: int, starts_block: bool) -> Table | None:
    """The table whose headers start in this row. Only at the start of a block may they take two rows."""
    row, lower = sheet.rows[number], sheet.rows.get(number + 1, {})
    if starts_block and is_text(row) and is_text(lower) and (layout := find_layout(sheet, number + 1, row)):
        return Table(sheet, layout, (number, number + 1))
    layout = find_layout(sheet, number, {})
    return Table(sheet, layout, (number,)) if layout else None


def _texts(row: Row) -> list[str]:
    return [cell.text for cell in row.values()]
