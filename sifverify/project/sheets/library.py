"""A device table that a project includes."""

from sifverify.errors import InputError, Problem
from sifverify.project.format.source import Problems, Source
from sifverify.project.sheets.assembly.project import Assembly, as_source
from sifverify.project.sheets.cells import Sheet, Spot
from sifverify.project.sheets.files.csv_file import read_csv
from sifverify.project.sheets.rows.records import Reader


def read_sheets(label: str, content: bytes) -> list[Sheet]:
    """By what the file is, not by what it is called."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        message = "is an old .xls workbook, or has a password; save it as .xlsx without one"
        raise InputError([Problem(message, label, code="unreadable")])
    if content.startswith(b"PK\x03\x04") or label.lower().endswith((".xlsx", ".xlsm")):
        from sifverify.project.sheets.files.xlsx_file import read_xlsx

        return read_xlsx(label, content)
    return read_csv(label, content)


def read_library(label: str, content: bytes) -> tuple[Source, list[str]]:
    """The devices, and the columns, rows and sheets that are not read.

    Nobody reviews an included table as they do an imported one, so a column that may hold failure data is refused.
    """
    reader, sheets = Reader(Problems()), read_sheets(label, content)
    for sheet in sheets:
        reader.read(sheet)
    if other := next((line for line in reader.lines if line.kind != "devices"), None):
        message = "is not a device table, and only those can be included; make a project of it with `sifverify import`"
        raise InputError([other.record.spot.problem("unreadable", message)])
    if not reader.lines and not reader.problems.found:
        message = 'holds no device table; it needs headers such as "Device" and "λDU [FIT]", and a row for each device'
        raise InputError([Problem(message, label, code="unreadable")])
    for unread in reader.unread.values():
        if unread.may_be_data:
            remedy = 'head it with a key such as "lambda_dd [FIT]", or start its header with # to leave it out'
            reader.refuse(
                unread.spot.problem(
                    "unknown-key", f"{unread.what} may hold failure data, but is not understood; {remedy}"
                )
            )
    top = Assembly(reader, Spot(sheets[0])).top
    reader.problems.raise_any()
    return as_source(top, label), [unread.what for unread in reader.unread.values()]
