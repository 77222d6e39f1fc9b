"""The PDS method: Hokstad, Håbrekke, Lundteigen and Onshus, *Use of the PDS Method for Railway Applications*.

That is SINTEF A11612. With K = N − M + 1, test interval τ and self-test interval τ1:

    PFH = C·(β·λDU + βD·λDD) + (N choose K)·((λDU·τ)^K/τ + (λDD·τ1)^K/τ1)                eqs. 2 and 4
    PFD = C·(β·λDU·τ + βD·λDD·τ1)/2 + (N choose K)·((λDU·τ)^K + (λDD·τ1)^K)/(K + 1)
    STR = N·λS for 1ooN, and otherwise C·β·λS with the C of the reversed vote

Hidden and detected failures take the same form, so each function here is for one kind: λDU, τ and β, or λDD, τ1 and βD.
Times are in hours, and rates, PFH and STR per hour. All of it holds for simultaneous tests and λDU·τ up to 0.2.
Σ is over the devices of one channel.
"""

from math import comb
from typing import NamedTuple

from sifverify.methods.formulas.series import (
    COMMON_FEATURES,
    NO_SELF_TEST_WAIT,
    Terms,
    add_up,
    has_detected,
    has_repair_time,
    notes,
    terms,
)
from sifverify.methods.measures import Measures
from sifverify.model import features
from sifverify.model.features import Support
from sifverify.model.function import Function
from sifverify.model.parameter import Number, Values, point
from sifverify.model.structure import Component, Group

SUPPORT = Support(
    {
        *COMMON_FEATURES,
        features.no_common_cause,
        features.imperfect_tests,
    }
)
_NO_REPAIRS = "It leaves out repair times, which PDS counts apart as downtime."
_REACTION = "It counts detected faults only where the process runs on during their repair."
_DEMANDS = "Its PFH takes credit for demands as tests, which the fault tree does not."


def independent_pfd(m: int, n: int, exposure: Number) -> Number:
    """(N choose K)·(λτ)^K/(K + 1), where `exposure` is Σλτ. PDS has no factor (1 − β) here."""
    k = n - m + 1
    return float(comb(n, k)) * exposure**k / (k + 1)


def common_cause_pfd(c: float, beta: Number, rate: Number, interval: Number) -> Number:
    """C·β·λτ/2 of one device."""
    return c * beta * rate * interval / 2


def device_pfh(m: int, n: int, c: float, beta: Number, rate: Number, exposure: Number) -> Number:
    """λ·((N choose K)·(λτ)^(K − 1) + C·β) of one device, per hour, where `exposure` is Σλτ. Eqs. 4 and 2."""
    k = n - m + 1
    return rate * (float(comb(n, k)) * exposure ** (k - 1) + c * beta)


def demand_credit(demand_rate: float, interval: float) -> float:
    """2/(k + 1), the factor on the τ of the PFH where k ≥ 1 demands fall in it and count as tests. Section 2.3.3."""
    return min(1, 2 / (demand_rate * interval + 1))


def independent_trip_rate(n: int, lambda_s: Number, lambda_dd: Number) -> Number:
    """N·λS of one device, per hour, where any channel trips the vote. `lambda_dd` is what votes to trip as well."""
    return n * (lambda_s + lambda_dd)


def common_cause_trip_rate(c: float, beta: Number, beta_d: Number, lambda_s: Number, lambda_dd: Number) -> Number:
    """C·β·λS of one device, per hour, where it takes several channels. `lambda_dd` is what votes to trip as well."""
    return c * (beta * lambda_s + beta_d * lambda_dd)


class _Failures(NamedTuple):
    """The hidden or the detected failures of one device."""

    rate: Number
    interval: Number
    c: float
    beta: Number


def measures(function: Function, values: Values = point) -> Measures:
    SUPPORT.require(function)
    return add_up(function, values, _vote)


def _vote(function: Function, group: Group, values: Values) -> Measures:
    devices = terms(group, function.mission_time, values)
    demand_rate = function.demand_rate if group.demands_as_tests else None
    hidden = demanded = [_Failures(d.du, d.interval, d.c, d.beta) for d in devices]
    if demand_rate:
        intervals = (_interval_with_demands(d.part, demand_rate, function.mission_time, values) for d in devices)
        demanded = [one._replace(interval=interval) for one, interval in zip(hidden, intervals, strict=True)]
    detected = [_Failures(d.running_dd, d.part.diagnostic_interval or 0.0, d.c, d.beta_d) for d in devices]
    waits = any(d.part.self_test_wait and d.part.detected_faults == "degrade" for d in devices)
    return Measures(
        _pfd(group, hidden) + _pfd(group, detected),
        _pfh(group, demanded) + _pfh(group, detected),
        _spurious(group, devices, values),
        notes=notes(
            (has_repair_time(group) or has_detected(group, "repair"), _NO_REPAIRS),
            (has_detected(group, "degrade") and group.redundant, _REACTION),
            (waits, NO_SELF_TEST_WAIT),
            (demand_rate is not None, _DEMANDS),
        ),
    )


def _interval_with_demands(part: Component, demand_rate: float, mission: float, values: Values) -> Number:
    """What no test reveals, no demand does."""
    return sum(
        hidden.share * hidden.interval * (1 if hidden.untested else demand_credit(demand_rate, hidden.interval))
        for hidden in part.hidden_classes(mission, values)
    )


def _pfd(group: Group, failures: list[_Failures]) -> Number:
    exposure = sum(f.rate * f.interval for f in failures)
    common = sum(common_cause_pfd(f.c, f.beta, f.rate, f.interval) for f in failures)
    return independent_pfd(group.m, group.n, exposure) + common


def _pfh(group: Group, failures: list[_Failures]) -> Number:
    exposure = sum(f.rate * f.interval for f in failures)
    return sum(device_pfh(group.m, group.n, f.c, f.beta, f.rate, exposure) for f in failures)


def _spurious(group: Group, devices: list[Terms], values: Values) -> Number | None:
    total = 0.0
    for device, cause in zip(devices, group.common_cause, strict=True):
        part = device.part
        safe = part.device.safe(values)
        tripping = part.device.detected(values) if part.detected_faults == "vote_to_trip" else 0.0
        if group.spurious_m == 1:
            total += independent_trip_rate(group.n, safe, tripping)
        elif cause is None or cause.spurious_factor is None:
            return None
        else:
            total += common_cause_trip_rate(
                cause.spurious_factor, values(cause.beta), values(cause.beta_d), safe, tripping
            )
        if part.detected_faults == "degrade":  # a shutdown, once detected faults alone defeat the vote
            total += device.dd * (device.c * device.beta_d if group.redundant else group.n)
    return total
