"""A vote whose common causes fail any subset of a size as likely as any other, so that only the number failed counts.

Such causes are shocks that arrive at random. Each takes the number of failed children from j to j + i with the
hypergeometric probability that i of those it strikes were working. Only positive terms are added.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from math import comb
from typing import Any

import numpy as np

from sifverify.methods.fault_tree.logic.voting import State
from sifverify.model.parameter import Number

_TINY = 1e-300
_NEARLY_ONE = 1 - 1e-15
_LEFT_OUT = 1e-7  # of the probability of being defeated, where the sum over the number of shocks ends
_MOST_AT_ONCE = 8.0  # shocks to be expected in one step


def with_shocks(k: int, children: Sequence[State], shocks: Mapping[int, State]) -> State:
    """K of the independent `children` defeat the vote. Their detected faults under `degrade` must be alike.

    Every array here has the number failed as its first axis, where K stands for K or more.
    """
    n = len(children)
    shape = np.broadcast_shapes(*(np.shape(state.q) for state in (*children, *shocks.values())))
    hazards = {size: _hazard(shock.q) for size, shock in shocks.items()}
    own, flow = _own(k, [child.q for child in children], [child.w for child in children], shape)
    # A child fails on its own while K − 1 others are failed, and while the shocks have spared it.
    spared = flow / np.maximum(n - np.arange(k + 1), 1).reshape(-1, *[1] * len(shape))
    failed, critical = np.moveaxis(_shocked(n, k, np.stack([own, spared], axis=1), hazards), 1, 0)
    w = (n - k + 1) * critical[k - 1]
    w = w + sum(_rate(shock.w, shock.q) * _defeating(n, k, size, failed) for size, shock in shocks.items())
    if all(state.d is None for state in (*children, *shocks.values())):
        return State(failed[k], w)
    return State(failed[k], w, *_shutdowns(k, children, shocks, shape))


def _shutdowns(
    k: int, children: Sequence[State], shocks: Mapping[int, State], shape: tuple[int, ...]
) -> tuple[Number, Number]:
    """The probability that detected faults alone defeat the vote, and the frequency of that from a working state."""
    n = len(children)

    def detected(state: State) -> Number:
        return 0.0 if state.d is None else state.d

    def otherwise(state: State) -> Number:
        return np.maximum(state.q - detected(state), 0.0) / np.maximum(1 - detected(state), _TINY)

    def counts(share: Any) -> Any:
        own, _ = _own(k, list(map(share, children)), [0.0] * n, shape)
        return _shocked(n, k, own[:, None], {size: _hazard(share(shock)) for size, shock in shocks.items()})[:, 0]

    degraded, others = counts(detected), counts(otherwise)
    # The degraded children are any j, so they overlap with those that are otherwise failed as a shock of j would.
    working = np.array([degraded[j] * np.tensordot(_step(n, k, j)[:k].sum(axis=0), others, 1) for j in range(k)])
    rates = {size: _rate(shock.wd, shock.q) for size, shock in shocks.items() if shock.wd is not None}
    if own_rates := [_rate(child.wd, child.q) for child in children if child.wd is not None]:
        rates[1] = n * np.max(np.broadcast_arrays(*own_rates), axis=0)  # that of a child in bypass does not show
    return degraded[k], sum(rate * _defeating(n, k, size, working) for size, rate in rates.items())


def _hazard(q: Number) -> Number:
    return -np.log1p(-np.minimum(q, _NEARLY_ONE))


def _rate(flow: Number, q: Number) -> Number:
    """From a frequency, which is the rate times the probability of not having failed."""
    return flow / np.maximum(1 - q, _TINY)


def _own(k: int, qs: Sequence[Number], ws: Sequence[Number], shape: tuple[int, ...]) -> tuple[Any, Any]:
    """The probability that j children have failed on their own, and the frequency of one more doing so then."""
    exactly, flow = np.zeros((2, k + 1, *shape))
    exactly[0] = 1.0
    for q, w in zip(qs, ws, strict=True):
        flow[1:k] = flow[1:k] * (1 - q) + flow[: k - 1] * q + exactly[1:k] * w
        flow[0] = flow[0] * (1 - q) + exactly[0] * w
        struck = exactly[:k] * q
        exactly[:k] *= 1 - q
        exactly[1:] += struck
    return exactly, flow


@cache
def _step(n: int, k: int, size: int) -> Any:
    """The probability of each number failed after one shock (rows), by the number before it (columns)."""
    step = np.zeros((k + 1, k + 1))
    step[k, k] = 1.0
    for before in range(k):
        for new in range(max(0, size - before), min(size, n - before) + 1):
            step[min(k, before + new), before] += comb(n - before, new) * comb(before, size - new) / comb(n, size)
    return step


def _defeating(n: int, k: int, size: int, chances: Any) -> Number:
    """The probability that the vote works, and that one more shock would defeat it."""
    return np.tensordot(_step(n, k, size)[k, :k], chances[:k], 1)


def _shocked(n: int, k: int, start: Any, hazards: Mapping[int, Number]) -> Any:
    """The sum over 0, 1, 2 and more shocks, by Poisson's law. `start[:, 0]` is a distribution, and ends it."""
    total = sum(hazards.values())
    steps = max(1, math.ceil(np.max(total) / _MOST_AT_ONCE))
    for _ in range(steps):
        term = start * np.exp(-total / steps)
        start, count = term.copy(), 0
        while np.any(term[:, 0].sum(axis=0) > _LEFT_OUT * start[k, 0] + 1e-40):
            count += 1
            term = sum(np.tensordot(_step(n, k, size), term, 1) * (h / (steps * count)) for size, h in hazards.items())
            start += term
    return start
