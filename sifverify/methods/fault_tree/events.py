"""The basic events of a component."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from sifverify.methods.fault_tree.averaging.clocks import Bypass, Clock, age
from sifverify.methods.fault_tree.averaging.quadrature import gauss_grid, plan
from sifverify.model.parameter import Number, Values
from sifverify.model.structure import Channel, Component

_CERTAIN = 100.0  # a cumulative hazard whose survival, 4e-44, is nothing beside any result
_NEARLY_ONE = 1 - 1e-15


class Kind(IntEnum):
    HIDDEN = 0
    UNTESTED = 1  # hidden, and beyond the coverage of the proof test
    CERTIFIED = 2
    REPAIRED = 3  # detected, with the process running on
    DEGRADED = 4  # detected, and a shutdown once such faults alone defeat the subsystem
    WAITING = 5  # for the next self-test; counts in PFD only
    BYPASS = 6  # counts in PFD only


@dataclass(slots=True, eq=False)
class Event:
    """Its probability is 1 − exp(−hazard × clock), with a clock of 1 where there is none. It occurs at `rate`."""

    kind: Kind
    rate: Number
    hazard: Number
    clock: Clock | None = None
    device: str | None = None
    lasts_in_service: bool = False  # no test ends it before an overhaul or the mission's end


@dataclass(frozen=True)
class EventMaker:
    mission: float
    values: Values
    # An uncertain mrt moves the dates on which repairs end, so it takes one value for all draws: this, or its own.
    repair_times: Mapping[str, float] = field(default_factory=dict)

    def hidden(self, part: Component, scale: Number, phases: Sequence[float] = (1.0,)) -> Iterator[Event]:
        """`scale` times λDU in its classes, revealed by the tests of a channel at any of `phases`."""
        rate = scale * part.device.undetected(self.values)
        repair = self.repair_times.get(part.mrt.name, part.mrt.value)
        for alike in zip(*(part.hidden_classes(self.mission, self.values, phase) for phase in phases), strict=True):
            clock = age(tuple(dates for one in alike for dates in one.tests), repair)
            share = rate * alike[0].share
            kind, hazard = Kind.UNTESTED if alike[0].untested else Kind.HIDDEN, share
            if alike[0].pace != 1:
                hazard = share * alike[0].pace
            in_service = alike[0].interval >= min(self.mission, part.overhaul_interval or self.mission)
            yield Event(kind, share, hazard, clock, part.device.id, in_service)

    def detected(self, part: Component, scale: Number) -> Iterator[Event]:
        if not part.device.has_detected_failures:
            return
        rate, mttr = scale * part.device.detected(self.values), self.values(part.mttr)
        if part.detected_faults == "repair":
            yield restored(Kind.REPAIRED, rate, mttr + part.self_test_wait, part)
            return
        if part.detected_faults == "degrade":
            yield restored(Kind.DEGRADED, rate * self.values(part.switch_over), mttr, part)
        if part.self_test_wait:
            yield Event(Kind.WAITING, 0.0, np.log1p(rate * part.self_test_wait), None, part.device.id)

    def certified(self, part: Component) -> Iterator[Event]:
        if certificate := part.device.certificate:
            pfd = np.minimum(self.values(certificate.pfd_avg) * part.certificate_scale, _NEARLY_ONE)
            yield Event(Kind.CERTIFIED, self.values(certificate.pfh) / (1 - pfd), -np.log1p(-pfd), None, part.device.id)

    def bypass(self, channel: Channel) -> Iterator[Event]:
        tests = {dates for part in channel.components if (dates := part.proof_tests(channel.phase))}
        if channel.test_duration and tests:
            clock = Bypass(tuple(sorted(tests)), channel.bypass_start, channel.test_duration)
            yield Event(Kind.BYPASS, 0.0, _CERTAIN, clock)

    def averaged(self, event: Event) -> Event:
        """The event at its mission-average probability throughout."""
        if event.clock is None:
            return event
        grid = gauss_grid(plan({event.clock: float(np.max(event.hazard))}, self.mission, 1))
        mean = -np.expm1(-np.multiply.outer(event.hazard, grid.readings[1])) @ grid.weights
        return Event(event.kind, event.rate, -np.log1p(-np.minimum(mean, _NEARLY_ONE)), None, event.device)


def restored(kind: Kind, rate: Number, down_time: Number, part: Component) -> Event:
    """An event that is down for R after it occurs: q = λ·R/(1 + λ·R)."""
    return Event(kind, rate, np.log1p(rate * down_time), None, part.device.id)
