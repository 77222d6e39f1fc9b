"""An XLSX workbook as sheets, with each cell as Excel shows it."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from openpyxl import load_workbook
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.cell import coordinate_to_tuple

from sifverify import limits
from sifverify.errors import InputError, Problem
from sifverify.project.sheets.cells import Cell, Sheet, Spot, check_extent
from sifverify.project.sheets.files.xlsx_archive import inline_runs, ordinary, stale_results
from sifverify.project.sheets.files.xlsx_cells import shown

_EXCEL_ROWS = 1_048_576
_MOST_MERGED = 1_000_000  # cells in a sheet
_FAR_CELL = re.compile(rb'<c r="([A-Z]{1,3}[0-9]{6,9})"[^>/]*><')
_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3}[0-9]{1,7}):([A-Z]{1,3}[0-9]{1,7})"')
_FORMULA = re.compile(rb"[<:]f[ />]")
_NOT_CALCULATED = "holds a formula that was never calculated; open the workbook in Excel and save it"
_STALE = "holds a formula whose result was perhaps never calculated; open the workbook in Excel and save it"


def read_xlsx(label: str, content: bytes, most_rows: int = limits.SHEET_ROWS) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that openpyxl does not keep
            if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
                message = f"is past the limit of {limits.UNPACKED_BYTES // 10**6} MB on unpacked size; split it"
                raise InputError([Problem(message, label, code="past-limit")])
            for name in (name for name in archive.namelist() if "worksheets/" in name):
                for found in _FAR_CELL.finditer(archive.read(name)):
                    check_extent(Sheet(label, None, most_rows=most_rows), *coordinate_to_tuple(found[1].decode()))
            return _sheets(label, ordinary(content), most_rows)
    except InputError:
        raise
    except Exception:  # a damaged workbook makes openpyxl raise errors of many kinds
        message = "cannot be read as a workbook; open it in Excel, and save it as .xlsx without a password"
        raise InputError([Problem(message, label, code="unreadable")]) from None


def _sheets(label: str, content: bytes, most_rows: int) -> list[Sheet]:
    """ExcelReader is what load_workbook uses. It also knows which part of the archive holds each sheet."""
    reader = ExcelReader(io.BytesIO(content), read_only=True, data_only=True, keep_links=False, rich_text=True)
    reader.read()
    parts = {entry.name: link.target for entry, link in reader.parser.find_sheets()}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        stale = stale_results(archive, archive.read(reader.parser.workbook_part_name))
        return [
            _filled(
                Sheet(label, page.title, most_rows=most_rows), page, archive.read(parts[page.title]), content, stale
            )
            for page in reader.wb.worksheets
        ]


def _filled(sheet: Sheet, page: Any, xml: bytes, content: bytes, stale: str | None) -> Sheet:
    """openpyxl's ordinary mode makes every cell of a merged range, however large, so merges are taken from the XML."""
    runs = inline_runs(xml)
    calculated = set()
    for cell in _cells(sheet, page):
        if cell.data_type != "n" or cell.value is not None:
            calculated.add((cell.row, cell.column))
        if cell.value is not None and (seen := shown(cell, runs.get((cell.row, cell.column)))).text:
            check_extent(sheet, cell.row, cell.column)
            sheet.rows.setdefault(cell.row, {})[cell.column] = seen
    if _FORMULA.search(xml):
        formulas = load_workbook(io.BytesIO(content), read_only=True, keep_links=False)[page.title]
        for cell in (cell for cell in _cells(sheet, formulas) if cell.data_type == "f"):
            row = sheet.rows.get(cell.row, {})
            if (cell.row, cell.column) not in calculated:
                sheet.rows.setdefault(cell.row, row)[cell.column] = Cell(str(cell.value), fault=_NOT_CALCULATED)
            elif cell.column in row and (stale == "all" or (stale and row[cell.column].content in (0, "0"))):
                row[cell.column] = row[cell.column]._replace(doubt=_STALE)
    _fill_merged(sheet, xml)
    sheet.rows = {number: dict(sorted(row.items())) for number, row in sorted(sheet.rows.items())}
    return sheet


def _cells(sheet: Sheet, page: Any) -> Iterator[Any]:
    page.reset_dimensions()  # some programs state them wrongly, which would cut the table short
    for number, row in enumerate(page.iter_rows(), 1):
        if number > _EXCEL_ROWS:
            check_extent(sheet, number, 1)
        yield from (cell for cell in row if hasattr(cell, "row"))


def _fill_merged(sheet: Sheet, xml: bytes) -> None:
    filled = 0
    for corners in _MERGE.findall(xml):
        (top, left), (bottom, right) = (coordinate_to_tuple(corner.decode()) for corner in corners)
        if (cell := sheet.rows.get(top, {}).get(left)) is None:
            continue
        right = min(right, limits.SHEET_COLUMNS)
        check_extent(sheet, bottom, left)
        filled += max(0, bottom - top + 1) * max(0, right - left + 1)
        if filled > _MOST_MERGED:
            message = f"is past the limit of {_MOST_MERGED:,} merged cells; unmerge them"
            raise InputError([Spot(sheet, top, left).problem("past-limit", message)])
        for row in range(top, bottom + 1):
            first = cell._replace(repeated=row > top)
            spilled = dict.fromkeys(range(left + 1, right + 1), first._replace(spilled=True))
            sheet.rows.setdefault(row, {}).update({left: first, **spilled})
