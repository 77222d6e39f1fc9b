"""Rows to an XLSX workbook, in which numbers are numbers and text stays text."""

import datetime
import io
import zipfile
from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from sifverify.errors import InputError

_LONGEST_CELL = 32_767
_EARLIEST = "1980-01-01"  # that a zip file can hold


def workbook(sheets: Mapping[str, Sequence[Sequence[Any]]], date: str | None) -> bytes:
    """The first row of each sheet is its header. The file is stamped with `date`, never with the clock."""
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
                    cell.number_format = "0.00E+00"
        for column, cell in enumerate(sheet[1], 1):
            cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="16324F")
            cell.alignment = Alignment(vertical="top")
            longest = max(len(str(row[column - 1] or "")) for row in rows[:200] if column <= len(row))
            sheet.column_dimensions[get_column_letter(column)].width = min(60, max(10, longest + 3))
        sheet.freeze_panes = "B2"
        sheet.auto_filter.ref = sheet.dimensions
    stamp = datetime.datetime.fromisoformat(min(max(date or _EARLIEST, _EARLIEST), "2107-12-31"))
    book.properties.creator, book.properties.created, book.properties.modified = "sifverify", stamp, stamp
    raw, stamped = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(raw, "w")).save()
    with zipfile.ZipFile(raw) as source, zipfile.ZipFile(stamped, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name, stamp.timetuple()[:6]), source.read(name), zipfile.ZIP_DEFLATED)
    return stamped.getvalue()
