"""Points in time, with weights, that average a function of the clocks over the mission.

Between two jumps of any clock the function is smooth, and takes a few Gauss points. Pieces that repeat are taken once.
Pieces that repeat except for a slowly ageing clock form a smooth trend, and take a few points along it.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np

from sifverify.methods.fault_tree.averaging.clocks import Age, Array, Clock

_MOST_POINTS = 16


@dataclass(frozen=True)
class Grid:
    """Row 0 of `readings` is 1, for what is constant. Then comes one row for each clock, with a column a point."""

    clocks: Mapping[Clock, int]
    readings: Array
    weights: Array

    def subset(self, points: Any, weights: Array) -> "Grid":
        return Grid(self.clocks, self.readings[:, points], weights)


@dataclass(frozen=True)
class Pieces:
    """The mission cut at every jump. Pieces of one `kind` differ only in how far the slow clocks have aged."""

    clocks: tuple[Clock, ...]
    starts: Array
    lengths: Array
    readings: Array  # at the starts, one row for each clock
    kinds: Any
    trend: Array  # the age of the slow clocks, from that of the kind's first piece; 0 where pieces repeat exactly

    def grid(self, index: Any, delay: Array, offsets: Array, weights: Array) -> Grid:
        """Points `offsets` of the way through the pieces `index`, with the slow clocks aged by `delay` more."""
        ages = np.array([isinstance(clock, Age) for clock in self.clocks], dtype=float).reshape(-1, 1, 1)
        inside = self.lengths[index, None] * offsets
        readings = (self.readings[:, index] + delay)[:, :, None] + ages * inside
        rows = np.vstack([np.ones(inside.size), readings.reshape(len(self.clocks), inside.size)])
        return Grid({clock: row + 1 for row, clock in enumerate(self.clocks)}, rows, weights.ravel())


CONSTANT = Grid({}, np.ones((1, 1)), np.ones(1))


def plan(rates: Mapping[Clock, float], mission: float, degree: int) -> tuple[tuple[tuple[Clock, int], ...], float, int]:
    """The arguments of `pieces` and `gauss_grid`, coarse enough for like functions to share them.

    `rates` are the total rates on each clock, and `degree` the order of the longest cut set. Each clock gets some
    extra cuts, at doubling distances from its jumps, so that λ·Δt stays below 1 where the function changes fastest.
    """
    exposures = {
        clock: rate * clock.longest(mission) if isinstance(clock, Age) else 0.0 for clock, rate in rates.items()
    }
    crowd = len(exposures) if sum(exposures.values()) > 1 else 0
    levels = {clock: min(40, math.ceil(math.log2(max(1.0, crowd * x)))) for clock, x in exposures.items()}
    return tuple(sorted(levels.items())), mission, min(_MOST_POINTS, (degree + 5) // 2)


def _cuts(clock: Clock, level: int, mission: float) -> Array:
    cuts = clock.jumps(mission)
    if level and isinstance(clock, Age):
        steps = clock.longest(mission) * (2.0 ** np.arange(level) * 2 - 1) / 2.0 ** (level + 1)
        cuts = np.concatenate([cuts, (np.append(cuts, 0.0)[:, None] + steps).ravel()])
    return np.unique(np.round(cuts[cuts < mission], 7))


def _refine(labels: Any, values: Any) -> Any:
    """Labels, from 0, that tell apart what either argument tells apart. `values` count to five decimals."""
    keys = (labels << 40) + np.rint(values * 1e5).astype(np.int64)
    ordered = np.sort(keys)
    return np.searchsorted(ordered[np.diff(ordered, prepend=-1) > 0], keys)


@lru_cache(maxsize=256)
def pieces(levels: tuple[tuple[Clock, int], ...], mission: float, order: int) -> tuple[Pieces, Array]:
    """The pieces, and for each clock whether it is slow."""
    cuts = {clock: _cuts(clock, level, mission) for clock, level in levels}
    clocks = tuple(sorted(cuts, key=lambda clock: -len(clock.jumps(mission)) if isinstance(clock, Age) else -math.inf))
    edges = np.unique(np.concatenate([[0.0, mission], *cuts.values()]))
    starts, lengths = edges[:-1], np.diff(edges)
    middles = starts + lengths / 2
    readings = np.zeros((len(clocks), len(starts)))
    for row, clock in enumerate(clocks):
        readings[row] = clock.at(middles, mission) - (lengths / 2 if isinstance(clock, Age) else 0.0)
    readings = np.maximum(readings, 0.0)

    # Try each split of the clocks into fast and slow, and keep the one with the fewest points.
    alike = _refine(np.zeros(len(starts), dtype=np.int64), lengths)
    options = []
    for fast in range(len(clocks) + 1):
        slow = clocks[fast:]
        if not slow:
            options.append((alike.max() + 1, -fast, alike))
            break
        if isinstance(slow[0], Age):
            slow_cuts = np.unique(np.concatenate([cuts[clock] for clock in slow]))
            kinds = _refine(alike, np.searchsorted(slow_cuts, middles))
            options.append((np.minimum(np.bincount(kinds), order).sum(), -fast, kinds))
        alike = _refine(alike, readings[fast])
    _, negated, kinds = min(options, key=lambda option: option[:2])
    is_slow = (np.arange(len(clocks)) >= -negated).astype(float)
    firsts = np.unique(kinds, return_index=True)[1]
    trend = (starts - starts[firsts][kinds]) * is_slow.any()
    return Pieces(clocks, starts, lengths, readings, kinds, trend), is_slow


@cache
def _gauss(order: int) -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def _trend_rules(kinds: Any, trend: Array, order: int) -> tuple[Array, Array]:
    """For each kind, the Gauss rule for the sum over its pieces: nodes on the trend, and weights that add up to 1.

    The Stieltjes procedure gives the recurrence of the polynomials orthogonal on those pieces, and its Jacobi matrix
    gives the rule. Every kind has more than `order` pieces.
    """
    span = np.zeros(kinds.max() + 1)
    np.maximum.at(span, kinds, trend)
    x = trend / span[kinds]
    jacobi = np.zeros((len(span), order, order))
    previous, current = np.zeros_like(x), 1 / np.sqrt(np.bincount(kinds))[kinds]
    norm = np.zeros(len(span))
    for step in range(order):
        centre = np.bincount(kinds, x * current**2)
        jacobi[:, step, step] = centre
        if step + 1 < order:
            following = (x - centre[kinds]) * current - norm[kinds] * previous
            norm = np.sqrt(np.bincount(kinds, following**2))
            jacobi[:, step + 1, step] = norm
            previous, current = current, following / norm[kinds]
    nodes, vectors = np.linalg.eigh(jacobi)
    return np.clip(nodes, 0, 1) * span[:, None], vectors[:, 0, :] ** 2


@lru_cache(maxsize=1024)
def gauss_grid(levels: tuple[tuple[Clock, int], ...], mission: float, order: int) -> Grid:
    cut, is_slow = pieces(levels, mission, order)
    firsts = np.unique(cut.kinds, return_index=True)[1]
    totals = np.bincount(cut.kinds, cut.lengths).astype(float)
    if not is_slow.any():
        index, delays, spans = firsts, np.zeros(len(firsts)), totals
    else:
        long_run = np.bincount(cut.kinds) > order
        in_long_run = long_run[cut.kinds]
        index = np.flatnonzero(~in_long_run)
        delays, spans = np.zeros(len(index)), cut.lengths[index]
        if long_run.any():
            labels = np.unique(cut.kinds[in_long_run], return_inverse=True)[1]
            nodes, shares = _trend_rules(labels, cut.trend[in_long_run], order)
            index = np.concatenate([index, np.repeat(firsts[long_run], order)])
            delays = np.concatenate([delays, nodes.ravel()])
            spans = np.concatenate([spans, (shares * totals[long_run, None]).ravel()])
    brief = cut.lengths[index] <= _brief(levels, mission, order)
    grids = [
        cut.grid(index[taken], is_slow[:, None] * delays[taken], offsets, np.outer(spans[taken] / mission, weights))
        for taken, (offsets, weights) in ((~brief, _gauss(order)), (brief, _gauss(1)))
    ]
    return Grid(grids[0].clocks, np.hstack([g.readings for g in grids]), np.concatenate([g.weights for g in grids]))


def _brief(levels: tuple[tuple[Clock, int], ...], mission: float, order: int) -> float:
    """The length up to which a piece, such as a repair after a test, needs its middle alone.

    No clock moves by more than a small part of its range there, and the error is below 1e-4 of the mean. That does not
    hold where rates are high, or where a bypass can make a short piece count for much.
    """
    if any(level or not isinstance(clock, Age) for clock, level in levels):
        return 0.0
    intervals = (dates.interval / len(clock.tests) for clock, _ in levels for dates in clock.tests)
    return min([mission, *intervals]) / (11 * order)
