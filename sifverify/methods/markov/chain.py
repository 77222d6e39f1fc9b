"""The states of a unit, the rates between them, and the linking of phases at tests."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from sifverify.errors import NotApplicableError
from sifverify.methods.markov.units import Unit

MOST_STATES = 2500

# A channel works (0), is under repair after a test (−1), has the fault downs[i] (−2 − i),
# or has hidden failures: the bits of a positive number, one for each class.
State: TypeAlias = tuple[int, ...]
WORKING, UNDER_REPAIR = 0, -1
# For each channel, the bits of the classes that the tests of one date reveal.
Reveal: TypeAlias = tuple[int, ...]


class Move(NamedTuple):
    target: State
    rate: float
    counts: bool = False  # as a failure, in PFH
    fleeting: bool = False  # restored in no time: it counts, but the state does not change


class Chain:
    """State 0 is all channels working.

    With `reveals`, hidden failures wait for those tests. Without, they are restored at a constant rate: j of them
    together after T/(j + 1) + MRT, which is the steady-state approximation.
    """

    def __init__(self, unit: Unit, reveals: Sequence[Reveal] | None) -> None:
        self.unit, self._steady = unit, reveals is None
        self._lumped = self._steady or all(len(set(hidden.tests)) == 1 for hidden in unit.hidden)
        self._outlasts = self._dominance(reveals)
        self.states: list[State] = [(WORKING,) * unit.n]
        self._index = {self.states[0]: 0}
        rates: list[tuple[int, int, float]] = []
        self.links: dict[Reveal, list[int]] = {reveal: [] for reveal in reveals or ()}
        failures, shutdowns = [], []
        for source, state in enumerate(self.states):  # the list grows as states are found
            moves, before = list(self._moves(state)), self._condition(state)
            rates += [(source, self._number(m.target), m.rate) for m in moves if not m.fleeting and m.target != state]
            after = [(self._condition(move.target), move) for move in moves if move.counts]
            failures.append(sum(m.rate for then, m in after if then == "dangerous" and before == "working"))
            shutdowns.append(sum(m.rate for then, m in after if then == "shut down" and before != "shut down"))
            for reveal, targets in self.links.items():
                targets.append(self._number(self._tested(state, reveal)))
        self.generator = np.zeros((len(self.states),) * 2)
        for source, target, rate in rates:
            self.generator[source, target] += rate
        self.generator -= np.diag(self.generator.sum(axis=1))
        # For each state: whether it is dangerous, its rate of becoming so, and its rate of shutting down.
        dangerous = [self._condition(state) == "dangerous" for state in self.states]
        self.readings: Any = np.array([dangerous, failures, shutdowns], dtype=float).T

    def _dominance(self, reveals: Sequence[Reveal] | None) -> list[int]:
        """For each class, the classes that are revealed whenever it is. Beside it, they make no difference."""
        classes = self.unit.hidden
        if reveals is None:
            return [
                sum(1 << j for j, b in enumerate(classes) if (b.interval, j) < (a.interval, i))
                for i, a in enumerate(classes)
            ]
        seen = {bits for reveal in reveals for bits in reveal}
        within = [
            [all(bits >> j & 1 for bits in seen if bits >> i & 1) for j in range(len(classes))]
            for i in range(len(classes))
        ]
        return [
            sum(1 << j for j in range(len(classes)) if j != i and within[i][j] and (j < i or not within[j][i]))
            for i in range(len(classes))
        ]

    def _number(self, state: State) -> int:
        state = tuple(sorted(state)) if self._lumped else state
        if state not in self._index:
            if len(self.states) == MOST_STATES:
                raise NotApplicableError(f"The chain of {self.unit.name} has more than {MOST_STATES:,} states.")
            self._index[state] = len(self.states)
            self.states.append(state)
        return self._index[state]

    def _condition(self, state: State) -> str:
        if sum(c < UNDER_REPAIR and self.unit.downs[-2 - c].kind == "degrade" for c in state) >= self.unit.k:
            return "shut down"
        return "dangerous" if len(state) - state.count(WORKING) >= self.unit.k else "working"

    def _with_failure(self, channel: int, index: int) -> int:
        bits = max(channel, 0) | 1 << index
        for other, outlasted in enumerate(self._outlasts):
            if bits >> other & 1:
                bits &= ~outlasted
        return bits

    def _moves(self, state: State) -> Iterator[Move]:
        unit = self.unit
        for at, channel in enumerate(state):
            if self._lumped and at and channel == state[at - 1]:
                continue
            alike = state.count(channel) if self._lumped else 1
            before, behind = state[:at], state[at + 1 :]
            for index, hidden in enumerate(unit.hidden):
                if hidden.rate:
                    yield Move((*before, self._with_failure(channel, index), *behind), alike * hidden.rate, True)
            if channel == WORKING:
                for index, down in enumerate(unit.downs):
                    yield Move((*before, -2 - index, *behind), alike * down.rate, down.kind != "wait", not down.time)
            elif channel < UNDER_REPAIR:
                yield Move((*before, WORKING, *behind), alike / unit.downs[-2 - channel].time)
        for index, hidden in enumerate(unit.hidden):
            if hidden.common_rate:
                yield Move(tuple(self._with_failure(channel, index) for channel in state), hidden.common_rate, True)
            if self._steady and (failed := state.count(1 << index)):
                mean = hidden.interval / (failed + 1) + (unit.repair_time if hidden.tests[0] else 0.0)
                yield Move(tuple(WORKING if channel == 1 << index else channel for channel in state), 1 / mean)
        if UNDER_REPAIR in state:
            yield Move(
                tuple(WORKING if channel == UNDER_REPAIR else channel for channel in state), 1 / unit.repair_time
            )

    def _tested(self, state: State, reveal: Reveal) -> State:
        found = UNDER_REPAIR if self.unit.repair_time else WORKING
        return tuple((c & ~bits or found) if c > 0 else c for c, bits in zip(state, reveal, strict=True))

    def steady_state(self) -> Any:
        """The long-run readings."""
        rest = np.linalg.solve(-self.generator[1:, 1:].T, self.generator[0, 1:])
        return np.append(1.0, rest) @ self.readings / (1 + rest.sum())
