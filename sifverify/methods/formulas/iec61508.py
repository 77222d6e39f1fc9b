"""IEC 61508-6:2010, annex B, for any MooN, as Rausand and Lundteigen give it in *Calculation of PFH*.

The standard has the PFD in B.3.2.2, and the PFH in B.3.3.2.
With K = N − M + 1 and λi = (1 − β)λDU + (1 − βD)λDD:

    t(j) = λDU/λD·(T/(j + 1) + MRT) + λDD/λD·MTTR
    PFD  = N!/(M − 1)!·λi^K·t(1)…t(K) + C·(β·λDU·(T/2 + MRT) + βD·λDD·MTTR)
    PFH  = N!/(M − 1)!·λi^(K − 1)·(1 − β)λDU·t(1)…t(K − 1) + C·β·λDU

For 1oo2, K = 2 and C = 1. With tCE = t(1) and tGE = t(2), that leaves the standard's own formulas:

    PFD  = 2·λi²·tCE·tGE + β·λDU·(T/2 + MRT) + βD·λDD·MTTR
    PFH  = 2·λi·(1 − β)λDU·tCE + β·λDU

Times are in hours, and rates and PFH per hour. All of it holds for simultaneous tests and λDU·T up to 0.2.
Σ is over the devices of one channel.
"""

from collections.abc import Sequence
from math import prod

import numpy as np

from sifverify.methods.formulas.series import COMMON_FEATURES, add_up, has_detected, notes, terms
from sifverify.methods.measures import Measures
from sifverify.model import features
from sifverify.model.features import Support
from sifverify.model.function import Function
from sifverify.model.parameter import Number, Values, point
from sifverify.model.structure import Group

SUPPORT = Support(
    {
        *COMMON_FEATURES,
        features.no_common_cause,
        features.imperfect_tests,
    }
)
_SHUTDOWN = (
    "Its PFH assumes a shutdown on the last detected fault. Here the process runs on during the repair, "
    "which that PFH leaves out."
)


def independent_rate(lambda_du: Number, lambda_dd: Number, beta: Number, beta_d: Number) -> Number:
    """λi = (1 − β)λDU + (1 − βD)λDD of one device, per hour."""
    return (1 - beta) * lambda_du + (1 - beta_d) * lambda_dd


def failure_factor(j: int, n: int, lambda_i: Number, lambda_d: Number, exposure: Number, repairs: Number) -> Number:
    """(N − j + 1)·λi·t(j), for the j-th channel to fail. The standard calls t(1) tCE, and t(2) tGE.

    t(j) = (exposure/(j + 1) + repairs)/λD, where `exposure` is ΣλDU·T and `repairs` is Σ(λDU·MRT + λDD·MTTR).
    """
    return (n - j + 1) * lambda_i * (exposure / (j + 1) + repairs) / np.maximum(lambda_d, 1e-300)


def independent_pfd(factors: Sequence[Number]) -> Number:
    """N!/(M − 1)!·λi^K·t(1)…t(K), as the product of the K failure factors. That keeps N! from overflowing."""
    return prod(factors)


def independent_pfh(m: int, factors: Sequence[Number], hidden_rate: Number) -> Number:
    """N!/(M − 1)!·λi^(K − 1)·(1 − β)λDU·t(1)…t(K − 1), per hour, where `hidden_rate` is Σ(1 − β)λDU.

    The last of the K failures strikes one of the M channels that are left, and counts only if it is hidden.
    """
    return prod(factors[:-1]) * m * hidden_rate


def common_cause_pfd(
    c: float,
    beta: Number,
    beta_d: Number,
    lambda_du: Number,
    lambda_dd: Number,
    interval: Number,
    mrt: Number,
    mttr: Number,
) -> Number:
    """C·(β·λDU·(T/2 + MRT) + βD·λDD·MTTR) of one device."""
    return c * (beta * lambda_du * (interval / 2 + mrt) + beta_d * lambda_dd * mttr)


def common_cause_pfh(c: float, beta: Number, lambda_du: Number) -> Number:
    """C·β·λDU of one device, per hour."""
    return c * beta * lambda_du


def first_edition_pair_pfh(
    lambda_du: Number, lambda_dd: Number, beta: Number, beta_d: Number, interval: Number, mttr: Number
) -> Number:
    """2·λi²·tCE + βD·λDD + β·λDU of 1oo2, per hour, with MRT = MTTR. It counts a last failure that is detected, too.

    It gives the values that Innal, Dutuit, Rauzy and Signoret quote from table B.13 of IEC 61508-6:2000, in table 4 of
    *New insight into the average probability of failure on demand…*. That edition was not read. Only for `selftest`.
    """
    lambda_d, lambda_i = lambda_du + lambda_dd, independent_rate(lambda_du, lambda_dd, beta, beta_d)
    first = failure_factor(1, 2, lambda_i, lambda_d, lambda_du * interval, lambda_d * mttr)
    return first * lambda_i + beta_d * lambda_dd + beta * lambda_du


def measures(function: Function, values: Values = point) -> Measures:
    SUPPORT.require(function)
    return add_up(function, values, _vote)


def _vote(function: Function, group: Group, values: Values) -> Measures:
    devices = terms(group, function.mission_time, values)
    lambda_d = sum(d.du + d.dd for d in devices)
    lambda_i = sum(independent_rate(d.du, d.dd, d.beta, d.beta_d) for d in devices)
    hidden_rate = sum((1 - d.beta) * d.du for d in devices)
    exposure = sum(d.du * d.interval for d in devices)
    repairs = sum(d.du * d.mrt + d.dd * d.mttr for d in devices)
    factors = [failure_factor(j, group.n, lambda_i, lambda_d, exposure, repairs) for j in range(1, group.k + 1)]
    common_pfd = sum(common_cause_pfd(d.c, d.beta, d.beta_d, d.du, d.dd, d.interval, d.mrt, d.mttr) for d in devices)
    common_pfh = sum(common_cause_pfh(d.c, d.beta, d.du) for d in devices)
    return Measures(
        independent_pfd(factors) + common_pfd,
        independent_pfh(group.m, factors, hidden_rate) + common_pfh,
        notes=notes((has_detected(group, "repair"), _SHUTDOWN)),
    )
