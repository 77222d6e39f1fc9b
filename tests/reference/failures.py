"""The ways in which one device fails, and how long each lasts (docs/model.md)."""

from dataclasses import dataclass, replace
from itertools import count, pairwise, takewhile

from reference.quantities import fraction, hours, per_hour


@dataclass(frozen=True)
class Hidden:
    rate: float
    dates: frozenset  # of the tests that reveal it
    mrt: float
    mission: float

    @property
    def renewals(self):
        """Pairs of a test's date and the time when its repairs are done. Everything is new at time 0."""
        return [(0, 0), *((date, date + self.mrt) for date in sorted(self.dates) if date + self.mrt < self.mission)]

    @property
    def wait(self):
        """The mission mean of the time since the last test whose repairs are done."""
        periods = pairwise([*self.renewals, (None, self.mission)])
        return sum((end - start) * ((start + end) / 2 - date) for (date, start), (_, end) in periods) / self.mission


@dataclass(frozen=True)
class Detected:
    rate: float
    mttr: float
    unnoticed: float  # the wait for the self-test
    reaction: str
    switch_over: float

    @property
    def wait(self):
        """The time for which it holds its channel down."""
        return self.unnoticed + (0 if self.reaction == "vote_to_trip" else self.mttr)


@dataclass(frozen=True)
class Safe:
    rate: float
    wait: float


def scaled(failures, factor):
    return [replace(failure, rate=failure.rate * factor) for failure in failures]


def total_rate(failures):
    return sum(failure.rate for failure in failures)


def exposure(failures):
    return sum(failure.rate * failure.wait for failure in failures)


def dangerous_rates(device):
    """λDU and λDD."""
    if "lambda_d" in device:
        rate, coverage = per_hour(device["lambda_d"]), fraction(device["dc"])
        return rate * (1 - coverage), rate * coverage
    return per_hour(device.get("lambda_du")), per_hour(device.get("lambda_dd"))


def every(interval, start, mission):
    if not interval:
        return frozenset()
    return frozenset(takewhile(lambda date: date < mission, (start + i * interval for i in count())))


def proof_test_dates(item):
    interval, start = item.settings.proof_test_interval, item.settings.first_proof_test
    return every(interval, (interval or 0) * item.phase if start is None else start, item.mission)


def hidden(item):
    """λDU in three shares: for partial tests, for proof tests, and for overhauls."""
    settings, mission = item.settings, item.mission
    overhauls = every(settings.overhaul_interval, settings.overhaul_interval, mission)
    proof_tests = proof_test_dates(item)
    partial_tests = every(settings.partial_test_interval, (settings.partial_test_interval or 0) * item.phase, mission)
    shares = [
        (settings.partial_test_coverage, partial_tests | proof_tests | overhauls),
        (settings.proof_test_coverage - settings.partial_test_coverage, proof_tests | overhauls),
        (1 - settings.proof_test_coverage, overhauls),
    ]
    rate = dangerous_rates(item.data)[0]
    return [Hidden(share * rate, dates, settings.mrt, mission) for share, dates in shares if share * rate > 0]


def detected(item):
    settings, rate = item.settings, dangerous_rates(item.data)[1]
    switch_over = settings.switch_over if settings.detected_faults == "degrade" else 1
    fault = Detected(rate, settings.mttr, settings.diagnostic_interval / 2, settings.detected_faults, switch_over)
    return [fault] if rate else []


def safe(item):
    rate = sum(per_hour(item.data.get(key)) for key in ("lambda_s", "lambda_sd", "lambda_su"))
    return [Safe(rate, item.settings.mttr)] if rate else []


def voting_to_trip(item):
    return [Safe(fault.rate, fault.mttr) for fault in detected(item) if fault.reaction == "vote_to_trip"]


def certificate(item):
    """The PFD and PFH of a certified device, or None for any other."""
    pfd, pfh = fraction(item.data.get("pfd_avg")), per_hour(item.data.get("pfh"))
    if not pfd and not pfh:
        return None
    interval = hours(item.data.get("certified_interval")) or (2 * pfd / pfh if pfh else None)
    if interval is None:
        return pfd, 0
    pfd, pfh = pfd or pfh * interval / 2, pfh or 2 * pfd / interval
    return pfd * max(1, (item.settings.proof_test_interval or 0) / interval), pfh
