"""What `review`, `what-if` and `schedule` answer with. As in the results file, rates are per hour and times in hours.

Dates are written year-month-day. A field added after a release needs a default, so that stored reviews still open.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from sifverify.model.function import Mode
from sifverify.model.operation import Event, Test
from sifverify.model.targets import Measure
from sifverify.results.records import Band, Finding, InputFile, Record, Tool, Verdict

ChangeKind: TypeAlias = Literal["defer", "bypass"]


@dataclass(frozen=True, slots=True)
class DeviceReview(Record):
    """For a certified device the rates are its PFH. For one that wears out they include the mean rate of that."""

    id: str
    tags: int  # how many of it are in service with a tag
    operating_time: float
    failures: int  # of the class DU
    expected_failures: float
    chance_of_so_many: float
    lambda_du: float  # of the design
    updated_lambda_du: float  # the median of the posterior
    used_lambda_du: float  # the higher of the two
    prior_band: Band | None  # None where the design rate is 0
    band: Band | None  # of the posterior
    other_failures: dict[str, int]  # by class, with "unclear" for those that block a review


@dataclass(frozen=True, slots=True)
class FunctionReview(Record):
    """Each figure is as operated, unless its name says design."""

    id: str
    name: str | None
    verdict: Verdict
    reasons: list[str]
    design_verdict: Verdict
    target_sil: int
    mode: Mode
    measure: Measure
    limit: float | None  # the strictest target on the measure
    pfd_avg: float
    pfh: float
    confidence: float | None
    judged: float  # the measure as it is held against the limit
    design_judged: float  # the same measure, by the design
    design_pfd_avg: float
    design_pfh: float
    hazard_rate: float | None
    failures: int  # of the class DU, on its own tags
    expected_failures: float
    chance_of_so_many: float
    demands: int
    expected_demands: float | None  # None where the design has no demand rate
    design_demand_rate: float | None
    demand_rate: float | None
    spurious_trips: int
    expected_spurious_trips: float
    bypassed_time: float  # in which it, or any of its tags, was bypassed
    unprotected_time: float  # the part of that in which it could not act
    overdue: list[str]  # the tags whose proof test is overdue
    findings: list[Finding]  # those that the design alone does not have


@dataclass(frozen=True, slots=True)
class HazardReview(Record):
    id: str
    sif: str | None
    verdict: Verdict
    reasons: list[str]
    design_verdict: Verdict
    demand_rate: float
    required_rrf: float | None


@dataclass(frozen=True, slots=True)
class RecordedFailure(Record):
    """One that is dangerous and undetected, or may be."""

    date: str
    tag: str | None
    sif: str | None
    device: str | None
    is_clear: bool
    remark: str | None
    place: str  # its file and row


@dataclass(frozen=True, slots=True)
class Due(Record):
    """The next test of one kind, for the devices of a tag that share its dates."""

    tag: str  # for a channel without one, its function and place
    tagged: bool
    test: Test
    coverage: dict[str, float | None]  # that the test must reach, by device; None where a certificate sets it
    interval: float
    last: str | None  # None where none is recorded
    due: str
    overdue_days: int  # 0 where it is not overdue
    sifs: list[str]  # those that hold the tag, or whose hazards credit it


@dataclass(frozen=True, slots=True)
class Review(Record):
    format: int
    tool: Tool
    inputs: list[InputFile]  # the project's files, and then the records
    project: str
    start: str
    as_of: str
    records: dict[int, dict[Event, int]]  # how many were read, by calendar year and event
    functions_left_out: int
    sifs: list[FunctionReview]
    devices: list[DeviceReview]
    hazards: list[HazardReview]
    dangerous_failures: list[RecordedFailure]
    overdue: list[Due]
    findings: list[Finding]  # of devices and of the records

    @property
    def passes(self) -> bool:
        return all(one.verdict == "pass" for one in self.sifs) and all(one.verdict == "pass" for one in self.hazards)


@dataclass(frozen=True, slots=True)
class Schedule(Record):
    format: int
    tool: Tool
    inputs: list[InputFile]
    project: str
    start: str
    as_of: str
    tests: list[Due]  # by due date, and then by tag
    findings: list[Finding]  # of the records


@dataclass(frozen=True, slots=True)
class Change(Record):
    kind: ChangeKind
    tag: str
    time: float
    due: str | None = None  # with [operation], when the tag's next proof test is due
    deferred_to: str | None = None  # and the last day for it


@dataclass(frozen=True, slots=True)
class Outcome(Record):
    """One function under the changes to its tags. The figures are those of the worst cycle."""

    id: str
    name: str | None
    tags: list[str]  # the changed ones that it holds
    met: bool
    reasons: list[str]  # why not; or one sentence that says what is met
    warnings: list[str]
    verdict: Verdict  # as it stands: as operated with [operation], and otherwise by the design
    target_sil: int
    measure: Measure
    limit: float | None  # the strictest target on the measure
    confidence: float | None
    judged: float  # the measure over the cycle, as it is held against the limit
    planned: float  # the same, without the changes
    cycle_pfd_avg: float
    cycle_pfh: float
    peak_pfd: float
    hazard_rate: float | None  # only where one is held against `hazard_limit`
    hazard_limit: float | None
    cycle_start: float  # of the time that is averaged, from the start of the mission
    cycle_end: float
    cycle_dates: tuple[str, str] | None  # the same, with [operation]
    recorded_bypass: float  # the hours of it that are counted too
    unprotected: bool  # whether the bypass defeats the function
    longest: float  # `longest_bypass` where it has a bypass, and otherwise `longest_deferral`
    longest_deferral: float | None  # for all its deferred tags alike, with the bypasses as asked
    longest_bypass: float | None  # for all its bypassed tags alike, with the deferrals as asked


@dataclass(frozen=True, slots=True)
class WhatIf(Record):
    format: int
    tool: Tool
    inputs: list[InputFile]
    project: str
    as_of: str | None  # None without [operation]
    changes: list[Change]
    met: bool  # by every function
    reasons: list[str]  # against the changes, beyond those of any function
    sifs: list[Outcome]
    findings: list[Finding]  # of the records
