"""A project as far as it can be read, with its mistakes: the tables to show and edit, and the model if there is one."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

from sifverify import pipeline
from sifverify.errors import InputError, Problem
from sifverify.model.function import SUBSYSTEMS, Function
from sifverify.project.format import schema
from sifverify.project.format.declaration import Table
from sifverify.project.format.operation import OperationTable
from sifverify.project.format.source import KeyPath, Place, Problems
from sifverify.project.format.specification import SpecificationTable
from sifverify.project.loading import Project, load_files
from sifverify.project.read.files import Files
from sifverify.project.read.includes import Entry, Gathered
from sifverify.project.read.spreadsheets import is_spreadsheet
from sifverify.workbench.editing.changes import data_of
from sifverify.workbench.editing.spans import normal

Kind: TypeAlias = Literal["function", "device", "group", "hazard", "safeguard", "settings"]

OPTIONAL_PARTS = (*SUBSYSTEMS, "specification")  # of a function, which have a page before they are written
SETTINGS: dict[str, type[Table]] = {
    "defaults": schema.Defaults,
    "project": schema.ProjectTable,
    "analysis": schema.AnalysisTable,
    "report": schema.ReportTable,
    "operation": OperationTable,
}
_TOPS: dict[str, type[Table]] = {
    "function": schema.FunctionTable,
    "device": schema.DeviceTable,
    "group": schema.GroupTable,
    "hazard": schema.HazardTable,
    "safeguard": schema.SafeguardTable,
}
OF_A_HAZARD: dict[str, type[Table]] = {
    "causes": schema.CauseTable,
    "consequences": schema.ConsequenceTable,
    "accepted": schema.AcceptedTable,
}
VOTING_KINDS = ("group", "safeguard")  # whose own table is a group
_LISTED: dict[str, type[Table]] = {
    "layers": schema.GroupTable,
    "common_cause": schema.CommonCauseTable,
    "accepted": schema.AcceptedTable,
}


class Target(NamedTuple):
    """A table, as a page names it. `at` is a place inside it, such as "sensor.2"."""

    kind: Kind
    id: str
    at: str = ""


OPERATION = Target("settings", "operation")


class Found(NamedTuple):
    place: Place
    declared: type[Table]
    data: dict[str, Any] | None  # as it is written; None where the table is not there yet

    @property
    def file(self) -> str:
        return self.place.source.label

    @property
    def is_editable(self) -> bool:
        return not is_spreadsheet(self.file)


@dataclass
class State:
    contents: Mapping[str, bytes] = field(default_factory=dict)  # empty where there is no project yet
    project: Project | None = None  # None while there is any mistake, since a figure could then flatter
    problems: tuple[Problem, ...] = ()
    places: dict[str, dict[str, Place]] = field(default_factory=dict)  # by kind and id
    left_out: Sequence[Entry[schema.LeftOutTable]] = ()
    fingerprints: dict[str, bytes] = field(default_factory=dict)  # of the functions
    _written: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def functions(self) -> dict[str, Function]:
        return {function.id: function for function in self.project.functions} if self.project else {}

    def ids(self, kind: Kind) -> list[str]:
        return list(self.places.get(kind, ()))

    def written(self, place: Place) -> Any:
        """Reading takes refused values out of a file's data, so a file with mistakes is read again."""
        name = place.source.label
        if name not in self._written:
            self._written[name] = place.source.data
            if self.problems and not is_spreadsheet(name):
                with contextlib.suppress(ValueError):
                    self._written[name] = data_of(self.contents[name])
        node = self._written[name]
        for depth, part in enumerate(place.path):
            if isinstance(node, dict) and part not in node:
                node = normal(node, place.path[:depth])
            is_there = isinstance(node, dict) and part in node
            if not is_there and not (isinstance(node, list) and isinstance(part, int) and part < len(node)):
                return None
            node = node[part]
        return normal(node, place.path)

    def find(self, target: Target) -> Found | None:
        """None where a page names what is not there. An optional part or a table of settings need not be."""
        place = self.places.get(target.kind, {}).get(target.id)
        if place is None or (inner := _inside(target)) is None:
            return None
        place, declared = place.at(*inner[0]), inner[1]
        data = self.written(place)
        if not isinstance(data, dict) and target.at and target.at not in OPTIONAL_PARTS:
            return None
        return Found(place, declared, data if isinstance(data, dict) else None)


def _inside(target: Target) -> tuple[KeyPath, type[Table]] | None:
    first, *numbers = target.at.split(".")
    if not target.at:
        return (), SETTINGS[target.id] if target.kind == "settings" else _TOPS[target.kind]
    numbers = [first, *numbers] if target.kind in VOTING_KINDS else numbers
    if not all(number.isascii() and number.isdigit() and 0 < len(number) < 5 and int(number) for number in numbers):
        return None
    indexes = [int(number) - 1 for number in numbers]

    def members(rest: list[int]) -> KeyPath:
        return tuple(part for index in rest for part in ("members", index))

    if target.kind in VOTING_KINDS:
        return members(indexes), schema.GroupTable
    if target.kind == "hazard" and first in OF_A_HAZARD and len(indexes) == 1:
        return (first, indexes[0]), OF_A_HAZARD[first]
    if target.kind == "function" and first in SUBSYSTEMS:
        return (first, *members(indexes)), schema.GroupTable
    if target.kind == "function" and target.at == "specification":
        return (first,), SpecificationTable
    if target.kind == "function" and first in _LISTED and indexes:
        return (first, indexes[0], *members(indexes[1:])), _LISTED[first]
    return None


def read_state(files: Files, main: str, earlier: State) -> State:
    """What has not changed since the `earlier` state is taken over from it."""
    if files.read(main) is None:
        return State()
    gathered = Gathered(files, Problems())
    try:
        project = load_files(files, main, gathered, earlier.project)
    except InputError as refusal:
        state = State(gathered.contents or {main: files.read(main) or b""}, problems=refusal.problems)
        entries, devices, groups = (
            gathered.functions,
            {k: e.place for k, e in gathered.devices.items()},
            gathered.groups,
        )
        top, hazards, safeguards = gathered.main and gathered.main.place, gathered.hazards, gathered.safeguards
    else:
        state = State(project.contents, project)
        for name, function in state.functions.items():
            is_same = earlier.functions.get(name) is function
            state.fingerprints[name] = (
                earlier.fingerprints[name] if is_same else pipeline.fingerprint(function, project.analysis)
            )
        entries, devices, groups = list(project.entries.values()), project.device_places, project.library.groups
        top, hazards, safeguards = project.main.place, list(project.hazard_entries.values()), project.library.safeguards
    state.left_out = gathered.left_out
    state.places = {
        "function": _by_id(entries),
        "device": devices,
        "group": {name: entry.place for name, entry in groups.items()},
        "hazard": _by_id(hazards),
        "safeguard": {name: entry.place for name, entry in safeguards.items()},
    }
    state.places["settings"] = {name: top.at(name) for name in SETTINGS} if top else {}
    return state


def _by_id(entries: Sequence[Entry[schema.FunctionTable] | Entry[schema.HazardTable]]) -> dict[str, Place]:
    places: dict[str, Place] = {}
    for number, (table, place) in enumerate(entries, 1):
        name = table.id or "No id"
        places[f"{name} ({number})" if name in places else name] = place
    return places
