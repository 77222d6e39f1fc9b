"""Recomputing a report from the inputs inside it."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from sifverify import pipeline
from sifverify.assessment.results import ResultsFile
from sifverify.assessment.serial import adapter
from sifverify.model.errors import InputError
from sifverify.project.files import MemoryFiles
from sifverify.project.loading import Project, load_files
from sifverify.studies.diff import diff
from sifverify.studies.evidence import Evidence
from sifverify.workers import HERE, Workers

_ACCURACY = 1e-3  # to which results are stated; another machine may differ within it
_WORDING = ("message", "reasons", "notes", "not_applicable", "findings")  # which another version may change


def recompute(evidence: Evidence, workers: Workers = HERE) -> list[str]:
    """Each way in which the stored results differ from those of the attached inputs."""
    if evidence.altered:
        return [f"{path} is missing, or is not the file whose checksum the results record" for path in evidence.altered]
    try:
        project = load_files(MemoryFiles(evidence.inputs), evidence.stored.inputs[0].path)
        fresh = _as_reported(project, evidence.stored, evidence.stored.analysis.cross_check, workers)
    except InputError as refusal:
        return [f"the attached inputs are refused: {problem}" for problem in refusal.problems]
    stored, computed = (adapter(ResultsFile).dump_python(results, mode="json") for results in (evidence.stored, fresh))
    same_version = stored.pop("tool") == computed.pop("tool")
    return list(_differences(stored, computed, "", () if same_version else _WORDING))


def _as_reported(project: Project, stored: ResultsFile, cross_check: bool, workers: Workers) -> ResultsFile:
    """With the options that the command line may have given."""
    if stored.analysis.functions_left_out:
        project = project.only([function.id for function in stored.sifs])
    project = project.with_analysis(method=stored.analysis.method, samples=stored.analysis.samples)
    return pipeline.verify(project, cross_check, workers)


def _differences(stored: Any, computed: Any, path: str, ignored: tuple[str, ...]) -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(computed, dict):
        for key in stored if ignored else {**stored, **computed}:
            if key not in ignored:
                yield from _differences(stored.get(key), computed.get(key), f"{path}.{key}".lstrip("."), ignored)
    elif isinstance(stored, list) and isinstance(computed, list):
        if len(stored) != len(computed):
            yield f"{path}: {len(stored)} entries are reported, {len(computed)} recomputed"
            return
        for index, (one, other) in enumerate(zip(stored, computed, strict=True)):
            name = one.get("id", index) if isinstance(one, dict) else index
            yield from _differences(one, other, f"{path}[{name}]", ignored)
    elif isinstance(stored, float) and isinstance(computed, float):
        noise = 1e-6 if re.search(r"share|fussell_vesely|time_in_sil", path) else 0.0
        if not abs(stored - computed) <= _ACCURACY * abs(computed) + noise:
            yield f"{path}: {stored:g} is reported, {computed:g} recomputed"
    elif stored != computed:
        yield f"{path}: {str(stored)[:200]} is reported, {str(computed)[:200]} recomputed"


def compare(evidence: Evidence, project: Project) -> tuple[list[str], bool]:
    """The files in which a project differs from the reported one, and whether its resolved inputs and results do.

    Line ends do not count, since git changes them on Windows. Nor does the name of the project file.
    """

    def by_name(contents: Mapping[str, bytes], main: str) -> dict[str, bytes]:
        return {"" if name == main else name: content.replace(b"\r\n", b"\n") for name, content in contents.items()}

    main = next(iter(project.contents))
    reported, given = by_name(evidence.inputs, evidence.stored.inputs[0].path), by_name(project.contents, main)
    files = [name or main for name in {**given, **reported} if reported.get(name) != given.get(name)]
    if not files:
        return [], False
    try:
        return files, bool(diff(evidence.stored, _as_reported(project, evidence.stored, False, HERE), 0.0).sifs)
    except InputError:
        return files, True
