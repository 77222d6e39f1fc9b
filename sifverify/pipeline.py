"""Load, assess each function, gather."""

import hashlib
import io
import pickle
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

from sifverify.assessment.assess import assess, with_its_hazards
from sifverify.assessment.findings.settling import finding
from sifverify.assessment.hazard_verdict import assess_hazard, protection_by
from sifverify.assessment.recorded_inputs import device_data, project_data
from sifverify.errors import InputError, NotApplicableError
from sifverify.methods.fault_tree.averages import check_size
from sifverify.methods.formulas import FORMULAS
from sifverify.model.function import Analysis, Function
from sifverify.project.format.source import Problems
from sifverify.project.loading import Project
from sifverify.results import records
from sifverify.results.records import FunctionResult, ResultsFile
from sifverify.results.summary import SUMMARY_COLUMNS, summary_row
from sifverify.results.writing import json_bytes
from sifverify.units.display import listing
from sifverify.version import RESULTS_FORMAT, __version__
from sifverify.workers import HERE, Workers

if TYPE_CHECKING:
    import pandas

_MOST_ASSUMED = 12


@dataclass(frozen=True, repr=False)
class Results(ResultsFile):
    """What `verify` gives. Its attributes are the keys of results.json."""

    _project: Project = field(kw_only=True, compare=False)

    def to_json(self) -> str:
        """The text of results.json, in ASCII. The same inputs give the same text."""
        return json_bytes(self).decode()

    def to_frame(self) -> "pandas.DataFrame":
        """One row for each function, with the columns of `verify --format csv`."""
        import pandas

        return pandas.DataFrame([summary_row(function) for function in self.sifs], columns=list(SUMMARY_COLUMNS))


def project_of(results: Results) -> Project:
    """The project that was verified. It is no part of the public results."""
    return results._project


def check(project: Project) -> None:
    """Refuse the functions that the deciding method cannot take."""
    problems, method = Problems(), project.analysis.method
    for function in project.functions:
        place = project.entries[function.id].place
        try:
            check_size(function)
            if method != "fault_tree":
                FORMULAS[method](function)
        except NotApplicableError as reason:
            why = str(reason).rstrip(".")
            message = f'the {method} method cannot describe {function.id}. {why}; use method = "fault_tree"'
            problems.add(place, "not-applicable", message)
        except InputError as error:
            problems.add(place, error.problems[0].code, str(error))
            break  # finding this out takes a while
    problems.raise_any()


def verify(project: Project, cross_check: bool = False, workers: Workers = HERE) -> Results:
    check(project)
    job = partial(with_its_hazards, analysis=project.analysis, cross_check=cross_check)
    done = workers.map("Verifying", job, project.functions)
    protected = {hazard.id: hazard for _, hazards in done for hazard in hazards}
    hazards = [protected.get(hazard.id) or assess_hazard(hazard, None, None) for hazard in project.hazards]
    return gather(project, [result for result, _ in done], cross_check, hazards)


def verify_one(project: Project, function: Function) -> FunctionResult:
    """For a caller that keeps results by their `fingerprint`, and later has them gathered."""
    check(replace(project, functions=(function,)))
    return assess(function, project.analysis)


def fingerprint(function: Function, analysis: Analysis) -> bytes:
    """It is the same only where the results are. Equality would not do, since it passes over where values come from."""
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream)
    pickler.fast = True  # which writes equal objects alike, whether they are one or two
    pickler.dump((function, analysis))
    return hashlib.sha256(stream.getvalue()).digest()


def table_notes(project: Project) -> list[records.Finding]:
    """What was left out of each spreadsheet, and what was assumed in reading it."""
    notes = [
        finding("not-read", f"Not read from {name}: {listing(what)}.", name) for name, what in project.unread.items()
    ]
    for name, texts in project.assumed.items():
        more = [f"`import` lists {len(texts) - _MOST_ASSUMED} more."] if len(texts) > _MOST_ASSUMED else []
        notes.append(finding("read-as", " ".join([f"In {name}:", *texts[:_MOST_ASSUMED], *more]), name))
    return notes


def gather(
    project: Project,
    assessed: list[FunctionResult],
    cross_check: bool = False,
    hazards: list[records.HazardResult] | None = None,
) -> Results:
    """`hazards` are worked out from the functions' results, unless they are at hand."""
    used = {part.device for function in assessed for group in function.groups for part in group.devices}
    hazards = hazard_results(project, assessed) if hazards is None else hazards
    safeguards = [safeguard for hazard in hazards for safeguard in hazard.safeguards]
    used |= {part.device for safeguard in safeguards for group in safeguard.groups for part in group.devices}
    left_out = len(project.entries) - len(assessed)
    unused = [device.id for device in project.devices if device.id not in used and not left_out]
    credited = {safeguard.id for safeguard in safeguards}
    idle = [name for name in project.library.safeguards if name not in credited and not left_out]
    style = project.main.table.report
    options = {key: value for key, value in asdict(project.analysis).items() if key != "error_factor_is_stated"}
    return Results(
        format=RESULTS_FORMAT,
        tool=records.Tool("sifverify", __version__),
        inputs=[records.InputFile(name, hashlib.sha256(data).hexdigest()) for name, data in project.contents.items()],
        project=project_data(project.about),
        analysis=records.AnalysisData(**options, cross_check=cross_check, functions_left_out=left_out),
        sifs=assessed,
        devices={device.id: device_data(device) for device in project.devices if device.id in used},
        findings=[
            *table_notes(project),
            *(finding("unused-device", f"No function uses {d}.", d) for d in unused),
            *(finding("unused-safeguard", f"No hazard credits {name}.", name) for name in idle),
        ],
        report=records.ReportData(**style.stated()) if style else None,
        hazards=hazards,
        _project=project,
    )


def hazard_results(project: Project, assessed: list[FunctionResult]) -> list[records.HazardResult]:
    """`assessed` holds every function that the hazards name."""
    functions = {function.id: function for function in project.functions}
    results = {result.id: result for result in assessed}
    named = {hazard.sif for hazard in project.hazards if hazard.sif}
    protections = {name: protection_by(functions[name], results[name]) for name in named}
    return [assess_hazard(h, protections.get(h.sif or ""), results.get(h.sif or "")) for h in project.hazards]
