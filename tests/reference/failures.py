"""The ways in which one device fails, and how long each lasts (docs/model.md, docs/other-failures.md)."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, takewhile

import numpy as np

from reference.quantities import NEVER, fraction, hours, per_hour
from reference.wear import Ageing


@dataclass(frozen=True)
class Hidden:
    rate: float  # its mean over the mission
    dates: frozenset  # of the tests that reveal it
    mrt: float
    ageing: Ageing

    @property
    def renewals(self):
        """The dates of the tests, and the times when their repairs are done. Everything is new at time 0."""
        dates = [date for date in sorted(self.dates) if date + self.mrt < self.ageing.mission]
        return np.array([0, *dates]), np.array([0, *(date + self.mrt for date in dates)])

    @cached_property
    def wait(self):
        """The mission mean of the time since the last test whose repairs are done, by the clock of its ageing."""
        (dates, repaired), mission = self.renewals, self.ageing.mission
        return self.ageing.mean_reading - self.ageing.reading(dates) @ np.diff([*repaired, mission]) / mission


@dataclass(frozen=True)
class Revealed:
    """A fault that shows itself. It lasts `mttr`, or if that is never, until an overhaul."""

    rate: float
    mttr: float
    ageing: Ageing

    @property
    def unrepaired(self):
        return Hidden(self.rate, self.ageing.overhauls, 0, self.ageing)

    @property
    def wait(self):
        return self.unrepaired.wait if self.mttr == NEVER else self.mttr


@dataclass(frozen=True)
class Detected(Revealed):
    unnoticed: float  # the wait for the self-test
    reaction: str
    switch_over: float

    @property
    def wait(self):
        """The time for which it holds its channel down."""
        if self.reaction == "vote_to_trip":
            return self.unnoticed
        return self.unrepaired.wait if self.mttr == NEVER else self.unnoticed + self.mttr


def scaled(failures, factor):
    return [replace(failure, rate=failure.rate * factor) for failure in failures]


def total_rate(failures):
    return sum(failure.rate for failure in failures)


def exposure(failures):
    return sum(failure.rate * failure.wait for failure in failures)


def whole_dangerous_rate(device):
    if "mttfd" in device:
        return 1 / hours(device["mttfd"])
    if "b10d" in device:
        return 0.1 * per_hour(device["operations"]) / device["b10d"]
    return per_hour(device["lambda_d"])


def dangerous_rates(device):
    """λDU and λDD, without wear-out."""
    if "dc" in device:
        rate, coverage = whole_dangerous_rate(device), fraction(device["dc"])
        return rate * (1 - coverage), rate * coverage
    return per_hour(device.get("lambda_du")), per_hour(device.get("lambda_dd"))


def every(interval, start, mission):
    if not interval or interval == NEVER:
        return frozenset()
    return frozenset(takewhile(lambda date: date < mission, (start + i * interval for i in count())))


def proof_test_dates(item):
    interval, start = item.settings.proof_test_interval, item.settings.first_proof_test
    return every(interval, (interval or 0) * item.phase if start is None else start, item.mission)


def channel_test_dates(channel):
    """A channel keeps its own turn, even if a shared device is tested with another."""
    return frozenset().union(*(proof_test_dates(replace(item, phase=channel.phase)) for item in channel.items))


def ageing_of(item, shape=1):
    interval = item.settings.overhaul_interval
    return Ageing(shape, every(interval, interval, item.mission), item.mission)


def hidden_rates(item):
    """λDU, and the mean rate of wear-out, each with its ageing."""
    rates = [(dangerous_rates(item.data)[0], ageing_of(item))]
    if wear_out := item.data.get("wear_out"):
        ageing = ageing_of(item, wear_out["shape"])
        rates.append((ageing.mean_rate(hours(wear_out["scale"])), ageing))
    return rates


def hidden(item):
    """Each rate in three shares: for partial tests, for proof tests, and for overhauls."""
    settings, mission = item.settings, item.mission
    overhauls, proof_tests, mrt = ageing_of(item).overhauls, proof_test_dates(item), settings.mrt
    partial_tests = every(settings.partial_test_interval, (settings.partial_test_interval or 0) * item.phase, mission)
    shares = [
        (settings.partial_test_coverage, partial_tests | proof_tests | overhauls),
        (settings.proof_test_coverage - settings.partial_test_coverage, proof_tests | overhauls),
        (1 - settings.proof_test_coverage, overhauls),
    ]
    if mrt == NEVER:  # what a test reveals stays, and an overhaul takes no time
        shares, mrt = [(1, overhauls)], 0
    return [
        Hidden(share * rate, dates, mrt, ageing)
        for rate, ageing in hidden_rates(item)
        for share, dates in shares
        if share * rate > 0
    ]


def detected(item):
    settings, rate = item.settings, dangerous_rates(item.data)[1]
    unnoticed, reaction = settings.diagnostic_interval / 2, settings.detected_faults
    switch_over = settings.switch_over if reaction == "degrade" else 1
    return [Detected(rate, settings.mttr, ageing_of(item), unnoticed, reaction, switch_over)] if rate else []


def safe(item):
    rate = sum(per_hour(item.data.get(key)) for key in ("lambda_s", "lambda_sd", "lambda_su"))
    return [Revealed(rate, item.settings.mttr, ageing_of(item))] if rate else []


def voting_to_trip(item):
    faults = [fault for fault in detected(item) if fault.reaction == "vote_to_trip"]
    return [Revealed(fault.rate, fault.mttr, fault.ageing) for fault in faults]


def certificate(item):
    """The PFD and PFH of a certified device, or None for any other."""
    pfd, pfh = fraction(item.data.get("pfd_avg")), per_hour(item.data.get("pfh"))
    if not pfd and not pfh:
        return None
    interval = hours(item.data.get("certified_interval")) or (2 * pfd / pfh if pfh else None)
    if interval is None:
        return pfd, 0
    pfd, pfh = pfd or pfh * interval / 2, pfh or 2 * pfd / interval
    tested = item.settings.proof_test_interval or 0
    if NEVER in (tested, item.settings.mttr):
        in_service = min(item.mission, item.settings.overhaul_interval or item.mission)
        tested = in_service if tested == NEVER else max(tested, in_service)
    return pfd * max(1, tested / interval), pfh
