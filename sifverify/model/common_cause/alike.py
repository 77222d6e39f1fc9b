"""Members that are alike, and so are identical channels in all but their spelling."""

from dataclasses import fields, replace

from sifverify.model.parameter import Parameter
from sifverify.model.structure import Channel, Component, Group, Regime, Seat


def facts(part: Component) -> dict[str, object]:
    """What tells one component from another: its device and its settings, wherever they were written."""
    found: dict[str, object] = {}
    for field in fields(Component):
        if field.compare:
            value = getattr(part, field.name)
            found[field.name] = (value.value, value.distribution) if isinstance(value, Parameter) else value
    return found | {"device": part.device.id, "first_proof_test": part.first_proof_test or part.proof_test_interval}


def alike_seats(group: Group) -> list[list[Seat]] | None:
    """For each device in series, its seat in every channel or member. None where the members are not alike.

    Alike members have no redundancy of their own, and hold the same devices with the same settings. They share no tag,
    but for the tagged devices of single channels.
    """
    if group.channels:
        return [list(seats) for seats in zip(*(channel.seats for channel in group.channels), strict=True)]
    tags = [channel.tag for channel in group.all_channels()]
    if len(set(tags)) < len(tags) or any(inner.redundant for member in group.members for inner in member.walk()):
        return None
    if len({frozenset(member.device_ids()) for member in group.members}) > 1:
        return None
    members = [
        sorted((seat for channel in member.all_channels() for seat in channel.seats), key=_sign)
        for member in group.members
    ]
    if len({tuple(map(_sign, seats)) for seats in members}) > 1:
        return None
    rows = [list(seats) for seats in zip(*members, strict=True)]
    return rows if _shares_as_channels_may(group, rows) else None


def _shares_as_channels_may(group: Group, rows: list[list[Seat]]) -> bool:
    """Only as single channels, and only a device that has the same place in each."""
    tags = [item.tag for item in group.all_items()]
    shared = {tag for tag in tags if tags.count(tag) > 1}
    in_rows = [tag for row in rows for tag in shared & {seat.item.tag for seat in row}]
    return not shared or (len(group.all_channels()) == len(group.members) and len(in_rows) == len(shared))


def _sign(seat: Seat) -> str:
    return repr((facts(seat.part), seat.channel.independent, seat.channel.test_duration))


def as_channels(group: Group) -> Group:
    """The group with every vote over alike single channels rewritten as a vote over identical channels.

    It is the same object where there is none.
    """
    members = tuple(map(as_channels, group.members))
    if any(new is not old for new, old in zip(members, group.members, strict=True)):
        group = replace(group, members=members)
    if len(members) < 2 or len(group.all_channels()) > len(members) or alike_seats(group) is None:
        return group
    singles = [inner for inner in group.walk() if inner.channels]
    components = singles[0].components
    channels = tuple(_in_order_of(components, single.channels[0]) for single in singles)
    return replace(
        group,
        members=(),
        channels=channels,
        common_cause=tuple(group.cause_of(part.device.id) for part in components),
        device_causes=(),
        test_regime=_regime(channels),
        demands_as_tests=all(single.demands_as_tests for single in singles),
    )


def _in_order_of(components: tuple[Component, ...], channel: Channel) -> Channel:
    """The channel with these components, which are like its own, but may stand in another order."""
    left, ordered = list(channel.tagged_devices), []
    for part in components if left else ():
        ordered.append(left.pop([facts(item.components[0]) for item in left].index(facts(part))))
    return replace(channel, tagged_devices=tuple(ordered)).with_components(components)


def _regime(channels: tuple[Channel, ...]) -> Regime:
    if channels[0].independent:
        return "independent"
    return "staggered" if any(channel.phase != 1 for channel in channels) else "simultaneous"
