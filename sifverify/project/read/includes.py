"""The project file and all it includes, read and validated, but not yet resolved."""

import contextlib
import math
import posixpath
import re
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from sifverify import limits
from sifverify.errors import CodedValueError, InputError, Problem, ProblemCode, code_of
from sifverify.project.format import schema
from sifverify.project.format.declaration import Table
from sifverify.project.format.fields import identifier, suggestion
from sifverify.project.format.source import Place, Problems, Source
from sifverify.project.format.validation import TOO_MANY_FUNCTIONS, validate
from sifverify.project.read.files import Files, is_pattern, matching, relative_name
from sifverify.project.read.spreadsheets import Spreadsheets, is_spreadsheet
from sifverify.project.read.toml_file import read_toml

T = TypeVar("T", bound=Table)
_FUNCTION_HEADER = re.compile(rb"^\[\[sif]]", re.MULTILINE)
_MAIN_FILE_ONLY = ("project", "analysis", "report", "defaults", "columns", "operation")


class Entry(NamedTuple, Generic[T]):
    table: T
    place: Place


def _spelt_out(entry: str) -> float:
    return len(re.sub("[*?/]", "", entry)) if is_pattern(entry) else math.inf


@dataclass
class Gathered:
    files: Files
    problems: Problems
    contents: dict[str, bytes] = field(default_factory=dict)
    devices: dict[str, Entry[schema.DeviceTable]] = field(default_factory=dict)
    groups: dict[str, Entry[schema.GroupTable]] = field(default_factory=dict)
    functions: list[Entry[schema.FunctionTable]] = field(default_factory=list)
    safeguards: dict[str, Entry[schema.SafeguardTable]] = field(default_factory=dict)
    hazards: list[Entry[schema.HazardTable]] = field(default_factory=list)
    left_out: list[Entry[schema.LeftOutTable]] = field(default_factory=list)
    main: Entry[schema.ProjectFile] | None = None
    tables: Spreadsheets = field(default_factory=Spreadsheets)
    title_block: schema.ProjectTable | None = None  # of the first included workbook that holds functions
    # False once a file could not be read: an id that is not found may then be in it.
    complete: bool = True
    _seen: dict[str, bytes | None] = field(default_factory=dict)
    _headers: int = 0

    def read_main(self, name: str) -> Entry[schema.ProjectFile]:
        self._count([name])
        source = self._parse(name, self.read(name, None), is_project=True)
        self.main = main = Entry(validate(source, self.problems), Place(source))
        if main.table.columns:
            has_records = main.table.operation is not None
            self.tables.map_columns(main.table.columns, main.place.at("columns"), self.problems, has_records)
        self._take(main, [name])
        self.left_out += [Entry(entry, main.place) for entry in self.tables.naming(self.devices)]
        if main.table.columns and self.complete:
            self.tables.check_columns(main.place.at("columns"), self.problems)
        return main

    def read(self, name: str, asked_at: Place | None) -> bytes:
        """A file's bytes, recorded as an input."""

        def refuse(code: ProblemCode, message: str) -> InputError:
            if asked_at:
                return InputError([asked_at.problem(code, f"{name} {message}")])
            return InputError([Problem(message, self.files.label(name), code=code)])

        content = self._seen[name] if name in self._seen else self.files.read(name)
        if content is None:
            folder, base = posixpath.split(name)
            raise refuse(
                "not-found", f"was not found; {suggestion(base, self.files.entries(folder), 'check the path')}"
            )
        if len(content) > limits.FILE_BYTES:
            raise refuse("past-limit", f"is past the limit of {limits.FILE_BYTES // 10**6} MB on file size; split it")
        if len(self.contents) >= limits.FILES:
            raise refuse("past-limit", f"is past the limit of {limits.FILES:,} files in a project; join some")
        self.contents[name] = content
        return content

    def add(self, file: Entry[schema.ProjectFile]) -> None:
        """Take a file's devices, groups, functions, safeguards and hazards."""
        self._define(self.devices, file.table.devices or {}, file.place.at("devices"))
        self._define(self.groups, file.table.groups or {}, file.place.at("groups"))
        self.functions += [Entry(table, file.place.at("sif", i)) for i, table in enumerate(file.table.sif or ())]
        self._define(self.safeguards, file.table.safeguards or {}, file.place.at("safeguards"))
        self.hazards += [Entry(table, file.place.at("hazard", i)) for i, table in enumerate(file.table.hazard or ())]
        self.left_out += [Entry(t, file.place.at("left_out", i)) for i, t in enumerate(file.table.left_out or ())]
        if len(self.functions) > limits.FUNCTIONS:
            raise InputError([file.place.at("sif").problem("past-limit", TOO_MANY_FUNCTIONS)])
        if len(self.hazards) > limits.HAZARDS:
            message = f"is past the limit of {limits.HAZARDS:,} hazards; split the project"
            raise InputError([file.place.at("hazard").problem("past-limit", message)])
        self.complete &= not {"devices", "groups", "safeguards", "hazard", "include"} & file.place.refused

    def _take(self, file: Entry[schema.ProjectFile], chain: list[str]) -> None:
        self.add(file)
        for index, written in enumerate(file.table.include or ()):
            place = file.place.at("include", index)
            try:
                names = self._names(written, chain)
            except ValueError as error:
                self.problems.add(place, code_of(error), str(error))
                self.complete = False
                continue
            self._count(names)
            for name in names:
                try:
                    if name not in self.contents:
                        self._include(name, place, chain)
                except InputError as error:
                    self.problems.extend(error)
                    self.complete = False

    def _count(self, names: list[str]) -> None:
        """Refuse too many functions before the time is spent to parse them."""
        for name in (name for name in names if name not in self._seen):
            self._seen[name] = content = self.files.read(name)
            for header in _FUNCTION_HEADER.finditer(content or b""):
                self._headers += 1
                if self._headers == limits.FUNCTIONS + 1:
                    line = header.string.count(b"\n", 0, header.start()) + 1
                    raise InputError(
                        [Problem(TOO_MANY_FUNCTIONS, self.files.label(name), line, "sif", code="past-limit")]
                    )

    def _names(self, written: str, chain: list[str]) -> list[str]:
        name = relative_name(written, chain[-1])
        if len(chain) > limits.INCLUDE_DEPTH:
            raise CodedValueError(
                "past-limit", f"is past the limit of {limits.INCLUDE_DEPTH} on include depth; include it higher up"
            )
        if name in chain:
            raise CodedValueError("conflict", f"makes a loop: {' includes '.join([*chain, name])}; remove this entry")
        if not is_pattern(name):
            return [name]
        names = [match for match in matching(self.files, name) if match not in chain]
        if len(names) >= limits.FILES:
            raise CodedValueError("past-limit", f"is past the limit of {limits.FILES:,} files in a project; join some")
        if not names:
            raise CodedValueError("not-found", f'"{written}" matches no file; check the folder, or remove the entry')
        return self._without_records(names, name, chain[0])

    def _without_records(self, names: list[str], pattern: str, main: str) -> list[str]:
        """A file that `records` takes too belongs to the entry that spells out more of its name."""
        operation = self.main and self.main.table.operation
        claims: dict[str, float] = {}
        for written in (operation and operation.records) or ():
            with contextlib.suppress(ValueError):
                entry = relative_name(written, main)
                for match in matching(self.files, entry):
                    claims[match] = max(claims.get(match, 0), _spelt_out(entry))
        if tied := [name for name in names if claims.get(name) == _spelt_out(pattern)]:
            message = f"matches {tied[0]}, as `records` does; keep the records in a folder of their own"
            raise CodedValueError("ambiguous", message)
        return [name for name in names if claims.get(name, -1) < _spelt_out(pattern)]

    def _include(self, name: str, asked_at: Place, chain: list[str]) -> None:
        source = self._parse(name, self.read(name, asked_at))
        file = Entry(validate(source, self.problems), Place(source))
        if is_spreadsheet(name):
            self.title_block = self.title_block or file.table.project
        for key in _MAIN_FILE_ONLY:
            if getattr(file.table, key) is not None and not (key == "project" and is_spreadsheet(name)):
                message = f"an included file adds only equipment, functions and hazards; move [{key}] to {chain[0]}"
                self.problems.add(file.place.at(key), "misplaced-key", message)
        self._take(file, [*chain, name])

    def _parse(self, name: str, content: bytes, is_project: bool = False) -> Source:
        label = self.files.label(name)
        return self.tables.read(name, label, content, is_project) if is_spreadsheet(name) else read_toml(label, content)

    def _define(self, known: dict[str, Entry[T]], tables: dict[str, T], place: Place) -> None:
        for written, table in tables.items():
            try:
                name = identifier(written)
            except ValueError as error:
                self.problems.add(place.at(written), code_of(error), f"the id {error}")
                continue
            if name in known:
                self.problems.add(
                    place.at(written), "duplicate", f"is also defined at {known[name].place}; keep one, or rename it"
                )
            else:
                known[name] = Entry(table, place.at(written))
