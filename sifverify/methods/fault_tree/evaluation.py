"""A tree evaluated at points in time (rows) for many cases at once (columns): draws, or what-if variants."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sifverify.methods.fault_tree.averaging.clocks import Array, Clock, Wearing
from sifverify.methods.fault_tree.averaging.quadrature import Grid, Plan, gauss_grid, plan
from sifverify.methods.fault_tree.events import Event, Kind
from sifverify.methods.fault_tree.logic.bdd import Diagram
from sifverify.methods.fault_tree.logic.counting import with_shocks
from sifverify.methods.fault_tree.logic.nodes import Gate, Leaf, Node
from sifverify.methods.fault_tree.logic.overlap import Overlap
from sifverify.methods.fault_tree.logic.voting import State, at_least
from sifverify.model.parameter import Number

_BLOCK = 8_000  # numbers in one array, so that a block stays in the cache
_DIAGRAM_MEMORY = 10_000_000  # numbers held at once for the nodes of a diagram

_RARE_DRAWS = 4  # the grid for draws suits this fraction of the highest rates, which are then still within 0.2 %
# How much of an event is present in each column: 1 or 0.
Mask = Callable[[Leaf, Event], Number]


class _Packed(NamedTuple):
    """A leaf's events added up, one column a case."""

    clocks: list[Clock]
    hazards: Array  # row 0 is constant, then one row for each clock
    rate: Array
    degraded: Array | None  # the hazard and the rate of its detected faults under `degrade`
    wearing: dict[Wearing, Array]  # what is added to `rate`, as a factor on each of these


