"""Outlined groups to resolved ones: each setting looked up, from the most specific place outward."""

from dataclasses import dataclass, replace

from sifverify.model.device import Device
from sifverify.model.structure import BUILT_IN, Channel, CommonCause, Component, Group, Setting
from sifverify.project.format.schema import Defaults, Settings
from sifverify.project.format.source import Place, Problems
from sifverify.project.resolve import vote_causes
from sifverify.project.resolve.devices import COVERAGE_IS_CERTIFIED, COVERAGES
from sifverify.project.resolve.inheritance import Scope, Stated, built_in_scope, stated_settings, value_of
from sifverify.project.resolve.shared_groups import FunctionOutline, GroupOutline, Library
from sifverify.project.resolve.tags import Tags
from sifverify.units import display
from sifverify.units.quantities import Vote

BUILT_IN_VALUES = built_in_scope(Defaults)
_INHERITED = frozenset(Settings.model_fields) - {"beta", "beta_d"}
_OF_TESTS = ("proof_test_interval", "first_proof_test", "overhaul_interval")
_OF_HIDDEN = ("proof_test_coverage", "mrt")
_OF_PARTIAL_TESTS = ("partial_test_interval", "partial_test_coverage")
_OF_DETECTED = ("detected_faults", "diagnostic_interval")


@dataclass(frozen=True)
class _Around:
    """What a group takes from the function and the groups around it."""

    scope: Scope
    is_layer: bool
    is_top: bool = True
    redundant: bool = False
    phase: float | None = None  # set inside a staggered vote


