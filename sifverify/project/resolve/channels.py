"""The identical channels of a group, each with its tag and its place in the order of tests."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from sifverify.errors import code_of
from sifverify.model.structure import Channel, Component
from sifverify.project.resolve.inheritance import Scope, value_of
from sifverify.project.resolve.refusals import Refusals
from sifverify.project.resolve.shared_groups import GroupOutline
from sifverify.project.resolve.tags import Tags


@dataclass
class ChannelMaker:
    """Makes the channels of one function, in which a tag that stands twice is one channel."""

    refusals: Refusals
    tags: Tags = field(default_factory=Tags)

    def channels(
        self, group: GroupOutline, components: tuple[Component, ...], settings: Scope, phases: Sequence[float | None]
    ) -> tuple[Channel, ...]:
        duration = value_of(settings, "test_duration", 0.0)
        intervals = [part.proof_test_interval for part in components if part.proof_test_interval]
        if duration and intervals and duration >= min(intervals):
            message = "is not shorter than the proof-test interval; check its unit"
            self.refusals.add(settings["test_duration"].place or group.place, "conflict", message)
        written_tags = value_of(group.scope, "tags")
        independent = settings["test_regime"].value == "independent"
        channels = []
        for tag, phase in zip(written_tags or _stand_in_tags(group), phases, strict=True):
            channel = Channel(
                tag=tag,
                components=components,
                tagged=bool(written_tags),
                phase=phase or 1.0,
                independent=independent,
                test_duration=duration,
            )
            channels.append(self._with_first_dates(channel, group, staggered=phase is not None))
        return tuple(channels)

    def _with_first_dates(self, channel: Channel, group: GroupOutline, staggered: bool) -> Channel:
        """The place where a tag first stands fixes its test dates."""
        try:
            first = self.tags.register(channel, group.path, staggered)
        except ValueError as error:
            self.refusals.add(group.where("tags"), code_of(error), str(error))
            return channel
        return channel if first is channel else replace(first, components=channel.components)


def _stand_in_tags(group: GroupOutline) -> list[str]:
    count = group.vote.n
    return [f"{group.path} #{number}" for number in range(1, count + 1)] if count > 1 else [group.path]
