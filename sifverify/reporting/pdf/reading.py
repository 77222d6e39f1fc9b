"""What a PDF's pages print: each character, its look and place, and what is painted over it."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from pypdf.generic import ContentStream, IndirectObject, StreamObject

from sifverify.reporting.pdf.fonts import glyph_texts

Matrix = tuple[float, ...]
Box = tuple[float, float, float, float]  # left, bottom, right, top

_IDENTITY: Matrix = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0)
_PRINTED = ("/MediaBox", "/CropBox", "/Rotate", "/UserUnit", "/Group", "/Contents", "/Resources")
_STORAGE = ("/Length", "/Filter", "/DecodeParms")
_FILLS, _STROKES = {b"f", b"F", b"f*", b"B", b"B*", b"b", b"b*"}, {b"S", b"s", b"B", b"B*", b"b", b"b*"}
_NEAR = 2.0  # points by which another machine may move a shape against a character
_DEEPEST = 20  # forms inside forms
_MOST_STEPS = 1_000_000  # on one page


class Character(NamedTuple):
    text: str
    x: float  # of its middle
    y: float
    look: tuple[float, ...]  # size, opacity and colour
    space: Matrix  # the coordinates that it was set in; a chart has its own
    line: int  # which stretch of text on its page it belongs to
    after_space: bool
    is_shown: bool  # or else it is cut off, or printed without ink


@dataclass(frozen=True)
class Page:
    characters: list[Character]  # in the order of painting, without spaces
    is_hidden: Sequence[bool]  # for each: it is not shown, or something is painted over it
    is_clear: Sequence[bool]  # it is shown, and nothing is painted over it or near
    pictures: Counter[tuple[int, int]]  # by their size in pixels


class Fingerprints:
    """Equal for two pages that are made of the same, however their files number and compress it."""

    def __init__(self) -> None:
        self._known: dict[int, bytes] = {}

    def of(self, page: Any) -> bytes:
        return self._digest({key: page.raw_get(key) for key in _PRINTED if key in page})

    def _digest(self, item: Any) -> bytes:
        if isinstance(item, IndirectObject):
            if item.idnum not in self._known:
                self._known[item.idnum] = b"itself"
                self._known[item.idnum] = self._digest(item.get_object())
            return self._known[item.idnum]
        if isinstance(item, dict):
            parts = [key.encode() + self._digest(value) for key, value in sorted(item.items()) if key not in _STORAGE]
            parts += [hashlib.sha256(item.get_data()).digest()] if isinstance(item, StreamObject) else []
        elif isinstance(item, list):
            parts = [b"[", *map(self._digest, item)]
        else:
            parts = [repr(round(float(item), 4) if isinstance(item, int | float) else item).encode()]
        return hashlib.sha256(b"".join(parts)).digest()


def read_page(page: Any) -> Page:
    reader, sheet = _Reader(), _bounds(_corners(page.mediabox))
    state = _State(clip=_common(sheet, _bounds(_corners(page.cropbox))))
    reader.run(page.get_contents(), _entry(page, "/Resources"), state, 0)
    characters = reader.characters
    x, y = np.array([(c.x, c.y) for c in characters]).reshape(-1, 2).T
    hidden = np.array([not c.is_shown for c in characters], dtype=bool)
    touched = hidden.copy()
    for count, (left, bottom, right, top) in reader.painted:
        outside = np.maximum.reduce([left - x[:count], x[:count] - right, bottom - y[:count], y[:count] - top])
        hidden[:count] |= outside <= 0
        touched[:count] |= outside <= _NEAR
    return Page(characters, hidden.tolist(), (~touched).tolist(), reader.pictures)


def _entry(table: Any, *keys: str) -> Any:
    """Empty where it is missing."""
    for key in keys:
        table = table.get(key, {})
        table = table.get_object() if isinstance(table, IndirectObject) else table
    return table


def _times(m: Sequence[float], n: Matrix) -> Matrix:
    a, b, c, d, e, f = map(float, m)
    return (a * n[0] + b * n[2], a * n[1] + b * n[3], c * n[0] + d * n[2], c * n[1] + d * n[3], *_moved(e, f, n))


def _moved(x: float, y: float, m: Matrix) -> tuple[float, float]:
    return x * m[0] + y * m[2] + m[4], x * m[1] + y * m[3] + m[5]


def _corners(box: Iterable[float], m: Matrix = _IDENTITY) -> list[tuple[float, float]]:
    left, bottom, right, top = map(float, box)
    return [_moved(x, y, m) for x in (left, right) for y in (bottom, top)]


def _bounds(points: Sequence[tuple[float, float]], margin: float = 0.0) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin


def _common(one: Box, other: Box) -> Box:
    return max(one[0], other[0]), max(one[1], other[1]), min(one[2], other[2]), min(one[3], other[3])


class _Font:
    """WeasyPrint's have two bytes to a glyph. Any other is read as Latin-1, which is enough to show it up."""

    def __init__(self, font: Any) -> None:
        self._is_wide = "/DescendantFonts" in font
        self._texts = glyph_texts(font) if self._is_wide else {}
        table = (
            [item.get_object() for item in _entry(font["/DescendantFonts"][0].get_object(), "/W")]
            if self._is_wide
            else []
        )
        self._widths = {
            first + offset: float(width) / 1000
            for first, widths in pairwise(table)
            if isinstance(widths, list)
            for offset, width in enumerate(widths)
        }

    def glyphs(self, string: bytes) -> list[tuple[str, float]]:
        if not self._is_wide:
            return [(text, 0.5) for text in string.decode("latin-1")]
        codes = (int.from_bytes(string[at : at + 2]) for at in range(0, len(string), 2))
        return [(self._texts.get(code, "\N{REPLACEMENT CHARACTER}"), self._widths.get(code, 0.5)) for code in codes]


