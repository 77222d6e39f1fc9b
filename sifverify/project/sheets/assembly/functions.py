"""The rows of all function lists, put together as functions."""

import contextlib
import copy
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from sifverify.project.format.fields import suggestion
from sifverify.project.format.schema import Settings
from sifverify.project.sheets.assembly.devices import Devices
from sifverify.project.sheets.assembly.index import Index
from sifverify.project.sheets.assembly.merging import merge, with_lists
from sifverify.project.sheets.assembly.nesting import Nesting, Path
from sifverify.project.sheets.cells import Spot, column_name
from sifverify.project.sheets.headers.equipment import subsystem_of
from sifverify.project.sheets.headers.layout import FUNCTION_KEYS, OWN_DATA
from sifverify.project.sheets.headers.vocabulary import SUBSYSTEM_NAMES, spelt, squashed
from sifverify.project.sheets.rows.account import Account, short
from sifverify.project.sheets.rows.lists import ids_in
from sifverify.project.sheets.rows.records import Line, Record, entries
from sifverify.units.display import YEAR
from sifverify.units.quantities import parse_rate

_OFTEN_SHARED = ("proof_test_interval", "proof_test_coverage", "overhaul_interval", "mttr", "mrt")
_MAY_DIFFER = ("description", "references")  # in a list with a row for each tag, where they may be the tag's
_MODE = re.compile(r"(low|high|continuous|on|demand)(demand)?(mode)?")


