"""Recorded bypasses: for how long which tags were out together, and what that adds to a function's means."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TypeAlias

from sifverify.assessment.performance import Performance
from sifverify.assessment.targets import Judged
from sifverify.model.function import Analysis, Function
from sifverify.model.operation import TimeOut
from sifverify.studies.operation.history import Span

WHOLE = ""  # stands for the function itself, among its tags
Outages: TypeAlias = Mapping[frozenset[str], float]  # the hours for which just these were out


def outages(spans: Mapping[str, Iterable[Span]], start: float = 0.0, end: float = math.inf) -> Outages:
    """A review names no end: a bypass that is recorded counts in full, even if it lasts past `as_of`."""
    steps: dict[float, Counter[str]] = defaultdict(Counter)
    for tag, of_tag in spans.items():
        for span in (span for span in of_tag if span.end > start and span.start < end):
            steps[max(span.start, start)][tag] += 1
            steps[min(span.end, end)][tag] -= 1
    found: dict[frozenset[str], float] = defaultdict(float)
    out: Counter[str] = Counter()
    before = start
    for time in sorted(steps):
        if tags := frozenset(+out):
            found[tags] += time - before
        out.update(steps[time])
        before = time
    return dict(found)


def defeats(function: Function, tags: frozenset[str]) -> bool:
    return WHOLE in tags or any(subsystem.defeated_by(tags) for subsystem in function.subsystems)


def time_out(
    function: Function, out: Outages, period: float, without: Callable[[frozenset[str]], Judged]
) -> TimeOut | None:
    """A bypass that defeats the function counts in full. During any other it has the means `without` those tags."""
    if not out or not period:
        return None
    defeating = [hours for tags, hours in out.items() if defeats(function, tags)]
    pfd_avg = pfh = 0.0
    if len(defeating) < len(out):
        whole = without(frozenset())
        for tags in (tags for tags in out if not defeats(function, tags)):
            weaker = without(tags)
            pfd_avg += out[tags] / period * max(0.0, weaker.pfd_avg - whole.pfd_avg)
            pfh += out[tags] / period * max(0.0, weaker.pfh - whole.pfh)
    return TimeOut(min(1.0, sum(defeating) / period), pfd_avg, pfh)


def over_the_mission(function: Function, analysis: Analysis) -> Callable[[frozenset[str]], Judged]:
    """The subsets of common causes stay apart, since fewer channels are left to fail."""
    bare = replace(function, hazards=(), time_out=None)
    apart = replace(bare, subsets="apart") if function.subsets == "merged" else bare
    by_tree = replace(analysis, method="fault_tree")
    return lambda tags: Performance(replace(apart, out_of_service=tags) if tags else bare, by_tree).judged
