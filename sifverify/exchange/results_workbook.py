"""The report's tables as a workbook.

The sheets made here are for programs: rates are per hour and times in hours, as in results.json.
Those for people follow them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from sifverify.exchange.titled_sheets import titled_sheets
from sifverify.exchange.xlsx_writer import workbook
from sifverify.pipeline import Results, project_of
from sifverify.presentation import tags
from sifverify.presentation.schedule import SCHEDULE_HEADERS
from sifverify.results.records import DeviceData, FunctionResult, HazardResult, Input
from sifverify.results.summary import SUMMARY_COLUMNS, summary_row
from sifverify.studies.schedule import schedule


def _sheet(records: Iterable[dict[str, Any]]) -> list[list[Any]]:
    rows = list(records)
    keys = list({key: None for row in rows for key in row}) or ["none"]
    return [keys, *([row.get(key) for key in keys] for row in rows)]


def _inputs(function: FunctionResult) -> Iterator[dict[str, Any]]:
    tables: list[tuple[str | None, str | None, dict[str, Input]]] = [(None, None, function.settings)]
    for group in function.groups:
        yield {"id": function.id, "group": group.path, "device": None, "key": "vote", "value": group.vote}
        if group.device_tags:
            yield {"id": function.id, "group": group.path, "device": None, "key": "tags", "value": tags.listed(group)}
        tables += [
            (group.path, None, group.settings),
            *((group.path, part.device, part.settings) for part in group.devices),
        ]
    tables += [(", ".join(cause.tags), cause.device, cause.settings) for cause in function.common_cause]
    for path, device, settings in tables:
        for key, entry in settings.items():
            yield {
                "id": function.id,
                "group": path,
                "device": device,
                "key": key,
                "value": ", ".join(map(str, entry.value)) if isinstance(entry.value, tuple) else entry.value,
                "origin": entry.origin,
            } | ({"basis": entry.basis} if entry.basis else {})


def _device(name: str, device: DeviceData) -> dict[str, Any]:
    data = {key: value for key, value in asdict(device).items() if key not in ("uncertainty", "wear_out")}
    return {"device": name, **data, **{f"wear_out_{key}": value for key, value in (device.wear_out or {}).items()}}


def results_workbook(results: Results) -> bytes:
    functions, tests = results.sifs, schedule(project_of(results))
    judged: list[FunctionResult | HazardResult] = [*functions, *results.hazards]
    about = {key: getattr(results.project, key) for key in ("name", "document", "revision", "date")}
    sheets: dict[str, list[list[Any]]] = {
        "Summary": [list(SUMMARY_COLUMNS), *(list(summary_row(function).values()) for function in functions)],
        "Requirements": _sheet({"id": f.id, **asdict(entry)} for f in functions for entry in f.requirements),
        "Subsystems": _sheet(
            {"id": f.id, "subsystem": name, **asdict(part)} for f in functions for name, part in f.subsystems.items()
        ),
        "Cut sets": _sheet(
            {
                "id": f.id,
                "cut_set": " and ".join(cut.members),
                "share_of_pfd_avg": cut.share.pfd_avg,
                "share_of_pfh": cut.share.pfh,
            }
            for f in functions
            for cut in f.contributors.cut_sets
        ),
        "Methods": _sheet(
            {"id": f.id, "method": name}
            | {key: getattr(result, key, None) for key in ("pfd_avg", "pfh", "spurious_trip_rate", "not_applicable")}
            | {"notes": " ".join(getattr(result, "notes", ())) or None}
            for f in functions
            for name, result in f.methods.items()
        ),
        "Findings": _sheet(
            {"id": f.id, **asdict(finding), "accepted": finding.accepted and finding.accepted.reason}
            for f in judged
            for finding in f.findings
        ),
        "Inputs": _sheet(row for function in functions for row in _inputs(function)),
        "Devices": _sheet(_device(name, device) for name, device in results.devices.items()),
        "Test schedule": [
            list(SCHEDULE_HEADERS),
            *([*row, ", ".join(ids)[:32_000]] for row, ids in tests.items()),
        ],
        "About": [
            ["key", "value"],
            ["units", "Rates are per hour, and times are in hours."],
            *([key, value] for key, value in (about | asdict(results.analysis)).items()),
            ["tool", f"{results.tool.name} {results.tool.version}"],
            *([f"SHA-256 of {file.path}", file.sha256] for file in results.inputs),
        ],
    }
    if subsets := [{"id": f.id, **asdict(rate)} for f in functions for rate in f.subset_rates]:
        sheets["Subset rates"] = _sheet(subsets)
    titled = titled_sheets(results, tests)
    return workbook(sheets | titled, results.project.date, for_people=list(titled))
