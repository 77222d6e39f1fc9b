"""The identical channels of a group, each with its tag and its place in the order of tests."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from sifverify.errors import code_of
from sifverify.model.structure import Channel, Component
from sifverify.project.resolve.inheritance import Scope, value_of
from sifverify.project.resolve.refusals import Refusals
from sifverify.project.resolve.shared_groups import GroupOutline
from sifverify.project.resolve.tags import Tags


@dataclass
class ChannelMaker:
    """Makes the channels of one function, in which a tag that stands twice is one item."""

    refusals: Refusals
    tags: Tags = field(default_factory=Tags)

    def channels(
        self, group: GroupOutline, components: tuple[Component, ...], settings: Scope, phases: Sequence[float | None]
    ) -> tuple[Channel, ...]:
        intervals = [part.proof_test_interval for part in components if part.proof_test_interval]
        is_tested = bool(intervals) or not any(part.never_tested for part in components)
        duration = value_of(settings, "test_duration", 0.0) if is_tested else 0.0
        if duration and intervals and duration >= min(intervals):
            message = "is not shorter than the proof-test interval; check its unit"
            self.refusals.add(settings["test_duration"].place or group.place, "conflict", message)
        independent = settings["test_regime"].value == "independent"
        channels = []
        for number, (tags, phase) in enumerate(zip(group.tag_rows or [("",)] * len(phases), phases, strict=True), 1):
            place = f"{group.path} #{number}"
            untagged = Channel(place if len(phases) > 1 else group.path, components, False, phase or 1.0, independent)
            items = []
            for tag, item in (
                zip(tags, _devices_of(untagged, place), strict=True) if len(tags) > 1 and any(tags) else ()
            ):
                item = replace(item, tag=tag, tagged=True) if tag else item
                items.append(self._with_first_dates(item, group, phase is not None, is_channel=False))
            channel = replace(untagged, test_duration=duration, tagged_devices=tuple(items))
            if all(tags):
                channel = replace(channel, tag=" + ".join(tags), tagged=True)
            channels.append(self._with_first_dates(channel, group, phase is not None, is_channel=True))
        return tuple(channels)

    def _with_first_dates(self, item: Channel, group: GroupOutline, staggered: bool, is_channel: bool) -> Channel:
        """The place where a tag first stands fixes its test dates."""
        try:
            first = self.tags.register(item, group.path, staggered, is_channel)
        except ValueError as error:
            self.refusals.add(group.where("tags"), code_of(error), str(error))
            return item
        return item if first.phase == item.phase else replace(item, phase=first.phase)


def _devices_of(channel: Channel, place: str) -> Iterator[Channel]:
    """Each device as an item, with a tag that is made up from its place."""
    seen: Counter[str] = Counter()
    for part in channel.components:
        seen[part.device.id] += 1
        again = f", {seen[part.device.id]}" if seen[part.device.id] > 1 else ""
        yield replace(channel, tag=f"{place} ({part.device.id}{again})", components=(part,))
