"""Every key of a project file, declared once.

Its type says what kind of quantity it holds. Display, spreadsheets, `diff`, the JSON Schema and the manual's tables of
keys all read these declarations.
"""

from typing import Annotated, ClassVar, Literal

from pydantic import BeforeValidator

from sifverify import limits
from sifverify.model.function import Method, Mode, ModeRule
from sifverify.model.hazard import CauseKind, SafeguardKind
from sifverify.model.structure import CcfModel, Reaction, Regime, Route
from sifverify.project.format import fields as f
from sifverify.project.format.declaration import Table, key
from sifverify.project.format.operation import OperationTable
from sifverify.project.format.specification import SpecificationTable
from sifverify.version import PROJECT_FORMAT

_MACHINERY = "other-failures.md#machinery-data"
_SUBSET_MODELS = "common-cause.md#models-for-any-vote"


class DeviceSettings(Table):
    proof_test_interval: f.IntervalOrNever | None = key(
        "Proof-test interval",
        'Time between proof tests, or "never".',
        otherwise="Refused, where there are hidden failures",
        columns="ti, t1, pti, tau, τ, test interval, proof test, pt interval",
    )
    proof_test_coverage: f.UncertainFraction | None = key(
        "Proof-test coverage",
        "Share of λDU that a proof test reveals.",
        default="100 %",
        otherwise="with a warning",
        columns="ptc, cpt, test coverage, pt coverage",
        better="higher",
    )
    first_proof_test: f.Interval | None = key(
        "First proof test",
        "Time from the start of the mission to the first proof test, such as 3 mo. The next comes one interval later.",
        otherwise="One interval",
    )
    partial_test_interval: f.Interval | None = key(
        "Partial-test interval",
        "Time between partial tests.",
        columns="pst interval, pvst interval, partial stroke interval, partial stroke test interval",
    )
    partial_test_coverage: f.UncertainFraction | None = key(
        "Partial-test coverage",
        "Share of the whole λDU that a partial test reveals.",
        columns="pstc, pst coverage, pvst coverage, partial stroke coverage, partial stroke test coverage",
        better="higher",
    )
    overhaul_interval: f.Interval | None = key(
        "Overhaul interval", "Time between overhauls, which reveal every failure.", columns="overhaul"
    )
    diagnostic_interval: f.Duration | None = key(
        "Self-test interval",
        "Time between self-tests.",
        otherwise="No wait",
        columns="diagnostic test interval, self test interval",
    )
    mttr: f.UncertainTimeOrNever | None = key(
        "Time to restore",
        'Time to restore after a detected or safe failure, or "never".',
        default="8 h",
        columns="mean time to restore, mean time to restoration, mean time to repair",
        symbol="MTTR",
    )
    mrt: f.UncertainTime | None = key(
        "Repair time after a test",
        "Time to repair a failure that a test reveals.",
        otherwise="`mttr`",
        columns="mean repair time",
        symbol="MRT",
    )
    beta: f.Beta | None = key(
        "Common-cause factor β",
        "Share of hidden and safe failures with a common cause, or the score { x, y, z } of IEC 61508-6 annex D.",
        otherwise="Refused, in a redundant vote",
        columns="beta factor, ccf, ccf beta, common cause, common cause factor",
        symbol="β",
        see="common-cause.md",
        spread_by="beta_spread",
    )
    beta_d: f.UncertainFraction | None = key(
        "Common-cause factor βD",
        "Share of detected failures with a common cause.",
        otherwise="`beta`",
        columns="beta dd",
        symbol="βD",
        spread_by="beta_spread",
    )
    ccf_model: Annotated[CcfModel, *f.choice(CcfModel)] | None = key(
        "Common-cause model",
        "How many channels a common cause fails.",
        default="beta",
        see="common-cause.md#the-factor-c",
    )
    alpha_factors: f.AlphaFactors | None = key(
        "Alpha factors",
        "Under alpha_factor, in place of beta: the shares of failure events that take 1, 2, … N channels.",
        see=_SUBSET_MODELS,
        spread_by="beta_spread",
    )
    mgl_factors: f.Fractions | None = key(
        "Greek letters",
        "Under mgl, in place of beta: β, γ, δ and so on, N − 1 in all.",
        see=_SUBSET_MODELS,
        spread_by="beta_spread",
    )
    shock_probability: f.Fraction | None = key(
        "Shock probability", "Under bfr, the chance that a shock fails each channel.", see=_SUBSET_MODELS
    )
    lethal_share: f.Fraction | None = key(
        "Lethal share", "Under bfr, the share of beta that fails all channels.", otherwise="0", see=_SUBSET_MODELS
    )
    detected_faults: Annotated[Reaction, *f.choice(Reaction)] | None = key(
        "On a detected fault",
        "What a detected fault leads to.",
        default="repair",
        see="model.md#detected-failures",
        better=("vote_to_trip", "degrade", "repair"),
    )
    switch_over: f.UncertainFraction | None = key(
        "Switch-over",
        "Under degrade, the share of detected faults for which the faulty channel is really switched out.",
        default="100 %",
        see="model.md#switch-over",
        better="higher",
    )
    test_error: f.Probability | None = key(
        "Test error",
        "Probability that a proof test leaves the channel failed until the next one.",
        see="other-failures.md#errors-in-a-proof-test",
    )
    p_tif: f.Probability | None = key(
        "Test-independent failures", "Probability of failing on a demand although every test is passed."
    )


