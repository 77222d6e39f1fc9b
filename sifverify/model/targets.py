"""The targets that a function may state beside its SIL. The verdict, the studies and the report read them here."""

from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple, TypeAlias

from sifverify.units import display

Measure: TypeAlias = Literal["pfd_avg", "pfh"]  # those that give a SIL
Figure: TypeAlias = Measure | Literal["csu", "hazard_rate", "spurious_trip_rate", "response_time"]  # lower is better

# SIL n needs a measure below entry n. IEC 61508-1:2010, tables 2 and 3.
SIL_LIMITS: dict[Measure, dict[int, float]] = {
    "pfd_avg": {1: 1e-1, 2: 1e-2, 3: 1e-3, 4: 1e-4},
    "pfh": {1: 1e-5, 2: 1e-6, 3: 1e-7, 4: 1e-8},  # per hour
}

FIGURE_NAMES: dict[str, str] = {
    "pfd_avg": "PFDavg",
    "pfh": "PFH",
    "csu": "CSU",
    "hazard_rate": "the hazard rate",
    "spurious_trip_rate": "the spurious trip rate",
    "response_time": "the response time",
}


class Target(NamedTuple):
    title: str  # of what is achieved against it
    figure: Figure
    at_least: bool  # then it is stated on the figure's reciprocal
    shown: Callable[[float, float], str]  # what is achieved, in enough digits to tell it from what is required


def _per_hour(achieved: float, required: float) -> str:
    return f"{display.figure(achieved, required)} /h"


TARGETS = {
    "target_pfd": Target("PFDavg", "pfd_avg", at_least=False, shown=display.figure),
    "target_rrf": Target("Risk reduction factor", "pfd_avg", at_least=True, shown=display.factor),
    "target_pfh": Target("PFH", "pfh", at_least=False, shown=_per_hour),
    "target_csu": Target("CSU", "csu", at_least=False, shown=display.figure),
    "tolerable_hazard_rate": Target("Hazard rate", "hazard_rate", at_least=False, shown=display.per_year),
    "target_mttfs": Target("Mean time to a spurious trip", "spurious_trip_rate", at_least=True, shown=display.span),
    "process_safety_time": Target("Response time", "response_time", at_least=False, shown=display.span),
}

# The three requirements that the target SIL makes. Each is met from that SIL upward.
SIL_REQUIREMENTS = {
    "sil_by_measure": "SIL by measure",
    "sil_by_architecture": "SIL by architecture",
    "sil_by_systematic": "SIL by systematic capability",
}
REQUIREMENT_TITLES = SIL_REQUIREMENTS | {key: target.title for key, target in TARGETS.items()}


def is_at_least(requirement: str) -> bool:
    return requirement in SIL_REQUIREMENTS or TARGETS[requirement].at_least


def takes_confidence(requirement: str) -> bool:
    """Whether a stated confidence holds a percentile against it, in place of the point estimate."""
    if requirement in TARGETS:
        return TARGETS[requirement].figure in (*SIL_LIMITS, "csu")
    return requirement == "sil_by_measure"


def ceilings(targets: Mapping[str, float], figure: str) -> dict[str, float]:
    """The most that a figure may be, by each of the stated targets that bear on it."""
    bearing = {key: value for key, value in targets.items() if TARGETS[key].figure == figure}
    return {key: 1 / value if TARGETS[key].at_least else value for key, value in bearing.items()}


def strictest(targets: Mapping[str, float], measure: Measure, sil: int) -> float | None:
    """The lowest of the limits that a SIL and the stated targets put on a measure."""
    return min([*ceilings(targets, measure).values(), *([SIL_LIMITS[measure][sil]] if sil else [])], default=None)
