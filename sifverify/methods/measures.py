"""What every method answers with."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from sifverify.model.parameter import Number


@dataclass(frozen=True)
class Measures:
    pfd_avg: Number
    pfh: Number
    spurious_trip_rate: Number | None = None
    subsystems: Mapping[str, "Measures"] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Curve:
    """A time stands twice where a test makes the curve jump. The function's own curves are under "function"."""

    times: NDArray[np.float64]
    unavailability: dict[str, NDArray[np.float64]]
    frequency: dict[str, NDArray[np.float64]]