class Settings(DeviceSettings):
    hft_route: Annotated[Route, *f.choice(Route)] | None = key(
        "Architectural constraints",
        "Which table turns a subsystem's fault tolerance into a SIL.",
        default="iec61511",
        see="verdict.md#sil",
    )
    test_regime: Annotated[Regime, *f.choice(Regime)] | None = key(
        "Test dates",
        "Whether the channels are tested together, in turn or at unrelated times.",
        default="simultaneous",
        see="model.md#hidden-failures",
        better=("staggered", "independent", "simultaneous"),
    )
    test_duration: f.Duration | None = key("Bypass for a test", "Time each channel is bypassed at each proof test.")
    demands_as_tests: f.Flag | None = key(
        "Demands count as tests",
        "Count demands as tests, in the pds method.",
        otherwise="`false`",
        better=(True, False),
    )


class Defaults(Settings):
    mission_time: f.Interval | None = key(
        "Mission time", "Time over which results are averaged.", default="20 y", columns="mission"
    )
    demand_rate: f.DemandRate | None = key(
        "Demand rate", "The demand rate of each function that states none. The report says that it is a default."
    )


class DeviceTable(DeviceSettings):
    lambda_du: f.UncertainRate | None = key(
        "Dangerous undetected failure rate",
        columns="du, ldu, du rate, dangerous undetected",
        symbol="λDU",
        spread_by="error_factor",
    )
    lambda_dd: f.UncertainRate | None = key(
        "Dangerous detected failure rate",
        columns="dd, ldd, dd rate, dangerous detected",
        symbol="λDD",
        spread_by="error_factor",
    )
    lambda_d: f.UncertainRate | None = key(
        "Dangerous failure rate", columns="ld, dangerous", symbol="λD", spread_by="error_factor"
    )
    dc: f.UncertainFraction | None = key(
        "Diagnostic coverage", "Share of lambda_d that is detected.", columns="dcd, diagnostic coverage", symbol="DC"
    )
    mttfd: f.MeanLife | None = key(
        "Mean time to dangerous failure",
        "Mean time to a dangerous failure. With dc, in place of lambda_d.",
        columns="mttf d, mean time to dangerous failure",
        symbol="MTTFd",
        see=_MACHINERY,
        spread_by="error_factor",
    )
    b10d: f.Cycles | None = key(
        "Operations until 10 % fail dangerously",
        "Operations until 10 % have failed dangerously. With operations and dc, in place of lambda_d.",
        symbol="B10d",
        see=_MACHINERY,
        spread_by="error_factor",
    )
    operations: f.Frequency | None = key(
        "Operations", "How often it operates, for b10d.", columns="nop, n op, number of operations"
    )
    wear_out: f.WearOut | None = key(
        "Wear-out",
        "Hidden failures that rise with age, by a Weibull law, on top of λDU.",
        columns="weibull",
        see="other-failures.md#wear-out",
        spread_by="error_factor",
    )
    pfd_avg: f.CertifiedProbability | None = key(
        "Certified PFDavg",
        "PFDavg from a certificate.",
        columns="pfd",
        symbol="PFDavg",
        see="model.md#certified-devices",
        spread_by="error_factor",
    )
    pfh: f.CertifiedRate | None = key(
        "Certified PFH", "PFH from a certificate.", symbol="PFH", spread_by="error_factor"
    )
    certified_interval: f.Interval | None = key(
        "Certified test interval", "The proof-test interval that the certificate assumes."
    )
    lambda_s: f.UncertainRate | None = key(
        "Safe failure rate",
        "Safe failure rate, for spurious trips and the SFF.",
        columns="s, ls, safe, lambda safe",
        symbol="λS",
        spread_by="error_factor",
    )
    lambda_sd: f.UncertainRate | None = key(
        "Safe detected failure rate", columns="sd, lsd, safe detected", symbol="λSD", spread_by="error_factor"
    )
    lambda_su: f.UncertainRate | None = key(
        "Safe undetected failure rate", columns="su, lsu, safe undetected", symbol="λSU", spread_by="error_factor"
    )
    type: Annotated[str, *f.choice(Literal["A", "B"], "type")] | None = key(
        "Type", "Type of IEC 61508-2.", columns="device type, element type"
    )
    sc: Annotated[int, *f.integer(0, 4, "(sc|sil)")] | None = key(
        "Systematic capability",
        "Systematic capability, 0 to 4.",
        otherwise="A function that uses it cannot pass",
        columns="systematic capability, sil capability",
        symbol="SC",
    )
    sc_basis: f.Text | None = key("Basis of the SC", "What the systematic capability rests on, such as prior use.")
    hft: Annotated[int, *f.integer(0, 3, "hft")] | None = key(
        "Hardware fault tolerance",
        "Fault tolerance inside the device.",
        default=0,
        columns="hardware fault tolerance",
        symbol="HFT",
    )
    sff: f.Fraction | None = key(
        "Safe failure fraction", otherwise="From the rates", columns="safe failure fraction", symbol="SFF"
    )
    useful_life: f.Interval | None = key(
        "Useful life", "Time for which the failure rates hold.", columns="useful lifetime"
    )
    response_time: f.Duration | None = key("Response time", "Time the device takes to act.")
    description: f.Text | None = key("Description")
    manufacturer: f.Text | None = key("Manufacturer", columns="vendor, maker, make")
    model: f.Text | None = key("Model")
    source: f.Text | None = key("Source", "Where the figures come from.", otherwise="A warning", columns="data source")


