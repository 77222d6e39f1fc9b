"""Q(t) and w(t) along the mission, at the point estimate."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from sifverify.methods.fault_tree.averaging.clocks import Array
from sifverify.methods.fault_tree.averaging.quadrature import Grid, Plan, pieces
from sifverify.methods.fault_tree.evaluation import Evaluator
from sifverify.methods.fault_tree.events import EventMaker
from sifverify.methods.fault_tree.logic.nodes import Node, condensed
from sifverify.methods.fault_tree.tree import Tree, dangerous_tree
from sifverify.methods.measures import Curve
from sifverify.model.function import Function
from sifverify.model.parameter import point

_SAMPLED_PIECES = 256
_SAMPLED_POINTS = 2000
_DRAWN_POINTS = 1500


def curve(function: Function) -> Curve:
    tree = dangerous_tree(function, EventMaker(function.mission_time, point))
    evaluator = Evaluator(tree.top, function.mission_time)
    cut = pieces(evaluator.plan)
    index = np.arange(len(cut.starts))
    offsets = np.linspace(0, 1, int(np.clip(_DRAWN_POINTS // len(index), 2, 24))) ** 2
    times = (cut.starts[:, None] + cut.lengths[:, None] * offsets).ravel()
    nodes: dict[str, Node] = {"function": tree.top, **tree.subsystems}
    values = evaluator.curves(list(nodes.values()), cut.grid(index, np.zeros(1), offsets, times))[..., 0]
    if len(times) > 2 * _DRAWN_POINTS:  # more teeth than can be seen: keep the least and the most of each stretch
        firsts = np.unique(np.searchsorted(times, np.linspace(0, times[-1], _DRAWN_POINTS // 2, endpoint=False)))
        extremes = [extreme.reduceat(values, firsts, axis=-1) for extreme in (np.minimum, np.maximum)]
        values = np.stack(extremes, axis=-1).reshape(len(nodes), 2, -1)
        times = np.column_stack([times[firsts], np.append(times[firsts[1:]], times[-1])]).ravel()
    return Curve(times, dict(zip(nodes, values[:, 0], strict=True)), dict(zip(nodes, values[:, 1], strict=True)))


@lru_cache(maxsize=256)
def _sample(plan: Plan) -> tuple[Grid, Array]:
    """Even steps through pieces that stand for all, and the share of the mission that each piece stands for.

    The last piece of each kind, where Q is highest, is always among them.
    """
    cut = pieces(plan)
    counts = np.bincount(cut.kinds)
    taken = np.minimum(counts, max(8, _SAMPLED_PIECES // len(counts)) if cut.is_slow.any() else 1)
    by_kind, ends = np.argsort(cut.kinds, kind="stable"), np.cumsum(counts)
    kind = np.repeat(np.arange(len(counts)), taken)
    rank = np.arange(len(kind)) - (np.cumsum(taken) - taken)[kind]
    index = by_kind[(ends - counts)[kind] + ((rank + 0.5) * (counts / taken)[kind]).astype(int)]
    shares = (np.bincount(cut.kinds, cut.lengths) / taken / plan.mission)[kind]
    lasts = by_kind[ends - 1][taken < counts]
    index, shares = np.concatenate([index, lasts]), np.concatenate([shares, np.zeros(len(lasts))])
    offsets = np.linspace(0, 1, int(np.clip(_SAMPLED_POINTS // len(index), 5, 129)))
    return cut.grid(index, np.zeros(1), offsets, np.zeros((len(index), len(offsets)))), shares


def profile(tree: Tree, mission: float, levels: Sequence[float]) -> tuple[float, list[float]]:
    """The peak of Q(t), and the share of the mission in which it is at or above each of `levels`."""
    evaluator = Evaluator(condensed(tree.top), mission)
    grid, shares = _sample(evaluator.plan)
    q = evaluator.curves([evaluator.root], grid)[0, 0].reshape(len(shares), -1)
    low, high = q[:, :-1], q[:, 1:]  # Q never falls within a piece
    rise = np.maximum(high - low, 1e-300)
    above = [
        float(shares @ np.where(low >= level * (1 - 1e-9), 1.0, np.clip(high - level, 0, rise) / rise).mean(axis=1))
        for level in levels
    ]
    return float(q.max()), above
