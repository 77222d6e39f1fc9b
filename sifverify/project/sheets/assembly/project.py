"""The rows of all tables, put together as one project file's data."""

import re
from collections import defaultdict
from collections.abc import Collection
from typing import Any, TypeAlias

from sifverify import limits
from sifverify.errors import ProblemCode, code_of
from sifverify.project.format.fields import key_form, suggestion
from sifverify.project.format.schema import AnalysisTable, Defaults, ProjectTable, Settings
from sifverify.project.format.source import KeyPath, Source
from sifverify.project.sheets.cells import Spot
from sifverify.project.sheets.headers.column_names import Header
from sifverify.project.sheets.headers.layout import DEVICE_DATA, FUNCTION_KEYS, OWN_DATA
from sifverify.project.sheets.headers.vocabulary import SUBSYSTEM_NAMES, parts_of, spelt, squashed
from sifverify.project.sheets.rows.records import Line, Reader, Record, entries, put_part, spread_error_factor
from sifverify.project.sheets.rows.values import as_list, has_decimal_commas, read_cell, tag_list

SETTINGS = [
    *(f"project.{key}" for key in ProjectTable.model_fields if key != "revisions"),
    *(f"analysis.{key}" for key in AnalysisTable.model_fields),
    *(f"defaults.{key}" for key in Defaults.model_fields),
    "report.paper",
]
_OFTEN_SHARED = ("proof_test_interval", "proof_test_coverage", "overhaul_interval", "mttr", "mrt")
_HARD_WIRED = ("none", "hardwired")

Path: TypeAlias = tuple[str | int, ...]  # of a group: its subsystem or shared group, then its numbers as a member


