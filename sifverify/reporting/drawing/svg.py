"""SVG elements, in the forms that WeasyPrint sets most quickly: no styles, clip paths or references."""

from collections.abc import Iterable, Sequence
from functools import cache
from html import escape
from pathlib import Path
from typing import Literal, NamedTuple

import matplotlib
from matplotlib.ft2font import FT2Font, LoadFlags

Point = Sequence[float]
Anchor = Literal["start", "middle", "end"]

_SHARE_BEFORE_ANCHOR = {"start": 0.0, "middle": 0.5, "end": 1.0}


class Pen(NamedTuple):
    colour: str
    width: float
    dashes: tuple[float, ...] = ()  # in multiples of the width


class Marker(NamedTuple):
    shape: Literal["circle", "diamond", "cross"]
    fill: str
    edge: str
    size: float


def picture(width: float, height: float, parts: Iterable[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" role="img" '
        f'font-family="DejaVu Sans, Verdana, sans-serif" stroke-linejoin="round">{"".join(parts)}</svg>'
    )


def lines(runs: Iterable[Iterable[Point]], pen: Pen) -> str:
    """One element for any number of unconnected lines."""
    dashes = " ".join(f"{length * pen.width:.2f}" for length in pen.dashes)
    look = f'fill="none" stroke="{pen.colour}" stroke-width="{pen.width:.3g}"'
    look += f' stroke-dasharray="{dashes}"' if dashes else ""
    steps = "".join(map(_steps, runs))
    return f'<path d="{steps}" {look}/>' if steps else ""


def _steps(points: Iterable[Point]) -> str:
    return "M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in points)


def shade(left: float, top: float, right: float, bottom: float, fill: str) -> str:
    return f'<rect x="{left:.2f}" y="{top:.2f}" width="{right - left:.2f}" height="{bottom - top:.2f}" fill="{fill}"/>'


def markers(points: Iterable[Point], marker: Marker) -> str:
    steps = "".join(_outline(x, y, marker) for x, y in points)
    return f'<path d="{steps}" fill="{marker.fill}" stroke="{marker.edge}" stroke-width="0.6"/>' if steps else ""


def _outline(x: float, y: float, marker: Marker) -> str:
    radius = marker.size / 2
    if marker.shape == "circle":
        arc = f"A{radius:g} {radius:g} 0 0 0"
        return f"M{x - radius:.2f} {y:.2f}{arc} {x + radius:.2f} {y:.2f}{arc} {x - radius:.2f} {y:.2f}Z"
    quarter = [(0.0, 1.4)] if marker.shape == "diamond" else [(0.0, 0.5), (0.5, 1.0), (1.0, 0.5)]
    corners = [complex(x, y) + radius * complex(*corner) * turn for turn in (1, -1j, -1, 1j) for corner in quarter]
    return _steps((corner.real, corner.imag) for corner in corners) + "Z"


def text(words: str, x: float, y: float, size: float, fill: str, anchor: Anchor = "start", bold: bool = False) -> str:
    """`y` is the baseline.

    WeasyPrint makes a PDF object of each anchored text, so one whose width is sure is moved to its start instead.
    """
    look = f'font-size="{size:g}" fill="{fill}"' + (' font-weight="bold"' if bold else "")
    if words.isascii():
        x -= _SHARE_BEFORE_ANCHOR[anchor] * text_width(words, size, bold)
    else:
        look += f' text-anchor="{anchor}"'
    return f'<text x="{x:.1f}" y="{y:.1f}" {look}>{escape(words)}</text>'


def turned(element: str, x: float, y: float) -> str:
    """An element that was drawn at the origin, moved to a point and turned to read upwards."""
    return f'<g transform="translate({x:.1f} {y:.1f}) rotate(-90)">{element}</g>'


def text_width(words: str, size: float, bold: bool = False) -> float:
    return size * sum(_letter_width(letter, bold) for letter in words)


@cache
def _letter_width(letter: str, bold: bool) -> float:
    """As a share of the font's size. A letter that the font lacks counts as a square."""
    font = _font(bold)
    if not (index := font.get_char_index(ord(letter))):
        return 1.0
    return font.load_glyph(index, LoadFlags.NO_SCALE).horiAdvance / font.units_per_EM


@cache
def _font(bold: bool) -> FT2Font:
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return FT2Font(str(Path(matplotlib.get_data_path(), "fonts", "ttf", name)))