class GroupTable(Settings):
    device: f.Names | None = key(
        "Device",
        "The device of each identical channel, or a list of devices in series within each.",
        columns="devices, device id, equipment, component, instrument, item",
    )
    members: list["GroupTable"] | None = key("Members", "Groups to vote over. They may differ, and may nest.")
    use: f.Name | None = key(
        "Shared group", "A group defined once as [groups.ID]. Keys beside this one override its own.", columns="uses"
    )
    vote: f.Voting | None = key(
        "Vote",
        "MooN works while M of the N channels or members do.",
        otherwise="1oo1",
        columns="arch, architecture, voting, moon, config, configuration",
    )
    tags: f.Tags | None = key(
        "Tags",
        "One tag for each channel, or for each channel a list with one for each device. "
        "A tag that stands twice in a function is one item.",
        see="model.md#a-tag-for-each-device",
        columns="tag, tag no, tag nos, tag number, tag numbers",
    )
    name: f.Text | None = key("Name", columns="sif name, function name, title")
    spurious_vote: f.SpuriousVoting | None = key(
        "Trips on", "The vote that causes a spurious trip.", otherwise="`vote`"
    )
    ccf_factor: f.Factor | None = key(
        "Common-cause factor C", "The factor C on beta.", otherwise="From `ccf_model`", symbol="C"
    )
    sc: Annotated[int, *f.integer(0, 4, "(sc|sil)")] | None = key(
        "Systematic capability", "Systematic capability claimed for diverse members.", see="verdict.md#sil"
    )
    sc_reason: f.Statement | None = key("Reason for the SC", "Why the members are independent enough for that claim.")


class CommonCauseTable(Table):
    required: ClassVar[dict[str, str]] = {"device": '"solenoid"', "tags": '["XV-1", "XV-2"]'}

    device: f.Name | None = key("Device", "The device that the cause fails.")
    tags: f.Names | None = key("Tags", "The tags that it fails together.", see="common-cause.md#across-groups")
    beta: f.Beta | None = Settings.same("beta", otherwise="Refused, unless its model has factors in place of it")
    beta_d: f.UncertainFraction | None = Settings.same("beta_d")
    ccf_model: Annotated[CcfModel, *f.choice(CcfModel)] | None = key(
        "Common-cause model", "How many of the tags it fails.", otherwise="That of the function or the device"
    )
    alpha_factors: f.AlphaFactors | None = Settings.same("alpha_factors")
    mgl_factors: f.Fractions | None = Settings.same("mgl_factors")
    shock_probability: f.Fraction | None = Settings.same("shock_probability")
    lethal_share: f.Fraction | None = Settings.same("lethal_share")
    ccf_factor: f.Factor | None = GroupTable.same("ccf_factor")


