"""The kinds of value that a key can hold: what each measures, and how it is shown."""

from collections.abc import Callable
from enum import Enum
from typing import Literal, NamedTuple, TypeAlias

from sifverify.units import display

Dimension: TypeAlias = Literal["time", "rate", "fraction", "number"]


class _About(NamedTuple):
    noun: str  # as the manual calls it
    dimension: Dimension | None = None  # None for all that is no quantity
    show: Callable[[float], str] = display.number


def _per_hour(rate: float) -> str:
    return f"{display.number(rate)} /h"


def _per_year(rate: float) -> str:
    return display.per_year(rate, digits=5)


class Kind(Enum):
    TIME = _About("Time", "time", display.time)
    FAILURE_RATE = _About("Rate", "rate", display.fit)
    HOURLY_RATE = _About("Rate", "rate", _per_hour)
    YEARLY_RATE = _About("Rate", "rate", _per_year)
    SHARE = _About("Fraction", "fraction", display.percent)
    SHARES = _About("Fractions", show=display.percent)
    FACTORS = _About("Named fractions")
    PROBABILITY = _About("Fraction", "fraction")
    NUMBER = _About("Number", "number")
    WEAR = _About("Shape and scale")
    VOTE = _About("Vote")
    VOTE_OR_NUMBER = _About("Vote", "number")
    CHOICE = _About("Choice")
    FLAG = _About("true or false")
    DATE = _About("Date")
    NAME = _About("Name")
    NAMES = _About("Names")
    TEXT = _About("Text")
    TEXTS = _About("Texts")
    TEXT_BY_TAG = _About("Text, or texts by tag")
    TABLE = _About("Table")

    def shown(self, value: object) -> str:
        if value is None:
            return "none"
        if isinstance(value, bool):
            return str(value).lower()
        if self is Kind.SHARES and isinstance(value, tuple | list):
            return ", ".join(map(self.shown, value))
        if self is Kind.FACTORS and isinstance(value, dict):
            return ", ".join(f"{name} {self.shown(factor)}" for name, factor in value.items()) or "none"
        if self is Kind.WEAR and isinstance(value, dict):
            return f"shape {Kind.NUMBER.shown(value.get('shape'))}, scale {Kind.TIME.shown(value.get('scale'))}"
        return self.value.show(value) if isinstance(value, int | float) else str(value)
