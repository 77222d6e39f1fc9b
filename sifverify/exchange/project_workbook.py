"""A project as the workbook that `import` reads: every table as it is written, so that origins and draws stay."""

import contextlib
import json
from collections.abc import Iterator, Mapping
from typing import Any

from sifverify.exchange.xlsx_writer import workbook
from sifverify.model.function import SUBSYSTEMS
from sifverify.project.format import schema
from sifverify.project.format.fields import key_form
from sifverify.project.format.keys import KEYS
from sifverify.project.format.source import Place
from sifverify.project.format.specification import SpecificationTable
from sifverify.project.loading import Project
from sifverify.project.sheets.assembly.project import SETTINGS
from sifverify.project.sheets.assembly.tags import tags_in
from sifverify.project.sheets.cells import Cell
from sifverify.project.sheets.headers.vocabulary import NAME_LISTS, SHARE_LISTS, TEXT_LISTS, dimension
from sifverify.project.sheets.rows.hazards.keyed import FACTORS, HAZARD, SAFEGUARD
from sifverify.project.sheets.rows.lists import as_list
from sifverify.project.sheets.rows.reader import GUIDE_HEADERS, GUIDE_SHEET
from sifverify.project.sheets.rows.values import is_blank

_GROUP = "group_name vote device tags use beta beta_d proof_test_interval partial_test_interval detected_faults"
# Each sheet with what a row of it is, and the columns that it has even when they are empty.
_SHEETS = {
    "Project": ("A setting of the whole project.", "setting value"),
    "Devices": (
        "A device.",
        "device description lambda_du lambda_dd lambda_s proof_test_coverage partial_test_coverage mttr type sc source",
    ),
    "Functions": ("A function.", "function name target_sil target_rrf demand_rate hazard safe_state"),
    "Groups": (
        "A group of a function. Its subsystem is sensor, logic, final_element or layers.1; "
        'sensor.2 is the second member of the sensor\'s vote. The device "none" is hard-wired logic.',
        f"function subsystem {_GROUP}",
    ),
    "Shared groups": ("A group that many functions use, or one of its members.", f"shared_group member {_GROUP}"),
    "Common cause": ("A cause that fails one device across groups.", "function common_cause_device tags beta"),
    "Accepted": ("A warning or blocker that is accepted for a reason.", "function code subject reason by date"),
    "Specification": (
        "A text of a function's specification, under its key, such as reset. Keep these four columns as they are. "
        "Only trip_points, ranges, output_actions and leakage take a tag, and then a row for each.",
        "function specification tag text",
    ),
    "Revisions": ("A revision of the report.", "revision date description prepared_by checked_by approved_by"),
    "Left out": (
        "What an imported table held that could not be used. It blocks until it has a reason.",
        "left_out reason",
    ),
}
# Those that only a project with hazards or safeguards has.
_LOPA_SHEETS = {
    "Hazards": ("A hazard.", f"{HAZARD} description sif"),
    "Causes": (
        "A cause of a hazard. Each enabling condition has a line in its cell, such as: The tank is filling = 0.5",
        f"{HAZARD} cause kind rate tags enabling before after covered source",
    ),
    "Consequences": ("A consequence of a hazard.", f"{HAZARD} consequence tolerable_rate modifiers"),
    "Safeguards": ("A safeguard, or one of its members.", f"{SAFEGUARD} member description kind pfd_avg tags source"),
    "Accepted for hazards": ("A finding of a hazard that is accepted.", f"{HAZARD} code subject reason by date"),
}
_ADVICE = (
    "`sifverify import` makes a project of this workbook. Write each quantity with its unit, such as 500 FIT, 6 mo or "
    "90 %, or put the unit in the header: lambda_du [FIT]. Separate tags and devices with commas. Any key of a project "
    "file may be added as a column."
)


def not_exported(project: Project) -> list[str]:
    table = project.main.table.report
    return [key for key in (table.stated() if table else ()) if key != "paper"]


