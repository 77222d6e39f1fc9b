"""The basic events of a component."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np

from sifverify.methods.fault_tree.averaging.clocks import Age, Bypass, Clock, Wearing, Worn, age
from sifverify.methods.fault_tree.averaging.quadrature import gauss_grid, plan
from sifverify.model.calendar import Dates
from sifverify.model.parameter import Number, Values
from sifverify.model.structure import Channel, Component, HiddenClass
from sifverify.model.wear import Ageing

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
    UNREPAIRED = 7  # detected, and left until an overhaul
    TEST_ERROR = 8  # counts in PFD only


@dataclass(slots=True, eq=False)
class Event:
    """Its probability is 1 − exp(−hazard × clock), with a clock of 1 where there is none. It occurs at `rate`."""

    kind: Kind
    rate: Number
    hazard: Number
    clock: Clock | None = None
    device: str | None = None
    ages_in_service: bool = False  # it grows likelier until an overhaul or the mission's end, whatever the tests
    rate_clock: Wearing | None = None  # its rate is then `rate` times this


@dataclass(frozen=True)
class EventMaker:
    mission: float
    values: Values
    # An uncertain mrt moves the dates on which repairs end, so it takes one value for all draws: this, or its own.
    repair_times: Mapping[str, float] = field(default_factory=dict)

    def hidden(self, part: Component, scale: Number, phases: Sequence[float] = (1.0,)) -> Iterator[Event]:
        """`scale` times λDU and wear-out in its classes, revealed by the tests of a channel at any of `phases`."""
        rate = scale * part.device.undetected(self.values)
        repair = self.repair_times.get(part.mrt.name, part.mrt.value)
        ageing = self.ageing(part, phases)
        for alike in zip(*(part.hidden_classes(self.mission, self.values, phase) for phase in phases), strict=True):
            clock = self.since_revealed(part, dict(zip(phases, alike, strict=True)), repair)
            share = rate * alike[0].share
            kind, hazard = Kind.UNTESTED if alike[0].untested else Kind.HIDDEN, share
            if alike[0].pace != 1:
                hazard = share * alike[0].pace
            in_service = alike[0].interval >= min(self.mission, part.overhaul_interval or self.mission)
            if ageing is None or part.device.has_constant_hidden_failures:
                yield Event(kind, share, hazard, clock, part.device.id, in_service)
            if ageing:
                share = scale * part.wear_factor(self.values) * alike[0].share
                worn = Worn(ageing, clock)
                yield Event(kind, share, share * alike[0].pace, worn, part.device.id, True, Wearing(ageing))

    def since_revealed(self, part: Component, by_phase: Mapping[float, HiddenClass], repair: float) -> Age:
        return age(tuple(dates for hidden in by_phase.values() for dates in hidden.tests), repair)

    def ageing(self, part: Component, phases: Sequence[float]) -> Ageing | None:
        return part.ageing

    def certificate_scale(self, part: Component, phase: float) -> float:
        return part.certificate_scale

    def proof_tests(self, channel: Channel) -> set[Dates]:
        return {dates for part in channel.components if (dates := part.proof_tests(channel.phase))}

    def left_failed(self, errors: Component, scale: Number, phases: Sequence[float]) -> Event:
        """`scale` times a channel's test error, from the first proof test on."""
        since, probability = errors.errs_from(phases), np.minimum(scale * errors.test_error, _NEARLY_ONE)
        clock = Bypass((Dates(since, self.mission),), 0.0, self.mission) if since else None
        return Event(Kind.TEST_ERROR, 0.0, -np.log1p(-probability), clock)

    def unrepaired(self, part: Component, rate: Number) -> Event:
        lasting = part.until_overhaul(self.mission)
        return Event(Kind.UNREPAIRED, rate, rate * lasting.pace, age(lasting.tests, 0.0), part.device.id, True)

    def detected(self, part: Component, scale: Number) -> Iterator[Event]:
        if not part.device.has_detected_failures:
            return
        rate, mttr = scale * part.device.detected(self.values), self.values(part.mttr)
        if part.detected_faults == "repair":
            down = mttr + part.self_test_wait
            yield self.unrepaired(part, rate) if part.never_repaired else restored(Kind.REPAIRED, rate, down, part)
            return
        if part.detected_faults == "degrade":
            yield restored(Kind.DEGRADED, rate * self.values(part.switch_over), mttr, part)
        if part.self_test_wait:
            yield Event(Kind.WAITING, 0.0, np.log1p(rate * part.self_test_wait), None, part.device.id)

    def certified(self, part: Component, phase: float) -> Iterator[Event]:
        if certificate := part.device.certificate:
            pfd = np.minimum(self.values(certificate.pfd_avg) * self.certificate_scale(part, phase), _NEARLY_ONE)
            yield Event(Kind.CERTIFIED, self.values(certificate.pfh) / (1 - pfd), -np.log1p(-pfd), None, part.device.id)

    def bypass(self, channel: Channel) -> Iterator[Event]:
        if channel.test_duration and (tests := self.proof_tests(channel)):
            clock = Bypass(tuple(sorted(tests)), channel.bypass_start, channel.test_duration)
            yield Event(Kind.BYPASS, 0.0, _CERTAIN, clock)

    def taken_out(self, tag: str) -> Event:
        """For a tag that is out of service."""
        return Event(Kind.BYPASS, 0.0, _CERTAIN)

    def averaged(self, event: Event) -> Event:
        """The event at its mission-average probability throughout."""
        if event.clock is None:
            return event
        grid = gauss_grid(plan({event.clock: float(np.max(event.hazard))}, self.mission, 1))
        mean = -np.expm1(-np.multiply.outer(event.hazard, grid.readings[grid.clocks[event.clock]])) @ grid.weights
        return replace(event, hazard=-np.log1p(-np.minimum(mean, _NEARLY_ONE)), clock=None, ages_in_service=False)


def restored(kind: Kind, rate: Number, down_time: Number, part: Component) -> Event:
    """An event that is down for R after it occurs: q = λ·R/(1 + λ·R)."""
    return Event(kind, rate, np.log1p(rate * down_time), None, part.device.id)
