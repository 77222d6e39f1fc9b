"""What the templates get about the whole project."""

import base64
from collections import Counter, defaultdict
from typing import Any

from markupsafe import Markup

from sifverify.presentation import figures, overview
from sifverify.presentation.function_tables import failure_data, properties, spread
from sifverify.presentation.schedule import schedule_table
from sifverify.presentation.table import Table
from sifverify.project.format import keys
from sifverify.project.format.schema import AnalysisTable, ProjectTable, RevisionTable
from sifverify.reporting.drawing import charts
from sifverify.results.records import DeviceData
from sifverify.studies.dossier import Dossier
from sifverify.units import display

_ON_FIRST_PAGE = 900  # characters of reasons


def project_context(dossier: Dossier) -> dict[str, Any]:
    results, project, functions = dossier.results, dossier.project, dossier.printed
    about = {key: getattr(project.about, key) for key in ProjectTable.model_fields}
    about["revisions"] = [
        {key: getattr(entry, key) for key in RevisionTable.model_fields} for entry in about["revisions"] or ()
    ]
    logo, chart = project.style.logo, charts.overview(functions)
    short = sorted((f for f in functions if f.verdict != "pass"), key=lambda f: f.verdict != "fail")
    room, listed = _ON_FIRST_PAGE, 0
    while listed < len(short) and room > 0:
        room -= max(110, len(" ".join(short[listed].reasons)), 5 * len(short[listed].id))
        listed += 1
    return {
        "project": about,
        "paper": project.style.paper,
        "logo": logo and f"data:{logo[0]};base64,{base64.b64encode(logo[1]).decode()}",
        "user_style": Markup(project.style.stylesheet.replace("</", "<\\/")),
        "version": results.tool.version,
        "analysis": results.analysis,
        "beta_spread": display.percent(results.analysis.beta_spread),
        "error_factor": display.number(results.analysis.error_factor),
        "results": functions,
        "anchors": {function.id: f"function-{number}" for number, function in enumerate(functions, 1)},
        "counts": {
            verdict: Counter(f.verdict for f in functions)[verdict] for verdict in ("pass", "fail", "incomplete")
        },
        "tally": overview.tally(functions),
        "remarks": " ".join(overview.remarks(results)),
        "open_warnings": sum(len(function.open_findings("warning")) for function in functions),
        "overview_chart": chart and Markup(chart),
        "short_first": short[:listed],
        "short_rest": short[listed:],
        "summary": overview.overview(functions, names=True),
        "sort_values": [figures.judged(function) for function in functions],
        "defaults": _defaults(dossier),
        "devices": _devices(results.devices),
        "unused": [finding.subject for finding in results.findings if finding.code == "unused-device"],
        "schedule": schedule_table(dossier.schedule),
        "selftest": dossier.selftest,
        "files": results.inputs,
    }


def _defaults(dossier: Dossier) -> list[str]:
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
    analysis, table = dossier.project.analysis, dossier.project.main.table.analysis
    stated = table.stated() if table else {}
    names = ["method", "mode_rule", "continuous_threshold", "samples"]
    names += ["seed", "error_factor", "beta_spread"] if analysis.samples else []
    built_in = [key for key in names if key not in stated and getattr(analysis, key) == AnalysisTable.built_in()[key]]
    if built_in:
        taken = (f"{key} = {keys.shown(key, getattr(analysis, key))}" for key in built_in)
        lines.append(f"The analysis takes {display.listing(taken)}.")
    return lines


def _devices(devices: dict[str, DeviceData]) -> Table:
    rows = []
    for name, device in devices.items():
        about = filter(None, (name, device.description, " ".join(filter(None, (device.manufacturer, device.model)))))
        spreads: dict[str, list[str]] = defaultdict(list)
        for key, uncertainty in device.uncertainty.items():
            spreads[spread(key, uncertainty)].append(key)
        data = [
            failure_data(device),
            *(text if len(spreads) == 1 else f"{', '.join(keys)}: {text}" for text, keys in spreads.items()),
        ]
        facts = ", ".join(
            _property(key, value) for key, value in properties(device).items() if (key, value) != ("hft", 0)
        )
        rows.append(("\n".join(about), "\n".join(data), facts, device.source or "none"))
    return Table(("Device", "Failure data and uncertainty", "Properties", "Source"), rows)


def _property(key: str, value: Any) -> str:
    title = keys.short_title(key)
    shown = figures.coverage(value) if key in ("dc", "sff") else keys.shown(key, value)
    return f"{title if title.isupper() else title[0].lower() + title[1:]} {shown}"
