"""A sheet as rows of cells, whatever kind of file it came from."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PureWindowsPath
from typing import NamedTuple, TypeAlias

from sifverify import limits
from sifverify.errors import InputError, Problem, ProblemCode

Content: TypeAlias = str | int | float | bool | datetime.date | datetime.time | datetime.timedelta


class Cell(NamedTuple):
    content: Content
    unit: str = ""  # what its number format prints beside the number, such as "%"
    fault: str = ""  # why it holds no value that can be trusted
    spilled: bool = False  # it only shows the cell to its left, with which it is merged
    repeated: bool = False  # it only shows the cell above it
    doubt: str = ""  # why its figure, though it can be read, may not be the one that is meant
    struck: bool = False  # all of it is struck out
    erased: str = ""  # the part that is struck out, and is no part of `content`

    @property
    def text(self) -> str:
        shown = f"{self.content:.15g}" if isinstance(self.content, float) else str(self.content)
        return f"{shown} {self.unit}".strip()


Row: TypeAlias = Mapping[int, Cell]  # by column, from 1. Blank cells are left out


@dataclass(eq=False)
class Sheet:
    file: str
    name: str | None  # None in a CSV file
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)  # by number, from 1. Blank rows are left out
    delimiter: str | None = None
    garbled: Cell | None = None  # one that shows that the file is in an encoding that cannot be told
    turned: bool = False  # its rows are the file's columns
    most_rows: int = limits.SHEET_ROWS


class Spot(NamedTuple):
    """A sheet, one of its rows, or a cell."""

    sheet: Sheet
    row: int | None = None
    column: int | None = None

    @property
    def where(self) -> str | None:
        name = self.sheet.name
        row, column = (self.column, self.row) if self.sheet.turned else (self.row, self.column)
        parts = (name and f"sheet {name}", row and f"row {row}", column and f"column {column_name(column)}")
        return ", ".join(part for part in parts if part) or None

    @property
    def place(self) -> str:
        """Without the folder, which differs from machine to machine."""
        return ":".join(filter(None, (PureWindowsPath(self.sheet.file).name, self.where)))

    def problem(self, code: ProblemCode, message: str, key: str = "") -> Problem:
        return Problem(message, self.sheet.file, self.where, key, code=code)

    def __str__(self) -> str:
        return ":".join(filter(None, (self.sheet.file, self.where)))


def column_name(column: int) -> str:
    higher, letter = divmod(column - 1, 26)
    return column_name(higher) + chr(ord("A") + letter) if column > 0 else ""


def check_extent(sheet: Sheet, row: int, column: int) -> None:
    for count, limit, what in ((row, sheet.most_rows, "rows"), (column, limits.SHEET_COLUMNS, "columns")):
        if count > limit:
            message = f"is past the limit of {limit:,} {what} in a sheet; remove what is not needed"
            raise InputError([Spot(sheet, row, column).problem("past-limit", message)])
