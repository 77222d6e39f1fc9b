"""What the templates get about the hazards."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from markupsafe import Markup

from sifverify.presentation.hazards import tally
from sifverify.presentation.report import reliance, worksheet
from sifverify.reporting.drawing import charts
from sifverify.results.records import HazardResult
from sifverify.studies.dossier import Dossier


def hazards_context(dossier: Dossier) -> dict[str, Any]:
    hazards = dossier.hazards
    of_function: dict[str, list[HazardResult]] = defaultdict(list)
    for hazard in hazards:
        if hazard.sif:
            of_function[hazard.sif].append(hazard)
    return {
        "hazards": [_sheet(hazard, number) for number, hazard in enumerate(hazards, 1)],
        "hazard_tally": tally(hazards) if hazards else "",
        "hazard_summary": worksheet.overview(hazards),
        "hazard_anchors": {hazard.id: _anchor(number) for number, hazard in enumerate(hazards, 1)},
        "hazards_short": _falling_short(hazards),
        "from_hazards": {name: worksheet.origin_of_targets(named) for name, named in of_function.items()},
        "undesigned": [one.id for one in dossier.printed if one.id in of_function and not one.subsystems],
        "safeguard_tests": reliance.of_safeguards(dossier.project.hazards),
        "unused_safeguards": [entry.subject for entry in dossier.results.findings if entry.code == "unused-safeguard"],
    }


def _anchor(number: int) -> str:
    return f"hazard-{number}"


def _falling_short(hazards: Sequence[HazardResult]) -> list[HazardResult]:
    return sorted((hazard for hazard in hazards if hazard.verdict != "pass"), key=lambda one: one.verdict != "fail")


def _sheet(hazard: HazardResult, number: int) -> dict[str, Any]:
    consequence = worksheet.deciding(hazard)
    return {
        "result": hazard,
        "number": number,
        "anchor": _anchor(number),
        "asks": worksheet.asks(hazard),
        "causes": worksheet.causes(hazard),
        "consequences": worksheet.consequences(hazard),
        "safeguards": worksheet.safeguards(hazard),
        "queries": worksheet.findings(hazard),
        "deciding": consequence.name,
        "chart": Markup(charts.layers(worksheet.steps(hazard), consequence)),
    }
