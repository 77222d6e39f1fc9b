"""A project's files as they are on disk, and as they would be with the changes that are not saved yet."""

import contextlib
import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

from sifverify import limits
from sifverify.errors import InputError, MachineError
from sifverify.project.read.files import DiskFiles, entries_among
from sifverify.project.read.spreadsheets import is_spreadsheet
from sifverify.safe_write import write_files
from sifverify.units.display import listing
from sifverify.workbench.editing.changes import Change, changed

_MOST_STEPS = 200


class Edit(NamedTuple):
    origin: bytes | None  # what the file held when it was first changed here. None for a new file
    content: bytes


Edits: TypeAlias = Mapping[str, Edit]


class Step(NamedTuple):
    title: str
    edits: Edits  # those on the other side of it
    field: object = None  # typing on in one field is one step


class Draft:
    def __init__(self, folder: Path) -> None:
        self.folder, self._disk = folder, DiskFiles(folder)
        self.edits: Edits = {}
        self.done: list[Step] = []
        self.undone: list[Step] = []
        self.revision = self.disk_revision = 0  # they rise with each change
        self.records: set[str] = set()  # files that only some pages need, so the others go on if one cannot be read
        self._contents: dict[str, bytes | None] = {}
        self._listings: dict[str, dict[str, bool]] = {}

    def on_disk(self, name: str) -> bytes | None:
        if name not in self._contents:
            self._contents[name] = self._disk.read(name)
        return self._contents[name]

    def listed(self, folder: str) -> dict[str, bool]:
        if folder not in self._listings:
            self._listings[folder] = self._list(folder)
        return self._listings[folder]

    def _list(self, folder: str) -> dict[str, bool]:
        return {name: kind for name, kind in self._disk.entries(folder).items() if not name.startswith((".", "~$"))}

    def read(self, name: str) -> bytes | None:
        return self.edits[name].content if name in self.edits else self.on_disk(name)

    def _read_again(self) -> Iterator[tuple[str, bytes | None]]:
        for name in self._contents.keys() | self.records:
            try:
                yield name, self._disk.read(name)
            except MachineError:
                if name not in self.records:
                    raise

    def follow_disk(self) -> None:
        contents = dict(self._read_again())
        listings = {folder: self._list(folder) for folder in self._listings}
        if (contents, listings) != (self._contents, self._listings):
            theirs = {name for name in contents if contents[name] != self._contents.get(name)} - self.edits.keys()
            if any(theirs & step.edits.keys() for step in (*self.done, *self.undone)):
                self.done, self.undone = [], []  # they would bring back what the disk held before
            self._contents, self._listings = contents, listings
            self.disk_revision += 1
            self.done = [step._replace(field=None) for step in self.done]
            self._take(self.edits)

    @property
    def conflicts(self) -> list[str]:
        """The files that were changed both here and on disk."""
        return [name for name, edit in self.edits.items() if edit.origin != self.on_disk(name)]

    def _take(self, edits: Edits) -> None:
        self.edits = {
            name: edit for name, edit in edits.items() if edit.content not in (edit.origin, self.on_disk(name))
        }
        self.revision += 1

    def change(self, title: str, changes: Sequence[Change], field: object = None) -> None:
        by_file: dict[str, list[Change]] = defaultdict(list)
        for change in changes:
            if is_spreadsheet(change.file):
                raise InputError(f"This stands in {change.file}. Change it there.", code="conflict")
            by_file[change.file].append(change)
        self.replace(title, {name: self._changed(name, own, field) for name, own in by_file.items()}, field)

    def _goes_on(self, field: object) -> bool:
        return field is not None and not self.undone and bool(self.done) and self.done[-1].field == field

    def _changed(self, name: str, changes: list[Change], field: object) -> bytes:
        """Typing on starts from the file as it was before, so that a key that was cleared meanwhile keeps its line."""
        if self._goes_on(field) and name in self.edits:
            before = self.done[-1].edits
            with contextlib.suppress(InputError):
                return changed(before[name].content if name in before else self.edits[name].origin or b"", changes)
        return changed(self.read(name) or b"", changes)

    def replace(self, title: str, contents: Mapping[str, bytes], field: object = None) -> None:
        if large := [name for name, content in contents.items() if len(content) > limits.FILE_BYTES]:
            raise InputError(
                f"{large[0]} would be past the limit of {limits.FILE_BYTES // 10**6} MB.", code="past-limit"
            )
        if all(content == self.read(name) for name, content in contents.items()):
            return
        origins = {name: self.edits[name].origin if name in self.edits else self.on_disk(name) for name in contents}
        self._step(title, {**self.edits, **{name: Edit(origins[name], new) for name, new in contents.items()}}, field)

    def discard(self, names: Sequence[str]) -> None:
        self._step("Discard changes", {name: edit for name, edit in self.edits.items() if name not in names})

    def _step(self, title: str, edits: Edits, field: object = None) -> None:
        if not self._goes_on(field):
            self.done = [*self.done[-_MOST_STEPS:], Step(title, self.edits, field)]
        self.undone = []
        self._take(edits)

    def undo(self) -> None:
        self._move(self.done, self.undone)

    def redo(self) -> None:
        self._move(self.undone, self.done)

    def _move(self, source: list[Step], target: list[Step]) -> None:
        if source:
            step = source.pop()
            target.append(Step(step.title, self.edits))
            self._take(step.edits)

    def save(self) -> list[str]:
        """All files or none. The steps before it can still be undone, unless it made new files."""
        self.follow_disk()
        if self.conflicts:
            raise InputError(f"{listing(self.conflicts)} changed on disk, and is not overwritten.", code="conflict")
        saved = self.edits
        for name in saved:
            if (self.folder / name).exists() and not os.access(self.folder / name, os.W_OK):
                raise MachineError(f"{name} is read-only. No file was changed.")
        write_files({self.folder / name: edit.content for name, edit in saved.items()}, keeping=True)

        def from_now(step: Step) -> Step:
            before = {
                name: step.edits[name].content if name in step.edits else edit.origin for name, edit in saved.items()
            }
            rebased = {name: Edit(saved[name].content, content or b"") for name, content in before.items()}
            return Step(step.title, {**step.edits, **rebased})

        are_new = any(edit.origin is None for edit in saved.values())
        self.done, self.undone = [] if are_new else list(map(from_now, self.done)), []
        self.follow_disk()
        return list(saved)


class DraftFiles:
    """What a project is loaded from: the draft, or with `saved` the disk as the draft last saw it."""

    def __init__(self, draft: Draft, saved: bool) -> None:
        self.draft, self.edits = draft, {} if saved else draft.edits

    def read(self, name: str) -> bytes | None:
        return self.edits[name].content if name in self.edits else self.draft.on_disk(name)

    def entries(self, folder: str) -> dict[str, bool]:
        return self.draft.listed(folder) | entries_among(self.edits, folder)

    def label(self, name: str) -> str:
        return name
