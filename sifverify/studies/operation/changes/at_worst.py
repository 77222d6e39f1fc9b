"""A hazard under a request, which may fall just before its safeguards are tested."""

import math
from dataclasses import replace
from functools import lru_cache

from sifverify.assessment.hazards import rates
from sifverify.assessment.hazards.mitigation import Protection, is_tolerable, mitigated_rate
from sifverify.methods.fault_tree.events import EventMaker
from sifverify.methods.fault_tree.timeline import profile
from sifverify.methods.fault_tree.tree import dangerous_tree
from sifverify.model.hazard import Cause, Hazard, Safeguard
from sifverify.model.parameter import point
from sifverify.model.structure import Group


def is_tolerable_at_worst(planned: Protection, asked: Protection) -> bool:
    """What the request adds to the function's share of failed demands meets each safeguard at its peak PFD."""
    added = max(0.0, asked.failing - planned.failing)
    for hazard in planned.function.hazards:
        rate = math.fsum(mitigated_rate(cause, hazard, planned) for cause in hazard.causes)
        rate += added * math.fsum(_at_peak(cause, hazard) for cause in hazard.causes if cause.covered)
        if not all(is_tolerable(rate, consequence) for consequence in hazard.consequences):
            return False
    return True


def _at_peak(cause: Cause, hazard: Hazard) -> float:
    peaks = math.prod(_peak(one, hazard.mission_time) for one in cause.safeguards)
    return max(rates.enabled_rate(cause) * peaks, rates.rate_after(cause.safeguards, cause, hazard))


@lru_cache(maxsize=4096)
def _peak(safeguard: Safeguard, mission: float) -> float:
    """Without the bypass for its own test, which is taken not to fall in with the request."""
    credited = rates.credited_pfd(safeguard, mission)
    if safeguard.equipment is None:
        return credited
    alone = rates.as_function((_never_bypassed(safeguard.equipment),), mission)
    peak, _ = profile(dangerous_tree(alone, EventMaker(mission, point)), mission, [])
    return min(1.0, max(credited, peak + safeguard.bypassed))


def _never_bypassed(group: Group) -> Group:
    channels = tuple(replace(channel, test_duration=0.0) for channel in group.channels)
    return replace(group, channels=channels, members=tuple(map(_never_bypassed, group.members)))
