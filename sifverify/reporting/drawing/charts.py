"""The report's charts, as SVG whose text stays text. They read in black and white."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from sifverify.methods.measures import Curve
from sifverify.model.targets import SIL_LIMITS, Measure
from sifverify.presentation import figures
from sifverify.presentation.report.worksheet import Step
from sifverify.reporting.drawing.plot import FONT, GREY, Axis, Margins, Plot, round_ticks
from sifverify.reporting.drawing.svg import Marker, Pen, text_width
from sifverify.results.records import ConsequenceResult, FunctionResult
from sifverify.studies.optimize.intervals import Sweep
from sifverify.units import display

INK, BAND, TARGET = "#16324f", "#a9bdd1", "#a3231b"
WIDTH = 504.0  # points: the text width of a page
_MARGINS = Margins(left=40, right=29, bottom=26, top=14)
MOST_LABELLED = 26
_BAND_LABEL = "Band, 5 to 95 %"
_CURVE_PEN, TARGET_PEN = Pen(INK, 1.0), Pen(TARGET, 1.2, (3, 1.2))
_SUBSYSTEM_DASHES = {"sensor": (4, 1.5), "logic": (1, 1.2), "final_element": (5, 1.2, 1, 1.2)}
MARKERS = {
    "pass": Marker("circle", INK, INK, 5),
    "incomplete": Marker("diamond", "#fff", "#8a5a00", 5),
    "fail": Marker("cross", TARGET, TARGET, 5),
}


def decades(values: Sequence[float], widest: int, title: str = "") -> Axis:
    """An axis of base-10 logarithms that spans `values` in whole decades."""
    positive = [math.log10(value) for value in values if value > 0] or [-4.0]
    high = math.ceil(max(positive) + 0.05)
    low = max(math.floor(min(positive) - 0.05), high - widest)
    ticks = range(low, high + 1, 1 if high - low < 8 else 2)
    return Axis(low, high, [(tick, f"1e{tick}" if tick else "1") for tick in ticks], title)


def log(values: Any) -> Any:
    return np.log10(np.maximum(values, 1e-40))


def _sil_bands(measure: Measure, axis: Axis) -> Iterator[tuple[float, float, str, str]]:
    """The start, end, shade and name of each band on the axis."""
    for level, limit in SIL_LIMITS[measure].items():
        top = math.log10(limit)
        start, end = max(axis.start, top - 1 if level < 4 else axis.start), min(axis.end, top)
        if start < end:
            yield start, end, "#e9edf1" if level % 2 else "#f7f9fa", f"SIL {level}"


def over_time(function: FunctionResult, curve: Curve) -> str:
    is_pfd = function.measure == "pfd_avg"
    series, mean = (curve.unavailability, function.pfd_avg) if is_pfd else (curve.frequency, function.pfh)
    years = curve.times / display.YEAR
    span = [series["function"].max(), mean / 30, figures.limit(function) or mean]
    x = Axis(0, years[-1], round_ticks(years[-1]), "Years in service")
    plot = Plot(WIDTH, 133, _MARGINS, x, decades(span, 6, "Q(t)" if is_pfd else "w(t), per hour"))
    for band in _sil_bands(function.measure, plot.y):
        plot.shade_rows(*band)
    for name, dashes in _SUBSYSTEM_DASHES.items():
        if name in series and len(series) > 2:
            plot.curve(years, log(series[name]), Pen(GREY, 0.55, dashes), figures.group_name(name))
    plot.curve(years, log(series["function"]), _CURVE_PEN, "Function")
    plot.horizontal(log(mean), Pen(TARGET, 0.8), display.MEASURE_NAMES[function.measure])
    return plot.with_legend_above()


def band_against_target(function: FunctionResult) -> str:
    band, limit, value = figures.deciding_band(function), figures.limit(function), figures.judged(function)
    x = decades([value / 2, value * 2, limit or value, *((band.p05, band.p95) if band else ())], 9)
    plot = Plot(WIDTH, 56, Margins(left=40, right=126, bottom=16, top=13), x, Axis(-1, 1))
    for sil_band in _sil_bands(function.measure, x):
        plot.shade_columns(*sil_band)
    if band:
        plot.bars([((log(band.p05), 0), (log(band.p95), 0))], Pen(BAND, 8), _BAND_LABEL)
    level = f" at {display.percent(function.confidence)}" if function.confidence else ""
    label = f"{display.MEASURE_NAMES[function.measure]}{level}: {figures.deciding(function, value)}"
    plot.markers([(max(x.start, log(value)), 0)], Marker("circle", INK, INK, 5.4), label)
    if limit:
        plot.vertical(log(limit), TARGET_PEN, f"Target: {display.figure(limit)}")
    return plot.with_legend_beside()


def against_interval(function: FunctionResult, sweep: Sweep, measure: Measure, alone: bool) -> str:
    values, limit = getattr(sweep, measure), figures.limit(function, measure)
    places = log(sweep.months)
    room = 0.05 * (places[-1] - places[0] or 1)
    ticks = [(log(months), str(months)) for months in sweep.months if months in (1, 2, 3, 6, 12, 24, 60, 120, 240)]
    groups = "the other groups" if sweep.not_varied else "every group"
    x = Axis(places[0] - room, places[-1] + room, ticks, f"Proof-test interval of {groups}, in months")
    y = decades([*values, limit or values[0]], 6, "PFDavg" if measure == "pfd_avg" else "PFH, per hour")
    plot = Plot(WIDTH if alone else WIDTH / 2, 108, _MARGINS, x, y)
    for band in _sil_bands(measure, y):
        plot.shade_rows(*band)
    plot.curve(places, log(values), _CURVE_PEN)
    plot.markers(zip(places, log(values), strict=True), Marker("circle", INK, INK, 2.4))
    if limit:
        plot.horizontal(log(limit), TARGET_PEN, f"Target: {display.figure(limit)}")
    now = function.pfd_avg if measure == "pfd_avg" else function.vesely_rate
    plot.horizontal(log(now), Pen(GREY, 0.8, (1, 1.2)), "As described")
    return plot.with_legend_above()


class _Scaled(NamedTuple):
    """A function's deciding measure and band, as logarithms of multiples of its limit."""

    function: FunctionResult
    value: float
    low: float
    high: float


