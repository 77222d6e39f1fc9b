"""A function to its net."""

from collections.abc import Iterable, Iterator

import numpy as np

from sifverify.methods.petri.net import AtLeast, Block, Calendar, Constant, Cycle, Fixed, Net, Outage, Predicate
from sifverify.model import features
from sifverify.model.common_cause.expansion import dangerous_failures
from sifverify.model.common_cause.portions import JointFailure, Portion
from sifverify.model.device import TEST_ERROR
from sifverify.model.features import Support
from sifverify.model.function import Function
from sifverify.model.parameter import point
from sifverify.model.structure import Channel, Component, Group

SUPPORT = Support(
    {
        features.shared_tags,
        features.causes_across_groups,
        features.members_in_series,
        features.unlike_members,
        features.offset_pairs,
        features.degrading_members,
        features.bypass,
        features.independent_tests,
        features.staggered_tests,
        features.staggered_beyond_pairs,
        features.demands_as_tests,  # takes no credit for them
        features.no_common_cause,
        features.common_cause_factors,
        features.subset_models,
        features.cause_subsets,
        features.imperfect_tests,
        features.partial_tests,
        features.overhauls,
        features.early_first_test,
        features.late_first_test,
        features.test_errors,
        features.never_repaired,
        features.detected_repair,
        features.detected_degrade,
        features.detected_vote_to_trip,
        features.self_test_wait,
        features.switch_over,
        features.certificates,
        features.wear_out,
    }
)
_NEARLY_ONE = 1 - 1e-12


class _Failures:
    """The subnets of one channel or one common cause, in two blocks."""

    def __init__(self, mission: float, portions: Iterable[Portion], unrelated: bool = False) -> None:
        self.mission, self.unrelated = mission, unrelated
        self.plain, self.degrading = Block(), Block(degrades=True)
        for part, share, share_d, phases in portions:
            if part.device is TEST_ERROR:
                self._left_failed(min(_NEARLY_ONE, float(share * part.test_error)), part.errs_from(phases))
            self._hidden(part, share, phases)
            self._detected(part, share_d)

    def _left_failed(self, probability: float, since: float) -> None:
        if self.unrelated:
            probability, since = probability * max(0.0, 1 - since / self.mission), 0.0
        self.plain.subnets.append(Constant(probability, since=since))

    def _hidden(self, part: Component, scale: float, phases: Iterable[float]) -> None:
        by_phase = [part.hidden_classes(self.mission, point, phase) for phase in phases]
        for index, hidden in enumerate(by_phase[0]):
            tests = Calendar(tuple(sorted({dates for classes in by_phase for dates in classes[index].tests})))
            restoring = (tests, Fixed(part.mrt.value))
            if rate := float(scale * hidden.share * part.device.undetected()):
                self.plain.subnets.append(Cycle(rate, restoring, unrelated=self.unrelated))
            if factor := float(scale * hidden.share * part.wear_factor()):
                self.plain.subnets.append(Cycle(factor, restoring, unrelated=self.unrelated, ageing=part.ageing))

    def _detected(self, part: Component, scale: float) -> None:
        if not (rate := float(scale * part.device.detected())):
            return
        wait, repair = Fixed(part.self_test_wait), Fixed(part.mttr.value)
        if part.detected_faults == "repair" and part.never_repaired:
            overhauls = Calendar(part.until_overhaul(self.mission).tests)
            self.plain.subnets.append(Cycle(rate, (overhauls,), unrelated=self.unrelated))
            return
        if part.detected_faults == "repair":
            self.plain.subnets.append(Cycle(rate, (wait, repair)))
            return
        if part.detected_faults == "degrade" and part.switch_over.value:
            self.degrading.subnets.append(Cycle(rate * part.switch_over.value, (repair,)))
        if wait.delay:
            self.plain.subnets.append(Cycle(rate, (wait,), counts=False))

    def blocks(self) -> list[Block]:
        return [block for block in (self.plain, self.degrading) if block.subnets or block.outage]


class _Construction:
    def __init__(self, function: Function) -> None:
        self.mission = function.mission_time
        self.expansion = dangerous_failures(function, point)
        self.blocks: list[Block] = []
        self._own = {tag: self._channel(channel) for tag, channel in (function.items() | function.channels()).items()}
        self._joint: dict[JointFailure, list[Block]] = {}

    def _register(self, failures: _Failures) -> list[Block]:
        self.blocks += failures.blocks()
        return failures.blocks()

    def _channel(self, channel: Channel) -> list[Block]:
        failures = _Failures(self.mission, self.expansion.own[channel.tag], channel.independent)
        for part in () if channel.tagged_devices else channel.components:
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

    def _joint_blocks(self, events: Iterable[JointFailure]) -> Iterator[Block]:
        for event in events:
            if event not in self._joint:
                self._joint[event] = self._register(_Failures(self.mission, event.portions))
            yield from self._joint[event]

    def predicate(self, group: Group) -> Predicate:
        voters = [self.predicate(member) for member in group.members]
        for channel in group.channels:
            within = self._joint_blocks(self.expansion.within.get((group.path, channel.tag), ()))
            tags = [*channel.tags, *(held.tag for held in self.expansion.holds.get(channel.tag, ()))]
            voters.append(AtLeast(1, [*(block for tag in tags for block in self._own[tag]), *within]))
        return AtLeast(1, [AtLeast(group.k, voters), *self._joint_blocks(self.expansion.beside.get(group.path, ()))])


def outage_windows(outage: Outage, mission: float) -> tuple[np.ndarray, np.ndarray]:
    """The starts and ends of a channel's bypasses within the mission, without overlap."""
    begins = np.unique(np.concatenate([np.arange(first, mission, interval) for first, interval in outage.tests]))
    begins = begins[begins + outage.start < mission] + outage.start
    return begins, np.minimum(begins + outage.duration, np.append(begins[1:], mission))


def build(function: Function) -> Net:
    SUPPORT.require(function)
    construction = _Construction(function)
    subsystems = [construction.predicate(group) for group in function.subsystems]
    return Net(subsystems, construction.blocks, function.mission_time)
