"""The ways in which a function gets worse, and those in which it only deserves a look."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from sifverify.assessment.demand import measure_of
from sifverify.model.targets import FIGURE_NAMES, SIL_REQUIREMENTS, TARGETS, ceilings
from sifverify.results.records import Finding, FunctionResult, GroupInputs, HazardResult
from sifverify.studies.diff.moves import MEASURES, SILS, SIXTH_DIGIT, targets
from sifverify.units.display import MEASURE_NAMES, listing, six_digits

RANK = {"fail": 0, "incomplete": 1, "pass": 2}
_NAMES = {**FIGURE_NAMES, "combined_pfd_avg": "PFDavg with layers"}

Judged: TypeAlias = FunctionResult | HazardResult


class Setback(NamedTuple):
    text: str
    is_worse: bool  # or else only a caution


def setbacks(old: FunctionResult, new: FunctionResult, tolerance: float, by_tool: bool) -> Iterator[Setback]:
    """`by_tool` says that only the tool's version changed. What it newly asks for then counts through the verdict."""
    if RANK[new.verdict] < RANK[old.verdict]:
        yield Setback("the verdict dropped", True)
    yield from _levels(old, new, by_tool)
    if old.groups:  # a function without a design has no figures to rise from
        yield from _figures(old, new, max(tolerance, SIXTH_DIGIT))
    yield from _requirements(old, new)
    yield from _targets(old, new)
    yield from _structure(old, new)
    yield from finding_setbacks(old, new, by_tool)


def opened(old: Judged, new: Judged) -> list[Finding]:
    """The blockers and warnings that are open in `new`, and were not in `old`."""
    return [
        finding
        for level in ("blocker", "warning")
        for finding in new.open_findings(level)
        if (finding.code, finding.subject) not in {(f.code, f.subject) for f in old.open_findings(level)}
    ]


def _levels(old: FunctionResult, new: FunctionResult, by_tool: bool) -> Iterator[Setback]:
    """Where no SIL was achieved, each of the three that it rests on stands in for it."""
    lost = {}
    for key in SILS:
        was, now = getattr(old.sil, key), getattr(new.sil, key)
        if was is not None and (now is None or now < was):
            lost[key] = now
    deciding = [now for key, now in lost.items() if key == "achieved" or old.sil.achieved is None]
    if any(now is not None or not by_tool for now in deciding):
        yield Setback("the SIL dropped", True)
    elif deciding:
        yield Setback("the SIL is no longer established", False)
    else:
        yield from (Setback(f"the {SIL_REQUIREMENTS[f'sil_{key}']} dropped", False) for key in lost)


def _deciding(function: FunctionResult) -> set[str]:
    """Each measure that can keep the function from passing, by either mode rule or a target, and that of its layers."""
    modes = filter(None, (function.mode, function.standard_mode, function.criterion_mode))
    targeted = (TARGETS[key].figure for key in function.targets)
    return {*map(measure_of, modes), *targeted, "combined_pfd_avg"}


def rose(was: float | None, now: float | None, tolerance: float) -> bool:
    return was is not None and now is not None and now > six_digits(was * (1 + tolerance))


def _figures(old: FunctionResult, new: FunctionResult, tolerance: float) -> Iterator[Setback]:
    deciding = _deciding(old) | _deciding(new)
    for measure in MEASURES:
        judged = old.confidence == new.confidence and measure in MEASURE_NAMES
        keys = (measure, f"judged_{measure}") if judged else (measure,)
        if any(rose(getattr(old, key), getattr(new, key), tolerance) for key in keys):
            yield Setback(f"{_NAMES[measure]} rose past the tolerance", measure in deciding)
    if old.csu is None and rose(old.pfd_avg, new.csu, tolerance):
        yield Setback("test-independent failures were added", False)
    for measure, name in MEASURE_NAMES.items():  # the fault tree can block a pass, whichever method decides
        was, now = (getattr(function.methods.get("fault_tree"), measure, None) for function in (old, new))
        if new.method != "fault_tree" and rose(was, now, tolerance):
            yield Setback(f"the fault tree's {name} rose past the tolerance", measure in deciding)
    earlier = {entry.key: entry.achieved for entry in old.requirements}
    for entry in new.requirements:
        figure = TARGETS[entry.key].figure if entry.key in TARGETS else None
        if figure and figure not in MEASURES and rose(earlier.get(entry.key), entry.achieved, tolerance):
            yield Setback(f"{_NAMES[figure]} rose past the tolerance", True)


