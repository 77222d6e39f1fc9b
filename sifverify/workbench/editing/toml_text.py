"""A TOML text with one value set, appended, renamed or removed. No other character changes."""

import re
from collections import Counter
from typing import Any

import tomlkit

from sifverify.project.format.source import KeyPath
from sifverify.workbench.editing.spans import KEY_PART, Span, comments_in, spans_of

_UNDER_HEADERS = ("sif", "left_out", "accepted", "layers", "common_cause", "revisions")  # lists that are new


def inline(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{_key(key)} = {inline(inner)}' for key, inner in value.items())} }}" if value else "{}"
    return f"[{', '.join(map(inline, value))}]" if isinstance(value, list) else str(tomlkit.item(value).as_string())


def _key(*parts: str | int) -> str:
    return ".".join(tomlkit.key(part).as_string() for part in parts if isinstance(part, str))


def line_end(text: str) -> str:
    """The one that most of its lines have."""
    return next(iter(Counter(re.findall(r"\r\n|\r|\n", text)).most_common(1)), ("\n", 0))[0]


class TomlText:
    """Each change gives a new one."""

    def __init__(self, text: str) -> None:
        self.text, self.spans, self.newline = text, spans_of(text), line_end(text)

    def _at(self, path: KeyPath) -> Span | None:
        return next((span for span in self.spans if span.path == path), None)

    def _within(self, path: KeyPath) -> list[Span]:
        return [span for span in self.spans if span.path[: len(path)] == path]

    def _spliced(self, start: int, end: int, new: str) -> str:
        return self.text[:start] + new + self.text[end:]

    def _with_lines(self, at: int, lines: list[str]) -> str:
        """The file's last line may have no end, and then keeps none."""
        if at and self.text[at - 1] not in "\r\n":
            return self._spliced(at, at, "".join(self.newline + line for line in lines))
        return self._spliced(at, at, "".join(line + self.newline for line in lines))

    def set(self, path: KeyPath, value: Any) -> str:
        span = self._at(path)
        if span and span.kind != "header":
            text = self._spliced(span.value_start, span.value_end, inline(value))
            # The comments inside a list that is replaced move above its line.
            line = next(s.start for s in reversed(self.spans) if s.kind == "line" and s.start <= span.start)
            comments = comments_in(self.text[span.value_start : span.value_end])
            return text[:line] + "".join(comment + self.newline for comment in comments) + text[line:]
        if self._within(path):
            return TomlText(self.remove(path)).set(path, value)
        owner = next((found for n in range(len(path) - 1, 0, -1) if (found := self._at(path[:n]))), None)
        base = owner.path if owner else ()
        beside = [span for span in self.spans if span.owner == base and span.kind != "header"]
        # Keys that are written with dots say how much of the path is there already.
        known = next(
            n for n in range(len(path) - 1, -1, -1) if n <= len(base) or any(s.path[:n] == path[:n] for s in beside)
        )
        known = max(known, len(base))
        is_new_table = known == len(base) and (owner is None or owner.kind == "header")
        if is_new_table and len(path) > known + 1 and (owner is None or self._within(path[: known + 1])):
            is_whole = isinstance(value, dict) and path[0] in ("devices", "groups", "safeguards") and len(path) == 2
            return self._section(path, value) if is_whole else self._section(path[:-1], {path[-1]: value})
        for part in reversed(path[known + 1 :]):
            value = {part: value}
        pair = f"{_key(*path[len(base) : known + 1])} = {inline(value)}"
        beside = [span for span in beside if span.path[:known] == path[:known]]
        if owner and owner.kind != "header":
            if beside:
                return self._spliced(beside[-1].end, beside[-1].end, f", {pair}")
            return self._spliced(owner.value_start, owner.value_end, f"{{ {pair} }}")
        if not beside:
            first_header = next((span.start for span in self.spans if span.kind == "header"), len(self.text))
            return self._with_lines(owner.end if owner else first_header, [pair])
        indent = re.match(r"[ \t]*", self.text[beside[-1].start : beside[-1].end])
        return self._with_lines(beside[-1].end, [f"{indent[0] if indent else ''}{pair}"])

    def _section(self, path: KeyPath, table: dict[Any, Any], listed: bool = False) -> str:
        """After its nearest relatives, or else at the end."""
        relatives = next((found for n in range(len(path), 0, -1) if (found := self._within(path[:n]))), [])
        ends = [span.end for span in relatives if span.kind == "header" or (span.kind == "line" and span.owner)]
        at = max(ends, default=len(self.text))
        following = next((span for span in self.spans if span.start >= at and span.kind in ("header", "line")), None)
        if following and following.kind == "line":  # it would be taken for a key of the new table
            at = next((s.start for s in self.spans if s.kind == "header" and s.start >= at), len(self.text))
        header = f"[[{_key(*path)}]]" if listed else f"[{_key(*path)}]"
        lines = [header, *(f"{_key(key)} = {inline(value)}" for key, value in table.items())]
        return self._with_lines(at, ["", *lines] if at else lines)

    def append(self, path: KeyPath, table: Any) -> str:
        span = self._at(path)
        if span is None:
            parent = self._at(path[:-1])
            has_header = len(path) == 1 or (parent is not None and parent.kind == "header")
            if self._within(path) or (has_header and path[-1] in _UNDER_HEADERS):
                return self._section(path, table, listed=True)
            return self.set(path, [table])
        items = [item for item in self.spans if item.owner == path and item.kind == "item"]
        if not items:
            return self._spliced(span.value_start + 1, span.value_start + 1, inline(table))
        last = items[-1]
        indent = re.search(r"[\r\n]([ \t]*)$", self.text[span.value_start : last.start])
        rest = re.compile(r"[ \t]*(,?)[ \t]*(#[^\r\n]*)?(?=[\r\n])").match(self.text, last.end)
        if not (indent and rest):
            return self._spliced(last.end, last.end, f", {inline(table)}")
        line = f"{self.newline}{indent[1]}{inline(table)}{rest[1]}"
        return self._spliced(last.end, rest.end(), ("" if rest[1] else ",") + rest[0] + line)

    def rename(self, path: KeyPath, name: str) -> str:
        """The last key of the path, in each header and key that spells it out."""
        text = self.text
        for span in reversed(self._within(path)):
            if len(span.owner) < len(path):
                part = list(KEY_PART.finditer(text, span.start, span.end))[len(path) - 1 - len(span.owner)]
                text = text[: part.start()] + _key(name) + text[part.end() :]
        return text

    def remove(self, path: KeyPath) -> str:
        """A table goes with the comments inside it. That beside a single key stays, and so do those above."""
        spans = self._within(path)
        if not spans:
            return self.text
        first = spans[0]
        if first.kind in ("entry", "item"):
            return (
                TomlText(self._without_inline(first)).remove(path)
                if first.path != path
                else self._without_inline(first)
            )
        if first.kind == "line" and first.path == path:
            rest = self.text[first.value_end : first.end]
            return self._spliced(first.start, first.end, rest.lstrip(" \t") if "#" in rest else "")
        statements = [span for span in self.spans if span.kind in ("header", "line")]
        runs: list[list[int]] = []
        for before, span in zip([None, *statements], statements, strict=False):
            if span.path[: len(path)] != path:
                continue
            if runs and before and before.end == runs[-1][1]:
                runs[-1][1] = span.end
            else:
                runs.append([span.start, span.end])
        text = self.text
        for start, end in reversed(runs):
            blank = re.search(r"(?:\r\n|\r|\n)([ \t]*(?:\r\n|\r(?!\n)|\n))$", text[max(0, start - 80) : start])
            is_parted = blank and not (text[end:].strip() and text[end] not in "\r\n")
            text = text[: start - len(blank[1]) if blank and is_parted else start] + text[end:]
        return text

    def _without_inline(self, span: Span) -> str:
        """With one of the commas beside it, and with its line if no other value is on that."""
        start, end = span.start, span.end
        if comma := re.compile(r"[ \t]*,[ \t]*").match(self.text, end):
            end = comma.end()
        elif comma := re.search(r",[ \t]*$", self.text[max(0, start - 40) : start]):
            start -= len(comma[0])
        elif later := re.compile(r"(?:\s|#[^\r\n]*)*,").match(self.text, end):
            return self.text[:start] + self.text[end : later.end() - 1] + self.text[later.end() :]
        before = re.search(r"[\r\n]([ \t]*)$", self.text[max(0, start - 80) : start])
        if before and (after := re.compile(r"[ \t]*(?:#[^\r\n]*)?(?:\r\n|\r|\n)").match(self.text, end)):
            start, end = start - len(before[1]), after.end()
        return self._spliced(start, end, "")
