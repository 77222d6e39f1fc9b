"""The block diagram of a function: each subsystem's channels, feeding their votes."""

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from sifverify.model.function import SUBSYSTEMS
from sifverify.presentation import tags
from sifverify.presentation.figures import group_name
from sifverify.reporting.drawing import svg
from sifverify.results.records import FunctionResult, GroupInputs
from sifverify.units import display

_WIDTH, _COLUMN_GAP, _ROW_GAP, _LINE, _TITLE = 700.0, 22.0, 5.0, 11.5, 16.0
_VOTE_STEP = 46.0  # the width that each level of voting takes
_LEAST_BOX = 92.0
_FONT, _LETTER = 9.0, 6.5  # a bold capital is this wide, as a rule
_TALLEST = 330.0
_INK = "#16324f"

Link: TypeAlias = Callable[[str], str]  # for the path of a group, the tag that opens the link around its blocks


@dataclass
class _Shape:
    """A box of text, or a vote over shapes."""

    lines: list[tuple[str, bool]] = field(default_factory=list)  # each with whether it is bold
    vote: str = ""
    inputs: list["_Shape"] = field(default_factory=list)
    faint: bool = False
    path: str = ""  # of its group
    brief: bool = False  # each text on one line, without its middle where it is too long

    @property
    def depth(self) -> int:
        return 1 + max(shape.depth for shape in self.inputs) if self.inputs else 0

    def wrapped(self, width: float) -> list[tuple[str, bool]]:
        def room(text: str, bold: bool) -> int:
            widest = 1.45 if sum(c in "MWmwШЩЖЮшщжю@%" or ord(c) > 0x2E80 for c in text) > len(text) / 5 else 1.0
            return max(4, int((width - 8) / (_LETTER * widest * (1.04 if bold else 0.86))))

        if self.brief:
            return [(display.elided(text, room(text, bold)), bold) for text, bold in self.lines if text]
        return [(part, bold) for text, bold in self.lines for part in _wrap(text, room(text, bold))]

    def briefly(self) -> "_Shape":
        return replace(self, brief=True, inputs=[shape.briefly() for shape in self.inputs])

    def height(self, width: float) -> float:
        if self.inputs:
            return sum(shape.height(width) + _ROW_GAP for shape in self.inputs) - _ROW_GAP
        return 7 + _LINE * len(self.wrapped(width))


def _wrap(text: str, room: int) -> list[str]:
    """Where every word fits on a line, none is broken at its hyphen, so that a tag stays whole."""
    return textwrap.wrap(text, room, break_on_hyphens=any(len(word) > room for word in text.split()))


def _shape(group: GroupInputs, groups: Sequence[GroupInputs], most: int, levels: int) -> _Shape:
    """At most `most` inputs to a vote are drawn, and at most `levels` levels of votes."""
    shape = _unplaced(group, groups, most, levels)
    for part in (shape, *shape.inputs):
        part.path = part.path or group.path
    return shape


def _unplaced(group: GroupInputs, groups: Sequence[GroupInputs], most: int, levels: int) -> _Shape:
    members = [other for other in groups if other.path.rpartition(".")[0] == group.path]
    count = int(group.vote.removesuffix("D").partition("oo")[2])
    devices = [(" + ".join(part.device for part in group.devices), False)]
    tagged = tags.of_channels(group)
    if members and not levels:
        return _Shape(
            [(group.name or group_name(group.path), True), (f"{group.vote}: see the inputs", False)], faint=True
        )
    if not members and count > 1 and (not levels or most == 1):
        return _Shape([(f"{group.vote}{': ' + tagged[0] + ' …' if tagged else ''}", True), *devices])
    shown = count if count <= max(most, 2) else max(most, 2) - 1
    if members:
        inputs = [_shape(member, groups, most, levels - 1) for member in members[:shown]]
    else:
        labels = tagged or [group.name if count == 1 and group.name else ""] * count
        inputs = [_Shape([(label, True), *devices]) for label in labels[:shown]]
    if shown < count:
        inputs.append(_Shape([(f"and {count - shown} more", False)], faint=True))
    return inputs[0] if count == 1 else _Shape(vote=group.vote, inputs=inputs)


