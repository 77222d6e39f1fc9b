"""The figures of a plant in service as text. None is rounded to the wrong side of what it is held against."""

import math

from sifverify.model.operation import UNLIKELY
from sifverify.model.targets import Measure
from sifverify.presentation.figures import NONE
from sifverify.units import display
from sifverify.units.display import DAY

_MOST_HOURS = 96.0


def measure_name(measure: Measure) -> str:
    return "PFDavg" if measure == "pfd_avg" else "PFH (/h)"


def limit(value: float | None, *figures: float | None) -> str:
    """In three digits, or more where that tells it from one of the figures beside it."""
    if value is None:
        return NONE
    shown = [float(display.figure(figure, value)) for figure in figures if figure]
    return display.scientific(value, display.digits_needed(value, shown, least=3), trim=True)


def peak(pfd: float) -> str:
    return "1" if pfd > 0.9999 else display.figure(pfd)


def expected(count: float | None) -> str:
    if count is None:
        return NONE
    return "< 0.01" if 0 < count < 0.01 else display.number(count, 2) if count < 10 else f"{count:,.0f}"


def chance(probability: float, observed: int) -> str:
    """Of so many events or more. That of none or more says nothing."""
    if not observed:
        return NONE
    if probability < 0.001:
        return "< 0.1 %"
    shown = display.six_digits(100 * probability)
    return f"{display.number(shown, display.digits_needed(shown, (100 * UNLIKELY, 100.0)))} %"


def fit(rate: float) -> str:
    """Without the unit, which stands in the header."""
    return display.number(rate / display.FIT, 3)


def hours(time: float) -> str:
    return NONE if not time else f"{display.number(time, 2) if time < 10 else f'{time:,.0f}'} h"


def asked(time: float) -> str:
    """With the hours or days in which the longest time is given, where it was asked for in another unit."""
    stated = display.time(time)
    return stated if stated.split()[-1] in ("s", "min", "h", "d") else f"{stated} ({display.number(time / DAY, 4)} d)"


def longest(time: float | None) -> str:
    """Rounded down, so that whoever takes it at its word stays within the target."""
    if time is None:
        return NONE
    size, unit = (DAY, "d") if time > _MOST_HOURS else (1.0, "h") if time >= 1 else (1 / 60, "min")
    count = math.floor(10 * time) / 10 if 1 <= time < 10 else math.floor(time / size)
    return f"{display.number(count)} {unit}" if count > 0 else "none"
