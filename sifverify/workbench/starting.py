"""The three ways to a new project: from nothing, from an example, and from spreadsheets."""

import re
import tomllib
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path, PureWindowsPath

from sifverify import limits
from sifverify.errors import InputError, Problem
from sifverify.exchange.importing import Imported, import_tables
from sifverify.project.loading import MAIN_FILE
from sifverify.version import PROJECT_FORMAT
from sifverify.workbench.editing.toml_text import inline

STARTER = "starter"
MOST_UPLOADS = 20
_SCHEMA_LINES = re.compile(rb"\A#:schema .*\n(# The line above .*\n)?(#\r?\n)?")

_BORROWED = re.compile(rb'"\.\./([\w-]+)/([^"]+)"')


def empty_project(name: str) -> dict[str, bytes]:
    return {MAIN_FILE: f"format = {PROJECT_FORMAT}\n\n[project]\nname = {inline(name)}\n".encode()}


def _folders() -> dict[str, Path]:
    """A wheel holds them inside the package. A checkout has them at its top."""
    package = Path(__file__).parents[1]
    folder = package / "projects" if (package / "projects").is_dir() else package.parent / "projects"
    return {main.parent.name: main.parent for main in sorted(folder.glob(f"*/{MAIN_FILE}"))}


def examples() -> dict[str, str]:
    """The name of each project."""
    names = {
        name: tomllib.loads((f / MAIN_FILE).read_text("utf-8"))["project"]["name"] for name, f in _folders().items()
    }
    return {STARTER: "One function, with comments", **names}


def example(name: str) -> dict[str, bytes]:
    if name == STARTER:
        found = {MAIN_FILE: files("sifverify.project").joinpath("starter.toml").read_bytes()}
    elif folder := _folders().get(name):
        found = _self_contained(folder)
    else:
        raise InputError(f'There is no example "{name}".', code="unknown-name")
    return {file: _SCHEMA_LINES.sub(b"", content) for file, content in found.items()}


def _self_contained(folder: Path) -> dict[str, bytes]:
    """An example's files with its records. What it includes from another example becomes its own."""
    own = sorted(file for file in folder.rglob("*") if file.suffix in (".toml", ".csv"))
    found = {file.relative_to(folder).as_posix(): file.read_bytes() for file in own}
    for name, pattern in _BORROWED.findall(found[MAIN_FILE]):
        other = folder.parent / name.decode()
        found |= {
            file.relative_to(other).as_posix(): file.read_bytes() for file in sorted(other.glob(pattern.decode()))
        }
    return found | {MAIN_FILE: _BORROWED.sub(rb'"\2"', found[MAIN_FILE])}


@dataclass
class Upload:
    """Spreadsheets on their way in. They are held in memory, and never written."""

    files: dict[str, bytes] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)

    def add(self, name: str, content: bytes) -> None:
        name = PureWindowsPath(name).name[-120:] or "table"
        if len(content) > limits.FILE_BYTES:
            message = f"{name} is past the limit of {limits.FILE_BYTES // 10**6} MB on file size; split it."
            raise InputError(message, code="past-limit")
        if name not in self.files and len(self.files) >= MOST_UPLOADS:
            raise InputError(f"{name} is past the limit of {MOST_UPLOADS} files at once.", code="past-limit")
        self.files[name] = content

    def imported(self) -> tuple[Imported | None, tuple[Problem, ...]]:
        try:
            return import_tables(list(self.files.items()), self.columns, "#"), ()
        except InputError as refusal:
            return None, refusal.problems