def project_workbook(project: Project) -> bytes:
    rows: dict[str, list[dict[str, Any]]] = {name: [] for name in _SHEETS}
    top = _written(project.main.place)
    about = project.about.stated() | {"revisions": [revision.stated() for revision in project.about.revisions or ()]}
    top["project"] = {key: list(value) if isinstance(value, tuple) else value for key, value in about.items()}
    tables = {name: _cells(_keys(top.get(name, {})), ".") for name in ("project", "analysis", "defaults", "report")}
    stated = {f"{name}.{key}": value for name, table in tables.items() for key, value in table.items()}
    for setting in SETTINGS:
        parts = [name for name in stated if name.startswith(f"{setting}.")]
        rows["Project"] += [{"setting": name, "value": stated.get(name)} for name in (setting, *parts)]
    rows["Revisions"] = [_cells(_keys(entry)) for entry in _keys(top["project"]).get("revisions", ())]
    rows["Devices"] = [{"device": name, **_cells(_written(place))} for name, place in project.device_places.items()]
    for name, entry in project.library.groups.items():
        rows["Shared groups"] += [
            {"shared_group": name, "member": path.lstrip(".") or None, **cells}
            for path, cells in _groups("", _written(entry.place))
        ]
    for name, (function, place) in project.entries.items():
        table, own = _written(place), {"function": name}
        roots = [(key, table.pop(key)) for key in SUBSYSTEMS if key in table]
        roots += [(f"layers.{number}", layer) for number, layer in enumerate(table.pop("layers", ()), 1)]
        for root, group in roots:
            inside = _groups(root, {"device": "none"} if isinstance(group, str) else group)
            rows["Groups"] += [{**own, "subsystem": path, **cells} for path, cells in inside]
        for cause in map(_keys, table.pop("common_cause", ())):
            rows["Common cause"].append({**own, "common_cause_device": cause.pop("device"), **_cells(cause)})
        rows["Accepted"] += [{**own, **_cells(_keys(entry))} for entry in table.pop("accepted", ())]
        table.pop("specification", None)
        rows["Specification"] += [{**own, **cells} for cells in _specified(function.specification)]
        del table["id"]
        rows["Functions"].append({**own, **_cells(table)})
    rows["Left out"] = list(map(_left_out, project.left_out))
    sheets: dict[str, list[list[Any]]] = {}
    rows |= _lopa_rows(project)
    lopa = {name: sheet for name, sheet in _LOPA_SHEETS.items() if rows[name]}
    for name, (_, always) in (_SHEETS | lopa).items():
        if name == "Left out" and not rows[name]:
            continue
        used = dict.fromkeys([*always.split(), *(key for row in rows[name] for key in row)])
        families = dict.fromkeys(key.split()[0] for key in used)  # a value, with the parts of its uncertainty
        keys = [key for family in families for key in used if key.split()[0] == family]
        sheets[name] = [keys, *([row.get(key) for key in keys] for row in rows[name])]
    return workbook({**sheets, GUIDE_SHEET: _guide(lopa)}, project.about.date)


def _lopa_rows(project: Project) -> dict[str, list[dict[str, Any]]]:
    rows: dict[str, list[dict[str, Any]]] = {name: [] for name in _LOPA_SHEETS}
    for name, entry in project.library.safeguards.items():
        rows["Safeguards"] += [
            {SAFEGUARD: name, "member": path.lstrip(".") or None, **cells}
            for path, cells in _groups("", _written(entry.place))
        ]
    for name, (_, place) in project.hazard_entries.items():
        table, own = _written(place), {HAZARD: name}
        rows["Causes"] += [own | _hazard_cells("cause", part) for part in table.pop("causes")]
        rows["Consequences"] += [own | _hazard_cells("consequence", part) for part in table.pop("consequences")]
        rows["Accepted for hazards"] += [own | _cells(_keys(part)) for part in table.pop("accepted", ())]
        del table["id"]
        rows["Hazards"].append(own | _cells(table))
    return rows


