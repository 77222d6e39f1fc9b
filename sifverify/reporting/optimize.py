"""What `optimize` prints."""

import json
from collections.abc import Sequence
from dataclasses import asdict

from sifverify.model import display
from sifverify.reporting import figures
from sifverify.reporting.table import Table, as_text, paragraph
from sifverify.studies.optimize import Optimum
from sifverify.studies.remedies import Remedy


def remedy_table(
    remedies: Sequence[Remedy], measure: str, trips_now: float, limit: float | None, keys: bool = False
) -> Table:
    rows = []
    for remedy in remedies:
        lines = [f"{remedy.description}.", *(f"Assumes: {assumption}" for assumption in remedy.assumptions)]
        if keys:
            lines += [f"  in {c.table}: {c.key} = {json.dumps(c.value, ensure_ascii=False)}" for c in remedy.changes]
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


def render(optima: Sequence[Optimum], form: str) -> str:
    if form == "json":
        return json.dumps({"sifs": list(map(asdict, optima))}, indent=2) + "\n"
    blocks = []
    for optimum in optima:
        now = f"{display.MEASURE_NAMES[optimum.measure]} {display.figure(optimum.judged, optimum.limit)}"
        trips = display.per_year(optimum.spurious_trip_rate)
        blocks.append(f"{optimum.id}: {optimum.verdict.upper()}, {now}, spurious trips {trips}")
        intervals = {"The whole function": optimum.max_proof_test_interval}
        for level, hours in optimum.max_proof_test_interval_by_confidence.items():
            intervals[f"  at {display.percent(float(level))} confidence"] = hours
        for name, hours in optimum.max_proof_test_interval_by_subsystem.items():
            intervals[f"{figures.group_name(name)} alone"] = hours
        rows = [(title, f"{hours / display.MONTH:.0f} mo" if hours else "none") for title, hours in intervals.items()]
        blocks.append(as_text(Table(("Longest proof-test interval", "Meets the failure targets"), rows, (1,)), "  "))
        if optimum.verdict != "pass":
            blocks.append(paragraph(optimum.advice, "  "))
        if optimum.remedies:
            table = remedy_table(
                optimum.remedies, optimum.measure, optimum.spurious_trip_rate, optimum.limit, keys=True
            )
            blocks.append(as_text(table, "  ", 76))
    return "\n\n".join(blocks) + "\n"
