"""SIL verification of safety instrumented functions.

    project = sifverify.load("project.toml")
    results = sifverify.verify(project)
    sifverify.report(results, "report")

The names in `__all__` are the public surface. The sub-packages are not public.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from sifverify.errors import InputError, MachineError
from sifverify.version import __version__

if TYPE_CHECKING:
    from pathlib import Path

    from sifverify.pipeline import Results
    from sifverify.project.loading import Project

__all__ = ["InputError", "MachineError", "__version__", "load", "report", "verify"]


def load(path: str | os.PathLike[str]) -> Project:
    """Read a project file, or a folder that holds project.toml. Raises InputError with every problem found."""
    from sifverify.project import loading

    return loading.load(path)


def verify(project: Project, *, cross_check: bool = False) -> Results:
    """Assess every function. The results have `sifs`, `to_json()` and `to_frame()`."""
    from sifverify import pipeline

    return pipeline.verify(project, cross_check)


def report(results: Results, folder: str | os.PathLike[str], *, formats: Sequence[str] = ("pdf", "html")) -> list[Path]:
    """Write results.json and the report in each of `formats` ("pdf", "html", "xlsx"), and give the files' paths.

    Raises MachineError where the files cannot be written. Without the PDF libraries, the others are written first.
    """
    from sifverify.publishing import write_report

    return write_report(results, folder, formats)
