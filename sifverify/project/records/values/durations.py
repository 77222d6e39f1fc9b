"""How long something lasted, in hours."""

import datetime
import re

from sifverify import limits
from sifverify.errors import CodedValueError
from sifverify.project.records.values.spelling import says_nothing
from sifverify.project.sheets.cells import Cell
from sifverify.units.numbers import tidy
from sifverify.units.quantities import parse_time, time_unit

_CLOCK = re.compile(r"(?:(\d+) ?(?:d|days?),? )?(\d+):([0-5]\d)(?::([0-5]\d))?(?: ?(?:h|hrs?|hours|std\.?))?")
_HOURS_AND_MINUTES = re.compile(r"(\d+) ?h ?([0-5]?\d) ?m|(\d+) ?h ?([0-5]\d)")
_ISO = re.compile(r"p(?=.*\d)(?:(\d+)d)?(?:t(?:(\d+)h)?(?:(\d+)m)?(?:(\d+)s)?)?")
_FIGURE = re.compile(r"[-+\d.,' ]+(?:e[-+]?\d+)?")
_THOUSANDS = re.compile(r"([1-9]\d{0,2})\.(\d{3})(?![\d.,e])")
_PART = r"\d+ ?[^\W\d]+"
_EXCEL_ZERO = datetime.datetime(1899, 12, 31)  # of its first 59 days


def parse_duration(cell: Cell, unit: str, may_group: bool = False) -> float | None:
    """`unit` is that of the column, if it has one. `may_group` says that a point may mark thousands there."""
    if may_group and isinstance(cell.content, str) and (found := _THOUSANDS.match(cell.content)):
        remedy = f"write {found[1]}{found[2]} or {found[0]}0"
        message = f"{found[0]} is ambiguous, since the point may mark thousands or decimals; {remedy}"
        raise CodedValueError("ambiguous", message)
    hours = _hours(cell, unit)
    if hours is not None and not 0 <= hours <= limits.MISSION:
        raise ValueError(f'"{cell.text}" is no possible duration; check the figure and its unit')
    return hours


def with_unit(cell: Cell, unit: Cell) -> Cell:
    """A bare figure takes the unit from a column of its own."""
    return cell._replace(unit=unit.text) if _FIGURE.fullmatch(cell.text) else cell


def _hours(cell: Cell, unit: str) -> float | None:
    content, text = cell.content, tidy(cell.text[:100])
    if isinstance(content, datetime.time):
        return _sum(0, content.hour, content.minute, content.second)
    if isinstance(content, datetime.datetime) and content < datetime.datetime(1900, 3, 1):
        content = content - _EXCEL_ZERO
    if isinstance(content, datetime.timedelta):
        return content.total_seconds() / 3600
    if isinstance(content, datetime.date):
        raise ValueError('holds a date; write the duration like "8 h", or head the column "end"')
    if says_nothing(text):
        return None
    if found := _CLOCK.fullmatch(text):
        if unit and time_unit(unit) != 1 and not found[4]:
            raise CodedValueError("ambiguous", f'"{text}" is ambiguous in a column of {unit}; write it like "8.5 h"')
        return _sum(*(int(part or 0) for part in found.groups()))
    if found := _ISO.fullmatch(text):
        return _sum(*(int(part or 0) for part in found.groups()))
    if found := _HOURS_AND_MINUTES.fullmatch(text):
        return _sum(0, int(found[1] or found[3]), int(found[2] or found[4]), 0)
    if re.fullmatch(rf"{_PART}(?:,? ?{_PART})+", text) and not re.search(r"\de\d", text):
        return sum(map(parse_time, re.findall(_PART, text)))
    if _FIGURE.fullmatch(text):
        if not unit and text.strip("0.,"):
            remedy = f'write it like "{text} h", or put the unit in the header, like "duration [h]"'
            raise CodedValueError("incomplete", f"{text} has no unit; {remedy}")
        size = parse_time(f"1 {unit or 'h'}")
        return content * size if isinstance(content, int | float) else parse_time(f"{text} {unit or 'h'}")
    return parse_time(text)


def _sum(days: int, hours: int, minutes: int, seconds: int) -> float:
    return 24 * days + hours + minutes / 60 + seconds / 3600
