"""Files replaced whole or not at all."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Mapping
from pathlib import Path

from sifverify.errors import InputError, MachineError


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write each file beside its place, and only then move them all in. On any failure the old files stay."""
    _check_places(contents)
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
            if path.exists() and len(contents) > 1:
                shutil.copyfile(path, kept[path])
        for path in fresh:
            moved.append(path)
            fresh[path].replace(path)
        moved.clear()
    except OSError as error:
        remedy = "close it if a viewer has it open, and check the folder's rights and free space"
        raise MachineError(f"cannot write {path}: {error.strerror}; {remedy}. No file was changed.") from None
    finally:
        for path in moved if len(contents) > 1 else ():
            if not fresh[path].exists():
                _put_back(path, kept[path])
        for spare in (*fresh.values(), *kept.values()):
            with contextlib.suppress(OSError):
                spare.unlink()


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
