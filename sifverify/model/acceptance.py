"""What a project accepts for a stated reason."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Acceptance:
    code: str
    reason: str
    subject: str | None = None
    by: str | None = None
    date: str | None = None


@dataclass(frozen=True, slots=True)
class LeftOut:
    """Something in the input that could not be used. A `reason` accepts it."""

    subject: str
    text: str
    place: str = ""
    reason: str | None = None
    by: str | None = None
    date: str | None = None
