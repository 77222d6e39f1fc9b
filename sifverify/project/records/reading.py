"""From the files that [operation] names to one table of records, or to all their problems at once."""

import contextlib
import gc
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pandas as pd

from sifverify.errors import InputError
from sifverify.model.operation import Operation
from sifverify.project.loading import Project
from sifverify.project.records import mapping, sifting, sources, unread
from sifverify.project.records.account import Account, Remark
from sifverify.project.records.failed_tests import with_their_failures
from sifverify.project.records.rows import Record, Rows
from sifverify.project.records.tables import find_header, read_table
from sifverify.project.records.values.subjects import Known, Subjects
from sifverify.project.records.values.words import Words
from sifverify.project.sheets.cells import Sheet, Spot
from sifverify.project.sheets.headers.column_map import ColumnMap

__all__ = ["Known", "Records", "Remark", "read_records"]

_TYPES = {"date": "datetime64[us]"} | dict.fromkeys(("tag", "sif", "event", "device", "failure_class"), "str")
_TYPES |= {"duration": "float64", "remark": "str", "place": "str"}


@dataclass(frozen=True)
class Records:
    frame: pd.DataFrame  # by date. Texts are "" where they are empty, and a duration is in hours, or NaN
    contents: Mapping[str, bytes]  # each file of records, by its name in the project
    remarks: list[Remark]


@contextlib.contextmanager
def _without_collecting() -> Iterator[None]:
    """The collector would search a million cells for cycles again and again, and find none."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collecting()
def read_records(project: Project, known: Known) -> Records:
    """Raises InputError with every problem found."""
    operation, files = project.operation, project.files
    if operation is None or files is None:
        message = "the project has no [operation]; add one, with start, as_of and records"
        raise InputError([project.main.place.at("operation").problem("missing", message)])
    account, mapped = Account(), mapping.column_map(project)
    words = Words(operation.words, project.main.place.at("operation", "words"))
    account.add(words.problems)
    subjects = Subjects(known, project.device_entries, operation.other_tags)
    contents = sources.read_files(project, files, operation.records, account)
    records: list[Record] = []
    for name, content in contents.items():
        account.names[files.label(name)] = name
        try:
            sheets = sources.read_sheets(files.label(name), content, mapped)
        except InputError as error:
            account.add(error.problems)
        else:
            records += _of_file(sheets, operation, mapped, words, subjects, account)
    mapping.check_entries(project, mapped, account)
    frame = pd.DataFrame(records, columns=list(Record._fields))
    frame = frame.astype({"date": _TYPES["date"], "duration": float, "has_failed": bool, "is_done": bool})
    frame = sifting.within_period(sifting.without_repeats(frame, operation, account), operation, account)
    account.raise_any()
    frame = with_their_failures(frame, known, account)
    frame = frame.assign(place=_places(frame))[list(_TYPES)].astype(_TYPES)
    return Records(frame.sort_values("date", kind="stable", ignore_index=True), contents, account.remarks())


def _of_file(
    sheets: list[Sheet], operation: Operation, mapped: ColumnMap, words: Words, subjects: Subjects, account: Account
) -> list[Record]:
    headers = {sheet: find_header(sheet, mapped) for sheet in sheets}
    records: list[Record] = []
    for sheet, header in headers.items():
        if header and (table := read_table(sheet, header, mapped, words, account)):
            unread.check_title_rows(table, words, subjects, account)
            unread.check_columns(table, words, subjects, account)
            records += Rows(table, operation, words, subjects, account).records()
    others = [sheet for sheet, header in headers.items() if header is None]
    unread.check_sheets(others, len(others) == len(sheets), words, subjects, account)
    for sheet in sheets:
        sheet.rows.clear()  # the records keep their sheet for its name only
    return records


def _places(frame: pd.DataFrame) -> list[str]:
    sheets = frame["sheet"].tolist()
    starts = {sheet: Spot(sheet, 1).place.removesuffix("1") for sheet in set(sheets)}
    return [f"{starts[sheet]}{row}" for sheet, row in zip(sheets, frame["row"].tolist(), strict=True)]
