"""A project's files as a git revision has them. The work tree is never touched."""

import posixpath
import subprocess

from sifverify.model import limits
from sifverify.model.errors import InputError, MachineError
from sifverify.project.files import entries_among


def _git(*arguments: str) -> bytes | None:
    try:
        done = subprocess.run(["git", *arguments], capture_output=True, check=False, stdin=subprocess.DEVNULL)
    except FileNotFoundError:
        raise MachineError("git was not found, and REV:PATH needs it; install git, or name a file") from None
    return None if done.returncode else done.stdout


class GitFiles:
    """`name` is the file that PATH names. As in git, PATH is from the top of the repository unless it starts with ./"""

    def __init__(self, revision: str, path: str, main_file: str) -> None:
        self.revision = revision
        prefix = _git("rev-parse", "--show-prefix")
        if prefix is None:
            raise InputError(f"{revision}:{path}: is no file, and this folder is in no git repository; check the path")
        tree = _git("rev-parse", "--verify", "--quiet", "--end-of-options", f"{revision}^{{tree}}")
        if tree is None:
            raise InputError(f'{revision}:{path}: git knows no revision "{revision}"; check it, or fetch it')
        self._blobs: dict[str, tuple[str, int]] = {}
        for line in (_git("ls-tree", "-r", "-z", "--long", "--full-tree", tree.decode().strip()) or b"").split(b"\0")[
            :-1
        ]:
            about, _, name = line.decode(errors="replace").partition("\t")
            mode, _, blob, size = about.split()
            if mode.startswith("100"):
                self._blobs[name] = (blob, int(size))
        written, here = path.replace("\\", "/"), prefix.decode(errors="replace").rstrip("\r\n")
        folders = [here] if written.split("/")[0] in (".", "..") else ["", here]
        places = (posixpath.normpath(posixpath.join(f, written, end)) for f in folders for end in ("", main_file))
        found = next((place for place in places if place in self._blobs), None)
        if found is None:
            raise InputError(
                f"{revision}:{path}: is not in that revision; check the path from the top of the repository"
            )
        self.folder, self.name = posixpath.split(found)

    def _full(self, name: str) -> str:
        return posixpath.normpath(posixpath.join(self.folder, name))

    def read(self, name: str, most: int = limits.FILE_BYTES) -> bytes | None:
        if self._full(name) not in self._blobs:
            return None
        blob, size = self._blobs[self._full(name)]
        return bytes(most + 1) if size > most else _git("cat-file", "blob", blob)

    def entries(self, folder: str) -> dict[str, bool]:
        return entries_among(self._blobs, self._full(folder))

    def label(self, name: str) -> str:
        return f"{self.revision}:{self._full(name)}"
