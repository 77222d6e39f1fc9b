"""The names that only a user's own templates read. A name that a release gave to templates stays for good."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from sifverify.presentation import figures, overview, tags
from sifverify.presentation import function_tables as tables
from sifverify.presentation.schedule import schedule_table
from sifverify.project.format import keys
from sifverify.results.records import DeviceData, FunctionResult, Input
from sifverify.studies.dossier import Dossier
from sifverify.units import display

_HALF_A_PAGE = 26  # rows of inputs, or fifties of letters in them


def of_project(dossier: Dossier, analysis_defaults: Mapping[str, object]) -> dict[str, Any]:
    return {"defaults": _defaults(dossier, analysis_defaults), "schedule": schedule_table(dossier.schedule)}


def of_function(function: FunctionResult, devices: Mapping[str, DeviceData]) -> dict[str, Any]:
    inputs = _inputs(function, devices)
    return {
        "inputs": inputs,
        "inputs_are_short": len(inputs) + sum(len(line) for row in inputs for line in row["lines"]) / 50 < _HALF_A_PAGE,
        "subsystems": tables.subsystems(function),
        "methods": tables.methods(function),
        "findings": [(overview.label(entry), entry) for entry in function.findings if entry.code != "built-in-default"],
    }


def _defaults(dossier: Dossier, of_analysis: Mapping[str, object]) -> list[str]:
    """Every built-in default that was used."""
    results = dossier.results
    places: dict[str, list[str]] = defaultdict(list)
    for function in results.sifs:
        for finding in function.findings:
            if finding.code == "built-in-default":
                places[finding.message].append(function.id)
    lines = [
        f"{message.removesuffix('.')} ({'all functions' if len(ids) == len(results.sifs) > 1 else overview.some(ids)})."
        for message, ids in places.items()
    ]
    if of_analysis:
        taken = (f"{key} = {keys.shown(key, value)}" for key, value in of_analysis.items())
        lines.append(f"The analysis takes {display.listing(taken)}.")
    return lines


def _settings(function: FunctionResult, settings: Mapping[str, Input]) -> list[tuple[str, str, str]]:
    """Each key with its value and, in a word, where it came from."""

    def origin(table: str) -> str:
        if table.startswith("sif."):
            return "function" if table == f"sif.{function.id}" else "group"
        return "device" if table.startswith("devices.") else table

    # The spread that [analysis] gives every plain β is stated once, under the method.
    return [
        (
            key,
            keys.shown(key, entry.value) if "spread" in (entry.uncertainty or ()) else tables.setting(key, entry),
            origin(entry.origin),
        )
        for key, entry in settings.items()
    ]


def _inputs(function: FunctionResult, devices: Mapping[str, DeviceData]) -> list[dict[str, Any]]:
    def row(title: str, settings: Mapping[str, Input], *lines: str | None, device: bool = False) -> dict[str, Any]:
        return {
            "title": title,
            "lines": list(filter(None, lines)),
            "settings": _settings(function, settings),
            "device": device,
            "wide": not device and sum(len(line or "") for line in lines) > 60,
        }

    rows = [row("Function", function.settings)]
    for group in function.groups:
        title = f"{figures.group_name(group.path)}, {group.vote}"
        trips = group.spurious_vote != group.vote.removesuffix("D") and f"Trips on {group.spurious_vote}"
        claim = group.sc_reason and f"Claims SC {group.sc}: {group.sc_reason}"
        rows.append(row(title, group.settings, group.name, tags.listed(group), trips or None, claim))
        for part in group.devices:
            data = devices[part.device]
            rows.append(
                row(
                    part.device,
                    part.settings,
                    tables.failure_data(data),
                    f"Source: {data.source or 'none'}",
                    device=True,
                )
            )
    rows += [
        row(f"Common cause of {cause.device}", cause.settings, ", ".join(cause.tags)) for cause in function.common_cause
    ]
    return rows
