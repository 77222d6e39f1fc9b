"""The report, written in the background while the pages show how far it is."""

import threading
import traceback
from pathlib import Path

from sifverify import pipeline
from sifverify.errors import InputError, MachineError
from sifverify.project.loading import Project
from sifverify.publishing import font_warning, write_report
from sifverify.workers import Workers

FOLDER = "report"


class ReportJob:
    def __init__(self, project: Project, folder: Path, document: str = "verification") -> None:
        self.document = document
        self.contents = project.contents  # of the files that it is made from
        self.progress = "", 0, 0
        self.files: dict[str, bytes] = {}
        self.warning = ""
        self._thread = threading.Thread(target=self._run, args=(project, folder / FOLDER), daemon=True)
        self._thread.start()

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive()

    def _tell(self, task: str, done: int, total: int) -> None:
        self.progress = task, done, total

    def _run(self, project: Project, folder: Path) -> None:
        workers = Workers(None, None, self._tell)
        try:
            results = pipeline.verify(project, workers=workers)
            written = write_report(results, folder, ("pdf", "html"), workers, document=self.document)
            self.warning = font_warning(written) or ""
            self.files = {path.name: path.read_bytes() for path in written}
        except (InputError, MachineError, OSError) as error:
            self.warning = str(error)
        except Exception:
            self.warning = f"This is a bug in sifverify. Please report it.\n{traceback.format_exc()}"
