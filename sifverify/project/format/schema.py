"""The tables of a project file.

Every key is optional to pydantic, so that a table with mistakes can be read again without them and checked further.
`required` lists those that the loader then asks for.
"""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from sifverify import limits
from sifverify.model.function import Method, Mode, ModeRule
from sifverify.model.structure import CcfModel, Reaction, Regime, Route
from sifverify.project.format import fields as f
from sifverify.version import PROJECT_FORMAT


def _about(description: str) -> Any:
    return Field(default=None, description=description)


def _for_editors(schema: dict[str, Any], table: type["Table"]) -> None:
    """TOML has no null: a key is there or it is not."""
    for entry in schema["properties"].values():
        entry.pop("title", None)
        entry.pop("default", None)
        options = [option for option in entry.pop("anyOf", []) if option != {"type": "null"}]
        entry.update(options[0] if len(options) == 1 else {"anyOf": options} if options else {})
    if table.required:
        schema["required"] = list(table.required)


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, json_schema_extra=_for_editors)
    required: ClassVar[dict[str, str]] = {}  # each key, with an example of its value

    @model_validator(mode="before")
    @classmethod
    def _any_case(cls, data: object) -> object:
        """A second spelling of one key is marked, so that it is refused rather than lost."""
        if not isinstance(data, dict):
            return data
        table: dict[str, object] = {}
        for key, value in data.items():
            name = f.key_form(key)
            table[f"{name}{REPEATED}" if name in table else name] = value
        return table

    def stated(self) -> dict[str, Any]:
        return {key: value for key, value in self.__dict__.items() if value is not None}


REPEATED = " (again)"


class DeviceSettings(Table):
    proof_test_interval: f.Interval | None = _about('Time between proof tests, such as "1 y".')
    proof_test_coverage: f.UncertainFraction | None = _about("Share of λDU that a proof test reveals.")
    first_proof_test: f.Interval | None = _about("Time of the first proof test. The others follow it.")
    partial_test_interval: f.Interval | None = _about("Time between partial tests.")
    partial_test_coverage: f.UncertainFraction | None = _about("Share of the whole λDU that a partial test reveals.")
    overhaul_interval: f.Interval | None = _about("Time between overhauls, which reveal every failure.")
    diagnostic_interval: f.Duration | None = _about("Time between self-tests.")
    mttr: f.UncertainTime | None = _about("Time to restore after a detected or safe failure. Built in: 8 h.")
    mrt: f.UncertainTime | None = _about("Time to repair a failure that a test reveals. Built in: mttr.")
    beta: f.UncertainFraction | None = _about("Share of hidden failures with a common cause.")
    beta_d: f.UncertainFraction | None = _about("Share of detected failures with a common cause. Built in: beta.")
    ccf_model: Annotated[CcfModel, *f.choice(CcfModel)] | None = _about("Table of the factors C(MooN).")
    detected_faults: Annotated[Reaction, *f.choice(Reaction)] | None = _about("What a detected fault leads to.")
    switch_over: f.UncertainFraction | None = _about(
        "Under degrade, the share of detected faults that switch the channel out. Built in: 100 %."
    )
    p_tif: f.Fraction | None = _about("Probability of a test-independent failure.")


class Settings(DeviceSettings):
    hft_route: Annotated[Route, *f.choice(Route)] | None = _about("Architectural constraints of a whole subsystem.")
    test_regime: Annotated[Regime, *f.choice(Regime)] | None = _about("How the channels' test dates relate.")
    test_duration: f.Duration | None = _about("Time each channel is bypassed at each proof test.")
    demands_as_tests: f.Flag | None = _about("Count demands as tests, in the pds method.")


class Defaults(Settings):
    mission_time: f.Interval | None = _about("Time over which results are averaged. Built in: 20 y.")