def _requirements(old: FunctionResult, new: FunctionResult) -> Iterator[Setback]:
    earlier = {entry.key: entry.met for entry in old.requirements}
    for entry in new.requirements:
        if entry.met is None and earlier.get(entry.key):
            yield Setback(f"{entry.key} is no longer shown to be met", False)
        elif entry.met is False and old.verdict == "fail":  # otherwise the verdict says so
            if entry.key not in earlier:
                yield Setback(f"the new {entry.key} is not met", False)
            elif earlier[entry.key]:
                yield Setback(f"{entry.key} is no longer met", True)
            elif earlier[entry.key] is None:
                yield Setback(f"{entry.key} can no longer be met", True)


def _targets(old: FunctionResult, new: FunctionResult) -> Iterator[Setback]:
    if new.confidence and not old.confidence and getattr(new, f"judged_{new.measure}") < getattr(new, new.measure):
        yield Setback("a confidence that is laxer than the point estimate was added", True)
    if old.mode_reason and old.mode != "low" and new.mode == "low":
        yield Setback(f"the stated {old.mode} demand became low", False)
    if new.demand_rate is None:  # "low" or "high", with no rate
        if old.demand_rate is not None:
            yield Setback("the demand rate is no longer stated", False)
        if old.standard_mode != "low" and new.standard_mode == "low":
            yield Setback(f"the {old.standard_mode} demand became low", False)
    now = targets(new)
    for key, was in targets(old).items():
        higher_is_stricter = key not in TARGETS or TARGETS[key].at_least  # the others are the SIL and the confidence
        if key in TARGETS and _is_kept_by_another(key, old, new):
            continue
        if key not in now:
            yield Setback(f"{key} was removed", True)
        elif now[key] < was if higher_is_stricter else now[key] > was:
            yield Setback(f"{key} was loosened", True)


def _is_kept_by_another(key: str, old: FunctionResult, new: FunctionResult) -> bool:
    """As where a risk reduction factor is rewritten as the same PFD."""
    was = ceilings(old.targets, TARGETS[key].figure)[key]
    others = (ceiling for other, ceiling in ceilings(new.targets, TARGETS[key].figure).items() if other != key)
    return key not in new.targets and any(ceiling <= was * (1 + SIXTH_DIGIT) for ceiling in others)


def _structure(old: FunctionResult, new: FunctionResult) -> Iterator[Setback]:
    if len(new.layers) < len(old.layers):
        yield Setback(_lost_layers(old, new), True)
    if "energise_to_trip" in old.settings and "energise_to_trip" not in new.settings:
        yield Setback("it is no longer said to need energy to trip", False)
    kept = {group.path for group in new.groups}
    for subsystem in (group.path for group in old.groups if "." not in group.path and group.path not in kept):
        yield Setback(f"the {subsystem.replace('_', ' ')} subsystem was removed", False)


def _lost_layers(old: FunctionResult, new: FunctionResult) -> str:
    """A layer's path is only its place in the list, so it is known by its name, or else by its tags and devices."""

    def known_as(function: FunctionResult, path: str, name: str | None) -> str:
        groups: list[GroupInputs] = [group for group in function.groups if f"{group.path}.".startswith(f"{path}.")]
        tags = [tag for group in groups for tag in group.tags]
        return name or "/".join(tags or [part.device for group in groups for part in group.devices])

    before, after = ([known_as(f, layer.path, layer.name) for layer in f.layers] for f in (old, new))
    lost, count = [name for name in before if name not in after], len(before) - len(after)
    names = f" ({listing(lost)})" if len(lost) == count else ""
    return f"a layer was removed{names}" if count == 1 else f"{count} layers were removed{names}"


def finding_setbacks(old: Judged, new: Judged, by_tool: bool) -> Iterator[Setback]:
    for level, code in dict.fromkeys((finding.level, finding.code) for finding in opened(old, new)):
        yield Setback(f"the {level} {code} is newly open", level == "blocker" and not by_tool)
    earlier = {(finding.code, finding.subject) for finding in old.findings if finding.accepted}
    accepted = (f for f in new.findings if f.accepted and f.level == "blocker" and (f.code, f.subject) not in earlier)
    for code in dict.fromkeys(finding.code for finding in accepted):
        yield Setback(f"the blocker {code} is newly accepted", False)
    reworded = {(f.code, f.subject, f.message) for f in new.findings} - {
        (f.code, f.subject, f.message) for f in old.findings
    }
    covered = (
        f
        for f in new.findings
        if f.accepted and (f.code, f.subject) in earlier and (f.code, f.subject, f.message) in reworded
    )
    for code in dict.fromkeys(finding.code for finding in covered if not by_tool):
        yield Setback(f"the acceptance of {code} now covers other figures", False)
