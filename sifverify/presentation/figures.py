"""A function's figures as text, rounded so that none crosses a SIL boundary or one of its targets."""

import math
import re

from sifverify.model.targets import Measure, ceilings, strictest
from sifverify.results.records import Band, FunctionResult
from sifverify.units import display

NONE = "–"
_NAMES = {"sensor": "Sensor", "logic": "Logic", "final_element": "Final element", "layers": "Layer"}


def limit(function: FunctionResult, measure: Measure | None = None) -> float | None:
    """The strictest limit on a measure: by default the one that decides."""
    return strictest(function.targets, measure or function.measure, function.sil.target)


def pfd(function: FunctionResult, value: float) -> str:
    return display.figure(value, *map(display.six_digits, ceilings(function.targets, "pfd_avg").values()))


def pfh(function: FunctionResult, value: float) -> str:
    return display.figure(value, *ceilings(function.targets, "pfh").values())


def csu(function: FunctionResult, value: float) -> str:
    target = function.target("target_csu")
    return display.figure(value, target) if target else plain(value)


def rrf(function: FunctionResult, value: float | None) -> str:
    floors = (display.six_digits(1 / ceiling) for ceiling in ceilings(function.targets, "pfd_avg").values())
    return NONE if value is None else display.factor(value, *floors)


def deciding(function: FunctionResult, value: float) -> str:
    return pfd(function, value) if function.measure == "pfd_avg" else pfh(function, value)


def judged(function: FunctionResult) -> float:
    return function.judged_pfd_avg if function.measure == "pfd_avg" else function.judged_pfh


def deciding_band(function: FunctionResult) -> Band | None:
    if function.bands is None:
        return None
    return function.bands.pfd_avg if function.measure == "pfd_avg" else function.bands.pfh


def measure_name(function: FunctionResult) -> str:
    return "PFDavg" if function.measure == "pfd_avg" else "PFH (/h)"


def sil(level: int | None) -> str:
    return NONE if level is None else str(level)


def share(fraction: float) -> str:
    return "0 %" if not fraction else "< 0.1 %" if fraction < 0.001 else display.percent(fraction, 2)


def mttfs(function: FunctionResult, hours: float | None) -> str:
    return NONE if hours is None else display.span(hours, function.target("target_mttfs"))


def group_name(path: str) -> str:
    """ "final_element.2" as "Final element 2"."""
    subsystem, _, rest = path.partition(".")
    return f"{_NAMES[subsystem]} {rest}".strip()


def plain(value: float | None) -> str:
    """A figure that is held against no boundary."""
    if value is None:
        return NONE
    return display.scientific(value, 2).removesuffix("e0") if value else "0"


def yearly(rate: float, *targets: float | None) -> str:
    """A computed rate, in the notation of the figures that it stands beside."""
    return as_power(display.per_year(rate, *targets))


def as_power(shown: str) -> str:
    """ "0.0015 /y" as "1.5e-3 /y", with no digit lost. Times and percentages stay as they are."""
    found = re.fullmatch(r"0\.(0*)([1-9]\d*)( /[yh])?", shown)
    if not found:
        return shown
    return display.scientific(float(shown.split()[0]), max(2, len(found[2]))) + (found[3] or "")


def life(hours: float) -> str:
    """A time that may have been worked out, as from B10d: in years, unless it is short or a whole number of months."""
    stated = display.time(hours)
    return stated if hours < 2 * display.YEAR or re.fullmatch(r"\d\d? mo", stated) else display.span(hours, digits=4)


def coverage(fraction: float) -> str:
    """A DC or SFF, never rounded across a step of the architecture tables."""
    shown = display.six_digits(100 * fraction)
    return f"{display.number(shown, display.digits_needed(shown, (60.0, 90.0, 99.0, 100.0)))} %"


def margin(function: FunctionResult) -> str:
    """How many times the deciding measure fits into its limit, rounded down."""
    ceiling, value = limit(function), judged(function)
    if not ceiling or not value:
        return NONE
    times = ceiling / value
    digits = 0 if times >= 10 else 1 if times >= 1.1 else 2
    return f"{math.floor(times * 10**digits) / 10**digits:,.{digits}f} ×"
