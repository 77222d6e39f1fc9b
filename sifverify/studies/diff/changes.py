"""What moved between two sets of results, and which inputs moved it."""

from dataclasses import dataclass, field
from typing import Literal

from sifverify.results.records import Finding, FunctionResult, ResultsFile
from sifverify.studies.diff.hazards import HazardDiff, asking_otherwise, hazard_diffs
from sifverify.studies.diff.moves import Moved, moved, moved_inputs, moved_project, moved_results, result_values
from sifverify.studies.diff.worsening import opened, setbacks

_FROM_HAZARDS = ("demand_rate", "target_sil", "target_rrf", "tolerable_hazard_rate")


@dataclass(frozen=True)
class FunctionDiff:
    id: str
    status: Literal["added", "removed", "changed"]
    worse: list[str]  # each way in which it got worse
    results: list[Moved]
    inputs: list[Moved]
    cautions: list[str] = field(default_factory=list)  # each change for the worse that decides nothing
    opened: list[Finding] = field(default_factory=list)  # blockers and warnings
    closed: list[Finding] = field(default_factory=list)  # those that are gone, or now accepted
    hazards: list[str] = field(default_factory=list)  # those that moved its demand rate or targets


@dataclass(frozen=True)
class Diff:
    worse: bool
    tolerance: float
    tool_versions: tuple[str, str]
    sifs: list[FunctionDiff]
    unchanged: int
    project: list[Moved]  # what belongs to no one function
    hazards: list[HazardDiff] = field(default_factory=list)
    hazards_unchanged: int = 0


def diff(old: ResultsFile, new: ResultsFile, tolerance: float) -> Diff:
    before, after = ({function.id: function for function in results.sifs} for results in (old, new))
    found, unchanged = [], 0
    for name in {**after, **before}:
        if name not in after:
            found.append(_removed(before[name], new))
        elif name not in before:
            found.append(_added(after[name], old))
        elif change := _changed(before[name], after[name], old, new, tolerance):
            found.append(change)
        else:
            unchanged += 1
    versions, project = (old.tool.version, new.tool.version), moved_project(old, new)
    hazards = hazard_diffs(old, new, tolerance)
    same_hazards = len({hazard.id for hazard in new.hazards} - {entry.id for entry in hazards})
    worse = any(entry.worse for entry in found) or any(entry.worse for entry in hazards)
    return Diff(worse, tolerance, versions, found, unchanged, project, hazards, same_hazards)


def _removed(function: FunctionResult, new: ResultsFile) -> FunctionDiff:
    reason = "the function is gone" + (" or was left out by --sif" if new.analysis.functions_left_out else "")
    return FunctionDiff(function.id, "removed", [reason], moved(result_values(function), {}), [])


def _added(function: FunctionResult, old: ResultsFile) -> FunctionDiff:
    cautions = [] if function.verdict == "pass" else ["it does not pass"]
    cautions += ["the old side may have left it out by --sif"] if old.analysis.functions_left_out else []
    findings = [*function.open_findings("blocker"), *function.open_findings("warning")]
    return FunctionDiff(function.id, "added", [], moved({}, result_values(function)), [], cautions, findings)


def _changed(
    old: FunctionResult, new: FunctionResult, old_results: ResultsFile, new_results: ResultsFile, tolerance: float
) -> FunctionDiff | None:
    results, inputs = moved_results(old, new), moved_inputs(old, new, old_results, new_results)
    same_project = not inputs or (old_results.inputs, old.method) == (new_results.inputs, new.method)
    by_tool = same_project and old_results.tool.version != new_results.tool.version
    found = list(setbacks(old, new, tolerance, by_tool))
    closed = opened(new, old)
    if not (results or inputs or found or closed):
        return None
    worse = [setback.text for setback in found if setback.is_worse]
    cautions = [setback.text for setback in found if not setback.is_worse]
    follows = any(not entry.owner and entry.key in _FROM_HAZARDS for entry in inputs)
    hazards = asking_otherwise(new.id, old_results, new_results) if follows else []
    return FunctionDiff(new.id, "changed", worse, results, inputs, cautions, opened(old, new), closed, hazards)
