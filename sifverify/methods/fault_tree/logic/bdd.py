"""Gates whose children share leaves, solved exactly through a binary decision diagram."""

import sys
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from sifverify import limits
from sifverify.errors import InputError
from sifverify.methods.fault_tree.events import Kind
from sifverify.methods.fault_tree.logic.nodes import Gate, Leaf, Node
from sifverify.methods.fault_tree.logic.voting import State
from sifverify.model.parameter import Number

TRUE, FALSE = 1, -1
_WORKING_NODES = 3 * limits.BDD_NODES  # made on the way to a diagram, most of them dropped again


def _too_large() -> InputError:
    return InputError(
        f"its shared tags make a decision diagram past the limit of {limits.BDD_NODES:,} nodes (BDD size); "
        "share fewer tags between large votes",
        code="past-limit",
    )


@cache
def _manager() -> Any:
    """dd checks its reference counts when a diagram is dropped, which is slow, and fails on one that grew too large."""
    from dd.bdd import BDD

    return type("Manager", (BDD,), {"__del__": lambda _: None})


class Diagram:
    """A gate's logic over its `modules`: the largest parts below it that share no leaf with the rest.

    Module i is variable 2i + 1. Variable 2i is its detected faults under `degrade`, where it has any.
    """

    def __init__(self, gate: Gate) -> None:
        self._bdd = _manager()()
        self._bdd.max_nodes = _WORKING_NODES
        self._uses = _uses(gate)
        self.modules: list[Node] = []
        self._known: dict[Node, tuple[int, int]] = {}
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 50 * limits.CHANNELS))
        try:
            self.failed, self.degraded = self._combine(gate)
        except RuntimeError:
            raise _too_large() from None
        self.size = len(self._bdd.descendants([self.failed, self.degraded]))
        if self.size > limits.BDD_NODES:
            raise _too_large()

    def _logic(self, node: Node) -> tuple[int, int]:
        """That a node is failed, and that detected faults under `degrade` alone have failed it."""
        if node not in self._known:
            if isinstance(node, Leaf) or all(self._uses[leaf] == count for leaf, count in _uses(node).items()):
                self._known[node] = self._variables(node)
            else:
                failed, degraded = self._combine(node)
                settled = (self._bdd.ite(degraded, FALSE, failed), FALSE)
                self._known[node] = settled if node.shuts_down else (failed, degraded)
        return self._known[node]

    def _variables(self, module: Node) -> tuple[int, int]:
        names = [str(2 * len(self.modules) + offset) for offset in (0, 1)]
        self.modules.append(module)
        self._bdd.declare(*names)
        degrades = any(event.kind is Kind.DEGRADED for leaf in module.leaves for event in leaf.events)
        degraded = self._bdd.var(names[0]) if degrades else FALSE
        return self._bdd.ite(degraded, TRUE, self._bdd.var(names[1])), degraded

    def _combine(self, gate: Gate) -> tuple[int, int]:
        failed, degraded = zip(*map(self._logic, gate.children), strict=True)
        return self._at_least(gate.k, failed), self._at_least(gate.k, degraded)

    def _at_least(self, k: int, children: Sequence[int]) -> int:
        reached = [TRUE] + [FALSE] * k
        for before in range(len(children) - 1, -1, -1):
            for count in range(k, max(0, k - before - 1), -1):
                reached[count] = self._bdd.ite(children[before], reached[count - 1], reached[count])
        return reached[k]

    def _branches(self, node: int) -> tuple[int, int, int]:
        """A node's variable, and what follows where that is false and where it is true."""
        if abs(node) == TRUE:
            return sys.maxsize, node, node
        variable, low, high = self._bdd.succ(node)
        return (variable, low, high) if node > 0 else (variable, -low, -high)

    def state(self, modules: Sequence[State]) -> State:
        q: list[Number] = []
        w: list[Number] = []
        for module in modules:
            if module.d is None:
                q += [0.0, module.q]
                w += [0.0, module.w]
            else:
                undegraded, rest = np.maximum(1 - module.d, 1e-300), module.after_shutdown()
                hidden = np.minimum(rest.q / undegraded, 1.0)
                q += [module.d, hidden]
                w += [module.wd / np.maximum(1 - hidden, 1e-16), rest.w / undegraded]
        p = [1 - failed for failed in q]
        chances: dict[int, Number] = {TRUE: 1.0, FALSE: 0.0}
        flows: dict[tuple[int, int], Number] = {}

        def chance(node: int) -> Number:
            if node not in chances:
                x, low, high = self._branches(node)
                chances[node] = p[x] * chance(low) + q[x] * chance(high)
            return chances[node]

        def flow(before: int, after: int) -> Number:
            """The frequency of single failures that lead from a state in `before` to one in `after`."""
            if abs(before) == TRUE or abs(after) == TRUE:  # the two are disjoint, so one of them is empty
                return 0.0
            if (before, after) not in flows:
                one, other = self._branches(before), self._branches(after)
                x = min(one[0], other[0])
                low, high = one[1:] if one[0] == x else (before, before)
                then_low, then_high = other[1:] if other[0] == x else (after, after)
                crossing = w[x] * chance(self._bdd.ite(low, then_high, FALSE))
                flows[before, after] = p[x] * flow(low, then_low) + q[x] * flow(high, then_high) + crossing
            return flows[before, after]

        try:
            whole = State(chance(self.failed), flow(-self.failed, self.failed))
            if self.degraded != FALSE:
                whole = State(whole.q, whole.w, chance(self.degraded), flow(-self.failed, self.degraded))
        except RuntimeError:
            raise _too_large() from None
        finally:  # the closures refer to themselves, and would hold the arrays until the next garbage collection
            chances.clear()
            flows.clear()
        return whole

    def cheapest(self, cost: Callable[[Node], float]) -> float:
        """The least total cost of modules whose failure fails the gate."""
        costs = [cost(module) for module in self.modules]
        known = {TRUE: 0.0, FALSE: float("inf")}

        def least(node: int) -> float:
            if node not in known:
                x, low, high = self._branches(node)
                known[node] = min(least(low), costs[x // 2] + least(high))
            return known[node]

        return least(self.failed)


def _uses(node: Node) -> Counter[Leaf]:
    """By how many paths each leaf is reached."""
    if isinstance(node, Leaf):
        return Counter([node])
    total: Counter[Leaf] = Counter()
    for child in node.children:
        total.update(_uses(child))
    return total
