"""The approximations of *Calculation of system reliability metrics*, the course notes on Rausand's textbook."""

from dataclasses import replace
from math import comb

from sifverify.errors import NotApplicableError
from sifverify.methods.formulas import series
from sifverify.methods.formulas.series import NO_REPAIR_TIME, Terms, has_detected, has_repair_time, notes, regime
from sifverify.methods.measures import Measures
from sifverify.model.function import Function
from sifverify.model.parameter import Values, point
from sifverify.model.structure import Group
from sifverify.units.display import YEAR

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
            if group.n > 2:
                raise NotApplicableError(f"It staggers pairs only, and {group.path} is {group.vote}.")
            offset = 0.5
        for device in devices:
            if len(device.part.hidden_classes(function.mission_time)) > 1 or device.part.proof_test_coverage.value < 1:
                raise NotApplicableError(
                    f"It takes every test to be perfect, and those of {device.part.device.id} are not."
                )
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

    def offset_pair(group: Group) -> Measures | None:
        """Two single channels that differ only in the date of their first proof test."""
        if group.n != 2 or any(member.members or member.n > 1 for member in group.members):
            return None
        first, second = (member.channels[0] for member in group.members)
        alike = [
            tuple(replace(part, first_proof_test=None) for part in channel.components) for channel in (first, second)
        ]
        dates = [{part.proof_tests(channel.phase) for part in channel.components} for channel in (first, second)]
        plain = not any(channel.test_duration or channel.independent for channel in (first, second))
        if alike[0] != alike[1] or not plain or any(len(channel) != 1 for channel in dates):
            return None
        one, other = (channel.pop() for channel in dates)
        if one is None or other is None or max(one.first, other.first) > one.interval:
            return None
        causes = tuple(group.cause_of(part.device.id) for part in first.components)
        identical = replace(
            group, members=(), channels=(first, second), common_cause=causes, test_regime="simultaneous"
        )
        offset = abs(one.first - other.first) / one.interval
        return vote(identical, series.terms(identical, function.mission_time, values), offset)

    return series.add_up(function, values, vote, ("simultaneous", "staggered"), offset_pair)
