"""IEC 61508-6:2010, annex B, for any MooN, as Rausand and Lundteigen give it in *Calculation of PFH*."""

from math import prod

import numpy as np

from sifverify.methods.formulas.series import COMMON_FEATURES, Terms, add_up, has_detected, notes
from sifverify.methods.measures import Measures
from sifverify.model import features
from sifverify.model.features import Support
from sifverify.model.function import Function
from sifverify.model.parameter import Values, point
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
    "so that PFH can be many times too low."
)


def measures(function: Function, values: Values = point) -> Measures:
    """With K = N − M + 1 and λi = (1 − β)λDU + (1 − βD)λDD, in hours; for λDU·T up to 0.2:

    t(j) = λDU/λD·(T/(j + 1) + MRT) + λDD/λD·MTTR
    PFD  = N!/(M − 1)!·λi^K·t(1)…t(K) + C·(β·λDU·(T/2 + MRT) + βD·λDD·MTTR)
    PFH  = N!/(M − 1)!·λi^(K − 1)·(1 − β)λDU·t(1)…t(K − 1) + C·β·λDU
    """

    def vote(group: Group, devices: list[Terms]) -> Measures:
        dangerous = np.maximum(sum(d.du + d.dd for d in devices), 1e-300)
        independent = sum((1 - d.beta) * d.du + (1 - d.beta_d) * d.dd for d in devices)
        repairs = sum(d.du * values(d.part.mrt) + d.dd * d.mttr for d in devices)
        hidden = sum(d.du * d.interval for d in devices)
        # Factor j is (N − j + 1)·λi·t(j). Taking them one by one keeps N! from overflowing.
        factors = [
            (group.n - j + 1) * independent * (hidden / (j + 1) + repairs) / dangerous for j in range(1, group.k + 1)
        ]
        pfh = prod(factors[:-1]) * group.m * sum((1 - d.beta) * d.du for d in devices)
        common = sum(
            d.c * (d.beta * d.du * (d.interval / 2 + values(d.part.mrt)) + d.beta_d * d.dd * d.mttr) for d in devices
        )
        return Measures(
            prod(factors) + common,
            pfh + sum(d.c * d.beta * d.du for d in devices),
            notes=notes((has_detected(group, "repair"), _SHUTDOWN)),
        )

    SUPPORT.require(function)
    return add_up(function, values, vote)