def overview(functions: Sequence[FunctionResult]) -> str | None:
    """Every function's deciding measure and band, as multiples of its own limit. Many stand in order of margin."""
    scaled = []
    for function in functions:
        if limit := figures.limit(function):
            band, value = figures.deciding_band(function), figures.judged(function)
            ends = (band.p05, band.p95) if band else (value, value)
            scaled.append(_Scaled(function, *over_limit([value, *ends], limit)))
    if not scaled:
        return None
    multiples = of_limit([place for entry in scaled for place in (entry.value, entry.low, entry.high)])
    return (_in_named_rows if len(scaled) <= MOST_LABELLED else _in_columns)(scaled, multiples)


def over_limit(values: Sequence[float], limit: float) -> list[float]:
    """Their places on the axis `of_limit`."""
    return list(np.clip(log(np.array(values) / limit), -3.95, 2.95))


def of_limit(places: Sequence[float]) -> Axis:
    low, high = math.floor(min(-0.5, *places)), math.ceil(max(0.5, *places))
    ticks = [(tick, f"{10.0**tick:g}") for tick in range(low, high + 1)]
    return Axis(low, high, ticks, "PFDavg or PFH over its limit: below 1 meets it")


def named_rows(ids: Sequence[str], x: Axis) -> Plot:
    """The first row is number 1, at the top."""
    names = [(row, display.elided(name, 22)) for row, name in enumerate(ids, 1)]
    margins = Margins(left=14 + max(text_width(name, FONT) for _, name in names), right=14, bottom=27, top=16)
    return Plot(WIDTH, 58 + 11 * len(names), margins, x, Axis(len(names) + 0.7, 0.3, names))


def _in_named_rows(scaled: list[_Scaled], multiples: Axis) -> str:
    rows = list(enumerate(scaled, 1))
    plot = named_rows([entry.function.id for entry in scaled], multiples)
    plot.bars([((entry.low, row), (entry.high, row)) for row, entry in rows], Pen(BAND, 6), _BAND_LABEL)
    plot.vertical(0, TARGET_PEN, "Target")
    for verdict, marker in MARKERS.items():
        points = [(entry.value, row) for row, entry in rows if entry.function.verdict == verdict]
        plot.markers(points, marker, verdict.capitalize())
    return plot.with_legend_above()


def _in_columns(scaled: list[_Scaled], multiples: Axis) -> str:
    columns = list(enumerate(sorted(scaled, key=lambda entry: -entry.value), 1))
    x = Axis(0, len(columns) + 1, round_ticks(len(columns)), "Functions, least margin first")
    plot = Plot(WIDTH, 216, Margins(left=47, right=14, bottom=27, top=16), x, multiples)
    pen = Pen(BAND, min(5, 300 / len(columns)))
    plot.bars([((column, entry.low), (column, entry.high)) for column, entry in columns], pen, _BAND_LABEL)
    plot.horizontal(0, TARGET_PEN, "Target")
    for verdict, marker in MARKERS.items():
        points = [(column, entry.value) for column, entry in columns if entry.function.verdict == verdict]
        plot.markers(points, marker._replace(size=3.2), verdict.capitalize())
    return plot.with_legend_above()


def layers(steps: Sequence[Step], consequence: ConsequenceResult) -> str:
    """Each layer is a bar from the rate that reaches it to the rate that it leaves."""
    tolerable = consequence.tolerable_rate
    x = decades([rate * display.YEAR for rate in (tolerable, *(step.rate for step in steps))], 16, "Rate, per year")
    places = [max(x.start, log(step.rate * display.YEAR)) for step in steps]
    names = [
        (row, f"{display.elided(step.title, 36)}: {display.per_year(step.rate, tolerable, digits=3)}")
        for row, step in enumerate(steps)
    ]
    margins = Margins(left=14 + max(text_width(name, FONT) for _, name in names), right=14, bottom=27, top=16)
    plot = Plot(WIDTH, 47 + 12 * len(steps), margins, x, Axis(len(steps) - 0.3, -0.7, names))
    bars = [((places[row - 1], row), (places[row], row)) for row in range(1, len(steps))]
    plot.bars(bars, Pen(BAND, 7), "Reduction" if bars else "")
    plot.bars([((place, row), (place, row + 1)) for row, place in enumerate(places[:-1])], Pen(GREY, 0.5), "")
    plot.vertical(log(tolerable * display.YEAR), TARGET_PEN, f"Tolerable: {display.per_year(tolerable, digits=3)}")
    points = [(place, row) for row, place in enumerate(places)]
    is_missed = consequence.met is False
    plot.markers(points[:-1] if is_missed else points, MARKERS["pass"], "Rate left")
    plot.markers(points[-1:] if is_missed else [], MARKERS["fail"], "Not met")
    return plot.with_legend_above()
