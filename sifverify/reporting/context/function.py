"""What the templates get about one function: plain text, tables and finished SVG."""

from collections.abc import Mapping
from typing import Any

from markupsafe import Markup

from sifverify.model.targets import Measure
from sifverify.presentation import figures
from sifverify.presentation import function_tables as tables
from sifverify.presentation.overview import label
from sifverify.presentation.remedies import remedy_table
from sifverify.project.format import keys
from sifverify.reporting.drawing import charts
from sifverify.reporting.drawing.diagram import block_diagram
from sifverify.results.records import DeviceData, FunctionResult, Input
from sifverify.studies.dossier import FunctionDossier
from sifverify.units import display

_MOST_ROWS = 5
_MOST_REMEDIES = 4
_HALF_A_PAGE = 26  # rows of inputs, or fifties of letters in them
_SHOWN_ELSEWHERE = ("built-in-default",)  # each is marked among the inputs, and listed among the assumptions


def function_context(dossier: FunctionDossier, devices: Mapping[str, DeviceData]) -> dict[str, Any]:
    function = dossier.result
    swept: list[Measure] = ["pfd_avg"] if function.measure == "pfd_avg" else ["pfd_avg", "pfh"]
    remedies = dossier.remedies[:_MOST_REMEDIES]
    inputs = _inputs(function, devices)
    facts = {
        "Description": function.description,
        "Hazard": function.hazard,
        "Safe state": function.safe_state,
        "References": "; ".join(function.references),
    }
    return {
        "result": function,
        "facts": {title: text for title, text in facts.items() if text},
        "requirements": tables.requirements(function),
        "diagram": Markup(block_diagram(function)),
        "inputs": inputs,
        "inputs_are_short": len(inputs) + sum(len(line) for row in inputs for line in row["lines"]) / 50 < _HALF_A_PAGE,
        "mode": " ".join(tables.mode(function)),
        "measures": tables.measures(function),
        "chance": function.bands and display.chance(function.bands.probability_target_met, 0.7),
        "subsystems": tables.subsystems(function),
        "band_chart": Markup(charts.band_against_target(function)),
        "time_chart": Markup(charts.over_time(function, dossier.curve)),
        "over_time": tables.over_time(function),
        "interval_charts": [
            Markup(charts.against_interval(function, dossier.sweep, measure, len(swept) == 1))
            for measure in swept
            if dossier.sweep.months and function.pfd_avg
        ],
        "cut_sets": tables.cut_sets(function, _MOST_ROWS),
        "importance": tables.importance(function, _MOST_ROWS),
        "shares": tables.shares(function),
        "drivers": tables.drivers(function, _MOST_ROWS - 1),
        "methods": tables.methods(function),
        "hazard_rates": tables.hazard_rates(function),
        "advice": dossier.advice,
        "remedies": remedy_table(remedies, function.measure, function.spurious_trip_rate, figures.limit(function)),
        "findings": [
            (label(finding), finding) for finding in function.findings if finding.code not in _SHOWN_ELSEWHERE
        ],
    }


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
        rows.append(row(title, group.settings, group.name, ", ".join(group.tags), trips or None, claim))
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
