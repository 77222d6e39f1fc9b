"""A function as if its mission ended with a whole test cycle.

A mission that ends soon after a test holds too much of the time in which everything is fresh, which flatters the mean.
"""

from dataclasses import replace

import numpy as np

from sifverify.model.calendar import Dates
from sifverify.model.function import Function
from sifverify.model.parameter import Number
from sifverify.model.structure import Component

_NEGLIGIBLE = 1e-4  # of a mean
_MOST_MISSIONS = 6  # how far to look for a date on which all cycles end together


def over_whole_cycles(function: Function) -> Function | None:
    """None where the mission ends with whole cycles already.

    The mission is lengthened to the end of a cycle. Failures that no test reveals age that much more slowly, so that
    they reach the same ages between the same overhauls as before.
    """
    mission = function.mission_time
    calendars = {dates for part in function.components() for dates in _calendars(part, mission)}
    unfinished = [dates for dates in calendars if _shortfall(dates, mission) > _NEGLIGIBLE]
    if not unfinished:
        return None
    first, interval = max(unfinished, key=lambda dates: (dates.interval, dates.first))
    cycles = np.arange(np.ceil((mission - first) / interval), (_MOST_MISSIONS * mission - first) / interval)
    ends = first + interval * cycles
    shortfalls = np.max([_shortfall(dates, ends) for dates in calendars], axis=0)
    end = float(ends[np.argmin(np.maximum(shortfalls, _NEGLIGIBLE))])

    def lengthened(part: Component) -> Component:
        overhaul = part.overhaul_interval if _is_overhauled(part, mission) else None
        return replace(part, overhaul_interval=overhaul, untested_pace=mission / end)

    return replace(function.with_components(lengthened), mission_time=end)


def _calendars(part: Component, mission: float) -> list[Dates]:
    """Those of its tests. An overhaul that falls on the mission's end, after earlier ones, finishes every cycle."""
    overhaul = part.overhaul_interval or mission
    if _is_overhauled(part, mission) and _shortfall(Dates(overhaul, overhaul), mission) < 1e-9:
        return []
    return [hidden.tests[0] for hidden in part.hidden_classes(mission) if not hidden.untested]


def _is_overhauled(part: Component, mission: float) -> bool:
    return part.overhaul_interval is not None and part.overhaul_interval < mission * (1 - 1e-9)


def _shortfall(dates: Dates, end: Number) -> Number:
    """By what share the mean wait up to `end` is too low, for its last cycle being unfinished."""
    done = (end - dates.first) / dates.interval % 1
    return done * (1 - done) * dates.interval / end
