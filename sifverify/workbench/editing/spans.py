"""Where each table, key and value stands in the text of a valid TOML file.

tomlkit keeps a file's look too, but it takes the comment above a table for a part of the table before, and needs
seconds for a large site.
"""

import re
import tomllib
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

from sifverify.project.format.fields import key_form
from sifverify.project.format.source import KeyPath

_NAMED = ("devices", "groups", "safeguards", "columns")  # the keys in these are ids, whose case counts
_PART = r"""(?:[A-Za-z0-9_-]+|"(?:[^"\\]|\\.)*"|'[^']*')"""
KEY_PART = re.compile(_PART)
_KEY = re.compile(rf"{_PART}(?:[ \t]*\.[ \t]*{_PART})*")
_BLANK = re.compile(r"(?:[ \t\r\n\x1a]+|#[^\r\n]*)*")
_EQUALS = re.compile(r"[ \t]*=[ \t]*")
_REST_OF_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n|$)")
_STRING = r'"""(?:[^"\\]|\\.|"(?!""))*"{3,5}' r"|'''.*?'{3,5}" r'|"(?:[^"\\]|\\.)*"' r"|'[^']*'"
_SCALAR = re.compile(_STRING + r"|[^,\]}#\r\n]*[^,\]}#\s]", re.DOTALL)


@dataclass(slots=True)
class Span:
    """A "header" and a "line" are whole lines. An "entry" stands in an inline table, and an "item" in an array."""

    path: KeyPath
    kind: Literal["header", "line", "entry", "item"]
    start: int
    end: int = 0
    value_start: int = 0
    value_end: int = 0
    owner: KeyPath = ()  # the path of the header, inline table or array that it stands in


_key_form = lru_cache(maxsize=1024)(key_form)


def step(path: KeyPath, key: str) -> KeyPath:
    """Keys ignore their case, as they do when a project is read. Ids, tags and the names of factors keep it."""
    is_tag = len(path) == 4 and (path[0], path[2]) == ("sif", "specification")
    is_factor = len(path) == 5 and path[0] == "hazard" and path[4] in ("enabling", "modifiers")
    return (*path, key if is_tag or is_factor or (len(path) == 1 and path[0] in _NAMED) else _key_form(key))


def normal(data: Any, path: KeyPath = ()) -> Any:
    """With the keys that the spans have."""
    if isinstance(data, dict):
        return {inner[-1]: normal(value, inner) for key, value in data.items() if (inner := step(path, key))}
    return [normal(value, (*path, i)) for i, value in enumerate(data)] if isinstance(data, list) else data


def comments_in(value: str) -> list[str]:
    return [found for found in re.findall(rf"{_STRING}|#[^\r\n]*", value, re.DOTALL) if found.startswith("#")]


def spans_of(text: str) -> list[Span]:
    """In the order of the text."""
    return _Scanner(text).scan()


class _Scanner:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.spans: list[Span] = []
        self._counts: dict[KeyPath, int] = {}  # of each array of tables

    def _take(self, pattern: re.Pattern[str]) -> str:
        found = pattern.match(self.text, self.at)
        assert found is not None
        self.at = found.end()
        return found[0]

    def _keys(self) -> list[str]:
        parts = KEY_PART.findall(self._take(_KEY))
        return [tomllib.loads(f"key = {part}")["key"] if part[0] in "\"'" else part for part in parts]

    def scan(self) -> list[Span]:
        table: KeyPath = ()
        while self._take(_BLANK) is not None and self.at < len(self.text):
            start = self.at
            while start and self.text[start - 1] in " \t":
                start -= 1
            if self.text[self.at] == "[":
                table = self._header()
                self.spans.append(span := Span(table, "header", start))
            else:
                span = self._pair(table, "line", start)
            self._take(_REST_OF_LINE)
            span.end = self.at
        return self.spans

    def _header(self) -> KeyPath:
        is_listed = self.text.startswith("[[", self.at)
        self.at += 1 + is_listed
        self._take(_BLANK)
        path: KeyPath = ()
        keys = self._keys()
        for number, key in enumerate(keys, 1):
            path = step(path, key)
            if is_listed and number == len(keys):
                self._counts[path] = self._counts.get(path, 0) + 1
            if path in self._counts:
                path = (*path, self._counts[path] - 1)
        return path

    def _pair(self, owner: KeyPath, kind: Literal["line", "entry"], start: int) -> Span:
        path = owner
        for key in self._keys():
            path = step(path, key)
        self._take(_EQUALS)
        return self._value(Span(path, kind, start, owner=owner))

    def _value(self, span: Span) -> Span:
        self.spans.append(span)
        span.value_start, opening = self.at, self.text[self.at]
        if opening in "[{":
            self.at += 1
            count = 0
            while self._take(_BLANK) is not None and self.text[self.at] not in "]}":
                if self.text[self.at] == ",":
                    self.at += 1
                elif opening == "{":
                    self._pair(span.path, "entry", self.at)
                else:
                    self._value(Span((*span.path, count), "item", self.at, owner=span.path))
                    count += 1
            self.at += 1
        else:
            self._take(_SCALAR)
        span.value_end = span.end = self.at
        return span
