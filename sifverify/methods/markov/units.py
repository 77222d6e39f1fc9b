"""A function as the units that get a chain each, and the votes that combine them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from sifverify.model.common_cause import pooling
from sifverify.model.errors import NotApplicableError
from sifverify.model.function import Function
from sifverify.model.parameter import point
from sifverify.model.structure import CommonCause, Component, Dates, Group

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
Scaled: TypeAlias = Iterable[tuple[Component, float]]


def require_chains(function: Function) -> None:
    if tags := function.repeated_tags():
        raise NotApplicableError(f"Its chains are independent, and {min(tags)} stands in two groups.")
    if function.shared_causes:
        raise NotApplicableError("Its chains are independent, and a common cause acts across groups.")
    for group in function.groups():
        if any(channel.test_duration for channel in group.channels):
            raise NotApplicableError(f"It has no states for bypass during tests, as in {group.path}.")
        if any(channel.independent for channel in group.channels):
            raise NotApplicableError(f"It needs test dates, and those of {group.path} are independent.")
        if group.members and group.redundant and any(p.detected_faults == "degrade" for p in group.all_components()):
            raise NotApplicableError(f"A shutdown on detected faults ties the chains of the members of {group.path}.")


def _merged(downs: Iterable[Down]) -> tuple[Down, ...]:
    """Faults of one kind as one. Only their mean down time matters in the long run."""
    totals: dict[DownKind, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for kind, rate, time in downs:
        totals[kind][0] += rate
        totals[kind][1] += rate * time
    return tuple(Down(kind, float(rate), float(held / rate)) for kind, (rate, held) in totals.items() if rate)


def _detected(parts: Scaled) -> tuple[Down, ...]:
    downs = []
    for part, scale in parts:
        rate = scale * part.device.detected()
        if part.detected_faults == "repair":
            downs.append(Down("repair", rate, part.mttr.value + part.self_test_wait))
            continue
        if part.detected_faults == "degrade":
            downs.append(Down("degrade", rate, part.mttr.value))
        if part.self_test_wait:
            downs.append(Down("wait", rate, part.self_test_wait))
    return _merged(downs)


def _hidden(
    parts: Iterable[tuple[Component, float, float]], phases: Sequence[Sequence[float]], mission: float
) -> tuple[tuple[Hidden, ...], float]:
    """The classes of parts, each with factors for its own and common rates, and their mean repair time.

    `phases` holds, for each channel of the unit, the phases of the tests that reveal its failures.
    """
    classes: dict[tuple[tuple[tuple[Dates, ...], ...], float], list[float]] = defaultdict(lambda: [0.0, 0.0])
    revealed = repairs = 0.0
    for part, own, common in parts:
        for index, hidden in enumerate(part.hidden_classes(mission)):
            tests = tuple(
                tuple(sorted({d for phase in channel for d in part.hidden_classes(mission, point, phase)[index].tests}))
                for channel in phases
            )
            rate = float(hidden.share * part.device.undetected())
            classes[tests, hidden.interval][0] += own * rate
            classes[tests, hidden.interval][1] += common * rate
            if hidden.tests:
                revealed += (common or own) * rate
                repairs += (common or own) * rate * part.mrt.value
    found = tuple(Hidden(float(own), float(common), *key) for key, (own, common) in classes.items() if own or common)
    return found, float(repairs / revealed) if revealed else 0.0


def _shares(cause: CommonCause | None, factor: float) -> tuple[float, float, float, float]:
    """The factors on a channel's own hidden and detected rates, and on their common ones."""
    if cause is None or not factor:
        return 1.0, 1.0, 0.0, 0.0
    return 1 - cause.beta.value, 1 - cause.beta_d.value, factor * cause.beta.value, factor * cause.beta_d.value


def dangerous(group: Group, mission: float, common_apart: bool = False) -> Vote:
    """A hidden common cause is a transition of all the channels, unless it must stand apart as a unit of its own.

    It must where tests are staggered, since the first of them restores it in all channels.
    """
    name = f"the common cause in {group.path}"
    if group.members:
        parts: list[Part] = [Vote(group.k, tuple(dangerous(member, mission, common_apart) for member in group.members))]
        if group.redundant and (cause := group.common_cause[0]):
            _, _, share, share_d = _shares(cause, cause.factor)
            mixture = pooling.member_cause(group, pooling.hidden_failures(mission), share, point)
            hidden = _hidden(((part, float(scale), 0.0) for part, scale in mixture), [[1.0]], mission)
            parts.append(
                Unit(name, 1, 1, *hidden, _detected(pooling.member_cause(group, pooling.DETECTED, share_d, point)))
            )
        return Vote(1, tuple(parts))

    shares = [
        (part, *_shares(cause, cause.factor if cause and group.redundant else 0.0))
        for part, cause in zip(group.components, group.common_cause, strict=True)
    ]
    phases = [channel.phase for channel in group.channels]
    apart = common_apart or len(set(phases)) > 1
    own = _hidden(((s[0], s[1], 0.0 if apart else s[3]) for s in shares), [[phase] for phase in phases], mission)
    common = _hidden(((s[0], s[3], 0.0) for s in shares if apart), [phases], mission)
    certified = [
        Certified(min(1.0, certificate.pfd_avg.value * part.certificate_scale), certificate.pfh.value)
        for part in group.components
        if (certificate := part.device.certificate)
    ]
    channels = Unit(group.path, group.n, group.k, *own, _detected((s[0], s[2]) for s in shares))
    return Vote(1, (channels, Unit(name, 1, 1, *common, _detected((s[0], s[4]) for s in shares)), *certified * group.n))


def spurious(group: Group) -> Vote:
    """The reversed vote, in which "down" is tripped."""

    def shares(cause: CommonCause | None) -> tuple[float, float, float, float]:
        if cause is None or group.spurious_m == 1:
            return _shares(None, 0.0)
        return _shares(cause, 1.0 if cause.spurious_factor is None else cause.spurious_factor)

    def trips(part: Component, safe: float, detected: float) -> Down:
        tripping = part.device.detected() if part.detected_faults == "vote_to_trip" else 0.0
        return Down("repair", safe * part.device.safe() + detected * tripping, part.mttr.value)

    main: Part
    if group.members:
        main = Vote(group.spurious_m, tuple(map(spurious, group.members)))
        mixture = pooling.member_cause(group, pooling.SPURIOUS, shares(group.common_cause[0])[2], point)
        common = [trips(part, scale, scale) for part, scale in mixture]
    else:
        scaled = [(part, shares(cause)) for part, cause in zip(group.components, group.common_cause, strict=True)]
        main = Unit(group.path, group.n, group.spurious_m, downs=_merged(trips(part, *s[:2]) for part, s in scaled))
        common = [trips(part, *s[2:]) for part, s in scaled]
    return Vote(1, (main, Unit(group.path, 1, 1, downs=_merged(common))))
