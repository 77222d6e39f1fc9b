"""Recorded bypasses: for how long which tags were out together, and what that adds to a function's means."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from sifverify.assessment.performance import Performance
from sifverify.assessment.targets import Judged
from sifverify.model.function import Analysis, Function
from sifverify.model.operation import TimeOut
from sifverify.studies.operation.history import History, Span
from sifverify.studies.operation.inventory import Installed

WHOLE = ""  # stands for the function itself, among its tags
_ROUNDING = 1e-6  # hours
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


def recorded(history: History, installed: Iterable[Installed], sif: str | None = None) -> dict[str, list[Span]]:
    """By the tags of the owner's model. A repair counts while another tag is bypassed, which no rate allows for."""
    installed = list(installed)
    bypassed = {one.item: history.tag_bypasses[one.tag] for one in installed if one.tag in history.tag_bypasses}
    spans = {item: list(of_item) for item, of_item in bypassed.items()}
    for item, repair in repairs(history, installed) if bypassed else ():
        for span in (span for other, of_other in bypassed.items() if other != item for span in of_other):
            if (start := max(span.start, repair.start)) < (end := min(span.end, repair.end)):
                spans.setdefault(item, []).append(Span(start, end))
    return spans | ({WHOLE: history.function_bypasses[sif]} if sif in history.function_bypasses else {})


def repairs(history: History, installed: Iterable[Installed]) -> Iterator[tuple[str, Span]]:
    """Of the failures that leave an item unable to trip."""
    for one in installed:
        classes = ("DU",) if one.part.detected_faults == "vote_to_trip" else ("DU", "DD")
        for failure in history.failures_by(one):
            if failure.duration and failure.failure_class in classes:
                yield one.item, Span(failure.time, failure.time + failure.duration)


def still_out(history: History, installed: Sequence[Installed], sif: str, now: float) -> dict[str, float]:
    """The hours for which a recorded bypass or repair of an item goes on.

    An end on the day of `as_of` is how records say that it still lasts, so then nobody knows for how long.
    """
    bypassed = ((item, span) for item, spans in recorded(history, installed, sif).items() for span in spans)
    left: dict[str, float] = {}
    for item, span in (*bypassed, *repairs(history, installed)):
        if span.end > now - _ROUNDING:
            left[item] = max(span.end - now if span.end >= now + 24.0 else math.inf, left.get(item, 0.0))
    return left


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
