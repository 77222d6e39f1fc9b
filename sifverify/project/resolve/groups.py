"""Outlined groups to resolved ones: each setting looked up, from the most specific place outward."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from sifverify.model.device import Device
from sifverify.model.structure import Channel, CommonCause, Component, Group, Setting
from sifverify.project.format.schema import Defaults, Settings
from sifverify.project.format.source import Problems
from sifverify.project.resolve import vote_causes
from sifverify.project.resolve.channels import ChannelMaker
from sifverify.project.resolve.claims import claim_fault
from sifverify.project.resolve.components import ComponentChecks, build_component
from sifverify.project.resolve.inheritance import (
    Scope,
    Stated,
    built_in_scope,
    flattened,
    in_logic,
    recorded,
    stated_settings,
    value_of,
)
from sifverify.project.resolve.refusals import Refusals
from sifverify.project.resolve.shared_groups import FunctionOutline, GroupOutline, Library

SAFEGUARDS = "safeguards"  # with which the path of each starts
BUILT_IN_VALUES = built_in_scope(Defaults)
_INHERITED = frozenset(Settings.model_fields) - {"beta", "beta_d", *vote_causes.MODEL_OF}


@dataclass(frozen=True)
class _Position:
    """Where a group stands in its function."""

    in_layer: bool
    outer_groups: tuple[Scope, ...] = ()  # what each group around it hands on, the nearest first
    in_redundant_vote: bool = False
    phase: float | None = None  # set inside a staggered vote

    @property
    def is_top(self) -> bool:
        return not self.outer_groups


class _Contents(NamedTuple):
    """What a vote is over, which is channels or members, and their common cause."""

    common_cause: tuple[CommonCause | None, ...]  # one for each device of a channel, or one for all the members
    cause_settings: dict[str, Setting]  # of the cause of members. That of channels is shown with their devices
    channels: tuple[Channel, ...] = ()
    members: tuple[Group, ...] = ()
    device_causes: tuple[tuple[str, CommonCause], ...] = ()


class GroupResolver:
    """Resolves the groups of one function. `sound` turns False at the first that is refused."""

    def __init__(self, library: Library, problems: Problems, function: FunctionOutline, mission: float | None) -> None:
        self.library, self.function, self.mission = library, function, mission
        self.not_stroked: dict[str, None] = {}  # devices that a general partial_test_coverage does not reach
        self._final_elements = function.final_elements()
        self._refusals = Refusals(problems, library, function.place)
        self._channels = ChannelMaker(self._refusals)

    @property
    def sound(self) -> bool:
        return self._refusals.sound

    def resolve(self, outline: GroupOutline) -> Group:
        return self._group(outline, _Position(in_layer=outline.path.startswith(("layers", SAFEGUARDS))))

    def _settings(self, outline: GroupOutline, position: _Position, device_id: str | None = None) -> dict[str, Stated]:
        """The first of these tables that has a setting counts. See "Settings" in docs/project-file.md."""
        tables = [
            _own_keys(outline),
            *position.outer_groups,
            self._function_scope(outline),
            self.library.device_scopes[device_id] if device_id else {},
            self.library.defaults,
            BUILT_IN_VALUES,
        ]
        settings = flattened(tables)
        if outline.is_logic:
            settings |= in_logic({key: settings[key] for key in ("beta", "beta_d") if key in settings})
        return settings

    def _function_scope(self, outline: GroupOutline) -> Scope:
        """A safeguard is no part of the function, and takes none of its settings."""
        return {} if outline.path.startswith(SAFEGUARDS) else self.function.scope

    def _group(self, outline: GroupOutline, position: _Position) -> Group:
        self._check_own_keys(outline, position)
        settings = self._settings(outline, position)
        regime = settings["test_regime"].value
        phases = _phases(outline, position, regime)
        if outline.members:
            contents = self._of_members(outline, position, phases)
        else:
            contents = self._of_channels(outline, position, settings, phases)
        group = Group(
            path=outline.path,
            m=outline.vote.m,
            spurious_m=outline.spurious_m,
            channels=contents.channels,
            members=contents.members,
            common_cause=contents.common_cause,
            device_causes=contents.device_causes,
            name=value_of(outline.scope, "name") or None,
            written_with_d=outline.vote.degrades,
            vote_is_stated="vote" in outline.scope,
            test_regime=regime,
            hft_route=settings["hft_route"].value,
            demands_as_tests=value_of(settings, "demands_as_tests", False),
            sc=value_of(outline.scope, "sc"),
            sc_reason=value_of(outline.scope, "sc_reason"),
            uses=outline.uses,
            settings=recorded(settings, _acting_keys(outline, position, regime)) | contents.cause_settings,
            stated=stated_settings(in_logic(outline.scope) if outline.is_logic else outline.scope),
        )
        if fault := claim_fault(group):
            code, message = fault
            self._refusals.add(outline.where("sc" if group.sc is not None else "sc_reason"), code, message)
        return group

    def _check_own_keys(self, outline: GroupOutline, position: _Position) -> None:
        vote = outline.vote
        if vote.degrades and value_of(outline.scope, "detected_faults", "degrade") != "degrade":
            message = f'{vote} always degrades; remove this, or write "{vote.m}oo{vote.n}"'
            self._refusals.add(outline.where("detected_faults"), "conflict", message)
        if "hft_route" in outline.scope and not position.is_top:
            message = "holds for a whole subsystem; move it to the outermost group"
            self._refusals.add(outline.where("hft_route"), "misplaced-key", message)

    def _of_members(self, outline: GroupOutline, position: _Position, phases: list[float | None]) -> _Contents:
        """The vote has one cause, and each of its devices has that which it would have in channels."""
        vote, spurious_m = outline.vote, outline.spurious_m
        handed_on = {key: stated for key, stated in _own_keys(outline).items() if key in _INHERITED}
        inside = _Position(
            in_layer=position.in_layer,
            outer_groups=(handed_on, *position.outer_groups),
            in_redundant_vote=position.in_redundant_vote or outline.redundant,
        )
        members = tuple(
            self._group(member, replace(inside, phase=phase))
            for member, phase in zip(outline.members, phases, strict=True)
        )
        devices = {part.device.id: part.device for member in members for part in member.all_components()}
        of_device = {name: self._cause_settings_in_member(outline, position, name) for name in devices}
        device_causes = tuple(
            (name, vote_causes.common_cause(vote, spurious_m, of_cause))
            for name, of_cause in of_device.items()
            if of_cause
        )
        if len(device_causes) < len(devices):
            return _Contents((None,), {}, members=members, device_causes=device_causes)
        of_detecting = [of_device[name] for name, device in devices.items() if device.has_detected_failures]
        of_vote = vote_causes.highest(vote, spurious_m, list(of_device.values()), of_detecting)
        cause = vote_causes.with_highest_trips(vote_causes.common_cause(vote, spurious_m, of_vote), dict(device_causes))
        return _Contents((cause,), recorded(of_vote, of_vote.keys()), members=members, device_causes=device_causes)

    def _cause_settings_in_member(self, outline: GroupOutline, position: _Position, device_id: str) -> Scope:
        settings = self._settings(outline, position, device_id)
        if vote_causes.table_ends_before(outline.vote, settings):  # that of the device
            settings["ccf_model"] = self._settings(outline, position)["ccf_model"]
        return vote_causes.checked_cause_settings(outline, settings, self._refusals)

    def _of_channels(
        self, outline: GroupOutline, position: _Position, group_settings: Scope, phases: list[float | None]
    ) -> _Contents:
        vote, spurious_m = outline.vote, outline.spurious_m
        mission = self.mission or BUILT_IN_VALUES["mission_time"].value
        components, causes = [], []
        for place, name in enumerate(outline.scope["device"].value):
            device = self.library.devices[name]
            assert device is not None
            settings = self._settings(outline, position, name)
            if (outline.path, place) not in self._final_elements:
                settings = self._without_stroke_test(outline, device, settings)
            of_cause = vote_causes.checked_cause_settings(outline, settings, self._refusals)
            causes.append(vote_causes.common_cause(vote, spurious_m, of_cause) if of_cause else None)
            component = build_component(outline, device, settings, of_cause, mission)
            self._check_component(outline, position, component, settings, staggered=phases[0] is not None)
            components.append(component)
        channels = self._channels.channels(outline, tuple(components), group_settings, phases)
        return _Contents(tuple(causes), {}, channels=channels)

    def _without_stroke_test(
        self, outline: GroupOutline, device: Device, settings: dict[str, Stated]
    ) -> dict[str, Stated]:
        """A partial_test_coverage on the function or in [defaults] is that of a stroke test, which tests no sensor."""
        key = "partial_test_coverage"
        general = self._function_scope(outline).get(key) or self.library.defaults.get(key)
        if general is None or settings[key] is not general:
            return settings
        is_own = not outline.path.startswith(SAFEGUARDS)
        if is_own and device.has_hidden_failures and "partial_test_interval" in settings:
            self.not_stroked[device.id] = None
        others = {other: stated for other, stated in settings.items() if other != key}
        own = self.library.device_scopes[device.id].get(key)
        return others | {key: own} if own else others

    def _check_component(
        self, outline: GroupOutline, position: _Position, component: Component, settings: Scope, staggered: bool
    ) -> None:
        check = ComponentChecks(self._refusals, outline, component, settings)
        check.test_dates(self.mission)
        # Where the function's coverage leaves a device's own in force, that is cut to the proof test's instead.
        own = self.library.device_scopes[component.device.id].get("partial_test_coverage")
        is_cut = (
            "partial_test_coverage" in self._function_scope(outline) and settings.get("partial_test_coverage") is own
        )
        if not is_cut:
            check.coverages()
        if staggered:
            check.staggering()
        check.certificate(position.in_redundant_vote or outline.redundant, position.in_layer)


def _own_keys(outline: GroupOutline) -> Scope:
    """What a group states, where the D of a vote such as 1oo2D stands for detected_faults = "degrade"."""
    if not outline.vote.degrades:
        return outline.scope
    return {**outline.scope, "detected_faults": Stated("degrade", outline.scope["vote"].origin)}


def _phases(outline: GroupOutline, position: _Position, regime: str) -> list[float | None]:
    """The share of the interval at which each channel or member is tested. Staggered votes do not nest."""
    count = outline.vote.n
    if regime == "staggered" and outline.redundant and position.phase is None:
        return [number / count for number in range(1, count + 1)]
    return [position.phase] * count


def _acting_keys(outline: GroupOutline, position: _Position, regime: str) -> list[str]:
    """The settings that act on the group itself, and not on its devices."""
    keys = [] if outline.members else ["test_duration", "demands_as_tests"]
    if position.is_top and not position.in_layer:
        keys.append("hft_route")
    if outline.redundant or regime == "independent":
        keys.append("test_regime")
    return keys
