"""Rows to an XLSX workbook, in which numbers are numbers and text stays text."""

import datetime
import io
import zipfile
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from sifverify.errors import InputError

_LONGEST_CELL = 32_767
_ROWS_TO_FILL = 2000
_SCIENTIFIC = "0.00E+00"
_EARLIEST = "1980-01-01"  # that a zip file can hold


class DropDown(NamedTuple):
    """For the cells of a column."""

    sheet: str
    header: str
    choices: Sequence[str] | str  # or the cells that hold them, such as Devices!$A$2:$A$500
    is_closed: bool = True  # whether all else is refused


def workbook(
    sheets: Mapping[str, Sequence[Sequence[Any]]],
    date: str | None,
    for_people: Sequence[str] = (),
    drop_downs: Sequence[DropDown] = (),
) -> bytes:
    """The first row of each sheet is its header. The file is stamped with `date`, never with the clock.

    It opens on the first of the sheets that are `for_people`.
    """
    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row_number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                if value is None:
                    continue
                if isinstance(value, str) and len(value) > _LONGEST_CELL:
                    raise InputError(
                        f"a text for sheet {title} is past Excel's limit of {_LONGEST_CELL:,} characters; shorten it",
                        code="past-limit",
                    )
                cell = sheet.cell(row_number, column, value)
                if isinstance(value, str):
                    cell.data_type = "s"  # never a formula or an error
                    cell.quotePrefix = value.startswith(("=", "+", "-", "@"))
                elif isinstance(value, float) and 0 < value < 0.01:
                    cell.number_format = _SCIENTIFIC
        for column, cell in enumerate(sheet[1], 1):
            cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="16324F")
            cell.alignment = Alignment(vertical="top")
            longest = max(len(str(row[column - 1] or "")) for row in rows[:200] if column <= len(row))
            sheet.column_dimensions[get_column_letter(column)].width = min(60, max(10, longest + 3))
        sheet.freeze_panes = "B2"
        sheet.auto_filter.ref = sheet.dimensions
        if title in for_people:
            _ease_reading(sheet, rows)
    for title, header, choices, is_closed in drop_downs:
        letter = get_column_letter(list(sheets[title][0]).index(header) + 1)
        formula = choices if isinstance(choices, str) else f'"{",".join(choices)}"'
        cells = f"{letter}2:{letter}{_ROWS_TO_FILL}"
        rule = DataValidation("list", formula, allow_blank=True, showErrorMessage=is_closed, sqref=cells)
        book[title].add_data_validation(rule)
    if for_people:
        book.active = book.views[0].firstSheet = book.sheetnames.index(for_people[0])
        for page in book.worksheets:
            page.sheet_view.tabSelected = page.title == for_people[0]
    stamp = datetime.datetime.fromisoformat(min(max(date or _EARLIEST, _EARLIEST), "2107-12-31"))
    book.properties.creator, book.properties.created, book.properties.modified = "sifverify", stamp, stamp
    raw, stamped = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(raw, "w")).save()
    with zipfile.ZipFile(raw) as source, zipfile.ZipFile(stamped, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name, stamp.timetuple()[:6]), source.read(name), zipfile.ZIP_DEFLATED)
    return stamped.getvalue()


def _ease_reading(sheet: Worksheet, rows: Sequence[Sequence[Any]]) -> None:
    """Long headers wrap, and a column with one small number shows all its numbers with an exponent."""
    sheet.row_dimensions[1].height = 48
    for number, (header, *cells) in enumerate(sheet.iter_cols(), 1):
        header.alignment = Alignment(vertical="top", wrap_text=True)
        longest = max((len(str(row[number - 1] or "")) for row in rows[1:200]), default=0)
        in_three_lines = max(len(str(header.value)) // 2, *map(len, str(header.value).split()))
        sheet.column_dimensions[get_column_letter(number)].width = min(60, max(8, longest, in_three_lines) + 3)
        if any(cell.number_format == _SCIENTIFIC for cell in cells):
            for cell in cells:
                cell.number_format = _SCIENTIFIC
