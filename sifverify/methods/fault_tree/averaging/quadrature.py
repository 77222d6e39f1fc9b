"""Points in time, with weights, that average a function of the clocks over the mission.

Between two jumps of any clock the function is smooth, and takes a few Gauss points. Pieces that repeat are taken once.
Pieces that repeat except for a slowly ageing clock form a smooth trend, and take a few points along it.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from sifverify.methods.fault_tree.averaging.clocks import (
    Age,
    Array,
    Bypass,
    Clock,
    Linear,
    Wearing,
    Worn,
    since_overhaul,
)
from sifverify.model.wear import Ageing

_MOST_POINTS = 16
_MOST_EXTRA_CUTS = 40
_WORN = 8.0 ** np.arange(-2, 4)  # values of its cumulative hazard
_CUTS_OF_A_ROOT = 4  # after each overhaul, where a shape that is no whole number makes wear-out start abruptly


class CutClock(NamedTuple):
    clock: Linear
    extra_cuts: int  # after each of its jumps, at doubling distances


class Plan(NamedTuple):
    """All that a grid depends on. It is coarse, so that like functions share one."""

    clocks: tuple[CutClock, ...]
    mission: float
    order: int  # Gauss points in a piece, and along a trend
    of_wear: tuple[Worn | Wearing, ...] = ()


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

    clocks: tuple[Linear, ...]
    starts: Array
    lengths: Array
    readings: Array  # at the starts, one row for each clock
    is_slow: Array  # 1 or 0 for each clock
    kinds: Any  # of each piece, numbered from 0
    trend: Array  # the age of the slow clocks, from that of the kind's first piece; 0 where pieces repeat exactly
    of_wear: tuple[Worn | Wearing, ...]

    def grid(self, index: Any, delay: Array, offsets: Array, weights: Array) -> Grid:
        """Points `offsets` of the way through the pieces `index`, with the slow clocks aged by `delay` more."""
        ages = np.array([isinstance(clock, Age) for clock in self.clocks], dtype=float).reshape(-1, 1, 1)
        inside = self.lengths[index, None] * offsets
        readings = (self.readings[:, index] + delay)[:, :, None] + ages * inside
        rows = np.vstack([np.ones(inside.size), readings.reshape(len(self.clocks), inside.size)])
        if self.of_wear:
            linear = dict(zip(self.clocks, rows[1:], strict=True))
            rows = np.vstack([rows, *(clock.read(linear) for clock in self.of_wear)])
        return Grid({clock: row + 1 for row, clock in enumerate((*self.clocks, *self.of_wear))}, rows, weights.ravel())


CONSTANT = Grid({}, np.ones((1, 1)), np.ones(1))


def plan(rates: Mapping[Clock, float], mission: float, degree: int) -> Plan:
    """`rates` are the total rates on each clock, and `degree` the order of the longest cut set.

    Each clock gets some extra cuts, so that λ·Δt stays below 1 where the function changes fastest.
    """
    of_wear = {clock: factor for clock, factor in rates.items() if isinstance(clock, Worn | Wearing)}
    linear = {clock: rate for clock, rate in rates.items() if isinstance(clock, Age | Bypass)}
    for worn, factor in of_wear.items():
        highest = factor * float(worn.ageing.rate(min(worn.ageing.overhaul or mission, mission)))
        for clock in _ages_of(worn):
            linear[clock] = linear.get(clock, 0.0) + highest
    exposures = {
        clock: rate * clock.longest(mission) if isinstance(clock, Age) else 0.0 for clock, rate in linear.items()
    }
    crowd = len(exposures) if sum(exposures.values()) > 1 else 0
    cuts = {
        clock: min(_MOST_EXTRA_CUTS, math.ceil(math.log2(max(1.0, crowd * exposure))))
        for clock, exposure in exposures.items()
    }
    for young in {since_overhaul(worn.ageing) for worn in of_wear if worn.ageing.shape % 1}:
        cuts[young] = max(cuts[young], _CUTS_OF_A_ROOT)
    degree *= max((math.ceil(worn.ageing.shape) + 1 for worn in of_wear), default=1)
    clocks = tuple(sorted(CutClock(*entry) for entry in cuts.items()))
    return Plan(clocks, mission, min(_MOST_POINTS, (degree + 5) // 2), tuple(sorted(of_wear)))


def _ages_of(wear: Worn | Wearing) -> set[Age]:
    """Those at whose jumps it is not smooth. What had built up before an overhaul stays during its repairs."""
    if isinstance(wear, Wearing):
        return {since_overhaul(wear.ageing)}
    return {wear.since, since_overhaul(wear.ageing), since_overhaul(wear.ageing, wear.since.repair)}


def _cuts(clock: Linear, extra_cuts: int, mission: float) -> Array:
    cuts = clock.jumps(mission)
    if extra_cuts and isinstance(clock, Age):
        steps = clock.longest(mission) * (2.0 ** np.arange(extra_cuts) * 2 - 1) / 2.0 ** (extra_cuts + 1)
        cuts = np.concatenate([cuts, (np.append(cuts, 0.0)[:, None] + steps).ravel()])
    return np.unique(np.round(cuts[cuts < mission], 7))


def _while_wearing_out(ageing: Ageing, mission: float) -> Array:
    """Cuts around the age at which most have worn out, if it is reached. A high shape makes a step there."""
    service = min(ageing.overhaul or mission, mission)
    ages = ageing.scale * _WORN ** (1 / ageing.shape) if ageing.scale < service else np.zeros(0)
    cuts: Array = (np.arange(0, mission, service)[:, None] + ages[ages < service]).ravel()
    return np.round(cuts[cuts < mission], 7)


def _refine(labels: Any, values: Any) -> Any:
    """Labels, from 0, that tell apart what either argument tells apart. `values` count to five decimals."""
    keys = (labels << 40) + np.rint(values * 1e5).astype(np.int64)
    ordered = np.sort(keys)
    return np.searchsorted(ordered[np.diff(ordered, prepend=-1) > 0], keys)


@lru_cache(maxsize=256)
def pieces(plan: Plan) -> Pieces:
    mission = plan.mission
    cuts = {clock: _cuts(clock, extra_cuts, mission) for clock, extra_cuts in plan.clocks}
    for ageing in {wear.ageing for wear in plan.of_wear}:
        age = since_overhaul(ageing)
        cuts[age] = np.union1d(cuts[age], _while_wearing_out(ageing, mission))
    # Bypasses come first, and then the ages, from the one that jumps most often.
    clocks = tuple(sorted(cuts, key=lambda clock: -len(clock.jumps(mission)) if isinstance(clock, Age) else -math.inf))
    edges = np.unique(np.concatenate([[0.0, mission], *cuts.values()]))
    starts, lengths = edges[:-1], np.diff(edges)
    middles = starts + lengths / 2
    readings = np.zeros((len(clocks), len(starts)))
    for row, clock in enumerate(clocks):
        readings[row] = clock.at(middles, mission) - (lengths / 2 if isinstance(clock, Age) else 0.0)
    readings = np.maximum(readings, 0.0)
    splits = _splits({clock: cuts[clock] for clock in clocks}, middles, lengths, readings, plan.order)
    best = min(splits, key=lambda split: (split.points, -split.fast))
    is_slow = (np.arange(len(clocks)) >= best.fast).astype(float)
    trend = (starts - starts[_first_of_each(best.kinds)][best.kinds]) * is_slow.any()
    return Pieces(clocks, starts, lengths, readings, is_slow, best.kinds, trend, plan.of_wear)


class _Split(NamedTuple):
    """The first `fast` clocks repeat exactly within a kind of piece, and the others are slow."""

    fast: int
    kinds: Any
    points: int  # the pieces that would have to be evaluated


def _splits(
    cuts: Mapping[Linear, Array], middles: Array, lengths: Array, readings: Array, order: int
) -> Iterator[_Split]:
    """Each way to part the clocks, in the order of `cuts`, into fast and slow. Only an age can be slow."""
    clocks = list(cuts)
    alike = _refine(np.zeros(len(lengths), dtype=np.int64), lengths)
    for fast, first_slow in enumerate(clocks):
        if isinstance(first_slow, Age):
            slow_cuts = np.unique(np.concatenate([cuts[clock] for clock in clocks[fast:]]))
            kinds = _refine(alike, np.searchsorted(slow_cuts, middles))
            yield _Split(fast, kinds, np.minimum(np.bincount(kinds), order).sum())
        alike = _refine(alike, readings[fast])
    yield _Split(len(clocks), alike, alike.max() + 1)


def _first_of_each(kinds: Any) -> Any:
    """The index of the first piece of each kind."""
    _, firsts = np.unique(kinds, return_index=True)
    return firsts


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


class _StandIns(NamedTuple):
    """The pieces that are evaluated in place of all."""

    pieces: Any  # by index
    delays: Array  # how much further the slow clocks have aged
    spans: Array  # the hours that each stands for


def _stand_ins(cut: Pieces, order: int) -> _StandIns:
    """One piece of a kind that repeats exactly, all of a short run, and `order` along the trend of a long run."""
    firsts = _first_of_each(cut.kinds)
    totals = np.bincount(cut.kinds, cut.lengths).astype(float)
    if not cut.is_slow.any():
        return _StandIns(firsts, np.zeros(len(firsts)), totals)
    long_run = np.bincount(cut.kinds) > order
    in_long_run = long_run[cut.kinds]
    singly = np.flatnonzero(~in_long_run)
    if not long_run.any():
        return _StandIns(singly, np.zeros(len(singly)), cut.lengths[singly])
    _, runs = np.unique(cut.kinds[in_long_run], return_inverse=True)
    nodes, shares = _trend_rules(runs, cut.trend[in_long_run], order)
    return _StandIns(
        np.concatenate([singly, np.repeat(firsts[long_run], order)]),
        np.concatenate([np.zeros(len(singly)), nodes.ravel()]),
        np.concatenate([cut.lengths[singly], (shares * totals[long_run, None]).ravel()]),
    )


@lru_cache(maxsize=1024)
def gauss_grid(plan: Plan) -> Grid:
    cut = pieces(plan)
    stand_ins = _stand_ins(cut, plan.order)

    def points_in(taken: Any, count: int) -> Grid:
        offsets, weights = _gauss(count)
        delays = cut.is_slow[:, None] * stand_ins.delays[taken]
        shares = stand_ins.spans[taken] / plan.mission
        return cut.grid(stand_ins.pieces[taken], delays, offsets, np.outer(shares, weights))

    is_brief = cut.lengths[stand_ins.pieces] <= _brief(plan)
    long, brief = points_in(~is_brief, plan.order), points_in(is_brief, 1)
    return Grid(long.clocks, np.hstack([long.readings, brief.readings]), np.concatenate([long.weights, brief.weights]))


def _brief(plan: Plan) -> float:
    """The length up to which a piece, such as a repair after a test, needs its middle alone.

    No clock moves by more than a small part of its range there, and the error is below 1e-4 of the mean. That does not
    hold where rates are high or rise, or where a bypass can make a short piece count for much.
    """
    if plan.of_wear or any(extra_cuts or not isinstance(clock, Age) for clock, extra_cuts in plan.clocks):
        return 0.0
    intervals = (dates.interval / len(clock.tests) for clock, _ in plan.clocks for dates in clock.tests)
    return min([plan.mission, *intervals]) / (11 * plan.order)
