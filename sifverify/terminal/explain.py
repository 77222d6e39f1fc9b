"""What `explain` prints."""

import json
from collections.abc import Mapping, Sequence

import click

from sifverify.methods.measures import Curve
from sifverify.presentation import function_tables as tables
from sifverify.presentation.hazards import overview
from sifverify.presentation.overview import label
from sifverify.presentation.subsets import subset_table
from sifverify.presentation.table import Table
from sifverify.results.records import DeviceData, FunctionResult, HazardResult
from sifverify.results.writing import adapter
from sifverify.terminal import text
from sifverify.terminal.text import paragraph
from sifverify.units import display


def as_text(function: FunctionResult, devices: Mapping[str, DeviceData], hazards: Sequence[HazardResult] = ()) -> str:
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
        **({"Hazards": _hazards(hazards)} if hazards else {}),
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
    if not function.groups:  # figures of zero would flatter a function that has no design
        for heading in ("Results", "Where the risk comes from", "Methods"):
            del sections[heading]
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


def _hazards(hazards: Sequence[HazardResult]) -> list[Table | str]:
    reasons = (f"{hazard.id}: {reason}" for hazard in hazards if hazard.verdict != "pass" for reason in hazard.reasons)
    rule = "The function takes the sum of their demand rates and the strictest of their needs, or its own if higher."
    return [overview(hazards), rule, *reasons]


def as_json(function: FunctionResult, curve: Curve, hazards: Sequence[HazardResult] = ()) -> str:
    document = adapter(FunctionResult).dump_python(function, mode="json")
    document["curve"] = {"time": list(map(display.six_digits, curve.times))}
    for key, series in (("unavailability", curve.unavailability), ("frequency", curve.frequency)):
        document["curve"][key] = {name: list(map(display.six_digits, values)) for name, values in series.items()}
    if hazards:
        document["hazards"] = [adapter(HazardResult).dump_python(hazard, mode="json") for hazard in hazards]
    return json.dumps(document, indent=2) + "\n"
