"""How often a hazard comes about, and how much a function must reduce that. Causes are always summed."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from sifverify.methods.fault_tree import averages
from sifverify.model.function import Function
from sifverify.model.hazard import BEST_CONTROL_PFD, CONTROL_KINDS, Cause, Consequence, Hazard, Safeguard
from sifverify.model.structure import Group
from sifverify.units.display import six_digits


def as_function(groups: tuple[Group, ...], mission: float) -> Function:
    """Equipment in the form that the methods and the findings take."""
    return Function("", 0, None, mission, subsystems=groups[:1], layers=groups[1:])


@lru_cache(maxsize=4096)
def _all_failed(groups: tuple[Group, ...], mission: float, function: Function | None = None) -> float:
    """The mean probability that all the groups, and the function if there is one, are failed at once."""
    if function is None and not groups:
        return 1.0
    return float(
        averages.combined_pfd_avg(replace(function, layers=groups) if function else as_function(groups, mission))
    )


def own_pfd(safeguard: Safeguard, mission: float) -> float:
    if safeguard.equipment:
        return _all_failed((safeguard.equipment,), mission)
    assert safeguard.pfd_avg is not None
    return safeguard.pfd_avg


@lru_cache(maxsize=4096)
def credited_pfd(safeguard: Safeguard, mission: float) -> float:
    """Equipment with its test-independent failures, and no better than a control loop or an alarm may be."""
    own = own_pfd(safeguard, mission)
    if safeguard.equipment is None:
        return own
    whole = own + (averages.csu_addition(as_function((safeguard.equipment,), mission)) or 0.0)
    whole = max(whole, BEST_CONTROL_PFD) if safeguard.kind in CONTROL_KINDS else whole
    return min(whole + safeguard.bypassed, 1.0)


def all_failed(safeguards: Sequence[Safeguard], mission: float, function: Function | None = None) -> float:
    """Stated figures multiply. Equipment is averaged together, since it is tested on the same days and may share tags.

    Equipment that is credited with less than its own PFDavg gives has a further, independent way to fail. With that
    probability it is as if absent, so the mean is a weighted sum over which of them are absent.
    """
    stated, equipment = 1.0, {}
    for one in safeguards:
        if one.equipment:
            equipment[one.id] = one.equipment
        else:
            stated *= own_pfd(one, mission)
    if not equipment and function is None:
        return stated
    absent = {
        one.id: (credited - own) / (1 - own)
        for one in safeguards
        if one.equipment and (credited := credited_pfd(one, mission)) > (own := own_pfd(one, mission))
    }
    bare = function and replace(function, hazards=(), own=None)
    mean = 0.0
    for count in range(len(absent) + 1):
        for gone in combinations(absent, count):
            weight = math.prod(chance if name in gone else 1 - chance for name, chance in absent.items())
            present = tuple(equipment[name] for name in sorted(equipment) if name not in gone)
            mean += weight * _all_failed(present, mission, bare)
    return stated * mean


def enabled_rate(cause: Cause) -> float:
    return cause.rate * math.prod(cause.enabling.values())


def rate_after(safeguards: Sequence[Safeguard], cause: Cause, hazard: Hazard) -> float:
    return enabled_rate(cause) * all_failed(safeguards, hazard.mission_time)


def modified(rate: float, consequence: Consequence) -> float:
    return rate * math.prod(consequence.modifiers.values())


class Need(NamedTuple):
    """What a hazard asks of its function."""

    covered: float  # the rate with all safeguards, of the causes that the function can stop
    uncovered: float  # and of the others
    rrfs: tuple[float | None, ...]  # for each consequence; None where no function helps

    @property
    def rrf(self) -> float:
        """The highest of those that a function can meet."""
        return max(filter(None, self.rrfs), default=0.0)


@lru_cache(maxsize=4096)
def demand_rate(hazard: Hazard) -> float:
    return math.fsum(rate_after(cause.before, cause, hazard) for cause in hazard.causes if cause.covered)


@lru_cache(maxsize=4096)
def need(hazard: Hazard) -> Need:
    unmitigated = [(cause.covered, rate_after(cause.safeguards, cause, hazard)) for cause in hazard.causes]
    covered = math.fsum(rate for is_covered, rate in unmitigated if is_covered)
    uncovered = math.fsum(rate for is_covered, rate in unmitigated if not is_covered)
    return Need(covered, uncovered, tuple(required_rrf(covered, uncovered, one) for one in hazard.consequences))


def required_rrf(covered: float, uncovered: float, consequence: Consequence) -> float | None:
    """Covered part / (tolerable rate − uncovered part)."""
    share_taken = six_digits(modified(uncovered, consequence) / consequence.tolerable_rate)
    if share_taken >= 1:
        return 0.0 if share_taken == 1 and not covered else None
    return six_digits(modified(covered, consequence) / (consequence.tolerable_rate - modified(uncovered, consequence)))
