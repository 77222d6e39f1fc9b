"""A function to its net."""

from collections.abc import Iterable, Sequence

import numpy as np

from sifverify.methods.petri.net import AtLeast, Block, Calendar, Constant, Cycle, Fixed, Net, Outage, Predicate
from sifverify.model.common_cause import pooling
from sifverify.model.function import Function
from sifverify.model.parameter import point
from sifverify.model.structure import Channel, CommonCause, Component, Group

_NEARLY_ONE = 1 - 1e-12


class _Failures:
    """The subnets of one channel or one common cause, in two blocks."""

    def __init__(self, mission: float, unrelated: bool = False) -> None:
        self.mission, self.unrelated = mission, unrelated
        self.plain, self.degrading = Block(), Block(degrades=True)

    def hidden(self, part: Component, scale: float, phases: Iterable[float] = (1.0,)) -> None:
        by_phase = [part.hidden_classes(self.mission, point, phase) for phase in phases]
        for index, hidden in enumerate(by_phase[0]):
            tests = Calendar(tuple(sorted({dates for classes in by_phase for dates in classes[index].tests})))
            if rate := float(scale * hidden.share * part.device.undetected()):
                self.plain.subnets.append(Cycle(rate, (tests, Fixed(part.mrt.value)), unrelated=self.unrelated))

    def detected(self, part: Component, scale: float) -> None:
        if not (rate := float(scale * part.device.detected())):
            return
        wait, repair = Fixed(part.self_test_wait), Fixed(part.mttr.value)
        if part.detected_faults == "repair":
            self.plain.subnets.append(Cycle(rate, (wait, repair)))
            return
        if part.detected_faults == "degrade":
            self.degrading.subnets.append(Cycle(rate, (repair,)))
        if wait.delay:
            self.plain.subnets.append(Cycle(rate, (wait,), counts=False))

    def blocks(self) -> list[Block]:
        return [block for block in (self.plain, self.degrading) if block.subnets or block.outage]


class _Construction:
    def __init__(self, function: Function) -> None:
        self.function, self.mission = function, function.mission_time
        self.votes = [group for group in function.groups() if group.channels]
        self.blocks: list[Block] = []
        self.own = {tag: self._channel(channel) for tag, channel in function.channels().items()}
        by_tags: dict[frozenset[str], list[Group]] = {}
        for group in self.votes:
            by_tags.setdefault(_tags(group), []).append(group)
        self.common = [(tags, self._identical_cause(groups)) for tags, groups in by_tags.items()]
        hidden = pooling.hidden_failures(self.mission)
        for shared in function.shared_causes:
            failures, cause = _Failures(self.mission), shared.cause
            channel, parts = pooling.shared_cause_channel(function, shared, hidden)
            for part in parts:
                failures.hidden(part, cause.factor * cause.beta.value, [channel.phase])
            for part in pooling.shared_cause_channel(function, shared, pooling.DETECTED)[1]:
                failures.detected(part, cause.factor * cause.beta_d.value)
            self.common.append((frozenset(shared.tags), self._register(failures)))

    def _register(self, failures: _Failures) -> list[Block]:
        self.blocks += failures.blocks()
        return failures.blocks()

    def _channel(self, channel: Channel) -> list[Block]:
        failures = _Failures(self.mission, channel.independent)
        places = [group for group in self.votes if channel.tag in _tags(group)]
        for index, part in enumerate(channel.components):
            causes = [_cause(group, index) for group in places]
            failures.hidden(part, 1 - min(c.beta.value if c else 0.0 for c in causes), [channel.phase])
            failures.detected(part, 1 - min(c.beta_d.value if c else 0.0 for c in causes))
            if certificate := part.device.certificate:
                pfd = min(_NEARLY_ONE, certificate.pfd_avg.value * part.certificate_scale)
                failures.plain.subnets.append(Constant(pfd, certificate.pfh.value))
        tests = tuple(sorted({dates for part in channel.components if (dates := part.proof_tests(channel.phase))}))
        if channel.test_duration and tests:
            outage = Outage(tests, channel.bypass_start, channel.test_duration)
            if channel.independent:
                begins, ends = outage_windows(outage, self.mission)
                failures.plain.subnets.append(Constant(min(_NEARLY_ONE, float(np.sum(ends - begins)) / self.mission)))
            else:
                failures.plain.outage = outage
        return self._register(failures)

    def _identical_cause(self, groups: Sequence[Group]) -> list[Block]:
        failures = _Failures(self.mission)
        for index, part in enumerate(groups[0].components):
            if causes := [cause for group in groups if (cause := _cause(group, index))]:
                phases = [channel.phase for channel in groups[0].channels]
                failures.hidden(part, max(c.factor * c.beta.value for c in causes), phases)
                failures.detected(part, max(c.factor * c.beta_d.value for c in causes))
        return self._register(failures)

    def predicate(self, group: Group) -> Predicate:
        if group.members:
            failures = _Failures(self.mission)
            if cause := _cause(group, 0):
                hidden, share = pooling.hidden_failures(self.mission), cause.factor * cause.beta.value
                for part, scale in pooling.member_cause(group, hidden, share, point):
                    failures.hidden(part, scale)
                for part, scale in pooling.member_cause(
                    group, pooling.DETECTED, cause.factor * cause.beta_d.value, point
                ):
                    failures.detected(part, scale)
            return AtLeast(1, [AtLeast(group.k, list(map(self.predicate, group.members))), *self._register(failures)])
        tags = _tags(group)
        # A cause that fails every channel defeats the vote whatever else happens.
        whole = [block for among, blocks in self.common if tags <= among for block in blocks]
        channels: list[Predicate] = []
        for channel in group.channels:
            some = [b for among, blocks in self.common if channel.tag in among and not tags <= among for b in blocks]
            channels.append(AtLeast(1, [*self.own[channel.tag], *some]))
        return AtLeast(1, [AtLeast(group.k, channels), *whole])


def _tags(group: Group) -> frozenset[str]:
    return frozenset(channel.tag for channel in group.channels)


def _cause(group: Group, index: int) -> CommonCause | None:
    cause = group.common_cause[index]
    return cause if group.redundant and cause and cause.factor else None


def outage_windows(outage: Outage, mission: float) -> tuple[np.ndarray, np.ndarray]:
    """The starts and ends of a channel's bypasses within the mission, without overlap."""
    begins = np.unique(np.concatenate([np.arange(first, mission, interval) for first, interval in outage.tests]))
    begins = begins[begins + outage.start < mission] + outage.start
    return begins, np.minimum(begins + outage.duration, np.append(begins[1:], mission))


def build(function: Function) -> Net:
    construction = _Construction(function)
    subsystems = [construction.predicate(group) for group in function.subsystems]
    return Net(subsystems, construction.blocks, function.mission_time)
