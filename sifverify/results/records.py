"""The results file. Rates are per hour, times in hours, numbers have six digits, and what does not apply is None.

These are plain frozen dataclasses, which are cheap to make by the thousand; pydantic writes, reads and describes them.
A field added after a release needs a default, so that stored results still open.
"""

from dataclasses import dataclass, field
from typing import Annotated, Literal, TypeAlias

from pydantic import ConfigDict, Field

from sifverify.model.codes import Level
from sifverify.model.function import Mode, Subsets
from sifverify.model.targets import TARGETS, Measure

Verdict: TypeAlias = Literal["pass", "incomplete", "fail"]
Uncertainty: TypeAlias = dict[str, float]  # with the keys that a project file would give it, or "spread"


class Record:
    __slots__ = ()
    __pydantic_config__ = ConfigDict(extra="forbid", allow_inf_nan=False)


@dataclass(frozen=True, slots=True)
class Band(Record):
    p05: float
    p50: float
    p95: float
    mean: float


@dataclass(frozen=True, slots=True)
class Driver(Record):
    """An uncertain input, and its squared rank correlation with the deciding measure."""

    parameter: str
    share: float


@dataclass(frozen=True, slots=True)
class Bands(Record):
    pfd_avg: Band
    pfh: Band
    probability_target_met: float
    spurious_trip_rate: Band
    hazard_rate: Band | None
    combined_pfd_avg: Band | None
    drivers: list[Driver]


@dataclass(frozen=True, slots=True)
class Sil(Record):
    target: int
    by_measure: int | None
    by_architecture: int | None
    by_systematic: int | None
    achieved: int | None
    by_criterion: int | None  # by measure, in the mode of the w_d·MDT criterion
    by_standard_rule: int | None  # by measure, in the mode of the standards' rule


@dataclass(frozen=True, slots=True)
class Requirement(Record):
    """`met` is None where evidence is missing; `achieved` is then the best that it could turn out to be."""

    key: str
    required: float
    achieved: float | None
    met: bool | None


@dataclass(frozen=True, slots=True)
class Subsystem(Record):
    pfd_avg: float
    pfh: float
    hft: int | None
    hft_route: str | None
    sil_by_architecture: int | None
    sil_by_systematic: int | None
    spurious_trip_rate: float
    mttfs: float | None


@dataclass(frozen=True, slots=True)
class HazardPoint(Record):
    demand_rate: float
    markov: float  # from the chain with demand states
    fault_tree: float  # the hazard rate as it is reported
    shortcut: float  # w_d·PFDavg below w_d·MDT = 1, and PFH from there on


@dataclass(frozen=True, slots=True)
class MethodResult(Record):
    pfd_avg: float
    pfh: float
    spurious_trip_rate: float | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class MarkovResult(MethodResult):
    steady_state: MethodResult | None
    hazard_rates: list[HazardPoint]


@dataclass(frozen=True, slots=True, kw_only=True)
class PetriResult(MethodResult):
    pfd_avg_interval: tuple[float, float]
    pfh_interval: tuple[float, float]
    histories: int
    converged: bool


@dataclass(frozen=True, slots=True)
class NotApplicable(Record):
    not_applicable: str


AnyMethodResult: TypeAlias = MarkovResult | PetriResult | MethodResult | NotApplicable


@dataclass(frozen=True, slots=True)
class Accepted(Record):
    reason: str
    by: str | None
    date: str | None


@dataclass(frozen=True, slots=True)
class Finding(Record):
    code: str
    level: Level
    subject: str | None
    message: str
    accepted: Accepted | None = None


@dataclass(frozen=True, slots=True)
class Share(Record):
    pfd_avg: float
    pfh: float


@dataclass(frozen=True, slots=True)
class CutSet(Record):
    members: tuple[str, ...]
    share: Share


@dataclass(frozen=True, slots=True)
class Importance(Record):
    group: str
    device: str
    fussell_vesely: Share
    birnbaum: float


@dataclass(frozen=True, slots=True)
class Contributors(Record):
    """Always by the fault tree."""

    cut_sets: list[CutSet]
    importance: list[Importance]
    shares: dict[str, Share]
    peak_pfd: float
    time_in_sil: list[float]  # the share of the mission with Q(t) in the band of SIL 0, 1, 2, 3 and 4


@dataclass(frozen=True, slots=True)
class Layer(Record):
    path: str
    name: str | None
    pfd_avg: float


@dataclass(frozen=True, slots=True)
class Input(Record):
    value: bool | float | str | tuple[float, ...]
    origin: str
    uncertainty: Uncertainty | None = None
    # What it was worked out from, such as a score. The key is there only where it has a value.
    basis: Annotated[str | None, Field(exclude_if=lambda basis: basis is None)] = None


