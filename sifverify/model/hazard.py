"""A hazard, with its causes, safeguards and consequences: the input of a layer of protection analysis."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from sifverify.model.acceptance import Acceptance, LeftOut
from sifverify.model.structure import Group

SafeguardKind: TypeAlias = Literal["bpcs", "alarm", "relief", "passive", "other"]
CauseKind: TypeAlias = Literal["bpcs", "operator", "other"]

OF_HAZARDS = "hazards"  # the origin of a demand rate that a function takes from them

# What a control system (BPCS) or an alarm may be credited with. Process Safety Leadership Group, "Safety and
# environmental standards for fuel storage sites" (2009), appendix 2.
CONTROL_KINDS = ("bpcs", "alarm")
BEST_CONTROL_PFD = 0.1
LEAST_CONTROL_FAILURE_RATE = 1e-5  # per hour
MOST_CONTROL_LAYERS = 2  # for one cause, which counts as one where it is a failure of the control system


@dataclass(frozen=True, slots=True)
class Safeguard:
    """It has either a stated `pfd_avg`, or `equipment`."""

    id: str
    kind: SafeguardKind
    tags: tuple[str, ...]
    pfd_avg: float | None = None
    equipment: Group | None = field(default=None, hash=False)
    description: str | None = None
    source: str | None = None
    bypassed: float = 0.0  # what recorded bypasses add to the PFDavg of its equipment


@dataclass(frozen=True, slots=True)
class Cause:
    name: str
    kind: CauseKind
    rate: float
    tags: tuple[str, ...] = ()
    enabling: Mapping[str, float] = field(default_factory=dict, hash=False)
    before: tuple[Safeguard, ...] = ()
    after: tuple[Safeguard, ...] = ()
    covered: bool = True
    source: str | None = None

    @property
    def safeguards(self) -> tuple[Safeguard, ...]:
        return self.before + self.after


@dataclass(frozen=True, slots=True)
class Consequence:
    name: str
    tolerable_rate: float
    modifiers: Mapping[str, float] = field(default_factory=dict, hash=False)


@dataclass(frozen=True, slots=True)
class Hazard:
    id: str
    causes: tuple[Cause, ...] = field(hash=False)
    consequences: tuple[Consequence, ...] = field(hash=False)
    mission_time: float  # over which its equipment is averaged: that of its function, or the default
    sif: str | None = None
    description: str | None = None
    accepted: tuple[Acceptance, ...] = ()
    left_out: tuple[LeftOut, ...] = ()

    @property
    def safeguards(self) -> list[Safeguard]:
        return list({one.id: one for cause in self.causes for one in cause.safeguards}.values())


@dataclass(frozen=True, slots=True)
class OwnClaims:
    """What a function states itself, before its hazards raise it."""

    target_sil: int
    demand: float | str | None  # a rate, "low", "high" or "continuous"
    targets: Mapping[str, float] = field(hash=False)
    mode: Literal["low", "high", "continuous"] | None