class AcceptedTable(Table):
    required: ClassVar[dict[str, str]] = {"code": '"perfect-proof-test"', "reason": '"Why it is acceptable"'}

    code: f.Name | None = key("Finding", "The code of the warning or blocker.", see="findings.md")
    reason: f.Statement | None = key("Reason", "Why it is acceptable.")
    subject: f.Name | None = key("Subject", "The finding's subject, where it has one.")
    by: f.Text | None = key("By")
    date: f.Date | None = key("Date")


class LeftOutTable(Table):
    required: ClassVar[dict[str, str]] = {"text": '"The column Derating is not read."'}

    text: f.Statement | None = key("Text", "A sentence that says what was left out, or is in doubt.")
    place: f.Text | None = key("Place", "Where it stands, such as a file with its sheet, row and column.")
    devices: f.Names | None = key("Devices", "It bears on each function that uses one of these devices.")
    functions: f.Names | None = key(
        "Functions", "It bears on these functions.", otherwise="All, unless it names `devices`"
    )
    reason: f.Statement | None = AcceptedTable.same("reason", otherwise="A blocker")
    by: f.Text | None = AcceptedTable.same("by")
    date: f.Date | None = AcceptedTable.same("date")


def _hard_wired(value: object) -> object:
    """logic = "none" is read as a group without channels, which is marked by its name."""
    if not isinstance(value, str):
        return value
    if f.key_form(value) != "none":
        raise ValueError(f'"{value}" is not a group; write {{ device = "{value}" }}, or "none" for a hard-wired loop')
    return HardWired()


class HardWired(GroupTable):
    """logic = "none"."""


_Logic = Annotated[GroupTable, BeforeValidator(_hard_wired, json_schema_input_type=GroupTable | Literal["none"])]


class FunctionTable(Defaults):
    required: ClassVar[dict[str, str]] = {"id": '"SIF-101"'}

    id: f.Name | None = key("Function", "What the function is known by.", columns="identifier")
    target_sil: Annotated[int, *f.integer(0, 4, "sil")] | None = key(
        "Target SIL",
        "The SIL to reach, 0 to 4.",
        otherwise="That of its [hazards](hazards.md). Refused without one",
        columns="sil, sil target, required sil, sil required, target",
    )
    demand_rate: f.DemandRate | None = key(
        "Demand rate",
        'How often the function is needed: a rate above 0, "continuous", or just "low" or "high".',
        otherwise="That of its hazards, or else of `[defaults]`, with a note. Refused without one",
        columns="demand, demands, demand frequency",
    )
    name: f.Text | None = GroupTable.same("name")
    description: f.Text | None = DeviceTable.same("description")
    hazard: f.Text | None = key("Hazard")
    safe_state: f.Text | None = key("Safe state")
    references: f.Texts | None = key("References", columns="reference")
    target_rrf: f.AtLeastOne | None = key(
        "Target RRF", "Least risk reduction factor.", columns="rrf, rrf target, required rrf, rrf required"
    )
    target_pfd: f.TargetProbability | None = key(
        "Target PFDavg", "Highest PFDavg.", columns="pfd target, required pfd, target pfdavg"
    )
    target_pfh: f.TargetPfh | None = key("Target PFH", "Highest PFH.")
    target_csu: f.TargetProbability | None = key(
        "Target CSU", "Highest critical safety unavailability.", see="model.md#test-independent-failures"
    )
    target_mttfs: f.LongTime | None = key("Target MTTFS", "Least mean time to a spurious trip.")
    tolerable_hazard_rate: f.TargetHazardRate | None = key(
        "Tolerable hazard rate", "Highest hazard rate.", see="verdict.md#hazard-rate"
    )
    demand_duration: f.Duration | None = key("Demand duration", "How long a demand lasts.")
    hold_failure_rate: f.PlainFailureRate | None = key(
        "Failure rate during a demand",
        "Rate of failing while a demand lasts.",
        otherwise="The PFH",
        see="verdict.md#hazard-rate",
    )
    energise_to_trip: f.Flag | None = key(
        "Energise to trip",
        "Whether it needs power or air to act.",
        otherwise="`false`",
        columns="energize to trip, ett",
        see="verdict.md#energise-to-trip",
    )
    process_safety_time: f.Interval | None = key(
        "Process safety time", "The time within which the function must have acted.", see="verdict.md#response-time"
    )
    mode: Annotated[Mode, *f.choice(Mode, suffix="(demand)?(mode)?")] | None = key(
        "Demand mode",
        "The demand mode.",
        otherwise="By `mode_rule`",
        columns="demand mode, mode of operation, operating mode",
        see="verdict.md#demand-mode",
    )
    mode_reason: f.Statement | None = key("Reason for the mode", "Why that mode applies.")
    sensor: GroupTable | None = key("Sensor", "A group.")
    logic: _Logic | None = key("Logic", 'A group, or "none" for a hard-wired loop.')
    final_element: GroupTable | None = key("Final element", "A group.")
    layers: list[GroupTable] | None = key("Layers", "Other protection layers against the same hazard, each a group.")
    common_cause: list[CommonCauseTable] | None = key("Common cause", "Common causes across groups.")
    accepted: list[AcceptedTable] | None = key("Accepted findings", "Warnings and blockers accepted for a reason.")
    specification: SpecificationTable | None = key("Specification", "What else it must do, in words.")