@dataclass(frozen=True, slots=True)
class WithWearOut(Record):
    """A device's figures with its mean rate of wear-out where it stands, as the architecture is judged by them."""

    lambda_du: float
    dc: float | None
    sff: float | None


@dataclass(frozen=True, slots=True)
class ComponentInputs(Record):
    device: str
    settings: dict[str, Input]
    with_wear_out: Annotated[WithWearOut | None, Field(exclude_if=lambda figures: figures is None)] = None


@dataclass(frozen=True, slots=True)
class GroupInputs(Record):
    """A member's path is that of its group and its number, such as "sensor.2"."""

    path: str
    name: str | None
    vote: str
    spurious_vote: str
    tags: list[str]  # one for each channel; or, beside `device_tags`, each of those once
    sc: int | None
    sc_reason: str | None
    settings: dict[str, Input]
    devices: list[ComponentInputs]
    device_tags: list[list[str]] | None = None  # for each channel, that of each device, or ""


@dataclass(frozen=True, slots=True)
class CommonCauseInputs(Record):
    device: str
    tags: tuple[str, ...]
    settings: dict[str, Input]


@dataclass(frozen=True, slots=True)
class SubsetRate(Record):
    """Each of `subsets` sets of `size` items fails together at these rates. A size of 1 is what an item keeps."""

    group: str  # its path, or "common_cause.1" and so on
    device: str | None  # None for unlike members
    size: int
    subsets: int
    lambda_du: float
    lambda_dd: float
    treatment: Subsets  # unless they are kept "apart", the largest size stands for several


@dataclass(frozen=True, slots=True)
class FunctionResult(Record):
    id: str
    name: str | None
    verdict: Verdict
    reasons: list[str]
    method: str
    mode: Mode
    standard_mode: Mode
    criterion_mode: Mode | None
    mode_reason: str | None  # given where the project states the mode
    measure: Measure
    demand_rate: float | None
    mdt: float | None
    demand_product: float | None
    pfd_avg: float
    rrf: float | None
    pfh: float
    vesely_rate: float
    confidence: float | None
    judged_pfd_avg: float  # what the targets are held against: pfd_avg, or its percentile at `confidence`
    judged_pfh: float  # likewise for vesely_rate
    hazard_rate: float | None  # None where the demand is only known to be low or high
    spurious_trip_rate: float
    mttfs: float | None
    combined_pfd_avg: float | None
    product_pfd_avg: float | None  # the product of the separate averages, which is optimistic
    csu: float | None
    sil: Sil
    requirements: list[Requirement]
    bands: Bands | None
    subsystems: dict[str, Subsystem]
    layers: list[Layer]
    contributors: Contributors
    methods: dict[str, AnyMethodResult]
    findings: list[Finding]
    description: str | None
    hazard: str | None
    safe_state: str | None
    references: tuple[str, ...]
    settings: dict[str, Input]
    groups: list[GroupInputs]
    common_cause: list[CommonCauseInputs]
    subset_rates: list[SubsetRate] = field(default_factory=list)  # for every model of common cause but the plain β
    expected_failures: float | None = None  # the PFH times the mission
    # Each key that is stated, with its text or its texts by tag. It is left out where none is.
    specification: Annotated[dict[str, str | dict[str, str]], Field(exclude_if=lambda stated: not stated)] = field(
        default_factory=dict
    )

    @property
    def demand(self) -> float | str:
        """Its `demand_rate` as the project states it: a rate, "low", "high" or "continuous"."""
        return self.demand_rate or self.standard_mode

    def open_findings(self, level: Level) -> list[Finding]:
        return [finding for finding in self.findings if finding.level == level and not finding.accepted]

    @property
    def targets(self) -> dict[str, float]:
        """Those that it states beside its SIL."""
        return {entry.key: entry.required for entry in self.requirements if entry.key in TARGETS}

    def target(self, key: str) -> float | None:
        return next((requirement.required for requirement in self.requirements if requirement.key == key), None)


@dataclass(frozen=True, slots=True)
class SafeguardData(Record):
    """A safeguard as one hazard credits it."""

    id: str
    kind: str
    pfd_avg: float  # stated, or that of its equipment alone
    credited_pfd_avg: float  # for equipment: with its p_tif, and 0.1 at best for a control loop or an alarm
    tags: list[str]
    description: str | None
    source: str | None
    groups: list[GroupInputs]  # its equipment; empty where its pfd_avg is stated


