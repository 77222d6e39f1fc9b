"""A number with its uncertainty."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias


@dataclass(frozen=True, slots=True)
class Lognormal:
    """Median at the value, 95th percentile at `error_factor` times it."""

    error_factor: float


@dataclass(frozen=True, slots=True)
class Uniform:
    """From (1 − spread) to (1 + spread) times the value, cut at 1."""

    spread: float


@dataclass(frozen=True, slots=True)
class Triangular:
    low: float
    high: float


@dataclass(frozen=True, slots=True)
class Gamma:
    """A rate from field data: shape `failures` + 1, rate `operating_time`."""

    failures: int
    operating_time: float


Distribution: TypeAlias = Lognormal | Uniform | Triangular | Gamma


@dataclass(frozen=True, slots=True)
class Parameter:
    """Parameters with the same `name` share one draw."""

    value: float
    name: str = ""
    distribution: Distribution | None = None
    built_in_error_factor: bool = False  # neither it nor [analysis] states one
    basis: str = ""  # what it was worked out from, where it is not stated as such


ZERO = Parameter(0.0)
ONE = Parameter(1.0)

# A float, or an array with one entry for each draw. The same arithmetic serves both.
Number: TypeAlias = Any
Values: TypeAlias = Callable[[Parameter], Number]


def point(parameter: Parameter) -> float:
    """The `Values` of the point estimate."""
    return parameter.value
