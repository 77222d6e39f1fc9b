"""What moved in each hazard, and whether that is worse."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from sifverify.results.records import Finding, HazardResult, ResultsFile
from sifverify.studies.diff.moves import (
    SIXTH_DIGIT,
    Moved,
    Values,
    acceptance_values,
    moved,
    moved_equipment,
    targets,
)
from sifverify.studies.diff.worsening import RANK, Setback, finding_setbacks, opened, rose

WHOLE = "entry"  # the key of a cause, consequence or safeguard that only one side has

_OF_A_CAUSE = ("kind", "rate", "tags", "enabling", "before", "after", "covered", "source")
_OF_A_SAFEGUARD = ("kind", "tags", "description", "source")
_ASKED = ("demand_rate", "required_rrf", "target_sil")
_FOLLOWING = ("target_sil", "target_rrf", "tolerable_hazard_rate")


@dataclass(frozen=True)
class HazardDiff:
    """An owner is "cause NAME", "consequence NAME", "safeguard ID", "function ID", a group or a device of a safeguard's
    equipment, or empty for the hazard itself.
    """

    id: str
    status: Literal["added", "removed", "changed"]
    worse: list[str]
    results: list[Moved]
    inputs: list[Moved]
    cautions: list[str] = field(default_factory=list)
    opened: list[Finding] = field(default_factory=list)
    closed: list[Finding] = field(default_factory=list)


def hazard_diffs(old: ResultsFile, new: ResultsFile, tolerance: float) -> list[HazardDiff]:
    """Without those that are unchanged."""
    before, after = ({hazard.id: hazard for hazard in results.hazards} for results in (old, new))
    found = []
    for name in {**after, **before}:
        if name not in after:
            found.append(_removed(before[name], new))
        elif name not in before:
            found.append(_added(after[name], old))
        elif change := _changed(before[name], after[name], old, new, max(tolerance, SIXTH_DIGIT)):
            found.append(change)
    return found


def asking_otherwise(function: str, old: ResultsFile, new: ResultsFile) -> list[str]:
    """The hazards that came to a function, left it, or put another demand or need on it."""

    def asked(results: ResultsFile) -> Values:
        own = (hazard for hazard in results.hazards if hazard.sif == function)
        return {(hazard.id, key): getattr(hazard, key) for hazard in own for key in _ASKED}

    return list(dict.fromkeys(entry.owner for entry in moved(asked(old), asked(new))))


def _removed(hazard: HazardResult, new: ResultsFile) -> HazardDiff:
    reason = "the hazard is gone" + (" or was left out by --sif" if new.analysis.functions_left_out else "")
    return HazardDiff(hazard.id, "removed", [reason], moved(_outline(hazard), {}), [])


def _added(hazard: HazardResult, old: ResultsFile) -> HazardDiff:
    worse = [] if hazard.verdict == "pass" else ["it is new and does not pass"]
    cautions = ["the old side may have left it out by --sif"] if old.analysis.functions_left_out else []
    findings = [*hazard.open_findings("blocker"), *hazard.open_findings("warning")]
    return HazardDiff(hazard.id, "added", worse, moved({}, _outline(hazard)), [], cautions, findings)


def _changed(
    old: HazardResult, new: HazardResult, old_results: ResultsFile, new_results: ResultsFile, tolerance: float
) -> HazardDiff | None:
    inputs = _moved_inputs(old, new, old_results, new_results)
    before, after = _results(old), _results(new)
    results = [entry for entry in moved(before, after) if (entry.owner, entry.key) in before.keys() & after.keys()]
    by_tool = not inputs and old_results.tool.version != new_results.tool.version
    found = [*_setbacks(old, new, tolerance), *_loosened(old, new), *finding_setbacks(old, new, by_tool)]
    closed = opened(new, old)
    if not (inputs or results or found or closed):
        return None
    for function in dict.fromkeys(filter(None, (old.sif, new.sif))):
        was, now = _following(function, old_results), _following(function, new_results)
        results += moved(was, now) if was and now else []
    worse = [setback.text for setback in found if setback.is_worse]
    cautions = [setback.text for setback in found if not setback.is_worse]
    return HazardDiff(new.id, "changed", worse, results, inputs, cautions, opened(old, new), closed)


def _outline(hazard: HazardResult) -> Values:
    return {("", key): getattr(hazard, key) for key in (*_ASKED, "verdict")}


def _results(hazard: HazardResult) -> Values:
    values: Values = {
        (f"safeguard {safeguard.id}", "credited_pfd_avg"): safeguard.credited_pfd_avg
        for safeguard in hazard.safeguards
        if safeguard.groups
    }
    values |= {(f"cause {cause.name}", "mitigated_rate"): cause.mitigated_rate for cause in hazard.causes}
    for consequence in hazard.consequences:
        for key in ("required_rrf", "mitigated_rate", "met"):
            values[f"consequence {consequence.name}", key] = getattr(consequence, key)
    return values | _outline(hazard)


def _following(name: str, results: ResultsFile) -> Values:
    function = next((function for function in results.sifs if function.id == name), None)
    if function is None:
        return {}
    values = {key: targets(function).get(key) for key in _FOLLOWING} | {"verdict": function.verdict}
    return {(f"function {name}", key): value for key, value in values.items()}


def _entries(hazard: HazardResult) -> dict[str, dict[str, Any]]:
    """What each cause, consequence and safeguard states. The order within a list means nothing."""

    def stated(record: object, keys: tuple[str, ...]) -> dict[str, Any]:
        values = {key: getattr(record, key) for key in keys}
        return {key: sorted(v) if isinstance(v, list) else v for key, v in values.items() if v not in (None, [], {})}

    entries = {f"cause {cause.name}": stated(cause, _OF_A_CAUSE) for cause in hazard.causes}
    entries |= {f"consequence {one.name}": stated(one, ("tolerable_rate", "modifiers")) for one in hazard.consequences}
    for safeguard in hazard.safeguards:
        entries[f"safeguard {safeguard.id}"] = stated(
            safeguard, _OF_A_SAFEGUARD + ("pfd_avg",) * (not safeguard.groups)
        )
    return entries


def _moved_inputs(
    old: HazardResult, new: HazardResult, old_results: ResultsFile, new_results: ResultsFile
) -> list[Moved]:
    def own(hazard: HazardResult) -> Values:
        return {("", "description"): hazard.description, ("", "sif"): hazard.sif} | acceptance_values(hazard)

    found = moved(own(old), own(new))
    before, after = _entries(old), _entries(new)
    for owner in {**before, **after}:
        if owner in before and owner in after:
            was, now = ({(owner, key): value for key, value in side[owner].items()} for side in (before, after))
            found += moved(was, now)
        else:
            found.append(Moved(owner, WHOLE, before.get(owner), after.get(owner)))
    old_groups, new_groups = ([group for one in side.safeguards for group in one.groups] for side in (old, new))
    return found + moved_equipment(old_groups, new_groups, old_results, new_results)


def _setbacks(old: HazardResult, new: HazardResult, tolerance: float) -> Iterator[Setback]:
    if RANK[new.verdict] < RANK[old.verdict]:
        yield Setback("the verdict dropped", True)
    earlier = {consequence.name: consequence for consequence in old.consequences}
    for now in (consequence for consequence in new.consequences if consequence.name in earlier):
        was = earlier[now.name]
        if now.met is False and was.met is not False and old.verdict == "fail":  # otherwise the verdict says so
            yield Setback(f"the tolerable rate of “{now.name}” is now missed", True)
        if rose(was.mitigated_rate, now.mitigated_rate, tolerance):
            yield Setback(f"the rate of “{now.name}” rose past the tolerance", True)
    if old.verdict == "fail":
        added = (one.name for one in new.consequences if one.name not in earlier and one.met is False)
        yield from (Setback(f"the new consequence “{name}” is missed", False) for name in added)
    if old.required_rrf is not None and new.required_rrf is None:
        yield Setback("no function helps any more", True)
    elif rose(max(old.required_rrf or 0.0, 1.0), new.required_rrf, tolerance) and old.required_rrf is not None:
        yield Setback("the required RRF rose", False)


def _loosened(old: HazardResult, new: HazardResult) -> Iterator[Setback]:
    causes = {cause.name for cause in new.causes}
    yield from (Setback(f"the cause “{one.name}” was removed", True) for one in old.causes if one.name not in causes)
    tolerable = {consequence.name: consequence.tolerable_rate for consequence in new.consequences}
    for was in old.consequences:
        if was.name not in tolerable:
            yield Setback(f"the consequence “{was.name}” was removed", True)
        elif rose(was.tolerable_rate, tolerable[was.name], SIXTH_DIGIT):
            yield Setback(f"the tolerable rate of “{was.name}” was loosened", True)
    if new.required_rrf is not None and (
        old.required_rrf is None or rose(new.required_rrf, old.required_rrf, SIXTH_DIGIT)
    ):
        yield Setback("less risk reduction is asked for", False)
