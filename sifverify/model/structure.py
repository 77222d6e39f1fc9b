"""How devices are arranged and tested: components in channels, channels in groups."""

from collections.abc import Callable, Iterable, Mapping
from collections.abc import Set as AbstractSet
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from sifverify.model.calendar import Dates, mean_wait
from sifverify.model.device import TEST_ERROR, Device
from sifverify.model.parameter import ONE, ZERO, Number, Parameter, Values, point
from sifverify.model.wear import Ageing, mean_unrevealed

Reaction: TypeAlias = Literal["repair", "degrade", "vote_to_trip"]
Regime: TypeAlias = Literal["simultaneous", "staggered", "independent"]
CcfModel: TypeAlias = Literal["beta", "iec61508", "pds2013", "pds2006", "bfr", "alpha_factor", "mgl"]
Route: TypeAlias = Literal["iec61511", "route_1h", "route_2h"]

BUILT_IN = "built-in"


class Setting(NamedTuple):
    """A resolved value, and the table it was found in."""

    value: Parameter | float | str | bool | tuple[float, ...]
    origin: str


class HiddenClass(NamedTuple):
    """A share of λDU and the tests that reveal it. With no `tests` it stays hidden for the whole mission."""

    share: Number
    tests: tuple[Dates, ...]
    interval: float  # of the most frequent of those tests, or the mission
    untested: bool  # beyond the coverage of the proof test
    pace: float = 1.0  # the hours by which it ages in one hour
    stroked: bool = False  # within the coverage of the partial test


