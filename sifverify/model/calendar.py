"""The dates of tests, and how long failures wait for them."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_NOT_AGAIN = 1e7  # hours; an interval beyond any mission


class Dates(NamedTuple):
    """Tests at `first`, and every `interval` after it."""

    first: float
    interval: float

    @classmethod
    def once(cls, date: float) -> "Dates":
        return cls(date, _NOT_AGAIN)

    def since_ever(self) -> "Dates":
        """The same tests, from the last that would have fallen at or before time 0."""
        return Dates(self.first - self.interval * math.ceil(self.first / self.interval - 1e-9), self.interval)


@lru_cache(maxsize=256)
def renewals(tests: tuple[Dates, ...], mission: float) -> NDArray[np.float64]:
    """The start, and the tests from then to the mission's end. The start is time 0, unless tests go back before it."""
    series = [
        first + interval * np.arange(max(0, np.ceil((mission - first) / interval - 1e-9))) for first, interval in tests
    ]
    dates = np.unique(np.round(np.concatenate([[], *series]), 7))
    before = dates[dates <= 0]
    return np.append(before[-1] if len(before) else 0.0, dates[dates > 0])


@lru_cache(maxsize=4096)
def mean_wait(tests: tuple[Dates, ...], repair: float, mission: float) -> float:
    """The mission's mean of the time since the last test whose repairs are done: T/2 + MRT in the simplest case."""
    starts = renewals(tests, mission)
    gaps = np.diff(starts, append=mission)
    repairs = np.minimum(repair, mission - starts[1:])  # while one lasts, the gap before its test still counts
    return float((gaps @ gaps - starts[0] ** 2) / 2 + gaps[:-1] @ repairs) / mission
