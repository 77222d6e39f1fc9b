"""How a function depends on its proof-test interval."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from sifverify.assessment.assess import Judgement, judge
from sifverify.assessment.performance import Performance
from sifverify.assessment.targets import Judged
from sifverify.errors import NotApplicableError
from sifverify.model.function import Analysis
from sifverify.model.targets import REQUIREMENT_TITLES
from sifverify.studies.optimize.variants import Variants
from sifverify.units import display
from sifverify.units.display import MONTH

# An acceptance of these was given for today's interval, and does not stretch to another.
_NEVER_WAIVED = ("unfinished-test-cycle", "certificate-stretched")
_SWEPT_MONTHS = (1, 3, 6, 12, 18, 24, 36, 60, 84, 120, 180, 240)


@dataclass(frozen=True)
class Sweep:
    """Point estimates with every group tested at one interval, but for those that are `not_varied`."""

    months: list[int]
    pfd_avg: list[float]
    pfh: list[float]  # as it is judged
    not_varied: list[str]


class Longest(NamedTuple):
    interval: float | None  # in hours; None where the function does not pass even with monthly tests, or has none
    limited_by: str


_NO_INTERVAL = Longest(None, "there is no interval to vary")


def longest_interval(variants: Variants, subsystem: str | None = None) -> Longest:
    """The most whole months with which the function passes, as it does with all fewer.

    The measures need not rise with the interval, so every month is tried.
    """
    if variants.has_no_interval(subsystem):
        return _NO_INTERVAL
    most, limit = _ceiling(variants, subsystem)
    for months in range(1, most + 1):
        if obstacle := _obstacle(variants, variants.project.analysis, months, subsystem):
            if months == 1 and any(channel.test_duration for channel in variants.function.channels().values()):
                obstacle += " with monthly bypasses"
            return Longest((months - 1) * MONTH or None, obstacle)
    return Longest(most * MONTH or None, limit)


def longest_at_confidence(variants: Variants, confidence: float) -> Longest:
    """A number of months that passes at that confidence, while one more does not. Draws are slow, so it bisects."""
    if variants.has_no_interval():
        return _NO_INTERVAL
    analysis = replace(variants.project.analysis, confidence=confidence)
    most, limit = _ceiling(variants, None)
    passing, failing, months = 0, most + 1, 1
    while failing - passing > 1:
        if obstacle := _obstacle(variants, analysis, months, None):
            failing, limit = months, obstacle
        else:
            passing = months
        months = (passing + failing) // 2
    return Longest(passing * MONTH or None, limit)


def _ceiling(variants: Variants, subsystem: str | None) -> tuple[int, str]:
    """No interval is offered past the mission, or past the useful life of what is tested without wear_out."""
    function = variants.function
    roots = (root for root in function.subsystems if subsystem in (None, root.path))
    devices = [part.device for root in roots for part in root.all_components() if not part.device.wear_out]
    limits = [(function.mission_time, "the mission time")]
    limits += [(device.useful_life, f"the useful life of {device.id}") for device in devices if device.useful_life]
    hours, what = min(limits, key=lambda limit: limit[0])
    return int(hours / MONTH + 1e-9), what


def _obstacle(variants: Variants, analysis: Analysis, months: int, subsystem: str | None) -> str | None:
    """What keeps the function from passing with that interval, if anything does."""
    function = variants.tested_every(months, subsystem)
    if function is None:
        return "its other settings"
    function = replace(function, accepted=tuple(a for a in function.accepted if a.code not in _NEVER_WAIVED))
    try:
        judgement = judge(Performance(function, analysis))
    except NotApplicableError:
        return f"what the {analysis.method} method can describe"
    return None if judgement.verdict == "pass" else display.listing(_shortcomings(judgement))


def _shortcomings(judgement: Judgement) -> list[str]:
    if judgement.verdict == "fail":
        missed = [REQUIREMENT_TITLES[entry.key] for entry in judgement.requirements if entry.met is False]
        return missed or ["a missed hazard"]
    blockers = {entry.code: None for entry in judgement.findings if entry.level == "blocker" and not entry.accepted}
    named = [
        "the mean over whole test cycles" if code == "unfinished-test-cycle" else f"the blocker {code}"
        for code in blockers
    ]
    is_blocked = any(hazard.gaps for hazard in judgement.hazards.values())
    return named or ["a blocker of a hazard" if is_blocked else "missing evidence"]


def sweep(variants: Variants) -> Sweep:
    function, found = variants.function, Sweep([], [], [], variants.not_varied())
    if variants.has_no_interval():
        return found
    present = max((part.proof_test_interval or 0.0 for part in function.components()), default=0.0)
    for months in _SWEPT_MONTHS:
        if months * MONTH <= max(60 * MONTH, 2 * present) and (variant := variants.tested_every(months)):
            try:
                judged = Judged.of(Performance(variant, variants.project.analysis).measures).at(None)
            except NotApplicableError:
                continue
            found.months.append(months)
            found.pfd_avg.append(judged.pfd_avg)
            found.pfh.append(judged.pfh)
    return found
