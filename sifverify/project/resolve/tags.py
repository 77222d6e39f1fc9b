"""A tag that stands twice in a function is one item, so both places must agree. Other functions should too."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from sifverify.errors import CodedValueError
from sifverify.model.common_cause.alike import facts
from sifverify.model.function import Function, TagConflict
from sifverify.model.structure import Channel
from sifverify.project.format.tag_lists import is_placeholder, skeleton
from sifverify.units.display import six_digits

_Fact: TypeAlias = tuple[str, str, str | float]  # a key, the device that it is about, and its value
_WRITTEN_AS = {"never_tested": "proof_test_interval", "never_repaired": "mttr", "repairs_hidden": "mrt"}


class Tags:
    def __init__(self) -> None:
        self._known: dict[str, tuple[Channel, str]] = {}
        self._bypasses: dict[str, float] = {}  # of those that stand as a whole channel

    def register(self, channel: Channel, path: str, staggered: bool, is_channel: bool) -> Channel:
        """A channel or a tagged device as it first stood. Raises ValueError where the places disagree."""
        first, first_path = self._known.setdefault(skeleton(channel.tag), (channel, path))
        bypass = self._bypasses.setdefault(channel.tag, channel.test_duration) if is_channel else channel.test_duration
        if first is channel:
            return channel
        tag = channel.tag
        if first.tagged != channel.tagged:
            raise CodedValueError(
                "conflict", f'"{first.tag if first.tagged else tag}" is the name of a group; choose another tag'
            )
        if first.tag != tag:
            raise CodedValueError(
                "ambiguous",
                f'"{tag}" is nearly "{first.tag}" of {first_path}; spell them alike if they are one channel, '
                "and clearly apart if not",
            )
        difference = _difference(first, channel, staggered and path != first_path and is_channel)
        if difference := difference or ("test_duration" if bypass != channel.test_duration else None):
            raise CodedValueError(
                "conflict",
                f'"{tag}" also stands in {first_path}, with different {difference}; '
                "one tag is one piece of equipment, so describe it alike in both places",
            )
        return first


def _difference(first: Channel, second: Channel, staggered: bool) -> str | None:
    if [c.device.id for c in first.components] != [c.device.id for c in second.components]:
        return "devices"
    for one, other in zip(map(facts, first.components), map(facts, second.components), strict=True):
        if key := next((key for key in one if one[key] != other[key]), None):
            return _WRITTEN_AS.get(key, key)
    if [item.tag for item in first.items] != [item.tag for item in second.items]:
        return "tags on its devices"
    if first.independent != second.independent or (staggered and first.phase != second.phase):
        return "test dates (test_regime)"
    return None


def with_tag_conflicts(functions: Sequence[Function]) -> tuple[Function, ...]:
    """Each function, knowing which of its tags are another device, or tested at another interval, in another."""
    described = [
        [
            (c.tag, skeleton(c.tag), list(_description(c)))
            for c in function.items(layers=True).values()
            if c.tagged and not is_placeholder(c.tag)
        ]
        for function in functions
    ]
    # For each fact about a tag, its different values, each with the first function that has it.
    known: dict[tuple[str, str, str], dict[str | float, str]] = defaultdict(dict)
    for function, channels in zip(functions, described, strict=True):
        for _, plain, description in channels:
            for key, device, value in description:
                known[plain, key, device].setdefault(value, function.id)

    def conflicts(channels: list[tuple[str, str, list[_Fact]]]) -> Iterator[TagConflict]:
        for tag, plain, description in channels:
            for key, device, value in description:
                if other := next((item for item in known[plain, key, device].items() if item[0] != value), None):
                    yield TagConflict(tag, other[1], key, value, other[0])

    found = (tuple(conflicts(channels)) for channels in described)
    return tuple(replace(f, tag_conflicts=some) if some else f for f, some in zip(functions, found, strict=True))


def _description(channel: Channel) -> Iterator[_Fact]:
    yield "device", "", " + ".join(sorted(part.device.id for part in channel.components))
    for part in channel.components:
        for key in ("proof_test_interval", "partial_test_interval"):
            if interval := math.inf if part.never_tested and key == "proof_test_interval" else getattr(part, key):
                yield key, part.device.id, six_digits(interval)
