"""Wear-out by a Weibull law, with an age that runs from the last overhaul."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sifverify.model.calendar import Dates, renewals
from sifverify.model.parameter import ONE, Number, Parameter


@dataclass(frozen=True, slots=True)
class WearOut:
    """Hidden failures with the cumulative hazard H(age) = factor·(age/scale)^shape. The factor is 1 but in draws."""

    shape: float
    scale: float
    factor: Parameter = ONE


class Ageing(NamedTuple):
    """H along the mission. `overhaul` is the time between overhauls, or 0 where there are none."""

    shape: float
    scale: float
    overhaul: float
    renewed: float = 0.0  # only for one cycle of a fault tree, in place of `overhaul`: when the age was last 0

    def rate(self, age: Number) -> Number:
        """dH/d(age), per hour."""
        return self.shape / self.scale * (age / self.scale) ** (self.shape - 1)

    def age(self, time: Number) -> Number:
        return time % self.overhaul if self.overhaul else time

    def cumulative(self, time: Number) -> Number:
        """All that has built up by a time: H(overhaul) for each past service, and H(age) for the present one."""
        if not self.overhaul:
            return np.sign(time) * np.abs(time / self.scale) ** self.shape
        services, age = np.divmod(time, self.overhaul)
        return services * self._of_service + (age / self.scale) ** self.shape

    def time_of(self, cumulative: Number) -> Number:
        """The inverse of `cumulative`."""
        services, rest = np.divmod(cumulative, self._of_service) if self.overhaul else (0.0, cumulative)
        return services * self.overhaul + self.scale * rest ** (1 / self.shape)

    def integral(self, time: float) -> float:
        """Of `cumulative`, from 0. That of H up to an age is age·H(age)/(shape + 1)."""
        services, age = divmod(time, self.overhaul) if self.overhaul else (0.0, time)
        of_each = self._of_service * self.overhaul / (self.shape + 1)
        carried = self._of_service * services * (self.overhaul * (services - 1) / 2 + age)
        return float(services * of_each + carried + age * (age / self.scale) ** self.shape / (self.shape + 1))

    @property
    def _of_service(self) -> float:
        return float((self.overhaul / self.scale) ** self.shape)


@lru_cache(maxsize=1024)
def mean_unrevealed(ageing: Ageing, tests: tuple[Dates, ...], repair: float, mission: float) -> float:
    """The mission's mean of what has built up since the last test whose repairs are done."""
    dates = renewals(tests, mission)
    repaired = np.minimum(np.append(0.0, dates[1:] + repair), mission)
    return float(ageing.integral(mission) - np.diff(repaired, append=mission) @ ageing.cumulative(dates)) / mission
