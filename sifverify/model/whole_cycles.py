"""A function as if its mission were made of whole cycles.

A mission that starts or ends partway through a cycle holds too much of the time in which everything is fresh, which
flatters the mean.
"""

from dataclasses import replace

import numpy as np

from sifverify.model.function import Function
from sifverify.model.parameter import Number
from sifverify.model.structure import Component

_NEGLIGIBLE = 1e-4  # of a mean
_MOST_MISSIONS = 6  # how far to look for a date on which all cycles end together


def over_whole_test_cycles(function: Function) -> Function | None:
    """None where the mission is made of them already. Failures that no test reveals reach the same ages as before."""
    mission = function.mission_time
    unfinished = [
        interval
        for part in function.components()
        if not _ends_with_an_overhaul(part, mission)
        for interval in _test_intervals(part, mission)
        if _shortfall(interval, mission) > _NEGLIGIBLE
    ]
    offset = any(c.phase != 1 or any(p.first_proof_test for p in c.components) for c in function.channels().values())
    return _lengthened(function, unfinished, whole_overhauls=False) if unfinished or offset else None


def over_whole_overhaul_cycles(function: Function) -> Function | None:
    """The same, with whole cycles between overhauls too. None where it has those already."""
    mission = function.mission_time
    unfinished = [
        interval
        for part in function.components()
        if (interval := _overhaul_interval(part, mission)) and _shortfall(interval, mission) > _NEGLIGIBLE
    ]
    return _lengthened(function, unfinished, whole_overhauls=True) if unfinished else None


def _lengthened(function: Function, unfinished: list[float], whole_overhauls: bool) -> Function:
    """To the end of a cycle, on the date on which all cycles most nearly end together."""
    function = _without_tests_at_the_end(function)
    mission = end = function.mission_time
    if unfinished:
        longest = max(unfinished)
        ends = longest * np.arange(np.ceil(mission / longest), _MOST_MISSIONS * mission / longest)
        intervals = {interval for part in function.components() for interval in _test_intervals(part, mission)}
        intervals |= {interval for part in function.components() if (interval := _overhaul_interval(part, mission))}
        shortfalls = np.max([_shortfall(interval, ends) for interval in intervals], axis=0)
        end = float(ends[np.argmin(np.maximum(shortfalls, _NEGLIGIBLE))])

    def in_whole_cycles(part: Component) -> Component:
        overhaul = _overhaul_interval(part, mission)
        pace = 1.0 if whole_overhauls and overhaul else mission / end
        return replace(part, overhaul_interval=overhaul, untested_pace=pace, starts_new=False)

    return replace(function.with_components(in_whole_cycles), mission_time=end)


def _without_tests_at_the_end(function: Function) -> Function:
    """A proof test that first falls on the mission's end is never done, so a longer mission must not credit it."""
    channels = [channel for group in function.groups() for channel in group.channels]
    staggered = {id(part) for c in channels for part in c.components if any(item.phase != 1 for item in (c, *c.items))}

    def untested(part: Component) -> Component:
        tests = part.proof_tests()
        if not tests or min(tests) < function.mission_time or id(part) in staggered or part.device.certificate:
            return part
        return replace(part, proof_test_interval=None, first_proof_test=None, never_tested=True, test_error=0.0)

    return function.with_components(untested)


def _test_intervals(part: Component, mission: float) -> list[float]:
    return [hidden.tests[0].interval for hidden in part.hidden_classes(mission) if not hidden.untested]


def _overhaul_interval(part: Component, mission: float) -> float | None:
    """None where no overhaul falls within the mission."""
    interval = part.overhaul_interval
    return interval if interval and interval < mission * (1 - 1e-9) else None


def _ends_with_an_overhaul(part: Component, mission: float) -> bool:
    """One that falls on the mission's end, after earlier ones, finishes every cycle."""
    interval = _overhaul_interval(part, mission)
    return interval is not None and _shortfall(interval, mission) < 1e-9


def _shortfall(interval: float, end: Number) -> Number:
    """By what share the mean wait up to `end` is too low, for its last cycle being unfinished."""
    done = end / interval % 1
    return done * (1 - done) * interval / end
