"""Which kind of table a row of headers starts, and what each of its columns holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from sifverify.errors import Problem
from sifverify.project.format import schema
from sifverify.project.sheets.cells import Row, Sheet, Spot, column_name
from sifverify.project.sheets.headers.column_names import Header, read_header, understood, unit_of
from sifverify.project.sheets.headers.two_row_headers import GROUP_KEYS, titles_of
from sifverify.project.sheets.headers.vocabulary import FAILURE_DATA, spelt

Kind: TypeAlias = Literal["devices", "functions", "groups", "common_cause", "accepted", "revisions", "settings"]

FUNCTION_KEYS = set(schema.FunctionTable.model_fields) - set(schema.Settings.model_fields)
DEVICE_DATA = set(schema.DeviceTable.model_fields) - set(schema.DeviceSettings.model_fields) - {"description"}
OWN_DATA = {"lambda_du", "lambda_d", "mttfd", "b10d", "wear_out"}  # by which a function list defines its devices

_KEYS: dict[Kind, set[str]] = {
    "devices": {*schema.DeviceTable.model_fields, "error_factor"},
    "functions": {*FUNCTION_KEYS, *GROUP_KEYS, "subsystem"},
    "groups": {*GROUP_KEYS, "member"},
    "common_cause": {*schema.CommonCauseTable.model_fields, "common_cause_device"} - {"device"},
    "accepted": set(schema.AcceptedTable.model_fields),
    "revisions": set(schema.RevisionTable.model_fields),
    "settings": {"value"},
}
# The columns that may name a row's subject, the likeliest first.
_IDS: dict[Kind, tuple[str, ...]] = {
    "devices": ("id", "device", "device_name", "name", "tags", "model"),
    "groups": ("shared_group",),
    "revisions": ("revision",),
    "settings": ("setting",),
}
_FUNCTION_IDS = ("function", "id")


@dataclass
class Layout:
    kind: Kind
    titles: dict[int, str]  # every header, as it is written
    unread_headings: dict[int, str]
    assumed: dict[int, str]
    id_column: int = 0
    columns: dict[int, Header] = field(default_factory=dict)  # those that are understood, but for the id's
    problems: list[Problem] = field(default_factory=list)

    def title(self, column: int) -> str:
        return " ".join(self.titles.get(column, f"column {column_name(column)}").split())


def _kind(headers: Mapping[int, Header]) -> Kind | None:
    keys = {header.key for header in headers.values() if not header.subsystem}
    if {"setting", "value"} <= keys:
        return "settings"
    if "shared_group" in keys and len(keys) > 1:
        return "groups"
    if keys & set(_FUNCTION_IDS):
        if "common_cause_device" in keys:
            return "common_cause"
        if {"code", "reason"} <= keys:
            return "accepted"
        in_subsystems = any(header.subsystem for header in headers.values()) or "subsystem" in keys
        has_rates = bool(keys & FAILURE_DATA - {"pfd_avg"})
        if "demand_rate" in keys or ((in_subsystems or "target_sil" in keys) and ("function" in keys or not has_rates)):
            return "functions"
    if keys & FAILURE_DATA and keys & set(_IDS["devices"]):
        return "devices"
    return "revisions" if {"revision", "date", "prepared_by"} <= keys else None


def find_layout(sheet: Sheet, number: int, above: Row) -> Layout | None:
    """The table whose headers stand in this row, if any does. `above` is their upper row, or empty."""
    row = sheet.rows[number]
    if not above and sum(understood(cell.text) for cell in row.values()) < 2:
        return None
    found = titles_of(row, above)
    titles = found.texts
    if found.joined + sum(understood(cell.text) for cell in row.values() if not cell.spilled) < 2:
        return None
    headers = {column: header for column, title in titles.items() if (header := read_header(title))}
    if (kind := _kind(headers)) is None:
        return None
    layout = Layout(kind, titles, found.unread, found.assumed)
    _assign(layout, headers)
    seen: dict[tuple[str | None, ...], int] = {}
    for column, header in layout.columns.items():
        first = seen.setdefault((header.key, header.part, header.subsystem), column)
        fault = found.faults.get(column, header.fault)
        if first != column and header.key != "notes":
            fault = "duplicate", f"is the same as column {column_name(first)}; keep one"
        if fault:
            code, message = fault
            layout.problems.append(Spot(sheet, number, column).problem(code, message, layout.title(column)))
    return layout


def _assign(layout: Layout, headers: Mapping[int, Header]) -> None:
    kind, plain = layout.kind, {column: header.key for column, header in headers.items() if not header.subsystem}
    candidates = _IDS.get(kind, _FUNCTION_IDS)
    layout.id_column = next(column for wanted in candidates for column, key in plain.items() if key == wanted)
    known = {*_KEYS[kind], "notes"}
    if kind == "functions" and "subsystem" in plain.values() and OWN_DATA & set(plain.values()):
        known |= DEVICE_DATA - {"pfd_avg", "pfh"}  # a list that holds its own failure rates
    # Where a table lacks the key on the right, the column on the left stands for it.
    stand_ins = {"device_name": "device"}
    if kind == "devices":
        stand_ins = {"references": "source", **dict.fromkeys(("name", "device_name", "device"), "description")}
    for column, header in headers.items():
        taken = {*plain.values(), *(other.key for other in layout.columns.values())}
        if header.subsystem:
            if kind == "functions" and header.key in {*GROUP_KEYS, "name"}:
                layout.columns[column] = header._replace(key="group_name") if header.key == "name" else header
        elif column == layout.id_column:
            continue
        elif header.key in known - {"id"}:
            layout.columns[column] = header
        elif (key := stand_ins.get(header.key)) in known and key not in taken:
            layout.columns[column] = Header(str(key))


def take_units(layout: Layout, row: Row) -> bool:
    """Whether a row holds nothing but the units of the headers above it. They are then the columns' units."""
    units = {}
    for column, header in layout.columns.items():
        if column in row and row[column].text != layout.titles[column]:
            try:
                units[column] = unit_of(header.dimension, spelt(row[column].text).strip("[]()"))
            except ValueError:
                return False
    names = row[layout.id_column].text.lower() if layout.id_column in row else ""
    if not any(units.values()) or names not in ("", "-", "unit", "units", layout.titles[layout.id_column].lower()):
        return False
    if any(unit and layout.columns[column].unit not in ("", unit) for column, unit in units.items()):
        return False
    layout.columns.update({c: layout.columns[c]._replace(unit=unit) for c, unit in units.items() if unit})
    return True
