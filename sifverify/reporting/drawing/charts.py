"""The report's charts, as SVG whose text stays text. They read in black and white."""

import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FixedLocator, NullLocator

from sifverify.methods.measures import Curve
from sifverify.model.targets import SIL_LIMITS, Measure
from sifverify.presentation import figures
from sifverify.results.records import FunctionResult
from sifverify.studies.optimize.intervals import Sweep
from sifverify.units import display

INK, GREY, BAND, TARGET = "#16324f", "#6b7580", "#a9bdd1", "#a3231b"
_WIDTH = 7.0  # inches: the text width of a page
_MOST_LABELLED = 26
_MARKERS = {"pass": ("o", INK, INK), "incomplete": ("D", "white", "#8a5a00"), "fail": ("X", TARGET, TARGET)}
_SUBSYSTEM_LINES = {"sensor": (0, (4, 1.5)), "logic": (0, (1, 1.2)), "final_element": (0, (5, 1.2, 1, 1.2))}
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "sifverify",
    "font.family": "DejaVu Sans",
    "font.size": 7,
    "text.parse_math": False,
    "axes.linewidth": 0.5,
    "axes.edgecolor": GREY,
    "axes.unicode_minus": False,
    "xtick.major.size": 2,
    "ytick.major.size": 2,
    "xtick.major.width": 0.5,
    "ytick.major.width": 0.5,
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.5,
}


