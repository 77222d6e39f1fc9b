"""The PDS method, after Hokstad, Håbrekke, Lundteigen and Onshus, SINTEF A11612, eqs. 2 and 4."""

from math import comb

from sifverify.methods.formulas.series import (
    COMMON_FEATURES,
    NO_SELF_TEST_WAIT,
    Terms,
    add_up,
    has_detected,
    has_repair_time,
    notes,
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
        features.no_common_cause,
        features.imperfect_tests,
    }
)
_NO_REPAIRS = "It leaves out repair times, which PDS counts apart as downtime."
_REACTION = "It counts detected faults only where the process runs on during their repair."
_DEMANDS = "Its PFH takes credit for demands as tests, which the fault tree does not."


def measures(function: Function, values: Values = point) -> Measures:
    """With K = N − M + 1, test interval τ and self-test interval τ1, in hours; for λDU·τ up to 0.2:

    PFH = C·(β·λDU + βD·λDD) + (N choose K)·((λDU·τ)^K/τ + (λDD·τ1)^K/τ1)
    PFD = C·(β·λDU·τ + βD·λDD·τ1)/2 + (N choose K)·((λDU·τ)^K + (λDD·τ1)^K)/(K + 1)
    STR = N·λS for 1ooN, and otherwise C·β·λS with the C of the reversed vote

    Where k ≥ 1 demands fall in a test interval and count as tests, the τ of the PFH becomes 2τ/(k + 1) (section 2.3.3).
    """

    def with_demands(device: Terms, group: Group) -> Number:
        if not (group.demands_as_tests and function.demand_rate):
            return device.interval
        rate = function.demand_rate
        return sum(
            hidden.share * hidden.interval * (1 if hidden.untested else min(1, 2 / (rate * hidden.interval + 1)))
            for hidden in device.part.hidden_classes(function.mission_time, values)
        )

    def vote(group: Group, devices: list[Terms]) -> Measures:
        k, ways = group.k, float(comb(group.n, group.k))
        hidden = [(d.du, d.interval, d.c * d.beta) for d in devices]
        demanded = [(d.du, with_demands(d, group), d.c * d.beta) for d in devices]
        detected = [(d.running_dd, 2 * d.part.self_test_wait, d.c * d.beta_d) for d in devices]
        pfd = pfh = 0.0
        for kind in (hidden, detected):
            exposure = sum(rate * time for rate, time, _ in kind)
            pfd += ways * exposure**k / (k + 1) + sum(share * rate * time / 2 for rate, time, share in kind)
        for kind in (demanded, detected):
            exposure = sum(rate * time for rate, time, _ in kind)
            pfh += sum(rate * (ways * exposure ** (k - 1) + share) for rate, _, share in kind)
        waits = any(d.part.self_test_wait and d.part.detected_faults == "degrade" for d in devices)
        remarks = notes(
            (has_repair_time(group) or has_detected(group, "repair"), _NO_REPAIRS),
            (has_detected(group, "degrade") and group.redundant, _REACTION),
            (waits, NO_SELF_TEST_WAIT),
            (group.demands_as_tests and function.demand_rate is not None, _DEMANDS),
        )
        return Measures(pfd, pfh, _spurious(group, devices, values), notes=remarks)

    SUPPORT.require(function)
    return add_up(function, values, vote)


def _spurious(group: Group, devices: list[Terms], values: Values) -> Number | None:
    total = 0.0
    for device, cause in zip(devices, group.common_cause, strict=True):
        part = device.part
        safe = part.device.safe(values)
        tripping = part.device.detected(values) if part.detected_faults == "vote_to_trip" else 0.0
        if group.spurious_m == 1:
            total += group.n * (safe + tripping)
        elif cause is None or cause.spurious_factor is None:
            return None
        else:
            total += cause.spurious_factor * (values(cause.beta) * safe + values(cause.beta_d) * tripping)
        if part.detected_faults == "degrade":
            total += device.dd * (device.c * device.beta_d if group.redundant else group.n)
    return total
