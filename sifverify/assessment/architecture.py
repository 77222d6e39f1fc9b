"""The SIL that a subsystem's fault tolerance and systematic capability allow, and how long it takes to act."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from sifverify.model.device import Device
from sifverify.model.structure import Component, Group

# The highest SIL that a subsystem may claim. These tables were confirmed from secondary sources only.
_MOST_TOLERANCE = 2  # where they end

# By HFT, at low demand and otherwise. IEC 61511-1:2016, table 6, and route 2H of IEC 61508-2:2010, 7.4.4.3.
SIL_BY_TOLERANCE = {
    "low": {0: 2, 1: 3, 2: 4},
    "high": {0: 1, 1: 3, 2: 4},
}
LEAST_COVERAGE = 0.6  # of the diagnostics of a type B device, on route 2H

# By the least SFF of each band, and then by HFT. Route 1H: IEC 61508-2:2010, table 2 (type A) and table 3 (type B).
SIL_BY_SFF = {
    "A": {
        0.0: {0: 1, 1: 2, 2: 3},
        0.6: {0: 2, 1: 3, 2: 4},
        0.9: {0: 3, 1: 4, 2: 4},
        0.99: {0: 3, 1: 4, 2: 4},
    },
    "B": {
        0.0: {0: 0, 1: 1, 2: 2},
        0.6: {0: 1, 1: 2, 2: 3},
        0.9: {0: 2, 1: 3, 2: 4},
        0.99: {0: 3, 1: 4, 2: 4},
    },
}


def sil_by_sff(device_type: str, sff: float, hft: int) -> int:
    bands = SIL_BY_SFF[device_type]
    return bands[max(least for least in bands if least <= sff)][min(hft, _MOST_TOLERANCE)]


class Limit(NamedTuple):
    """A SIL. Where evidence is `missing`, it is the best that the evidence could make it."""

    sil: int
    missing: tuple[str, ...] = ()

    @property
    def established(self) -> int | None:
        return None if self.missing else self.sil


def lowest(limits: Iterable[Limit]) -> Limit:
    return _nth_best(list(limits) or [Limit(4)], None)


def _nth_best(limits: list[Limit], rank: int | None) -> Limit:
    missing = tuple({what: None for limit in limits for what in limit.missing})
    return Limit(sorted(limit.sil for limit in limits)[-rank if rank else 0], missing)


def poorly_diagnosed(device: Device) -> bool:
    coverage = device.diagnostic_coverage
    return coverage is not None and coverage < LEAST_COVERAGE


def by_architecture(subsystem: Group, hft: int, low_demand: bool, target: int) -> Limit:
    if subsystem.hft_route == "route_1h":
        # Without a safe rate a device has at least the SFF of its diagnostics. If that is too little, it may have more.
        least = _route_1h(subsystem, 0)
        return least if least.sil >= target else _route_1h(subsystem, target)
    limits = [Limit(SIL_BY_TOLERANCE["low" if low_demand else "high"][min(hft, _MOST_TOLERANCE)])]
    if subsystem.hft_route == "route_2h":
        for device in (part.averaged_device for part in subsystem.all_components()):
            if poorly_diagnosed(device) and device.type != "A":
                limits.append(Limit(0) if device.type else Limit(4, (f"the type of {device.id}",)))
    return lowest(limits)


def _route_1h(group: Group, wanted: int) -> Limit:
    """A safe rate counts as missing for the devices that fall short of the `wanted` SIL without it."""
    spare = group.n - group.m
    if group.channels:
        return lowest(_device_1h(part.averaged_device, count, wanted) for part, count in _spares(group))
    base = _nth_best([_route_1h(member, wanted) for member in group.members], group.m)
    tags = [tag for member in group.members for tag in {item.tag for item in member.all_items()}]
    gained = base.sil + (min(spare, _MOST_TOLERANCE) if len(tags) == len(set(tags)) else 0)
    return Limit(min(gained, _at_full_tolerance(group, wanted).sil), base.missing)


def _spares(group: Group) -> Iterator[tuple[Component, int]]:
    """Each device of identical channels, and how many other faults it takes, at the least, to defeat the vote with it.

    That is N − M, unless channels share devices. One that defeats the vote alone has none, and stands in series with
    the others.
    """
    served: dict[str, set[str]] = defaultdict(set)
    for channel in group.channels:
        for item in channel.items:
            served[item.tag].add(channel.tag)
    partial = {frozenset(channels) for channels in served.values() if len(channels) < group.k}

    def spare(tag: str) -> int:
        more = sorted((len(channels - served[tag]) for channels in partial), reverse=True)
        down = accumulate(more, initial=len(served[tag]))
        return next((count for count, channels in enumerate(down) if channels >= group.k), group.n - group.m)

    for seats in zip(*(channel.seats for channel in group.channels), strict=True):
        yield seats[0].part, min(spare(seat.item.tag) for seat in seats)


def _at_full_tolerance(group: Group, wanted: int) -> Limit:
    """The tables end at HFT 2, however the votes are nested."""
    if group.channels:
        return lowest(_device_1h(part.averaged_device, _MOST_TOLERANCE, wanted) for part in group.components)
    return _nth_best([_at_full_tolerance(member, wanted) for member in group.members], group.m)


def _device_1h(device: Device, spare: int, wanted: int) -> Limit:
    sff = device.safe_failure_fraction
    missing = [f"the {key} of {device.id}" for key, value in (("type", device.type), ("sff", sff)) if value is None]
    kind, hft = device.type or "A", spare + device.hft
    sil, at_best = sil_by_sff(kind, 1.0 if sff is None else sff, hft), sil_by_sff(kind, 1.0, hft)
    if device.sff is None and not device.safe_rates and sil < min(wanted, at_best):
        return Limit(at_best, (*missing, f"the lambda_s or sff of {device.id}"))
    return Limit(sil, tuple(missing))


def by_systematic(group: Group) -> Limit:
    if group.channels:
        devices = [part.device for part in group.components]
        return lowest(Limit(4, (f"the sc of {d.id}",)) if d.sc is None else Limit(d.sc) for d in devices)
    inside = lowest(map(by_systematic, group.members))
    return inside if group.sc is None else Limit(group.sc, inside.missing)


def response_time(group: Group, in_turn: bool = False) -> float:
    """The known times along the slowest path.

    The members of a NooN vote may act side by side, like two valves, or `in_turn`, like a solenoid and its valve.
    """
    if group.channels:
        return sum(part.device.response_time or 0.0 for part in group.components)
    times = [response_time(member, in_turn) for member in group.members]
    return sum(times) if in_turn and not group.redundant else max(times)
