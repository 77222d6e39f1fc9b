"""Conventions that flatter a function. Each is taken away in turn, to see whether a pass rests on it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from sifverify.assessment.findings.settling import finding
from sifverify.assessment.performance import Performance
from sifverify.model.common_cause.tables import C_FACTORS
from sifverify.model.function import Function
from sifverify.model.parameter import Parameter
from sifverify.model.structure import Component
from sifverify.model.targets import SIL_LIMITS, strictest
from sifverify.model.whole_cycles import over_whole_overhaul_cycles, over_whole_test_cycles
from sifverify.results.records import Finding
from sifverify.units import display
from sifverify.units.display import MEASURE_NAMES

USUAL_SWITCH_OVER = Parameter(0.98)  # K in IEC 61508-6, annex B


def _ageing_together(function: Function) -> Function | None:
    """Unrelated test dates do nothing against wear, or for what only an overhaul ends: those age together."""
    independent = any(channel.independent for channel in function.channels().values())
    return replace(function, ageing_together=True) if independent else None


def _erring_from_the_start(function: Function) -> Function | None:
    erring = any(part.test_error for part in function.components())
    return function.with_components(lambda part: replace(part, starts_new=False)) if erring else None


def _usual_switch_over(function: Function) -> Function | None:
    redundant = [part for group in function.groups() if group.redundant for part in group.all_components()]
    assumed = {id(part) for part in redundant if part.assumes_switch_over}

    def usual(part: Component) -> Component:
        return replace(part, switch_over=USUAL_SWITCH_OVER) if id(part) in assumed else part

    return function.with_components(usual) if assumed else None


def _subsets_apart(function: Function) -> Function | None:
    """Merging loses something only where a subset can be too small to defeat the vote."""
    merged = any(
        group.k > 2 and cause and cause.model in C_FACTORS
        for group in function.groups()
        for cause in group.common_cause
    )
    return replace(function, subsets="apart") if merged else None


class _Doubt(NamedTuple):
    code: str
    without: Callable[[Function], Function | None]  # None where the function does not use the convention
    message: str  # with a place for the figures
    implied_by: str | None = None  # it is not raised beside that one, while that stands


_DOUBTS = (
    _Doubt(
        "unfinished-test-cycle",
        over_whole_test_cycles,
        "The mission starts or ends partway through a test cycle, which flatters the mean. Over whole cycles {}. "
        "Test more often, or improve the design.",
    ),
    _Doubt(
        "unfinished-test-cycle",
        _erring_from_the_start,
        "The time before the first proof test is free of test errors, which flatters the mean. Over later cycles {}. "
        "Improve the design, or the test procedure.",
    ),
    _Doubt(
        "unfinished-overhaul-cycle",
        over_whole_overhaul_cycles,
        "The mission ends partway between two overhauls, which flatters the mean. Over whole cycles {}. "
        "Overhaul more often, or accept this if the plant's life really ends then.",
        implied_by="unfinished-test-cycle",
    ),
    _Doubt(
        "independent-optimistic",
        _ageing_together,
        "Independent tests are taken to spread even the failures that no test reveals, and any wear. With those "
        "ageing together, {}. Improve the design.",
    ),
    _Doubt(
        "switch-over-optimistic",
        _usual_switch_over,
        "Every detected fault is taken to switch its channel out. With the 98 % of IEC 61508-6, {}. "
        "State the switch_over of the safety manual.",
    ),
    _Doubt(
        "subsets-merged",
        _subsets_apart,
        "The published convention leaves out a common failure of some channels that meets a failure of the others. "
        "With it, {}. Add margin.",
    ),
)


def doubts(performance: Performance) -> Iterator[Finding]:
    """They are tried by the fault tree, whatever method decides."""
    exact = performance.by_fault_tree
    standing: set[str | None] = set()
    for doubt in _DOUBTS:
        variant = None if doubt.implied_by in standing else doubt.without(exact.function)
        if variant and exact.meets_failure_targets:
            worse = Performance(variant, exact.analysis)
            if not worse.meets_failure_targets:
                standing |= {doubt.code} - {acceptance.code for acceptance in exact.function.accepted}
                yield finding(doubt.code, doubt.message.format(_missed(exact, worse)))


def _missed(before: Performance, after: Performance) -> str:
    function, judged = after.function, after.judged
    figures = []
    for measure in SIL_LIMITS:
        sil = function.target_sil if measure in after.needed_measures else 0
        limit = strictest(function.targets, measure, sil)
        if limit is None or getattr(judged, measure) < limit:
            continue
        now, was = (display.figure(getattr(performance.judged, measure), limit) for performance in (after, before))
        unit = " /h" if measure == "pfh" else ""
        figures.append(f"{MEASURE_NAMES[measure]} is {now}{unit} in place of {was}{unit}")
    if not figures and not judged.targets_met(function).get("target_csu", True):
        now, was = (display.figure(p.figure("csu"), function.targets["target_csu"]) for p in (after, before))
        figures.append(f"the CSU is {now} in place of {was}")
    if not figures:
        now, was = (
            display.per_year(p.hazard_rate, function.targets.get("tolerable_hazard_rate")) for p in (after, before)
        )
        figures.append(f"the hazard rate is {now} in place of {was}")
    return f"{display.listing(figures)}, which misses a target"
