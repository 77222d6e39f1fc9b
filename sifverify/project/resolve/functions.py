"""An outlined function to a resolved one."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from sifverify import limits
from sifverify.model.calendar import Dates
from sifverify.model.common_cause.alike import as_channels
from sifverify.model.function import Function, SharedCause
from sifverify.model.hazard import OF_HAZARDS, OwnClaims
from sifverify.model.structure import Channel, Group, Setting
from sifverify.model.targets import TARGETS
from sifverify.project.format import schema, specification
from sifverify.project.format.fields import suggestion
from sifverify.project.format.source import Place, Problems
from sifverify.project.format.validation import require, was_emptied
from sifverify.project.resolve import vote_causes
from sifverify.project.resolve.bypasses import bypass_starts, with_starts
from sifverify.project.resolve.groups import BUILT_IN_VALUES, GroupResolver
from sifverify.project.resolve.hazards.hazards import resolve_hazards
from sifverify.project.resolve.inheritance import Stated, flattened, look_up, recorded, scope_of, stated_settings
from sifverify.project.resolve.shared_groups import FunctionOutline, Library
from sifverify.project.resolve.statements.acceptances import acceptances
from sifverify.project.resolve.statements.left_out import bearing_on
from sifverify.units import display
from sifverify.units.quantities import Vote

_TEXTS = ("name", "description", "hazard", "safe_state", "mode_reason")


def resolve_function(outline: FunctionOutline, library: Library, problems: Problems) -> Function | None:
    """None where anything it needs was refused."""
    table, place = outline.table, outline.place
    hazard_entries = library.hazards.get(table.id, []) if table.id else []
    complete = require(table, place, problems) & _has_target(outline, library, problems)
    demand = _demand(outline, library, problems)
    mission = look_up("mission_time", (outline.scope, library.defaults)) or BUILT_IN_VALUES["mission_time"]
    if mission.place and mission.value > limits.MISSION:
        problems.add(
            mission.place, "past-limit", f"is past the limit of {display.time(limits.MISSION)}; check the unit"
        )
        return None
    mission_known = "mission_time" not in library.refused | place.refused
    resolver = GroupResolver(library, problems, outline, mission.value if mission_known else None)
    subsystems = tuple(map(resolver.resolve, outline.subsystems))
    layers = tuple(map(resolver.resolve, outline.layers))
    _check_mode(table, demand.value if demand else None, place, problems)
    accepted = acceptances(table.accepted, place, problems)
    hazards = resolve_hazards(hazard_entries, resolver, mission.value, problems)
    items = {item.tag: item for group in subsystems + layers for item in group.all_items()}
    causes = [_shared_cause(index, outline, items, library, problems) for index in range(len(table.common_cause or ()))]
    if table.specification and outline.sound:
        tags = [item.tag for group in subsystems for item in group.all_items() if item.tagged]
        specification.check_tags(table.specification, tags, place.at("specification"), problems)
    if not (complete and demand and outline.sound and resolver.sound and len(hazards) == len(hazard_entries)):
        return None
    assert table.id is not None
    copied: dict[str, Any] = {key: getattr(table, key) or None for key in _TEXTS}
    devices = (part.device.id for root in subsystems + layers for part in root.all_components())
    settings = {"mission_time": Setting(mission.value, mission.origin)}
    if table.demand_rate is None and demand.origin != OF_HAZARDS:
        settings["demand_rate"] = Setting(demand.value, demand.origin)
    targets = {key: value for key in TARGETS if (value := getattr(table, key))}
    function = Function(
        id=table.id,
        target_sil=table.target_sil or 0,
        demand_rate=demand.value if isinstance(demand.value, float) else None,
        mission_time=mission.value,
        subsystems=subsystems,
        hard_wired=isinstance(table.logic, schema.HardWired),
        layers=layers,
        shared_causes=tuple(filter(None, causes)),
        accepted=accepted,
        targets=targets,
        references=table.references or (),
        specification=table.specification.stated() if table.specification else {},
        demand_class=demand.value if demand.value in ("low", "high") else None,
        demand_duration=table.demand_duration,
        hold_failure_rate=table.hold_failure_rate,
        energise_to_trip=bool(table.energise_to_trip),
        mode=table.mode,
        settings=settings,
        stated=stated_settings(outline.scope),
        not_stroked=tuple(resolver.not_stroked),
        left_out=bearing_on(table.id, devices, library.left_out),
        hazards=hazards,
        own=OwnClaims(table.target_sil or 0, demand.value, targets, table.mode) if hazards else None,
        **copied,
    )
    if (count := _test_dates(function)) > limits.TEST_DATES:
        message = f"has {count:,} test dates, past the limit of {limits.TEST_DATES:,}; check the units of its intervals"
        problems.add(place, "past-limit", message)
        return None
    return _as_computed(function)


def _has_target(outline: FunctionOutline, library: Library, problems: Problems) -> bool:
    table, place = outline.table, outline.place
    if table.target_sil is not None or (table.id and table.id in library.hazards):
        return "target_sil" not in place.refused
    if "target_sil" not in place.refused and not was_emptied(place):
        problems.add(place.at("target_sil"), "missing", "is missing; add a line like target_sil = 2")
    return False


def _demand(outline: FunctionOutline, library: Library, problems: Problems) -> Stated | None:
    """None where the function's own was refused, since the default is then not meant."""
    place = outline.place
    if "demand_rate" in place.refused:
        return None
    hazards = library.hazards.get(outline.table.id, []) if outline.table.id else []
    if any(cause.covered is not False for hazard, _ in hazards for cause in hazard.causes or [schema.CauseTable()]):
        return outline.scope.get("demand_rate") or Stated(None, OF_HAZARDS)
    demand = look_up("demand_rate", (outline.scope, library.defaults))
    if demand is None and "demand_rate" not in library.refused and not was_emptied(place):
        message = 'is missing; add a line like demand_rate = "0.1 /y" here or in [defaults]'
        why = ", since no cause of its hazards is covered" if hazards else ""
        problems.add(place.at("demand_rate"), "missing", message.replace(";", f"{why};"))
    return demand


