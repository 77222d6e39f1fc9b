"""The causes of hazards, held against the failures of their own tags and the demands on their safeguards."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import prod
from typing import NamedTuple

from sifverify.assessment.findings.settling import finding
from sifverify.model.hazard import Cause, Hazard, Safeguard
from sifverify.model.operation import UNLIKELY
from sifverify.results.records import Finding
from sifverify.studies.operation.findings import so_many
from sifverify.studies.operation.history import History
from sifverify.studies.operation.inventory import Inventory
from sifverify.studies.operation.updating import chance_of_so_many
from sifverify.units import display


class Excess(NamedTuple):
    factor: float  # on the cause's rate
    evidence: str


class Causes:
    """Tags that a function holds say nothing here: their records count for the function."""

    def __init__(self, hazards: Sequence[Hazard], inventory: Inventory, history: History, period: float) -> None:
        self._inventory, self._history, self._period = inventory, history, period
        self._most_demands: dict[str, float] = defaultdict(float)  # on each safeguard, if no other layer acts first
        for cause in (cause for hazard in hazards for cause in hazard.causes):
            for safeguard in cause.safeguards:
                self._most_demands[safeguard.id] += cause.rate * prod(cause.enabling.values()) * period

    def as_recorded(self, hazard: Hazard) -> tuple[Hazard, list[Finding]]:
        """A cause is made as frequent as the records show, where so many events have a chance below 5 %."""
        causes, found = [], []
        for cause in hazard.causes:
            if excess := max(self._excesses(cause), default=None):
                cause = replace(cause, rate=cause.rate * excess.factor)
                used = f'"{cause.name}" of {hazard.id} is taken at {display.per_year(cause.rate)}'
                found.append(
                    finding("frequent-cause", f"{excess.evidence}. So {used}. Revisit the analysis.", hazard.id)
                )
            causes.append(cause)
        return replace(hazard, causes=tuple(causes)), found

    def _excesses(self, cause: Cause) -> Iterator[Excess]:
        tags = self._own(cause.tags)
        failures = (failure for tag in tags for failure in self._history.failures_of.get(tag, ()))
        times = {failure.time for failure in failures if failure.failure_class in ("DU", "DD")}
        counts = [(len(times | self._demands(tags)), cause.rate * self._period, ", ".join(tags), "event")]
        for one in cause.safeguards:
            counts.append((len(self._demands(self._tags(one))), self._most_demands[one.id], one.id, "demand"))
        for count, expected, name, noun in counts:
            if expected and chance_of_so_many(count, expected) < UNLIKELY:
                yield Excess(count / expected, f"On {name} there have been {so_many(count, noun, expected)}")

    def _tags(self, safeguard: Safeguard) -> list[str]:
        equipment = safeguard.equipment.all_items() if safeguard.equipment else []
        return self._own([*safeguard.tags, *(item.tag for item in equipment)])

    def _own(self, written: Iterable[str]) -> list[str]:
        tags = dict.fromkeys(filter(None, map(self._inventory.find, written)))
        return [tag for tag in tags if not self._inventory.testers.get(tag)]

    def _demands(self, tags: list[str]) -> set[float]:
        return {time for tag in tags for time in self._history.tag_demands.get(tag, ())}
