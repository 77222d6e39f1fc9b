"""Single changes that bring a function nearer its target, each recomputed in full."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from sifverify.assessment.assess import assess, judge
from sifverify.assessment.performance import Performance
from sifverify.assessment.verdict import HAZARD_BLOCKED
from sifverify.errors import InputError, NotApplicableError
from sifverify.model.codes import ABOUT_FIGURES
from sifverify.model.structure import Channel, Component, Group
from sifverify.model.targets import FIGURE_NAMES, TARGETS
from sifverify.results.records import Finding, FunctionResult, Verdict
from sifverify.studies.optimize.variants import Edits, Value, Variants
from sifverify.units import display
from sifverify.units.display import MONTH, YEAR

_USUAL_MONTHS = (120, 96, 72, 60, 48, 36, 24, 18, 12, 9, 6, 4, 3, 2, 1)
_COVERAGES = (0.9, 0.95, 0.99)
_ASSUMED_PARTIAL_COVERAGE = 0.6
_ASSUMED_BETA = "10 %"
_WORTH_NAMING = 0.995
_BEST_FIRST = ("pass", "incomplete", "fail")
_NOT_BY_TESTING = {
    "sil_by_architecture": "the architecture",
    "sil_by_systematic": "systematic capability",
    **{
        key: FIGURE_NAMES[t.figure] for key, t in TARGETS.items() if t.figure in ("spurious_trip_rate", "response_time")
    },
}


@dataclass(frozen=True)
class Change:
    """A key to write in the group at `group`, whose table is `table`. A value of None takes the key away."""

    group: str
    table: str
    key: str
    value: Value


@dataclass(frozen=True)
class Remedy:
    kind: str
    description: str
    changes: list[Change]
    assumptions: list[str]
    verdict: Verdict
    sil: int | None
    pfd_avg: float
    pfh: float
    judged: float  # the measure that decides today, as it would be judged
    spurious_trip_rate: float
    blockers: list[str]  # the codes of those that stand after the change


class _Idea(NamedTuple):
    kind: str
    description: str
    edits: Edits
    assumption: str | None = None


def _figures_block(findings: Iterable[Finding]) -> bool:
    return any(finding.code in ABOUT_FIGURES and not finding.accepted for finding in findings)


def advice(result: FunctionResult) -> str:
    if result.verdict == "incomplete" and _figures_block(result.findings):
        return "Its figures are too close to the target for a pass, which testing or redundancy can mend."
    if result.verdict == "incomplete" and any(reason.startswith(HAZARD_BLOCKED) for reason in result.reasons):
        return "No figure falls short, but a hazard has a blocker. Mend that first."
    if result.verdict != "fail":
        return "It passes." if result.verdict == "pass" else "No figure falls short: it needs evidence, not a change."
    missed = [requirement.key for requirement in result.requirements if requirement.met is False]
    fixed = [_NOT_BY_TESTING[key] for key in missed if key in _NOT_BY_TESTING]
    if not fixed:
        return "Its failure measures fall short, which testing or redundancy can mend."
    stands = f"{display.listing(fixed)} {'stand' if len(fixed) > 1 else 'stands'} in the way"
    return (
        f"Testing cannot help: only {stands}."
        if len(fixed) == len(missed)
        else f"Testing alone cannot help: {stands} too."
    )


def remedies(variants: Variants, result: FunctionResult) -> list[Remedy]:
    """For a function whose figures fall short: by the verdict that each gives, and then in the order of effect."""
    if result.verdict != "fail" and not _figures_block(result.findings):
        return []
    missed = {requirement.key for requirement in result.requirements if requirement.met is False}
    testing_helps = not missed or bool(missed - set(_NOT_BY_TESTING)) or _figures_block(result.findings)
    ideas: list[_Idea] = []
    for subsystem in variants.function.subsystems:
        if testing_helps:
            ideas += _test_more_often(variants, subsystem)
            ideas += _stagger(subsystem)
        for group in subsystem.walk():
            if group.channels:
                ideas += _better_tests(variants, group) if testing_helps else ()
                in_series = group.n > 1 and not group.redundant
                ideas += (_double_each_leg if in_series else _add_channel)(variants, group)
    found = filter(None, (_recomputed(variants, idea, result, testing_helps) for idea in ideas))
    return sorted(found, key=lambda remedy: (_BEST_FIRST.index(remedy.verdict), remedy.judged))


def _recomputed(variants: Variants, idea: _Idea, before: FunctionResult, testing_helps: bool) -> Remedy | None:
    edits = variants.completed(idea.edits)
    function, analysis = variants.edited(edits), variants.project.analysis
    if function is None:
        return None
    try:
        after = assess(function, analysis if before.confidence else replace(analysis, samples=0))
    except (NotApplicableError, InputError):
        return None
    judged, was = (getattr(result, f"judged_{before.measure}") for result in (after, before))
    mends = any(
        (was_allowed := old.sil_by_architecture or 0) < before.sil.target
        and (new.sil_by_architecture or 0) > was_allowed
        for old, new in zip(before.subsystems.values(), after.subsystems.values(), strict=True)
    )
    better = _BEST_FIRST.index(after.verdict) < _BEST_FIRST.index(before.verdict)
    if not (better or mends or (testing_helps and judged < _WORTH_NAMING * was)):
        return None
    changes = [
        Change(path, variants.table(path), key, value) for path, keys in edits.items() for key, value in keys.items()
    ]
    shared = [
        name for name in variants.project.library.groups if any(c.table.startswith(f"groups.{name}.") for c in changes)
    ]
    return Remedy(
        kind=idea.kind,
        description=idea.description,
        changes=changes,
        assumptions=[
            *filter(None, [idea.assumption]),
            *(f"The shared group {name} may change wherever it is used." for name in shared),
        ],
        verdict=after.verdict,
        sil=after.sil.achieved,
        pfd_avg=after.pfd_avg,
        pfh=after.pfh,
        judged=judged,
        spurious_trip_rate=after.spurious_trip_rate,
        blockers=list(dict.fromkeys(finding.code for finding in after.open_findings("blocker"))),
    )


def _everywhere(variants: Variants, paths: list[str], **keys: str) -> Edits:
    return dict.fromkeys(variants.with_twins(paths), keys)


def _test_more_often(variants: Variants, subsystem: Group) -> Iterator[_Idea]:
    """The longest usual interval that is enough, or else half the present one."""
    intervals = {
        group.path: (min(tested), max(tested))
        for group in subsystem.walk()
        if (tested := [part.proof_test_interval for part in group.components if part.proof_test_interval])
        and not any(part.never_tested for part in group.components)
    }
    longest = max((most for _, most in intervals.values()), default=0.0)
    fallback = None
    for months in (months for months in _USUAL_MONTHS if months * MONTH < longest):
        paths = [path for path, (least, most) in intervals.items() if most > months * MONTH and least >= months * MONTH]
        interval = display.time(months * MONTH)
        edits = _everywhere(variants, paths, proof_test_interval=interval)
        idea = _Idea("test_more_often", f"Proof-test {subsystem.path} every {interval}", edits)
        if _figures_suffice(variants, edits):
            yield idea
            return
        if fallback is None and months * MONTH <= longest / 2:
            fallback = idea
    if fallback:
        yield fallback


def _figures_suffice(variants: Variants, edits: Edits) -> bool:
    if (function := variants.edited(edits)) is None:
        return False
    performance = Performance(function, variants.project.analysis)
    try:
        return performance.meets_failure_targets and not _figures_block(judge(performance).findings)
    except NotApplicableError:
        return False


def _stagger(group: Group) -> Iterator[_Idea]:
    if not group.redundant:
        for member in group.members:
            yield from _stagger(member)
    elif group.test_regime == "simultaneous":
        yield _Idea("stagger", f"Stagger the tests of {group.path}", {group.path: {"test_regime": "staggered"}})


def _better_tests(variants: Variants, group: Group) -> Iterator[_Idea]:
    path, parts = group.path, [part for part in group.components if part.device.has_hidden_failures]
    if not parts:
        return
    untested = any(part.never_tested or not part.repairs_hidden for part in parts)
    if untested or any(p.device.wear_out or p.never_repaired or p.proof_test_coverage.value < 1 for p in parts):
        yield from _overhaul_sooner(variants, path, parts)
    if untested:
        return
    coverages = [part.proof_test_coverage.value for part in parts]
    interval = max(part.proof_test_interval or 0.0 for part in parts)

    if not any(part.partial_test_interval for part in parts) and interval > MONTH:
        yield from _partial_test(variants, path, "3 mo" if interval > 6 * MONTH else "1 mo", min(coverages))

    if min(coverages) < 1:
        better = next((step for step in _COVERAGES if step > min(coverages) and step >= max(coverages)), None)
        if better or min(coverages) < _COVERAGES[-1]:
            coverage = display.percent(better or _COVERAGES[-1])
            edits = _everywhere(variants, [path], proof_test_coverage=coverage)
            description = f"Raise the proof-test coverage of {path} to {coverage}"
            yield _Idea("raise_coverage", description, edits, f"A test procedure can reveal {coverage} of λDU.")


def _overhaul_sooner(variants: Variants, path: str, parts: Sequence[Component]) -> Iterator[_Idea]:
    sooner = min(part.service_time for part in parts) / 2 // YEAR * YEAR
    if sooner >= max(YEAR, *(part.proof_test_interval or 0.0 for part in parts)):
        edits = _everywhere(variants, [path], overhaul_interval=display.time(sooner))
        description = f"Overhaul {path} every {display.time(sooner)}"
        yield _Idea("overhaul_sooner", description, edits, "An overhaul leaves it as good as new.")


def _partial_test(variants: Variants, path: str, interval: str, proof_test_coverage: float) -> Iterator[_Idea]:
    """With the coverage that the project states, wherever it does. Only a final element is assumed to have one."""
    description = f"Add a partial test of {path} every {interval}"
    edits = _everywhere(variants, [path], partial_test_interval=interval)
    if (function := variants.edited(edits)) is None:
        return
    group = next(group for group in function.written.groups() if group.path == path)
    if any(part.partial_test_interval for part in group.components):
        yield _Idea("add_partial_test", description, edits)
    elif path.startswith("final"):
        coverage = display.percent(min(_ASSUMED_PARTIAL_COVERAGE, proof_test_coverage))
        edits = _everywhere(variants, [path], partial_test_interval=interval, partial_test_coverage=coverage)
        yield _Idea("add_partial_test", description, edits, f"The partial test reveals {coverage} of λDU.")


def _double_each_leg(variants: Variants, group: Group) -> Iterator[_Idea]:
    """All legs of an NooN must act, so a spare for one cannot stand in for another."""
    scope = variants.groups[group.path].scope
    own = [key for key in ("use", "device", "tags") if key in scope and scope[key].origin == variants.table(group.path)]
    leg: dict[str, Any] = {"use": scope["use"].value} if "use" in own else {}
    leg |= {"vote": "1oo2", **({"device": list(scope["device"].value)} if "device" in own else {})}
    leg |= {key: display.percent(scope[key].value.value) for key in ("beta", "beta_d") if key in scope}

    def doubled(leg: dict[str, Any]) -> Edits:
        members = [leg | ({"tags": tags} if (tags := _with_one_more([c])) else {}) for c in group.channels]
        return {group.path: {**dict.fromkeys(own), "vote": group.vote, "members": members}}

    edits, assumption = doubled(leg), None
    if variants.edited(edits) is None:
        edits, assumption = doubled(leg | {"beta": _ASSUMED_BETA}), f"β is {_ASSUMED_BETA}."
    description = f"Double each leg of {group.path}: {group.vote} of 1oo2 pairs"
    yield _Idea("add_channel", description, edits, assumption)


def _with_one_more(channels: Sequence[Channel]) -> list[str] | list[list[str]]:
    """Their tags as a file spells them, and those of a new channel that shares nothing. Empty where they have none."""
    if all(channel.tagged and not channel.tagged_devices for channel in channels):
        return [*(channel.tag for channel in channels), f"{channels[-1].tag} (new)"]
    rows = [[seat.item.tag if seat.item.tagged else "" for seat in channel.seats] for channel in channels]
    return [*rows, [tag and f"{tag} (new)" for tag in rows[-1]]] if any(map(any, rows)) else []


def _add_channel(variants: Variants, group: Group) -> Iterator[_Idea]:
    by_factors = any(cause and cause.model in ("alpha_factor", "mgl") for cause in group.common_cause)
    if group.written_with_d or by_factors or {"spurious_vote", "ccf_factor"} & set(variants.groups[group.path].scope):
        return  # those would need new values, which only the engineer has
    vote = f"{group.m}oo{group.n + 1}"
    keys: dict[str, Value] = {"vote": vote}
    if tags := _with_one_more(group.channels):
        keys["tags"] = tags
    assumption = None
    if variants.edited({group.path: keys}) is None:
        keys["beta"], assumption = _ASSUMED_BETA, f"β is {_ASSUMED_BETA}."
    yield _Idea(
        "add_channel", f"Add a channel to {group.path}: {group.vote} becomes {vote}", {group.path: keys}, assumption
    )