@contextmanager
def _drawing() -> Iterator[None]:
    """The same look whatever the user's own matplotlib settings are."""
    defaults: dict[Any, Any] = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with matplotlib.rc_context({**defaults, **_STYLE}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        yield


def _axes(width: float, height: float, left: float, right: float, bottom: float, top: float) -> tuple[Figure, Axes]:
    """Sizes are in inches."""
    figure = Figure(figsize=(width, height))
    box = (left / width, bottom / height, 1 - (left + right) / width, 1 - (bottom + top) / height)
    return figure, figure.add_axes(box)


def _inches(text: str) -> float:
    return float(text_to_path.get_text_width_height_descent(text, FontProperties(), ismath=False)[0]) / 72


def _svg(figure: Figure) -> str:
    text = io.StringIO()
    figure.savefig(text, format="svg", transparent=True, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    svg = text.getvalue()
    svg = re.sub(r"<style.*?</style>|(?<=<g) id=\"[^\"]*\"", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    svg = re.sub(
        r"(?<=^<svg)([^>]*?) width=\"[^\"]*\" height=\"[^\"]*\"", r'\1 role="img" stroke-linejoin="round"', svg
    )
    return re.sub(r'(<[^<>]*) style="([^"]*)"', lambda found: found[1] + _attributes(found[2]), svg)


def _attributes(style: str) -> str:
    """WeasyPrint would check each style as CSS, slowly and with a warning for every property of SVG."""
    pairs = (entry.partition(": ") for entry in style.replace("Sans'", "Sans', Verdana, sans-serif").split("; "))
    return "".join(f' {name}="{value}"' for name, _, value in pairs if value)


def _decades(axis: Any, values: Sequence[float], widest: int = 9) -> tuple[float, float]:
    """Make an axis of base-10 logarithms that spans `values` in whole decades."""
    positive = [math.log10(value) for value in values if value > 0] or [-4.0]
    high = math.ceil(max(positive) + 0.05)
    low = max(math.floor(min(positive) - 0.05), high - widest)
    ticks = list(range(low, high + 1))[:: 1 if high - low < 8 else 2]
    axis.set_major_locator(FixedLocator(ticks))
    axis.set_ticklabels([f"1e{tick}" if tick else "1" for tick in ticks])
    return low, high


def _log(values: Any) -> Any:
    return np.log10(np.maximum(values, 1e-40))


def _sil_bands(axes: Axes, measure: Measure, low: float, high: float, upright: bool = True) -> None:
    for level, limit in SIL_LIMITS[measure].items():
        top = math.log10(limit)
        start, end = max(low, top - 1 if level < 4 else low), min(high, top)
        if start >= end:
            continue
        shade = "#e9edf1" if level % 2 else "#f7f9fa"
        (axes.axhspan if upright else axes.axvspan)(start, end, color=shade, linewidth=0, zorder=0)
        if upright:
            place = axes.get_yaxis_transform()
            axes.text(1.01, (start + end) / 2, f"SIL {level}", transform=place, va="center", color=GREY, fontsize=6.5)
        else:
            place = axes.get_xaxis_transform()
            axes.text((start + end) / 2, 1.06, f"SIL {level}", transform=place, ha="center", color=GREY, fontsize=6.5)


def _legend(axes: Axes, columns: int) -> None:
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderpad=0, borderaxespad=0.3, fontsize=6.5)


def over_time(function: FunctionResult, curve: Curve) -> str:
    is_pfd = function.measure == "pfd_avg"
    series, mean = (curve.unavailability, function.pfd_avg) if is_pfd else (curve.frequency, function.pfh)
    with _drawing():
        figure, axes = _axes(_WIDTH, 1.85, 0.55, 0.4, 0.36, 0.2)
        span = [series["function"].max(), mean / 30, figures.limit(function) or mean]
        low, high = _decades(axes.yaxis, span, 6)
        _sil_bands(axes, function.measure, low, high)
        years = curve.times / display.YEAR
        axes.plot(years, _log(series["function"]), color=INK, linewidth=1.0, label="Function", zorder=3)
        for name, dashes in _SUBSYSTEM_LINES.items():
            if name in series and len(series) > 2:
                axes.plot(years, _log(series[name]), color=GREY, lw=0.55, ls=dashes, label=figures.group_name(name))
        axes.axhline(_log(mean), color=TARGET, linewidth=0.8, label=display.MEASURE_NAMES[function.measure], zorder=4)
        axes.set(
            xlim=(0, years[-1]),
            ylim=(low, high),
            xlabel="Years in service",
            ylabel="Q(t)" if is_pfd else "w(t), per hour",
        )
        axes.xaxis.set_major_formatter("{x:g}")
        _legend(axes, 5)
        return _svg(figure)


def band_against_target(function: FunctionResult) -> str:
    band, limit, value = figures.deciding_band(function), figures.limit(function), figures.judged(function)
    with _drawing():
        figure, axes = _axes(_WIDTH, 0.78, 0.55, 1.75, 0.22, 0.18)
        low, high = _decades(
            axes.xaxis, [value / 2, value * 2, limit or value, *((band.p05, band.p95) if band else ())]
        )
        _sil_bands(axes, function.measure, low, high, upright=False)
        if band:
            axes.plot(
                _log([band.p05, band.p95]), [0, 0], color=BAND, lw=8, solid_capstyle="butt", label="Band, 5 to 95 %"
            )
        level = f" at {display.percent(function.confidence)}" if function.confidence else ""
        label = f"{display.MEASURE_NAMES[function.measure]}{level}: {figures.deciding(function, value)}"
        axes.plot(max(low, _log(value)), 0, "o", color=INK, markersize=5, label=label, clip_on=False)
        if limit:
            axes.axvline(
                _log(limit), color=TARGET, linewidth=1.2, ls=(0, (3, 1.2)), label=f"Target: {display.figure(limit)}"
            )
        axes.set(xlim=(low, high), ylim=(-1, 1))
        axes.yaxis.set_major_locator(NullLocator())
        axes.legend(loc="center left", bbox_to_anchor=(1.04, 0.5), fontsize=6.5, borderaxespad=0)
        return _svg(figure)


def against_interval(function: FunctionResult, sweep: Sweep, measure: Measure, alone: bool) -> str:
    values, limit = getattr(sweep, measure), figures.limit(function, measure)
    with _drawing():
        figure, axes = _axes(_WIDTH if alone else _WIDTH / 2, 1.5, 0.55, 0.4, 0.36, 0.2)
        low, high = _decades(axes.yaxis, [*values, limit or values[0]], 6)
        _sil_bands(axes, measure, low, high)
        axes.plot(_log(sweep.months), _log(values), "o-", color=INK, linewidth=1.0, markersize=2)
        if limit:
            axes.axhline(
                _log(limit), color=TARGET, linewidth=1.2, ls=(0, (3, 1.2)), label=f"Target: {display.figure(limit)}"
            )
        now = function.pfd_avg if measure == "pfd_avg" else function.vesely_rate
        axes.axhline(_log(now), color=GREY, linewidth=0.8, ls=(0, (1, 1.2)), label="As described")
        ticks = [months for months in sweep.months if months in (1, 2, 3, 6, 12, 24, 60, 120, 240)]
        axes.set_xticks(_log(ticks), list(map(str, ticks)))
        axes.set(ylim=(low, high), xlabel="Proof-test interval of every group, in months")
        axes.set_ylabel("PFDavg" if measure == "pfd_avg" else "PFH, per hour")
        _legend(axes, 2)
        return _svg(figure)


def overview(functions: Sequence[FunctionResult]) -> str | None:
    """Every function's deciding measure and band, as multiples of its own limit. Many stand in order of margin."""
    scaled: list[tuple[Any, ...]] = []
    for function in functions:
        if limit := figures.limit(function):
            band, value = figures.deciding_band(function), figures.judged(function)
            ends = (band.p05, band.p95) if band else (value, value)
            scaled.append((function, *np.clip(_log(np.array([value, *ends]) / limit), -3.95, 2.95)))
    if not scaled:
        return None
    labelled = len(scaled) <= _MOST_LABELLED
    scaled = scaled if labelled else sorted(scaled, key=lambda entry: -entry[1])
    _, values, lows, highs = zip(*scaled, strict=True)
    places = np.arange(1, len(scaled) + 1)
    ticks = list(range(math.floor(min(*lows, *values, -0.5)), math.ceil(max(*highs, *values, 0.5)) + 1))
    title = "PFDavg or PFH over its limit: below 1 meets it"
    with _drawing():
        if labelled:
            names = [display.elided(f.id, 22) for f, *_ in scaled]
            figure, axes = _axes(_WIDTH, 0.8 + 0.15 * len(scaled), 0.2 + max(map(_inches, names)), 0.2, 0.38, 0.22)
            axes.hlines(places, lows, highs, color=BAND, linewidth=6, label="Band, 5 to 95 %")
            axes.axvline(0, color=TARGET, linewidth=1.2, ls=(0, (3, 1.2)), label="Target")
            axes.set_yticks(places, names)
            axes.set(xlim=(ticks[0], ticks[-1]), ylim=(len(scaled) + 0.7, 0.3), xlabel=title)
        else:
            figure, axes = _axes(_WIDTH, 3.0, 0.65, 0.2, 0.38, 0.22)
            axes.vlines(places, lows, highs, color=BAND, linewidth=min(5, 300 / len(scaled)), label="Band, 5 to 95 %")
            axes.axhline(0, color=TARGET, linewidth=1.2, ls=(0, (3, 1.2)), label="Target")
            axes.set(
                ylim=(ticks[0], ticks[-1]),
                xlim=(0, len(scaled) + 1),
                ylabel=title,
                xlabel="Functions, least margin first",
            )
        (axes.set_xticks if labelled else axes.set_yticks)(ticks, [f"{10.0**tick:g}" for tick in ticks])
        for verdict, (marker, face, edge) in _MARKERS.items():
            chosen = [index for index, entry in enumerate(scaled) if entry[0].verdict == verdict]
            points = (np.take(values, chosen), places[chosen])
            if chosen:
                size = 5 if labelled else 3.2
                axes.plot(
                    *points[:: 1 if labelled else -1],
                    marker,
                    mfc=face,
                    mec=edge,
                    mew=0.6,
                    ms=size,
                    label=verdict.capitalize(),
                )
        _legend(axes, 5)
        return _svg(figure)
