"""The plant in service: the period that its records cover, and what they may say."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias, get_args

Event: TypeAlias = Literal["proof test", "partial test", "overhaul", "failure", "demand", "spurious trip", "bypass"]
Test: TypeAlias = Literal["proof test", "partial test", "overhaul"]
FailureClass: TypeAlias = Literal["DU", "DD", "safe", "no effect"]
DateOrder: TypeAlias = Literal["day first", "month first"]

TESTS: tuple[Test, ...] = get_args(Test)
UNLIKELY = 0.05  # so many events with a chance below this are warned of


class TimeOut(NamedTuple):
    """What recorded bypasses add to a function's means."""

    unprotected: float = 0.0  # the share of the time in which they defeat it
    pfd_avg: float = 0.0  # these two are for the times in which they only take redundancy away
    pfh: float = 0.0


@dataclass(frozen=True, slots=True)
class Operation:
    start: datetime.date  # time 0 of the mission
    as_of: datetime.date  # the day of the review. Its records count
    records: tuple[str, ...] = ()  # files, or patterns, as they are written
    date_order: DateOrder | None = None
    words: Mapping[str, str] = field(default_factory=dict, hash=False)  # the site's own, each with what it means
    other_tags: tuple[str, ...] = ()  # patterns of tags whose records are not meant for this project
    skip_other_dates: bool = False
    skip_repeats: bool = False

    def hours(self, day: datetime.date) -> float:
        """From the start to the beginning of a day."""
        return 24.0 * (day - self.start).days

    def day(self, hours: float) -> datetime.date:
        """The one in which a time falls."""
        return self.start + datetime.timedelta(days=(hours + 1e-6) // 24)

    @property
    def period(self) -> float:
        return self.hours(self.as_of)
