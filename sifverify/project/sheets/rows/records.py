"""A row as a record: values by key, each with the cell it came from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sifverify.project.sheets.cells import Cell, Spot
from sifverify.project.sheets.headers.layout import Kind


@dataclass(eq=False)
class Record:
    """A table of a project file. Its values may be records, or lists of them."""

    spot: Spot
    values: dict[str, Any] = field(default_factory=dict)
    spots: dict[str, Spot] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    columns: Mapping[str, int] = field(default_factory=dict)  # of its table, where a missing value would stand
    literal: set[str] = field(default_factory=set)  # the keys whose headers leave no doubt of their meaning
    repeated: set[str] = field(default_factory=set)  # those whose cells are merged with the row above
    intervals: dict[str, str] = field(default_factory=dict)  # the test intervals that the headers of figures name
    bare_header: str = ""  # that of its devices, where it is only the name of the subsystem

    def put(self, key: str, value: Any, spot: Spot) -> None:
        self.values[key], self.spots[key] = value, spot

    def at(self, key: str) -> Spot:
        return self.spots.get(key) or self.spot._replace(column=self.columns.get(key, self.spot.column))

    def emptied(self) -> "Record":
        """Another of the same row, without values."""
        return Record(self.spot, {}, {}, [], self.columns, self.literal, self.repeated, self.intervals)


class Line(NamedTuple):
    kind: Kind
    id: str
    id_spot: Spot
    record: Record
    subsystems: dict[str, Record]  # of a row that has columns for each
    cell: Cell | None = None  # the value of a setting, which is read once its key is known
    continues: bool = False  # the function of the row above, without repeating its id
    struck: bool = False  # a device that is struck out in an included table


def put_part(record: Record, key: str, part: str | None, value: Any, spot: Spot) -> None:
    """Set a key, or one part of its uncertain value."""
    known = record.values.get(key)
    if part is None and not isinstance(known, dict):
        record.put(key, value, spot)
        return
    parts = known if isinstance(known, dict) else {} if known is None else {"value": known}
    record.values[key] = {**parts, part: value} if part else {"value": value, **parts}
    record.spots[key] = record.spots.get(key, spot) if part else spot


def entries(record: Record) -> Iterator[tuple[str, Any, Spot]]:
    return ((key, value, record.spots.get(key, record.spot)) for key, value in record.values.items())


def alike(one: Any, other: Any) -> bool:
    return str(one).split() == str(other).split()
