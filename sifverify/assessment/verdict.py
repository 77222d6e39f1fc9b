"""Each requirement, whether it is met, and the verdict with its reasons in plain words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from sifverify.assessment import architecture
from sifverify.assessment.architecture import Limit
from sifverify.assessment.demand import measure_of
from sifverify.assessment.performance import Performance
from sifverify.methods.fault_tree.fault_tolerance import fault_tolerance
from sifverify.model.function import Function
from sifverify.model.targets import SIL_LIMITS, SIL_REQUIREMENTS, TARGETS, takes_confidence
from sifverify.project.format import keys
from sifverify.results.records import Finding, Requirement, Sil, Verdict
from sifverify.units import display
from sifverify.units.display import MEASURE_NAMES, six_digits

HAZARD_BLOCKED = "The analysis of the hazard "
EVIDENCE_MISSING = "Evidence is missing: "


@dataclass(frozen=True)
class Constraints:
    """What does not depend on failure rates, for each subsystem."""

    tolerance: Mapping[str, int]
    architecture: Mapping[str, Limit]
    systematic: Mapping[str, Limit]

    @classmethod
    def of(cls, performance: Performance) -> "Constraints":
        function = performance.function
        low_demand = performance.modes.standard == "low" and function.mode in (None, "low")
        target = function.target_sil
        tolerance = {group.path: fault_tolerance(group) for group in function.subsystems}
        return cls(
            tolerance,
            {
                g.path: architecture.by_architecture(g, tolerance[g.path], low_demand, target)
                for g in function.subsystems
            },
            {g.path: architecture.by_systematic(g) for g in function.subsystems},
        )


def _whole(function: Function, limits: Mapping[str, Limit]) -> Limit:
    absent = [Limit(4, (f"the {_name(name)}",)) for name in function.missing_subsystems]
    return architecture.lowest([*absent, *limits.values()])


def _name(subsystem: str) -> str:
    return f"{subsystem.replace('_', ' ')} subsystem"


def sil(performance: Performance, constraints: Constraints) -> Sil:
    function, judged, modes = performance.function, performance.judged, performance.modes
    by_measure, by_criterion, by_standard = (
        int(judged.sil(measures)) if function.subsystems else None
        for measures in (modes.measures, [measure_of(modes.by_criterion)], [measure_of(modes.standard)])
    )
    hardware, systematic = (_whole(function, c).established for c in (constraints.architecture, constraints.systematic))
    achieved = (
        None if by_measure is None or hardware is None or systematic is None else min(by_measure, hardware, systematic)
    )
    return Sil(function.target_sil, by_measure, hardware, systematic, achieved, by_criterion, by_standard)


def requirements(performance: Performance, constraints: Constraints) -> list[Requirement]:
    function, judged = performance.function, performance.judged
    partial = bool(function.missing_subsystems)

    def requirement(
        key: str, required: float, achieved: float | None, met: bool, unsure: bool = partial
    ) -> Requirement:
        return Requirement(key, six_digits(required), achieved, (None if unsure else True) if met else False)

    target, by_measure = function.target_sil, int(judged.sil(performance.modes.measures))
    undecided = by_measure < target and performance.rests_on_mode_rule  # the other mode rule would meet it
    if undecided:
        by_measure = max(int(judged.sil([measure])) for measure in performance.needed_measures)
    found = [requirement("sil_by_measure", target, by_measure, by_measure >= target, partial or undecided)]
    for key, limits in (
        ("sil_by_architecture", constraints.architecture),
        ("sil_by_systematic", constraints.systematic),
    ):
        limit = _whole(function, limits)
        found.append(requirement(key, target, limit.sil, limit.sil >= target, bool(limit.missing)))
    times_are_known = all(part.device.response_time is not None for part in function.components())
    for key, required in function.targets.items():
        unsure = partial or (TARGETS[key].figure == "response_time" and not times_are_known)
        achieved, met = performance.against_target(key)
        found.append(requirement(key, required, achieved, met, unsure))
    return found


def shown(requirement: Requirement) -> tuple[str, str]:
    """What is required and what is achieved, with their units."""
    key, required, achieved = requirement.key, requirement.required, requirement.achieved
    if key in SIL_REQUIREMENTS:
        return f"SIL {required:.0f}", f"SIL {achieved:.0f}"
    return keys.shown(key, required), "no limit" if achieved is None else TARGETS[key].shown(achieved, required)


def decide(
    performance: Performance, constraints: Constraints, required: list[Requirement], findings: list[Finding]
) -> tuple[Verdict, list[str]]:
    function = performance.function
    failures = [
        reason for entry in required if entry.met is False for reason in _failure(entry, performance, constraints)
    ]
    limits = (_whole(function, constraints.architecture), _whole(function, constraints.systematic))
    missing = architecture.lowest(limits).missing
    gaps = [f"{EVIDENCE_MISSING}{display.listing(missing)}."] if missing else []
    gaps += [entry.message for entry in findings if entry.level == "blocker" and not entry.accepted]
    if failures or gaps:
        return "fail" if failures else "incomplete", failures + gaps
    if any(entry.met is None for entry in required):
        return "pass", ["Every requirement that can be checked is met, and the gaps are accepted for stated reasons."]
    met = f"SIL {function.target_sil} is met by measure, architecture and systematic capability"
    return "pass", [f"{met}, and so is every other target." if len(required) > 3 else f"{met}."]


def with_hazards(verdict: Verdict, reasons: list[str], hazards: Mapping[str, Verdict]) -> tuple[Verdict, list[str]]:
    """A function does not pass while a hazard that names it falls short."""
    missed, blocked = ([name for name in hazards if hazards[name] == kind] for kind in ("fail", "incomplete"))
    if not missed and not blocked:
        return verdict, reasons
    more = [f"The hazard {name} is not brought down to its tolerable rate." for name in missed]
    more += [f"{HAZARD_BLOCKED}{name} has an open blocker." for name in blocked]
    return "fail" if missed or verdict == "fail" else "incomplete", (reasons if verdict != "pass" else []) + more


def _failure(entry: Requirement, performance: Performance, constraints: Constraints) -> Iterator[str]:
    function, judged, target = performance.function, performance.judged, performance.function.target_sil
    confidence = f" at {display.percent(performance.confidence)} confidence" if performance.confidence else ""
    if entry.key == "sil_by_measure":
        for measure in sorted(performance.modes.measures):
            if (reached := judged.sil([measure])) < target:
                unit = " /h" if measure == "pfh" else ""
                yield (
                    f"{MEASURE_NAMES[measure]} is {display.figure(getattr(judged, measure))}{unit}{confidence}, which "
                    f"reaches SIL {reached}; SIL {target} needs less than {SIL_LIMITS[measure][target]:.0e}{unit}."
                ).replace("e-0", "e-")
    elif entry.key == "sil_by_architecture":
        for group in function.subsystems:
            if (allowed := constraints.architecture[group.path].sil) < target:
                yield (
                    f"The architecture of the {_name(group.path)} (HFT {constraints.tolerance[group.path]}, "
                    f"{group.hft_route}) allows SIL {allowed}, not SIL {target}."
                )
    elif entry.key == "sil_by_systematic":
        for name, limit in constraints.systematic.items():
            if limit.sil < target:
                needed = f"SIL {target} needs SC {target}"
                yield f"The systematic capability of the {_name(name)} is SC {limit.sil}; {needed}."
    else:
        wanted, achieved = shown(entry)
        level = confidence if takes_confidence(entry.key) else ""
        bound = "at least" if TARGETS[entry.key].at_least else "at most"
        yield f"{TARGETS[entry.key].title} is {achieved}{level}; it must be {bound} {wanted}."
