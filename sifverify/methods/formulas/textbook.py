"""The approximations of *Calculation of system reliability metrics*, the course notes on Rausand's textbook."""

from dataclasses import replace
from math import comb

from sifverify.methods.formulas import series
from sifverify.methods.formulas.series import (
    COMMON_FEATURES,
    NO_REPAIR_TIME,
    Terms,
    has_detected,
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


def measures(function: Function, values: Values = point) -> Measures:
    """With K = N − M + 1 and λi = (1 − β)λDU, in hours; for perfect tests and small λDU·τ:

    PFD = C·β·λDU·τ/2 + (N choose K)·(λi·τ)^K/(K + 1)                        eqs. 4.4 and 4.18
    PFH = C·β·λDU + (N choose K)·(λi·τ)^K/τ                                  eq. 4.19

    A pair tested `a` apart has its independent PFD times 1 − 3a/2τ + 3a²/2τ² (eq. 4.5). The PFH of 1oo2 adds
    λi·(1 − βD)λDD·(τ + 2·MTTR) for detected faults, except at "low high demand" (Rausand and Lundteigen).
    """
    low_high = function.demand_rate is not None and 1 + 1e-9 < function.demand_rate * YEAR <= 2 + 1e-9

    def vote(group: Group, devices: list[Terms], offset: float = 0.0) -> Measures:
        if regime(group) == "staggered":
            offset = 0.5
        k, ways = group.k, float(comb(group.n, group.k))
        rate, exposure = (sum((1 - d.beta) * d.du * (d.interval if timed else 1) for d in devices) for timed in (0, 1))
        pfd = ways * exposure**k / (k + 1) * (1 - 1.5 * offset + 1.5 * offset**2)
        pfh = ways * exposure ** (k - 1) * rate
        with_detected = group.vote.startswith("1oo2") and group.n == 2 and not low_high
        if with_detected:
            pfh += sum((1 - d.beta_d) * d.dd * (exposure + 2 * rate * d.mttr) for d in devices)
        about_detected = (
            _SOME_DETECTED if with_detected else _LOW_HIGH if (group.m, group.n) == (1, 2) else _NO_DETECTED
        )
        return Measures(
            pfd + sum(d.c * d.beta * d.du * d.interval / 2 for d in devices),
            pfh + sum(d.c * d.beta * d.du for d in devices),
            notes=notes(
                (has_detected(group, "repair", "degrade"), about_detected), (has_repair_time(group), NO_REPAIR_TIME)
            ),
        )

    def offset_pair(function: Function, group: Group, values: Values) -> Measures:
        first, second = (member.channels[0] for member in group.members)
        causes = tuple(group.cause_of(part.device.id) for part in first.components)
        identical = replace(
            group, members=(), channels=(first, second), common_cause=causes, test_regime="simultaneous"
        )
        return vote(identical, series.terms(identical, function.mission_time, values), features.pair_offset(group) or 0)

    SUPPORT.require(function)
    return series.add_up(function, values, vote, offset_pair)