@dataclass(frozen=True, slots=True)
class Component:
    """A device with the settings that hold where it stands."""

    device: Device
    mttr: Parameter
    mrt: Parameter
    detected_faults: Reaction = "repair"
    proof_test_interval: float | None = None
    proof_test_coverage: Parameter = ONE
    first_proof_test: float | None = None
    partial_test_interval: float | None = None
    partial_test_coverage: Parameter | None = None
    overhaul_interval: float | None = None
    diagnostic_interval: float | None = None
    p_tif: float | None = None
    switch_over: Parameter = ONE  # K; below 1 only where `degrade` is stated
    assumes_switch_over: bool = False  # it degrades, and K is 1 only because none is stated
    test_error: float = 0.0
    never_tested: bool = False  # by a proof test
    never_repaired: bool = False  # then `mttr` is 0, and faults stay until an overhaul
    repairs_hidden: bool = True  # False where that holds for what tests reveal too
    stated_mission: float = 0.0  # that of its function, which the mean over whole cycles leaves as it is
    # These two change only for the mean over whole cycles.
    untested_pace: float = 1.0  # the hours by which failures that no test reveals age in one hour
    starts_new: bool = True  # or else partway through its test cycles
    settings: Mapping[str, Setting] = field(default_factory=dict, compare=False)

    def proof_tests(self, phase: float = 1.0) -> Dates | None:
        if self.proof_test_interval is None:
            return None
        return Dates(self.first_proof_test or phase * self.proof_test_interval, self.proof_test_interval)

    def hidden_classes(self, mission: float, values: Values = point, phase: float = 1.0) -> list[HiddenClass]:
        """The up to three classes of λDU. A staggered channel has its first tests at `phase` of their intervals."""
        proof = self.proof_tests(phase)
        if not self.device.has_hidden_failures or (proof is None and not self.never_tested and self.repairs_hidden):
            return []
        if not self.repairs_hidden:
            return [self.until_overhaul(mission)]
        overhaul = (Dates(self.overhaul_interval, self.overhaul_interval),) if self.overhaul_interval else ()
        tests: tuple[Dates, ...] = overhaul
        interval = min(mission, self.overhaul_interval or mission)
        if proof:
            interval, tests = (
                min(interval, proof.interval),
                (proof if self.starts_new else proof.since_ever(), *overhaul),
            )
        covered, partial = values(self.proof_test_coverage), 0.0
        classes = []
        if self.partial_test_interval and self.partial_test_coverage:
            partial = np.minimum(values(self.partial_test_coverage), covered)
            stroke = Dates(phase * self.partial_test_interval, self.partial_test_interval)
            stroke = stroke if self.starts_new else stroke.since_ever()
            classes.append(HiddenClass(partial, (stroke, *tests), min(interval, stroke.interval), False, stroked=True))
        if proof:
            classes.append(HiddenClass(covered - partial, tests, interval, False))
        classes.append(self.until_overhaul(mission, 1 - (covered if proof else partial)))
        return [hidden for hidden in classes if isinstance(hidden.share, np.ndarray) or hidden.share > 0]

    def errs_from(self, phases: Iterable[float]) -> float:
        """The first proof test of a channel at any of these phases."""
        firsts = [tests.first for phase in phases if (tests := self.proof_tests(phase))]
        return min(firsts) if self.starts_new else 0.0

    def until_overhaul(self, mission: float, share: Number = 1.0) -> HiddenClass:
        """The class of failures that stay until an overhaul, or else to the mission's end."""
        every, pace = self.overhaul_interval, self.untested_pace
        overhauls = (Dates(every / pace, every / pace),) if every else ()
        return HiddenClass(share, overhauls, min(mission, every or mission), True, pace)

    @property
    def service_time(self) -> float:
        return min(self.overhaul_interval or self.stated_mission, self.stated_mission)

    @property
    def ageing(self) -> Ageing | None:
        """At a pace below 1 it takes longer to reach each age."""
        wear, pace = self.device.wear_out, self.untested_pace
        return Ageing(wear.shape, wear.scale / pace, (self.overhaul_interval or 0.0) / pace) if wear else None

    def wear_factor(self, values: Values = point) -> Number:
        """On the H of `ageing`. It makes up for a slower pace, so that each age has its own rate of failure."""
        return values(self.device.wear_out.factor) / self.untested_pace if self.device.wear_out else 0.0

    def hidden_rate(self, mission: float, values: Values = point) -> Number:
        """λDU, with the mission's mean rate of wear-out."""
        rate, ageing = self.device.undetected(values), self.ageing
        return rate + self.wear_factor(values) * float(ageing.cumulative(mission)) / mission if ageing else rate

    @property
    def averaged_device(self) -> Device:
        """With that rate in place of its wear-out, for its SFF and its diagnostic coverage."""
        if self.device.wear_out is None:
            return self.device
        hidden, detected = Parameter(self.hidden_rate(self.stated_mission)), Parameter(self.device.detected())
        return replace(self.device, lambda_du=hidden, lambda_dd=detected, lambda_d=None, wear_out=None)

    def effective_interval(self, mission: float, values: Values = point) -> Number:
        """The test intervals weighted by the share of λDU that each reveals."""
        return sum([c.share * c.interval for c in self.hidden_classes(mission, values)], 0.0)

    def hidden_wait(self, mission: float, values: Values = point, phase: float = 1.0) -> Number:
        """The mean time in which a hidden failure can have arisen. Times `hidden_rate`, it is the exposure."""
        classes = self.hidden_classes(mission, values, phase)
        wait = sum([c.share * c.pace * mean_wait(c.tests, self.mrt.value, mission) for c in classes], 0.0)
        if (ageing := self.ageing) is None:
            return wait
        worn = sum(c.share * c.pace * mean_unrevealed(ageing, c.tests, self.mrt.value, mission) for c in classes)
        exposure = self.device.undetected(values) * wait + self.wear_factor(values) * worn
        return exposure / np.maximum(self.hidden_rate(mission, values), 1e-300)

    def down_time(self, mission: float, values: Values = point) -> Number:
        """For how long a detected or safe fault stays once it is found, on average."""
        if not self.never_repaired:
            return values(self.mttr)
        lasting = self.until_overhaul(mission)
        return lasting.pace * mean_wait(lasting.tests, 0.0, mission)

    def trip_rate(self, values: Values = point, share: Number = 1.0, share_d: Number = 1.0) -> Number:
        """Of so much of its safe failures, and of its detected ones where they vote to trip."""
        rate = share * self.device.safe(values)
        return rate + share_d * self.device.detected(values) if self.detected_faults == "vote_to_trip" else rate

    @property
    def self_test_wait(self) -> float:
        """How long a detectable fault waits for the next self-test, on average."""
        return (self.diagnostic_interval or 0.0) / 2

    @property
    def certificate_scale(self) -> float:
        """What a gap between proof tests longer than the certificate assumes does to its PFDavg."""
        certificate = self.device.certificate
        if certificate is None or certificate.interval is None:
            return 1.0
        gap = max(self.proof_test_interval or 0.0, self.first_proof_test or 0.0)
        if self.never_tested or self.never_repaired:
            gap = max(gap, self.service_time)
        return max(1.0, gap / certificate.interval)


