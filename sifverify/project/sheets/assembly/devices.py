"""The devices of all tables: a row each, a row for each failure mode, or in the rows of a function list."""

import re
from collections import defaultdict

from sifverify.project.sheets.assembly.derived import settle_figures
from sifverify.project.sheets.assembly.merging import merge, with_lists
from sifverify.project.sheets.headers.column_names import read_header
from sifverify.project.sheets.headers.layout import DEVICE_DATA, OWN_DATA
from sifverify.project.sheets.headers.vocabulary import FAILURE_DATA, spelt
from sifverify.project.sheets.rows.account import Account, Subject, quoted, short
from sifverify.project.sheets.rows.records import Line, Record, entries, put_part
from sifverify.units.quantities import parse_rate

# Failure modes that have no part in a safety function, and sums.
_NO_BEARING = re.compile(
    r"(fail )?(no[ -]effect|no[ -]part|not part|residual|annunciation.*|don'?t care)( failures?)?( \(.*\))?|totals?|sum"
    r"|ne|a[du]|ohne (aus)?wirkung|summe|gesamt|sans effet"
)


class Devices:
    def __init__(self, account: Account, table: Record) -> None:
        self.account, self.table = account, table

    def add(self, lines: list[Line]) -> None:
        by_mode: dict[tuple[object, str], list[Line]] = defaultdict(list)
        for line in sorted(lines, key=lambda line: line.struck):
            if "failure_rate" in line.record.columns:
                by_mode[line.id_spot.sheet, line.id].append(line)
            elif not line.struck:
                self._define(line, line.record)
        for rows in by_mode.values():
            self._define(rows[0], self._of_modes(rows))
        for line in (line for line in lines if line.struck and line.id not in self.table.values):
            self._define(line, line.record)
            self._doubt(line, f"The device {quoted(line.id)} is struck out.")

    def _doubt(self, line: Line, text: str, key: str = "") -> None:
        spot = line.record.at(key) if key else line.id_spot
        self.account.doubt(spot, text, [Subject("devices", short(line.id, 200))])

    def _define(self, line: Line, record: Record) -> None:
        if line.id in self.table.values:
            message = f'"{line.id}" is also the id at {self.table.spots[line.id]}; keep one, or rename it'
            self.account.refuse(line.id_spot, "duplicate", message)
            return
        if (quantity := record.values.pop("quantity", 1)) != 1:
            text = f"The quantity of {quoted(line.id)}, {short(str(quantity))}, is not used: its rates count once."
            self._doubt(line._replace(record=record), text, "quantity")
        self.table.put(line.id, with_lists(record, self.account), line.id_spot)

    def _of_modes(self, lines: list[Line]) -> Record:
        device = lines[0].record.emptied()
        for line in lines:
            row = line.record
            device.remarks += [remark for remark in row.remarks if remark not in device.remarks]
            device.literal |= row.literal
            for key, value, spot in entries(row):
                if key not in ("failure_mode", "failure_rate") and not (key == "description" and key in device.values):
                    merge(device, key, value, spot, self.account)
            if "failure_rate" in row.values:
                self._add_mode(device, line)
        return device

    def _add_mode(self, device: Record, line: Line) -> None:
        row = line.record
        names, rate = [str(name) for name in row.values.get("failure_mode", ())], row.values["failure_rate"]
        headers = filter(None, map(read_header, [" ".join(names), *names]))
        key = next((header.key for header in headers if header.key.startswith("lambda_") and not header.part), None)
        if key is None and any(_NO_BEARING.fullmatch(spelt(name)) for name in names):
            self.account.skip(row.at("failure_mode"), f'the failure mode "{short(" ".join(names))}"')
        elif key is None:
            self._doubt(line, f"The failure mode {quoted(' '.join(names))} is not read.", "failure_mode")
        elif key not in device.values:
            device.put(key, rate, row.at("failure_rate"))
        else:
            try:
                device.values[key] = f"{parse_rate(device.values[key]) + parse_rate(rate):.12g} /h"
            except ValueError as error:
                self.account.refuse(row.at("failure_rate"), "bad-value", str(error), key)
            self.account.assume(row.at("failure_rate"), f"Rows of one device with the same {key} are added up.")

    def take_from(self, group: Record) -> None:
        """Failure data in a group's row define its device."""
        rate, name = next((key for key in group.values if key in OWN_DATA), None), group.values.get("device")
        if rate is None:
            return
        if not isinstance(name, str):
            self.account.refuse(group.at(rate), "conflict", "needs one device in its row; give each device a row", rate)
            return
        device = self.table.values.setdefault(name, group.emptied())
        self.table.spots.setdefault(name, group.at("device"))
        for key in [key for key in group.values if key in DEVICE_DATA]:
            merge(device, key, group.values.pop(key), group.at(key), self.account)

    def settle(self) -> None:
        for name, device in self.table.values.items():
            settle_figures(name, device, self.account)
            _spread_error_factor(device)
            if "proof_test_interval" in device.values and "proof_test_interval" not in device.literal:
                taken = "The test interval in a device's row is taken as the plant's, and comes before [defaults]"
                remedy = 'If it is only the maker\'s, map its column to "ignore"'
                self.account.assume(device.at("proof_test_interval"), f"{taken}. {remedy}.")


def _spread_error_factor(record: Record) -> None:
    """A column "Error factor" holds for each rate of its row that has no uncertainty of its own."""
    factor = record.values.pop("error_factor", None)
    for key in [key for key in record.values if key in FAILURE_DATA] if factor is not None else ():
        value = record.values[key]
        if not isinstance(value, dict) or (key == "wear_out" and "error_factor" not in value):
            put_part(record, key, "error_factor", factor, record.spots["error_factor"])
