"""Which kind of table a row of headers starts, and what each of its columns holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from sifverify.project.format import schema
from sifverify.project.sheets.cells import Row, Sheet, column_name
from sifverify.project.sheets.headers.column_map import IGNORED, ColumnMap
from sifverify.project.sheets.headers.column_names import Header
from sifverify.project.sheets.headers.equipment import device_column, names_equipment
from sifverify.project.sheets.headers.header_units import unit_of
from sifverify.project.sheets.headers.two_row_headers import GROUP_KEYS, Titles, titles_of
from sifverify.project.sheets.headers.vocabulary import FAILURE_DATA, SUBSYSTEM_NAMES, spelt, squashed

Kind: TypeAlias = Literal[
    "devices", "functions", "groups", "common_cause", "accepted", "left_out", "revisions", "settings"
]

FUNCTION_KEYS = set(schema.FunctionTable.model_fields) - set(schema.Settings.model_fields)
DEVICE_DATA = set(schema.DeviceTable.model_fields) - set(schema.DeviceSettings.model_fields) - {"description"}
OWN_DATA = {
    "lambda_du",
    "lambda_d",
    "lambda_dd",
    "mttfd",
    "b10d",
    "wear_out",
}  # by which a function list defines its devices

_OF_A_GROUP = {*GROUP_KEYS, "quantity", "pst"}
_KEYS: dict[Kind, set[str]] = {
    "devices": {*schema.DeviceTable.model_fields, "error_factor", "unit", "quantity"},
    "functions": {*FUNCTION_KEYS, *_OF_A_GROUP, "subsystem", "unit"},
    "groups": {*GROUP_KEYS, "member"},
    "common_cause": {*schema.CommonCauseTable.model_fields, "common_cause_device"} - {"device"},
    "accepted": set(schema.AcceptedTable.model_fields),
    "left_out": {"place", "left_out_devices", "left_out_functions", "reason", "by", "date"},
    "revisions": set(schema.RevisionTable.model_fields),
    "settings": {"value"},
}
# The columns that may name a row's subject, the likeliest first.
_IDS: dict[Kind, tuple[str, ...]] = {
    "devices": ("id", "device", "device_name", "name", "tags", "model", "description"),
    "groups": ("shared_group",),
    "left_out": ("left_out",),
    "revisions": ("revision",),
    "settings": ("setting",),
}
_FUNCTION_IDS = ("function", "id")
_BY_MODE = {"failure_mode", "failure_rate"}  # the columns of a table with a row for each failure mode
_DEVICE_STAND_INS = ("device_name", "model", "type")  # in a function list that has no column for the device
_BARE_NAMES = {name.removesuffix("s") for name in SUBSYSTEM_NAMES} | set(SUBSYSTEM_NAMES)
_UNIT_WORDS = ("", "-", "unit", "units", "einheit", "unité")  # that may start a row of units


@dataclass
class Layout:
    kind: Kind
    titles: Titles
    id_column: int = 0
    columns: dict[int, Header] = field(default_factory=dict)  # those that are read, but for the id's
    idle: dict[int, str] = field(default_factory=dict)  # those that are known to have no bearing, each with why
    bare: dict[str, int] = field(default_factory=dict)  # by subsystem, that which is headed by its name alone
    loose: bool = False  # its kind is known only through loose headers

    def title(self, column: int) -> str:
        return " ".join(self.titles.texts.get(column, f"column {column_name(column)}").split())

    def with_key(self, *keys: str) -> dict[int, Header]:
        return {column: header for column, header in self.columns.items() if header.key in keys}

    def leave_out(self, column: int, why: str) -> None:
        self.columns.pop(column, None)
        self.idle[column] = why


def _kind(headers: Mapping[int, Header]) -> Kind | None:
    keys = {header.key for header in headers.values() if not header.subsystem}
    if {"setting", "value"} <= keys:
        return "settings"
    if {"left_out", "reason"} <= keys:
        return "left_out"
    if "shared_group" in keys and len(keys) > 1:
        return "groups"
    if keys & set(_FUNCTION_IDS):
        if "common_cause_device" in keys:
            return "common_cause"
        if {"code", "reason"} <= keys:
            return "accepted"
        in_subsystems = any(header.subsystem for header in headers.values()) or "subsystem" in keys
        has_rates = bool(keys & FAILURE_DATA - {"pfd_avg"}) or keys >= _BY_MODE
        if "function" not in keys and keys & FAILURE_DATA and not in_subsystems:  # a device may have a "Max SIL"
            keys -= {"target_sil", "demand_rate"} - {header.key for header in headers.values() if not header.loose}
        if "demand_rate" in keys or ((in_subsystems or "target_sil" in keys) and ("function" in keys or not has_rates)):
            return "functions"
    if (keys & FAILURE_DATA or keys >= _BY_MODE) and keys & set(_IDS["devices"]):
        return "devices"
    return "revisions" if {"revision", "date"} <= keys and keys & {"prepared_by", "by", "description"} else None


def find_layout(sheet: Sheet, number: int, above: Row, columns: ColumnMap) -> Layout | None:
    """The table whose headers stand in this row, if any does. `above` is their upper row, or empty."""
    row = sheet.rows[number]
    is_mapped = columns.entry(sheet, [f"column {column_name(column)}" for column in row] if columns.written else ())
    if not (above or sheet.turned or is_mapped) and sum(columns.understood(cell.text) for cell in row.values()) < 2:
        return None
    titles = titles_of(sheet, row, above, columns)
    headers = titles.headers
    if not any(column in row for column in headers) or (kind := _kind(headers)) is None:
        return None
    if (
        above
        and sum(column in row for column in headers) < 2
        and _kind({c: headers[c] for c in headers if c not in row})
    ):
        return None  # the upper row is a table's headers by itself
    usual = {column: header for column, header in headers.items() if not header.loose}
    layout = Layout(kind, titles, loose=sheet.turned or _kind(usual) != kind or not _id_columns(kind, usual))
    _assign(layout, _without_doubles(headers))
    return layout


def _id_columns(kind: Kind, headers: Mapping[int, Header]) -> list[int]:
    """The likeliest first."""
    wanted = _IDS.get(kind, _FUNCTION_IDS)
    found = [column for column, header in headers.items() if header.key in wanted and not header.subsystem]
    return sorted(found, key=lambda column: (wanted.index(headers[column].key), headers[column].loose))


def _without_doubles(headers: Mapping[int, Header]) -> dict[int, Header]:
    """Of two texts with one key, such as "Designation" and "Description", the loosely named one is a remark."""
    first: dict[tuple[str, str | None], int] = {}
    for column, header in sorted(headers.items(), key=lambda entry: entry[1].loose):
        first.setdefault((header.key, header.subsystem), column)
    texts = ("description", "name", "model", "manufacturer", "source", "references", "hazard")
    return {
        column: Header("notes", loose=True)
        if header.key in texts and header.loose and first[header.key, header.subsystem] != column
        else header
        for column, header in headers.items()
    }


def _assign(layout: Layout, headers: dict[int, Header]) -> None:
    kind = layout.kind
    layout.id_column = _id_columns(kind, headers)[0]
    del headers[layout.id_column]
    if kind == "functions":
        _find_equipment(layout, headers)
        _find_devices(layout, headers)
    plain = {header.key for header in headers.values() if not header.subsystem}
    known = {*_KEYS[kind], "notes"} - {"id"}
    if kind == "devices" and plain >= _BY_MODE:
        known |= _BY_MODE
    own_data = DEVICE_DATA - {"pfd_avg", "pfh"}  # in a list that holds its own failure rates, those two are results
    if kind == "functions" and "subsystem" in plain and OWN_DATA & plain:
        known |= own_data
    with_rates = {header.subsystem for header in headers.values() if header.key in OWN_DATA}
    # Where a table lacks the key on the right, the column on the left stands for it.
    stand_ins = {"device_name": "device"}
    if kind == "devices":
        stand_ins = {"references": "source", "mission_time": "useful_life"}
        stand_ins |= dict.fromkeys(("name", "device_name", "device"), "description")
    for column, header in headers.items():
        taken = {*plain, *(other.key for other in layout.columns.values())}
        if header.key == IGNORED:
            layout.leave_out(column, "as you asked")
        elif header.subsystem:
            allowed = {*_OF_A_GROUP, "name", "unit", *(own_data if header.subsystem in with_rates else ())}
            if kind == "functions" and header.key in allowed:
                layout.columns[column] = header._replace(key="group_name") if header.key == "name" else header
        elif header.key in known:
            layout.columns[column] = header
        elif (key := stand_ins.get(header.key)) in known and key not in taken:
            layout.columns[column] = header._replace(key=str(key))


def _find_equipment(layout: Layout, headers: dict[int, Header]) -> None:
    """A list with a row for each function may have a column for each device of a chain."""
    if any(header.key == "subsystem" for header in headers.values()):
        return
    for column, title in layout.titles.texts.items():
        if column not in layout.titles.headers and (subsystem := device_column(title)):
            headers[column] = Header("device", subsystem=subsystem, loose=True)
    for column in sorted(headers):
        headers[column] = headers.pop(column)


def _find_devices(layout: Layout, headers: dict[int, Header]) -> None:
    """A function list may call the device its model or type. A subsystem's name alone then heads its tags."""
    for subsystem in {header.subsystem for header in headers.values()}:
        keys = {column: header.key for column, header in headers.items() if header.subsystem == subsystem}
        if subsystem is None and "subsystem" not in keys.values():
            continue
        devices = [column for column, key in keys.items() if key == "device"]
        bare = [c for c in devices if squashed(spelt(layout.title(c))).removesuffix("s") in _BARE_NAMES]
        bare = [column for column in bare if column not in layout.titles.mapped]
        others = [column for wanted in _DEVICE_STAND_INS for column, key in keys.items() if key == wanted]
        further = [column for column in devices if names_equipment(layout.title(column)) and column not in bare]
        further += [column for column in devices if device_column(layout.title(column)) and column not in bare]
        devices = [column for column in devices if column not in further]
        if bare and subsystem:
            layout.bare[subsystem] = bare[0]
        if bare and len(devices) + len(others) > len(bare) and "tags" not in keys.values():
            headers[bare[0]] = headers[bare[0]]._replace(key="tags")
            devices.remove(bare[0])
        if others and not devices:
            headers[others[0]] = headers[others[0]]._replace(key="device")


def take_units(layout: Layout, row: Row) -> bool:
    """Whether a row holds nothing but the units of the headers above it. They are then the columns' units."""
    units, texts = {}, layout.titles.texts
    for column, header in layout.columns.items():
        if column in row and row[column].text != texts.get(column):
            try:
                units[column] = unit_of(header.dimension, spelt(row[column].text).strip("[]()"))
            except ValueError:
                return False
    names = row[layout.id_column].text.lower() if layout.id_column in row else ""
    if not any(units.values()) or names not in (*_UNIT_WORDS, texts.get(layout.id_column, "").lower()):
        return False
    if any(unit and layout.columns[column].unit not in ("", unit) for column, unit in units.items()):
        return False
    layout.columns.update({c: layout.columns[c]._replace(unit=unit) for c, unit in units.items() if unit})
    return True
