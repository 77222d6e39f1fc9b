"""What the templates get about one function: plain text, tables and finished SVG."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from markupsafe import Markup

from sifverify.assessment.demand import measure_of
from sifverify.model.targets import SIL_LIMITS, Measure, ceilings
from sifverify.presentation import features, figures, tags
from sifverify.presentation import function_tables as tables
from sifverify.presentation.overview import shows_chance
from sifverify.presentation.remedies import left_as_described, remedy_table
from sifverify.presentation.report import design, findings, specified
from sifverify.presentation.subsets import subset_table
from sifverify.presentation.table import Table
from sifverify.presentation.wording import Wording, in_sentence, place_title
from sifverify.reporting.context import for_own_templates
from sifverify.reporting.drawing import charts
from sifverify.reporting.drawing.diagram import block_diagram
from sifverify.results.records import DeviceData, FunctionResult
from sifverify.studies.dossier import FunctionDossier
from sifverify.units import display

_MOST_ROWS = 5
_MOST_REMEDIES = 4
_TRIPS_UNKNOWN = " The spurious trips leave out the devices whose safe failure rate is not known."


def function_context(dossier: FunctionDossier, devices: Mapping[str, DeviceData]) -> dict[str, Any]:
    function, say = dossier.result, Wording(dossier.result)
    swept = _swept(function)
    remedies = dossier.remedies[:_MOST_REMEDIES]
    facts = {
        "Description": function.description,
        "Hazard": function.hazard,
        "Safe state": function.safe_state,
        "Trip points": specified.trip_points(function),
        "References": "; ".join(function.references),
    }
    bands = function.bands if shows_chance(function) else None
    uses = features.used([function], devices)
    subsets = subset_table(function, lambda path: in_sentence(place_title(path)))
    return {
        "result": function,
        "reasons": [say(reason) for reason in function.reasons],
        "facts": {title: text for title, text in facts.items() if text},
        "requirements": tables.requirements(function),
        "diagram": Markup(block_diagram(function)),
        "shared": tags.shared_devices(function),
        "architecture": design.subsystems(function, devices),
        "stated": design.stated_inputs(function),
        "subset_rates": subsets if "subset_model" in uses else Table(subsets.headers, []),
        "mode": " ".join(tables.mode(function, "Demand rate × mean down time")),
        "measures": tables.measures(function, with_expected_failures="never" in uses),
        "chance": display.chance(bands.probability_target_met, 0.7) if bands else "",
        "band_chart": Markup(charts.band_against_target(function)),
        "time_chart": Markup(charts.over_time(function, dossier.curve)),
        "over_time": _caption_over_time(dossier),
        "interval_charts": [
            Markup(charts.against_interval(function, dossier.sweep, measure, len(swept) == 1))
            for measure in swept
            if dossier.sweep.months and function.pfd_avg
        ],
        "not_swept": say(left_as_described(dossier.sweep.not_varied)),
        "cut_sets": _deciding_share(function, tables.cut_sets(function, _MOST_ROWS, say.label)),
        "importance": tables.importance(function, _MOST_ROWS, lambda path: in_sentence(say.label(path))),
        "shares": _deciding_share(function, tables.shares(function)),
        "drivers": tables.drivers(function, _MOST_ROWS - 1, partial(design.uncertain_input, function)),
        "hazard_rates": tables.hazard_rates(function),
        "advice": dossier.advice + (_TRIPS_UNKNOWN if any(f.code == "no-safe-rate" for f in function.findings) else ""),
        "remedies": remedy_table(
            remedies, function.measure, function.spurious_trip_rate, figures.limit(function), say=say
        ),
        "queries": findings.of_function(function),
        **for_own_templates.of_function(function, devices),
    }


def _deciding_share(function: FunctionResult, table: Table) -> Table:
    """Of its columns for the PFDavg and the PFH, the one that decides."""
    title = display.MEASURE_NAMES[function.measure]
    column = table.headers.index(title)
    return Table((table.headers[0], f"Share of {title}"), [(row[0], row[column]) for row in table.rows], (1,))


def _swept(function: FunctionResult) -> list[Measure]:
    """The measures to draw against the test interval: those that a target or a mode rule holds the function to.

    The curves are point estimates. Under a confidence they would show too long an interval as enough.
    """
    if function.confidence:
        return []
    modes = {function.mode, function.standard_mode, function.criterion_mode or function.mode}
    held = {measure_of(mode) for mode in modes} | {m for m in SIL_LIMITS if ceilings(function.targets, m)}
    return sorted(held)


def _caption_over_time(dossier: FunctionDossier) -> str:
    """Of the curve that the chart shows."""
    if dossier.result.measure == "pfd_avg":
        return tables.over_time(dossier.result)
    peak = display.figure(float(dossier.curve.frequency["function"].max()))
    return f"The frequency of dangerous failure, w(t), peaks at {peak} /h. Its mean over the mission is the PFH."