@dataclass(frozen=True, slots=True)
class Channel:
    """Devices in series. Two channels of a function with the same `tag` are one.

    Where its devices have tags of their own, each is a one-device channel in `tagged_devices`, which others may share.
    """

    tag: str
    components: tuple[Component, ...]
    tagged: bool = False  # False where the tag was made up for a channel that has none
    phase: float = 1.0
    independent: bool = False
    test_duration: float = 0.0
    bypass_start: float = 0.0  # after each proof test
    tagged_devices: tuple["Channel", ...] = ()  # one for each component, or none

    @property
    def items(self) -> tuple["Channel", ...]:
        """The pieces of equipment that it is made of, each known by its tag."""
        return self.tagged_devices or (self,)

    @property
    def tags(self) -> tuple[str, ...]:
        """It is down while any of these is: its items, and the channel itself, as in a bypass."""
        return (*[item.tag for item in self.tagged_devices], self.tag) if self.tagged_devices else (self.tag,)

    @property
    def seats(self) -> list["Seat"]:
        items = self.tagged_devices or (self,) * len(self.components)
        return [Seat(self, item, part) for item, part in zip(items, self.components, strict=True)]

    @property
    def test_error(self) -> float:
        """The highest among its devices that are proof-tested before the mission ends."""
        return max([part.test_error for part in self.components if self._is_tested_in_time(part)], default=0.0)

    def _is_tested_in_time(self, part: Component) -> bool:
        first = self._first_test(part)
        if not part.starts_new:
            first = min(first, part.proof_test_interval or 0.0)
        return not 0 < part.stated_mission <= first

    @property
    def error_seats(self) -> list["Seat"]:
        """Its test errors, as one more device that has no failure but those. Empty where none is stated."""
        return self.seats_for_error(self.test_error) if any(part.test_error for part in self.components) else []

    def seats_for_error(self, error: float) -> list["Seat"]:
        """That device, for any probability. Empty where the channel is never tested."""
        first = min((part for part in self.components if part.proof_test_interval), key=self._first_test, default=None)
        if first is None:
            return []
        dates = {key: getattr(first, key) for key in ("proof_test_interval", "first_proof_test", "starts_new")}
        return [Seat(self, self, Component(TEST_ERROR, ZERO, ZERO, test_error=error, **dates))]

    def _first_test(self, part: Component) -> float:
        return part.first_proof_test or self.phase * (part.proof_test_interval or 0.0)

    def with_components(self, components: tuple[Component, ...]) -> "Channel":
        """Others in place of its own, one for one."""
        items = (replace(item, components=(part,)) for item, part in zip(self.tagged_devices, components, strict=False))
        return replace(self, components=components, tagged_devices=tuple(items))


class Seat(NamedTuple):
    """A device in a channel, and the item that it is, or is a part of."""

    channel: Channel
    item: Channel
    part: Component