class DeviceTable(DeviceSettings):
    lambda_du: f.UncertainRate | None = _about('Dangerous undetected failure rate, such as "500 FIT".')
    lambda_dd: f.UncertainRate | None = _about("Dangerous detected failure rate.")
    lambda_d: f.UncertainRate | None = _about("Dangerous failure rate, with dc.")
    dc: f.UncertainFraction | None = _about("Diagnostic coverage of lambda_d.")
    pfd_avg: f.CertifiedProbability | None = _about("PFDavg from a certificate.")
    pfh: f.CertifiedRate | None = _about("PFH from a certificate.")
    certified_interval: f.Interval | None = _about("The proof-test interval that the certificate assumes.")
    lambda_s: f.UncertainRate | None = _about("Safe failure rate.")
    lambda_sd: f.UncertainRate | None = _about("Safe detected failure rate.")
    lambda_su: f.UncertainRate | None = _about("Safe undetected failure rate.")
    type: Annotated[str, *f.choice(Literal["A", "B"], "type")] | None = _about("Type A or B of IEC 61508-2.")
    sc: Annotated[int, *f.integer(0, 4, "(sc|sil)")] | None = _about("Systematic capability.")
    sc_basis: f.Text | None = _about("What the systematic capability rests on, such as prior use.")
    hft: Annotated[int, *f.integer(0, 3, "hft")] | None = _about("Fault tolerance inside the device.")
    sff: f.Fraction | None = _about("Safe failure fraction, in place of the one from the rates.")
    useful_life: f.Interval | None = _about("Time for which the failure rates hold.")
    response_time: f.Duration | None = _about("Time the device takes to act.")
    description: f.Text | None = None
    manufacturer: f.Text | None = None
    model: f.Text | None = None
    source: f.Text | None = _about("Where the figures come from.")


class GroupTable(Settings):
    device: f.Names | None = _about("The device of each channel, or a list of devices in series.")
    members: list["GroupTable"] | None = _about("Groups to vote over. They may differ, and may nest.")
    use: f.Name | None = _about("A shared group. Keys beside this one override its own.")
    vote: f.Voting | None = _about('MooN: works while M of N channels do, such as "2oo3".')
    tags: f.Names | None = _about("One tag for each channel. A tag that stands twice is one channel.")
    name: f.Text | None = None
    spurious_vote: f.SpuriousVoting | None = _about("The vote that trips, where it is not the same.")
    ccf_factor: f.Factor | None = _about("The factor C on beta, in place of that of ccf_model.")
    sc: Annotated[int, *f.integer(0, 4, "(sc|sil)")] | None = _about("Systematic capability claimed for diversity.")
    sc_reason: f.Statement | None = _about("Why the members are independent enough for that claim.")


class CommonCauseTable(Table):
    required: ClassVar[dict[str, str]] = {"device": '"solenoid"', "tags": '["XV-1", "XV-2"]', "beta": '"5 %"'}

    device: f.Name | None = None
    tags: f.Names | None = _about("The channels in which one cause fails that device.")
    beta: f.UncertainFraction | None = None
    beta_d: f.UncertainFraction | None = None
    ccf_model: Annotated[CcfModel, *f.choice(CcfModel)] | None = None
    ccf_factor: f.Factor | None = None


class AcceptedTable(Table):
    required: ClassVar[dict[str, str]] = {"code": '"perfect-proof-test"', "reason": '"Why it is acceptable"'}

    code: f.Name | None = _about("The code of the warning or blocker.")
    reason: f.Statement | None = None
    subject: f.Name | None = _about("The finding's subject, where it has one.")
    by: f.Text | None = None
    date: f.Date | None = None


def _hard_wired(value: object) -> object:
    """logic = "none" is read as a group without channels, which is marked by its name."""
    if not isinstance(value, str):
        return value
    if f.key_form(value) != "none":
        raise ValueError(f'"{value}" is not a group; write {{ device = "{value}" }}, or "none" for a hard-wired loop')
    return HardWired()


class HardWired(GroupTable):
    """logic = "none"."""


