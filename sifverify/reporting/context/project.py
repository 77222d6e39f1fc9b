"""What the templates get about the whole project."""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import Any

from markupsafe import Markup

from sifverify.presentation import features, figures, overview
from sifverify.presentation.function_tables import failure_data, properties, spread
from sifverify.presentation.report import comparison, conclusions, design, findings, reliance, revision
from sifverify.presentation.table import Table
from sifverify.presentation.wording import Wording, in_sentence
from sifverify.project.format import keys
from sifverify.project.format.schema import AnalysisTable, ProjectTable, RevisionTable
from sifverify.project.loading import Project
from sifverify.reporting.context import for_own_templates
from sifverify.reporting.context.hazards import hazards_context
from sifverify.reporting.context.style import style_context
from sifverify.reporting.drawing import charts
from sifverify.results.records import DeviceData, FunctionResult, HazardResult
from sifverify.studies.dossier import Dossier
from sifverify.units import display

_ON_FIRST_PAGE = 900  # characters of reasons
_NO_BREAK = "\u00a0"


def project_context(dossier: Dossier, prints_hazards: bool = True) -> dict[str, Any]:
    results, project, functions = dossier.results, dossier.project, dossier.printed
    about = {key: getattr(project.about, key) for key in ProjectTable.model_fields}
    about["revisions"] = [
        {key: getattr(entry, key) for key in RevisionTable.model_fields} for entry in about["revisions"] or ()
    ]
    hazards, of_hazards = dossier.hazards, hazards_context(dossier)
    designed = [function for function in functions if function.id not in of_hazards["undesigned"]]
    chart = charts.overview(designed)
    short = sorted((_worded(f) for f in functions if f.verdict != "pass"), key=lambda f: f.verdict != "fail")
    formula_decides = functions if results.analysis.method != "fault_tree" else []
    analysis_defaults = _analysis_defaults(project)
    judged: list[FunctionResult | HazardResult] = [*functions, *hazards]
    room, listed = _ON_FIRST_PAGE // (3 if of_hazards["hazards_short"] else 1), 0
    while listed < len(short) and room > 0:
        room -= max(110, len(" ".join(short[listed].reasons)), 5 * len(short[listed].id))
        listed += 1
    return {
        "project": about,
        **style_context(project.style),
        "version": results.tool.version,
        "analysis": results.analysis,
        "beta_spread": display.percent(results.analysis.beta_spread),
        "error_factor": display.number(results.analysis.error_factor),
        "results": functions,
        "anchors": {function.id: f"function-{number}" for number, function in enumerate(functions, 1)},
        "features": features.used(functions, results.devices),
        "counts": {
            verdict: Counter(f.verdict for f in functions)[verdict] for verdict in ("pass", "fail", "incomplete")
        },
        "tally": " ".join(filter(None, (overview.tally(functions) if functions else "", of_hazards["hazard_tally"]))),
        "remarks": " ".join(overview.remarks(results, Wording(*formula_decides))),
        "open_warnings": sum(len(one.open_findings("warning")) for one in judged),
        "overview_chart": chart and Markup(chart),
        "short_first": short[:listed],
        "short_rest": short[listed:],
        "summary": _without_figures(overview.for_report(functions), of_hazards["undesigned"]),
        "designs": design.votes_and_intervals(functions),
        "sort_values": [figures.judged(function) for function in functions],
        "method_title": Wording()(f"The {results.analysis.method} formulas"),
        "default_table": design.defaults(functions, analysis_defaults),
        "conclusions": conclusions.conclusions(functions, hazards),
        "waivers": conclusions.waivers(functions, hazards),
        "actions": conclusions.actions(dossier.functions, hazards),
        "since": revision.since(dossier.previous, results, dossier.changes)
        if dossier.previous and dossier.changes
        else None,
        "devices": _devices(results.devices, bool(results.analysis.samples)),
        "unused": [finding.subject for finding in results.findings if finding.code == "unused-device"],
        "relied_on": reliance.by_tag(project.functions, functions),
        "conditions": reliance.conditions(project.functions, functions),
        "notes": findings.notes(functions),
        "by_method": comparison.by_method(designed),
        "method_remarks": comparison.remarks(functions),
        "selftest": dossier.selftest,
        "files": results.inputs,
        "prints_hazards": bool(hazards) and prints_hazards,
        **of_hazards,
        **for_own_templates.of_project(dossier, analysis_defaults),
    }


def _analysis_defaults(project: Project) -> dict[str, object]:
    analysis, table = project.analysis, project.main.table.analysis
    stated = table.stated() if table else {}
    names = ["method", "mode_rule", "continuous_threshold", "samples"]
    names += ["seed", "error_factor", "beta_spread"] if analysis.samples else []
    taken = {key: getattr(analysis, key) for key in names if key not in stated}
    return {key: value for key, value in taken.items() if value == AnalysisTable.built_in()[key]}


def _without_figures(summary: Table, undesigned: list[str]) -> Table:
    """A function with no design computes to 0, which would read as perfect."""
    kept = summary.headers.index("Value")
    rows = [(*row[:kept], *(figures.NONE for _ in row[kept:])) if row[0] in undesigned else row for row in summary.rows]
    return replace(summary, rows=rows)


def _worded(function: FunctionResult) -> FunctionResult:
    return replace(function, reasons=list(map(Wording(function), function.reasons)))


def _devices(devices: dict[str, DeviceData], with_bands: bool) -> Table:
    rows = []
    for name, device in devices.items():
        about = filter(None, (name, device.description, " ".join(filter(None, (device.manufacturer, device.model)))))
        spreads: dict[str, list[str]] = defaultdict(list)
        for key, uncertainty in device.uncertainty.items() if with_bands else ():
            spreads[spread(key, uncertainty)].append(keys.short_title(key) if key in keys.KEYS else key)
        data = [
            failure_data(device),
            *(text if len(spreads) == 1 else f"{', '.join(names)}: {text}" for text, names in spreads.items()),
        ]
        facts = ", ".join(
            _property(key, value, device) for key, value in properties(device).items() if (key, value) != ("hft", 0)
        )
        rows.append(("\n".join(about), "\n".join(data), facts, device.source or "none"))
    return Table(("Device", "Failure data and uncertainty", "Properties", "Source"), rows)


def _property(key: str, value: Any, device: DeviceData) -> str:
    title = keys.short_title(key)
    shown = figures.coverage(value) if key in ("dc", "sff") else keys.shown(key, value)
    if key == "sff" and not device.lambda_s and value == device.dc:  # with no safe rate, only diagnostics count
        shown = f"at least {shown}"
    return f"{in_sentence(title)}{': ' if key == 'sc_basis' else _NO_BREAK}{shown}"
