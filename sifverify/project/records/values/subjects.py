"""What a record is about: its tags, function and device, as the project spells them."""

import fnmatch
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sifverify.errors import CodedValueError
from sifverify.project.format.tag_lists import expand, is_placeholder, skeleton
from sifverify.project.read.files import is_pattern
from sifverify.project.records.account import UnknownNameError, several, short

_LEAVE_OUT = "correct it, or leave it out with other_tags in [operation]"


@dataclass(frozen=True)
class Known:
    tags: Mapping[str, Collection[str]]  # every tag as the project spells it, with the ids of its devices
    functions: Mapping[str, Collection[str]]  # each function's id, with its tags


class Subject(NamedTuple):
    tag: str
    sif: str
    device: str


class About(NamedTuple):
    """What one row is about."""

    subjects: tuple[Subject, ...] = ()
    others: tuple[str, ...] = ()  # the names that `other_tags` leaves out
    fault: tuple[str, ValueError] | None = None  # with the role of its column
    functions: tuple[str, ...] = ()  # that it names, even beside a tag that is left out


class _Names:
    def __init__(self, names: Iterable[str]) -> None:
        self.names = sorted(names)
        self._by_skeleton: dict[str, list[str]] = {}
        for name in self.names:
            self._by_skeleton.setdefault(skeleton(name), []).append(name)

    def __contains__(self, text: str) -> bool:
        return skeleton(text) in self._by_skeleton

    def find(self, text: str) -> str | None:
        alike = self._by_skeleton.get(skeleton(text), [])
        if len(alike) > 1 and text not in alike:
            raise CodedValueError("ambiguous", f'"{text}" fits {several(alike)}; spell it as the project does')
        return text if text in alike else next(iter(alike), None)


class Subjects:
    def __init__(self, known: Known, devices: Iterable[str], other_tags: Sequence[str]) -> None:
        self._known, self._devices = known, _Names({*devices}.union(*known.tags.values()))
        self._tags, self._functions = _Names(known.tags), _Names(known.functions)
        self._names = [*self._tags.names, *self._functions.names]
        self._others = {skeleton(name) for name in other_tags if not is_pattern(name)}
        self._patterns = [_folded(name).replace("[", "[[]") for name in other_tags if is_pattern(name)]

    def is_known(self, text: str) -> bool:
        return text in self._tags or text in self._functions

    def is_tag(self, text: str) -> bool:
        return text in self._tags

    def is_device(self, text: str) -> bool:
        return text in self._devices

    def about(self, tag_text: str, sif_text: str, device_text: str) -> About:
        role = "sif"
        try:
            _, functions, other_functions = self._listed(sif_text, may_be_tags=False)
            role = "tag"
            tags, more, others = self._listed(tag_text, is_elsewhere=bool(other_functions and not functions))
            if not (tags or more or functions or others or other_functions):
                raise CodedValueError("missing", "the row names neither a tag nor a function; write one")
            if more and functions and not set(more) <= set(functions):
                raise CodedValueError("conflict", f"{several(more)} is not the function {several(functions)}; keep one")
            pairs = [(tag, self._function_of(tag, functions)) for tag in tags]
            pairs += [("", function) for function in (more if tags or more or others else functions)]
            role = "device"
            subjects = tuple(Subject(tag, sif, self._device(device_text, tag)) for tag, sif in pairs)
        except ValueError as error:
            return About(fault=(role, error.with_traceback(None)))
        return About(subjects, tuple(others if tags or more or others else other_functions), None, tuple(functions))

    def _listed(
        self, text: str, may_be_tags: bool = True, is_elsewhere: bool = False
    ) -> tuple[list[str], list[str], list[str]]:
        """The tags, functions and other names in a cell. `is_elsewhere` says that its row is of another's function."""
        tags, functions, others = [], [], []
        for name in self._split(text):
            if may_be_tags and (tag := self._tags.find(name)):
                tags.append(tag)
            elif function := self._functions.find(name):
                functions.append(function)
            elif self._is_other(name, is_elsewhere):
                others.append(name)
            elif may_be_tags:
                raise UnknownNameError(name, "no tag or function of the project", self._names, _LEAVE_OUT)
            else:
                raise UnknownNameError(name, "no function of the project", self._functions.names, _LEAVE_OUT)
        return list(dict.fromkeys(tags)), list(dict.fromkeys(functions)), others

    def _split(self, text: str) -> list[str]:
        if self.is_known(text) or skeleton(text) in self._others:
            return [text]
        if not text or (is_placeholder(text) and not re.search(r"\d", text)):
            return []
        pieces = [piece.strip() for piece in re.split(r"[\n,;]", text) if piece.strip()]
        if len(pieces) > 1 and ("\n" in text or all(map(self.is_known, pieces))):
            return [name for piece in pieces for name in self._split(piece)]
        try:
            return expand(text)
        except CodedValueError:
            if self._is_other(text, False):
                return [text]
            raise

    def _is_other(self, name: str, is_elsewhere: bool) -> bool:
        """No pattern hides a cell like "XV-101 (inlet)", which holds a name of the project."""
        if skeleton(name) in self._others:
            return True
        fits = is_elsewhere or any(
            fnmatch.fnmatchcase(_folded(name), pattern) or fnmatch.fnmatchcase(skeleton(name), _joined(pattern))
            for pattern in self._patterns
        )
        return fits and (name in self._tags or not any(map(self.is_known, re.findall(r"[^\s,;:/&+()\[\]]+", name))))

    def _function_of(self, tag: str, functions: list[str]) -> str:
        holders = [function for function in functions if tag in self._known.functions[function]]
        if functions and not holders:
            raise CodedValueError("conflict", f"{tag} is no tag of {several(functions)}; correct the tag or the sif")
        return holders[0] if len(holders) == 1 else ""

    def _device(self, text: str, tag: str) -> str:
        device = self._devices.find(text)
        if device is None and (not text or is_placeholder(text)):
            return ""
        own = sorted(self._known.tags[tag]) if tag else self._devices.names
        if device is None:
            remedy = 'write the id of a device, or set the column to "ignore" in [columns]'
            raise UnknownNameError(text, "no device of the project", own, remedy)
        if device not in own:
            remedy = f"it has {several(own)}" if own else "leave the cell empty"
            raise CodedValueError("conflict", f'"{short(text)}" is no device of {tag}; {remedy}')
        return device


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def _joined(pattern: str) -> str:
    """So that "FT-1*" fits FT101. A separator before the * stays, or "P-*" would fit PT-101."""
    return pattern if re.search(r"[-_ ][*?]|[*?][-_ ]", pattern) else skeleton(pattern)
