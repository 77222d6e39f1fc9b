"""A safety instrumented function, and the choices that shape its analysis."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

from sifverify.model.acceptance import Acceptance, LeftOut
from sifverify.model.hazard import Hazard, OwnClaims
from sifverify.model.operation import TimeOut
from sifverify.model.structure import Channel, CommonCause, Component, Group, Setting

Mode: TypeAlias = Literal["low", "high", "continuous"]
Method: TypeAlias = Literal["fault_tree", "iec61508", "pds"]
ModeRule: TypeAlias = Literal["mdt", "iec61508"]
# What becomes of the subsets of a table model. "merged" is the published convention, which staggered votes and causes
# across groups do not follow. "apart" keeps every subset. "lumped" makes those that "merged" keeps apart fail all.
Subsets: TypeAlias = Literal["merged", "apart", "lumped"]

SUBSYSTEMS = ("sensor", "logic", "final_element")
ROUTE_2H_CONFIDENCE = 0.9


@dataclass(frozen=True, slots=True)
class Analysis:
    method: Method
    mode_rule: ModeRule
    continuous_threshold: float
    samples: int
    seed: int
    error_factor: float
    beta_spread: float
    confidence: float | None = None
    error_factor_is_stated: bool = False


@dataclass(frozen=True, slots=True)
class SharedCause:
    """A cause that fails one device in channels of different groups."""

    device: str
    tags: tuple[str, ...]
    cause: CommonCause
    settings: Mapping[str, Setting] = field(default_factory=dict, compare=False)  # those of its model, beside β


@dataclass(frozen=True, slots=True)
class TagConflict:
    """A tag that another function describes differently."""

    tag: str
    function: str  # the other one
    key: str  # "device", or that of a test interval
    here: str | float
    there: str | float


@dataclass(frozen=True, slots=True)
class Function:
    """As it is computed, with alike members as identical channels. `written` has the groups as the project has them."""

    id: str
    target_sil: int
    demand_rate: float | None  # None for a continuous demand, and where only `demand_class` is known
    mission_time: float
    subsystems: tuple[Group, ...]  # those of SUBSYSTEMS that are described, each with that name as its path
    hard_wired: bool = False  # logic = "none"
    layers: tuple[Group, ...] = ()
    shared_causes: tuple[SharedCause, ...] = ()
    accepted: tuple[Acceptance, ...] = ()
    name: str | None = None
    description: str | None = None
    hazard: str | None = None
    safe_state: str | None = None
    references: tuple[str, ...] = ()
    specification: Mapping[str, str | dict[str, str]] = field(default_factory=dict, hash=False)  # a text, or by tag
    targets: Mapping[str, float] = field(default_factory=dict, hash=False)  # those of TARGETS that it states
    demand_class: Literal["low", "high"] | None = None  # by the standards' rule, in place of a rate
    demand_duration: float | None = None
    hold_failure_rate: float | None = None
    energise_to_trip: bool = False
    mode: Mode | None = None
    mode_reason: str | None = None
    settings: Mapping[str, Setting] = field(default_factory=dict, compare=False)
    stated: Mapping[str, Setting] = field(default_factory=dict, compare=False)  # the settings in its own table
    not_stroked: tuple[str, ...] = ()  # devices that its, or the default, partial_test_coverage does not reach
    tag_conflicts: tuple[TagConflict, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    # Those that name it. `assessment.hazards.targets` then sets its demand rate and targets, from them and `own`.
    hazards: tuple[Hazard, ...] = ()
    own: OwnClaims | None = None
    # What the verdict is tried against, beside the function as it is described.
    subsets: Subsets = "merged"
    ageing_together: bool = False  # whether independent tests leave out the failures that only an overhaul ends
    out_of_service: frozenset[str] = frozenset()  # tags that are held failed
    time_out: TimeOut | None = None  # as operated. It is added to what any method gives
    as_written: "Function | None" = field(default=None, compare=False)  # only where it differs

    @property
    def written(self) -> "Function":
        return self.as_written or self

    @property
    def missing_subsystems(self) -> list[str]:
        present = {group.path for group in self.subsystems} | ({"logic"} if self.hard_wired else set())
        return [name for name in SUBSYSTEMS if name not in present]

    def groups(self, *, layers: bool = False) -> list[Group]:
        return [group for root in self.subsystems + (self.layers if layers else ()) for group in root.walk()]

    def with_components(self, change: Callable[[Component], Component]) -> "Function":
        """With each component changed, and without layers."""
        return replace(self, subsystems=tuple(group.with_components(change) for group in self.subsystems), layers=())

    def components(self, *, layers: bool = False) -> list[Component]:
        return [component for group in self.groups(layers=layers) for component in group.components]

    def channels(self, *, layers: bool = False) -> dict[str, Channel]:
        return {channel.tag: channel for group in self.groups(layers=layers) for channel in group.channels}

    def items(self, *, layers: bool = False) -> dict[str, Channel]:
        """Its pieces of equipment, by tag. One that is a whole channel anywhere stands as that channel."""
        channels = self.channels(layers=layers)
        return {item.tag: channels.get(item.tag, item) for channel in channels.values() for item in channel.items}

    def repeated_tags(self, *, layers: bool = False) -> set[str]:
        channels = (channel for group in self.groups(layers=layers) for channel in group.channels)
        counts = Counter(item.tag for channel in channels for item in channel.items)
        return {tag for tag, count in counts.items() if count > 1}

    def causes(self, *, layers: bool = False) -> list[CommonCause]:
        of_votes = [cause for group in self.groups(layers=layers) for cause in group.common_cause if cause]
        return [*of_votes, *(shared.cause for shared in self.shared_causes)]

    def splits_causes(self, *, layers: bool = False) -> bool:
        """Whether any of its common causes has subsets."""
        return any(cause.model != "beta" for cause in self.causes(layers=layers))

    def confidence(self, analysis: Analysis) -> float | None:
        """The percentile that stands for the measure, if any does."""
        if analysis.confidence is None and any(group.hft_route == "route_2h" for group in self.subsystems):
            return ROUTE_2H_CONFIDENCE
        return analysis.confidence