class SafeguardTable(GroupTable):
    kind: Annotated[SafeguardKind, *f.choice(SafeguardKind)] | None = key(
        "Kind", "What it is. A bpcs is a loop of the control system.", default="other"
    )
    pfd_avg: f.TargetProbability | None = key(
        "PFDavg", "Its probability of failing on a demand.", otherwise="That of its `device`, `members` or `use`"
    )
    description: f.Text | None = DeviceTable.same("description")
    source: f.Text | None = DeviceTable.same("source", otherwise="")


class CauseTable(Table):
    required: ClassVar[dict[str, str]] = {"name": '"Level control fails"', "rate": '"0.1 /y"'}

    name: f.Name | None = key("Cause", "What starts the hazard.")
    kind: Annotated[CauseKind, *f.choice(CauseKind)] | None = key(
        "Kind", "What fails. A bpcs is a loop of the control system.", default="other"
    )
    rate: f.Frequency | None = key("Rate", "How often it happens.")
    tags: f.Names | None = key("Tags", "The equipment whose failure is the cause.")
    enabling: f.Factors | None = key("Enabling conditions", "What must also hold, each with its probability.")
    before: f.Names | None = key("Safeguards before", "The safeguards that act before the function.")
    after: f.Names | None = key("Safeguards after", "The safeguards that act after the function.")
    covered: f.Flag | None = key("Covered", "Whether the function can stop this cause.", otherwise="`true`")
    source: f.Text | None = SafeguardTable.same("source")


class ConsequenceTable(Table):
    required: ClassVar[dict[str, str]] = {"name": '"Fatality"', "tolerable_rate": '"1e-5 /y"'}

    name: f.Name | None = key("Consequence", "The harm that may follow.")
    tolerable_rate: f.Frequency | None = key("Tolerable rate", "The highest rate of that harm from this hazard.")
    modifiers: f.Factors | None = key("Modifiers", "What must also hold for the harm, each with its probability.")


class HazardTable(Table):
    required: ClassVar[dict[str, str]] = {"id": '"H-1"'}

    id: f.Name | None = key("Hazard", "What the hazard is known by.")
    description: f.Text | None = DeviceTable.same("description")
    sif: f.Name | None = key("Function", "The function that protects against it.", otherwise="None does")
    causes: list[CauseTable] | None = key("Causes", "One or more. Their rates are summed.")
    consequences: list[ConsequenceTable] | None = key("Consequences", "One or more. Each must be tolerable.")
    accepted: list[AcceptedTable] | None = FunctionTable.same("accepted")


class RevisionTable(Table):
    required: ClassVar[dict[str, str]] = {"revision": '"A"'}

    revision: f.Text | None = key("Revision")
    date: f.Date | None = AcceptedTable.same("date")
    description: f.Text | None = DeviceTable.same("description")
    by: f.Text | None = AcceptedTable.same("by")
    prepared_by: f.Text | None = key("Prepared by")
    checked_by: f.Text | None = key("Checked by")
    approved_by: f.Text | None = key("Approved by")


