"""A table of text, and its forms for the terminal and for Markdown."""

import re
import shutil
import textwrap
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import click

_COLOURS = {"PASS": "green", "FAIL": "red", "INCOMPLETE": "yellow", "NOT MET": "red", "UNKNOWN": "yellow"}


@dataclass(frozen=True)
class Table:
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Collection[int] = ()  # columns to align right


def paragraph(text: str, indent: str = "", first: str | None = None) -> str:
    width = max(60, min(120, shutil.get_terminal_size((120, 24)).columns - 1))
    initial = indent if first is None else first
    return textwrap.fill(text, width, initial_indent=initial, subsequent_indent=indent, break_on_hyphens=False)


def as_text(table: Table, indent: str = "", widest: int = 70) -> str:
    """Nothing is cut off: a cell longer than `widest` goes on over more lines."""
    rows = [
        [[cell] if len(cell) <= widest and "\n" not in cell else _lines(cell, widest) for cell in row]
        for row in (table.headers, *table.rows)
    ]
    widths = [max(len(line) for row in rows for line in row[column]) for column in range(len(table.headers))]
    rows.insert(1, [["-" * width] for width in widths])
    lines = []
    for row in rows:
        for depth in range(max(map(len, row))):
            cells = []
            for column, (cell, width) in enumerate(zip(row, widths, strict=True)):
                text = cell[depth] if depth < len(cell) else ""
                padded = text.rjust(width) if column in table.numeric else text.ljust(width)
                cells.append(click.style(padded, fg=_COLOURS[text], bold=True) if text in _COLOURS else padded)
            lines.append((indent + "  ".join(cells)).rstrip())
    return "\n".join(lines)


def _lines(cell: str, width: int) -> list[str]:
    return [line for part in cell.split("\n") for line in textwrap.wrap(part, width, break_on_hyphens=False)] or [""]


def markdown_text(text: str) -> str:
    """Text that Markdown leaves as it is."""
    escaped = re.sub(r"([\\`*\[\]|~$]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(text.split()))
    return escaped.replace("&", "&amp;").replace("<", "&lt;")


def as_markdown(table: Table) -> str:
    rule = ["---:" if column in table.numeric else "---" for column in range(len(table.headers))]
    header, *rows = ([markdown_text(cell) for cell in row] for row in (table.headers, *table.rows))
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))
