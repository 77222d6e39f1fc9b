"""The corrected MooN model of The 61508 Association's Working Group 15.

From the slides *Do engineers really need calculators to estimate probability of safety function failure?*
With K = N − M + 1:

    P   = (1 − βD)λDD·MTTR + (1 − β)λDU·T/2
    PFD = F·(N choose K)·P^K + C·(βD·λDD·MTTR + β·λDU·T/2)
    PFH = N!/(M − 1)!·λDU·P^(K − 1) + C·(βD·λDD + β·λDU)

Times are in hours, and rates and PFH per hour. All of it holds for λDU·T up to 0.2. A fault reaction takes λDD out of
the PFH. Σ is over the devices of one channel.
"""

from functools import cache
from math import comb, prod

import numpy as np

from sifverify.methods.formulas.series import (
    COMMON_FEATURES,
    NO_REPAIR_TIME,
    add_up,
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

SUPPORT = Support(
    {
        *COMMON_FEATURES,
        features.independent_tests,
        features.staggered_tests,
        features.staggered_beyond_pairs,
        features.no_common_cause,
        features.imperfect_tests,
    }
)
STAGGERED_OVERHAULS = "It staggers the failures that proof tests miss as well, and the fault tree does not."
_AVERAGES_FIRST = "Its PFH averages before it multiplies."


@cache
def staggering_factor(m: int, n: int) -> float:
    """St(M, N): the mean sum of products of K evenly staggered ages, over that of K ages of half an interval."""
    k = n - m + 1
    nodes, weights = np.polynomial.legendre.leggauss(k // 2 + 1)
    # The coefficients of Π(x + age) are the elementary symmetric sums of the ages.
    sums = [np.poly(-(np.arange(n) + (node + 1) / 2) / n)[k] for node in nodes]
    return float(weights @ sums / 2 / (float(comb(n, k)) * 0.5**k))


def correction_factor(m: int, n: int, tests: str) -> float:
    """F: 2^K/(K + 1) for simultaneous tests, 1 for independent ones, and St(M, N) for staggered ones."""
    if tests == "simultaneous":
        k = n - m + 1
        return 2.0**k / (k + 1)
    return staggering_factor(m, n) if tests == "staggered" else 1.0


def channel_pfd(
    beta: Number, beta_d: Number, lambda_du: Number, lambda_dd: Number, interval: Number, mttr: Number
) -> Number:
    """P = (1 − βD)λDD·MTTR + (1 − β)λDU·T/2 of one device."""
    return (1 - beta_d) * lambda_dd * mttr + (1 - beta) * lambda_du * interval / 2


def independent_pfd(m: int, n: int, p: Number, correction: float) -> Number:
    """F·(N choose K)·P^K, where `p` is ΣP."""
    k = n - m + 1
    return correction * float(comb(n, k)) * p**k


def independent_pfh(m: int, n: int, p: Number, rate: Number) -> Number:
    """N!/(M − 1)!·λ·P^(K − 1), per hour, where `p` is ΣP and `rate` is that of the failure that comes last.

    As published, it averages before it multiplies, and so is too high for K above 2.
    """
    return m * rate * prod(working * p for working in range(n, m, -1))


def common_cause_pfd(
    c: float,
    beta: Number,
    beta_d: Number,
    lambda_du: Number,
    lambda_dd: Number,
    interval: Number,
    mttr: Number,
    rounds: int,
) -> Number:
    """C·(βD·λDD·MTTR + β·λDU·T/2) of one device. N staggered `rounds` of tests in each interval make T into T/N."""
    return c * (beta_d * lambda_dd * mttr + beta * lambda_du * interval / rounds / 2)


def common_cause_pfh(c: float, beta: Number, beta_d: Number, lambda_du: Number, lambda_dd: Number) -> Number:
    """C·(βD·λDD + β·λDU) of one device, per hour."""
    return c * (beta_d * lambda_dd + beta * lambda_du)


def measures(function: Function, values: Values = point) -> Measures:
    SUPPORT.require(function)
    return add_up(function, values, _vote)


def _vote(function: Function, group: Group, values: Values) -> Measures:
    devices = terms(group, function.mission_time, values)
    m, n, tests = group.m, group.n, regime(group)
    rounds = n if tests == "staggered" else 1
    p = sum(channel_pfd(d.beta, d.beta_d, d.du, d.dd, d.interval, d.mttr) for d in devices)
    last_rate = sum(d.du + (0 if group.redundant else d.running_dd) for d in devices)
    common_pfd = sum(common_cause_pfd(d.c, d.beta, d.beta_d, d.du, d.dd, d.interval, d.mttr, rounds) for d in devices)
    common_pfh = sum(common_cause_pfh(d.c, d.beta, d.beta_d, d.du, d.running_dd) for d in devices)
    return Measures(
        independent_pfd(m, n, p, correction_factor(m, n, tests)) + common_pfd,
        independent_pfh(m, n, p, last_rate) + common_pfh,
        notes=notes(
            (has_repair_time(group), NO_REPAIR_TIME),
            (staggers_untested(group), STAGGERED_OVERHAULS),
            (group.k > 2, _AVERAGES_FIRST),
        ),
    )


def staggers_untested(group: Group) -> bool:
    return regime(group) == "staggered" and any(part.proof_test_coverage.value < 1 for part in group.components)
