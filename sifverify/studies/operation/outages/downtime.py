"""When the items of a function or safeguard were out, by the records."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sifverify.studies.operation.history import History, Span
from sifverify.studies.operation.inventory import Installed
from sifverify.studies.operation.outages.bypasses import WHOLE
from sifverify.units.display import DAY

_ROUNDING = 1e-6  # hours


class Repair(NamedTuple):
    """Of a failure that leaves its item unable to act."""

    item: str
    span: Span
    planned: float  # the time that the design allows for


class Downtime:
    """By the tags of the owner's model. `stated` are those of safeguards that are only a PFDavg."""

    def __init__(
        self, history: History, installed: Iterable[Installed], sif: str | None = None, stated: Iterable[str] = ()
    ) -> None:
        self.bypasses: dict[str, list[Span]] = {}
        self.repairs: list[Repair] = []
        self._for_tests: dict[str, dict[float, float]] = {}  # the `test_duration` of each item, by the day of a test
        for one in installed:
            self.repairs += _repairs(one, history)
            if spans := history.tag_bypasses.get(one.tag):
                self.bypasses[one.item] = spans
                days = (time // DAY for time in history.tests("proof test", one.tag, one.device))
                self._for_tests.setdefault(one.item, {}).update(dict.fromkeys(days, one.test_duration))
        for tag in stated:
            self.bypasses[tag] = history.tag_bypasses.get(tag, [])
            failures = (one for one in history.failures_of.get(tag, ()) if one.failure_class in ("DU", "DD"))
            self.repairs += [Repair(tag, Span(f.time, f.time + f.duration), 0.0) for f in failures if f.duration]
        if sif in history.function_bypasses:
            self.bypasses[WHOLE] = history.function_bypasses[sif]

    def everything(self) -> dict[str, list[Span]]:
        spans = defaultdict(list, {item: list(of_item) for item, of_item in self.bypasses.items()})
        for repair in self.repairs:
            spans[repair.item].append(repair.span)
        return dict(spans)

    def beyond_the_design(self, with_slow_repairs: bool) -> dict[str, list[Span]]:
        """The design allows for a bypass to test and for a repair, but not while another item is out."""
        everything = self.everything()
        spans: dict[str, list[Span]] = defaultdict(list)

        def with_others(item: str, span: Span) -> list[Span]:
            others = (other for name, of_other in everything.items() if name != item for other in of_other)
            both = (Span(max(span.start, other.start), min(span.end, other.end)) for other in others)
            return [one for one in both if one.start < one.end]

        for item, of_item in self.bypasses.items():
            for_tests = dict(self._for_tests.get(item, {}))
            for span in of_item:
                allowed = for_tests.pop(span.start // DAY, 0.0)
                spans[item] += _after(span, allowed if allowed and not with_others(item, span) else 0.0)
        for item, span, planned in self.repairs:
            spans[item] += with_others(item, span) + (_after(span, planned) if with_slow_repairs else [])
        return {item: of_item for item, of_item in spans.items() if of_item}

    def still_out(self, now: float) -> dict[str, float]:
        """The hours for which each stays out. An end on the day of `as_of` is how records say that nobody knows."""
        ends = {item: max(span.end for span in spans) for item, spans in self.everything().items() if spans}
        return {item: end - now if end >= now + DAY else math.inf for item, end in ends.items() if _lasts(end, now)}

    def is_under_repair(self, now: float) -> bool:
        return any(_lasts(repair.span.end, now) for repair in self.repairs)


def _lasts(end: float, now: float) -> bool:
    return end > now - _ROUNDING


def _after(span: Span, hours: float) -> list[Span]:
    return [Span(span.start + hours, span.end)] if span.start + hours < span.end else []


def _repairs(one: Installed, history: History) -> Iterator[Repair]:
    planned = one.repair_times
    for failure in history.failures_by(one):
        if failure.duration and failure.failure_class in planned:
            yield Repair(one.item, Span(failure.time, failure.time + failure.duration), planned[failure.failure_class])
