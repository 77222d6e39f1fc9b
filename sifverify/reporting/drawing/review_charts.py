"""The charts of a periodic review. Each is None where it would show nothing."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sifverify.model.operation import UNLIKELY, Event
from sifverify.presentation.operation.review import EVENTS
from sifverify.reporting.drawing.charts import (
    BAND,
    INK,
    MARKERS,
    MOST_LABELLED,
    TARGET_PEN,
    WIDTH,
    decades,
    log,
    named_rows,
    of_limit,
    over_limit,
)
from sifverify.reporting.drawing.plot import GREY, Axis, Margins, Plot, round_ticks
from sifverify.reporting.drawing.svg import Marker, Pen
from sifverify.results.operation import DeviceReview, FunctionReview
from sifverify.units import display

_DESIGN = Marker("circle", "#fff", INK, 6.5)
_SHADES = (INK, BAND, GREY, "#d9a441")
_MOST_YEARS = 12  # that are named on an axis


class _Scaled(NamedTuple):
    function: FunctionReview
    design: float
    operated: float


def design_and_operated(functions: Sequence[FunctionReview]) -> str | None:
    """Of many functions, those with the least margin."""
    scaled = [
        _Scaled(one, *over_limit([one.design_judged, one.judged], one.limit))
        for one in functions
        if one.limit and one.judged
    ]
    if len(scaled) > MOST_LABELLED:
        scaled = sorted(scaled, key=lambda entry: -entry.operated)[:MOST_LABELLED]
    if not scaled:
        return None
    x = of_limit([place for _, design, operated in scaled for place in (design, operated)])
    plot, rows = named_rows([entry.function.id for entry in scaled], x), list(enumerate(scaled, 1))
    plot.bars([((design, row), (operated, row)) for row, (_, design, operated) in rows], Pen(BAND, 2), "")
    plot.vertical(0, TARGET_PEN, "Limit")
    plot.markers([(design, row) for row, (_, design, _) in rows], _DESIGN, "Design")
    for verdict, marker in MARKERS.items():
        points = [(operated, row) for row, (one, _, operated) in rows if one.verdict == verdict]
        plot.markers(points, marker._replace(size=4.4), f"As operated: {verdict}")
    return plot.with_legend_above()


def _most_telling(devices: Sequence[DeviceReview]) -> list[DeviceReview]:
    """Of many devices, those whose failures are least likely."""
    watched = [device for device in devices if device.operating_time or device.failures]
    if len(watched) <= MOST_LABELLED:
        return watched
    return sorted(watched, key=lambda device: (device.chance_of_so_many, -device.expected_failures))[:MOST_LABELLED]


def _counts(most: float, title: str = "", steps: int = 10) -> Axis:
    end = max(1.0, most) * 1.08
    return Axis(0, end, [(place, name) for place, name in round_ticks(end, steps) if place == int(place)], title)


def failures(devices: Sequence[DeviceReview]) -> str | None:
    if not (shown := _most_telling(devices)):
        return None
    x = _counts(max(max(one.failures, one.expected_failures) for one in shown), "Dangerous undetected failures")
    plot, rows = named_rows([one.id for one in shown], x._replace(start=-0.015 * x.end)), list(enumerate(shown, 1))
    plot.bars([((0, row), (one.expected_failures, row)) for row, one in rows], Pen(BAND, 6), "Expected")
    for is_unlikely, marker, label in (
        (False, "pass", "Recorded"),
        (True, "fail", "Recorded, with a chance below 5 %"),
    ):
        points = [(one.failures, row) for row, one in rows if (one.chance_of_so_many < UNLIKELY) == is_unlikely]
        plot.markers(points, MARKERS[marker], label)
    return plot.with_legend_above()


def rates(devices: Sequence[DeviceReview]) -> str | None:
    shown = {
        one.id: [rate / display.FIT for rate in (one.band.p05, one.band.p95, one.lambda_du, one.updated_lambda_du)]
        for one in _most_telling(devices)
        if one.band
    }
    if not shown:
        return None
    x = decades([rate for four in shown.values() for rate in four], 9, "λDU, in FIT")
    plot = named_rows(list(shown), x._replace(ticks=[(tick, display.number(10.0**tick)) for tick, _ in x.ticks]))
    rows = [[(max(x.start, log(rate)), row) for rate in four] for row, four in enumerate(shown.values(), 1)]
    plot.bars([(low, high) for low, high, _, _ in rows], Pen(BAND, 6), "Updated band, 5 to 95 %")
    plot.markers([design for _, _, design, _ in rows], _DESIGN, "Design")
    plot.markers([updated for *_, updated in rows], MARKERS["pass"]._replace(size=4), "Updated")
    return plot.with_legend_above()


def by_year(years: Mapping[int, Mapping[Event, int]], events: Sequence[Event]) -> str | None:
    """For at most four kinds of event."""
    if not (recorded := [event for event in events if any(counts.get(event) for counts in years.values())]):
        return None
    first, last = min(years), max(years)
    named = range(first, last + 1, 1 + (last - first) // _MOST_YEARS)
    x = Axis(first - 0.5, last + 0.5, [(year, str(year)) for year in named])
    y = _counts(max(counts.get(event, 0) for counts in years.values() for event in recorded), "Records", 5)
    margins = Margins(left=47, right=14, bottom=16, top=16)
    plot, year_width = Plot(WIDTH, 92, margins, x, y), (WIDTH - margins.left - margins.right) / (x.end - x.start)
    width = min(7.0, 0.8 * year_width / len(recorded))
    for index, (event, shade) in enumerate(zip(recorded, _SHADES, strict=False)):
        shift = (index - (len(recorded) - 1) / 2) * width / year_width
        ends = [
            ((year + shift, 0), (year + shift, counts[event])) for year, counts in years.items() if counts.get(event)
        ]
        plot.bars(ends, Pen(shade, 0.9 * width), EVENTS[event])
    return plot.with_legend_above()
