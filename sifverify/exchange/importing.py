"""Spreadsheets to the text of a project file."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sifverify.errors import InputError, Problem
from sifverify.exchange.project_text import comment, project_text
from sifverify.project.format.source import Place, Problems
from sifverify.project.format.validation import validate
from sifverify.project.loading import MAIN_FILE, load_files, resolve
from sifverify.project.read.files import DiskFiles, MemoryFiles
from sifverify.project.read.includes import Entry, Gathered
from sifverify.project.sheets.assembly.project import Assembly, as_source
from sifverify.project.sheets.cells import Spot
from sifverify.project.sheets.library import read_sheets
from sifverify.project.sheets.rows.records import Reader, Record
from sifverify.units import display

_NO_TABLE = (
    'holds no table that is understood; a device table needs headers such as "Device" and "λDU [FIT]", '
    'and a function list such as "SIF", "Subsystem" and "Device"'
)


@dataclass(frozen=True)
class Imported:
    text: str
    functions: int
    devices: int
    unread: list[str]
    assumptions: list[str]
    gaps: tuple[Problem, ...]  # what the project still lacks, with its place in the new file


def import_tables(paths: Sequence[Path], label: str, schema_line: str) -> Imported:
    """What is wrong in a table is refused. What the tables leave out, the project leaves out too."""
    reader = Reader(Problems())
    starts: list[Spot] = []
    for path in paths:
        try:
            sheets = read_sheets(str(path), Gathered(DiskFiles(path.parent), Problems()).read(path.name, None))
        except InputError as error:
            reader.problems.extend(error)
            continue
        starts += map(Spot, sheets)
        if {"Summary", "Cut sets", "Methods"} <= {sheet.name for sheet in sheets}:
            raise InputError(
                [
                    Problem(
                        "holds results; make a project's workbook with `sifverify export`", str(path), code="unreadable"
                    )
                ]
            )
        if not [sheet for sheet in sheets if reader.read(sheet)]:
            reader.refuse(Problem(_NO_TABLE, str(path), code="unreadable"))
    if not reader.lines:
        reader.problems.raise_any()
        raise InputError(
            [Problem("has headers, but no rows under them; fill them in", str(paths[0]), code="incomplete")]
        )
    assembly = Assembly(reader, starts[0])
    reader.problems.raise_any()
    top = assembly.top
    about = top.values.setdefault("project", Record(top.spot))
    about.values = {"name": paths[0].stem, **about.values}
    _refuse_mistakes(top)

    unread = [f"{entry.spot}: {entry.what}" for entry in reader.unread.values()]
    preamble = [schema_line, comment(f"Imported from {display.listing(path.name for path in paths)}.")]
    preamble += [comment(f"Not read from {Path(e.spot.sheet.file).name}: {e.what}.") for e in reader.unread.values()]
    text, gaps = project_text(top, preamble), tuple[Problem, ...]()
    try:
        load_files(MemoryFiles({MAIN_FILE: text.encode()}, label.removesuffix(MAIN_FILE)))
    except InputError as error:
        gaps = error.problems
    devices = len(top.values["devices"].values) if "devices" in top.values else 0
    return Imported(text, len(top.values.get("sif", ())), devices, unread, reader.assumptions, gaps)


def _refuse_mistakes(top: Record) -> None:
    """While each can still be placed in its cell."""
    source, problems = as_source(top, None), Problems()
    gathered = Gathered(MemoryFiles({}), problems, complete={"devices", "sif"} <= set(top.values))
    main = Entry(validate(source, problems), Place(source))
    gathered.add(main)
    try:
        resolve(gathered, main, MAIN_FILE)
    except InputError as error:
        if mistakes := [problem for problem in error.problems if problem.code != "missing"]:
            raise InputError(mistakes) from None
