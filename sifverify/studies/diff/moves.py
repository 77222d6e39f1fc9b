"""The inputs and results of a function as plain values, and which of them differ between two sets of results."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, asdict, dataclass, fields
from typing import Any, TypeAlias

from sifverify.model.structure import BUILT_IN
from sifverify.model.targets import SIL_LIMITS, SIL_REQUIREMENTS
from sifverify.results.records import (
    DeviceData,
    FunctionResult,
    GroupInputs,
    HazardResult,
    Input,
    ProjectData,
    ReportData,
    ResultsFile,
)

SIXTH_DIGIT = 1.1e-5  # which may differ between two spellings, or two machines
MEASURES = ("pfd_avg", "pfh", "hazard_rate", "spurious_trip_rate", "combined_pfd_avg", "csu")
SILS = ("achieved", "by_measure", "by_architecture", "by_systematic")
FUNCTION_TEXTS = ("name", "description", "hazard", "safe_state", "mode_reason")

_DERIVED = ("dc", "sff", "uncertainty")  # of a device; the rest of its record is stated
_SPELLINGS = ("lambda_d", "dc", "lambda_sd", "lambda_su")  # of rates that are recorded in any case
_OF_BANDS = ("samples", "seed", "error_factor", "beta_spread")
_NAMING_KEYS = ("name", "vote", "device", "tags", "beta")
_OTHER_OWNERS = re.compile(
    r"analysis|project|(sensor|logic|final_element|layers)(\.\d+)*( \(.*)?|(device|common cause of) .*"
)

Key: TypeAlias = tuple[str, str]  # owner and key
Values: TypeAlias = dict[Key, Any]


@dataclass(frozen=True)
class Moved:
    """`owner` is a device, a group, a device in a group, a common cause, "analysis", "project", or empty for the
    function itself. A device whose id could be taken for another owner is "device ID".
    """

    owner: str
    key: str
    old: Any
    new: Any


def moved(old: Values, new: Values) -> list[Moved]:
    def same(a: Any, b: Any) -> bool:
        return abs(a - b) <= SIXTH_DIGIT * abs(a) if isinstance(a, float) and isinstance(b, float) else bool(a == b)

    return [Moved(*key, old.get(key), new.get(key)) for key in {**old, **new} if not same(old.get(key), new.get(key))]


def moved_project(old: ResultsFile, new: ResultsFile) -> list[Moved]:
    """What belongs to no one function. What another version leaves empty, it may not have recorded."""
    found = moved(_project_values(old), _project_values(new))
    if old.tool.version == new.tool.version:
        return found
    always = {field.name for field in fields(ProjectData) if field.default is MISSING}
    return [entry for entry in found if entry.key in always or None not in (entry.old, entry.new)]


def _project_values(results: ResultsFile) -> Values:
    about = asdict(results.project) | asdict(results.report or ReportData())
    for number, revision in enumerate(about.pop("revisions") or (), 1):
        about |= {f"revisions.{number}.{key}": value for key, value in revision.items()}
    values: Values = {("project", key): value for key, value in about.items()}
    return values | {("analysis", key): getattr(results.analysis, key) for key in _OF_BANDS}


def result_values(function: FunctionResult) -> Values:
    values = {key: getattr(function, key) for key in ("verdict", "mode", "standard_mode", "criterion_mode", *MEASURES)}
    values |= {f"sil_{key}": getattr(function.sil, key) for key in SILS}
    if function.method != "fault_tree":
        values |= {f"fault_tree {key}": getattr(function.methods.get("fault_tree"), key, None) for key in SIL_LIMITS}
    if function.confidence:
        values |= {"judged_pfd_avg": function.judged_pfd_avg, "judged_pfh": function.judged_pfh}
    return {("", key): value for key, value in values.items()}


def moved_results(old: FunctionResult, new: FunctionResult) -> list[Moved]:
    """With what is achieved against each requirement that both sides have."""
    before, after = result_values(old), result_values(new)
    earlier = {entry.key: entry for entry in old.requirements}
    for now in (entry for entry in new.requirements if entry.key in earlier):
        was = earlier[now.key]
        if now.key not in SIL_REQUIREMENTS:
            before["", f"{now.key} achieved"], after["", f"{now.key} achieved"] = was.achieved, now.achieved
        elif before.get(("", now.key)) is None and after.get(("", now.key)) is None:
            before["", f"{now.key} at best"] = None if was.achieved is None else int(was.achieved)
            after["", f"{now.key} at best"] = None if now.achieved is None else int(now.achieved)
    return moved(before, after)


def targets(function: FunctionResult) -> dict[str, float]:
    confidence = {"confidence": function.confidence} if function.confidence else {}
    return {"target_sil": function.sil.target, **function.targets, **confidence}


def moved_inputs(
    old: FunctionResult, new: FunctionResult, old_results: ResultsFile, new_results: ResultsFile
) -> list[Moved]:
    """A device or group that only one side has is named once, by its group's devices or vote, and not key by key."""
    is_sampled = bool(old.confidence or new.confidence)
    before, after = _inputs(old, old_results, is_sampled), _inputs(new, new_results, is_sampled)
    if old_results.tool.version != new_results.tool.version:
        # A built-in setting that only one version records is no change of the project.
        for function, own, other in ((old, before, after), (new, after, before)):
            for key, entry in _settings(function):
                if key not in other and (entry.origin.startswith(BUILT_IN) or _is_model_of_a_cause(key)):
                    own[key] = own[_uncertainty_of(key)] = None
    on_both_sides = {owner for owner, _ in before} & {owner for owner, _ in after}
    groups = {group.path for function in (old, new) for group in function.groups}
    return [
        entry
        for entry in moved(before, after)
        if entry.owner in on_both_sides or entry.key in (_NAMING_KEYS if entry.owner in groups else ("beta",))
        if entry.key not in _SPELLINGS or None not in (entry.old, entry.new)
    ]


