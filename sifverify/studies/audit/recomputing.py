"""Recomputing a report from the inputs inside it, and holding a project against it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace

from sifverify import pipeline
from sifverify.errors import InputError
from sifverify.project.loading import Project, load_files
from sifverify.project.read.files import MemoryFiles
from sifverify.results.operation import Review
from sifverify.results.reading import read_results, read_review
from sifverify.results.records import ResultsFile
from sifverify.results.writing import json_bytes, record_bytes
from sifverify.studies.attachments import RESULTS_FILE, REVIEW_FILE, Evidence
from sifverify.studies.audit.agreement import Difference, differences
from sifverify.studies.diff.changes import diff
from sifverify.workers import HERE, Workers

_OPTIONS = ("method", "samples")  # of [analysis], which the command line may have replaced


@dataclass(frozen=True)
class Audit:
    disagreements: list[Difference]
    listed: list[Difference] = field(default_factory=list)  # what another version only words or records differently
    intact: bool = True  # whether the attached inputs are those that the results record
    options: list[str] = field(default_factory=list)  # those of the command line that replaced the project's own
    reported: pipeline.Results | None = None  # the stored results with the attached project, where they agree


@dataclass(frozen=True)
class PageCheck:
    """How the printed pages compare with those that the attached files give."""

    faults: list[str] = field(default_factory=list)  # each names its page
    set_differently: list[int] = field(default_factory=list)  # the pages of which only the text could be compared
    remarks: list[str] = field(default_factory=list)  # differences that are no fault
    not_checked: str | None = None  # why


@dataclass(frozen=True)
class Comparison:
    files: list[str]  # in which a project differs from the reported one
    matters: bool  # whether its resolved inputs or results differ too


def recompute(evidence: Evidence, workers: Workers = HERE) -> Audit:
    """Each way in which the stored results differ from those of the attached inputs."""
    stored = evidence.stored
    if evidence.altered:
        missing = "is missing, or is not the file whose checksum the results record"
        return Audit([Difference(f"{path} {missing}", True) for path in evidence.altered], intact=False)
    try:
        attached = _attached(evidence)
        fresh = pipeline.verify(_as_reported(attached, attached, stored), stored.analysis.cross_check, workers)
        reviewed = evidence.review and _reviewed(attached, stored, workers)
    except InputError as refusal:
        return Audit([Difference(f"the attached inputs are refused: {p}", True) for p in refusal.problems])
    found = differences(stored, read_results(json_bytes(fresh), RESULTS_FILE))  # both as a file holds them
    if evidence.review and reviewed:
        found += differences(evidence.review, reviewed, "review")
    used = {key: getattr(stored.analysis, key) for key in _OPTIONS}
    options = [f"--{key} {value}" for key, value in used.items() if value != getattr(attached.analysis, key)]
    disagreements, listed = [d for d in found if d.disagrees], [d for d in found if not d.disagrees]
    recorded = {key.name: getattr(stored, key.name) for key in fields(ResultsFile)}
    reported = None if disagreements else pipeline.Results(**recorded, _project=pipeline.project_of(fresh))
    return Audit(disagreements, listed, options=options, reported=reported)


def _attached(evidence: Evidence) -> Project:
    return load_files(MemoryFiles(evidence.inputs), evidence.stored.inputs[0].path)


def _reviewed(project: Project, stored: ResultsFile, workers: Workers = HERE) -> Review:
    """Of the functions that the design's results hold, and as a file holds it."""
    from sifverify.studies.operation.logbook import open_logbook
    from sifverify.studies.operation.review import review

    ids = [function.id for function in stored.sifs] if stored.analysis.functions_left_out else []
    return read_review(record_bytes(review(open_logbook(project), ids, workers)), REVIEW_FILE)


def _as_reported(project: Project, attached: Project, stored: ResultsFile) -> Project:
    """With the options that the command line may have given, except those that the project has changed since."""
    if stored.analysis.functions_left_out:
        project = project.only([function.id for function in stored.sifs])
    kept = [key for key in _OPTIONS if getattr(project.analysis, key) == getattr(attached.analysis, key)]
    return project.with_analysis(**{key: getattr(stored.analysis, key) for key in kept})


def compare(evidence: Evidence, project: Project) -> Comparison:
    """Line ends do not count, since git changes them on Windows. Nor does the name of the project file."""

    def by_name(contents: Mapping[str, bytes], main: str) -> dict[str, bytes]:
        return {"" if name == main else name: content.replace(b"\r\n", b"\n") for name, content in contents.items()}

    main, contents = next(iter(project.contents)), project.contents
    if evidence.review:
        from sifverify.studies.operation.logbook import open_logbook

        contents = open_logbook(project).contents
    reported, given = by_name(evidence.inputs, evidence.stored.inputs[0].path), by_name(contents, main)
    files = [name or main for name in {**given, **reported} if reported.get(name) != given.get(name)]
    return Comparison(files, bool(files) and not _resolves_alike(evidence, project))


def _resolves_alike(evidence: Evidence, project: Project) -> bool:
    """Both are computed by this version, so that what it corrects is not put down to the project."""
    try:
        attached = _attached(evidence)
        reported, given = (_as_reported(side, attached, evidence.stored) for side in (attached, project))
        if (reported.analysis, reported.about) != (given.analysis, given.about):
            return False
        if evidence.review:
            was, now = (replace(_reviewed(side, evidence.stored), inputs=[]) for side in (attached, project))
            if was != now:
                return False
        found = diff(pipeline.verify(reported), pipeline.verify(given), 0.0)
        return not (found.sifs or found.hazards)
    except InputError:
        return False
