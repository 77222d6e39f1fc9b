"""Times, rates, fractions and votes, from their spellings. Each raises ValueError with the remedy."""

import re
from functools import lru_cache
from typing import NamedTuple

from sifverify import limits
from sifverify.errors import CodedValueError
from sifverify.units.display import FIT, MONTH, YEAR, number
from sifverify.units.numbers import checked, split_number, tidy

_SPELLINGS = {
    1 / 3.6e6: "ms msec millisecond milliseconds",
    1 / 3600: "s sec secs second seconds",
    1 / 60: "min mins minute minutes",
    1.0: "h hr hrs hour hours",
    24.0: "d day days",
    168.0: "w wk wks week weeks",
    MONTH: "mo mos mon mth mths month months",
    YEAR: "y yr yrs year years a annum",
}
_HOURS = {word: hours for hours, words in _SPELLINGS.items() for word in words.split()}
_NAMED_RATES = {"fit": FIT, "fits": FIT, "pa": 1 / YEAR, "p.a": 1 / YEAR, "fpmh": 1e-6}
_NAMED_TIMES = {"daily": 24.0, "weekly": 168.0, "monthly": MONTH, "quarterly": 3 * MONTH}
_NAMED_TIMES |= dict.fromkeys(("yearly", "annual", "annually"), YEAR)
_MULTIPLES = {"million": 1e6, "billion": 1e9}


class Vote(NamedTuple):
    m: int
    n: int
    degrades: bool = False  # written with a D

    def __str__(self) -> str:
        return f"{self.m}oo{self.n}{'D' if self.degrades else ''}"


def _split(value: object, example: str) -> tuple[float, str]:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return checked(value), ""
    if not isinstance(value, str):
        raise ValueError(f"is not a quantity; write it like {example}")
    parts = _split_text(value)
    if parts is None:
        raise ValueError(f'"{value}" does not start with a number; write it like {example}')
    return parts


@lru_cache(maxsize=4096)
def _split_text(text: str) -> tuple[float, str] | None:
    return split_number(tidy(text))


def _clean(value: float) -> float:
    """Drop the last bits, so that every spelling of a quantity gives the same float."""
    return float(f"{value:.13g}")


def time_unit(unit: str) -> float | None:
    if unit == "m":
        raise CodedValueError("ambiguous", '"m" is ambiguous, since it may mean months or minutes; write "mo" or "min"')
    return _HOURS.get(unit.removesuffix("(s)").rstrip("."))


def rate_unit(unit: str) -> float | None:
    """The size of a unit of rate, per hour."""
    unit = re.sub(r"^(failures?|demands?|times?|events?|f(?= ?/)) ?", "", unit)
    if unit.rstrip(".") in _NAMED_RATES:
        return _NAMED_RATES[unit.rstrip(".")]
    found = re.fullmatch(r"(?:1 ?/|/|per |in |every ) ?(.+)|([a-z]+) ?\^? ?-1", unit)
    if not found:
        return None
    period = found[1] or found[2]
    count, period = split_number(period) or (1.0, period)
    if count in (103, 106, 109):
        raise CodedValueError(
            "ambiguous", f"{count:g} looks like a power of ten that lost its superscript; write 1e{count - 100:g}"
        )
    word, _, rest = period.partition(" ")
    if word in _MULTIPLES:
        count, period = count * _MULTIPLES[word], rest
    hours = time_unit(period)
    return 1 / (count * hours) if hours and count else None


def parse_time(value: object) -> float:
    """Hours."""
    if isinstance(value, str) and (named := _NAMED_TIMES.get(value.strip().lower())):
        return named
    amount, unit = _split(value, '"12 mo"')
    if not unit:
        if amount:
            raise ValueError(f'{amount:g} has no unit; write "{amount:g} h", "{amount:g} mo" or "{amount:g} y"')
        return 0.0
    hours = time_unit(unit)
    if hours is None:
        raise ValueError(f'"{unit}" is not a unit of time; use s, min, h, d, w, mo or y')
    return _clean(amount * hours)


def parse_rate(value: object) -> float:
    """Per hour."""
    amount, unit = _split(value, '"500 FIT", "5e-7 /h" or "0.1 /y"')
    if not unit:
        if amount:
            raise ValueError(f'{amount:g} has no unit; write "{amount:g} FIT", "{amount:g} /h" or "{amount:g} /y"')
        return 0.0
    size = rate_unit(unit)
    if size is None:
        raise ValueError(f'cannot read "{value}" as a rate; write it like "500 FIT", "5e-7 /h" or "1 per 10 y"')
    return _clean(amount * size)


def parse_failure_rate(value: object) -> float:
    rate = parse_rate(value)
    if rate > limits.RATE:
        raise CodedValueError(
            "past-limit", f'"{value}" is more than one failure an hour; check the unit and the sign of the exponent'
        )
    return rate


def parse_fraction(value: object) -> float:
    amount, unit = _split(value, '0.05 or "5 %"')
    if unit in ("%", "percent", "per cent"):
        if amount > 100:
            raise ValueError(f'"{value}" is more than the whole; write at most "100 %"')
        return _clean(amount / 100)
    if unit:
        raise ValueError(f'cannot read "{value}" as a fraction; write it like 0.05 or "5 %"')
    if amount > 1:
        raise ValueError(f'{amount:g} is more than 1; write "{amount:g} %" or {amount / 100:g}')
    return _clean(amount)


def parse_number(value: object) -> float:
    amount, unit = _split(value, "2")
    if unit:
        raise ValueError(f'cannot read "{value}" as a plain number; write it without a unit')
    return amount


def parse_integer(value: object, lowest: int, highest: int, prefix: str = "") -> int:
    """A whole number, which may follow its name, as in "SIL 2"."""
    written = re.sub(rf"^{prefix}[ -]?", "", tidy(value)) if prefix and isinstance(value, str) else value
    amount = parse_number(written)
    if not amount.is_integer() or not lowest <= amount <= highest:
        message = f"{value} is not allowed; write a whole number from {lowest} to the limit of {number(highest)}"
        raise CodedValueError("past-limit" if amount > highest else "bad-value", message)
    return int(amount)


def parse_vote(value: object) -> Vote:
    text = tidy(str(value))
    found = re.fullmatch(r"([0-9]{1,6})[ -]?(?:oo|out[ -]?of|of)[ -]?([0-9]{1,6}) ?(d?)", text)
    if not found:
        slip = re.fullmatch(r"([1-9][0-9]??)[0o]{1,2}([1-9][0-9]?d?)", text)
        remedy = f"did you mean {slip[1]}oo{slip[2].upper()}, with the letter o?" if slip else 'write it like "2oo3"'
        raise ValueError(f"{value} is not a vote; {remedy}")
    vote = Vote(int(found[1]), int(found[2]), bool(found[3]))
    if not 1 <= vote.m <= vote.n:
        raise ValueError(f"{vote} needs {vote.m} working channels out of {vote.n}; write MooN with M from 1 to N")
    if vote.n > limits.CHANNELS:
        raise CodedValueError(
            "past-limit", f"{vote} is past the limit of {limits.CHANNELS} channels in a function; split the function"
        )
    return vote