@dataclass(frozen=True, slots=True)
class CauseResult(Record):
    """The four rates after `rate` each take one more layer in. None of them holds a consequence's modifiers."""

    name: str
    kind: str
    rate: float
    tags: list[str]
    enabling: dict[str, float]
    before: list[str]
    after: list[str]
    covered: bool
    source: str | None
    enabled_rate: float
    rate_after_before: float  # with the safeguards before the function: its demand, if the cause is covered
    unmitigated_rate: float  # with all safeguards
    mitigated_rate: float | None  # with the function too; None while that has no design


@dataclass(frozen=True, slots=True)
class ConsequenceResult(Record):
    name: str
    tolerable_rate: float
    modifiers: dict[str, float]
    unmitigated_rate: float
    uncovered_rate: float  # the part of that which the function cannot stop
    required_rrf: float | None  # None where no function helps
    mitigated_rate: float | None  # None while the function has no design
    met: bool | None  # None where it is met so far, but the function lacks a subsystem


@dataclass(frozen=True, slots=True)
class HazardResult(Record):
    id: str
    description: str | None
    sif: str | None
    verdict: Verdict
    reasons: list[str]
    demand_rate: float
    required_rrf: float | None  # None where no function helps
    target_sil: int | None  # None there too, and where more than SIL 4 is needed
    measure: Measure  # that which `target_sil` is for
    causes: list[CauseResult]
    safeguards: list[SafeguardData]
    consequences: list[ConsequenceResult]
    findings: list[Finding]

    def open_findings(self, level: Level) -> list[Finding]:
        return [finding for finding in self.findings if finding.level == level and not finding.accepted]


@dataclass(frozen=True, slots=True)
class DeviceData(Record):
    lambda_du: float | None
    lambda_dd: float | None
    lambda_s: float | None
    dc: float | None
    sff: float | None
    pfd_avg: float | None
    pfh: float | None
    certified_interval: float | None
    type: str | None
    sc: int | None
    hft: int
    useful_life: float | None
    response_time: float | None
    uncertainty: dict[str, Uncertainty]
    sc_basis: str | None
    description: str | None
    manufacturer: str | None
    model: str | None
    source: str | None
    lambda_d: float | None = None  # these three only where they are stated
    lambda_sd: float | None = None
    lambda_su: float | None = None
    wear_out: dict[str, float] | None = None  # its shape and scale; it is no part of lambda_du, dc or sff
    mttfd: float | None = None  # stated, or from the two below
    b10d: float | None = None
    operations: float | None = None


@dataclass(frozen=True, slots=True)
class Tool(Record):
    name: str
    version: str


@dataclass(frozen=True, slots=True)
class InputFile(Record):
    path: str
    sha256: str


@dataclass(frozen=True, slots=True)
class Revision(Record):
    revision: str | None
    date: str | None
    description: str | None
    by: str | None
    prepared_by: str | None
    checked_by: str | None
    approved_by: str | None


@dataclass(frozen=True, slots=True)
class ProjectData(Record):
    name: str
    document: str | None
    revision: str | None
    date: str | None
    client: str | None = None
    site: str | None = None
    description: str | None = None
    assumptions: tuple[str, ...] | None = None
    prepared_by: str | None = None
    checked_by: str | None = None
    approved_by: str | None = None
    revisions: list[Revision] | None = None


@dataclass(frozen=True, slots=True)
class ReportData(Record):
    """As [report] states them."""

    paper: str | None = None
    logo: str | None = None
    stylesheet: str | None = None
    templates: str | None = None
    font: str | None = None


@dataclass(frozen=True, slots=True)
class AnalysisData(Record):
    method: str
    mode_rule: str
    continuous_threshold: float
    samples: int
    seed: int
    error_factor: float
    beta_spread: float
    confidence: float | None
    cross_check: bool
    functions_left_out: int


@dataclass(frozen=True, repr=False)
class ResultsFile(Record):
    """The results of a sifverify project. Times are in hours, rates are per hour, and shares are fractions of 1."""

    format: int
    tool: Tool
    inputs: list[InputFile]
    project: ProjectData
    analysis: AnalysisData
    sifs: list[FunctionResult]
    devices: dict[str, DeviceData]
    findings: list[Finding] = field(default_factory=list)
    report: ReportData | None = None
    # The key is there only where the project has hazards.
    hazards: Annotated[list[HazardResult], Field(exclude_if=lambda hazards: not hazards)] = field(default_factory=list)

    def __repr__(self) -> str:
        passed = sum(function.verdict == "pass" for function in self.sifs)
        return f"<Results of {self.project.name!r}: {passed} of {len(self.sifs)} pass>"
