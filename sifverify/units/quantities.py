"""Times, rates, fractions and votes, from their spellings. Each raises ValueError with the remedy."""

import re
from functools import lru_cache
from typing import NamedTuple

from sifverify import limits
from sifverify.errors import CodedValueError
from sifverify.units import words
from sifverify.units.display import number
from sifverify.units.numbers import checked, split_number, tidy

_THOUSANDS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9.,]| ?[edx] ?[-+0-9])")
_SCALED_UNIT = re.compile(r"(?:x ?)?(?:1e|10\^?)(-[0-9]{1,2})(?![0-9]) ?(.+)")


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
    text = tidy(text)
    if not words.CONTINENTAL.keys().isdisjoint(re.findall(r"[^\W\d]+", text)):
        if found := _THOUSANDS.search(text):
            raise CodedValueError(
                "ambiguous",
                f"{found[0]} is ambiguous, since the point may mark thousands; "
                f"write {found[0].replace('.', '')} or {found[0]}0",
            )
        if "billion" in text:
            raise CodedValueError("ambiguous", '"billion" is ambiguous in this language; write 1e9 or 1e12')
    return split_number(text)


def _clean(value: float) -> float:
    """Drop the last bits, so that every spelling of a quantity gives the same float."""
    return float(f"{value:.13g}")


def time_unit(unit: str) -> float | None:
    unit = re.sub(r"\((s|e|n|en)\)$", "", unit).rstrip(".")
    if meanings := words.AMBIGUOUS_UNITS.get(unit):
        raise CodedValueError("ambiguous", f'"{unit}" is ambiguous, since it may mean {meanings}')
    return words.HOURS.get(unit)


def rate_unit(unit: str) -> float | None:
    """The size of a unit of rate, per hour."""
    unit = re.sub(rf"^({words.COUNTED}|x(?= (?:{words.PER}) )) ?", "", unit)
    if unit.rstrip(".") in words.NAMED_RATES:
        return words.NAMED_RATES[unit.rstrip(".")]
    found = re.fullmatch(rf"(?:1 ?/|/|(?:{words.PER}) ) ?(.+)|([a-z]+) ?\^? ?-1", unit)
    if not found:
        return None
    period = found[1] or found[2]
    count, period = split_number(period) or (1.0, period)
    if count in (103, 106, 109):
        raise CodedValueError(
            "ambiguous", f"{count:g} looks like a power of ten that lost its superscript; write 1e{count - 100:g}"
        )
    word, _, rest = period.partition(" ")
    if word in words.MULTIPLES:
        count, period = count * words.MULTIPLES[word], re.sub("^d['’]", "", rest)
    hours = time_unit(period)
    return 1 / (count * hours) if hours and count else None


@lru_cache(maxsize=4096)
def _named_time(written: str) -> float | None:
    """An interval in words, such as "half-yearly" or "every 6 months"."""
    text = tidy(written)
    word = re.sub("[ -]", "", text)
    if words.TWICE_OR_EVERY_OTHER.fullmatch(word):
        raise CodedValueError(
            "ambiguous",
            f'"{written}" is ambiguous, since it may mean twice in a period or once in two; write it like "6 mo"',
        )
    if found := re.fullmatch(rf"(?:{words.ONCE}|{words.EVERY}) (?:([0-9].*)|(.+))", text):
        return parse_time(found[1]) if found[1] else time_unit(found[2])
    return words.NAMED_TIMES.get(word)


def parse_time(value: object) -> float:
    """Hours."""
    if isinstance(value, str) and (named := _named_time(value)):
        return named
    amount, unit = _split(value, '"12 mo"')
    if not unit:
        if amount:
            raise ValueError(f'{amount:g} has no unit; write "{amount:g} h", "{amount:g} mo" or "{amount:g} y"')
        return 0.0
    unit = unit.removeprefix("-").strip()
    hours = words.PERIODS.get(unit) or time_unit(unit)
    if hours is None:
        raise ValueError(f'"{unit}" is not a unit of time; use s, min, h, d, w, mo or y')
    return _clean(amount * hours)


def _scaled_rate_unit(unit: str, written: str) -> float | None:
    """As in "1.25 1e-6/h". Beside a number with its own exponent, the power of ten may be meant once or twice."""
    is_bracketed = unit[0] + unit[-1] in ("()", "[]")
    inner = unit[1:-1].strip() if is_bracketed else unit
    found = _SCALED_UNIT.fullmatch(inner)
    if not found:
        return rate_unit(inner) if is_bracketed else None
    if re.search("[edx^]", tidy(written).removesuffix(unit)):
        raise CodedValueError("ambiguous", f'"{written}" is ambiguous, since it has two powers of ten; keep one')
    size = rate_unit(found[2])
    return size and size * 10.0 ** int(found[1])


def parse_rate(value: object) -> float:
    """Per hour."""
    amount, unit = _split(value, '"500 FIT", "5e-7 /h" or "0.1 /y"')
    if not unit:
        if amount:
            raise ValueError(f'{amount:g} has no unit; write "{amount:g} FIT", "{amount:g} /h" or "{amount:g} /y"')
        return 0.0
    size = rate_unit(unit) or _scaled_rate_unit(unit, str(value))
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
    found = re.fullmatch(rf"([0-9]{{1,6}})[ -]?(?:{words.OUT_OF})[ -]?([0-9]{{1,6}}) ?(d?)", text)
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