class Functions:
    def __init__(self, account: Account, devices: Devices, index: Index) -> None:
        self.account, self.devices, self.index = account, devices, index
        self._knows_all_devices = False
        self.found: dict[str, Record] = {}
        self._described: dict[str, Spot] = {}
        self._rows: dict[str, dict[Path, list[Record]]] = defaultdict(lambda: defaultdict(list))

    def add(self, lines: list[Line]) -> None:
        self._check_first_rows(lines)
        ids = {line.id for line in lines}
        records = (record for line in lines for record in (line.record, *line.subsystems.values()))
        defines_none = all(OWN_DATA.isdisjoint(record.values) for record in records)
        self._knows_all_devices = self.account.strict and bool(self.devices.table.values) and defines_none
        for line in lines:
            for own in self._for_each_function(line, ids):
                self._add(own)
        for name, function in self.found.items():
            self._settle_mode(function)
            Nesting(self._rows[name], name, self.account).put_into(function, self.devices.table.values)

    def add_listed(self, line: Line) -> None:
        """A common cause, or an accepted finding."""
        if line.id not in self.found:
            remedy = suggestion(line.id, self.found, "add it to the function list")
            self.account.refuse(line.id_spot, "unknown-name", f'there is no function "{line.id}"; {remedy}')
            return
        record = with_lists(line.record, self.account)
        if "common_cause_device" in record.values:
            record.values = {"device": record.values.pop("common_cause_device"), **record.values}
            record.spots["device"] = record.spots["common_cause_device"]
        self.found[line.id].values.setdefault(line.kind, []).append(record)

    def _for_each_function(self, line: Line, ids: set[str]) -> Iterator[Line]:
        named = ids_in(line.id)
        if (
            len(named) < 2
            or ids.isdisjoint(named)
            or "subsystem" not in line.record.values
            or line.record.literal > {"subsystem"}
        ):
            yield line
            return
        self.account.assume(line.id_spot, f'A row of "{short(line.id)}" is taken to belong to each of those functions.')
        for name in named:
            row = replace(line.record, values=copy.deepcopy(line.record.values), spots=dict(line.record.spots))
            yield line._replace(id=name, record=row, subsystems={})

    def _add(self, line: Line) -> None:
        name, account, known = line.id, self.account, self.devices.table.values
        function = self.found.setdefault(name, line.record.emptied())
        function.values.setdefault("id", name)
        function.spots.setdefault("id", line.id_spot)
        if "subsystem" in line.record.values:
            self.index.complete(line.record, known)
        row = with_lists(line.record, account, known)
        written = row.values.pop("subsystem", None)
        if written is None and (first := self._described.setdefault(name, line.id_spot)) != line.id_spot:
            account.refuse(line.id_spot, "duplicate", f'"{name}" is also the id at {first}; give each function its own')
            return
        group = row.emptied()
        remarks = function.remarks if written is None else group.remarks
        remarks += [remark for remark in row.remarks if remark not in remarks]
        for key, value, spot in entries(row):
            if key in _MAY_DIFFER and function.values.get(key, value) != value and key not in row.literal:
                remarks.append(f"{key}: {value}")
            elif key in FUNCTION_KEYS or (written is None and key in Settings.model_fields):
                merge(function, key, value, spot, account)
            else:
                group.put(key, value, spot)
        if written is not None:
            self._place(name, str(written), row.spots["subsystem"], group)
        elif group.values:
            key, _, spot = next(entries(group))
            entry = f"column {column_name(spot.column or 1)}=sensor.{key}"
            remedy = f'fill in "Subsystem", or say which, as with --column "{entry}"'
            account.refuse(spot, "incomplete", f"belongs to no subsystem; {remedy}", key)
        for subsystem, columns in line.subsystems.items():
            if "process_safety_time" in columns.values:
                spot = columns.at("process_safety_time")
                merge(function, "process_safety_time", columns.values.pop("process_safety_time"), spot, account)
            self.index.complete(columns, known)
            if self._knows_all_devices:
                self.index.check_header(columns, subsystem, known)
            self._place(name, subsystem, columns.spot, with_lists(columns, account, known))

    def _place(self, name: str, written: str, spot: Spot, group: Record) -> None:
        found = re.fullmatch(r"(\D+)((?:[1-9][0-9]{0,2}(?:\.|$))*)", spelt(written))
        subsystem = found and SUBSYSTEM_NAMES.get(squashed(found[1].replace("(s)", "")).removesuffix("subsystem"))
        subsystem = subsystem or (subsystem_of(written) if found and not found[2] else None)
        if not found or not subsystem:
            message = f'"{written}" is not a subsystem; write sensor, logic, final element or layer'
            self.account.refuse(spot, "bad-value", message)
            return
        self.devices.take_from(group)
        groups, numbers = self._rows[name], tuple(map(int, re.findall("[0-9]+", found[2])))
        if subsystem == "layers" and not numbers:
            numbers = (1 + sum(path[0] == "layers" and len(path) == 2 for path in groups),)
        if group.values:
            groups[subsystem, *numbers].append(group)

    def _check_first_rows(self, lines: list[Line]) -> None:
        """A cell merged over a function's rows stands, once saved as CSV, in the first alone."""
        later: dict[str, list[Record]] = defaultdict(list)
        for line in (line for line in lines if line.continues):
            later[line.id].append(line.record)
        for line in lines:
            spots = line.record.spots
            if line.continues or line.id not in later or "subsystem" not in spots:
                continue
            for key in Settings.model_fields:
                if key not in spots or any(key in record.spots for record in later[line.id]):
                    continue
                if (spots[key].column or 0) < (spots["subsystem"].column or 0):
                    remedy = "repeat it in each row that it holds for, or move the column to the right of the subsystem"
                    message = f"may be meant for its row or for the whole function; {remedy}"
                    self.account.refuse(spots[key], "ambiguous", message, key)
                elif key in _OFTEN_SHARED:
                    self.account.assume(spots[key], f"{key} is taken to hold for this row alone, of {short(line.id)}.")

    def _settle_mode(self, function: Record) -> None:
        """A list's mode stands in for a demand rate that it lacks, and says nothing beside one that fits it."""
        values = function.values
        found = _MODE.fullmatch(squashed(spelt(str(values.get("mode", "")))))
        if not found or "mode_reason" in values:
            return
        mode, spot = found[1], function.at("mode")
        if mode in ("on", "demand"):  # which may be low or high
            del values["mode"]
        elif "demand_rate" not in values:
            del values["mode"]
            function.put("demand_rate", mode, spot)
        elif mode == mode_of(values["demand_rate"]):
            del values["mode"]
            self.account.assume(spot, "The mode agrees with the demand rate, and is left to follow from it.")
        else:
            function.put("mode_reason", f"As stated in {spot.place}", spot)


def mode_of(demand_rate: object) -> str | None:
    if found := _MODE.fullmatch(squashed(spelt(str(demand_rate)))):
        return found[1]
    with contextlib.suppress(ValueError):
        return "low" if parse_rate(demand_rate) * YEAR <= 1 + 1e-9 else "high"
    return None
