"""A project's files as a git revision has them. The work tree is never touched."""

import posixpath
import subprocess
from typing import NamedTuple

from sifverify import limits
from sifverify.errors import InputError, MachineError
from sifverify.project.read.files import entries_among
from sifverify.project.read.spreadsheets import SUFFIXES

_FOLDER, _LINK, _SUBMODULE = "040000", "120000", "160000"  # git's modes; any other is that of a file
_MOST_LINKS = 40  # in one path, as on Linux
_INCLUDED = (".toml", ".html", *SUFFIXES)


class _Entry(NamedTuple):
    mode: str
    object_id: str
    size: int


def _git(failure: str, *arguments: str) -> bytes:
    """What git prints. If it fails, the refusal is `failure` and then git's own words."""
    try:
        done = subprocess.run(["git", *arguments], capture_output=True, check=False, stdin=subprocess.DEVNULL)
    except FileNotFoundError:
        raise MachineError("git was not found, and REV:PATH needs it; install git, or name a file") from None
    if done.returncode:
        raise InputError(f"{failure}\ngit says: {done.stderr.decode(errors='replace').strip()}", code="not-found")
    return done.stdout


def _listing(revision: str, side: str) -> dict[str, _Entry]:
    """All that a revision holds, by its path from the top of the repository."""
    unknown = f'{side}: git knows no revision "{revision}"; check it, or fetch it'
    tree = _git(unknown, "rev-parse", "--verify", "--end-of-options", f"{revision}^{{tree}}").decode().strip()
    unlisted = f"{side}: git cannot list that revision; fetch it again"
    lines = _git(unlisted, "ls-tree", "-r", "-t", "-z", "--long", "--full-tree", tree).decode(errors="replace")
    entries = {".": _Entry(_FOLDER, tree, 0)}
    for line in lines.split("\0")[:-1]:
        about, _, name = line.partition("\t")
        mode, _, object_id, size = about.split()
        entries[name] = _Entry(mode, object_id, int(size) if size.isdigit() else 0)
    return entries


class GitFiles:
    """`name` is the file that PATH names. As in git, PATH is from the top of the repository unless it starts with ./"""

    def __init__(self, revision: str, path: str, main_file: str) -> None:
        self.revision, side = revision, f"{revision}:{path}"
        outside = f"{side}: is no file, and git can open no repository in this folder; check the path"
        here = _git(outside, "rev-parse", "--show-prefix").decode(errors="replace").rstrip("\r\n")
        self._entries = _listing(revision, side)
        written = path.replace("\\", "/")
        for start in [here] if written.split("/")[0] in (".", "..") else ["", here]:
            place = posixpath.join(start, written)
            if self._is_folder(place):
                place = posixpath.join(place, main_file)
            if self._file(place):
                self.folder, self.name = posixpath.split(place)
                return
        raise InputError(
            f"{side}: is not in that revision; check the path from the top of the repository", code="not-found"
        )

    def read(self, name: str, most: int = limits.FILE_BYTES) -> bytes | None:
        place = posixpath.join(self.folder, name)
        entry = self._file(place)
        if entry is None:
            return None
        return bytes(most + 1) if entry.size > most else self._content(entry, place)

    def entries(self, folder: str) -> dict[str, bool]:
        place = self._followed(posixpath.join(self.folder, folder))
        names = (name for name in entries_among(self._entries, place) if name != ".")
        return {name: self._is_listed_as_folder(posixpath.join(place, name)) for name in names}

    def label(self, name: str) -> str:
        return self._label(posixpath.join(self.folder, name))

    def _label(self, place: str) -> str:
        return f"{self.revision}:{posixpath.normpath(place)}"

    def _content(self, entry: _Entry, place: str) -> bytes:
        return _git(f"{self._label(place)}: git cannot read it; fetch it again", "cat-file", "blob", entry.object_id)

    def _file(self, place: str) -> _Entry | None:
        entry = self._entries.get(self._followed(place))
        return entry if entry and entry.mode != _FOLDER else None

    def _is_folder(self, place: str) -> bool:
        entry = self._entries.get(self._followed(place))
        return entry is not None and entry.mode == _FOLDER

    def _is_listed_as_folder(self, place: str) -> bool:
        """What lies outside the revision is told by its name, so that it is refused only if a pattern reaches it."""
        try:
            return self._is_folder(place)
        except InputError:
            return not place.lower().endswith(_INCLUDED)

    def _followed(self, place: str) -> str:
        """Where a path leads once its symbolic links are followed, as they would be in a checkout."""

        def refuse(reason: str) -> InputError:
            return InputError(
                f"{self._label(place)}: {reason}; check the revision out, and name its folder", code="not-found"
            )

        reached, ahead, links = ".", place.split("/"), 0
        while ahead:
            folder, reached = reached, posixpath.normpath(posixpath.join(reached, ahead.pop(0)))
            if reached == "..":
                raise refuse("leads out of the repository")
            entry = self._entries.get(reached)
            if entry and entry.mode == _SUBMODULE:
                raise refuse(f"is in the submodule {reached}, whose files the revision does not hold")
            if entry and entry.mode == _LINK:
                target, links = self._content(entry, reached).decode(errors="replace"), links + 1
                if target.startswith("/") or target[1:3] in (":/", ":\\"):
                    raise refuse(f"leads by a symbolic link to {target}, which the revision does not hold")
                if links > _MOST_LINKS:
                    raise InputError(
                        f"{self._label(place)}: its symbolic links make a loop; mend them", code="not-found"
                    )
                reached, ahead = folder, [*target.split("/"), *ahead]
        return reached
