"""What the templates get about the whole project."""

import base64
import re
from collections import Counter, defaultdict
from itertools import groupby
from typing import Any

from markupsafe import Markup

from sifverify.model.function import Analysis
from sifverify.pipeline import Results
from sifverify.presentation import figures
from sifverify.presentation import overview as terminal
from sifverify.presentation.function_tables import failure_data, spread
from sifverify.presentation.table import Table
from sifverify.project.format.schema import ProjectTable, RevisionTable
from sifverify.project.loading import Project
from sifverify.reporting.drawing import charts
from sifverify.results.records import DeviceData
from sifverify.studies.selftest import outcome, selftest
from sifverify.units import display

_ON_FIRST_PAGE = 900  # characters of reasons
_TAGS_IN_A_ROW = 4
SCHEDULE_HEADERS = ("Tag", "Device", "Proof test", "First at", "Partial test", "Overhaul", "Functions")


def project_view(results: Results) -> dict[str, Any]:
    project = results._project
    about = {key: getattr(project.about, key) for key in ProjectTable.model_fields}
    about["revisions"] = [
        {key: getattr(entry, key) for key in RevisionTable.model_fields} for entry in about["revisions"] or ()
    ]
    logo, chart = project.style.logo, charts.overview(results.sifs)
    short = sorted((f for f in results.sifs if f.verdict != "pass"), key=lambda f: f.verdict != "fail")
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
        "results": results.sifs,
        "anchors": {function.id: f"function-{number}" for number, function in enumerate(results.sifs, 1)},
        "counts": {
            verdict: Counter(f.verdict for f in results.sifs)[verdict] for verdict in ("pass", "fail", "incomplete")
        },
        "tally": terminal.tally(results.sifs),
        "remarks": " ".join(terminal.remarks(results)),
        "open_warnings": sum(len(function.open_findings("warning")) for function in results.sifs),
        "overview_chart": chart and Markup(chart),
        "short_first": short[:listed],
        "short_rest": short[listed:],
        "summary": terminal.overview(results.sifs, names=True),
        "sort_values": [figures.judged(function) for function in results.sifs],
        "defaults": _defaults(results),
        "devices": _devices(results.devices),
        "unused": [finding.subject for finding in results.findings if finding.code == "unused-device"],
        "schedule": _schedule(project),
        "selftest": outcome(selftest()),
        "files": results.inputs,
    }


def _defaults(results: Results) -> list[str]:
    """Every built-in default that was used."""
    places: dict[str, list[str]] = defaultdict(list)
    for function in results.sifs:
        for finding in function.findings:
            if finding.code == "built-in-default":
                places[finding.message].append(function.id)
    lines = [
        f"{message.removesuffix('.')} ({'all functions' if len(ids) == len(results.sifs) > 1 else terminal.some(ids)})."
        for message, ids in places.items()
    ]
    analysis, table = results._project.analysis, results._project.main.table.analysis
    stated = table.stated() if table else {}
    keys = ["method", "mode_rule", "continuous_threshold", "samples"]
    keys += ["seed", "error_factor", "beta_spread"] if analysis.samples else []
    built_in = [key for key in keys if key not in stated and getattr(analysis, key) == getattr(Analysis(), key)]
    if built_in:
        taken = (f"{key} = {display.setting(key, getattr(analysis, key))}" for key in built_in)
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
        facts = {
            "type": device.type,
            "SC": None if device.sc is None else f"{device.sc}{f' ({device.sc_basis})' if device.sc_basis else ''}",
            "HFT": device.hft or None,
            "DC": None if device.dc is None else figures.coverage(device.dc),
            "SFF": None if device.sff is None else figures.coverage(device.sff),
            "useful life": device.useful_life and display.time(device.useful_life),
            "responds in": None if device.response_time is None else display.time(device.response_time),
        }
        properties = ", ".join(f"{key} {value}" for key, value in facts.items() if value is not None)
        rows.append(("\n".join(about), "\n".join(data), properties, device.source or "none"))
    return Table(("Device", "Failure data and uncertainty", "Properties", "Source"), rows)


def schedule(
    project: Project,
) -> dict[tuple[str, str, float | None, float | None, float | None, float | None], list[str]]:
    """The columns of SCHEDULE_HEADERS, in hours. A tag that two functions test differently stands twice."""
    rows: dict[Any, dict[str, None]] = defaultdict(dict)
    for function in project.functions:
        for channel in function.channels(layers=True).values():
            for part in channel.components:
                first, interval = part.proof_tests(channel.phase) or (None, None)
                tag = channel.tag if channel.tagged else f"{function.id} {channel.tag}"
                rows[tag, part.device.id, interval, first, part.partial_test_interval, part.overhaul_interval][
                    function.id
                ] = None
    return {key: list(rows[key]) for key in sorted(rows, key=lambda key: _in_counting_order(key[0]))}


def _in_counting_order(tag: str) -> str:
    """A sort key that puts PT-9 before PT-10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), tag.casefold())


def _schedule(project: Project) -> Table:
    devices: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for (tag, device, *times), ids in schedule(project).items():
        devices[tag, *(display.time(hours) if hours else figures.NONE for hours in times), terminal.some(ids)].append(
            device
        )
    rows = [(tag, " + ".join(names), *rest) for (tag, *rest), names in devices.items()]
    alike = [(rest, [row[0] for row in run]) for rest, run in groupby(rows, lambda row: row[1:])]
    joined = [
        (", ".join(tags[at : at + _TAGS_IN_A_ROW]), *rest)
        for rest, tags in alike
        for at in range(0, len(tags), _TAGS_IN_A_ROW)
    ]
    return Table(SCHEDULE_HEADERS, joined, (2, 3, 4, 5))