@dataclass(frozen=True, slots=True)
class CommonCause:
    """β, βD and C of one vote. `spurious_factor` is C of the reversed vote, or None where its table has none."""

    beta: Parameter
    beta_d: Parameter
    factor: float = 1.0
    spurious_factor: float | None = 1.0
    model: CcfModel = "beta"  # what splits it into subsets; "beta" where it fails all channels or none
    letters: tuple[float, ...] = ()  # γ, δ and so on of `mgl`, which also stand for the alpha factors
    shock_probability: float = 0.0  # these two are p and θ of `bfr`
    lethal_share: float = 0.0


@dataclass(frozen=True, slots=True)
class Group:
    """An MooN vote over identical `channels`, or over `members`."""

    path: str  # such as "sensor", or "sensor.2" for its second member
    m: int
    spurious_m: int
    channels: tuple[Channel, ...] = ()
    members: tuple["Group", ...] = ()
    # One entry for each device of a channel, or a single one for a vote over members. None where no β is known.
    common_cause: tuple[CommonCause | None, ...] = ()
    # For a vote over members: the cause that each of its devices would have in identical channels.
    device_causes: tuple[tuple[str, CommonCause], ...] = ()
    name: str | None = None
    written_with_d: bool = False  # as in 1oo2D
    vote_is_stated: bool = field(default=True, compare=False)
    test_regime: Regime = "simultaneous"
    hft_route: Route = "iec61511"
    demands_as_tests: bool = False
    sc: int | None = None
    sc_reason: str | None = None
    uses: tuple[str, ...] = ()  # the shared group that it names, and those that this is an alias of
    settings: Mapping[str, Setting] = field(default_factory=dict, compare=False)  # those that it uses
    stated: Mapping[str, Setting] = field(default_factory=dict, compare=False)  # those in its own table

    @property
    def n(self) -> int:
        return len(self.members or self.channels)

    @property
    def k(self) -> int:
        """How many failed channels or members defeat the vote."""
        return self.n - self.m + 1

    @property
    def redundant(self) -> bool:
        return self.m < self.n

    @property
    def vote(self) -> str:
        return f"{self.m}oo{self.n}{'D' if self.written_with_d else ''}"

    @property
    def components(self) -> tuple[Component, ...]:
        """The devices of one channel. A vote over members has none of its own."""
        return self.channels[0].components if self.channels else ()

    @property
    def has_offset_tests(self) -> bool:
        """Whether its channels are staggered, or one has a first proof test of its own."""
        first_tests = (part.first_proof_test not in (None, part.proof_test_interval) for part in self.all_components())
        return len({channel.phase for channel in self.all_channels()}) > 1 or any(first_tests)

    def cause_of(self, device: str) -> CommonCause | None:
        if self.members:
            return dict(self.device_causes).get(device)
        return self.common_cause[[part.device.id for part in self.components].index(device)]

    def walk(self) -> list["Group"]:
        """Itself, and every group inside it."""
        return [self, *(inner for member in self.members for inner in member.walk())] if self.members else [self]

    def with_components(self, change: Callable[[Component], Component]) -> "Group":
        components = tuple(map(change, self.components))
        channels = tuple(channel.with_components(components) for channel in self.channels)
        return replace(self, channels=channels, members=tuple(m.with_components(change) for m in self.members))

    def all_channels(self) -> list[Channel]:
        return [channel for group in self.walk() for channel in group.channels]

    def all_items(self) -> list[Channel]:
        """Once for each place where they stand."""
        return [item for channel in self.all_channels() for item in channel.items]

    def all_components(self) -> list[Component]:
        return [component for group in self.walk() for component in group.components]

    def device_ids(self) -> set[str]:
        return {component.device.id for component in self.all_components()}

    def defeated_by(self, tags: AbstractSet[str], trips: bool = False) -> bool:
        """Whether the failure of these tags fails the group; or with `trips`, whether their tripping trips it."""
        down = sum(member.defeated_by(tags, trips) for member in self.members)
        down += sum([not tags.isdisjoint(channel.tags) for channel in self.channels])
        return down >= (self.spurious_m if trips else self.k)
