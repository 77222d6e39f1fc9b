"""How events depend on time. An age or a bypass is linear between its jumps, and wear follows from ages."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sifverify.model.calendar import Dates, renewals
from sifverify.model.wear import Ageing

Array: TypeAlias = NDArray[np.float64]


class Age(NamedTuple):
    """The time in which a hidden failure can have arisen: since the last test whose repairs are done."""

    tests: tuple[Dates, ...]
    repair: float

    def jumps(self, mission: float) -> Array:
        return renewals(self.tests, mission)[1:] + self.repair

    def at(self, times: Array, mission: float) -> Array:
        last = np.searchsorted(self.jumps(mission), times, side="right")
        return times - renewals(self.tests, mission)[last]

    def longest(self, mission: float) -> float:
        gap = min((max(dates) for dates in self.tests), default=mission)
        return min(mission, gap + self.repair)


class Bypass(NamedTuple):
    """1 from `start` after each test for `duration`, and otherwise 0."""

    tests: tuple[Dates, ...]
    start: float
    duration: float

    def jumps(self, mission: float) -> Array:
        begins = renewals(self.tests, mission)[1:] + self.start
        return np.concatenate([begins, begins + self.duration])

    def at(self, times: Array, mission: float) -> Array:
        begins = renewals(self.tests, mission)[1:] + self.start
        begun, ended = (np.searchsorted(begins + delay, times, side="right") for delay in (0.0, self.duration))
        return np.asarray(begun > ended, dtype=float)


class Worn(NamedTuple):
    """The cumulative hazard of wear-out that has built up in the time `since`."""

    ageing: Ageing
    since: Age

    def read(self, readings: Mapping["Linear", Array]) -> Array:
        age = readings[since_overhaul(self.ageing)]
        built_up: Array = self.ageing.cumulative(age) - self.ageing.cumulative(age - readings[self.since])
        return np.maximum(built_up, 0.0)


class Wearing(NamedTuple):
    """The rate of wear-out."""

    ageing: Ageing

    def read(self, readings: Mapping["Linear", Array]) -> Array:
        return np.asarray(self.ageing.rate(readings[since_overhaul(self.ageing)]))


Linear: TypeAlias = Age | Bypass
Clock: TypeAlias = Linear | Worn | Wearing


def since_overhaul(ageing: Ageing, repair: float = 0.0) -> Age:
    if ageing.renewed:
        return age((Dates.once(ageing.renewed),), repair)
    return age((Dates(ageing.overhaul, ageing.overhaul),) if ageing.overhaul else (), repair)


@lru_cache(maxsize=4096)
def age(tests: tuple[Dates, ...], repair: float) -> Age:
    """The clock in its simplest form, so that events on the same dates share one."""

    def covers(one: Dates, other: Dates) -> bool:
        steps = (other.interval / one.interval, (other.first - one.first) / one.interval)
        return one != other and all(step > -1e-9 and abs(step - round(step)) < 1e-9 for step in steps)

    kept: list[Dates] = []
    for dates in sorted(set(tests), key=lambda dates: (dates.interval, dates.first)):
        if not any(covers(earlier, dates) for earlier in kept):
            kept.append(dates)
    return Age(tuple(kept), repair if kept else 0.0)
