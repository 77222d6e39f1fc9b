"""An assembled project as data that can be validated like a TOML file's, with each problem in its cell."""

from typing import Any

from sifverify.project.format.source import KeyPath, Source
from sifverify.project.sheets.cells import Spot
from sifverify.project.sheets.rows.records import Record, entries


def as_source(top: Record, label: str | None) -> Source:
    """Without a `label`, each place names its own file."""
    spots: dict[KeyPath, Spot] = {}
    records: dict[KeyPath, Record] = {}

    def plain(value: Any, path: KeyPath, spot: Spot) -> Any:
        spots[path] = value.spots.get("id", value.spot) if isinstance(value, Record) else spot
        if isinstance(value, Record):
            records[path] = value
            return {key: plain(inner, (*path, key), at) for key, inner, at in entries(value)}
        return [plain(inner, (*path, i), spot) for i, inner in enumerate(value)] if isinstance(value, list) else value

    def locate(path: KeyPath) -> str | None:
        spot = next(spots[path[:length]] for length in range(len(path), -1, -1) if path[:length] in spots)
        if path not in spots and path[:-1] in records and path[-1] in records[path[:-1]].columns:
            spot = records[path[:-1]].at(str(path[-1]))  # the cell that is empty
        return spot.where if label else str(spot)

    names: dict[KeyPath, str] = {
        (key, i): str(one.values["id"]) for key in ("sif", "hazard") for i, one in enumerate(top.values.get(key, ()))
    }
    return Source(label or "", plain(top, (), top.spot), locate, names=names)
