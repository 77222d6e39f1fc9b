"""A function as the units that get a chain each, and the votes that combine them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from sifverify.model.calendar import Dates
from sifverify.model.common_cause.expansion import dangerous_failures, tripping_failures
from sifverify.model.common_cause.portions import Portion
from sifverify.model.function import Function
from sifverify.model.parameter import point
from sifverify.model.structure import Group

# "repair" counts in PFD and PFH, "wait" in PFD only, and "degrade" leads to a shutdown once it alone defeats the vote.
DownKind: TypeAlias = Literal["repair", "degrade", "wait"]


class Hidden(NamedTuple):
    """Hidden failures that the same tests reveal."""

    rate: float  # of one channel
    common_rate: float  # of all channels at once
    tests: tuple[tuple[Dates, ...], ...]  # for each channel
    interval: float

    @property
    def is_tested(self) -> bool:
        return any(self.tests)


class Down(NamedTuple):
    """Faults that show at once, and last `time` on average."""

    kind: DownKind
    rate: float
    time: float


@dataclass(frozen=True)
class Unit:
    """`n` channels, of which `k` down defeat the vote."""

    name: str
    n: int
    k: int
    hidden: tuple[Hidden, ...] = ()
    repair_time: float = 0.0  # of what a test reveals
    downs: tuple[Down, ...] = ()  # at most one of each kind


class Certified(NamedTuple):
    pfd_avg: float
    pfh: float


@dataclass(frozen=True)
class Vote:
    """Down while `k` of its parts are."""

    k: int
    parts: tuple["Part", ...]


Part: TypeAlias = Unit | Certified | Vote


class _Schedule(NamedTuple):
    """What tells one class of hidden failures from another."""

    tests: tuple[tuple[Dates, ...], ...]  # for each channel
    interval: float


class _HiddenRate(NamedTuple):
    """One class of the hidden failures of one device."""

    schedule: _Schedule
    rate: float
    repair_time: float | None  # None where no test reveals it


def _merged(downs: Iterable[Down]) -> tuple[Down, ...]:
    """Faults of one kind as one. Only their mean down time matters in the long run."""
    rates: dict[DownKind, float] = defaultdict(float)
    unavailabilities: dict[DownKind, float] = defaultdict(float)
    for down in downs:
        rates[down.kind] += down.rate
        unavailabilities[down.kind] += down.rate * down.time
    return tuple(Down(kind, float(rate), float(unavailabilities[kind] / rate)) for kind, rate in rates.items() if rate)


def _detected(portions: Iterable[Portion]) -> tuple[Down, ...]:
    downs = []
    for portion in portions:
        part = portion.part
        rate = portion.share_d * part.device.detected()
        if part.detected_faults == "repair":
            downs.append(Down("repair", rate, part.mttr.value + part.self_test_wait))
            continue
        if part.detected_faults == "degrade":
            downs.append(Down("degrade", rate * part.switch_over.value, part.mttr.value))
        if part.self_test_wait:
            downs.append(Down("wait", rate, part.self_test_wait))
    return _merged(downs)


def _unit(
    name: str,
    k: int,
    own: Sequence[Sequence[Portion]],
    common: Sequence[Portion],
    downs: tuple[Down, ...],
    mission: float,
) -> Unit:
    """`own` has the portions of each channel, which differ only in their test dates. `common` fails all at once."""
    n = len(own)
    own_rates = [rate for by_channel in zip(*own, strict=True) for rate in _hidden_rates(by_channel, mission)]
    common_rates = [rate for portion in common for rate in _hidden_rates([portion] * n, mission)]
    # One repair time stands for all. Where there is a common cause, its repairs count for most.
    repair_time = _mean_repair_time(common_rates if common else own_rates)
    return Unit(name, n, k, _classes(own_rates, common_rates), repair_time, downs)


def _hidden_rates(by_channel: Sequence[Portion], mission: float) -> Iterator[_HiddenRate]:
    """The classes of one device, from its portion in each channel."""
    part, share = by_channel[0].part, by_channel[0].share
    for index, hidden in enumerate(part.hidden_classes(mission)):
        tests = tuple(_revealing(portion, index, mission) for portion in by_channel)
        rate = float(share * hidden.share * part.device.undetected())
        yield _HiddenRate(_Schedule(tests, hidden.interval), rate, part.mrt.value if hidden.tests else None)


def _classes(own: Sequence[_HiddenRate], common: Sequence[_HiddenRate]) -> tuple[Hidden, ...]:
    """The rates of all devices, added up by schedule."""
    classes = []
    for schedule in dict.fromkeys(entry.schedule for entry in (*own, *common)):
        rate = sum(entry.rate for entry in own if entry.schedule == schedule)
        common_rate = sum(entry.rate for entry in common if entry.schedule == schedule)
        if rate or common_rate:
            classes.append(Hidden(rate, common_rate, schedule.tests, schedule.interval))
    return tuple(classes)


def _mean_repair_time(entries: Iterable[_HiddenRate]) -> float:
    """Of the failures that some test reveals, weighted by their rates."""
    revealed = under_repair = 0.0
    for entry in entries:
        if entry.repair_time is not None:
            revealed += entry.rate
            under_repair += entry.rate * entry.repair_time
    return under_repair / revealed if revealed else 0.0


def _revealing(portion: Portion, index: int, mission: float) -> tuple[Dates, ...]:
    """The tests that reveal one class of a portion."""
    classes = (portion.part.hidden_classes(mission, point, phase)[index] for phase in portion.phases)
    return tuple(sorted({dates for hidden in classes for dates in hidden.tests}))


def dangerous(function: Function, common_apart: bool = False) -> Vote:
    """A hidden common cause is a transition of all the channels, unless it must stand apart as a unit of its own.

    It must where tests are staggered, since the first of them restores it in all channels.
    """
    mission, expansion = function.mission_time, dangerous_failures(function, point)

    def build(group: Group) -> Vote:
        events = expansion.beside.get(group.path, ())
        together = not common_apart and len({channel.phase for channel in group.channels}) == 1
        joint = [portion for event in events for portion in event.portions]
        in_chain = [portion for portion in joint if together and portion.has_share]
        apart = [portion for portion in joint if not together]
        beside = _unit(f"the common cause in {group.path}", 1, [apart], (), _detected(joint), mission)
        if group.members:
            return Vote(1, (Vote(group.k, tuple(map(build, group.members))), beside))
        own = [expansion.own_of(channel) for channel in group.channels]
        channels = _unit(group.path, group.k, own, in_chain, _detected(own[0]), mission)
        certified = [
            Certified(min(1.0, certificate.pfd_avg.value * part.certificate_scale), certificate.pfh.value)
            for part in group.components
            if (certificate := part.device.certificate)
        ]
        return Vote(1, (channels, beside, *certified * group.n))

    return Vote(1, tuple(map(build, function.subsystems)))


def spurious(function: Function) -> Vote:
    """The reversed votes, in which "down" is tripped."""
    expansion = tripping_failures(function, point)

    def trips(portions: Iterable[Portion]) -> tuple[Down, ...]:
        return _merged(Down("repair", p.part.trip_rate(point, p.share, p.share_d), p.part.mttr.value) for p in portions)

    def build(group: Group) -> Vote:
        main: Part
        if group.members:
            main = Vote(group.spurious_m, tuple(map(build, group.members)))
        else:
            main = Unit(group.path, group.n, group.spurious_m, downs=trips(expansion.own_of(group.channels[0])))
        common = (portion for event in expansion.beside.get(group.path, ()) for portion in event.portions)
        return Vote(1, (main, Unit(group.path, 1, 1, downs=trips(common))))

    return Vote(1, tuple(map(build, function.subsystems)))
