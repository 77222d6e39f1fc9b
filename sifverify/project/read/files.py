"""Where a project's files come from.

A file is named by its POSIX path from the folder of the project file, so that results hold no path of a machine.
"""

import fnmatch
import posixpath
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Protocol

from sifverify import limits
from sifverify.errors import MachineError


class Files(Protocol):
    def read(self, name: str) -> bytes | None:
        """A file's bytes, up to one past the size limit. None where there is no such file."""

    def entries(self, folder: str) -> dict[str, bool]:
        """The names in a folder, each with whether it is a folder itself."""

    def label(self, name: str) -> str:
        """What to call a file in a message."""


class DiskFiles:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def read(self, name: str) -> bytes | None:
        path = self.folder / name
        try:
            if not path.is_file():
                return None
            with path.open("rb") as file:
                return file.read(min(path.stat().st_size, limits.FILE_BYTES) + 1)
        except PermissionError as error:
            raise MachineError(
                f"cannot read {path}: {error.strerror}; close it elsewhere, or check its rights"
            ) from None
        except (OSError, ValueError):
            return None

    def entries(self, folder: str) -> dict[str, bool]:
        try:
            return {path.name: path.is_dir() for path in (self.folder / folder).iterdir()}
        except PermissionError as error:
            raise MachineError(f"cannot list {self.folder / folder}: {error.strerror}; check its rights") from None
        except (OSError, ValueError):
            return {}

    def label(self, name: str) -> str:
        return str(self.folder / name)


class MemoryFiles:
    def __init__(self, contents: Mapping[str, bytes], prefix: str = "") -> None:
        self.contents, self.prefix = contents, prefix

    def read(self, name: str) -> bytes | None:
        return self.contents.get(name)

    def entries(self, folder: str) -> dict[str, bool]:
        return entries_among(self.contents, folder)

    def label(self, name: str) -> str:
        return self.prefix + name


def entries_among(names: Iterable[str], folder: str) -> dict[str, bool]:
    start = "" if folder in ("", ".") else folder + "/"
    inside = (name.removeprefix(start).partition("/") for name in names if name.startswith(start))
    return {first: bool(slash) for first, slash, _ in inside}


def relative_name(written: str, beside: str) -> str:
    """The name of a path written in the file `beside`."""
    path = written.replace("\\", "/")
    if re.match(r"/|[A-Za-z]:|~|[a-z]+://", path):
        raise ValueError(f'"{written}" is not relative, so it works on one machine only; give the path from this file')
    return posixpath.normpath(posixpath.join(posixpath.dirname(beside), path))


def matching(files: Files, pattern: str) -> list[str]:
    """The files that match a pattern, in the same order and with the same disregard of case on every system."""

    def walk(folder: str, parts: list[str], depth: int) -> Iterator[str]:
        part, *rest = parts
        if rest and not is_pattern(part):
            yield from walk(posixpath.join(folder, part), rest, depth)
            return
        if part == "**":
            yield from walk(folder, rest or ["*"], depth)
        for name, is_folder in files.entries(folder).items():
            if name.startswith((".", "~$")):  # hidden files, and those that Excel keeps beside an open workbook
                continue
            path = posixpath.join(folder, name)
            if part == "**":
                if is_folder and depth < limits.INCLUDE_DEPTH:
                    yield from walk(path, parts, depth + 1)
            elif is_folder == bool(rest) and fnmatch.fnmatchcase(name.lower(), part.lower().replace("[", "[[]")):
                yield from walk(path, rest, depth) if rest else [path]

    return sorted(set(walk("", re.sub(r"(\*\*/)+", "**/", pattern).split("/"), 0)))


def is_pattern(name: str) -> bool:
    return "*" in name or "?" in name
