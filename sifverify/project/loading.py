"""From a path to a project whose every function is resolved, or to all its problems at once."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from sifverify.errors import InputError, Problem
from sifverify.model.device import Device
from sifverify.model.function import Analysis, Function
from sifverify.model.hazard import Hazard
from sifverify.model.operation import Operation
from sifverify.project.format import schema
from sifverify.project.format.fields import suggestion
from sifverify.project.format.source import Place, Problems
from sifverify.project.format.validation import read_options, require
from sifverify.project.read.assets import Style, read_style
from sifverify.project.read.files import DiskFiles, Files
from sifverify.project.read.includes import Entry, Gathered
from sifverify.project.read.spreadsheets import Spreadsheets, is_spreadsheet
from sifverify.project.resolve.devices import resolve_device
from sifverify.project.resolve.functions import resolve_function
from sifverify.project.resolve.hazards.unprotected import without_function
from sifverify.project.resolve.inheritance import scope_of
from sifverify.project.resolve.shared_groups import FunctionOutline, Library, Outliner
from sifverify.project.resolve.statements import left_out
from sifverify.project.resolve.statements.operation import resolve_operation
from sifverify.project.resolve.tags import with_tag_conflicts
from sifverify.units import display

MAIN_FILE, MAIN_WORKBOOK = "project.toml", "project.xlsx"
_Named = TypeVar("_Named", schema.FunctionTable, schema.HazardTable)
_DRAWS_PAST_PERCENTILE = 10


@dataclass(frozen=True, repr=False)
class Project:
    """A project that was read without a problem. Pass it to `verify`; its attributes are not public."""

    about: schema.ProjectTable
    analysis: Analysis
    functions: tuple[Function, ...]
    style: Style
    contents: Mapping[str, bytes]  # every input file, the project file first
    library: Library
    main: Entry[schema.ProjectFile]
    entries: Mapping[str, Entry[schema.FunctionTable]]
    device_entries: Mapping[str, Entry[schema.DeviceTable]]
    unread: Mapping[str, list[str]]  # what is left out of each spreadsheet
    assumed: Mapping[str, list[str]]  # what is taken where each is silent
    left_out: tuple[schema.LeftOutTable, ...] = ()  # of all files, each with the reason that accepts it
    hazards: tuple[Hazard, ...] = ()  # in the order of the files
    hazard_entries: Mapping[str, Entry[schema.HazardTable]] = field(default_factory=dict)
    operation: Operation | None = None
    files: Files | None = field(default=None, compare=False)  # where its records are, if it has [operation]

    def __repr__(self) -> str:
        return f"<Project {self.about.name!r} with {len(self.entries)} functions>"

    @property
    def device_places(self) -> dict[str, Place]:
        return {name: entry.place for name, entry in self.device_entries.items()}

    @property
    def devices(self) -> list[Device]:
        return [device for device in self.library.devices.values() if device]

    def outline(self, function_id: str) -> FunctionOutline:
        return Outliner(self.library, Problems()).function(self.entries[function_id])

    def only(self, ids: Sequence[str]) -> "Project":
        """The project with just these functions and their hazards, or with all where none is named."""
        problems = [
            Problem(
                f'there is no function "{name}"; {suggestion(name, self.entries, "see the ids in `verify`")}',
                code="unknown-name",
            )
            for name in ids
            if name not in self.entries
        ]
        if problems:
            raise InputError(problems)
        wanted = set(ids or self.entries)
        functions = tuple(function for function in self.functions if function.id in wanted)
        hazards = tuple(hazard for hazard in self.hazards if hazard.sif in wanted or wanted == set(self.entries))
        return replace(self, functions=functions, hazards=hazards)

    def with_analysis(self, **changes: Any) -> "Project":
        """The project with options of the command line in place of those of [analysis]. None changes nothing."""
        stated = {key: value for key, value in changes.items() if value is not None}
        if not stated:
            return self
        problems = Problems()
        checked = read_options(stated)
        project = replace(self, analysis=replace(self.analysis, **checked))
        _check_confidence(project, problems)
        problems.raise_any()
        return project


def load(path: str | os.PathLike[str]) -> Project:
    """Read a project file, a workbook, or a folder that holds one. Raises InputError with every problem found."""
    file = main_file(Path(path))
    return load_files(DiskFiles(file.parent), file.name)


def main_file(path: Path, may_be_new: bool = False) -> Path:
    """What is not there yet is taken for a folder, unless it is named like a project file."""
    is_new_folder = may_be_new and not path.exists() and path.suffix != ".toml" and not is_spreadsheet(path.name)
    if not (os.path.isdir(path) or is_new_folder):  # noqa: PTH112  # unlike Path.is_dir, it takes any text
        return path
    return path / (MAIN_WORKBOOK if not (path / MAIN_FILE).exists() and (path / MAIN_WORKBOOK).exists() else MAIN_FILE)


def load_files(
    files: Files, name: str = MAIN_FILE, gathered: Gathered | None = None, earlier: Project | None = None
) -> Project:
    """A caller's own `gathered` is left with what could be read, even where the project is refused.

    The functions of an `earlier` state of the project are taken over where nothing that they rest on has changed.
    """
    gathered = gathered or Gathered(files, Problems())
    main = gathered.read_main(name)
    try:
        return resolve(gathered, main, name, earlier)
    except InputError as refusal:
        if is_spreadsheet(name) and any(problem.code == "missing" for problem in refusal.problems):
            way_out = f'to leave the workbook as it is, state these in a project.toml with include = ["{name}"]'
            hint = Problem(f"lacks the values above; {way_out}", files.label(name), code="missing")
            raise InputError([*refusal.problems, hint]) from None
        if is_spreadsheet(name) or not gathered.tables.names or main.table.columns:
            raise
        return _with_usual_headers(files, name, refusal)


def _with_usual_headers(files: Files, name: str, refusal: InputError) -> Project:
    """A project of format 1 must load even where a loosely named column or sheet of its device tables does not fit.

    All such are then left out, and the reason is a blocker on every function.
    """
    gathered = Gathered(files, Problems(), tables=Spreadsheets(usual_only=True))
    try:
        main = gathered.read_main(name)
        reason = str(refusal.problems[0])
        for file in gathered.contents:  # results hold no path of a machine
            reason = reason.replace(files.label(file), file)
        text = f"Only the columns with the usual headers are read, because of this: {reason}."
        entry = schema.LeftOutTable.model_construct(text=text, place=gathered.tables.names[0])
        gathered.left_out.append(Entry(entry, main.place))
        return resolve(gathered, main, name)
    except InputError:
        raise refusal from None


def resolve(gathered: Gathered, main: Entry[schema.ProjectFile], name: str, earlier: Project | None = None) -> Project:
    problems, (file, top) = gathered.problems, main
    about = (gathered.title_block or schema.ProjectTable()).model_copy(
        update=file.project.stated() if file.project else {}
    )
    require(about, top.at("project"), problems)
    for index, revision in enumerate((file.project and file.project.revisions) or ()):
        require(revision, top.at("project", "revisions", index), problems)
    style = read_style(file.report or schema.ReportTable(), top.at("report"), name, gathered)
    library = _library(gathered, main)
    omitted = left_out.merged(table for table, place in gathered.left_out if require(table, place, problems))
    library.left_out = left_out.bearings(omitted)
    kept = _unchanged(earlier, gathered, file, omitted) if earlier else {}
    functions = [
        kept.get(number) or resolve_function(Outliner(library, problems).function(entry), library, problems)
        for number, entry in enumerate(gathered.functions)
    ]
    if not functions and not gathered.hazards and gathered.complete and "sif" not in top.refused:
        problems.add(
            top.at("sif"), "missing", "the project has no function; add a [[sif]] table, as `sifverify init` shows"
        )
    entries = _by_id(gathered.functions, "function", problems)
    hazard_entries = _by_id(gathered.hazards, "hazard", problems)
    hazards = {hazard.id: hazard for hazard in without_function(entries, library, top, problems)}
    hazards |= {hazard.id: hazard for function in functions if function for hazard in function.hazards}
    project = Project(
        about=about,
        analysis=library.analysis,
        functions=with_tag_conflicts(list(filter(None, functions))),
        style=style,
        contents=gathered.contents,
        library=library,
        main=main,
        entries=entries,
        device_entries=gathered.devices,
        unread=gathered.tables.unread,
        assumed=gathered.tables.assumed,
        left_out=omitted,
        hazards=tuple(hazards[name] for name in hazard_entries if name in hazards),
        hazard_entries=hazard_entries,
        operation=resolve_operation(file.operation, top.at("operation"), problems),
        files=gathered.files if file.operation else None,
    )
    _check_confidence(project, problems)
    problems.raise_any()
    return project


def _unchanged(
    earlier: Project, gathered: Gathered, file: schema.ProjectFile, omitted: tuple[schema.LeftOutTable, ...]
) -> dict[int, Function]:
    """By their numbers. A function rests on its own table, on its devices, and on what all functions share.

    One with hazards is always resolved anew.
    """

    def tables(entries: Mapping[str, Entry[Any]]) -> dict[str, Any]:
        return {name: entry.table for name, entry in entries.items()}

    before = earlier.main.table
    shared = (file.defaults, file.analysis, tables(gathered.groups), omitted)
    if shared != (before.defaults, before.analysis, tables(earlier.library.groups), earlier.left_out):
        return {}
    devices = tables(gathered.devices)
    same = {name for name, table in tables(earlier.device_entries).items() if devices.get(name) == table}
    functions = {function.id: function for function in earlier.functions}
    named = {table.sif for table, _ in gathered.hazards}
    return {
        number: replace(function, tag_conflicts=()) if function.tag_conflicts else function
        for number, (table, _) in enumerate(gathered.functions)
        if (function := functions.get(table.id or ""))
        and not (function.hazards or function.id in named)
        and earlier.entries[function.id].table == table
        and all(part.device.id in same for part in function.components(layers=True))
    }


def _library(gathered: Gathered, main: Entry[schema.ProjectFile]) -> Library:
    file, top = main
    options = file.analysis.stated() if file.analysis else {}
    analysis = Analysis(**(schema.AnalysisTable.built_in() | options), error_factor_is_stated="error_factor" in options)
    defaults = scope_of(file.defaults, "defaults", top.at("defaults"), analysis) if file.defaults else {}
    library = Library(analysis, defaults, gathered.groups, complete=gathered.complete)
    library.safeguards = gathered.safeguards
    for hazard in gathered.hazards:
        library.hazards.setdefault(hazard.table.sif, []).append(hazard)
    library.refused |= set(schema.Defaults.model_fields) if "defaults" in top.refused else top.at("defaults").refused
    for name, (table, place) in gathered.devices.items():
        scope = scope_of(table, f"devices.{name}", place, analysis)
        library.devices[name] = resolve_device(name, scope, place, gathered.problems)
        library.device_scopes[name] = {key: scope[key] for key in schema.DeviceSettings.model_fields if key in scope}
        library.refused |= place.refused
    for name, entry in gathered.groups.items():
        library.refused |= entry.place.refused
        Outliner(library, gathered.problems).shared_group(name)
    return library


def _by_id(entries: list[Entry[_Named]], noun: str, problems: Problems) -> dict[str, Entry[_Named]]:
    first: dict[str, Place] = {}
    for table, place in entries:
        if table.id and (other := first.setdefault(table.id.casefold(), place)) is not place:
            problems.add(
                place.at("id"),
                "duplicate",
                f'"{table.id}" is also the id at {other.at("id")}; give each {noun} its own',
            )
    return {entry.table.id: entry for entry in entries if entry.table.id}


def _check_confidence(project: Project, problems: Problems) -> None:
    """A percentile can decide only where enough draws lie beyond it."""
    analysis = project.analysis
    for function in project.functions:
        confidence = function.confidence(analysis)
        if confidence is None:
            continue
        needed = round(_DRAWS_PAST_PERCENTILE / (1 - confidence))
        if analysis.samples < needed:
            stated = analysis.confidence is not None
            place = project.main.place.at("analysis", "confidence") if stated else project.entries[function.id].place
            level = display.percent(confidence)
            cause = f"a confidence of {level}" if stated else f"the {level} confidence of route_2h"
            problems.add(
                place,
                "conflict",
                f"{cause} needs bands, but samples is {analysis.samples}; use {needed} samples or more",
            )
