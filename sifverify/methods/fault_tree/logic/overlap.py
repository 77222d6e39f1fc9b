"""A vote over a few children that common causes fail in overlapping subsets, solved without a decision diagram.

Only the set of failed children counts. Its distribution is built up one independent module at a time.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from sifverify.methods.fault_tree.logic.nodes import Gate, Node
from sifverify.methods.fault_tree.logic.voting import State
from sifverify.model.parameter import Number

MOST_CHILDREN = 6  # where the tables of C end
_TINY = 1e-300


class Overlap:
    """A set of children is a number, with bit i for child i. Each of the `modules` fails the set in `reach`."""

    def __init__(self, k: int, n: int, reach: dict[Node, int]) -> None:
        self.modules, self._reach, self._n = list(reach), list(reach.values()), n
        self.size = 2**n + len(reach)
        sets = np.arange(2**n)
        self._defeats = np.array([int(children).bit_count() >= k for children in sets])
        self._survive_together = ~self._defeats[sets[:, None] | sets]
        # For each module, the sets of failed children in which its failure is the one that defeats the vote.
        self._critical = (self._survive_together[0] & ~self._survive_together[self._reach]).astype(float)

    @classmethod
    def of(cls, gate: Gate) -> "Overlap | None":
        """None unless each child is modules in series that share no leaf with one another."""
        if len(gate.children) > MOST_CHILDREN:
            return None
        reach: dict[Node, int] = {}
        for index, child in enumerate(gate.children):
            for module in _in_series(child):
                reach[module] = reach.get(module, 0) | 1 << index
        if sum(len(module.leaves) for module in reach) > len(gate.leaves):
            return None
        return cls(gate.k, len(gate.children), reach)

    def state(self, modules: Sequence[State]) -> State:
        shape = np.broadcast_shapes(*(np.shape(module.q) for module in modules))

        def chances(failing: Iterable[Number]) -> Any:
            return self._distribution(failing, shape)

        def frequency(flows: Iterable[Number], sets: Any) -> Number:
            """A module that is critical in a set is working in it, so its rate is its flow while it works."""
            critical = np.tensordot(self._critical, sets, 1)
            return sum(w / np.maximum(1 - m.q, _TINY) * c for m, w, c in zip(modules, flows, critical, strict=True))

        failed = chances(module.q for module in modules)
        q, w = failed[self._defeats].sum(axis=0), frequency((module.w for module in modules), failed)
        if all(module.d is None for module in modules):
            return State(q, w)
        parts = [0.0 if module.d is None else module.d for module in modules]
        degraded = chances(parts)
        otherwise = chances((m.q - d) / np.maximum(1 - d, _TINY) for m, d in zip(modules, parts, strict=True))
        degraded_and_working = degraded * np.tensordot(self._survive_together.astype(float), otherwise, 1)
        wd = frequency((0.0 if module.wd is None else module.wd for module in modules), degraded_and_working)
        return State(q, w, degraded[self._defeats].sum(axis=0), wd)

    def _distribution(self, failing: Iterable[Number], shape: tuple[int, ...]) -> Any:
        """The probability of each set being the failed one. Only positive terms are added."""
        n = self._n
        chances = np.zeros((2,) * n + shape)  # axis n − 1 − i is whether child i is failed
        chances[(0,) * n] = 1.0
        for reach, q in zip(self._reach, failing, strict=True):
            axes = tuple(axis for axis in range(n) if reach >> (n - 1 - axis) & 1)
            moved = q * chances.sum(axis=axes)
            chances *= 1 - q
            chances[tuple(1 if axis in axes else slice(None) for axis in range(n))] += moved
        return chances.reshape(2**n, *shape)


def _in_series(node: Node) -> list[Node]:
    if isinstance(node, Gate) and node.k == 1 and not node.shuts_down:
        return [module for child in node.children for module in _in_series(child)]
    return [node]
