"""A function as the units that get a chain each, and the votes that combine them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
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
    downs: tuple[Down, ...] = ()


class Certified(NamedTuple):
    pfd_avg: float
    pfh: float


@dataclass(frozen=True)
class Vote:
    """Down while `k` of its parts are."""

    k: int
    parts: tuple["Part", ...]


Part: TypeAlias = Unit | Certified | Vote
_Class: TypeAlias = tuple[tuple[tuple[Dates, ...], ...], float]  # the `tests` and `interval` of a Hidden


def _merged(downs: Iterable[Down]) -> tuple[Down, ...]:
    """Faults of one kind as one. Only their mean down time matters in the long run."""
    totals: dict[DownKind, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for kind, rate, time in downs:
        totals[kind][0] += rate
        totals[kind][1] += rate * time
    return tuple(Down(kind, float(rate), float(held / rate)) for kind, (rate, held) in totals.items() if rate)


def _detected(portions: Iterable[Portion]) -> tuple[Down, ...]:
    downs = []
    for part, _, share_d, _ in portions:
        rate = share_d * part.device.detected()
        if part.detected_faults == "repair":
            downs.append(Down("repair", rate, part.mttr.value + part.self_test_wait))
            continue
        if part.detected_faults == "degrade":
            downs.append(Down("degrade", rate * part.switch_over.value, part.mttr.value))
        if part.self_test_wait:
            downs.append(Down("wait", rate, part.self_test_wait))
    return _merged(downs)


def _hidden(
    own: Sequence[Sequence[Portion]], common: Sequence[Portion], mission: float
) -> tuple[tuple[Hidden, ...], float]:
    """The classes of hidden failures in a unit, and their mean repair time.

    `own` has the portions of each channel, which differ only in their test dates. `common` fails all channels at once.
    """
    own_rates: dict[_Class, float] = defaultdict(float)
    common_rates: dict[_Class, float] = defaultdict(float)
    revealed = repairs = 0.0
    sources = [(by_channel, own_rates) for by_channel in zip(*own, strict=True)]
    sources += [((portion,) * len(own), common_rates) for portion in common]
    for by_channel, rates in sources:
        part, share = by_channel[0].part, by_channel[0].share
        for index, hidden in enumerate(part.hidden_classes(mission)):
            tests = tuple(_revealing(portion, index, mission) for portion in by_channel)
            rate = float(share * hidden.share * part.device.undetected())
            rates[tests, hidden.interval] += rate
            # One repair time stands for all. Where there is a common cause, its repairs count for most.
            if hidden.tests and (rates is common_rates or not common):
                revealed += rate
                repairs += rate * part.mrt.value
    classes = (Hidden(own_rates[key], common_rates[key], *key) for key in {**own_rates, **common_rates})
    return tuple(c for c in classes if c.rate or c.common_rate), repairs / revealed if revealed else 0.0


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
        beside = Unit(f"the common cause in {group.path}", 1, 1, *_hidden([apart], (), mission), _detected(joint))
        if group.members:
            return Vote(1, (Vote(group.k, tuple(map(build, group.members))), beside))
        own = [expansion.own[channel.tag] for channel in group.channels]
        channels = Unit(group.path, group.n, group.k, *_hidden(own, in_chain, mission), _detected(own[0]))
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
            main = Unit(group.path, group.n, group.spurious_m, downs=trips(expansion.own[group.channels[0].tag]))
        common = (portion for event in expansion.beside.get(group.path, ()) for portion in event.portions)
        return Vote(1, (main, Unit(group.path, 1, 1, downs=trips(common))))

    return Vote(1, tuple(map(build, function.subsystems)))