def _line(*points: tuple[float, float]) -> str:
    return svg.lines([points], svg.Pen(_INK, 0.8))


def _text(text: str, x: float, y: float, bold: bool = False, fill: str = _INK, size: float = _FONT) -> str:
    return svg.text(text, x, y, size, fill, "middle", bold)


def _draw(
    shape: _Shape, left: float, top: float, width: float, parts: list[str], link: Link | None
) -> tuple[float, float]:
    """Add a shape's SVG to `parts`, and give the point where its output leaves."""
    height = shape.height(width)
    opening, closing = (link(shape.path), "</a>") if link else ("", "")
    if not shape.inputs:
        parts.append(opening)
        look = 'fill="#fff" stroke-dasharray="3 2"' if shape.faint else 'fill="#f1f5f8"'
        parts.append(
            f'<rect x="{left:.1f}" y="{top:.1f}" width="{width:.1f}" height="{height:.1f}" rx="2" {look} '
            f'stroke="{_INK}" stroke-width="0.7"/>'
        )
        for row, (text, bold) in enumerate(shape.wrapped(width)):
            parts.append(_text(text, left + width / 2, top + 12.3 + row * _LINE, bold))
        parts.append(closing)
        return left + width, top + height / 2
    right, middle = left + width + shape.depth * _VOTE_STEP, top + height / 2
    bus = right - _VOTE_STEP + 5
    for inner in shape.inputs:
        x, y = _draw(inner, left, top, width, parts, link)
        parts.append(_line((x, y), (bus, y), (bus, middle), (bus + 4, middle)))
        top += inner.height(width) + _ROW_GAP
    parts.append(opening)
    parts.append(
        f'<rect x="{bus + 4:.1f}" y="{middle - 8:.1f}" width="{_VOTE_STEP - 9}" height="16" rx="8" fill="{_INK}"/>'
    )
    size = 8.5 if len(shape.vote) <= 5 else round(44 / len(shape.vote), 1)
    parts.append(_text(shape.vote, (bus + 4 + right) / 2, middle + 3, True, "#fff", size))
    parts.append(closing)
    return right, middle


def block_diagram(function: FunctionResult, link: Link | None = None) -> str:
    """With as much detail as fits."""
    for attempt, (most, levels) in enumerate(((6, 4), (4, 4), (6, 4), (3, 4), (1, 3), (1, 2), (1, 1), (1, 0))):
        shapes = []
        for name in SUBSYSTEMS:
            group = next((group for group in function.groups if group.path == name), None)
            absent = "hard-wired" if name in function.subsystems else "not described"
            shapes.append(
                _shape(group, function.groups, most, levels)
                if group
                else _Shape([(absent, False)], faint=True, path=name)
            )
        shapes = shapes if attempt < 2 else [shape.briefly() for shape in shapes]
        width = min(190.0, (_WIDTH - 2 - 2 * _COLUMN_GAP - _VOTE_STEP * sum(shape.depth for shape in shapes)) / 3)
        height = max(shape.height(width) for shape in shapes)
        if width >= _LEAST_BOX and height <= _TALLEST:
            break
    parts: list[str] = []
    left, middle = 1.0, _TITLE + height / 2
    gap = (_WIDTH - 2 - 3 * width - _VOTE_STEP * sum(shape.depth for shape in shapes)) / 2
    for name, shape in zip(SUBSYSTEMS, shapes, strict=True):
        parts.append(_text(group_name(name), left + width / 2, 10, fill="#59636e"))
        x, _ = _draw(shape, left, middle - shape.height(width) / 2, width, parts, link)
        left = x + gap
        if name != SUBSYSTEMS[-1]:
            tip = left - 4
            parts += [
                _line((x, middle), (tip, middle)),
                _line((tip - 5, middle - 3), (tip, middle), (tip - 5, middle + 3)),
            ]
    return svg.picture(_WIDTH, _TITLE + height + 2, parts)
