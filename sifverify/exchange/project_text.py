"""An assembled project as a tidy project file, with each table's origin in a comment."""

import re
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

import tomlkit

from sifverify.project.sheets.rows.records import Record
from sifverify.version import PROJECT_FORMAT

_ORDER = ("project", "analysis", "report", "defaults", "devices", "groups", "sif", "safeguards", "hazard", "left_out")
_PARTS = (
    "sensor",
    "logic",
    "final_element",
    "layers",
    "common_cause",
    "specification",
    "causes",
    "consequences",
    "accepted",
    "revisions",
)


def project_text(top: Record, preamble: list[str], columns: Mapping[str, str]) -> str:
    lines = [*preamble, f"format = {PROJECT_FORMAT}"]
    if columns:
        lines += ["", "[columns]", *(f"{_inline(header)} = {_inline(key)}" for header, key in columns.items())]
    for name in (name for name in _ORDER if name in top.values):
        table = top.values[name]
        if name in ("devices", "groups", "safeguards"):
            for key, record in table.values.items():
                lines += _table(f"{name}.{tomlkit.key(key).as_string()}", record)
        elif name in ("sif", "hazard", "left_out"):
            lines += (line for record in table for line in _table(name, record, listed=True))
        else:
            lines += _table(name, table, placed=False)
    return "\n".join(lines) + "\n"


def comment(text: str) -> str:
    return "# " + re.sub(r"[\s\x00-\x1f\x7f]+", " ", text)


def _table(header: str, record: Record, listed: bool = False, placed: bool = True) -> Iterator[str]:
    yield ""
    if header == "left_out" and "reason" not in record.values:
        yield comment('This blocks a pass. Allow for it in the project, and then add reason = "how that was done".')
    elif placed:
        yield comment(f"From {PurePath(record.spot.sheet.file).name}, {record.spot.where}")
    yield from map(comment, record.remarks)
    yield f"[[{header}]]" if listed else f"[{header}]"
    inner = {key: record.values[key] for key in _PARTS if isinstance(record.values.get(key), Record | list)}
    for key, value in record.values.items():
        if key == "members":
            yield from ("members = [", *(f"  {_inline(member)}," for member in value), "]")
        elif key not in inner:
            yield f"{key} = {_inline(value)}"
    for key, value in inner.items():
        for part in value if isinstance(value, list) else [value]:
            yield from _table(f"{header}.{key}", part, isinstance(value, list), part.spot[:2] != record.spot[:2])


def _inline(value: Any) -> str:
    if isinstance(value, Record | dict):
        table = value.values if isinstance(value, Record) else value
        return (
            f"{{ {', '.join(f'{tomlkit.key(key).as_string()} = {_inline(inner)}' for key, inner in table.items())} }}"
        )
    return f"[{', '.join(map(_inline, value))}]" if isinstance(value, list) else str(tomlkit.item(value).as_string())
