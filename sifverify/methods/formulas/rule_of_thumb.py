"""The rules of *Do engineers really need calculators to estimate probability of safety function failure?*"""

from sifverify.methods.formulas.moon import STAGGERED_OVERHAULS, staggers_untested
from sifverify.methods.formulas.series import COMMON_FEATURES, Terms, add_up, notes, regime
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
        features.imperfect_tests,
    },
    reasons={features.no_common_cause: "It rests on common cause, and {group} has none."},
)
_COMMON_CAUSE_ONLY = "It takes common cause to dominate a redundant vote."
_ROUGH = "It leaves out repair times and detected faults, unless the diagnostic coverage is above 95 %."


def measures(function: Function, values: Values = point) -> Measures:
    """In hours, for each device; good to about 30 % where common cause dominates:

                       MooN                          NooN
    PFD                ⅔·β·λDU·T                     N·λDU·T/2
    with DC > 95 %     βD·λDD·MTTR + β·λDU·T/2       N·λDD·MTTR + N·λDU·T/2
    with β < 2 %       β·λDU·T
    PFH                β·λD                          N·λD

    β includes C. Staggered tests take T/N. A fault reaction takes λDD out of the PFH.
    """

    def vote(group: Group, devices: list[Terms]) -> Measures:
        pfd = pfh = 0.0
        for d in devices:
            exposure = d.du * d.interval / (group.n if regime(group) == "staggered" else 1)
            well_diagnosed = (d.part.device.diagnostic_coverage or 0) > 0.95
            detected = d.dd * d.mttr if well_diagnosed else 0.0
            if not group.redundant:
                pfd += group.n * (exposure / 2 + detected)
                pfh += group.n * (d.du + d.running_dd)
                continue
            share = 1 if d.beta < 0.02 else 1 / 2 if well_diagnosed else 2 / 3
            pfd += d.c * (share * d.beta * exposure + d.beta_d * detected)
            pfh += d.c * d.beta * (d.du + d.running_dd)
        remarks = notes(
            (True, _ROUGH), (group.redundant, _COMMON_CAUSE_ONLY), (staggers_untested(group), STAGGERED_OVERHAULS)
        )
        return Measures(pfd, pfh, notes=remarks)

    SUPPORT.require(function)
    return add_up(function, values, vote)