class ProjectTable(Table):
    required: ClassVar[dict[str, str]] = {"name": '"Separator train A"'}

    name: f.Statement | None = GroupTable.same("name")
    client: f.Text | None = key("Client")
    site: f.Text | None = key("Site")
    document: f.Text | None = key("Document", "The report's document number.")
    revision: f.Text | None = RevisionTable.same("revision")
    date: f.Date | None = AcceptedTable.same("date")
    description: f.Text | None = DeviceTable.same("description")
    assumptions: f.Texts | None = key("Assumptions")
    prepared_by: f.Text | None = RevisionTable.same("prepared_by")
    checked_by: f.Text | None = RevisionTable.same("checked_by")
    approved_by: f.Text | None = RevisionTable.same("approved_by")
    revisions: list[RevisionTable] | None = key("Revision history")


class AnalysisTable(Table):
    method: Annotated[Method, *f.choice(Method)] | None = key(
        "Method", "The method that decides.", default="fault_tree", see="methods/README.md"
    )
    mode_rule: Annotated[ModeRule, *f.choice(ModeRule)] | None = key(
        "Rule for the demand mode", "What picks the demand mode.", default="mdt", see="verdict.md#demand-mode"
    )
    continuous_threshold: f.AtLeastOne | None = key(
        "Threshold of continuous demand", "w_d·MDT from which the mode is continuous.", default=100
    )
    samples: Annotated[int, *f.integer(0, limits.SAMPLES)] | None = key(
        "Draws", "Number of random draws for the uncertainty bands; 0 for no bands.", default=2000, see="uncertainty.md"
    )
    seed: Annotated[int, *f.integer(0, 2**32 - 1)] | None = key("Seed", "Where the random draws start.", default=0)
    error_factor: f.ErrorFactor | None = key(
        "Error factor",
        "Uncertainty of a failure rate that states none: its 95th percentile over its median.",
        default=3,
        columns="ef",
    )
    beta_spread: f.Fraction | None = key(
        "Spread of β", "Uncertainty of a beta that states none, as a share of it either way.", default="50 %"
    )
    confidence: f.Confidence | None = key(
        "Confidence", "The percentile that decides.", otherwise="The point estimate", see="uncertainty.md#confidence"
    )


class ReportTable(Table):
    paper: Annotated[str, *f.choice(Literal["A4", "Letter"])] | None = key("Paper", "Size of the pages.", default="A4")
    logo: f.Statement | None = key("Logo", "A PNG, JPEG or SVG file for the cover.")
    font: f.Statement | None = key("Font", "A TTF or OTF file, for the characters that the PDF's own font lacks.")
    stylesheet: f.Statement | None = key("Stylesheet", "A CSS file, applied after the built-in one.")
    templates: f.Statement | None = key(
        "Templates", "A folder of templates that replace built-in ones.", see="templates.md"
    )


class ProjectFile(Table):
    """A sifverify project, or a file that one includes."""

    format: Annotated[int, *f.integer(1, PROJECT_FORMAT)] | None = key("Format", "Version of the file's format: 1.")
    include: f.Texts | None = key(
        "Includes", "Files that add devices, groups, functions and hazards, relative to this one."
    )
    columns: f.ColumnMap | None = key(
        "Columns", "For a spreadsheet's header, the key that its column holds.", see="spreadsheets.md"
    )
    project: ProjectTable | None = key("Project", "What the report is about, and who signs it.")
    analysis: AnalysisTable | None = key("Analysis", "How the functions are computed.")
    report: ReportTable | None = key("Report", "The report's style.")
    defaults: Defaults | None = key("Defaults", "Settings that hold where no group, function or device states its own.")
    devices: dict[str, DeviceTable] | None = key("Devices", "Each kind of equipment, with its failure data.")
    groups: dict[str, GroupTable] | None = key("Shared groups", "Groups that several functions use.")
    sif: list[FunctionTable] | None = key("Functions", "The safety instrumented functions.")
    safeguards: dict[str, SafeguardTable] | None = key(
        "Safeguards", "Protection layers that hazards credit.", see="hazards.md"
    )
    hazard: list[HazardTable] | None = key("Hazards", "What the functions protect against.", see="hazards.md")
    operation: OperationTable | None = key("Operation", "The plant's records, for its review.", see="operation.md")
    left_out: list[LeftOutTable] | None = key("Input left out", "What a spreadsheet holds that could not be used.")
