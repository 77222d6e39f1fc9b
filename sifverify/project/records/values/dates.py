"""One date or time of day, in any usual spelling. Nothing that is missing is made up."""

import datetime
import re
from typing import NamedTuple

from sifverify.project.records.account import short
from sifverify.project.records.values.spelling import folded, says_nothing
from sifverify.project.sheets.cells import Cell

_MONTH_NAMES = (
    "january januar janvier janv jan janner jaenner",
    "february februar fevrier fevr fev feb",
    "march marz maerz mars mrz mar",
    "april avril avr apr",
    "may mai",
    "june juni juin jun",
    "july juli juillet juil jul",
    "august aout aou aug",
    "september septembre sept sep",
    "october oktober octobre okt oct",
    "november novembre nov",
    "december dezember decembre dez dec",
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|(?:mon|diens|donners|frei|sams|sonn)tag"
    r"|mittwoch|mo|di|mi|do|fr|sa|so|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche)\b[., ]+(?:den |le )?"
)
_CLOCK = (
    r"(?P<h>\d{1,2})(?:[:h](?P<m>\d\d)(?::(?P<s>\d\d)(?:[.,]\d+)?)?|(?= ?[ap]\.?m))"
    r"(?: ?(?P<half>[ap])\.?m\.?| uhr| ?h)?"
    r" ?(?:z|utc|gmt|[cew]es?t|mes?z|bst|[ecmp][sd]t)? ?(?:(?P<sign>[-+])(?P<zh>\d\d)(?::?(?P<zm>\d\d))?)?"
)
_TIME = re.compile(_CLOCK)
_WITH_TIME = re.compile(rf"(.{{6,}}?)(?:t|_|:|,? (?:at |um |a |- )?){_CLOCK}")
_DOTTED_CLOCK = re.compile(r"(?<=.{6})[- ](\d{1,2})\.(\d\d)(?:\.(\d\d)(?:[.,]\d+)?)?(?=(?: ?[ap]m| uhr)?$)")
_SIGNS = str.maketrans("–‐‑−年月日", "------ ")
_ISO = re.compile(r"(?:19|2[01])\d\d-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?", re.ASCII)
_YEAR_FIRST = re.compile(r"(\d{4})([-/. ]) ?(\d{1,2})\2 ?(\d{1,2})\.?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[t_ ]?(\d\d)(\d\d)(\d\d)?z?)?")
_YEAR_LAST = re.compile(r"(\d{1,2}) ?([-/. ]) ?(\d{1,2}) ?\2 ?(\d{4}|\d\d)\.?")
_DAY, _NAME, _YEAR = r"(?P<d>\d{1,2})(?:st|nd|rd|th|er)?", r"(?P<n>[a-z]{3,9})", r"(?P<y>\d{4}|'?\d\d)"
_NAMED = (
    re.compile(rf"{_DAY}[-/. ]*(?:of )?{_NAME}[-/., ]*{_YEAR}"),
    re.compile(rf"{_NAME}[-/. ]*{_DAY}[-/., ]+{_YEAR}"),
    re.compile(rf"(?P<y>\d{{4}})[-/. ]*{_NAME}[-/. ]*{_DAY}"),
)
_SERIAL = re.compile(r"[1-7]\d{4}(?:[.,]\d+)?")
_EXCEL_ZERO = datetime.datetime(1899, 12, 30)
_YEARS = range(1901, 2200)
_YEARS_AHEAD = 20  # how far past as_of a year of two digits may lie


class Written(NamedTuple):
    """Both readings of a date. One is None where no such day exists."""

    day_first: datetime.datetime | None
    month_first: datetime.datetime | None
    sign: str = ""  # between day and month, where their order is not plain
    zone: float | None = None  # hours ahead of UTC. The date itself stays as it is written
    year_first: datetime.datetime | None = None  # a third reading, of 24-03-14


def parse_date(cell: Cell, last_year: int) -> Written | None:
    """None where the cell says that there is no date."""
    content = cell.content
    if isinstance(content, str) and _ISO.fullmatch(content):
        try:
            content = datetime.datetime.fromisoformat(content)
        except ValueError:
            raise _no_date(cell) from None
    if isinstance(content, datetime.date):
        moment = content if isinstance(content, datetime.datetime) else datetime.datetime(*content.timetuple()[:3])
        moment = _to_the_second(moment)
        if moment.year not in _YEARS:
            raise _no_date(cell)
        return Written(moment, moment)
    text = " ".join(folded(cell.text).translate(_SIGNS).split()).lstrip("'")
    if says_nothing(text) or re.fullmatch(r"00[-./0 :]{6,}", text):
        return None
    try:
        written = _parse(text, last_year) if len(text) < 80 else None
    except ValueError:
        written = None
    if not written or not (written.day_first or written.month_first):
        raise _no_date(cell)
    return written


