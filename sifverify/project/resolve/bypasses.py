"""The order in which channels are bypassed after a proof test. It does not depend on the order they are written in."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sifverify.model.structure import Channel, Group
from sifverify.units.display import six_digits


def bypass_starts(roots: Sequence[Group], mission: float) -> dict[str, float]:
    """One after another in each subsystem or layer. A tag that an earlier one holds keeps its time."""
    starts: dict[str, float] = {}
    for root in roots:
        bypassed = [(channel, group) for group in root.walk() for channel in group.channels if channel.test_duration]
        bypassed.sort(key=lambda entry: _turn(entry[0], entry[1], mission))
        durations = {channel.tag: channel.test_duration for channel, _ in bypassed}
        for tag, duration in durations.items():
            if tag not in starts:
                taken = [(starts[other], starts[other] + durations[other]) for other in durations if other in starts]
                starts[tag] = _first_free(sorted(taken), duration)
    return starts


def _turn(channel: Channel, group: Group, mission: float) -> tuple[float, ...]:
    """The longest first, and then the most reliable: its bypass meets the most repairs of the others."""
    rate = sum(part.hidden_rate(mission) for part in channel.components)
    exposure = sum(part.hidden_rate(mission) * part.hidden_wait(mission) for part in channel.components)
    return -six_digits(channel.test_duration), six_digits(rate), six_digits(exposure), group.k, group.n


def _first_free(taken: list[tuple[float, float]], duration: float) -> float:
    start = 0.0
    for begin, end in taken:
        if start + duration <= begin:
            break
        start = max(start, end)
    return start


def with_starts(group: Group, starts: Mapping[str, float]) -> Group:
    channels = tuple(replace(channel, bypass_start=starts.get(channel.tag, 0.0)) for channel in group.channels)
    return replace(group, channels=channels, members=tuple(with_starts(member, starts) for member in group.members))
