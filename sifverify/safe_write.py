"""Files replaced whole or not at all."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Mapping
from pathlib import Path

from sifverify.errors import InputError, MachineError


def write_files(contents: Mapping[Path, bytes], keeping: bool = False) -> None:
    """Write each file beside its place, and only then move them all in. On any failure the old files stay.

    With `keeping`, a file keeps its mode, its owner and its links. One with several names is then overwritten in place,
    as nothing else keeps those.
    """
    _check_places(contents)
    contents = {path.resolve(): content for path, content in contents.items()} if keeping else contents
    linked = {path for path in contents if keeping and path.is_file() and path.stat().st_nlink > 1}
    token = secrets.token_hex(4)
    fresh = {path: path.with_name(f".{token}-{index}.new") for index, path in enumerate(contents)}
    kept = {path: fresh[path].with_suffix(".old") for path in contents}
    moved: list[Path] = []
    path = Path()
    try:
        for path, content in contents.items():
            if path.exists() and not path.is_file():  # a device or a pipe, which cannot be replaced
                path.write_bytes(content)
                del fresh[path]
                continue
            path.parent.mkdir(parents=True, exist_ok=True)
            with fresh[path].open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if keeping and path.exists():
                _take_after(path, fresh[path])
            if path.exists() and (len(contents) > 1 or linked):
                shutil.copy2(path, kept[path])
        for path in fresh:
            moved.append(path)
            if path in linked:
                shutil.copyfile(fresh[path], path)
            else:
                fresh[path].replace(path)
        moved.clear()
    except OSError as error:
        remedy = "close it if a viewer has it open, and check the folder's rights and free space"
        raise MachineError(f"cannot write {path}: {error.strerror}; {remedy}. No file was changed.") from None
    finally:
        for path in moved if len(contents) > 1 or linked else ():
            if path in linked:
                with contextlib.suppress(OSError):
                    shutil.copyfile(kept[path], path)
            elif not fresh[path].exists():
                _put_back(path, kept[path])
        for spare in (*fresh.values(), *kept.values()):
            with contextlib.suppress(OSError):
                spare.unlink()


def _take_after(old: Path, new: Path) -> None:
    if hasattr(os, "chown"):
        with contextlib.suppress(OSError):  # only some users may give a file away
            os.chown(new, old.stat().st_uid, old.stat().st_gid)
    shutil.copymode(old, new)


def _put_back(path: Path, old: Path) -> None:
    with contextlib.suppress(OSError):
        if old.exists():
            old.replace(path)
        else:
            path.unlink()


def _check_places(contents: Mapping[Path, bytes]) -> None:
    for path in contents:
        if path.is_dir():
            raise InputError(f"{path}: is a folder; name a file to write", code="conflict")
        if blocker := next((parent for parent in path.parents if parent.is_file()), None):
            raise InputError(
                f"{blocker}: is a file, where a folder is needed; choose another place to write", code="conflict"
            )
