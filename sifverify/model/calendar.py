"""The dates of tests, and how long failures wait for them."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Dates(NamedTuple):
    """Tests at `first`, and every `interval` after it."""

    first: float
    interval: float


@lru_cache(maxsize=256)
def renewals(tests: tuple[Dates, ...], mission: float) -> NDArray[np.float64]:
    """Time 0, when all is new, and the tests before the mission's end."""
    series = [
        first + interval * np.arange(max(0, np.ceil((mission - first) / interval - 1e-9))) for first, interval in tests
    ]
    return np.unique(np.round(np.concatenate([[0.0], *series]), 7))


@lru_cache(maxsize=4096)
def mean_wait(tests: tuple[Dates, ...], repair: float, mission: float) -> float:
    """The mission's mean of the time since the last test whose repairs are done: T/2 + MRT in the simplest case."""
    starts = renewals(tests, mission)
    gaps = np.diff(starts, append=mission)
    repairs = np.minimum(repair, mission - starts[1:])  # while one lasts, the gap before its test still counts
    return float(gaps @ gaps / 2 + gaps[:-1] @ repairs) / mission
