"""Paragraphs and tables for a terminal."""

import io
import shutil
import textwrap

import rich.table
from rich.console import Console
from rich.rule import Rule
from rich.text import Text

from sifverify.presentation.table import Table

_COLOURS = {"PASS": "bold green", "FAIL": "bold red", "INCOMPLETE": "bold yellow"}
_COLOURS |= {"NOT MET": _COLOURS["FAIL"], "UNKNOWN": _COLOURS["INCOMPLETE"]}
_UNLIMITED = 100_000  # a table is never squeezed to the terminal's width


def paragraph(text: str, indent: str = "", first: str | None = None) -> str:
    width = max(60, min(120, shutil.get_terminal_size((120, 24)).columns - 1))
    initial = indent if first is None else first
    return textwrap.fill(text, width, initial_indent=initial, subsequent_indent=indent, break_on_hyphens=False)


def as_text(table: Table, indent: str = "", widest: int = 70) -> str:
    """Nothing is cut off: a cell longer than `widest` goes on over more lines. Off a terminal, click drops colours."""
    grid = rich.table.Table(box=None, padding=(0, 2, 0, 0), pad_edge=False, header_style="")
    for column, header in enumerate(table.headers):
        grid.add_column(
            Text(header), justify="right" if column in table.numeric else "left", max_width=widest, overflow="fold"
        )
    grid.add_row(*(Rule(characters="-", style="") for _ in table.headers))
    for row in table.rows:
        grid.add_row(*(Text.assemble((cell, _COLOURS.get(cell, ""))) for cell in row))
    console = Console(
        file=io.StringIO(), width=_UNLIMITED, force_terminal=True, color_system="standard", legacy_windows=False
    )
    with console.capture() as captured:
        console.print(grid)
    return "\n".join((indent + line).rstrip() for line in captured.get().splitlines())


def printable(text: str) -> str:
    """Without what could steer a terminal: stored results may come from anyone."""
    return "".join(c if c == "\n" or c.isprintable() else " " if c.isspace() else "?" for c in text)