class Evaluator:
    def __init__(
        self,
        root: Node,
        mission: float,
        columns: int = 1,
        mask: Mask | None = None,
        probe: Callable[[Leaf], Number] | None = None,
        drawn: bool = False,
    ) -> None:
        """`probe` adds to a leaf's rate without changing its probability, which measures how critical it is."""
        self.root, self.columns = root, columns
        self._packed: dict[int, _Packed] = {}
        self._solvers: dict[Gate, Diagram | Overlap] = {}
        self._mission, self._drawn = mission, drawn
        for leaf in root.leaves:
            if id(leaf.events) not in self._packed:
                self._packed[id(leaf.events)] = _pack(leaf, columns, mask, probe)
        largest = max((solver.size for solver in self._solvers_below(root)), default=1)
        self._block = max(64, min(_BLOCK, _DIAGRAM_MEMORY // (3 * largest)))

    def _solver(self, gate: Gate) -> Diagram | Overlap:
        """For a gate whose children share leaves."""
        if gate not in self._solvers:
            self._solvers[gate] = Overlap.of(gate) or Diagram(gate)
        return self._solvers[gate]

    def _solvers_below(self, node: Node) -> Iterator[Diagram | Overlap]:
        if isinstance(node, Gate):
            if node.entangled:
                yield self._solver(node)
            for child in self._solver(node).modules if node.entangled else node.children:
                yield from self._solvers_below(child)

    @cached_property
    def plan(self) -> Plan:
        highest = {key: leaf.hazards[1:].max(axis=1).tolist() for key, leaf in self._packed.items()}
        rates: dict[Clock, float] = defaultdict(float)
        for key in (id(leaf.events) for leaf in self.root.leaves):
            for clock, rate in zip(self._packed[key].clocks, highest[key], strict=True):
                rates[clock] += rate / _RARE_DRAWS if self._drawn else rate
            for clock in self._packed[key].wearing:
                rates[clock] += 0.0
        return plan(rates, self._mission, self.root.degree)

    @property
    def grid(self) -> Grid:
        return gauss_grid(self.plan)

    @property
    def one_instant(self) -> Grid:
        return self.grid.subset([0], np.ones(1))

    def extreme_columns(self) -> list[int]:
        """Those in which some leaf's hazard on some clock is highest."""
        return list({column: None for leaf in self._packed.values() for column in leaf.hazards.argmax(axis=1).tolist()})

    def curves(self, nodes: Sequence[Node], grid: Grid, columns: Any = slice(None)) -> Array:
        """Q and w, indexed by node, measure, point and column. `columns` is a slice, or an array of indices."""
        points = len(grid.weights)
        width = len(range(self.columns)[columns] if isinstance(columns, slice) else columns)
        result = np.empty((len(nodes), 2, points, width))
        step = max(1, self._block // width)
        for start in range(0, points, step):
            rows = slice(start, start + step)
            known: dict[Any, State] = {}
            for index, node in enumerate(nodes):
                state = self._state(node, grid, rows, columns, known)
                result[index, 0, rows], result[index, 1, rows] = state.q, state.w
        return result

    def means(self, nodes: Sequence[Node], grid: Grid | None = None) -> Array:
        """PFDavg and PFH, indexed by node, measure and column."""
        grid = grid or self.grid
        step = max(16, self._block // len(grid.weights))
        blocks = [grid.weights @ self.curves(nodes, grid, slice(at, at + step)) for at in range(0, self.columns, step)]
        return np.concatenate(blocks, axis=-1)

    def _state(self, node: Node, grid: Grid, rows: slice, columns: Any, known: dict[Any, State]) -> State:
        key = id(node.events) if isinstance(node, Leaf) else node
        if key in known:
            return known[key]
        if isinstance(node, Leaf):
            state = _leaf_state(self._packed[id(node.events)], grid, rows, columns)
        else:
            below = self._solver(node).modules if node.entangled else node.children
            states = [self._state(child, grid, rows, columns, known) for child in below]
            if node.entangled:
                state = self._solver(node).state(states)
            elif node.shocks:
                shocks = {size: self._state(leaf, grid, rows, columns, known) for size, leaf in node.shocks.items()}
                state = with_shocks(node.k, states, shocks)
            else:
                state = states[0] if len(states) == 1 else at_least(node.k, states)
            if node.shuts_down:
                state = state.after_shutdown()
        known[key] = state
        return state


def _pack(leaf: Leaf, columns: int, mask: Mask | None, probe: Callable[[Leaf], Number] | None) -> _Packed:
    sums: dict[Clock | None, Number] = {None: 0.0}
    rate, degraded = probe(leaf) if probe else 0.0, None
    wearing: dict[Wearing, Array] = {}
    for event in leaf.events:
        hazard, occurs = event.hazard, event.rate
        if mask:
            present = mask(leaf, event)
            hazard, occurs = hazard * present, occurs * present
        sums[event.clock] = sums[event.clock] + hazard if event.clock in sums else hazard
        if event.rate_clock:
            wearing[event.rate_clock] = wearing.get(event.rate_clock, np.zeros(columns)) + occurs
        else:
            rate = rate + occurs
        if event.kind is Kind.DEGRADED:
            degraded = np.zeros((2, columns)) if degraded is None else degraded
            degraded[0] += hazard
            degraded[1] += occurs
    rows = np.empty((len(sums) + 1, columns))
    for index, row in enumerate((*sums.values(), rate)):
        rows[index] = row
    return _Packed([clock for clock in sums if clock is not None], rows[:-1], rows[-1], degraded, wearing)


def _leaf_state(leaf: _Packed, grid: Grid, rows: slice, columns: Any) -> State:
    exponent = -leaf.hazards[:, columns]
    if leaf.clocks:
        exponent = grid.readings[:, rows].take([0, *(grid.clocks[clock] for clock in leaf.clocks)], 0).T @ exponent
    q = np.negative(np.expm1(exponent, out=exponent), out=exponent)
    p = 1 - q
    rate = leaf.rate[columns]
    for clock, factor in leaf.wearing.items():
        rate = rate + np.outer(grid.readings[grid.clocks[clock], rows], factor[columns])
    if leaf.degraded is None:
        return State(q, p * rate)
    return State(q, p * rate, -np.expm1(-leaf.degraded[0, columns]), p * leaf.degraded[1, columns])
