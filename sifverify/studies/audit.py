"""Recomputing a report from the inputs inside it."""

import hashlib
import io
import logging
import posixpath
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sifverify import pipeline
from sifverify.assessment.results import ResultsFile
from sifverify.assessment.serial import adapter
from sifverify.model import limits
from sifverify.model.errors import InputError
from sifverify.project.files import MemoryFiles
from sifverify.project.loading import Project, load_files
from sifverify.studies.diff import diff
from sifverify.studies.stored import read_results
from sifverify.workers import HERE, Workers

RESULTS_FILE = "results.json"
_ACCURACY = 1e-3  # to which results are stated; another machine may differ within it
_WORDING = ("message", "reasons", "notes", "not_applicable", "findings")  # which another version may change
_UNSAFE = re.compile(r'^/|[\\:*?"<>|\x00-\x1f]|(^|/)(con|prn|aux|nul|com\d|lpt\d)(\.|/|$)', re.IGNORECASE)


@dataclass(frozen=True)
class Evidence:
    """What a report carries."""

    stored: ResultsFile
    text: bytes  # of results.json
    inputs: Mapping[str, bytes]  # those whose checksum is the recorded one, by their recorded path
    altered: list[str]  # the others


def unpack(report: Path) -> Evidence:
    """Attachments are matched by checksum and kept in memory, so their names never reach the disk."""
    attachments = _attachments(report)
    texts = [content for name, content in attachments if name == RESULTS_FILE]
    if len(texts) != 1:
        raise InputError(
            f"{report}: does not hold one {RESULTS_FILE}; use the PDF as sifverify wrote it, not a print of it"
        )
    stored = read_results(texts[0], f"{report}:{RESULTS_FILE}")
    by_checksum = {hashlib.sha256(content).hexdigest(): content for _, content in attachments}
    inputs = {file.path: by_checksum[file.sha256] for file in stored.inputs if file.sha256 in by_checksum}
    return Evidence(stored, texts[0], inputs, [file.path for file in stored.inputs if file.path not in inputs])


def _attachments(report: Path) -> list[tuple[str, bytes]]:
    from pypdf import PdfReader

    if not report.is_file():
        raise InputError(f"{report}: was not found; name the report.pdf to audit")
    content, found, size = report.read_bytes(), [], 0
    if b"%PDF" not in content[:1024]:
        raise InputError(f"{report}: is not a PDF; name the report.pdf, which alone carries the inputs")
    logging.getLogger("pypdf").addHandler(logging.NullHandler())
    try:
        for attachment in PdfReader(io.BytesIO(content)).attachment_list:
            found.append((attachment.name, attachment.content))
            size += len(found[-1][1])
            if size > limits.UNPACKED_BYTES or len(found) > limits.FILES + 1:
                break
        else:
            return found
    except Exception as error:  # a damaged PDF makes pypdf raise errors of many kinds
        raise InputError(f"{report}: cannot be read as a PDF ({error}); get an undamaged copy") from None
    raise InputError(f"{report}: its attachments are past the limit of {limits.UNPACKED_BYTES // 10**6} MB unpacked")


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


def extracted(evidence: Evidence, folder: Path) -> dict[Path, bytes]:
    """Where each file goes. The project lies deep enough in `folder` for the files it includes from above it."""
    for name in evidence.inputs:
        if _UNSAFE.search(name) or posixpath.normpath(name) != name or posixpath.basename(name) in ("", ".", ".."):
            raise InputError(
                f"the report records an input named {name!r}, which is not safe to write; nothing was extracted"
            )
    depth = max((name.split("/").count("..") for name in evidence.inputs), default=0)
    places = {posixpath.normpath("project/" * depth + name): content for name, content in evidence.inputs.items()}
    files = {folder / name: content for name, content in {**places, RESULTS_FILE: evidence.text}.items()}
    for path in files:
        if path.exists() or path.is_symlink() or not path.resolve().is_relative_to(folder.resolve()):
            raise InputError(f"{path}: exists already; extract into an empty folder")
    return files
