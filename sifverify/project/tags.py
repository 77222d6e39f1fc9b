"""A tag that stands twice in a function is one channel, so both places must agree."""

import re
import unicodedata

from sifverify.model.common_cause.alike import facts
from sifverify.model.structure import Channel


def _skeleton(tag: str) -> str:
    """What is left of a tag without the differences that a reader overlooks."""
    plain = unicodedata.normalize("NFKC", tag).casefold()
    spaced = re.sub(r"[\s_\-−‐‑‒–—]+", " ", plain)
    return re.sub(r"(?<!\d) | (?!\d)", "", spaced)  # 1-11 and 11-1 stay apart


class Tags:
    def __init__(self) -> None:
        self._known: dict[str, tuple[Channel, str]] = {}

    def register(self, channel: Channel, path: str, staggered: bool) -> Channel:
        """The channel as it first stood, which fixes its dates. Raises ValueError where the places disagree."""
        first, first_path = self._known.setdefault(_skeleton(channel.tag), (channel, path))
        if first is channel:
            return channel
        tag = channel.tag
        if first.tagged != channel.tagged:
            raise ValueError(f'"{first.tag if first.tagged else tag}" is the name of a group; choose another tag')
        if first.tag != tag:
            raise ValueError(
                f'"{tag}" is nearly "{first.tag}" of {first_path}; spell them alike if they are one channel, '
                "and clearly apart if not"
            )
        if difference := _difference(first, channel, staggered):
            raise ValueError(
                f'"{tag}" also stands in {first_path}, with different {difference}; '
                "one tag is one channel, so describe it alike in both places"
            )
        return first


def _difference(first: Channel, second: Channel, staggered: bool) -> str | None:
    if [c.device.id for c in first.components] != [c.device.id for c in second.components]:
        return "devices"
    for one, other in zip(map(facts, first.components), map(facts, second.components), strict=True):
        if key := next((key for key in one if one[key] != other[key]), None):
            return key
    if first.test_duration != second.test_duration:
        return "test_duration"
    if first.independent != second.independent or (staggered and first.phase != second.phase):
        return "test dates (test_regime)"
    return None
