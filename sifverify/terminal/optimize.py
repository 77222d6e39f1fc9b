"""What `optimize` prints."""

import json
from collections.abc import Sequence
from dataclasses import asdict

from sifverify.presentation import figures
from sifverify.presentation.table import Table, as_text, paragraph
from sifverify.studies.optimize.optimum import Optimum
from sifverify.studies.optimize.remedies import Change, Remedy
from sifverify.units import display


def remedy_table(
    remedies: Sequence[Remedy], measure: str, trips_now: float, limit: float | None, keys: bool = False
) -> Table:
    rows = []
    for remedy in remedies:
        lines = [f"{remedy.description}.", *(f"Assumes: {assumption}" for assumption in remedy.assumptions)]
        if keys:
            lines += [f"  in {change.table}: {_written(change)}" for change in remedy.changes]
        if remedy.verdict == "incomplete" and remedy.blockers:
            lines.append(f"Still blocked by {display.listing(remedy.blockers)}.")
        trips = display.per_year(remedy.spurious_trip_rate)
        if trips == display.per_year(trips_now):
            trips = "unchanged"
        rows.append(
            (
                "\n".join(lines),
                display.figure(remedy.judged, limit),
                figures.sil(remedy.sil),
                remedy.verdict.upper(),
                trips,
            )
        )
    return Table(("Single change", display.MEASURE_NAMES[measure], "SIL", "Verdict", "Spurious trips"), rows, (1, 2, 4))


def _written(change: Change) -> str:
    def toml(value: object) -> str:
        if isinstance(value, dict):
            return f"{{ {', '.join(f'{key} = {toml(inner)}' for key, inner in value.items())} }}"
        return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value, ensure_ascii=False)

    return f"remove {change.key}" if change.value is None else f"{change.key} = {toml(change.value)}"


def _intervals(optimum: Optimum) -> Table:
    found = [("The whole function", optimum.max_proof_test_interval, optimum.limited_by)]
    for level, hours in optimum.max_proof_test_interval_by_confidence.items():
        found.append((f"  at {display.percent(float(level))} confidence", hours, optimum.limited_by_confidence[level]))
    for name, hours in optimum.max_proof_test_interval_by_subsystem.items():
        found.append((f"{figures.group_name(name)} alone", hours, optimum.limited_by_subsystem[name]))
    rows = [(title, f"{hours / display.MONTH:.0f} mo" if hours else "none", limit) for title, hours, limit in found]
    return Table(("Longest proof-test interval", "Passes up to", "Limited by"), rows, (1,))


def render(optima: Sequence[Optimum], form: str) -> str:
    if form == "json":
        return json.dumps({"sifs": list(map(asdict, optima))}, indent=2) + "\n"
    blocks = []
    for optimum in optima:
        now = f"{display.MEASURE_NAMES[optimum.measure]} {display.figure(optimum.judged, optimum.limit)}"
        trips = display.per_year(optimum.spurious_trip_rate)
        blocks.append(f"{optimum.id}: {optimum.verdict.upper()}, {now}, spurious trips {trips}")
        blocks.append(as_text(_intervals(optimum), "  "))
        if optimum.verdict != "pass":
            blocks.append(paragraph(optimum.advice, "  "))
        if optimum.remedies:
            table = remedy_table(
                optimum.remedies, optimum.measure, optimum.spurious_trip_rate, optimum.limit, keys=True
            )
            blocks.append(as_text(table, "  ", 76))
    return "\n\n".join(blocks) + "\n"