class Assembly:
    """`top` is the project."""

    def __init__(self, reader: Reader, start: Spot) -> None:
        self.reader, self.top = reader, Record(start)
        self._functions: dict[str, Record] = {}
        self._described: dict[str, Spot] = {}
        self._groups: dict[str | None, dict[Path, list[Record]]] = defaultdict(lambda: defaultdict(list))
        steps = {
            "settings": self._setting,
            "revisions": self._revision,
            "devices": self._device,
            "groups": self._shared_group,
            "functions": self._function,
            "common_cause": self._listed,
            "accepted": self._listed,
        }
        for kind, step in steps.items():
            for line in (line for line in reader.lines if line.kind == kind):
                step(str(line.id), line)
        self._check_first_rows()
        for function in self._functions.values():
            _mode_for_rate(function)
        for name, groups in self._groups.items():
            self._nest(self._table("groups") if name is None else self._functions[name], groups, name)
        if self._functions:
            self.top.values["sif"] = list(self._functions.values())

    def _refuse(self, spot: Spot, code: ProblemCode, message: str, key: str = "") -> None:
        self.reader.refuse(spot.problem(code, message, key))

    def _table(self, name: str) -> Record:
        table: Record = self.top.values.setdefault(name, Record(self.top.spot))
        return table

    def _devices(self) -> Collection[str]:
        return self.top.values["devices"].values if "devices" in self.top.values else ()

    def _with_lists(self, record: Record) -> Record:
        for key, value, spot in list(entries(record)):
            try:
                if key == "tags":
                    record.values[key] = tag_list(value, record.values.get("vote"))
                else:
                    record.values[key] = as_list(key, value, self._devices() if key == "device" else ())
            except ValueError as error:
                self._refuse(spot, code_of(error), str(error), key)
        return record

    def _merge(self, record: Record, key: str, value: Any, spot: Spot) -> None:
        """A value that stands in several rows must be the same in all."""
        if key not in record.values:
            record.put(key, value, spot)
        elif str(record.values[key]).split() != str(value).split():
            self._refuse(spot, "conflict", f"differs from {record.spots[key]}; make them agree, or check the id", key)

    def _setting(self, name: str, line: Line) -> None:
        setting, _, part = ".".join(map(key_form, name.split("."))).replace(".", "/", 1).partition(".")
        setting = setting.replace("/", ".")
        if line.cell is None:
            return
        if setting not in SETTINGS or part not in ("", *parts_of(setting.partition(".")[2])):
            remedy = suggestion(name, SETTINGS, "write it like defaults.mission_time")
            self._refuse(line.id_spot, "unknown-key", f'"{name}" is not a known setting; {remedy}')
            return
        table, key = setting.split(".")
        spot = line.record.spots["value"]
        if (first := self._described.setdefault(f"setting {setting}.{part}", spot)) != spot:
            self._refuse(spot, "duplicate", f"is also stated at {first}; keep one", name)
        try:
            value = read_cell(line.cell, Header(key, part=part or None), has_decimal_commas(spot.sheet))
            put_part(self._table(table), key, part or None, as_list(key, value), spot)
        except ValueError as error:
            self._refuse(spot, code_of(error), str(error), name)

    def _revision(self, name: str, line: Line) -> None:
        line.record.values = {"revision": name, **line.record.values}
        self._table("project").values.setdefault("revisions", []).append(line.record)

    def _device(self, name: str, line: Line) -> None:
        devices = self._table("devices")
        if name in devices.values:
            self._refuse(
                line.id_spot, "duplicate", f'"{name}" is also the id at {devices.spots[name]}; keep one, or rename it'
            )
            return
        spread_error_factor(line.record)
        devices.put(name, self._with_lists(line.record), line.id_spot)

    def _shared_group(self, name: str, line: Line) -> None:
        member = str(line.record.values.pop("member", ""))
        if not re.fullmatch(r"([1-9][0-9]{0,2}(\.|$))*", member):
            self._refuse(
                line.record.spots["member"],
                "bad-value",
                f'"{member}" is not a member\'s number; write it like 2 or 2.1',
            )
            return
        path: Path = (name, *map(int, re.findall("[0-9]+", member)))
        if earlier := self._groups[None][path]:
            self._refuse(
                line.id_spot, "duplicate", f"is also defined at {earlier[0].spot}; keep one, or rename it", name
            )
        earlier.append(self._with_lists(line.record))

    def _function(self, name: str, line: Line) -> None:
        function = self._functions.setdefault(name, Record(line.record.spot, {"id": name}, {"id": line.id_spot}))
        row = self._with_lists(line.record)
        written = row.values.pop("subsystem", None)
        if written is None and (first := self._described.setdefault(name, line.id_spot)) != line.id_spot:
            self._refuse(line.id_spot, "duplicate", f'"{name}" is also the id at {first}; give each function its own')
            return
        function.remarks += [remark for remark in row.remarks if remark not in function.remarks]
        group = Record(row.spot)
        for key, value, spot in entries(row):
            if key in FUNCTION_KEYS or (written is None and key in Settings.model_fields):
                self._merge(function, key, value, spot)
            else:
                group.put(key, value, spot)
        if rate := next((key for key in group.values if key in OWN_DATA), None):
            self._own_device(group, rate)
        if written is not None:
            self._place(name, str(written), row.spots["subsystem"], group)
        elif group.values:
            key, _, spot = next(entries(group))
            self._refuse(
                spot, "incomplete", 'belongs to no subsystem; fill in "Subsystem", or head it like "Sensor device"', key
            )
        for subsystem, columns in line.subsystems.items():
            self._place(name, subsystem, columns.spot, self._with_lists(columns))

    def _check_first_rows(self) -> None:
        """A cell merged over a function's rows stands, once saved as CSV, in the first alone."""
        later: dict[str | None, list[Record]] = defaultdict(list)
        for line in self.reader.lines:
            if line.continues:
                later[line.id].append(line.record)
        for line in self.reader.lines:
            spots = line.record.spots
            if line.continues or line.kind != "functions" or line.id not in later or "subsystem" not in spots:
                continue
            for key in Settings.model_fields:
                if key not in spots or any(key in record.spots for record in later[line.id]):
                    continue
                if (spots[key].column or 0) < (spots["subsystem"].column or 0):
                    remedy = "repeat it in each row that it holds for, or move the column to the right of the subsystem"
                    self._refuse(
                        spots[key], "ambiguous", f"may be meant for its row or for the whole function; {remedy}", key
                    )
                elif key in _OFTEN_SHARED:
                    self.reader.assumptions.append(f"{spots[key]}: {key} is taken to hold for this row alone.")

    def _own_device(self, group: Record, rate: str) -> None:
        """Failure data in a group's row define its device."""
        name = group.values.get("device")
        if not isinstance(name, str):
            self._refuse(group.spots[rate], "conflict", "needs one device in its row; give each device a row", rate)
            return
        device = self._table("devices").values.setdefault(name, Record(group.spot))
        for key in [key for key in group.values if key in DEVICE_DATA]:
            self._merge(device, key, group.values.pop(key), group.spots[key])

    def _place(self, name: str, written: str, spot: Spot, group: Record) -> None:
        found = re.fullmatch(r"(\D+)((?:[1-9][0-9]{0,2}(?:\.|$))*)", spelt(written))
        subsystem = found and SUBSYSTEM_NAMES.get(squashed(found[1]).removesuffix("subsystem"))
        if not found or not subsystem:
            self._refuse(
                spot, "bad-value", f'"{written}" is not a subsystem; write sensor, logic, final element or layer'
            )
            return
        groups, numbers = self._groups[name], tuple(map(int, re.findall("[0-9]+", found[2])))
        if subsystem == "layers" and not numbers:
            numbers = (1 + sum(path[0] == "layers" and len(path) == 2 for path in groups),)
        if group.values:
            groups[subsystem, *numbers].append(group)

    def _listed(self, name: str, line: Line) -> None:
        if name not in self._functions:
            remedy = suggestion(name, self._functions, "add it to the function list")
            self._refuse(line.id_spot, "unknown-name", f'there is no function "{name}"; {remedy}')
            return
        record = self._with_lists(line.record)
        if "common_cause_device" in record.values:
            record.values = {"device": record.values.pop("common_cause_device"), **record.values}
            record.spots["device"] = record.spots["common_cause_device"]
        self._functions[name].values.setdefault(line.kind, []).append(record)

    def _nest(self, owner: Record, groups: dict[Path, list[Record]], function: str | None) -> None:
        def members(path: Path) -> list[Record]:
            inside = {
                other[len(path)]: rows[0].spot for other, rows in groups.items() if other[:-1][: len(path)] == path
            }
            if gap := next((number for number in range(1, len(inside) + 1) if number not in inside), None):
                self._refuse(
                    list(inside.values())[-1], "incomplete", f"member {gap} is not there; number the members from 1"
                )
            return [build((*path, number), spot) for number, spot in sorted(inside.items())]

        def build(path: Path, spot: Spot) -> Record:
            rows = groups.get(path) or [Record(spot)]
            for row in rows:
                if "group_name" in row.values:
                    row.values = {"name": row.values.pop("group_name"), **row.values}
            if len(path) > limits.NESTING + 1:
                self._refuse(spot, "past-limit", f"is past the limit of {limits.NESTING} levels of nesting; flatten it")
            elif inner := members(path):
                if len(rows) > 1:
                    self._refuse(rows[1].spot, "duplicate", f"describes the same vote as {rows[0].spot}; keep one")
                rows[0].values["members"] = inner
            if len(rows) == 1:
                return rows[0]
            taken = f"{function} has {len(rows)} rows for {'.'.join(map(str, path))}, which are taken to be in series."
            self.reader.assumptions.append(f"{rows[0].spot}: {taken} For a vote over them, see docs/spreadsheets.md.")
            return Record(rows[0].spot, {"vote": f"{len(rows)}oo{len(rows)}", "members": rows}, remarks=[taken])

        for root, spot in {str(path[0]): rows[0].spot for path, rows in groups.items()}.items():
            built: Any = members((root,)) if function and root == "layers" else build((root,), spot)
            owner.put(root, "none" if function and root == "logic" and self._hard_wired(built) else built, spot)

    def _hard_wired(self, logic: Record) -> bool:
        name = logic.values.get("device")
        if not isinstance(name, str) or squashed(name.lower()) not in _HARD_WIRED:
            return False
        if name in self._devices():
            self._refuse(
                logic.spots["device"], "conflict", f'"{name}" means no logic, but is also a device; rename the device'
            )
        elif {"members", "use"} & set(logic.values):
            self._refuse(
                logic.spots["device"], "conflict", f'"{name}" means no logic, so it takes no members or use; clear one'
            )
        return True


def _mode_for_rate(function: Record) -> None:
    """A list that gives only the mode."""
    if "mode" in function.values and not {"demand_rate", "mode_reason"} & set(function.values):
        function.put("demand_rate", function.values.pop("mode"), function.spots["mode"])


def as_source(top: Record, label: str | None) -> Source:
    """Data that can be validated like a TOML file's. Without a `label`, each place names its own file."""
    spots: dict[KeyPath, Spot] = {}

    def plain(value: Any, path: KeyPath, spot: Spot) -> Any:
        spots[path] = value.spot if isinstance(value, Record) else spot
        if isinstance(value, Record):
            return {key: plain(inner, (*path, key), at) for key, inner, at in entries(value)}
        return [plain(inner, (*path, i), spot) for i, inner in enumerate(value)] if isinstance(value, list) else value

    def locate(path: KeyPath) -> str | None:
        spot = next(spots[path[:length]] for length in range(len(path), -1, -1) if path[:length] in spots)
        return spot.where if label else str(spot)

    return Source(label or "", plain(top, (), top.spot), locate)
