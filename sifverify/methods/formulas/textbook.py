"""The approximations of *Calculation of system reliability metrics*, the course notes on Rausand's textbook.

With K = N − M + 1 and λi = (1 − β)λDU:

    PFD = C·β·λDU·τ/2 + (N choose K)·(λi·τ)^K/(K + 1)                        eqs. 4.4 and 4.18
    PFH = C·β·λDU + (N choose K)·(λi·τ)^K/τ                                  eq. 4.19

Times are in hours, and rates and PFH per hour. All of it holds for perfect tests and λDU·τ up to 0.2.
Σ is over the devices of one channel.
"""

from dataclasses import replace
from math import comb

from sifverify.methods.formulas.series import (
    COMMON_FEATURES,
    NO_REPAIR_TIME,
    add_up,
    has_detected,
    has_repair_time,
    notes,
    regime,
    terms,
)
from sifverify.methods.measures import Measures
from sifverify.model import features
from sifverify.model.features import Support
from sifverify.model.function import Function
from sifverify.model.parameter import Number, Values, point
from sifverify.model.structure import Group
from sifverify.units.display import YEAR

SUPPORT = Support(
    {
        *COMMON_FEATURES,
        features.offset_pairs,
        features.degrading_members,  # in an offset pair
        features.staggered_tests,
        features.no_common_cause,
    },
    reasons={
        features.staggered_beyond_pairs: "It staggers pairs only, and {group} is {vote}.",
        features.imperfect_tests: "It takes every test to be perfect, and those of {device} are not.",
    },
)
_NO_DETECTED = "It leaves out detected faults."
_SOME_DETECTED = "It leaves detected faults out of PFD, and counts them in PFH only beside a hidden failure."
_LOW_HIGH = "At one to two demands a year it takes detected faults to be repaired before the next demand."


def independent_pfd(m: int, n: int, exposure: Number) -> Number:
    """(N choose K)·(λi·τ)^K/(K + 1), where `exposure` is Σλi·τ. Eqs. 4.4 and 4.18."""
    k = n - m + 1
    return float(comb(n, k)) * exposure**k / (k + 1)


def offset_factor(offset: float) -> float:
    """1 − 3a/2τ + 3a²/2τ², on the independent PFD of 1oo2 tested a apart. `offset` is a/τ, from 0 to 1. Eq. 4.5."""
    return 1 - 1.5 * offset + 1.5 * offset**2


def independent_pfh(m: int, n: int, exposure: Number, lambda_i: Number) -> Number:
    """(N choose K)·(λi·τ)^(K − 1)·λi, per hour, where `exposure` is Σλi·τ and `lambda_i` is Σλi. Eq. 4.19."""
    k = n - m + 1
    return float(comb(n, k)) * exposure ** (k - 1) * lambda_i


def pair_detected_pfh(beta_d: Number, lambda_dd: Number, mttr: Number, exposure: Number, lambda_i: Number) -> Number:
    """(1 − βD)λDD·λi·(τ + 2·MTTR), per hour: what one device's detected faults add to the PFH of 1oo2.

    Rausand and Lundteigen, *Calculation of PFH*. They leave it out at "low high demand".
    """
    return (1 - beta_d) * lambda_dd * (exposure + 2 * lambda_i * mttr)


def common_cause_pfd(c: float, beta: Number, lambda_du: Number, interval: Number) -> Number:
    """C·β·λDU·τ/2 of one device. Eq. 4.18, with the C of eq. 4.19."""
    return c * beta * lambda_du * interval / 2


def common_cause_pfh(c: float, beta: Number, lambda_du: Number) -> Number:
    """C·β·λDU of one device, per hour. Eq. 4.19."""
    return c * beta * lambda_du


def is_low_high_demand(demand_rate: float | None) -> bool:
    """Whether a rate per hour is above one demand a year, and at most two."""
    return demand_rate is not None and 1 + 1e-9 < demand_rate * YEAR <= 2 + 1e-9


def measures(function: Function, values: Values = point) -> Measures:
    SUPPORT.require(function)
    return add_up(function, values, _identical, _offset_pair)


def _identical(function: Function, group: Group, values: Values) -> Measures:
    return _vote(function, group, values, offset=0.5 if regime(group) == "staggered" else 0.0)


def _offset_pair(function: Function, group: Group, values: Values) -> Measures:
    """Two members that differ only in their test dates, as identical channels."""
    offset = features.pair_offset(group)
    assert offset is not None
    first, second = (member.channels[0] for member in group.members)
    causes = tuple(group.cause_of(part.device.id) for part in first.components)
    return _vote(function, replace(group, members=(), channels=(first, second), common_cause=causes), values, offset)


def _vote(function: Function, group: Group, values: Values, offset: float) -> Measures:
    devices = terms(group, function.mission_time, values)
    lambda_i = sum((1 - d.beta) * d.du for d in devices)
    exposure = sum((1 - d.beta) * d.du * d.interval for d in devices)
    pfd = independent_pfd(group.m, group.n, exposure) * offset_factor(offset)
    pfh = independent_pfh(group.m, group.n, exposure, lambda_i)
    if (group.m, group.n) != (1, 2):
        about_detected = _NO_DETECTED
    elif is_low_high_demand(function.demand_rate):
        about_detected = _LOW_HIGH
    else:
        about_detected = _SOME_DETECTED
        pfh += sum(pair_detected_pfh(d.beta_d, d.dd, d.mttr, exposure, lambda_i) for d in devices)
    return Measures(
        pfd + sum(common_cause_pfd(d.c, d.beta, d.du, d.interval) for d in devices),
        pfh + sum(common_cause_pfh(d.c, d.beta, d.du) for d in devices),
        notes=notes(
            (has_detected(group, "repair", "degrade"), about_detected), (has_repair_time(group), NO_REPAIR_TIME)
        ),
    )
