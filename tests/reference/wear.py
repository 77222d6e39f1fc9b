"""How failures are spread over the mission: evenly, or by a Weibull law (docs/other-failures.md)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True)
class Ageing:
    """A clock that runs with the cumulative hazard, and shows `mission` at the end. With shape 1 it is the time.

    A failure's cumulative hazard between two times is thus its mean rate times the difference of the readings.
    """

    shape: float
    overhauls: frozenset
    mission: float

    @cached_property
    def lives(self):
        """The starts and the lengths of the periods between overhauls."""
        edges = np.array([0, *sorted(self.overhauls), self.mission])
        return edges[:-1], np.diff(edges)

    def mean_rate(self, scale):
        """The mission's mean of the Weibull rate."""
        return float(((self.lives[1] / scale) ** self.shape).sum() / self.mission)

    def ages(self, times):
        """For each time and each life, how much of that life has passed."""
        starts, lengths = self.lives
        return np.clip(np.asarray(times, float)[:, None] - starts, 0, lengths)

    def reading(self, times):
        return (self.ages(times) ** self.shape).sum(axis=1) / self.mean_rate(1)

    def speed(self, times):
        """The rate at each time, over the mean rate."""
        starts, _ = self.lives
        age = times - starts[np.searchsorted(starts, times) - 1]
        return self.shape * age ** (self.shape - 1) / self.mean_rate(1)

    @cached_property
    def mean_reading(self):
        starts, lengths = self.lives
        during, after = lengths / (self.shape + 1), self.mission - starts - lengths
        return float((lengths**self.shape * (during + after)).sum() / self.mean_rate(1) / self.mission)

    @property
    def steps(self):
        """Times between which a few Gauss points do. They crowd at age 0, where a broken power is not smooth."""
        if self.shape == 1:
            return ()
        starts, lengths = self.lives
        shares = np.concatenate([np.arange(16) / 16, 0.5 ** np.arange(5, 13)])
        return tuple((starts[:, None] + lengths[:, None] * shares).ravel())