@dataclass
class _State:
    clip: Box
    matrix: Matrix = _IDENTITY
    colour: tuple[float, ...] = (0.0, 0.0, 0.0)
    opacity: float = 1.0
    group_opacity: float = 1.0
    line_width: float = 1.0
    font: _Font = field(default_factory=lambda: _Font({}))
    size: float = 0.0
    has_ink: bool = True


class _Reader:
    """Follows a page's operators (ISO 32000-1, clauses 8 and 9). A shape counts as the rectangle around it."""

    def __init__(self) -> None:
        self.characters: list[Character] = []
        self.painted: list[tuple[int, Box]] = []  # each shape, after how many characters
        self.pictures: Counter[tuple[int, int]] = Counter()
        self._fonts: dict[int, _Font] = {}
        self._steps, self._line, self._after_space = 0, 0, True
        self._last = 0.0, 0.0  # the middle of the glyph before
        self._start = self._pen = _IDENTITY

    def run(self, content: Any, resources: Any, state: _State, depth: int) -> None:
        operations = [] if content is None else ContentStream(content, None, "bytes").operations
        self._steps += len(operations) + 1
        if depth > _DEEPEST or self._steps > _MOST_STEPS:
            raise ValueError("it draws far more than a report does")
        saved: list[_State] = []
        shapes: list[list[tuple[float, float]]] = []
        clips = False
        for values, operator in operations:
            if operator == b"q":
                saved.append(replace(state))
            elif operator == b"Q":
                state = saved.pop() if saved else state
            elif operator == b"re":
                x, y, width, height = map(float, values)
                shapes.append(_corners((x, y, x + width, y + height), state.matrix))
            elif operator in (b"m", b"l", b"c", b"v", b"y"):
                shapes += [[]] if operator == b"m" or not shapes else []
                shapes[-1] += [_moved(x, y, state.matrix) for x, y in zip(values[::2], values[1::2], strict=True)]
            elif operator in (b"W", b"W*"):
                clips = True
            elif operator == b"n" or operator in _FILLS or operator in _STROKES:
                margin = state.line_width * max(map(abs, state.matrix[:4])) / 2 if operator in _STROKES else 0.0
                for shape in shapes if operator != b"n" else ():
                    self._paint(_bounds(shape, margin), state)
                if clips and shapes:
                    state.clip = _common(state.clip, _bounds([point for shape in shapes for point in shape]))
                shapes, clips = [], False
            elif operator == b"sh":
                self._paint(state.clip, state)
            elif operator == b"INLINE IMAGE":
                self._picture((0, 0), state)
            elif operator == b"Do":
                self._object(_entry(resources, "/XObject", values[0]), resources, state, depth)
            else:
                self._set(operator, values, resources, state)
                self._write(operator, values, state)

    def _set(self, operator: bytes, values: Any, resources: Any, state: _State) -> None:
        if operator == b"cm":
            state.matrix = _times(values, state.matrix)
        elif operator == b"w":
            state.line_width = float(values[0])
        elif operator in (b"g", b"rg", b"k", b"sc", b"scn"):
            colour = tuple(float(value) for value in values if isinstance(value, int | float))
            state.colour = colour * 3 if len(colour) == 1 else colour
        elif operator == b"gs":
            state.opacity = float(_entry(resources, "/ExtGState", values[0]).get("/ca", state.opacity))
        elif operator == b"Tr":
            state.has_ink = values[0] not in (3, 7)
        elif operator == b"BDC" and values[0] == "/OC":  # a layer, which can be switched off
            state.group_opacity = 0.0
        elif operator == b"Tf":
            font = _entry(resources, "/Font", values[0])
            if id(font) not in self._fonts:
                self._fonts[id(font)] = _Font(font)
            state.font, state.size = self._fonts[id(font)], float(values[1])

    def _write(self, operator: bytes, values: Any, state: _State) -> None:
        if operator == b"BT":
            self._start = self._pen = _IDENTITY
            self._line, self._after_space = self._line + 1, True
        elif operator == b"Tm":
            self._start = self._pen = _times(values, _IDENTITY)
        elif operator in (b"Td", b"TD"):
            self._start = self._pen = _times((1, 0, 0, 1, *values), self._start)
        elif operator in (b"TJ", b"Tj", b"'", b'"'):
            self._show(values[0] if operator == b"TJ" else values[-1:], state)

    def _show(self, items: Sequence[Any], state: _State) -> None:
        m, advance = _times(self._pen, state.matrix), 0.0
        size = state.size * math.sqrt(abs(m[0] * m[3] - m[1] * m[2]))
        look, (left, bottom, right, top) = (size, state.opacity * state.group_opacity, *state.colour), state.clip
        space = tuple(round(entry, 2) for entry in state.matrix)
        for item in items:
            if isinstance(item, int | float):
                advance -= float(item) / 1000
                continue
            for text, width in state.font.glyphs(item if isinstance(item, bytes) else item.original_bytes):
                x, y = _moved((advance + width / 2) * state.size, state.size / 3, m)
                advance += width
                if math.dist((x, y), self._last) > 1.2 * size:
                    self._line, self._after_space = self._line + 1, True
                self._last = x, y
                is_shown = state.has_ink and left <= x <= right and bottom <= y <= top
                for letter in text:
                    if not letter.isspace():
                        character = Character(letter, x, y, look, space, self._line, self._after_space, is_shown)
                        self.characters.append(character)
                    self._after_space = letter.isspace()
        self._pen = _times((1, 0, 0, 1, advance * state.size, 0), self._pen)

    def _object(self, drawn: Any, resources: Any, state: _State, depth: int) -> None:
        if drawn.get("/Subtype") == "/Image":
            self._picture((drawn["/Width"], drawn["/Height"]), state)
        elif drawn:
            matrix = _times(_entry(drawn, "/Matrix") or _IDENTITY, state.matrix)
            inner = replace(state, matrix=matrix, clip=_common(state.clip, _bounds(_corners(drawn["/BBox"], matrix))))
            if "/Group" in drawn:
                inner.group_opacity, inner.opacity = state.group_opacity * state.opacity, 1.0
            inner.group_opacity *= "/OC" not in drawn
            self.run(drawn, _entry(drawn, "/Resources") or resources, inner, depth + 1)

    def _picture(self, size: tuple[int, int], state: _State) -> None:
        self.pictures[size] += 1
        self._paint(_bounds(_corners((0, 0, 1, 1), state.matrix)), state)

    def _paint(self, box: Box, state: _State) -> None:
        left, bottom, right, top = box = _common(box, state.clip)
        if self.characters and left < right and bottom < top:
            self.painted.append((len(self.characters), box))
