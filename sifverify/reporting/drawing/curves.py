"""A curve, reduced to what can be seen of it."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from sifverify.reporting.drawing.svg import Point


def thinned(points: NDArray[np.float64], tolerance: float) -> NDArray[np.float64]:
    """Every peak and trough, and enough other points that none is further than `tolerance` from the line.

    This is the method of Douglas and Peucker, on all stretches at once.
    """
    x, y = points.T
    kept = np.ones(len(points), dtype=bool)
    kept[1:-1] = np.diff(np.sign(np.diff(y))) != 0
    while not kept.all():
        ends = np.flatnonzero(kept)
        stretch = np.minimum(np.cumsum(kept), len(ends) - 1) - 1
        first, last = ends[stretch], ends[stretch + 1]
        across, up = x[last] - x[first], y[last] - y[first]
        off = np.abs(across * (y - y[first]) - up * (x - x[first])) / np.maximum(np.hypot(across, up), 1e-12)
        furthest = (off > tolerance) & (off == np.maximum.reduceat(off, ends[:-1])[stretch])
        if not furthest.any():
            break
        kept |= furthest
    return points[kept]


def clipped(points: Sequence[Point], least: float, most: float) -> list[list[Point]]:
    """The runs of a line whose y is within the limits."""
    runs: list[list[Point]] = []
    for start, end in pairwise(points):
        if max(start[1], end[1]) < least or min(start[1], end[1]) > most:
            continue
        if not runs or not least <= start[1] <= most:
            runs.append([_within(start, end, least, most)])
        runs[-1].append(_within(end, start, least, most))
    return runs


def _within(point: Point, towards: Point, least: float, most: float) -> Point:
    """The point, moved along the line until it is within the limits."""
    x, y = point
    limited = min(max(y, least), most)
    return (x, y) if limited == y else (x + (towards[0] - x) * (limited - y) / (towards[1] - y), limited)
