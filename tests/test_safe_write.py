import errno
import os
import sys
from pathlib import Path

import pytest
from helpers import run, saved

from sifverify.errors import MachineError
from sifverify.safe_write import write_files

FAULTS = {
    "a full disk": (os, "fsync", OSError(errno.ENOSPC, "No space left on device"), MachineError),
    "a file held open": (Path, "replace", PermissionError(errno.EACCES, "Access is denied"), MachineError),
    "Ctrl-C while writing": (os, "fsync", KeyboardInterrupt(), KeyboardInterrupt),
    "Ctrl-C while replacing": (Path, "replace", KeyboardInterrupt(), KeyboardInterrupt),
}


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("at", [1, 2, 3])
def test_files_are_replaced_all_or_none(tmp_path, monkeypatch, fault, at):
    owner, name, error, raised = FAULTS[fault]
    for file in ("report.pdf", "results.json", "notes.txt"):
        (tmp_path / file).write_bytes(b"old")
    before, sound, calls = contents(tmp_path), getattr(owner, name), []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == at:
            raise error
        return sound(*arguments)

    monkeypatch.setattr(owner, name, failing)
    with pytest.raises(raised):
        write_files({tmp_path / file: b"new" for file in ("report.html", "report.pdf", "results.json")})
    assert contents(tmp_path) == before


def test_other_files_are_left_alone(tmp_path):
    write_files({tmp_path / "a": b"old", tmp_path / "b": b"old"})
    write_files({tmp_path / "a": b"new", tmp_path / "c": b"new"})
    assert contents(tmp_path) == {"a": b"new", "b": b"old", "c": b"new"}


def test_without_pango_the_html_is_still_written(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    outcome = run("report", saved(tmp_path), "--output", tmp_path / "out")
    assert (outcome.exit_code, set(contents(tmp_path / "out"))) == (3, {"report.html", "results.json"})
    assert all(system in outcome.stderr for system in ("Windows", "macOS", "Debian"))
