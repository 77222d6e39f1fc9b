"""The states of a unit, the rates between them, and the linking of phases at tests."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from sifverify.errors import NotApplicableError
from sifverify.methods.markov.units import DownKind, Unit

MOST_STATES = 2500

HiddenIndex: TypeAlias = int  # a class of hidden failures, by its place in `Unit.hidden`


class ChannelState(NamedTuple):
    """A channel works, has hidden failures, is under repair after a test, or has a detected fault of some kind."""

    status: Literal["working", "hidden", "under_repair"] | DownKind
    hidden: tuple[HiddenIndex, ...] = ()  # in rising order


WORKING, UNDER_REPAIR = ChannelState("working"), ChannelState("under_repair")
_DEGRADED = ChannelState("degrade")

State: TypeAlias = tuple[ChannelState, ...]
Condition: TypeAlias = Literal["working", "dangerous", "shut down"]
Reveal: TypeAlias = tuple[frozenset[HiddenIndex], ...]  # for each channel, what the tests of one date reveal


class Readings(NamedTuple):
    """What is read from a unit: in each state, at each instant, or in the long run."""

    dangerous: Any  # the probability
    failure_rate: Any  # of becoming dangerous
    shutdown_rate: Any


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
        # Channels that are tested together are alike, so a state need not say which of them is which.
        self._lumped = self._steady or all(len(set(hidden.tests)) == 1 for hidden in unit.hidden)
        self._outlasted = _outlasted_by_interval(unit) if reveals is None else _outlasted_by_tests(unit, reveals)
        self._down_times: dict[str, float] = {down.kind: down.time for down in unit.downs}
        self._failed: dict[tuple[ChannelState, HiddenIndex], ChannelState] = {}
        self.states: list[State] = [(WORKING,) * unit.n]
        self._numbers = {self.states[0]: 0}
        # For each date's tests, the number of the state that each state becomes.
        self.links: dict[Reveal, list[int]] = {reveal: [] for reveal in reveals or ()}
        transitions: list[tuple[int, int, float]] = []
        readings = []
        for source, state in enumerate(self.states):  # the list grows as states are found
            moves = list(self._moves(state))
            for move in moves:
                if not move.fleeting and move.target != state:
                    transitions.append((source, self._number(move.target), move.rate))
            for reveal, targets in self.links.items():
                targets.append(self._number(self._tested(state, reveal)))
            readings.append(self._read(state, moves))
        self.generator = _generator(len(self.states), transitions)
        self.readings: Any = np.array(readings, dtype=float)  # a row for each state, with the columns of Readings

    def steady_state(self) -> Readings:
        """The long-run readings."""
        beside_first = np.linalg.solve(-self.generator[1:, 1:].T, self.generator[0, 1:])  # odds against state 0
        return Readings(*np.append(1.0, beside_first) @ self.readings / (1 + beside_first.sum()))

    def _number(self, state: State) -> int:
        """A state that is new gets the next number."""
        state = tuple(sorted(state)) if self._lumped else state
        number = self._numbers.setdefault(state, len(self.states))
        if number == len(self.states):
            if number == MOST_STATES:
                raise NotApplicableError(f"The chain of {self.unit.name} has more than {MOST_STATES:,} states.")
            self.states.append(state)
        return number

    def _condition(self, state: State) -> Condition:
        if state.count(_DEGRADED) >= self.unit.k:
            return "shut down"
        return "dangerous" if len(state) - state.count(WORKING) >= self.unit.k else "working"

    def _read(self, state: State, moves: Sequence[Move]) -> Readings:
        rate_into: dict[Condition, float] = {"working": 0.0, "dangerous": 0.0, "shut down": 0.0}
        for move in moves:
            if move.counts:
                rate_into[self._condition(move.target)] += move.rate
        condition = self._condition(state)
        return Readings(
            dangerous=condition == "dangerous",
            failure_rate=rate_into["dangerous"] if condition == "working" else 0.0,
            shutdown_rate=rate_into["shut down"] if condition != "shut down" else 0.0,
        )

    def _moves(self, state: State) -> Iterator[Move]:
        for position, channel in enumerate(state):
            if not self._lumped:
                yield from self._moves_of_channel(state, position, alike=1)
            elif position == state.index(channel):
                yield from self._moves_of_channel(state, position, alike=state.count(channel))
        yield from self._moves_of_all(state)

    def _moves_of_channel(self, state: State, position: int, alike: int) -> Iterator[Move]:
        """The failures and repairs of one channel, which stands for `alike` in the same state."""
        before, channel, behind = state[:position], state[position], state[position + 1 :]
        for index, hidden in enumerate(self.unit.hidden):
            if hidden.rate:
                yield Move((*before, self._with_failure(channel, index), *behind), alike * hidden.rate, counts=True)
        if channel == WORKING:
            for down in self.unit.downs:
                target = (*before, ChannelState(down.kind), *behind)
                yield Move(target, alike * down.rate, counts=down.kind != "wait", fleeting=not down.time)
        elif channel.status in self._down_times:
            yield Move((*before, WORKING, *behind), alike / self._down_times[channel.status])

    def _moves_of_all(self, state: State) -> Iterator[Move]:
        """Common causes, and the repairs that restore several channels together."""
        for index, hidden in enumerate(self.unit.hidden):
            if hidden.common_rate:
                target = tuple(self._with_failure(channel, index) for channel in state)
                yield Move(target, hidden.common_rate, counts=True)
            if self._steady and (failed := ChannelState("hidden", (index,))) in state:
                repair_time = self.unit.repair_time if hidden.is_tested else 0.0
                yield Move(_restored(state, failed), 1 / (hidden.interval / (state.count(failed) + 1) + repair_time))
        if UNDER_REPAIR in state:
            yield Move(_restored(state, UNDER_REPAIR), 1 / self.unit.repair_time)

    def _with_failure(self, channel: ChannelState, index: HiddenIndex) -> ChannelState:
        """A hidden failure takes the place of a repair or a detected fault, and of the classes that it outlasts."""
        if (channel, index) not in self._failed:
            classes = {*channel.hidden, index}
            for other in sorted(classes):
                if other in classes:
                    classes -= self._outlasted[other]
            self._failed[channel, index] = ChannelState("hidden", tuple(sorted(classes)))
        return self._failed[channel, index]

    def _tested(self, state: State, reveal: Reveal) -> State:
        return tuple(self._channel_tested(channel, revealed) for channel, revealed in zip(state, reveal, strict=True))

    def _channel_tested(self, channel: ChannelState, revealed: frozenset[HiddenIndex]) -> ChannelState:
        if revealed.isdisjoint(channel.hidden):
            return channel
        if revealed.issuperset(channel.hidden):
            return UNDER_REPAIR if self.unit.repair_time else WORKING
        return ChannelState("hidden", tuple(index for index in channel.hidden if index not in revealed))


def _restored(state: State, down: ChannelState) -> State:
    return tuple(WORKING if channel == down else channel for channel in state)


def _generator(size: int, transitions: Sequence[tuple[int, int, float]]) -> Any:
    generator = np.zeros((size, size))
    for source, target, rate in transitions:
        generator[source, target] += rate
    return generator - np.diag(generator.sum(axis=1))


def _outlasted_by_tests(unit: Unit, reveals: Sequence[Reveal]) -> list[set[HiddenIndex]]:
    """For each class, the classes that are revealed whenever it is. Beside it, they make no difference.

    Of two that are always revealed together, the later outlasts the earlier.
    """
    occasions = {revealed for reveal in reveals for revealed in reveal}
    classes = range(len(unit.hidden))
    revealed_on = [{revealed for revealed in occasions if index in revealed} for index in classes]

    def outlasts(one: HiddenIndex, other: HiddenIndex) -> bool:
        return one > other if revealed_on[one] == revealed_on[other] else revealed_on[one] < revealed_on[other]

    return [{other for other in classes if outlasts(one, other)} for one in classes]


def _outlasted_by_interval(unit: Unit) -> list[set[HiddenIndex]]:
    """The same in the steady state, where the class with the longer interval outlasts the other."""
    shortest_first = sorted(range(len(unit.hidden)), key=lambda index: unit.hidden[index].interval)
    return [set(shortest_first[: shortest_first.index(index)]) for index in range(len(unit.hidden))]
