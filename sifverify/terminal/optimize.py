"""What `optimize` prints."""

import json
from collections.abc import Sequence
from dataclasses import asdict

from sifverify.presentation import figures
from sifverify.presentation.remedies import left_as_described, remedy_table
from sifverify.presentation.table import Table
from sifverify.studies.optimize.optimum import Optimum
from sifverify.terminal.text import as_text, paragraph
from sifverify.units import display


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
        trips = figures.yearly(optimum.spurious_trip_rate)
        blocks.append(f"{optimum.id}: {optimum.verdict.upper()}, {now}, spurious trips {trips}")
        blocks.append(as_text(_intervals(optimum), "  "))
        if optimum.not_varied:
            blocks.append(paragraph(left_as_described(optimum.not_varied), "  "))
        if optimum.verdict != "pass":
            blocks.append(paragraph(optimum.advice, "  "))
        if optimum.remedies:
            table = remedy_table(
                optimum.remedies, optimum.measure, optimum.spurious_trip_rate, optimum.limit, keys=True
            )
            blocks.append(as_text(table, "  ", 76))
    return "\n\n".join(blocks) + "\n"
