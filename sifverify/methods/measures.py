"""What every method answers with."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sifverify.model.parameter import Number


@dataclass(frozen=True)
class Measures:
    pfd_avg: Number
    pfh: Number
    spurious_trip_rate: Number | None = None
    subsystems: Mapping[str, "Measures"] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