class GroupResolver:
    """Resolves the groups of one function. `sound` turns False at the first that is refused."""

    def __init__(self, library: Library, problems: Problems, function: FunctionOutline, mission: float | None) -> None:
        self.library, self.problems, self.function, self.mission = library, problems, function.scope, mission
        self.place = function.place
        self._final = function.final_element_paths()
        self.not_stroked: dict[str, None] = {}  # devices that a general partial_test_coverage does not reach
        self.tags = Tags()
        self.sound = True

    def resolve(self, outline: GroupOutline) -> Group:
        return self._group(outline, _Around(self.function, is_layer=outline.path.startswith("layers")))

    def _refuse(self, place: Place, message: str) -> None:
        self.problems.add(place, message)
        self.sound = False

    def _missing(self, outline: GroupOutline, key: str, message: str) -> None:
        """A key whose value was refused somewhere may be the one that is wanted here, so that is not said again."""
        self.sound = False
        if not self.library.was_refused(key, outline, self.place):
            self.problems.add(outline.place.at(key), message)

    def _group(self, outline: GroupOutline, around: _Around) -> Group:
        vote, own = outline.vote, outline.scope
        if vote.degrades:
            if value_of(own, "detected_faults", "degrade") != "degrade":
                message = f'{vote} always degrades; remove this, or write "{vote.m}oo{vote.n}"'
                self._refuse(outline.where("detected_faults"), message)
            own = {**own, "detected_faults": Stated("degrade", own["vote"].origin)}
        if "hft_route" in own and not around.is_top:
            self._refuse(outline.where("hft_route"), "holds for a whole subsystem; move it to the outermost group")
        near = {**around.scope, **own}
        scope = {**BUILT_IN_VALUES, **self.library.defaults, **near}
        redundant = vote.m < vote.n
        staggers = redundant and around.phase is None and scope["test_regime"].value == "staggered"
        phases = [(i + 1) / vote.n if staggers else around.phase for i in range(vote.n)]
        passed_on = {**around.scope, **{key: stated for key, stated in own.items() if key in _INHERITED}}
        inside = _Around(passed_on, around.is_layer, False, around.redundant or redundant)
        spurious = value_of(own, "spurious_vote", vote.m)
        spurious_m = spurious.m if isinstance(spurious, Vote) else spurious

        wanted = ["test_duration", "demands_as_tests"] if not outline.members else []
        wanted += ["hft_route"] if around.is_top and not around.is_layer else []
        wanted += ["test_regime"] if redundant or scope["test_regime"].value == "independent" else []
        settings = {key: Setting(*scope[key][:2]) for key in wanted if key in scope}
        members: tuple[Group, ...] = ()
        channels: tuple[Channel, ...] = ()
        device_causes: dict[str, CommonCause] = {}
        if outline.members:
            members = tuple(
                self._group(m, replace(inside, phase=p)) for m, p in zip(outline.members, phases, strict=True)
            )
            cause, device_causes = self._member_causes(outline, members, near, spurious_m, settings)
            causes = [cause]
        else:
            components, causes = [], []
            for name in own["device"].value:
                device = self.library.devices[name]
                assert device is not None
                found = self._for_device(name, near)
                if outline.path not in self._final:
                    self._drop_general_coverage(device, found)
                of_cause = self._cause_settings(outline, found, spurious_m)
                causes.append(vote_causes.common_cause(vote, spurious_m, of_cause) if of_cause else None)
                used = vote_causes.recorded(of_cause)
                components.append(self._component(outline, device, found, used, inside, phases[0] is not None))
            channels = self._channels(outline, tuple(components), scope, phases)
        group = Group(
            path=outline.path,
            m=vote.m,
            spurious_m=spurious_m,
            channels=channels,
            members=members,
            common_cause=tuple(causes),
            device_causes=tuple(device_causes.items()),
            name=value_of(own, "name") or None,
            written_with_d=vote.degrades,
            test_regime=scope["test_regime"].value,
            hft_route=scope["hft_route"].value,
            demands_as_tests=value_of(scope, "demands_as_tests", False),
            sc=value_of(own, "sc"),
            sc_reason=value_of(own, "sc_reason"),
            uses=outline.uses,
            settings=settings,
            stated=stated_settings(outline.scope),
        )
        if fault := _claim_fault(group):
            self._refuse(outline.where("sc" if group.sc is not None else "sc_reason"), fault)
        return group

    def _for_device(self, name: str, near: Scope) -> dict[str, Stated]:
        return {**BUILT_IN_VALUES, **self.library.defaults, **self.library.device_scopes[name], **near}

    def _drop_general_coverage(self, device: Device, scope: dict[str, Stated]) -> None:
        """A partial_test_coverage on the function or in [defaults] is that of a stroke test, which tests no sensor."""
        key = "partial_test_coverage"
        if key not in scope or not any(
            scope[key] is table.get(key) for table in (self.function, self.library.defaults)
        ):
            return
        del scope[key]
        if own := self.library.device_scopes[device.id].get(key):
            scope[key] = own
        if device.has_hidden_failures and "partial_test_interval" in scope:
            self.not_stroked[device.id] = None

    def _cause_settings(self, outline: GroupOutline, scope: Scope, spurious_m: int) -> dict[str, Stated]:
        """Empty where the vote needs no β, or has none."""
        vote = outline.vote
        redundant = vote.m < vote.n
        if not redundant and spurious_m == 1:
            return {}
        if "beta" not in scope:
            if redundant:
                self._missing(outline, "beta", f'is missing, and {vote} needs it; add a line like beta = "10 %"')
            return {}
        settings = vote_causes.cause_settings(vote, scope)
        if vote_causes.factor(vote, settings) is None:
            model = scope["ccf_model"].value
            self._missing(outline, "ccf_factor", f"is missing, and the {model} table has no {vote}; state ccf_factor")
        return settings

    def _member_causes(
        self, outline: GroupOutline, members: tuple[Group, ...], near: Scope, spurious_m: int, used: dict[str, Setting]
    ) -> tuple[CommonCause | None, dict[str, CommonCause]]:
        """The cause of a vote over members, and that of each of its devices as if it stood in channels."""
        vote = outline.vote
        devices = {part.device.id: part.device for member in members for part in member.all_components()}
        of_device = {}
        for name in devices:
            scope = self._for_device(name, near)
            if vote_causes.factor(vote, scope) is None:  # the device's own table ends before this vote
                scope["ccf_model"] = {**BUILT_IN_VALUES, **self.library.defaults, **near}["ccf_model"]
            of_device[name] = self._cause_settings(outline, scope, spurious_m)
        causes = {name: vote_causes.common_cause(vote, spurious_m, found) for name, found in of_device.items() if found}
        if len(causes) < len(devices):
            return None, causes
        detecting = [of_device[name] for name, device in devices.items() if device.has_detected_failures]
        settings = vote_causes.highest(vote, spurious_m, list(of_device.values()), detecting)
        used.update(vote_causes.recorded(settings))
        return vote_causes.with_highest_trips(vote_causes.common_cause(vote, spurious_m, settings), causes), causes

    def _component(
        self,
        outline: GroupOutline,
        device: Device,
        scope: dict[str, Stated],
        used: dict[str, Setting],
        around: _Around,
        staggered: bool,
    ) -> Component:
        scope.setdefault("mrt", Stated(scope["mttr"].value, f"{BUILT_IN}: mttr"))
        certificate, hidden = device.certificate, device.has_hidden_failures
        keys = [*_OF_TESTS, *(_OF_HIDDEN if hidden else ()), "mttr", "p_tif"]
        if hidden and all(key in scope for key in _OF_PARTIAL_TESTS):
            keys += _OF_PARTIAL_TESTS
        if device.has_detected_failures:
            keys += _OF_DETECTED
            keys += ["switch_over"] if scope["detected_faults"].value == "degrade" else []
        else:
            keys += ["diagnostic_interval"] if device.sff else []  # a stated SFF may rest on diagnostics
            used.pop("beta_d", None)
        settings = {key: Setting(*scope[key][:2]) for key in keys if key in scope}
        arguments = {"mrt": scope["mttr"].value} | {key: scope[key].value for key in settings}
        if hidden and "partial_test_interval" in outline.scope:
            settings.setdefault("partial_test_interval", Setting(*scope["partial_test_interval"][:2]))
        assumed = "switch_over" in settings and settings["switch_over"].origin == BUILT_IN
        component = Component(device, assumes_switch_over=assumed, settings=settings | used, **arguments)

        def refuse(key: str, message: str) -> None:
            self._refuse(scope[key].place or outline.place, message)

        if component.proof_test_interval is None and (hidden or (certificate and certificate.interval)):
            message = f'is missing for {device.id}; add a line like proof_test_interval = "1 y" here or in [defaults]'
            self._missing(outline, "proof_test_interval", message)
        for key in ("proof_test_interval", "first_proof_test"):
            if self.mission and (getattr(component, key) or 0) > self.mission:
                refuse(
                    key,
                    f"is longer than the mission of {display.time(self.mission)}; shorten it, or raise mission_time",
                )
        partial = component.partial_test_coverage
        # Where the function's coverage leaves a device's own in force, that is cut to the proof test's instead.
        overridden = device.id in self.not_stroked and "partial_test_coverage" in self.function
        if partial and partial.value > component.proof_test_coverage.value and not overridden:
            whole = display.percent(component.proof_test_coverage.value)
            remedy = "both are shares of the whole λDU, so lower it"
            refuse("partial_test_coverage", f"is above the proof_test_coverage of {device.id}, {whole}; {remedy}")
        if staggered and component.first_proof_test:
            refuse(
                "first_proof_test", 'cannot stand beside test_regime = "staggered", which sets the dates; remove one'
            )
        if certificate:
            self._check_certified(outline, device, around)
        return component

    def _check_certified(self, outline: GroupOutline, device: Device, around: _Around) -> None:
        assert device.certificate is not None
        for key in COVERAGES:
            if key in outline.scope:
                self._refuse(outline.where(key), COVERAGE_IS_CERTIFIED.format(device.id))
        if around.redundant:
            self._refuse(
                outline.where("device"),
                f"{device.id} is certified by its average, and averages must not be multiplied in a redundant vote; "
                "give it lambda_du and lambda_dd, or use a certificate for the whole vote",
            )
        if device.certificate.interval is None and not around.is_layer:
            self._refuse(
                outline.where("device"),
                f"{device.id} has pfd_avg alone, which is enough only for a layer; add its pfh or certified_interval",
            )

    def _channels(
        self, outline: GroupOutline, components: tuple[Component, ...], scope: Scope, phases: list[float | None]
    ) -> tuple[Channel, ...]:
        duration = value_of(scope, "test_duration", 0.0)
        intervals = [c.proof_test_interval for c in components if c.proof_test_interval]
        if duration and intervals and duration >= min(intervals):
            self._refuse(
                scope["test_duration"].place or outline.place,
                "is not shorter than the proof-test interval; check its unit",
            )
        tags = value_of(outline.scope, "tags")
        channels = []
        for index, phase in enumerate(phases):
            channel = Channel(
                tag=tags[index] if tags else f"{outline.path} #{index + 1}" if len(phases) > 1 else outline.path,
                components=components,
                tagged=bool(tags),
                phase=phase or 1.0,
                independent=scope["test_regime"].value == "independent",
                test_duration=duration,
            )
            try:
                known = self.tags.register(channel, outline.path, staggered=phase is not None)
            except ValueError as error:
                self._refuse(outline.where("tags"), str(error))
                known = channel
            channels.append(known if known is channel else replace(known, components=components))
        return tuple(channels)


def _claim_fault(group: Group) -> str | None:
    """What is wrong with a group's own claim of systematic capability."""
    if group.sc is None:
        return "has no sc to explain; add the sc that is claimed, or remove it" if group.sc_reason else None
    if not (group.members and group.redundant):
        return "only a redundant vote over members may claim its own sc; state sc on the devices"
    if not group.sc_reason:
        return 'needs its reason; add sc_reason = "why the members are independent"'
    devices = [name for member in group.members for name in member.device_ids()]
    if shared := sorted({name for name in devices if devices.count(name) > 1}):
        return f"the members share {display.listing(shared)}, so they are not diverse; remove the claim"
    known = [c.device.sc for c in group.all_components() if c.device.sc is not None]
    if known and group.sc > min(known) + 1:
        return f"may be at most one more than its lowest device's, and claims do not stack; write sc = {min(known) + 1}"
    return None
