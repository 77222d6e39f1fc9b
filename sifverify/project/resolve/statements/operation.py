"""[operation], checked. Its records are read only by the commands that need them."""

import datetime

from sifverify import limits
from sifverify.model.operation import Operation
from sifverify.project.format.operation import OperationTable
from sifverify.project.format.source import Place, Problems
from sifverify.project.format.validation import require
from sifverify.units import display

_YEARS = range(1900, 2200)


def resolve_operation(table: OperationTable | None, place: Place, problems: Problems) -> Operation | None:
    if table is None or not require(table, place, problems) or not table.start or not table.as_of:
        return None
    days = {key: datetime.date.fromisoformat(getattr(table, key)) for key in ("start", "as_of")}
    stated = table.stated()
    stated.update(days)
    operation = Operation(**stated)
    for key in (key for key, day in days.items() if day.year not in _YEARS):
        problems.add(place.at(key), "past-limit", f"is not in the years {_YEARS[0]} to {_YEARS[-1]}; check the year")
    if operation.period < 0:
        problems.add(place.at("as_of"), "conflict", f"is before the start, {table.start}; check both dates")
    elif operation.period > limits.MISSION:
        message = f"is past the limit of {display.time(limits.MISSION)} after the start; check both dates"
        problems.add(place.at("as_of"), "past-limit", message)
    return operation
