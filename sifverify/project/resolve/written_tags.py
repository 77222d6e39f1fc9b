"""A group's `tags`: one for each channel, or one for each device of each channel."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from sifverify.errors import ProblemCode
from sifverify.units import display
from sifverify.units.quantities import Vote

Written: TypeAlias = tuple[str, ...] | tuple[tuple[str, ...], ...]
Rows: TypeAlias = tuple[tuple[str, ...], ...]  # one for each channel, with the channel's tag or those of its devices
Fault: TypeAlias = tuple[ProblemCode, str]


def rows_of(tags: Written, vote: Vote, devices: int) -> Rows:
    """With one channel, a plain list as long as `device` tags the devices."""
    plain = tuple(tag for tag in tags if isinstance(tag, str))
    if vote.n == 1 and len(plain) == devices > 1:
        return (plain,)
    return tuple((tag,) if isinstance(tag, str) else tag for tag in tags)


def count_remedy(tags: Written, vote: Vote | None, devices: Sequence[str]) -> str | None:
    """For tags that do not fit the vote, where they may have been meant for the devices."""
    if len(devices) < 2 or not all(isinstance(tag, str) for tag in tags):
        return None
    channels, rest = divmod(len(tags), len(devices))
    if rest or not channels or (vote and vote.n != channels):
        return None
    first = ", ".join(f'"{tag}"' for tag in tags[: len(devices)])
    return f"if these are the tags of the devices, write one list for each channel, like tags = [[{first}], …]"


def faults(tags: Written, rows: Rows, devices: Sequence[str]) -> Iterator[Fault]:
    nested = not all(isinstance(tag, str) for tag in tags)
    if odd := next((number for number, row in enumerate(rows, 1) if nested and len(row) != len(devices)), None):
        yield (
            "conflict",
            f"has {display.count(len(rows[odd - 1]), 'tag')} for channel {odd}, which has "
            f'{display.count(len(devices), "device")}; tag them in the order of device, with "" for one that has none',
        )
        return
    if not nested and ("",) in rows:
        yield "bad-value", "holds an empty tag; fill it in, or leave the key out"
        return
    whole = [row for row in rows if all(row)]
    if len(set(whole)) < len(whole):
        yield "duplicate", "holds one tag twice, but a channel cannot back itself up; give each channel its own"
    places: dict[str, set[int]] = defaultdict(set)
    for row in rows:
        for place, tag in enumerate(row):
            places[tag].add(place)
    if moved := next((tag for tag, found in places.items() if tag and len(found) > 1), None):
        one, other, *_ = sorted(places[moved])
        yield (
            "conflict",
            f'"{moved}" tags both device {one + 1} ({devices[one]}) and device {other + 1} ({devices[other]}); '
            "one tag is one device, so give it the same place in each list",
        )
