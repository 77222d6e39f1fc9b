"""Probability and frequency of a vote over independent children. Only positive terms are added."""

from collections.abc import Sequence
from math import comb
from typing import NamedTuple

import numpy as np

from sifverify.model.parameter import Number


class State(NamedTuple):
    """A node at some instants. `d` and `wd` are None unless it holds detected faults under `degrade`."""

    q: Number  # probability of being failed
    w: Number  # frequency of going from working to failed
    d: Number | None = None  # the part of q in which those faults alone have failed it
    wd: Number | None = None  # the part of w that leads straight there

    def after_shutdown(self) -> "State":
        """What is dangerous, where the states of `d` are safe."""
        if self.d is None:
            return self
        return State(_difference(self.q, self.d), _difference(self.w, self.wd))


def _difference(whole: Number, part: Number) -> Number:
    """Without the rounding error that is left where the two are equal."""
    rest = whole - part
    return np.where(rest > 1e-14 * whole, rest, 0.0)


def at_least(k: int, children: Sequence[State]) -> State:
    alike = len(children) > 1 and all(child is children[0] for child in children)
    count = _identical if alike else _series if k == 1 else _unlike
    q, w = count(k, [(1 - child.q, child.q, child.w) for child in (children[:1] if alike else children)], len(children))
    if all(child.d is None for child in children):
        return State(q, w)
    degraded = [(child.q, 0.0, 0.0) if child.d is None else (child.q, child.d, child.wd) for child in children]
    d, _ = count(k, [(1 - d, d, 0.0) for _, d, _ in degraded], len(children))
    # A step from working to shut down needs k − 1 others detected, and the rest working.
    _, wd = count(k, [(1 - q, d, wd) for q, d, wd in degraded], len(children))
    return State(q, w, d, wd)


def _power(base: Number, exponent: int) -> Number:
    """Small powers by multiplication, which is many times faster on arrays."""
    if exponent > 4:
        return base**exponent
    return 1.0 if exponent == 0 else base if exponent == 1 else base * _power(base, exponent - 1)


def _series(k: int, children: Sequence[tuple[Number, Number, Number]], n: int) -> tuple[Number, Number]:
    working, failed, flow = children[0] if children else (1.0, 0.0, 0.0)
    for p, q, w in children[1:]:
        failed = failed + working * q
        flow = flow * p + working * w
        working = working * p
    return failed, flow


def _identical(k: int, children: Sequence[tuple[Number, Number, Number]], n: int) -> tuple[Number, Number]:
    """The binomial tail as q^k · Σ C(k − 1 + i, i)·p^i."""
    p, q, w = children[0]
    tail: Number = float(comb(n - 1, n - k))
    for i in range(n - k - 1, -1, -1):
        tail = tail * p + float(comb(k - 1 + i, i))
    others_failed = _power(q, k - 1)
    return others_failed * q * tail, float(k * comb(n, k)) * others_failed * _power(p, n - k) * w


def _unlike(k: int, children: Sequence[tuple[Number, Number, Number]], n: int) -> tuple[Number, Number]:
    """Follow the distribution of the number failed, or of the number working where that needs fewer terms."""
    by_failed = k <= n - k + 1
    size = k if by_failed else n - k + 1
    exactly: list[Number] = [1.0] + [0.0] * (size - 1)
    flow: list[Number] = [0.0] * size  # Σ w·P(exactly so many of the others)
    beyond: Number = 0.0
    for p, q, w in children:
        counted, uncounted = (q, p) if by_failed else (p, q)
        beyond = beyond + exactly[-1] * counted
        for j in range(size - 1, -1, -1):
            flow[j] = flow[j] * uncounted + exactly[j] * w + (flow[j - 1] * counted if j else 0.0)
            exactly[j] = exactly[j] * uncounted + (exactly[j - 1] * counted if j else 0.0)
    return beyond if by_failed else sum(exactly), flow[-1]
