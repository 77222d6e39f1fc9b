"""The results that one side of a diff names."""

import os
from pathlib import Path

from sifverify import limits, pipeline
from sifverify.errors import InputError
from sifverify.project.loading import MAIN_FILE, load, load_files
from sifverify.project.read.git import GitFiles
from sifverify.results.reading import read_results
from sifverify.results.records import ResultsFile
from sifverify.studies.attachments import read_evidence
from sifverify.workers import HERE, Workers

_STORED = (".json", ".pdf")


def side(name: str, workers: Workers = HERE) -> ResultsFile:
    """The results of a project, a results file or a report's PDF, or of any of them as REV:PATH in git."""
    revision, colon, path = name.partition(":")
    is_drive = len(revision) == 1 and path.startswith(("\\", "/"))
    if colon and revision and not is_drive and not os.path.exists(name):  # noqa: PTH110  # takes any text
        files = GitFiles(revision, path, MAIN_FILE)
        if files.name.lower().endswith(_STORED):
            return _stored(files.read(files.name, limits.RESULTS_BYTES) or b"", name)
        return pipeline.verify(load_files(files, files.name), workers=workers)
    if name.lower().endswith(_STORED):
        if not Path(name).is_file():
            raise InputError(f"{name}: was not found; check the path", code="not-found")
        return _stored(Path(name).read_bytes(), name)
    return pipeline.verify(load(name), workers=workers)


def _stored(content: bytes, name: str) -> ResultsFile:
    return read_evidence(content, name).stored if name.lower().endswith(".pdf") else read_results(content, name)
