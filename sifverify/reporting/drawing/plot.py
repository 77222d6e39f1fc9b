"""A pair of axes, with their lines, markers and legend. Lengths are in points."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sifverify.reporting.drawing import svg
from sifverify.reporting.drawing.curves import clipped, thinned
from sifverify.reporting.drawing.svg import Marker, Pen, Point

Values = TypeVar("Values", float, NDArray[np.float64])

GREY, FONT = "#6b7580", 7.0
_BLACK, _SMALL_FONT = "#000", 6.5
_FRAME = Pen(GREY, 0.5)
_TICK, _GAP = 2.0, 3.5
_TO_BASELINE = 0.36  # from the middle of a digit, as a share of the font's size
_SAMPLE, _LEGEND_ROW = 13.0, 10.0
_UNSEEN = 0.15  # how far a thinned curve may stray


class Axis(NamedTuple):
    """`start` is at the left, or at the bottom."""

    start: float
    end: float
    ticks: Sequence[tuple[float, str]] = ()
    title: str = ""

    def share(self, value: Values) -> Values:
        return (value - self.start) / (self.end - self.start)


class Margins(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float


def round_ticks(end: float, most: int = 10) -> list[tuple[float, str]]:
    """From 0 to `end`, in at most `most` steps of 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(end / most))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power * most >= end * (1 - 1e-9))
    return [(count * step, f"{count * step:g}") for count in range(int(end / step + 1e-9) + 1)]


class Plot:
    """What is added later lies on top. What has a label is listed in the legend."""

    def __init__(self, width: float, height: float, margins: Margins, x: Axis, y: Axis) -> None:
        self.x, self.y = x, y
        self._size = width, height
        self._left, self._right = margins.left, width - margins.right
        self._top, self._bottom = margins.top, height - margins.bottom
        self._shades: list[str] = []
        self._parts: list[str] = []
        self._legend: list[tuple[str, Pen | Marker]] = []

    def _across(self, x: Values) -> Values:
        return self._left + self.x.share(x) * (self._right - self._left)

    def _down(self, y: Values) -> Values:
        return self._bottom - self.y.share(y) * (self._bottom - self._top)

    def _placed(self, xs: ArrayLike, ys: ArrayLike) -> NDArray[np.float64]:
        return np.column_stack([self._across(np.asarray(xs, float)), self._down(np.asarray(ys, float))]).round(2)

    def _add(self, element: str, label: str, look: Pen | Marker) -> None:
        self._parts.append(element)
        if label:
            self._legend.append((label, look))

    def shade_rows(self, start: float, end: float, fill: str, name: str) -> None:
        top, bottom = self._down(end), self._down(start)
        baseline = (top + bottom) / 2 + _TO_BASELINE * _SMALL_FONT
        self._shades.append(svg.shade(self._left, top, self._right, bottom, fill))
        self._shades.append(svg.text(name, self._right + 4, baseline, _SMALL_FONT, GREY))

    def shade_columns(self, start: float, end: float, fill: str, name: str) -> None:
        left, right = self._across(start), self._across(end)
        self._shades.append(svg.shade(left, self._top, right, self._bottom, fill))
        self._shades.append(svg.text(name, (left + right) / 2, self._top - 2.5, _SMALL_FONT, GREY, "middle"))

    def curve(self, xs: ArrayLike, ys: ArrayLike, pen: Pen, label: str = "") -> None:
        points = thinned(self._placed(xs, ys), _UNSEEN).tolist()
        self._add(svg.lines(clipped(points, self._top, self._bottom), pen), label, pen)

    def bars(self, ends: Iterable[tuple[Point, Point]], pen: Pen, label: str) -> None:
        runs = [[(max(self._left, self._across(x)), self._down(y)) for x, y in pair] for pair in ends]
        self._add(svg.lines(runs, pen), label, pen)

    def horizontal(self, y: float, pen: Pen, label: str) -> None:
        self.curve([self.x.start, self.x.end], [y, y], pen, label)

    def vertical(self, x: float, pen: Pen, label: str) -> None:
        self.bars([((x, self.y.start), (x, self.y.end))] if 0 <= self.x.share(x) <= 1 else [], pen, label)

    def markers(self, points: Iterable[Point], marker: Marker, label: str = "") -> None:
        places = [(self._across(x), self._down(y)) for x, y in points if 0 <= self.y.share(y) <= 1]
        if places:
            self._add(svg.markers(places, marker), label, marker)

    def with_legend_above(self) -> str:
        entries, left = [], self._left + 2
        for label, look in self._legend:
            entries.append(_entry(label, look, left, self._top - 6))
            left += _SAMPLE + _GAP + svg.text_width(label, _SMALL_FONT) + 8
        return self._picture(entries)

    def with_legend_beside(self) -> str:
        first = (self._top + self._bottom - _LEGEND_ROW * (len(self._legend) - 1)) / 2
        rows = enumerate(self._legend)
        return self._picture([_entry(*entry, self._right + 16, first + row * _LEGEND_ROW) for row, entry in rows])

    def _picture(self, legend: list[str]) -> str:
        labels = [*self._x_labels(), *self._y_labels()]
        return svg.picture(*self._size, [*self._shades, self._frame(), *self._parts, *labels, *legend])

    def _frame(self) -> str:
        left, right, top, bottom = self._left, self._right, self._top, self._bottom
        runs = [[(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]]
        runs += [[(self._across(x), bottom), (self._across(x), bottom + _TICK)] for x, _ in self.x.ticks]
        runs += [[(left, self._down(y)), (left - _TICK, self._down(y))] for y, _ in self.y.ticks]
        return svg.lines(runs, _FRAME)

    def _x_labels(self) -> list[str]:
        labels = [(name, self._across(x), self._bottom + 11) for x, name in self.x.ticks]
        labels.append((self.x.title, (self._left + self._right) / 2, self._bottom + 22))
        return [svg.text(name, x, y, FONT, _BLACK, "middle") for name, x, y in labels if name]

    def _y_labels(self) -> list[str]:
        right = self._left - _TICK - _GAP
        labels = [
            svg.text(name, right, self._down(y) + _TO_BASELINE * FONT, FONT, _BLACK, "end") for y, name in self.y.ticks
        ]
        if self.y.title:
            widest = max(svg.text_width(name, FONT) for _, name in self.y.ticks)
            title = svg.text(self.y.title, 0, 0, FONT, _BLACK, "middle")
            labels.append(svg.turned(title, right - widest - 5.5, (self._top + self._bottom) / 2))
        return labels


def _entry(label: str, look: Pen | Marker, left: float, middle: float) -> str:
    if isinstance(look, Pen):
        sample = svg.lines([[(left, middle), (left + _SAMPLE, middle)]], look)
    else:
        sample = svg.markers([(left + _SAMPLE / 2, middle)], look)
    return sample + svg.text(label, left + _SAMPLE + _GAP, middle + _TO_BASELINE * _SMALL_FONT, _SMALL_FONT, _BLACK)
