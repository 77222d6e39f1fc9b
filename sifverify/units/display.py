"""Hours and rates as people read them."""

import math
from collections.abc import Iterable

YEAR = 8760.0
MONTH = 730.0
DAY = 24.0
FIT = 1e-9
NEVER = "never"  # an endless time, as it is written and shown
MEASURE_NAMES = {"pfd_avg": "PFDavg", "pfh": "PFH"}

_TIME_UNITS = ((YEAR, "y"), (MONTH, "mo"), (168.0, "w"), (DAY, "d"), (1.0, "h"), (1 / 60, "min"), (1 / 3600, "s"))
_DECADES = tuple(float(f"1e-{n}") for n in range(1, 9))


def six_digits(value: float) -> float:
    """The precision of the results file. Decisions are taken at it too, so that noise never crosses a boundary."""
    return float(f"{value:.6g}")


def number(value: float, digits: int = 6) -> str:
    """Without an exponent, where that stays short."""
    rounded = float(f"{value:.{digits}g}")
    if rounded and not 1e-3 <= abs(rounded) < 1e7:
        return scientific(rounded, digits, trim=True)
    return f"{rounded:,.12g}"


def scientific(value: float, digits: int, trim: bool = False) -> str:
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if trim and "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return f"{mantissa}e{int(exponent)}"


def digits_needed(value: float, boundaries: Iterable[float | None], least: int = 2) -> int:
    """The fewest significant digits that leave `value` on its own side of every boundary."""
    limits = [float(limit) for limit in boundaries if limit is not None]

    def sides(x: float) -> list[int]:
        return [(x > limit) - (x < limit) for limit in limits]

    exact = sides(float(value))
    return next((d for d in range(least, 17) if sides(float(f"{value:.{d}g}")) == exact), 17)


def figure(value: float, *targets: float | None) -> str:
    """A PFD or PFH in two significant digits, or more where two would reach a SIL boundary or a target."""
    return scientific(value, digits_needed(value, (*_DECADES, *targets))) if value else "0"


def factor(value: float, *targets: float | None) -> str:
    """An RRF, or another plain number, rounded like `figure`."""
    return number(value, digits_needed(value, (1.0, 10.0, 100.0, 1e3, 1e4, *targets)))


def time(hours: float) -> str:
    """A stated time, in the largest unit that keeps it whole."""
    if hours == math.inf:
        return NEVER
    for size, unit in _TIME_UNITS:
        count = hours / size
        whole = round(count) >= 1 and math.isclose(count, round(count), rel_tol=5e-6)
        if whole and (unit not in ("w", "d") or hours > 96):
            return f"{number(round(count))} {unit}"
    return span(hours, digits=6)


def span(hours: float, *targets: float | None, digits: int = 2) -> str:
    """A computed time, rounded."""
    size, unit = (YEAR, "y") if hours >= 2 * YEAR else (1.0, "h") if hours >= 0.1 or not hours else (1 / 3600, "s")
    limits = [six_digits(target / size) for target in targets if target is not None]
    count = six_digits(hours / size)
    return f"{number(count, digits_needed(count, limits, digits))} {unit}"


def fit(rate: float) -> str:
    return f"{number(rate / FIT, 5)} FIT"


def per_year(rate: float, *targets: float | None, digits: int = 2) -> str:
    yearly = float(f"{rate * YEAR:.5g}")
    limits = [float(f"{target * YEAR:.5g}") for target in targets if target is not None]
    return f"{number(yearly, digits_needed(yearly, limits, digits))} /y"


def percent(fraction: float, digits: int = 6) -> str:
    return f"{number(100 * fraction, digits_needed(100 * fraction, [100.0], digits))} %"


def listing(items: Iterable[str], conjunction: str = "and") -> str:
    *rest, last = items
    return f"{', '.join(rest)} {conjunction} {last}" if rest else last


def chance(probability: float, *thresholds: float) -> str:
    """A share of the draws. Draws never show that something is certain."""
    if probability > 0.99:
        return "over 99 %"
    if probability < 0.01:
        return "under 1 %"
    shown = 100 * probability
    return f"{number(shown, digits_needed(six_digits(shown), [100 * threshold for threshold in thresholds]))} %"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def elided(text: str, room: int) -> str:
    """Both ends of a text, since tags often differ only there."""
    return text if len(text) <= room else f"{text[: room // 2]}…{text[len(text) - (room - 1) // 2 :]}"
