"""What is asked of a deferral or a bypass, and the answer."""

from collections.abc import Callable

from sifverify.presentation import overview
from sifverify.presentation.figures import NONE, yearly
from sifverify.presentation.operation import amounts
from sifverify.presentation.table import Table
from sifverify.results.operation import Change, Outcome, WhatIf
from sifverify.units import display


def request(change: Change) -> str:
    if change.kind == "bypass":
        return f"Bypass {change.tag} for {amounts.asked(change.time)}."
    dates = f", from {change.due} to {change.deferred_to}" if change.due and change.deferred_to else ""
    return f"Defer the proof test of {change.tag} by {amounts.asked(change.time)}{dates}."


def outcome(met: bool) -> str:
    return "met" if met else "NOT MET"


def answer(asked: WhatIf) -> str:
    missed, total = sum(not function.met for function in asked.sifs), len(asked.sifs)
    if asked.met:
        which = {1: "the function", 2: "both functions"}.get(total, f"all {total:,} functions")
        return f"The target is met by {which} concerned."
    if not missed:
        return "The request is NOT shown to meet the targets."
    which = "the function" if total == 1 else f"{missed:,} of the {total:,} functions"
    return f"The target is NOT met by {which} concerned."


def functions(asked: WhatIf) -> Table:
    """A hazard rate that decides has a row of its own, under its function."""
    kinds = [kind for kind in ("defer", "bypass") if any(change.kind == kind for change in asked.changes)]
    rows = []
    for one in asked.sifs:
        longest = {"defer": one.longest_deferral, "bypass": one.longest_bypass}
        rows.append(
            (
                one.id,
                outcome(one.met),
                amounts.measure_name(one.measure),
                display.figure(one.planned, one.limit),
                display.figure(one.judged, one.limit),
                amounts.limit(one.limit, one.planned, one.judged),
                amounts.peak(one.peak_pfd),
                *(amounts.longest(longest[kind]) for kind in kinds),
            )
        )
        if one.hazard_rate is not None and one.hazard_limit is not None:
            rates = yearly(one.hazard_rate, one.hazard_limit), yearly(one.hazard_limit, one.hazard_rate)
            rows.append(("", "", "Hazard rate", NONE, *rates, "", *("" for _ in kinds)))
    headers = ["Function", "Outcome", "Measure", "As planned", "As asked", "Limit", "Peak PFD"]
    headers += [{"defer": "Longest deferral", "bypass": "Longest bypass"}[kind] for kind in kinds]
    return Table(headers, rows, range(3, len(headers)))


def longest(asked: WhatIf) -> list[str]:
    """The time that every function allows, and the function that sets it."""
    lines = []
    deferrals = {one.id: one.longest_deferral for one in asked.sifs if one.longest_deferral is not None}
    bypasses = {one.id: one.longest_bypass for one in asked.sifs if one.longest_bypass is not None}
    for noun, times, other in (("deferral", deferrals, "bypass"), ("bypass", bypasses, "deferral")):
        if not times or asked.reasons:
            continue
        least = min(times.values())
        given = f", with the {other} as asked" if deferrals and bypasses else ""
        setting = [name for name, time in times.items() if time == least]
        by = f" ({overview.some(setting)})" if len(setting) < len(times) else ""
        if (shown := amounts.longest(least)) == "none":
            lines.append(f"No {noun} meets the target{given}{by}.")
        else:
            lines.append(f"The longest {noun} is {shown}{given}{by}.")
    return lines


def unprotected(asked: WhatIf) -> str | None:
    ids = [one.id for one in asked.sifs if one.unprotected]
    if not ids:
        return None
    hazards = "its hazard" if len(ids) == 1 else "their hazards"
    return f"During the bypass {overview.some(ids)} cannot act, and the plant is UNPROTECTED against {hazards}."


def reasons(asked: WhatIf, say: Callable[[str], str] = str) -> list[str]:
    """Why it is refused. One that several functions share stands once."""
    missed = [one for one in asked.sifs if not one.met]
    return [*map(say, asked.reasons), *_shared(missed, lambda one: one.reasons, say)]


def warnings(asked: WhatIf, say: Callable[[str], str] = str) -> list[str]:
    return _shared(asked.sifs, lambda one: one.warnings, say)


def _shared(outcomes: list[Outcome], texts: Callable[[Outcome], list[str]], say: Callable[[str], str]) -> list[str]:
    places: dict[str, list[str]] = {}
    for one in outcomes:
        for text in texts(one):
            places.setdefault(text, []).append(one.id)
    return [f"{overview.some(ids)}: {say(text)}" for text, ids in places.items()]


def assumptions(asked: WhatIf) -> list[str]:
    kinds = {change.kind for change in asked.changes}
    if asked.as_of:
        lines = [f"The figures are those of the current test cycle, by the records up to {asked.as_of}."]
    else:
        lines = ["No records are used: the figures are those of the design's worst test cycle, with no earlier bypass."]
    if "defer" in kinds:
        lines.append("A deferral lengthens that one cycle.")
    if lower := [one.id for one in asked.sifs if one.judged < 0.99 * one.planned]:
        lines.append(
            f"The mean of {overview.some(lower)} falls only because the cycle is longer, while other tags are tested "
            "in time. A deferral never makes a function safer."
        )
    if "bypass" in kinds:
        lines.append(
            "A bypass holds the channel failed at the cycle's end, or just before another channel's test if that is "
            "worse. It is averaged over the cycle or one year, whichever is shorter."
        )
    if recorded := [one for one in asked.sifs if one.recorded_bypass]:
        times = overview.some([f"{amounts.hours(one.recorded_bypass)} for {one.id}" for one in recorded])
        lines.append(f"The bypasses and long repairs already recorded count too: {times}.")
    for level in sorted({one.confidence for one in asked.sifs if one.confidence}):
        ids = [one.id for one in asked.sifs if one.confidence == level]
        lines.append(f"The measure of {overview.some(ids)} is judged at {display.percent(level)} confidence.")
    lines.append("Every other test is done in time, and nothing else is bypassed or known to have failed.")
    lines.append("A longest time is rounded down, holds for the tags alike, and is at most one test interval.")
    return lines
