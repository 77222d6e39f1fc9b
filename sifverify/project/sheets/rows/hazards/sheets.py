"""Which sheets of a file are read as hazards."""

import re

from sifverify.project.sheets.cells import Sheet, Spot
from sifverify.project.sheets.headers.column_map import ColumnMap
from sifverify.project.sheets.rows.account import Account, Subject, quoted
from sifverify.project.sheets.rows.hazards.found import Found
from sifverify.project.sheets.rows.hazards.keyed import read_keyed
from sifverify.project.sheets.rows.hazards.worksheet import Worksheet
from sifverify.project.sheets.rows.hazards.worksheet_headers import find_worksheet
from sifverify.project.sheets.rows.tables import tables_in

_SMALL_FIGURE = re.compile(r"(0?[.,][0-9]+|[0-9.,]+[eE]-[0-9]+) ?(/.*|per .*)?")


def read_hazards(sheets: list[Sheet], columns: ColumnMap, found: Found, account: Account) -> list[Sheet]:
    """Returns the other sheets. An included workbook with other tables must load whatever its worksheets hold."""
    others = [sheet for sheet in sheets if sheet.garbled or not read_keyed(sheet, columns, found, account)]
    worksheets = {
        sheet: headers
        for sheet in others
        if not sheet.garbled and (headers := find_worksheet(sheet, columns)) and not _lists_equipment(sheet, columns)
    }
    rest = [sheet for sheet in others if sheet not in worksheets]
    if worksheets and not account.strict and any(tables_in(sheet, columns) for sheet in rest):
        for sheet in (sheet for sheet in worksheets if not tables_in(sheet, columns)):
            account.skip(Spot(sheet), f"the LOPA worksheet {sheet.name}, which is included only as a file of its own")
            account.doubt(Spot(sheet), f"The sheet {quoted(sheet.name or '')} is not read.", [Subject()])
        return others
    for sheet, (number, roles) in worksheets.items():
        Worksheet(sheet, number, roles, found, account).read(columns)
    for sheet in (sheet for sheet in rest if worksheets and not tables_in(sheet, columns) and _has_rates(sheet)):
        account.doubt(Spot(sheet), f"The sheet {quoted(sheet.name or '')} is not read.", [Subject()])
    return rest


def _has_rates(sheet: Sheet) -> bool:
    """Beside a worksheet, such a sheet may hold more scenarios under other headers."""
    return any(_SMALL_FIGURE.fullmatch(cell.text) for row in sheet.rows.values() for cell in row.values())


def _lists_equipment(sheet: Sheet, columns: ColumnMap) -> bool:
    """A function list may have some columns of a LOPA, and a sheet may hold several tables."""
    return any(
        header.key in ("subsystem", "lambda_du") or header.subsystem in ("sensor", "logic", "final_element")
        for table in tables_in(sheet, columns)
        for header in table.layout.columns.values()
    )
