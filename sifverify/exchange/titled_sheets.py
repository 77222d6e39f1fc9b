"""The sheets of the results workbook that are for people to read."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from sifverify.exchange.titled_columns import PER_HOUR, PER_YEAR, PERCENT, YEARS, Column, Row, declared, sheet
from sifverify.model.structure import BUILT_IN
from sifverify.model.targets import SIL_REQUIREMENTS, TARGETS
from sifverify.presentation import figures
from sifverify.presentation.hazards import asked_sil, required_rrf
from sifverify.presentation.wording import Wording
from sifverify.project.format.keys import KEYS
from sifverify.project.format.schema import DeviceTable, Settings
from sifverify.results.records import (
    CauseResult,
    ConsequenceResult,
    DeviceData,
    FunctionResult,
    GroupInputs,
    HazardResult,
    Input,
    ResultsFile,
)
from sifverify.studies.schedule import Tested, in_counting_order

_LONGEST_LIST = 32_000  # characters, within what a cell holds
_SETTINGS = (*Settings.model_fields, "ccf_factor")
_UNTAGGED = re.compile(r"(.+) ((?:sensor|logic|final_element|layers)(?:\.\d+)*)(?: #(\d+))?")


def titled_sheets(results: ResultsFile, schedule: Mapping[Tested, list[str]]) -> dict[str, list[list[Any]]]:
    functions = sorted(results.sifs, key=lambda function: in_counting_order(function.id))
    hazards = sorted(results.hazards, key=lambda hazard: in_counting_order(hazard.id))
    sheets = {}
    if functions:
        sheets["Verdicts"] = sheet(map(_verdict, functions))
    if hazards:
        sheets["Hazards"] = sheet(_consequence(hazard, one) for hazard in hazards for one in hazard.consequences)
        sheets["Causes of hazards"] = sheet(_cause(hazard, cause) for hazard in hazards for cause in hazard.causes)
    if functions:
        sheets["Design and settings"] = sheet(row for function in functions for row in _design(function))
    return sheets | {
        "Failure data": sheet(_device(name, device) for name, device in results.devices.items()),
        "Tests by tag": sheet(_tests(tested, ids) for tested, ids in schedule.items()),
    }


def _verdict(function: FunctionResult) -> Row:
    band, bands, settings = figures.deciding_band(function), function.bands, function.settings
    return {
        declared("id"): function.id,
        declared("name"): function.name,
        Column("Verdict"): function.verdict.upper(),
        declared("target_sil"): function.sil.target,
        Column("Achieved SIL"): function.sil.achieved,
        declared("mode"): function.mode,
        Column("PFDavg"): function.pfd_avg,
        Column("RRF"): function.rrf,
        Column("PFH", PER_HOUR): function.pfh,
        Column("Measure that decides"): "PFDavg" if function.measure == "pfd_avg" else "PFH, per hour",
        declared("confidence"): function.confidence,
        Column("Value that is judged"): figures.judged(function),
        Column("Its 5th percentile"): band and band.p05,
        Column("Its 95th percentile"): band and band.p95,
        Column("Draws that meet the PFD and PFH targets", PERCENT): bands and bands.probability_target_met,
        **{Column(title): getattr(function.sil, key.removeprefix("sil_")) for key, title in SIL_REQUIREMENTS.items()},
        Column("CSU"): function.csu,
        Column("Expected failures in the mission"): function.expected_failures,
        Column("PFDavg with layers"): function.combined_pfd_avg,
        Column("Hazard rate", PER_YEAR): function.hazard_rate,
        Column("Spurious trip rate", PER_YEAR): function.spurious_trip_rate,
        Column("Mean time to a spurious trip", YEARS): function.mttfs,
        declared("demand_rate"): function.demand_rate,
        **{declared(key): _value(settings, key) for key in ("demand_duration", "hold_failure_rate", "mission_time")},
        **{declared(key): function.target(key) for key in TARGETS},
        Column("Open warnings"): len(function.open_findings("warning")),
        Column("Reasons"): " ".join(map(Wording(function), function.reasons)),
    }


def _value(settings: Mapping[str, Input], key: str) -> object:
    return settings[key].value if key in settings else None


def _design(function: FunctionResult) -> Iterator[Row]:
    """A row for each device of a group, for each vote over members, and for each common cause across groups."""

    def row(
        part: str,
        device: str | None,
        tags: Sequence[str],
        settings: Mapping[str, Input],
        group: GroupInputs | None = None,
    ) -> Row:
        unstated = [
            KEYS[key].title for key in _SETTINGS if key in settings and settings[key].origin.startswith(BUILT_IN)
        ]
        return {
            declared("id"): function.id,
            Column("Part"): part,
            declared("name"): group and group.name,
            declared("vote"): group and group.vote,
            declared("spurious_vote"): group and group.spurious_vote,
            declared("device"): device,
            declared("tags"): ", ".join(tags)[:_LONGEST_LIST] or None,
            **{declared(key): _value(settings, key) for key in _SETTINGS},
            Column("Systematic capability claimed"): group and group.sc,
            Column("Not stated, and taken by default"): "; ".join(unstated) or None,
        }

    for group in function.groups:
        name = figures.group_name(group.path)
        if not group.devices:
            yield row(name, None, group.tags, group.settings, group)
        for place, part in enumerate(group.devices):
            own = [tags[place] for tags in group.device_tags if tags[place]] if group.device_tags else group.tags
            yield row(name, part.device, list(dict.fromkeys(own)), group.settings | part.settings, group)
    if "logic" in function.settings:
        yield row("Logic, hard-wired", None, (), {})
    for number, cause in enumerate(function.common_cause, 1):
        yield row(f"Common cause {number}", cause.device, cause.tags, cause.settings)


def _device(name: str, device: DeviceData) -> Row:
    data = asdict(device)
    return {declared("device"): name, **{declared(key): data[key] for key in DeviceTable.model_fields if key in data}}


def _tests(tested: Tested, ids: list[str]) -> Row:
    tag = tested.tag
    if (place := _UNTAGGED.fullmatch(tag)) and place[1] in ids:
        tag = f"{place[1]}: {figures.group_name(place[2])}{f', channel {place[3]}' if place[3] else ''}"
    return {
        Column("Tag"): tag,
        **{declared(key): value for key, value in tested._asdict().items() if key != "tag"},
        Column("Functions"): ", ".join(ids)[:_LONGEST_LIST],
    }


def _factors(factors: Mapping[str, float]) -> str | None:
    return "; ".join(f"{name}: {value:g}" for name, value in factors.items())[:_LONGEST_LIST] or None


def _consequence(hazard: HazardResult, consequence: ConsequenceResult) -> Row:
    rrf = consequence.required_rrf
    return {
        Column("Hazard"): hazard.id,
        Column("Description"): hazard.description,
        Column("Function"): hazard.sif,
        Column("Verdict of the hazard"): hazard.verdict.upper(),
        Column("Consequence"): consequence.name,
        Column("Modifiers"): _factors(consequence.modifiers),
        Column("Tolerable rate", PER_YEAR): consequence.tolerable_rate,
        Column("Rate without the function", PER_YEAR): consequence.unmitigated_rate,
        Column("Of that, not covered", PER_YEAR): consequence.uncovered_rate,
        Column("Required RRF"): required_rrf(rrf) if rrf is None else rrf,
        Column("Mitigated rate", PER_YEAR): consequence.mitigated_rate,
        Column("Tolerable rate met"): "Not known" if consequence.met is None else consequence.met,
        Column("Demand rate of the hazard", PER_YEAR): hazard.demand_rate,
        Column("The hazard asks for"): asked_sil(hazard),
        Column("Open warnings"): len(hazard.open_findings("warning")),
        Column("Reasons"): " ".join(hazard.reasons)[:_LONGEST_LIST],
    }


def _cause(hazard: HazardResult, cause: CauseResult) -> Row:
    credit = {safeguard.id: safeguard.credited_pfd_avg for safeguard in hazard.safeguards}
    return {
        Column("Hazard"): hazard.id,
        Column("Cause"): cause.name,
        Column("Kind", key="kind"): cause.kind,
        Column("Tags"): ", ".join(cause.tags)[:_LONGEST_LIST] or None,
        Column("Rate", PER_YEAR): cause.rate,
        Column("Enabling conditions"): _factors(cause.enabling),
        Column("Rate where enabled", PER_YEAR): cause.enabled_rate,
        Column("Safeguards before, with PFDavg"): _factors({name: credit[name] for name in cause.before}),
        Column("Rate after those", PER_YEAR): cause.rate_after_before,
        Column("Covered by the function"): cause.covered if hazard.sif else None,
        Column("Safeguards after, with PFDavg"): _factors({name: credit[name] for name in cause.after}),
        Column("Rate with all safeguards", PER_YEAR): cause.unmitigated_rate,
        Column("Mitigated rate", PER_YEAR): cause.mitigated_rate,
        Column("Source"): cause.source,
    }
