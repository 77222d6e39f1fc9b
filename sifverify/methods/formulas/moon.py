"""The corrected MooN model of The 61508 Association's Working Group 15."""

from functools import cache
from math import comb, prod

import numpy as np

from sifverify.methods.formulas.series import (
    COMMON_FEATURES,
    NO_REPAIR_TIME,
    Terms,
    add_up,
    has_repair_time,
    notes,
    regime,
)
from sifverify.methods.measures import Measures
from sifverify.model import features
from sifverify.model.features import Support
from sifverify.model.function import Function
from sifverify.model.parameter import Values, point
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


def staggers_untested(group: Group) -> bool:
    return regime(group) == "staggered" and any(part.proof_test_coverage.value < 1 for part in group.components)


def measures(function: Function, values: Values = point) -> Measures:
    """With K = N − M + 1 and P = (1 − βD)λDD·MTTR + (1 − β)λDU·T/2, in hours:

    PFD = F·(N choose K)·P^K + C·(βD·λDD·MTTR + β·λDU·T/2)
    PFH = N!/(M − 1)!·λDU·P^(K − 1) + C·(βD·λDD + β·λDU)

    F is 2^K/(K + 1) for synchronised tests, 1 for unrelated ones, and St(M, N) for staggered ones, whose common cause
    takes T/N. A fault reaction takes λDD out of the PFH.
    """

    def vote(group: Group, devices: list[Terms]) -> Measures:
        k, tests = group.k, regime(group)
        correction = {"simultaneous": 2.0**k / (k + 1), "independent": 1.0}.get(tests) or staggering_factor(
            group.m, group.n
        )
        spacing = group.n if tests == "staggered" else 1
        single = sum((1 - d.beta_d) * d.dd * d.mttr + (1 - d.beta) * d.du * d.interval / 2 for d in devices)
        pfd = correction * float(comb(group.n, k)) * single**k
        pfd += sum(d.c * (d.beta_d * d.dd * d.mttr + d.beta * d.du * d.interval / spacing / 2) for d in devices)
        last = sum(d.du + (0 if group.redundant else d.running_dd) for d in devices)
        pfh = group.m * last * prod((group.n - j) * single for j in range(k - 1))
        pfh += sum(d.c * (d.beta_d * d.running_dd + d.beta * d.du) for d in devices)
        remarks = notes(
            (has_repair_time(group), NO_REPAIR_TIME),
            (staggers_untested(group), STAGGERED_OVERHAULS),
            (k > 2, _AVERAGES_FIRST),
        )
        return Measures(pfd, pfh, notes=remarks)

    SUPPORT.require(function)
    return add_up(function, values, vote)
