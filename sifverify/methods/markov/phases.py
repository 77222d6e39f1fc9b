"""A chain followed through the phases between tests, by matrix exponentials."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.linalg import expm

from sifverify.errors import NotApplicableError
from sifverify.methods.markov.chain import Chain, HiddenIndex, Readings, Reveal
from sifverify.methods.markov.units import Unit
from sifverify.model.calendar import Dates

_BOOLE = np.array([7, 32, 12, 32, 7]) / 90
_MOST_HALVINGS = 14
MOST_WORK = 5e10  # states³ × different phase lengths


class Phases:
    """The mission cut at the tests of all units, and the instants at which they are read.

    A phase is cut into panels that double in length from its start, where repairs die away. Each takes Boole's rule.
    """

    def __init__(self, units: Sequence[Unit], mission: float) -> None:
        series = {dates for unit in units for hidden in unit.hidden for channel in hidden.tests for dates in channel}
        self._dates = {dates: np.round(np.arange(dates.first, mission - 1e-6, dates.interval), 6) for dates in series}
        self.starts = np.unique(np.concatenate([[0.0], *self._dates.values()]))
        lengths = np.diff(np.append(self.starts, mission))
        self.lengths, self.length_of = np.unique(np.round(lengths, 4), return_inverse=True)
        times = [time for unit in units for time in (unit.repair_time, *(down.time for down in unit.downs)) if time]
        times += [1 / (unit.n * hidden.rate + hidden.common_rate) for unit in units for hidden in unit.hidden]
        halvings = math.log2(max(1.0, self.lengths[-1] / min(times, default=mission)))
        self.halvings = min(_MOST_HALVINGS, max(3, math.ceil(halvings)))
        panels = 2.0 ** np.array([0, *range(self.halvings)]) / 2**self.halvings
        rule = np.zeros(4 * len(panels) + 1)
        for index, panel in enumerate(panels):
            rule[4 * index : 4 * index + 5] += panel * _BOOLE
        self.weights = np.outer(lengths / mission, rule)

    def reveals(self, unit: Unit) -> list[Reveal]:
        """What is revealed at the start of each phase."""
        by_phase: list[list[list[HiddenIndex]]] = [[[] for _ in range(unit.n)] for _ in self.starts]
        for index, hidden in enumerate(unit.hidden):
            for channel, tests in enumerate(hidden.tests):
                for phase in np.flatnonzero(self._tested(tests)).tolist():
                    by_phase[phase][channel].append(index)
        return [tuple(map(frozenset, by_channel)) for by_channel in by_phase]

    def _tested(self, tests: Sequence[Dates]) -> Any:
        return np.isin(self.starts, np.concatenate([[], *(self._dates[dates] for dates in tests)]))

    def follow(self, unit: Unit, generator: Any, readings: Any, links: Sequence[Any]) -> Any:
        """The readings, indexed by reading, phase and instant. `links` sends each state to its next at each test."""
        size = len(generator)
        if size**3 * len(self.lengths) > MOST_WORK:
            raise NotApplicableError(
                f"The chain of {unit.name} has {size:,} states, too many for so uneven a schedule."
            )
        steps = [self._phase(generator, readings, length) for length in self.lengths]
        state: Any = np.zeros(size)
        state[0] = 1.0
        values = np.empty((len(self.starts), self.weights.shape[1], readings.shape[1]))
        for phase, link in enumerate(links):
            state = np.bincount(link, state, size)
            ahead, across = steps[self.length_of[phase]]
            values[phase] = state @ ahead
            state = state @ across
        return np.moveaxis(values, -1, 0)

    def _phase(self, generator: Any, readings: Any, length: float) -> tuple[Any, Any]:
        """The expected readings at each instant of a phase, from each starting state; and the phase's matrix."""
        step = np.maximum(expm(generator * length / 2 ** (self.halvings + 2)), 0.0)
        ahead = [readings]
        for panel in range(self.halvings + 1):
            if panel > 1:
                step = _squared(step)
            for _ in range(4):
                ahead.append(step @ ahead[-1])
        return np.array(ahead), _squared(_squared(_squared(step)))


def _squared(matrix: Any) -> Any:
    matrix = np.where(matrix > 1e-140, matrix, 0.0)  # products that underflow are very slow
    return matrix @ matrix


def with_demands(chain: Chain, rate: float, duration: float) -> tuple[Any, Any]:
    """The generator and the accident rate of each state, after Innal et al.

    A demand on a dangerous state is an accident, and so is a failure while a demand lasts. All is new after one.
    """
    size = len(chain.states)
    readings = Readings(*chain.readings.T)
    dangerous, failing = readings.dangerous, readings.failure_rate
    identity = np.eye(size)
    renewal = np.outer(dangerous, identity[0])
    if not duration:
        return chain.generator + rate * (renewal - np.diag(dangerous)), (rate * dangerous)[:, None]
    lasting = chain.generator * (1 - dangerous) * (1 - identity)
    into_danger = (chain.generator * (1 - identity)) @ dangerous
    generator = np.block(
        [
            [chain.generator * (1 - identity) + rate * renewal, rate * np.diag(1 - dangerous)],
            [identity / duration + np.outer(into_danger, identity[0]), lasting],
        ]
    )
    generator -= np.diag(generator.sum(axis=1))
    return generator, np.append(rate * dangerous, failing)[:, None]
