"""Nothing is lost: by a save, by undo, or when the disk changes meanwhile."""

import os
import stat

import pytest

from sifverify import InputError, MachineError
from sifverify.workbench.editing.changes import Change
from sifverify.workbench.editing.draft import Draft

TEXT = b"a = 1  # one\nb = 2\n"
posix = pytest.mark.skipif(os.name != "posix", reason="modes and links are those of POSIX")


@pytest.fixture
def draft(tmp_path):
    for name in ("p.toml", "q.toml"):
        (tmp_path / name).write_bytes(TEXT)
    return Draft(tmp_path)


def put(draft, value, name="p.toml", field=None):
    draft.change("Change", [Change(name, "remove" if value is None else "set", ("a",), value)], field)


def test_typing_is_one_step_and_a_cleared_key_keeps_its_line(draft):
    for value in (None, 3, 35):
        put(draft, value, field="a")
    assert draft.read("p.toml") == TEXT.replace(b"1", b"35")
    draft.undo()
    assert (draft.edits, draft.done) == ({}, [])
    draft.redo()
    assert draft.read("p.toml") == TEXT.replace(b"1", b"35")


def test_nothing_is_written_before_a_save_and_undo_goes_back_past_it(draft, tmp_path):
    put(draft, 3)
    assert (tmp_path / "p.toml").read_bytes() == TEXT
    assert (draft.save(), draft.edits) == (["p.toml"], {})
    draft.undo()
    assert (draft.read("p.toml"), draft.conflicts, (tmp_path / "p.toml").read_bytes()) == (
        TEXT,
        [],
        TEXT.replace(b"1", b"3"),
    )


def test_a_file_that_changed_on_disk_is_followed_and_never_overwritten(draft, tmp_path):
    put(draft, 3)
    put(draft, 4, "q.toml")
    (tmp_path / "q.toml").write_bytes(b"theirs = 1\n")
    with pytest.raises(InputError, match=r"q\.toml changed on disk"):
        draft.save()
    assert [(tmp_path / name).read_bytes() for name in ("p.toml", "q.toml")] == [TEXT, b"theirs = 1\n"]
    draft.discard(["q.toml"])
    assert (draft.read("q.toml"), draft.conflicts) == (b"theirs = 1\n", [])
    draft.undo()
    assert draft.conflicts == ["q.toml"]


@posix
def test_modes_and_links_stay(draft, tmp_path):
    (tmp_path / "p.toml").chmod(0o640)
    (tmp_path / "link.toml").symlink_to("p.toml")
    (tmp_path / "twin.toml").hardlink_to(tmp_path / "q.toml")
    put(draft, 3, "link.toml")
    put(draft, 3, "q.toml")
    draft.save()
    assert ((tmp_path / "link.toml").is_symlink(), stat.S_IMODE((tmp_path / "p.toml").stat().st_mode)) == (True, 0o640)
    assert {file.read_bytes() for file in tmp_path.iterdir()} == {TEXT.replace(b"1", b"3")}


def test_a_save_that_fails_changes_no_file_and_keeps_the_draft(draft, tmp_path, monkeypatch):
    put(draft, 3)
    put(draft, 3, "q.toml")
    replace = os.replace

    def locked(source, target):
        if str(target).endswith("q.toml"):
            raise PermissionError(13, "It is open elsewhere")
        replace(source, target)

    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(MachineError):
        draft.save()
    assert ([file.read_bytes() for file in tmp_path.iterdir()], len(draft.edits)) == ([TEXT, TEXT], 2)


def test_undo_never_brings_back_what_someone_else_has_changed(draft, tmp_path):
    put(draft, 3)
    draft.save()
    (tmp_path / "p.toml").write_bytes(b"theirs = 1\n")
    draft.follow_disk()
    draft.undo()
    assert draft.read("p.toml") == b"theirs = 1\n"
