"""The row that is being read, and what its cells say."""

from collections.abc import Callable, Mapping
from typing import Generic, NamedTuple, TypeVar

from sifverify.errors import CodedValueError
from sifverify.project.records.account import Account
from sifverify.project.records.tables import Column, Table
from sifverify.project.sheets.cells import Cell, Row, Sheet, Spot

T = TypeVar("T")
_STRUCK = "is struck out, but the rest of its row is not; strike out the whole row, or correct the cell"


class Reading(NamedTuple, Generic[T]):
    """A column, with what each of its distinct cells says."""

    column: Column
    values: Mapping[Cell, T | ValueError | None]


def parsed(table: Table, column: Column, parse: Callable[[Cell], T | None]) -> Reading[T]:
    values: dict[Cell, T | ValueError | None] = {}
    for cell in table.distinct(column):
        try:
            values[cell] = parse(cell)
        except ValueError as error:
            values[cell] = error.with_traceback(None)
    return trusted(column, values)


def trusted(column: Column, values: dict[Cell, T | ValueError | None]) -> Reading[T]:
    for cell in values:
        if cell.fault or cell.doubt:
            values[cell] = ValueError(cell.fault or cell.doubt)
        elif cell.struck:
            values[cell] = CodedValueError("ambiguous", _STRUCK)
    return Reading(column, values)


class Cursor:
    def __init__(self, sheet: Sheet, account: Account) -> None:
        self._sheet, self._account = sheet, account
        self.number, self.is_refused = 0, False
        self.cells: Row = {}

    def move_to(self, number: int, cells: Row) -> None:
        self.number, self.cells, self.is_refused = number, cells, False

    def say(self, code: str, text: str) -> None:
        self._account.say_of_row(code, self._sheet, self.number, text)

    def value(self, reading: Reading[T], key: str) -> T | None:
        cell = self.cells.get(reading.column.number)
        if cell is None:
            return None
        value = reading.values[cell]
        if isinstance(value, ValueError):
            self.refuse(reading.column, key, value)
            return None
        return value

    def text(self, numbers: list[int]) -> str:
        cells = [cell for number in numbers if (cell := self.cells.get(number)) and not (cell.struck or cell.spilled)]
        return "; ".join([cell.text for cell in cells]) if cells else ""

    def refuse(self, column: Column | None, key: str, error: ValueError) -> None:
        self.is_refused = True
        self._account.refuse(Spot(self._sheet, self.number, column.number if column else None), key, error)

    def skip(self, why: str, example: str = "") -> None:
        self._account.skip(self._sheet, self.number, why, example)
