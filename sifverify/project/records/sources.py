"""The files that `records` names, as sheets."""

import posixpath
import re

from sifverify import limits
from sifverify.errors import CodedValueError, InputError, Problem, code_of
from sifverify.project.format.fields import suggestion
from sifverify.project.loading import Project
from sifverify.project.read.files import Files, is_pattern, matching, relative_name
from sifverify.project.records.account import Account
from sifverify.project.records.values.column_names import read_name
from sifverify.project.sheets.cells import Sheet
from sifverify.project.sheets.files.csv_file import read_csv
from sifverify.project.sheets.headers.column_map import ColumnMap

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# What maintenance systems hand out in the name of Excel.
_PAGE = re.compile(rb"(?i)\W*(<(!doctype|html|head|meta|body|table|\?xml)\b|mime-version:|%pdf-)")


def read_files(project: Project, files: Files, entries: tuple[str, ...], account: Account) -> dict[str, bytes]:
    """A file counts once, however many entries name it. A pattern passes over the files of the design."""
    contents: dict[str, bytes] = {}
    for index, written in enumerate(entries):
        try:
            entry = relative_name(written, next(iter(project.contents)))
            names = [n for n in matching(files, entry) if n not in project.contents] if is_pattern(entry) else [entry]
            if not names:
                raise CodedValueError(
                    "not-found", f'"{written}" matches no file; check the folder, or remove the entry'
                )
            if len(contents) + len(names) > limits.FILES:
                raise CodedValueError("past-limit", f"is past the limit of {limits.FILES:,} files; join some")
            contents |= {name: _content(files, name) for name in names if name not in contents}
        except ValueError as error:
            account.add([project.main.place.at("operation", "records", index).problem(code_of(error), str(error))])
    return contents


def _content(files: Files, name: str) -> bytes:
    content = files.read(name)
    if content is None:
        folder, base = posixpath.split(name)
        remedy = suggestion(base, files.entries(folder), "check the path")
        raise CodedValueError("not-found", f"{name} was not found; {remedy}")
    if len(content) > limits.FILE_BYTES:
        message = f"{name} is past the limit of {limits.FILE_BYTES // 10**6} MB on file size; split it"
        raise CodedValueError("past-limit", message)
    return content


def read_sheets(label: str, content: bytes, mapped: ColumnMap) -> list[Sheet]:
    """Those that hold anything. The content tells the kind of file, since exports are often misnamed."""
    if content.startswith(_OLD_EXCEL) or label.lower().endswith(".ods"):
        message = "is of a kind that cannot be read, or has a password; save it as .xlsx or CSV, without one"
        raise InputError([Problem(message, label, code="unreadable")])
    if _PAGE.match(content[:200].replace(b"\0", b"")):
        message = "is a web page, XML or PDF, whatever its name; export it as .xlsx or CSV, or let Excel save it as one"
        raise InputError([Problem(message, label, code="unreadable")])
    if content.startswith(_ZIP):
        from sifverify.project.sheets.files.xlsx_file import read_xlsx

        sheets = read_xlsx(label, content, limits.RECORD_ROWS)
    else:
        anywhere = Sheet(label, None)

        def understood(text: str) -> bool:
            name = read_name(text)
            return bool((name and name.role not in ("remark", "planned")) or mapped.entry(anywhere, [text[:200]]))

        sheets = read_csv(label, content, understood, limits.RECORD_ROWS)
    if not any(sheet.rows for sheet in sheets):
        message = 'is empty; export it again, or give it the headers "date", "tag" and "event" if nothing has happened'
        raise InputError([Problem(message, label, code="missing")])
    return [sheet for sheet in sheets if sheet.rows]
