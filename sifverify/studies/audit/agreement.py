"""Where stored results and recomputed ones part.

How near two values must be follows from the field that holds them, never from a name that the project chose. Within one
version everything must agree. Another version may also word, label and record the same results in another way.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import MISSING, Field, fields, is_dataclass
from typing import Any, NamedTuple, TypeVar

from sifverify.model.structure import BUILT_IN
from sifverify.results import records
from sifverify.results.operation import Review
from sifverify.units.display import elided

_Stored = TypeVar("_Stored", records.ResultsFile, Review)

_ACCURACY = 1e-3  # to which results are stated; another machine may differ within it
_SHARE_NOISE = 1e-6  # a share of next to nothing is rounding error
# Twice the 95 % interval of a difference is 3.9 standard errors, which chance passes once in 10,000 times.
_CHANCE_WIDTHS = 2
_AIM, _WIDEST = 0.05, 2  # the half-width at which a simulation stops, and how much wider another's may be

_SHARES = {
    (records.Share, "pfd_avg"),
    (records.Share, "pfh"),
    (records.Driver, "share"),
    (records.Contributors, "time_in_sil"),
}
_WORDING = ("message", "reasons", "notes", "not_applicable", "origin")
_SIMULATED = {"pfd_avg": "pfd_avg", "pfd_avg_interval": "pfd_avg", "pfh": "pfh", "pfh_interval": "pfh"}
_EFFORT = ("histories", "converged")  # of a simulation
# The entries of a breakdown, each with its label.
_LABELS: dict[str, Callable[[Any], str]] = {
    "cut_sets": lambda cut: " & ".join(sorted(cut.members)),
    "importance": lambda entry: f"{entry.device} in {entry.group}",
    "drivers": lambda driver: driver.parameter,
    "hazard_rates": lambda point: f"{point.demand_rate:.3g} /h",
}
_OF_ONE_TREE = ("cut_sets", "importance", "shares")  # breakdowns that all follow from the same events


class Difference(NamedTuple):
    text: str
    disagrees: bool  # or else it is only listed
    is_vital: bool = False  # a verdict or a finding, which no long list may push out of sight


def differences(stored: _Stored, computed: _Stored, path: str = "") -> list[Difference]:
    rules = _OneVersion() if stored.tool.version == computed.tool.version else _AcrossVersions()
    return list(rules.values(stored, computed, path))


def _unlike(stored: Any, computed: Any, path: str, disagrees: bool = True) -> Difference:
    def shown(value: Any) -> str:
        if is_dataclass(value):
            return "an entry"
        return "none" if value is None else f"{value:g}" if isinstance(value, float) else elided(str(value), 200)

    return Difference(f"{path}: {shown(stored)} is reported, {shown(computed)} recomputed", disagrees)


def _one_sided(stored: Mapping[str, Any], computed: Mapping[str, Any], path: str) -> Iterator[str]:
    yield from (f"{path}: {key} is reported, but not recomputed" for key in stored if key not in computed)
    yield from (f"{path}: {key} is recomputed, but not reported" for key in computed if key not in stored)


def _by_label(entries: Iterable[Any], label: Callable[[Any], str]) -> dict[str, Any]:
    """A label that stands again is numbered, so that no entry hides another."""
    seen: Counter[str] = Counter()
    labelled = {}
    for entry in entries:
        name = label(entry)
        seen[name] += 1
        labelled[name if seen[name] == 1 else f"{name} #{seen[name]}"] = entry
    return labelled


def _entries(record: Any, table: str) -> Mapping[str, Any]:
    entries = getattr(record, table)
    return entries if isinstance(entries, dict) else _by_label(entries, _LABELS[table])


def _listed(found: Iterable[Difference]) -> Iterator[Difference]:
    return (difference._replace(disagrees=False) for difference in found)


class _OneVersion:
    def values(self, stored: Any, computed: Any, path: str, noise: float = 0.0) -> Iterator[Difference]:
        if is_dataclass(stored) and type(stored) is type(computed):
            for field in fields(stored):
                yield from self.field(stored, computed, field, f"{path}.{field.name}".lstrip("."))
        elif isinstance(stored, dict) and isinstance(computed, dict):
            yield from (Difference(text, True) for text in _one_sided(stored, computed, path))
            yield from self.shared_keys(stored, computed, path)
        elif isinstance(stored, list | tuple) and isinstance(computed, list | tuple):
            yield from self._in_order(stored, computed, path, noise)
        elif isinstance(stored, float) and isinstance(computed, float):
            if abs(stored - computed) > _ACCURACY * abs(computed) + noise:
                yield _unlike(stored, computed, path)
        elif stored != computed:
            yield _unlike(stored, computed, path)

    def field(self, stored: Any, computed: Any, field: Field[Any], path: str) -> Iterator[Difference]:
        noise = _SHARE_NOISE if (type(stored), field.name) in _SHARES else 0.0
        for difference in self.values(getattr(stored, field.name), getattr(computed, field.name), path, noise):
            yield difference._replace(is_vital=True) if field.name == "verdict" else difference

    def shared_keys(self, stored: Mapping[str, Any], computed: Mapping[str, Any], path: str) -> Iterator[Difference]:
        for key in (key for key in stored if key in computed):
            yield from self.values(stored[key], computed[key], f"{path}.{key}")

    def _in_order(
        self, stored: Sequence[Any], computed: Sequence[Any], path: str, noise: float
    ) -> Iterator[Difference]:
        if len(stored) != len(computed):
            yield Difference(f"{path}: {len(stored)} entries are reported, {len(computed)} recomputed", True)
            return
        for index, (one, other) in enumerate(zip(stored, computed, strict=True)):
            yield from self.values(one, other, f"{path}[{getattr(one, 'id', index)}]", noise)


class _AcrossVersions(_OneVersion):
    def field(self, stored: Any, computed: Any, field: Field[Any], path: str) -> Iterator[Difference]:
        name = field.name
        was, now = getattr(stored, name), getattr(computed, name)
        if name == "tool" or was == now:
            return
        if name in _WORDING:
            yield Difference(f"{path}: is worded differently", False)
        elif name == "findings":
            moves_verdict = isinstance(stored, records.FunctionResult) and stored.verdict != computed.verdict
            yield from self._findings(was, now, path, moves_verdict)
        elif name in _LABELS or name in _OF_ONE_TREE:
            yield from self._breakdown(stored, computed, name, path)
        elif name == "methods":
            yield from self._methods(was, now, path)
        elif name == "settings":
            # A version may record more, or other built-in values. It cannot have known of a value that no file states.
            stated = any(not entry.origin.startswith(BUILT_IN) for key, entry in was.items() if key not in now)
            yield from (Difference(text, stated) for text in _one_sided(was, now, path))
            yield from self.shared_keys(was, now, path)
        elif isinstance(stored, records.PetriResult) and name in _SIMULATED:
            yield _unlike(was, now, path, disagrees=not _within_intervals(stored, computed, _SIMULATED[name]))
        elif _is_no_figure(stored, field, was, now):
            yield from _listed(super().field(stored, computed, field, path))
        else:
            yield from super().field(stored, computed, field, path)

    def _findings(
        self, stored: list[records.Finding], computed: list[records.Finding], path: str, moves_verdict: bool
    ) -> Iterator[Difference]:
        def label(finding: records.Finding) -> str:
            return f"the {finding.level} {finding.code}" + (f" ({finding.subject})" if finding.subject else "")

        was, now = _by_label(stored, label), _by_label(computed, label)
        yield from (Difference(text, moves_verdict, is_vital=True) for text in _one_sided(was, now, path))
        yield from self._shared_labels(was, now, path)

    def _breakdown(self, stored: Any, computed: Any, name: str, path: str) -> Iterator[Difference]:
        """Where the whole is split in another way, even an entry that kept its label may hold another part of it."""
        was, now = _entries(stored, name), _entries(computed, name)
        yield from (Difference(text, False) for text in _one_sided(was, now, path))
        related = _OF_ONE_TREE if name in _OF_ONE_TREE else (name,)
        is_split_anew = any(_entries(stored, table).keys() != _entries(computed, table).keys() for table in related)
        shared = self._shared_labels(was, now, path)
        yield from _listed(shared) if is_split_anew else shared

    def _shared_labels(self, stored: Mapping[str, Any], computed: Mapping[str, Any], path: str) -> Iterator[Difference]:
        for label in (label for label in stored if label in computed):
            yield from self.values(stored[label], computed[label], f"{path}[{label}]")

    def _methods(self, stored: Mapping[str, Any], computed: Mapping[str, Any], path: str) -> Iterator[Difference]:
        unaccounted = "fault_tree" not in stored or not stored.keys() <= computed.keys()  # methods are only ever added
        yield from (Difference(text, unaccounted) for text in _one_sided(stored, computed, path))
        for name in (name for name in stored if name in computed):
            applied, applies = (not isinstance(side[name], records.NotApplicable) for side in (stored, computed))
            if applied == applies:
                yield from self.values(stored[name], computed[name], f"{path}.{name}")
            else:
                yield Difference(f"{path}.{name}: {'now applies' if applies else 'no longer applies'}", False)


def _is_no_figure(record: Any, field: Field[Any], was: Any, now: Any) -> bool:
    """Whether a field differs only in what a version records, or can tell."""
    if isinstance(record, records.MethodResult):
        return field.name in _EFFORT or None in (was, now)
    if isinstance(record, records.Requirement) and field.name == "met":
        return None in (was, now)
    is_added_field = was == (field.default if field.default_factory is MISSING else field.default_factory())
    return bool(is_added_field) or field.name == "members"


def _within_intervals(stored: records.PetriResult, computed: records.PetriResult, measure: str) -> bool:
    was, now = getattr(stored, measure), getattr(computed, measure)
    (low, high), (_, new_high) = (getattr(side, f"{measure}_interval") for side in (stored, computed))
    reported_width = min(
        high - was, _WIDEST * max(new_high - now, _AIM * now)
    )  # a report does not set its own tolerance
    allowed = _CHANCE_WIDTHS * math.hypot(reported_width, new_high - now) + _ACCURACY * now
    return bool(low <= was <= high and abs(was - now) <= allowed)