class FunctionTable(Defaults):
    required: ClassVar[dict[str, str]] = {"id": '"SIF-101"', "target_sil": "2", "demand_rate": '"0.1 /y"'}

    id: f.Name | None = None
    target_sil: Annotated[int, *f.integer(0, 4, "sil")] | None = None
    demand_rate: f.DemandRate | None = _about('Such as "0.1 /y", "1 per 10 y" or "continuous".')
    name: f.Text | None = None
    description: f.Text | None = None
    hazard: f.Text | None = None
    safe_state: f.Text | None = None
    references: f.Texts | None = None
    target_rrf: f.AtLeastOne | None = None
    target_pfd: f.TargetProbability | None = None
    target_pfh: f.TargetRate | None = None
    target_mttfs: f.LongTime | None = _about("Least mean time to a spurious trip.")
    tolerable_hazard_rate: f.TargetRate | None = None
    demand_duration: f.Duration | None = None
    process_safety_time: f.Interval | None = None
    mode: Annotated[Mode, *f.choice(Mode)] | None = _about("The demand mode, in place of the rule's.")
    mode_reason: f.Statement | None = None
    sensor: GroupTable | None = None
    logic: (
        Annotated[GroupTable, BeforeValidator(_hard_wired, json_schema_input_type=GroupTable | Literal["none"])] | None
    ) = None
    final_element: GroupTable | None = None
    layers: list[GroupTable] | None = _about("Other protection layers against the same hazard.")
    common_cause: list[CommonCauseTable] | None = _about("Common cause across groups.")
    accepted: list[AcceptedTable] | None = _about("Warnings and blockers accepted for a reason.")


class RevisionTable(Table):
    required: ClassVar[dict[str, str]] = {"revision": '"A"'}

    revision: f.Text | None = None
    date: f.Date | None = None
    description: f.Text | None = None
    by: f.Text | None = None
    prepared_by: f.Text | None = None
    checked_by: f.Text | None = None
    approved_by: f.Text | None = None


class ProjectTable(Table):
    required: ClassVar[dict[str, str]] = {"name": '"Separator train A"'}

    name: f.Statement | None = None
    client: f.Text | None = None
    site: f.Text | None = None
    document: f.Text | None = None
    revision: f.Text | None = None
    date: f.Date | None = None
    description: f.Text | None = None
    assumptions: f.Texts | None = None
    prepared_by: f.Text | None = None
    checked_by: f.Text | None = None
    approved_by: f.Text | None = None
    revisions: list[RevisionTable] | None = None


class AnalysisTable(Table):
    method: Annotated[Method, *f.choice(Method)] | None = _about("The method that decides. Built in: fault_tree.")
    mode_rule: Annotated[ModeRule, *f.choice(ModeRule)] | None = _about("What picks the demand mode. Built in: mdt.")
    continuous_threshold: f.AtLeastOne | None = _about("w_d·MDT from which the mode is continuous. Built in: 100.")
    samples: Annotated[int, *f.integer(0, limits.SAMPLES)] | None = _about("Draws; 0 for no bands. Built in: 2000.")
    seed: Annotated[int, *f.integer(0, 2**32 - 1)] | None = None
    error_factor: f.ErrorFactor | None = _about("Uncertainty of a plain failure rate. Built in: 3.")
    beta_spread: f.Fraction | None = _about("Uncertainty of a plain beta. Built in: 50 %.")
    confidence: f.Confidence | None = _about("The percentile that decides, in place of the point estimate.")


class ReportTable(Table):
    paper: Annotated[str, *f.choice(Literal["A4", "Letter"])] | None = None
    logo: f.Statement | None = _about("A PNG, JPEG or SVG file for the cover.")
    stylesheet: f.Statement | None = _about("A CSS file, applied after the built-in one.")
    templates: f.Statement | None = _about("A folder of templates that replace built-in ones.")


class ProjectFile(Table):
    """A sifverify project, or a file that one includes."""

    format: Annotated[int, *f.integer(1, PROJECT_FORMAT)] | None = None
    include: f.Texts | None = _about("Files that add devices, groups and functions, relative to this one.")
    project: ProjectTable | None = None
    analysis: AnalysisTable | None = None
    report: ReportTable | None = None
    defaults: Defaults | None = None
    devices: dict[str, DeviceTable] | None = None
    groups: dict[str, GroupTable] | None = None
    sif: list[FunctionTable] | None = None
