"""What both layouts need: the rows under the headers, and cells that can be trusted."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from sifverify.errors import CodedValueError, ProblemCode, code_of
from sifverify.project.sheets.cells import Cell, Row, Sheet, Spot, column_name
from sifverify.project.sheets.headers.column_map import IGNORED, ColumnMap
from sifverify.project.sheets.headers.column_names import Header
from sifverify.project.sheets.rows.account import Account, Subject, Taken, quoted, short
from sifverify.project.sheets.rows.values import has_decimal_commas, is_blank, read_cell

REMARK = "which is a remark"
NOT_IN_PLACE = re.compile(
    r"\b(propos|plann|recommend|future|not (yet )?(install|fitted|in (place|service)))", re.IGNORECASE
)
_QUALIFIES = re.compile(
    r"\b(no credit|not (be )?(credit|independ|valid|tested|installed|fitted)|undersized|bypassed|out of service"
    r"|(per|each) (?!year|yr|annum|hour)[a-z]+.*[0-9]|[0-9].* (per|each) (?!year|yr|annum|hour)[a-z])",
    re.IGNORECASE,
)


def qualifies(text: str) -> bool:
    """Whether a remark seems to take credit away, or to say that a frequency is that of one of several items."""
    return bool(_QUALIFIES.search(text[:1000]))


def titles_in(sheet: Sheet, number: int) -> dict[int, str]:
    return {column: " ".join(cell.text.split()) for column, cell in sheet.rows[number].items()}


def mapped_in(sheet: Sheet, number: int, columns: ColumnMap) -> dict[int, str]:
    """The entries of the column map that leave a column out."""
    titles = titles_in(sheet, number).items()
    entries = {c: columns.entry(sheet, [title, f"column {column_name(c)}"]) for c, title in titles}
    return {c: entry for c, entry in entries.items() if entry and columns.written[entry].key in (IGNORED, "notes")}


def factors_in(text: str, separators: str = "\n") -> dict[str, Any]:
    """Entries such as "The vapour ignites = 0.3"."""
    factors: dict[str, Any] = {}
    for entry in filter(None, map(str.strip, re.split(f"[{separators}]", text))):
        name, _, figure = map(str.strip, entry.rpartition("="))
        if not name or not figure:
            raise ValueError(f'"{short(entry)}" is not a name and its probability; write it like Ignition = 0.3')
        if name in factors:
            raise CodedValueError("duplicate", f'"{name}" stands twice; keep one')
        factors[name] = float(figure) if re.fullmatch(r"[01](\.[0-9]+)?|[0-9](\.[0-9]+)?e-[0-9]+", figure) else figure
    return factors


@dataclass
class Grid:
    sheet: Sheet
    header_row: int
    account: Account
    meanings: dict[int, str] = field(default_factory=dict)  # of the columns that are read
    idle: dict[int, str] = field(default_factory=dict)  # those that have no bearing, each with why

    @cached_property
    def titles(self) -> dict[int, str]:
        return titles_in(self.sheet, self.header_row)

    @cached_property
    def _decimal_commas(self) -> bool:
        return has_decimal_commas(self.sheet)

    def refuse(self, number: int, column: int, code: ProblemCode, message: str) -> None:
        self.account.refuse(Spot(self.sheet, number, column), code, message, short(self.titles.get(column, "")))

    def apply(self, columns: ColumnMap) -> None:
        columns.seen.update(self.titles.values())
        for column, entry in mapped_in(self.sheet, self.header_row, columns).items():
            columns.used.add(entry)
            self.meanings.pop(column, None)
            self.idle[column] = "as you asked"

    def rows(self) -> Iterator[tuple[int, Row]]:
        """Without those that are struck out or repeat the headers. What is not read is accounted for."""
        self._describe()
        for number, row in self.sheet.rows.items():
            if number <= self.header_row or titles_in(self.sheet, number) == self.titles:
                continue
            if all(cell.struck for cell in row.values() if not cell.repeated) and any(c.struck for c in row.values()):
                self.account.skip(Spot(self.sheet, number), f"row {number}, which is struck out")
                continue
            for column, cell in row.items():
                if column not in self.meanings and not cell.spilled and not is_blank(cell):
                    self._leave_out(number, column, cell)
            yield number, row

    def value(self, number: int, column: int, header: Header | None = None) -> Any:
        """Its text, unless a `header` says how to read it. None where it is refused."""
        cell = self.sheet.rows[number][column]
        try:
            if cell.fault or cell.doubt:
                raise ValueError(cell.fault or cell.doubt)
            if cell.struck or cell.spilled:
                state = "struck out; clear it, or remove the line" if cell.struck else "merged sideways; unmerge it"
                raise CodedValueError("ambiguous", f"is {state}")
            if header is None and isinstance(cell.content, str):
                return cell.text
            return read_cell(cell, header or Header("name"), self._decimal_commas)
        except ValueError as error:
            self.refuse(number, column, code_of(error), str(error))
            return None

    def _describe(self) -> None:
        first, taken = self.sheet.rows.get(self.header_row + 1, {}), []
        for column, title in self.titles.items():
            meaning = self.meanings.get(column) or ", ".join(filter(None, ("left out", self.idle.get(column))))
            sample = short(first[column].text, 30) if column in first else ""
            entry = f"{self.sheet.name}!{title}" if self.sheet.name else title
            taken.append(Taken(short(title), meaning, column in self.meanings, sample, entry))
            if column in self.meanings and self.sheet.rows[self.header_row][column].struck:
                self.refuse(self.header_row, column, "ambiguous", "is struck out; remove the line, or the column")
        self.account.columns.append((Spot(self.sheet, self.header_row), taken))

    def _leave_out(self, number: int, column: int, cell: Cell) -> None:
        title, spot = self.titles.get(column), Spot(self.sheet, self.header_row, column)
        if title is None and self.sheet.delimiter and column > max(self.titles):
            remedy = "put a value that holds the separator, such as a decimal comma, in double quotes"
            self.refuse(number, column, "syntax", f"the row has more cells than the headers; {remedy}")
            return
        named = f'the column "{short(title)}"' if title else f"column {column_name(column)}"
        self.account.skip(spot, ", ".join(filter(None, (named, self.idle.get(column)))))
        # Even a column of yes and no may take a safeguard's credit away.
        if column not in self.idle or (self.idle[column] == REMARK and qualifies(cell.text)):
            named = f"The column {quoted(title)}" if title else f"Column {column_name(column)}"
            self.account.doubt(spot, f"{named} is not read.", [Subject()])