def _as_computed(written: Function) -> Function:
    """With alike members as channels, and each bypass at its time."""

    def changed(function: Function, change: Callable[[Group], Group]) -> Function:
        subsystems, layers = (tuple(map(change, roots)) for roots in (function.subsystems, function.layers))
        return replace(function, subsystems=subsystems, layers=layers)

    function = changed(written, as_channels)
    rewritten = function != written
    if starts := bypass_starts(function.subsystems + function.layers, function.mission_time):
        function, written = (changed(form, lambda root: with_starts(root, starts)) for form in (function, written))
    return replace(function, as_written=written) if rewritten else function


def _test_dates(function: Function) -> int:
    series: set[tuple[Dates | None, float]] = set()
    for channel in function.channels(layers=True).values():
        for part in channel.components:
            series.add((part.proof_tests(channel.phase), channel.bypass_start))
            for interval, phase in ((part.partial_test_interval, channel.phase), (part.overhaul_interval, 1.0)):
                series.add((Dates(phase * interval, interval) if interval else None, 0.0))
    return sum(int(function.mission_time / dates.interval) for dates, _ in series if dates)


def _check_mode(table: schema.FunctionTable, rate: float | str | None, place: Place, problems: Problems) -> None:
    if table.mode and not table.mode_reason and "mode_reason" not in place.refused:
        problems.add(place.at("mode"), "incomplete", 'needs its reason; add mode_reason = "why this mode applies"')
    if table.mode_reason and not table.mode and "mode" not in place.refused:
        problems.add(place.at("mode_reason"), "incomplete", "has no mode to explain; add mode, or remove it")
    if rate in ("low", "high") and table.tolerable_hazard_rate:
        message = f'needs a demand rate, and "{rate}" gives none; write demand_rate like "0.1 /y"'
        problems.add(place.at("tolerable_hazard_rate"), "incomplete", message)
    if table.mode == "low" and rate and rate != "low" and (isinstance(rate, str) or rate * display.YEAR > 1 + 1e-9):
        problems.add(place.at("mode"), "conflict", 'cannot be low above one demand a year; write "high", or remove it')


def _shared_cause(
    index: int, outline: FunctionOutline, items: dict[str, Channel], library: Library, problems: Problems
) -> SharedCause | None:
    table, place = (outline.table.common_cause or [])[index], outline.place.at("common_cause", index)
    if not require(table, place, problems) or table.tags is None or not table.device:
        return None
    if table.device not in library.devices:
        if library.complete:
            remedy = suggestion(table.device, library.devices, "name a device of these channels")
            problems.add(place.at("device"), "unknown-name", f'there is no device "{table.device}"; {remedy}')
        return None
    device = library.devices[table.device]
    if device and device.certificate:
        problems.add(
            place.at("device"),
            "incomplete",
            f"{device.id} is certified, and has no rate for beta to share; give it rates",
        )
    if len(set(table.tags)) < max(2, len(table.tags)):
        problems.add(
            place.at("tags"), "bad-value", "needs two or more tags, all different; list the channels that fail together"
        )
        return None
    tagged = [tag for tag, item in items.items() if item.tagged]
    for tag in table.tags if outline.sound else ():
        if tag not in tagged:
            remedy = suggestion(tag, tagged, "give the channel that tag")
            problems.add(place.at("tags"), "unknown-name", f'no channel of this function has the tag "{tag}"; {remedy}')
        elif all(part.device.id != table.device for part in items[tag].components):
            problems.add(place.at("tags"), "conflict", f'"{tag}" holds no {table.device}; check the tag and the device')
    scope = scope_of(table, f"sif.{outline.table.id}.common_cause.{index + 1}", place, library.analysis)
    handed_on = flattened([outline.scope, library.device_scopes[table.device], library.defaults, BUILT_IN_VALUES])
    settings = {key: handed_on[key] for key in ("ccf_model", *vote_causes.MODEL_OF) if key in handed_on} | scope
    vote = Vote(1, len(table.tags))
    if fault := vote_causes.fault(vote, settings, scope):
        if fault.key not in place.refused | library.refused:
            problems.add(place.at(fault.key), fault.code, fault.message)
        return None
    used = vote_causes.cause_settings(vote, settings, library.analysis)
    if "beta" in scope and used["beta"] is not scope["beta"]:
        message = f'has no part in the ccf_model "{used["ccf_model"].value}"; remove it, or write ccf_model = "beta"'
        problems.add(place.at("beta"), "conflict", message)
    cause = vote_causes.common_cause(vote, 1, used)
    return SharedCause(table.device, table.tags, cause, recorded(used, vote_causes.MODEL_OF))