def _inputs(function: FunctionResult, results: ResultsFile, is_sampled: bool) -> Values:
    own = {"demand_rate": function.demand, **targets(function), **_acceptances(function)}
    own |= {key: getattr(function, key) for key in FUNCTION_TEXTS}
    own["references"] = list(function.references) or None
    for key, stated in function.specification.items():
        own |= {key: stated} if isinstance(stated, str) else {f"{key} {tag}": text for tag, text in stated.items()}
    values: Values = {("", key): value for key, value in own.items()}
    for key in ("method", "mode_rule", "continuous_threshold", *(("samples", "seed") if is_sampled else ())):
        values["analysis", key] = getattr(results.analysis, key)
    for group in function.groups:
        values |= _group(group)
        for part in group.devices:
            values |= _device(part.device, results.devices[part.device])
    for setting, entry in _settings(function):
        values[setting], values[_uncertainty_of(setting)] = entry.value, entry.uncertainty
        values[setting[0], f"{setting[1]} basis"] = entry.basis
    return values


def _is_model_of_a_cause(setting: Key) -> bool:
    """Results of version 0.1.0 have only its factor."""
    owner, key = setting
    return owner.startswith("common cause of ") and key == "ccf_model"


def _uncertainty_of(setting: Key) -> Key:
    owner, key = setting
    return owner, f"{key} uncertainty"


def _settings(function: FunctionResult) -> Iterator[tuple[Key, Input]]:
    tables: list[tuple[str, Mapping[str, Input]]] = [("", function.settings)]
    for group in function.groups:
        tables.append((group.path, group.settings))
        tables += [(f"{group.path} ({part.device})", part.settings) for part in group.devices]
    for cause in function.common_cause:
        tables.append((f"common cause of {cause.device} in {', '.join(sorted(cause.tags))}", cause.settings))
    return (((owner, key), entry) for owner, table in tables for key, entry in table.items())


def _acceptances(function: FunctionResult | HazardResult) -> dict[str, Any]:
    accepted = {f"{f.code} {f.subject or ''}".strip(): f.accepted for f in function.findings if f.accepted}
    texts = {f"accepted {name} {key}": text for name, entry in accepted.items() for key, text in asdict(entry).items()}
    return {"accepted": sorted(accepted) or None, **texts}


def _group(group: GroupInputs) -> Values:
    facts = {
        "name": group.name,
        "vote": group.vote,
        "tags": [" + ".join(tag or "none" for tag in row) for row in group.device_tags or ()] or group.tags or None,
        "sc": group.sc,
        "sc_reason": group.sc_reason,
        "device": [part.device for part in group.devices] or None,
        "spurious_vote": None if group.vote.removesuffix("D") == group.spurious_vote else group.spurious_vote,
    }
    return {(group.path, key): value for key, value in facts.items()}


def _device(name: str, device: DeviceData) -> Values:
    facts = {key: value for key, value in asdict(device).items() if key not in _DERIVED}
    facts["dc"] = device.dc if device.lambda_d is not None else None
    facts["mttfd"] = None if device.b10d else device.mttfd  # where it is stated
    if device.mttfd:
        facts["lambda_d"] = None
    revealed = (device.lambda_s or 0.0) + (device.lambda_dd or 0.0)
    total = revealed + (device.lambda_du or 0.0)
    from_rates = revealed / total if device.lambda_du or (total and device.wear_out) else None
    if device.sff is not None and (from_rates is None or abs(from_rates - device.sff) > 1e-4):
        facts["sff"] = device.sff  # stated, so an input of its own
    facts |= {f"{key} uncertainty": spread for key, spread in device.uncertainty.items()}
    owner = f"device {name}" if _OTHER_OWNERS.fullmatch(name) else name
    return {(owner, key): value for key, value in facts.items()}


def acceptance_values(hazard: HazardResult) -> Values:
    return {("", key): value for key, value in _acceptances(hazard).items()}


def moved_equipment(
    old: list[GroupInputs], new: list[GroupInputs], old_results: ResultsFile, new_results: ResultsFile
) -> list[Moved]:
    """Of a hazard's safeguards. A device or group that only one side has is named once, as for a function."""
    before, after = _equipment(old, old_results), _equipment(new, new_results)
    on_both_sides = {owner for owner, _ in before} & {owner for owner, _ in after}
    groups = {group.path for group in (*old, *new)}
    return [
        entry
        for entry in moved(before, after)
        if entry.owner in on_both_sides or (entry.owner in groups and entry.key in _NAMING_KEYS)
        if entry.key not in _SPELLINGS or None not in (entry.old, entry.new)
    ]


def _equipment(groups: list[GroupInputs], results: ResultsFile) -> Values:
    values: Values = {}
    for group in groups:
        values |= _group(group)
        tables = {group.path: group.settings}
        for part in group.devices:
            values |= _device(part.device, results.devices[part.device])
            tables[f"{group.path} ({part.device})"] = part.settings
        for owner, table in tables.items():
            for key, entry in table.items():
                values[owner, key], values[_uncertainty_of((owner, key))] = entry.value, entry.uncertainty
                values[owner, f"{key} basis"] = entry.basis
    return values
