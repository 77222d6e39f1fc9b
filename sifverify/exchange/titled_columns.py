"""Columns for people: a title in the engineer's words, its unit in the header, and numbers in that unit."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from sifverify.presentation.titles import CHOICES
from sifverify.project.format.keys import KEYS, KINDS
from sifverify.units.display import FIT, MONTH, YEAR
from sifverify.units.kinds import Kind


class Unit(NamedTuple):
    name: str
    size: float  # in the units of the results file
    digits: int = 6

    def of(self, value: float) -> float:
        return float(f"{value / self.size:.{self.digits}g}")


# Results hold six digits, in hours. A unit that is no power of ten keeps five, so that 7 s does not read 6.99998.
YEARS, MONTHS, SECONDS = Unit("years", YEAR, 5), Unit("months", MONTH, 5), Unit("seconds", 1 / 3600, 5)
PER_YEAR, PER_HOUR, PERCENT = Unit("per year", 1 / YEAR, 5), Unit("per hour", 1.0), Unit("%", 0.01)

_UNIT_OF_KIND = {
    Kind.TIME: Unit("hours", 1.0),
    Kind.FAILURE_RATE: Unit("FIT", FIT),
    Kind.HOURLY_RATE: PER_HOUR,
    Kind.YEARLY_RATE: PER_YEAR,
    Kind.SHARE: PERCENT,
}
# A time has the same unit in every project, so that a formula in a user's own sheet stays right.
_UNIT_OF_TIME = {
    **dict.fromkeys(("mission_time", "overhaul_interval", "useful_life", "target_mttfs", "mttfd"), YEARS),
    **dict.fromkeys(("proof_test_interval", "first_proof_test", "partial_test_interval", "certified_interval"), MONTHS),
    **dict.fromkeys(("response_time", "process_safety_time", "diagnostic_interval"), SECONDS),
}


class Column(NamedTuple):
    title: str
    unit: Unit | None = None
    key: str | None = None  # of the project file, where it shows one

    @property
    def header(self) -> str:
        return f"{self.title} ({self.unit.name})" if self.unit else self.title

    def cell(self, value: object) -> Any:
        if isinstance(value, bool):
            return "Yes" if value else "No"
        if isinstance(value, dict):
            return f"{Kind.WEAR.shown(value)}; it is not counted in this row's λDU, DC or SFF"
        if isinstance(value, tuple):
            return Kind.SHARES.shown(value)
        if isinstance(value, str):
            return CHOICES.get(self.key or "", {}).get(value, value)
        return self.unit.of(value) if self.unit and isinstance(value, int | float) else value


Row = Mapping[Column, object]


def declared(key: str) -> Column:
    """The column of a key of the project file."""
    title, symbol = KEYS[key].title, KEYS[key].symbol
    if symbol and symbol not in title.split():
        title = f"{title}, {symbol}"
    return Column(title, _UNIT_OF_TIME.get(key) or _UNIT_OF_KIND.get(KINDS[key]), key)


def sheet(rows: Iterable[Row]) -> list[list[Any]]:
    """Every row has the same columns. Those that are empty throughout are left out."""
    rows = list(rows)
    if not rows:
        return [["None"]]
    columns = [column for column in rows[0] if any(row[column] is not None for row in rows)]
    return [[column.header for column in columns], *([column.cell(row[column]) for column in columns] for row in rows)]