def _no_date(cell: Cell) -> ValueError:
    return ValueError(f'cannot read "{short(cell.text)}" as a date; write day, month and year, like 2024-03-14')


def _to_the_second(moment: datetime.datetime) -> datetime.datetime:
    if moment.microsecond or moment.tzinfo:
        return (moment + datetime.timedelta(seconds=0.5)).replace(microsecond=0, tzinfo=None)
    return moment


def _parse(text: str, last_year: int) -> Written | None:
    if _SERIAL.fullmatch(text):
        moment = _to_the_second(_EXCEL_ZERO + datetime.timedelta(days=float(text.replace(",", "."))))
        return Written(moment, moment)
    text, clock, zone = _WEEKDAY.sub("", text), datetime.timedelta(), None
    text = _DOTTED_CLOCK.sub(lambda clock: f" {clock[1]}:{clock[2]}:{clock[3] or '00'}", text)
    if found := _WITH_TIME.fullmatch(text):
        text, clock = found[1], _clock(found)
        if found["sign"]:
            zone = (int(found["zh"]) + int(found["zm"] or 0) / 60) * (-1 if found["sign"] == "-" else 1)

    def day(year: str, month: str | int, number: str) -> datetime.datetime | None:
        latest = last_year + _YEARS_AHEAD
        full = int(year) if len(year) == 4 else latest - (latest - int(year.lstrip("'"))) % 100
        try:
            return datetime.datetime(full, int(month), int(number)) + clock if full in _YEARS else None
        except ValueError:
            return None

    if found := _YEAR_LAST.fullmatch(text):
        first, sign, second, year = found.groups()
        third = day(first, second, year) if sign != "." and len(year) == len(first) == 2 else None
        return Written(day(year, second, first), day(year, first, second), sign, zone, third)
    if found := _YEAR_FIRST.fullmatch(text):
        sure = day(found[1], found[3], found[4])
    elif found := _COMPACT.fullmatch(text):
        clock += _since_midnight(*(int(part or 0) for part in found.groups()[3:]))
        sure = day(found[1], found[2], found[3])
    else:
        found = next(filter(None, (pattern.fullmatch(text) for pattern in _NAMED)), None)
        sure = day(found["y"], _MONTHS.get(found["n"], 0), found["d"]) if found else None
    return Written(sure, sure, zone=zone)


def _clock(found: re.Match[str]) -> datetime.timedelta:
    hour = int(found["h"])
    if found["half"] and not (hour > 12 and found["half"] == "p"):
        hour = (hour % 12 if hour <= 12 else 99) + 12 * (found["half"] == "p")
    return _since_midnight(hour, int(found["m"] or 0), int(found["s"] or 0))


def _since_midnight(hour: int, minute: int, second: int) -> datetime.timedelta:
    if minute > 59 or second > 59 or (hour, minute, second) > (24, 0, 0):
        raise ValueError("is no time of day; write it like 14:30")
    return datetime.timedelta(seconds=3600 * hour + 60 * minute + second)


def parse_clock(cell: Cell) -> datetime.timedelta:
    """From midnight."""
    content, text = cell.content, " ".join(folded(cell.text).split())
    if isinstance(content, datetime.datetime) and content.year not in _YEARS:
        content = content.time()
    if isinstance(content, datetime.time):
        return _since_midnight(content.hour, content.minute, content.second)
    if isinstance(content, datetime.timedelta) and not content.days:
        return content
    if says_nothing(text):
        return datetime.timedelta()
    if re.fullmatch(r"0|0[.,]\d{3,}|0[.,]\d?5", text) or (isinstance(content, float) and 0 <= content < 1):
        return datetime.timedelta(seconds=round(86400 * float(text.split()[0].replace(",", "."))))
    if found := re.fullmatch(r"(\d\d)(\d\d)(\d\d)?", text):
        return _since_midnight(*(int(part or 0) for part in found.groups()))
    if found := _TIME.fullmatch(text):
        return _clock(found)
    raise ValueError(f'cannot read "{short(cell.text)}" as a time of day; write it like 14:30')


def is_clock(cell: Cell) -> bool:
    """Plainly a time of day, without a date."""
    return isinstance(cell.content, datetime.time) or bool(_TIME.fullmatch(folded(cell.text)))


def is_date(cell: Cell) -> bool:
    try:
        return parse_date(cell, 2000) is not None
    except ValueError:
        return False
