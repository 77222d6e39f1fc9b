"""The rules of *Do engineers really need calculators to estimate probability of safety function failure?*

For each device:

                       MooN                          NooN
    PFD                ⅔·β·λDU·T                     N·λDU·T/2
    with DC > 95 %     βD·λDD·MTTR + β·λDU·T/2       N·λDD·MTTR + N·λDU·T/2
    with β < 2 %       β·λDU·T
    PFH                β·λD                          N·λD

Times are in hours, and rates and PFH per hour. They are good to about 30 % where common cause dominates.
C multiplies the MooN column. Staggered tests take T/N. A fault reaction takes λDD out of the PFH.
"""

from sifverify.methods.formulas.moon import STAGGERED_OVERHAULS, staggers_untested
from sifverify.methods.formulas.series import COMMON_FEATURES, add_up, notes, regime, terms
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
        features.imperfect_tests,
    },
    reasons={features.no_common_cause: "It rests on common cause, and {group} has none."},
)
_HIGH_COVERAGE = 0.95
_LOW_BETA = 0.02
_COMMON_CAUSE_ONLY = "It takes common cause to dominate a redundant vote."
_ROUGH = "It leaves out repair times and detected faults, unless the diagnostic coverage is above 95 %."


def series_pfd(n: int, exposure: Number, repairs: Number) -> Number:
    """N·(λDU·T/2 + λDD·MTTR) of NooN. `exposure` is λDU·T, and `repairs` is λDD·MTTR, or 0 up to a DC of 95 %."""
    return n * (exposure / 2 + repairs)


def series_pfh(n: int, lambda_d: Number) -> Number:
    """N·λD of NooN, per hour."""
    return n * lambda_d


def exposure_factor(beta: Number, diagnostic_coverage: float) -> float:
    """The factor on β·λDU·T: 1 for β below 2 %, or else ½ for a DC above 95 %, or else ⅔."""
    if beta < _LOW_BETA:
        return 1.0
    return 1 / 2 if diagnostic_coverage > _HIGH_COVERAGE else 2 / 3


def redundant_pfd(c: float, beta: Number, beta_d: Number, factor: float, exposure: Number, repairs: Number) -> Number:
    """C·(factor·β·λDU·T + βD·λDD·MTTR) of MooN, with `exposure` and `repairs` as in `series_pfd`."""
    return c * (factor * beta * exposure + beta_d * repairs)


def redundant_pfh(c: float, beta: Number, lambda_d: Number) -> Number:
    """C·β·λD of MooN, per hour."""
    return c * beta * lambda_d


def measures(function: Function, values: Values = point) -> Measures:
    SUPPORT.require(function)
    return add_up(function, values, _vote)


def _vote(function: Function, group: Group, values: Values) -> Measures:
    devices = terms(group, function.mission_time, values)
    rounds = group.n if regime(group) == "staggered" else 1
    pfd = pfh = 0.0
    for d in devices:
        coverage = d.part.device.diagnostic_coverage or 0.0
        exposure = d.du * d.interval / rounds
        repairs = d.dd * d.mttr if coverage > _HIGH_COVERAGE else 0.0
        if group.redundant:
            pfd += redundant_pfd(d.c, d.beta, d.beta_d, exposure_factor(d.beta, coverage), exposure, repairs)
            pfh += redundant_pfh(d.c, d.beta, d.du + d.running_dd)
        else:
            pfd += series_pfd(group.n, exposure, repairs)
            pfh += series_pfh(group.n, d.du + d.running_dd)
    remarks = notes(
        (True, _ROUGH), (group.redundant, _COMMON_CAUSE_ONLY), (staggers_untested(group), STAGGERED_OVERHAULS)
    )
    return Measures(pfd, pfh, notes=remarks)
