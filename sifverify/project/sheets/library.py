"""Spreadsheets as the data of a project file: to be imported, included, or verified as they are."""

from collections.abc import Sequence
from pathlib import PureWindowsPath
from typing import NamedTuple

from sifverify.errors import InputError, Problem
from sifverify.project.sheets.assembly.project import Assembly
from sifverify.project.sheets.cells import Sheet, Spot
from sifverify.project.sheets.files.csv_file import read_csv
from sifverify.project.sheets.headers.column_map import ColumnMap
from sifverify.project.sheets.rows.account import Account, Mentions
from sifverify.project.sheets.rows.reader import Reader
from sifverify.project.sheets.rows.records import Record

_NO_TABLE = (
    'holds no table that is understood; a device table needs headers such as "Device" and "λDU [FIT]", and a function '
    'list such as "SIF", "Subsystem" and "Device". Name other headers with --column or [columns]'
)
_OF_RESULTS = {"Summary", "Cut sets", "Methods"}  # sheets


class Read(NamedTuple):
    top: Record
    account: Account


def read_sheets(label: str, content: bytes, columns: ColumnMap) -> list[Sheet]:
    """By what the file is, not by what it is called."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        message = "is an old .xls workbook, or has a password; save it as .xlsx without one"
        raise InputError([Problem(message, label, code="unreadable")])
    if content.startswith(b"PK\x03\x04") or label.lower().endswith((".xlsx", ".xlsm")):
        from sifverify.project.sheets.files.xlsx_file import read_xlsx

        return read_xlsx(label, content)
    return read_csv(label, content, columns.understood)


def read_project(files: Sequence[tuple[str, bytes]], columns: ColumnMap) -> Read:
    """Each file has its label. Without a title block, the project is named after the first."""
    top, account = _read(files, columns, Account(strict=True))
    about = top.values.setdefault("project", Record(top.spot))
    about.values = {"name": PureWindowsPath(files[0][0]).stem, **about.values}
    return Read(top, account)


def read_included(label: str, content: bytes, columns: ColumnMap, mentions: Mentions | None = None) -> Read:
    """The title block of a mere device library is not the project's. `mentions` are those of the files before."""
    top, account = _read([(label, content)], columns, Account(strict=False, mentions=mentions or Mentions()))
    if "sif" not in top.values:
        top.values.pop("project", None)
    elif columns.usual_only:
        raise InputError([Problem("is more than a device table", label, code="unreadable")])
    return Read(top, account)


def _read(files: Sequence[tuple[str, bytes]], columns: ColumnMap, account: Account) -> Read:
    reader = Reader(account, columns)
    for label, content in files:
        try:
            sheets = read_sheets(label, content, columns)
        except InputError as error:
            account.problems.extend(error)
            continue
        if {sheet.name for sheet in sheets} >= _OF_RESULTS:
            message = "holds results; make a project's workbook with `sifverify export`"
            raise InputError([Problem(message, label, code="unreadable")])
        if not reader.read(sheets):
            account.problems.found[Problem(_NO_TABLE, label, code="unreadable")] = None
    if not reader.lopa.start and not any(line.kind != "revisions" for line in reader.lines):
        account.problems.raise_any()
        message = _NO_TABLE if reader.index else "has headers, but no rows under them; fill them in"
        raise InputError([Problem(message, files[0][0], code="unreadable" if reader.index else "incomplete")])
    first = reader.lopa.start if reader.lopa.start and not reader.lines else reader.lines[0].id_spot
    top = Assembly(reader, Spot(first.sheet)).top
    account.problems.raise_any()
    return Read(top, account)