def _hazard_cells(noun: str, written: Mapping[str, Any]) -> dict[str, Any]:
    """A cause or a consequence, whose tags are a plain list."""
    table = _keys(written)
    cells = {noun: str(table.pop("name"))}
    for key in (key for key in FACTORS if table.get(key)):
        cells[key] = "\n".join(f"{name} = {figure}" for name, figure in table.pop(key).items())
    if "tags" in table:
        cells["tags"] = _cells({"before": table.pop("tags")})["before"]
    return cells | _cells(table)


def _specified(table: SpecificationTable | None) -> Iterator[dict[str, Any]]:
    for key, stated in table.stated().items() if table else ():
        for tag, text in stated.items() if isinstance(stated, dict) else [(None, stated)]:
            yield {"specification": key, "tag": tag, "text": text}


def _left_out(entry: schema.LeftOutTable) -> dict[str, Any]:
    names = {"text": "left_out", "devices": "left_out_devices", "functions": "left_out_functions"}
    stated = {key: list(value) if isinstance(value, tuple) else value for key, value in entry.stated().items()}
    return {names.get(key, key): value for key, value in _cells(stated).items()}


def _keys(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key_form(key): value for key, value in table.items()}


def _written(place: Place) -> dict[str, Any]:
    """The table at the top of a file, or in one of its collections."""
    top = _keys(place.source.data)
    return _keys(top[str(place.path[0])][place.path[1]]) if place.path else top


def _groups(path: str, group: Mapping[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    table = {"group_name" if key == "name" else key: value for key, value in _keys(group).items()}
    members = table.pop("members", ())
    yield path, _cells(table)
    for number, member in enumerate(members, 1):
        yield from _groups(f"{path}.{number}", member)


def _cells(table: Mapping[str, Any], joint: str = " ") -> dict[str, Any]:
    cells: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, dict):
            cells |= {key if part == "value" else key + joint + part: entry for part, entry in _keys(value).items()}
        elif key == "tags":
            cells[key] = tags_text(value, table)
        elif key in SHARE_LISTS:
            cells[key] = "; ".join(map(str, value if isinstance(value, list) else [value]))
        elif key in NAME_LISTS | TEXT_LISTS:
            cells[key] = list_text(
                key, [str(entry).strip() for entry in (value if isinstance(value, list) else [value])]
            )
        elif not isinstance(value, list):
            cells[key] = str(value) if type(value) is int and not dimension(key) else value
    return cells


def list_text(key: str, entries: list[str]) -> str:
    """Plainly where that reads back the same, and otherwise as in TOML."""
    text = (", " if key in NAME_LISTS else "\n").join(entries)
    plain = not text.startswith("[") and not is_blank(Cell(text)) and as_list(key, text) in (entries, *entries[:1])
    return text if plain else json.dumps(entries, ensure_ascii=False)


def tags_text(tags: Any, group: Mapping[str, Any]) -> str:
    """The same for tags, where XV-1A/B would be read back as two and TBA as none."""
    rows = tags if isinstance(tags, list) else [tags]
    rows = [[str(tag).strip() for tag in row] if isinstance(row, list) else str(row).strip() for row in rows]
    text = ", ".join(row if isinstance(row, str) else " + ".join(row) for row in rows)
    devices = group.get("device")
    with contextlib.suppress(ValueError):
        read = tags_in(text, group.get("vote"), len(devices) if isinstance(devices, list) else 1)
        if read == rows and "" not in rows and not text.startswith("[") and not is_blank(Cell(text)):
            return text
    return json.dumps(rows, ensure_ascii=False)


def _guide(more: Mapping[str, tuple[str, str]] | None = None) -> list[list[Any]]:
    tables = (schema.DeviceTable, schema.FunctionTable, schema.GroupTable, schema.AnalysisTable, SpecificationTable)
    meanings = {key: KEYS[key].description for table in tables for key in table.model_fields}
    return [
        list(GUIDE_HEADERS),
        ["This workbook", _ADVICE],
        *([f"A row of {name}", meaning] for name, (meaning, _) in {**_SHEETS, **(more or {})}.items()),
        *([key, meaning] for key, meaning in sorted(meanings.items())),
    ]
