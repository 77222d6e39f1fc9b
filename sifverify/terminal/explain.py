"""What `explain` prints."""

import json
from collections.abc import Mapping

import click

from sifverify.methods.measures import Curve
from sifverify.presentation import function_tables as tables
from sifverify.presentation.overview import label
from sifverify.presentation.subsets import subset_table
from sifverify.presentation.table import Table
from sifverify.results.records import DeviceData, FunctionResult
from sifverify.results.writing import adapter
from sifverify.terminal import text
from sifverify.terminal.text import paragraph
from sifverify.units import display


def as_text(function: FunctionResult, devices: Mapping[str, DeviceData]) -> str:
    findings = [
        f"{finding.level} [{label(finding)}] {finding.message}"
        + (f" ACCEPTED: {finding.accepted.reason}" if finding.accepted else "")
        for finding in function.findings
    ]
    chance = []
    if function.bands:
        chance.append(
            f"The chance of meeting the target is {display.chance(function.bands.probability_target_met, 0.7)}."
        )
    title = f"{function.id}: {function.name}" if function.name else function.id
    sections: dict[str, list[Table | str]] = {
        f"{title}: {function.verdict.upper()}": [*function.reasons, tables.requirements(function)],
        "Inputs": [tables.inputs(function, devices), subset_table(function)],
        "Demand mode": [" ".join(tables.mode(function))],
        "Results": [tables.measures(function), *chance, tables.subsystems(function), tables.over_time(function)],
        "Where the risk comes from": [
            tables.cut_sets(function),
            tables.importance(function),
            tables.shares(function),
            tables.drivers(function),
        ],
        "Methods": [tables.methods(function), tables.hazard_rates(function)],
    }
    blocks = []
    for heading, parts in sections.items():
        blocks.append(click.style(heading, bold=True))
        blocks += [
            paragraph(part, "  ") if isinstance(part, str) else text.as_text(part, "  ", 56)
            for part in parts
            if isinstance(part, str) or part.rows
        ]
    if findings:
        blocks += [click.style("Findings", bold=True), "\n".join(paragraph(line, "    ", "  ") for line in findings)]
    return "\n\n".join(blocks) + "\n"


def as_json(function: FunctionResult, curve: Curve) -> str:
    document = adapter(FunctionResult).dump_python(function, mode="json")
    document["curve"] = {"time": list(map(display.six_digits, curve.times))}
    for key, series in (("unavailability", curve.unavailability), ("frequency", curve.frequency)):
        document["curve"][key] = {name: list(map(display.six_digits, values)) for name, values in series.items()}
    return json.dumps(document, indent=2) + "\n"
