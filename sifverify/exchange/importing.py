"""Spreadsheets to the text of a project file."""

import contextlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from sifverify.errors import InputError, Problem, code_of
from sifverify.exchange.project_text import comment, project_text
from sifverify.project.format.source import Place, Problems
from sifverify.project.format.validation import validate
from sifverify.project.loading import MAIN_FILE, resolve
from sifverify.project.read.files import DiskFiles, MemoryFiles
from sifverify.project.read.includes import Entry, Gathered
from sifverify.project.read.toml_file import read_toml
from sifverify.project.sheets.assembly.source import as_source
from sifverify.project.sheets.cells import Spot
from sifverify.project.sheets.headers.column_map import ColumnMap, meaning, split_option
from sifverify.project.sheets.library import read_project, read_sheets
from sifverify.project.sheets.rows.account import Account, Taken
from sifverify.project.sheets.rows.described import guessed
from sifverify.project.sheets.rows.reader import GUIDE_SHEET, Reader
from sifverify.project.sheets.rows.records import Record
from sifverify.units import display

_MOST_ALIKE = 10  # gaps that are listed with the same words


@dataclass(frozen=True)
class Imported:
    text: str
    functions: int
    devices: int
    hazards: int
    unread: list[str]
    assumptions: list[str]
    doubts: list[str]  # each is a blocker
    gaps: list[Problem]  # what the project still lacks, with the cell where it would stand
    columns: list[tuple[Spot, list[Taken]]]  # for each table, what each column is taken for


def import_files(paths: Sequence[Path], options: Sequence[str], replaced: Path, schema_line: str) -> Imported:
    """`options` are those of --column. The map of the project that is replaced holds too."""
    problems, files, given = Problems(), [], {}
    for path in paths:
        try:
            files.append((str(path), Gathered(DiskFiles(path.parent), Problems()).read(path.name, None)))
        except InputError as error:
            problems.extend(error)
    for option in options:
        try:
            header, key = split_option(option)
            given[header] = key
        except ValueError as error:
            problems.found[Problem(str(error), key="--column", code=code_of(error))] = None
    problems.raise_any()
    return import_tables(files, given, schema_line, _kept_map(replaced))


def _kept_map(project: Path) -> dict[str, str]:
    with contextlib.suppress(InputError):
        if content := DiskFiles(project.parent).read(project.name):
            return validate(read_toml(str(project), content), Problems()).columns or {}
    return {}


def import_tables(
    files: Sequence[tuple[str, bytes]],
    given: Mapping[str, str],
    schema_line: str,
    kept: Mapping[str, str] | None = None,
) -> Imported:
    """What is wrong in a table is refused. What the tables leave out, the project leaves out too."""
    written = {**(kept or {}), **given}
    columns = _column_map(written)
    try:
        top, account = read_project(files, columns)
    except InputError as error:
        mistakes = [*(_unused(columns, given) if columns.seen else ()), *error.problems]
        raise InputError(mistakes) from None
    if mistakes := _unused(columns, given):
        raise InputError(mistakes)
    is_whole = {"devices", "sif"} <= set(top.values)
    problems = _problems(top, is_whole)
    if mistakes := [problem for problem in problems if problem.code != "missing"]:
        raise InputError(mistakes)

    names = display.listing(PureWindowsPath(label).name for label, _ in files)
    preamble = [schema_line, comment(f"Imported from {names}.")]
    preamble += [
        comment(f"Not read from {PureWindowsPath(s.sheet.file).name}: {what}.") for s, what in account.unread.values()
    ]
    return Imported(
        project_text(top, preamble, {header: key for header, key in written.items() if header in columns.used}),
        functions=len(top.values.get("sif", ())),
        devices=len(top.values["devices"].values) if "devices" in top.values else 0,
        hazards=len(top.values.get("hazard", ())),
        unread=[f"{spot}: {what}" for spot, what in account.unread.values()],
        assumptions=[f"{spot}: {text}" for spot, text in account.assumptions.values()],
        doubts=[f"{doubt.spot}: {doubt.text}" for doubt in account.doubts.values()],
        gaps=_shortened(problems if is_whole else _problems(top, True)),
        columns=account.columns,
    )


def preview(files: Sequence[tuple[str, bytes]], given: Mapping[str, str]) -> list[tuple[Spot, list[Taken]]]:
    """What each column is taken for, even where the tables are refused."""
    headers = {}
    for header, key in given.items():
        with contextlib.suppress(ValueError):
            headers[header] = meaning(key)
    reader, sheets = Reader(Account(strict=True), ColumnMap(headers)), []
    for label, content in files:
        with contextlib.suppress(InputError):
            sheets += (own := read_sheets(label, content, reader.columns))
            reader.read(own)
    with_tables = {(spot.sheet.file, spot.sheet.name) for spot, _ in reader.account.columns}
    others = (
        guessed(sheet) for sheet in sheets if (sheet.file, sheet.name) not in with_tables and sheet.name != GUIDE_SHEET
    )
    return [*reader.account.columns, *filter(None, others)]


def _column_map(written: Mapping[str, str]) -> ColumnMap:
    headers, problems = {}, []
    for header, key in written.items():
        try:
            headers[header] = meaning(key)
        except ValueError as error:
            problems.append(Problem(str(error), key=f"--column {header}", code=code_of(error)))
    if problems:
        raise InputError(problems)
    return ColumnMap(headers)


def _unused(columns: ColumnMap, given: Mapping[str, str]) -> list[Problem]:
    unused = {header: message for header, message in columns.unused().items() if header in given}
    return [Problem(message, key=f"--column {header}", code="unknown-name") for header, message in unused.items()]


def _problems(top: Record, is_whole: bool) -> tuple[Problem, ...]:
    """While each can still be placed in its cell. Unless the project `is_whole`, a name may be defined elsewhere."""
    source, problems = as_source(top, None), Problems()
    gathered = Gathered(MemoryFiles({}), problems, complete=is_whole)
    main = Entry(validate(source, problems), Place(source))
    gathered.add(main)
    try:
        resolve(gathered, main, MAIN_FILE)
    except InputError as error:
        return error.problems
    return ()


def _shortened(gaps: Iterable[Problem]) -> list[Problem]:
    alike: dict[tuple[str, str], list[Problem]] = defaultdict(list)
    for gap in gaps:
        alike[gap.key.rpartition(".")[2], gap.message].append(gap)
    return [
        replace(gap, message=f"{gap.message} (and {len(same) - 1} more like it)") if len(same) > _MOST_ALIKE else gap
        for same in alike.values()
        for gap in (same[:1] if len(same) > _MOST_ALIKE else same)
    ]
