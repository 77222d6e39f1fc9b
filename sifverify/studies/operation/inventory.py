"""The equipment of a project, by tag: what a record can speak of."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from sifverify.model.function import Function
from sifverify.model.hazard import Hazard
from sifverify.model.operation import Test
from sifverify.model.structure import Component, Group
from sifverify.project.format.tag_lists import is_placeholder, skeleton
from sifverify.project.loading import Project


class Plan(NamedTuple):
    """The tests of one kind that the design asks for."""

    first: float
    interval: float
    coverage: float | None  # None where a certificate sets it


class Installed(NamedTuple):
    """One device of an item, as one function or hazard describes it."""

    tag: str  # as the project first spells it; for an item without one, its owner and place
    tagged: bool
    item: str  # its tag in the owner's model
    group: str
    part: Component
    phase: float
    test_duration: float

    @property
    def device(self) -> str:
        return self.part.device.id

    @property
    def repair_times(self) -> dict[str, float]:
        """By the class of a failure that leaves it unable to act, which a detected one that votes to trip does not."""
        part = self.part
        return {"DU": part.mrt.value} | ({} if part.detected_faults == "vote_to_trip" else {"DD": part.mttr.value})

    def plan(self, test: Test) -> Plan | None:
        """None where the design takes no credit for such a test."""
        part, certificate = self.part, self.part.device.certificate
        if test == "overhaul":
            every = part.overhaul_interval
            return Plan(every, every, 1.0) if every else None
        if test == "partial test":
            every, coverage = part.partial_test_interval, part.partial_test_coverage
            if not (every and coverage and coverage.value and part.device.has_hidden_failures):
                return None
            return Plan(self.phase * every, every, min(coverage.value, part.proof_test_coverage.value))
        if tests := part.proof_tests(self.phase):
            if certificate:
                return Plan(*tests, None)
            return Plan(*tests, part.proof_test_coverage.value) if part.device.has_hidden_failures else None
        if certificate and certificate.interval and not part.never_tested:
            return Plan(certificate.interval, certificate.interval, None)
        return None


@dataclass
class Holdings:
    """Of one function with its hazards, or of a hazard that names no function."""

    own: list[Installed] = field(default_factory=list)  # of the three subsystems
    layers: list[Installed] = field(default_factory=list)
    safeguards: list[Installed] = field(default_factory=list)
    stated: dict[str, list[str]] = field(default_factory=dict)  # the tags of each safeguard with a stated PFDavg

    @property
    def credited(self) -> list[Installed]:
        """What the verdict rests on."""
        own = {one.tag for one in self.own}
        return [*self.own, *(one for one in self.safeguards if one.tag not in own)]

    @property
    def stated_tags(self) -> list[str]:
        return list(dict.fromkeys(tag for tags in self.stated.values() for tag in tags))

    @property
    def installed(self) -> list[Installed]:
        credited = self.credited
        tags = {one.tag for one in credited}
        return [*credited, *(one for one in self.layers if one.tag not in tags)]

    @property
    def tags(self) -> list[str]:
        return list(dict.fromkeys([*(one.tag for one in self.installed if one.tagged), *self.stated_tags]))


class Inventory:
    def __init__(self, project: Project) -> None:
        self._spellings: dict[str, str] = {}
        self.functions = {function.id: self._of_function(function) for function in project.functions}
        self.hazards = {h.id: self._with_hazards(Holdings(), [h]) for h in project.hazards if not h.sif}
        self.devices: dict[str, dict[str, None]] = {}  # of each tag
        self.testers: dict[str, dict[str, None]] = defaultdict(dict)  # the functions whose own test covers each tag
        for hazard in project.hazards:
            for tag in (tag for cause in hazard.causes for tag in cause.tags):
                self.spelt(tag)
        for tag in self._spellings.values():
            self.devices[tag] = {}
        for one in self.installed():
            if one.tagged:
                self.devices[one.tag][one.device] = None
        for name, holdings in self.functions.items():
            for one in holdings.own:
                self.testers[one.tag][name] = None

    def spelt(self, tag: str) -> str:
        return self._spellings.setdefault(skeleton(tag), tag)

    def find(self, written: str) -> str | None:
        return self._spellings.get(skeleton(written))

    def all_holdings(self) -> list[Holdings]:
        return [*self.functions.values(), *self.hazards.values()]

    def installed(self) -> Iterator[Installed]:
        return (one for holdings in self.all_holdings() for one in holdings.installed)

    def _of_function(self, function: Function) -> Holdings:
        own, layers = (self._of_groups(function.id, roots) for roots in (function.subsystems, function.layers))
        return self._with_hazards(Holdings(own, layers), function.hazards)

    def _with_hazards(self, holdings: Holdings, hazards: Iterable[Hazard]) -> Holdings:
        safeguards = {one.id: one for hazard in hazards for one in hazard.safeguards}.values()
        holdings.safeguards = self._of_groups("", [one.equipment for one in safeguards if one.equipment])
        holdings.stated = {one.id: list(map(self.spelt, one.tags)) for one in safeguards if not one.equipment}
        return holdings

    def _of_groups(self, owner: str, roots: Iterable[Group]) -> list[Installed]:
        found: dict[str, list[Installed]] = {}
        for group in (group for root in roots for group in root.walk()):
            for channel, item in ((one, item) for one in group.channels for item in one.items):
                tagged = item.tagged and not is_placeholder(item.tag)
                tag = self.spelt(item.tag) if tagged else f"{owner} {item.tag}".strip()
                installed = [
                    Installed(tag, tagged, item.tag, group.path, part, item.phase, channel.test_duration)
                    for part in item.components
                ]
                found.setdefault(item.tag, installed)
        return [one for installed in found.values() for one in installed]
