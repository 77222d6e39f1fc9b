"""Paragraphs and tables for a terminal."""

import shutil
import textwrap

import click

from sifverify.presentation.table import Table

_COLOURS = {"PASS": "green", "FAIL": "red", "INCOMPLETE": "yellow", "NOT MET": "red", "UNKNOWN": "yellow"}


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


def printable(text: str) -> str:
    """Without what could steer a terminal: stored results may come from anyone."""
    return "".join(c if c == "\n" or c.isprintable() else " " if c.isspace() else "?" for c in text)
