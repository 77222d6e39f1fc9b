"""A file's bytes with some values changed, in its own encoding. The outcome is checked by reading it again."""

import codecs
import copy
import difflib
import re
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import toml_rs

from sifverify.errors import InputError
from sifverify.project.format.encodings import decode, encoding_of
from sifverify.project.format.source import KeyPath
from sifverify.workbench.editing.spans import normal
from sifverify.workbench.editing.toml_text import TomlText, line_end

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


class Change(NamedTuple):
    file: str
    how: Literal["set", "remove", "append", "rename"]
    path: KeyPath
    value: Any = None


def _escaped(error: UnicodeError) -> tuple[str, int]:
    """New text stands in double quotes, where an escape holds what the file's encoding lacks."""
    assert isinstance(error, UnicodeEncodeError)
    return "".join(f"\\U{ord(sign):08X}" for sign in error.object[error.start : error.end]), error.end


codecs.register_error("toml-escape", _escaped)


def _split(content: bytes) -> tuple[bytes, str, str]:
    """Its byte-order mark, its encoding and its text, with the line ends as they are."""
    mark, encoding = encoding_of(content)
    return mark, encoding, content[len(mark) :].decode(encoding)


def data_of(content: bytes) -> dict[str, Any]:
    """Raises ValueError where it is not TOML."""
    data: dict[str, Any] = normal(toml_rs.loads(decode(content)))
    return data


def changed(content: bytes, changes: Sequence[Change]) -> bytes:
    try:
        meant = data_of(content)
        mark, encoding, text = _split(content)
        for change in changes:
            _apply(meant, change)
            editor = TomlText(text)
            text = editor.remove(change.path) if change.how == "remove" else getattr(editor, change.how)(*change[2:])
        result = mark + text.encode(encoding, "toml-escape")
        found = data_of(result)
        is_as_meant = found == meant or _pruned(found) == _pruned(meant)
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError):
        is_as_meant = False
    if not is_as_meant:
        message = f"{changes[0].file} is written in a way that this change does not fit. Make it under Files."
        raise InputError(message, code="conflict")
    return result


def _apply(data: Any, change: Change) -> None:
    *outer, last = change.path
    for part in outer:
        data = data[part] if isinstance(part, int) else data.setdefault(part, {})
    if change.how == "append":
        data.setdefault(last, []).append(copy.deepcopy(change.value))
    elif change.how == "rename":
        data[change.value] = data.pop(last)
    elif change.how == "set":
        data[last] = copy.deepcopy(change.value)
    elif isinstance(last, int) or last in data:
        del data[last]


def _pruned(data: Any) -> str:
    """A table or list that its last key has left may be there or not."""

    def kept(value: Any) -> Any:
        if isinstance(value, dict):
            inner = {key: kept(entry) for key, entry in sorted(value.items())}
            return {key: entry for key, entry in inner.items() if entry not in ({}, [])}
        return list(map(kept, value)) if isinstance(value, list) else value

    return repr(kept(data))  # which tells true from 1, and takes nan for itself


def retyped(content: bytes, typed: str) -> bytes:
    """A whole text from a browser, which changes line ends. The lines that are the same keep theirs."""
    try:
        decode(content)
        mark, encoding, text = _split(content)
    except ValueError:
        mark, encoding, text = b"", "utf-8", ""
    old, new = _LINE.findall(text), _LINE.findall(typed)
    newline = line_end(text)

    def plain(lines: list[str]) -> list[str]:
        return [re.sub(r"\r\n?", "\n", line) for line in lines]

    lines: list[str] = []
    for how, i, j, k, m in difflib.SequenceMatcher(None, plain(old), plain(new)).get_opcodes():
        lines += old[i:j] if how == "equal" else [line.replace("\n", newline) for line in plain(new[k:m])]
    try:
        return mark + "".join(lines).encode(encoding)
    except UnicodeEncodeError as error:
        message = f'The file is in Windows-1252, which has no "{error.object[error.start]}". Save it as UTF-8 first.'
        raise InputError(message, code="bad-value") from None


def changed_lines(old: bytes | None, new: bytes) -> list[str]:
    """As version control shows them."""
    before, after = (_lines(content) for content in (old or b"", new))
    return list(difflib.unified_diff(before, after, n=2, lineterm=""))[2:]


def _lines(content: bytes) -> list[str]:
    try:
        return decode(content).splitlines()
    except ValueError:
        return content.decode("utf-8", "replace").splitlines()
