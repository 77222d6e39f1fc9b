"""The parts of the net: one subnet for each way to fail, and predicates on their marking."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from sifverify.model.calendar import Dates
from sifverify.model.wear import Ageing


def last_date(tests: Sequence[Dates], times: Any) -> Any:
    """The latest test at or before each time, or −inf."""
    latest = np.full(np.shape(times), -np.inf)
    for first, interval in tests:
        passed = np.floor((times - first) / interval)
        latest = np.where(passed >= 0, np.maximum(latest, first + passed * interval), latest)
    return latest


@dataclass(frozen=True)
class Fixed:
    """A transition that fires after a fixed delay."""

    delay: float

    def fires(self, enabled: Any) -> Any:
        return enabled + self.delay

    def earliest(self, times: Any) -> Any:
        """From when a token that arrives is still waiting at each time."""
        return times - self.delay


@dataclass(frozen=True)
class Calendar:
    """A transition that fires on the next test date."""

    tests: tuple[Dates, ...]

    def fires(self, enabled: Any) -> Any:
        soonest = np.full(np.shape(enabled), np.inf)
        for first, interval in self.tests:
            soonest = np.minimum(soonest, first + np.maximum(np.floor((enabled - first) / interval) + 1, 0) * interval)
        return soonest

    def earliest(self, times: Any) -> Any:
        return last_date(self.tests, times)


@dataclass(frozen=True)
class Cycle:
    """A token leaves the place "working" by an exponential transition, and returns through the `restoring` ones."""

    rate: float
    restoring: tuple[Fixed | Calendar, ...]
    counts: bool = True  # whether its firing counts in PFH
    unrelated: bool = False  # read at a time of its own, since its test dates are unrelated to the others'
    ageing: Ageing | None = None  # makes it a Weibull transition, with `rate` as a factor on that

    def exposure(self, time: Any) -> Any:
        """The cumulative hazard from the start of the mission."""
        return self.rate * (self.ageing.cumulative(time) if self.ageing else time)

    def time_of(self, exposure: Any) -> Any:
        return self.ageing.time_of(exposure / self.rate) if self.ageing else exposure / self.rate


@dataclass(frozen=True)
class Constant:
    """A place that is marked with a fixed probability, and entered at a fixed frequency."""

    probability: float
    frequency: float = 0.0
    since: float = 0.0  # before this time it is never marked


@dataclass(frozen=True)
class Outage:
    """A place that is marked from `start` after each test, for `duration`."""

    tests: tuple[Dates, ...]
    start: float
    duration: float

    def marked(self, times: Any) -> Any:
        return times - self.start - last_date(self.tests, times - self.start) < self.duration


Subnet: TypeAlias = Cycle | Constant


@dataclass(eq=False)
class Block:
    """The predicate that any of some subnets is out of its working place, or that a bypass is on."""

    subnets: list[Subnet] = field(default_factory=list)
    outage: Outage | None = None
    degrades: bool = False  # its faults are detected, and shut the process down once they alone defeat a subsystem


@dataclass(eq=False)
class AtLeast:
    k: int
    terms: list["Predicate"]


Predicate: TypeAlias = Block | AtLeast


@dataclass(frozen=True)
class Net:
    subsystems: list[Predicate]
    blocks: list[Block]
    mission: float

    def dangerous(self, down: Callable[[Block], Any]) -> Any:
        """A subsystem is defeated, and not by detected faults alone."""
        found: Any = False
        for subsystem in self.subsystems:
            shut_down = holds(subsystem, lambda block: block.degrades and down(block))
            found = found | (holds(subsystem, down) & ~shut_down)
        return found


def holds(predicate: Predicate, down: Callable[[Block], Any]) -> Any:
    if isinstance(predicate, Block):
        return np.asarray(down(predicate))
    return np.asarray(sum(holds(term, down).astype(np.int16) for term in predicate.terms) >= predicate.k)


def occurrences(predicate: Predicate, block: Block, at_once: bool) -> int:
    """How often a block stands in a predicate; or `at_once`, in one way of making it true."""
    if isinstance(predicate, Block):
        return int(predicate is block)
    counts = sorted(occurrences(term, block, at_once) for term in predicate.terms)
    return sum(counts[-predicate.k :] if at_once else counts)
