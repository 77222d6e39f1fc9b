"""The report, written in the background while the pages show how far it is."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from sifverify import pipeline
from sifverify.project.loading import Project
from sifverify.publishing import font_warning, write_report
from sifverify.workbench.job import Job
from sifverify.workers import Workers

FOLDER = "report"


class Written(NamedTuple):
    files: dict[str, bytes]
    warning: str

    @classmethod
    def of(cls, paths: list[Path]) -> "Written":
        return cls({path.name: path.read_bytes() for path in paths}, font_warning(paths) or "")


class ReportJob(Job[Written]):
    """Its basis is the contents of the files that it is made from."""

    def __init__(self, project: Project, folder: Path, document: str = "verification") -> None:
        self.document = document
        super().__init__(project.contents, partial(_write, project, folder / FOLDER, document), waits=False)

    @property
    def files(self) -> dict[str, bytes]:
        return self.outcome.files if self.outcome else {}

    @property
    def warning(self) -> str:
        return self.outcome.warning if self.outcome else self.bug or "\n".join(map(str, self.problems))


def _write(project: Project, folder: Path, document: str, workers: Workers) -> Written:
    results = pipeline.verify(project, workers=workers)
    return Written.of(write_report(results, folder, ("pdf", "html"), workers, document=document))
