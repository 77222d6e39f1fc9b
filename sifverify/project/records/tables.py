"""The table of records in a sheet: its header, and what each column holds."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice, pairwise
from pathlib import PureWindowsPath
from typing import NamedTuple

from sifverify.errors import CodedValueError
from sifverify.project.records.account import Account, short
from sifverify.project.records.values.column_names import DATES, OUTCOMES, Name, read_name
from sifverify.project.records.values.dates import is_clock, is_date
from sifverify.project.records.values.durations import with_unit
from sifverify.project.records.values.spelling import form
from sifverify.project.records.values.words import Words
from sifverify.project.sheets.cells import Cell, Row, Sheet, Spot, column_name
from sifverify.project.sheets.headers.column_map import IGNORED, ColumnMap
from sifverify.project.sheets.headers.header_units import same_unit, unit_in

RULE = "-=_*+| "  # the signs of a line across a printed list
_SEARCHED_ROWS = 200
_NEEDED = {"date": DATES, "tag": ("tag", "sif"), "event": ("event",)}
_MAY_REPEAT = (*OUTCOMES, "remark", "planned", "order", IGNORED, "")
_MAPPED = -1
# The role of a column that holds dates, though its header says something else.
_WITH_DATES = {"time": "start", "end time": "end", "is done": "done"}
_WITH_CLOCKS = {"start": "time", "end": "end time"}
_UNIT = {form(name) for name in ("unit", "units", "un.", "uom", "duration unit", "time unit", "einheit", "unité")}


class Column(NamedTuple):
    number: int
    title: str
    role: str  # empty where it is not read
    rank: int = 0
    unit: str = ""

    @property
    def is_mapped(self) -> bool:
        return self.rank == _MAPPED

    def __str__(self) -> str:
        return f'column {column_name(self.number)} "{short(self.title)}"'.removesuffix(' ""')


@dataclass
class Table:
    sheet: Sheet
    header: int
    body: dict[int, dict[int, Cell]]
    columns: list[Column]
    has_one_event: bool = False  # it has no column for it, and the name of its sheet or file says which
    _distinct: dict[int, list[Cell]] = field(default_factory=dict)

    def all(self, *roles: str) -> list[Column]:
        return [column for role in roles for column in self.columns if column.role == role]

    def one(self, role: str) -> Column | None:
        return next(iter(self.all(role)), None)

    def distinct(self, column: Column) -> list[Cell]:
        if column.number not in self._distinct:
            cells = dict.fromkeys([row.get(column.number) for row in self.body.values()])
            self._distinct[column.number] = list(filter(None, cells))
        return self._distinct[column.number]

    def change(self, column: Column, cells: dict[int, Cell]) -> None:
        """`cells` are by row."""
        self._distinct.pop(column.number, None)
        for number, cell in cells.items():
            self.body[number][column.number] = cell


def find_header(sheet: Sheet, mapped: ColumnMap) -> int | None:
    """The first row that names the most of date, tag and event, and at least two."""
    best, most = None, 1
    for number, row in islice(sheet.rows.items(), _SEARCHED_ROWS):
        roles = {_column(sheet, column, row, mapped).role for column in row}
        found = sum(not roles.isdisjoint(group) for group in _NEEDED.values())
        if found > most and not any(map(is_date, row.values())):
            best, most = number, found
        if most == len(_NEEDED):
            break
    return best


def read_table(sheet: Sheet, header: int, mapped: ColumnMap, words: Words, account: Account) -> Table | None:
    """None where its columns are refused."""
    titles = sheet.rows[header]
    texts = [cell.text for cell in titles.values()]
    body = {
        number: row
        for number, row in sheet.rows.items()
        if number > header and (len(row) != len(titles) or not _repeats(row, texts))
    }
    numbers = sorted(set(titles).union(*body.values()))
    mapped.seen.update(texts)
    mapped.used.update(filter(None, (_entry(sheet, number, titles, mapped) for number in numbers)))
    table = Table(sheet, header, body, [_column(sheet, number, titles, mapped) for number in numbers])
    table.columns = [_by_its_cells(table, column) for column in table.columns]
    table.columns = [column._replace(role="") if _gives_way(column, table) else column for column in table.columns]
    _take_row_of_units(table)
    _join_units(table)
    _take_event_from_name(table, words, account)
    problems = list(_faults(table))
    for column, key, error in problems:
        account.refuse(Spot(sheet, header, column), key, error)
    return None if problems else table


def _repeats(row: Row, texts: list[str]) -> bool:
    """As the header does on each page of a printed list."""
    return all(cell.content == text for cell, text in zip(row.values(), texts, strict=True))


def _entry(sheet: Sheet, number: int, titles: Row, mapped: ColumnMap) -> str | None:
    title = [titles[number].text[:200]] if number in titles else []
    return mapped.entry(sheet, [f"column {column_name(number)}", *title])


def _column(sheet: Sheet, number: int, titles: Row, mapped: ColumnMap) -> Column:
    title = titles[number].text if number in titles else ""
    if entry := _entry(sheet, number, titles, mapped):
        header, own = mapped.written[entry], read_name(title)
        unit = header.unit or (own and own.unit) or unit_in("time", title) or ""
        is_question = own and own.role in OUTCOMES and header.key in OUTCOMES
        return Column(number, title, own.role if own and is_question else header.key, _MAPPED, unit)
    if number in titles and titles[number].spilled:
        return Column(number, title, "")
    return Column(number, title, *(read_name(title) or Name("")))


def _by_its_cells(table: Table, column: Column) -> Column:
    if column.role in (*_WITH_DATES, "planned"):
        cells = table.distinct(column)[:20]
        has_dates = any(is_date(cell) and not cell.text.isdigit() for cell in cells)
        if column.role == "planned":
            return column if has_dates or any(map(is_date, cells)) else column._replace(role="")
        if has_dates:
            return column._replace(role=_WITH_DATES[column.role])
    if column.role in _WITH_CLOCKS and (cells := table.distinct(column)[:20]) and all(map(is_clock, cells)):
        return column._replace(role=_WITH_CLOCKS[column.role])
    return column


def _take_row_of_units(table: Table) -> None:
    """One right below the header, which holds the unit of the duration and nothing else."""
    column, (number, row) = table.one("duration"), next(iter(table.body.items()), (0, {}))
    if column and list(row) == [column.number] and not any(map(str.isdigit, row[column.number].text)):
        unit = unit_in("time", row[column.number].text)
        if unit and (not column.unit or same_unit(unit, column.unit)):
            table.columns[table.columns.index(column)] = column._replace(unit=unit)
            del table.body[number]


def _join_units(table: Table) -> None:
    """SAP gives the unit of a duration in the next column. Anywhere else, a "Unit" is one of the plant."""
    for at, (figures, units) in enumerate(pairwise(table.columns), 1):
        is_unit = figures.role == "duration" and not units.role and form(units.title) in _UNIT
        if is_unit and any(unit_in("time", cell.text) or not figures.unit for cell in table.distinct(units)):
            table.columns[at] = units._replace(role=IGNORED)
            pairs = ((n, row.get(figures.number), row.get(units.number)) for n, row in table.body.items())
            table.change(figures, {number: with_unit(cell, unit) for number, cell, unit in pairs if cell and unit})


def _names(sheet: Sheet) -> list[str]:
    file = PureWindowsPath(sheet.file)
    return [name for name in (sheet.name, file.name, file.stem) if name]


def _take_event_from_name(table: Table, words: Words, account: Account) -> None:
    """As in a register of bypasses. Lines that are struck out, or too short to be a record, get none."""
    named = ((name, meaning.event) for name in _names(table.sheet) if (meaning := words.get(name)) and meaning.event)
    name, event = next(named, ("", ""))
    if event and not table.all("event"):
        column = Column(max(column.number for column in table.columns) + 1, "", "event")
        rows = (number for number, row in table.body.items() if sum(not cell.struck for cell in row.values()) > 1)
        table.change(column, dict.fromkeys(rows, Cell(name)))
        table.columns.append(column)
        table.has_one_event = True
        account.read_as(table.sheet, f'Each row of "{name}" is read as the event {event}, by that name.')


def _gives_way(column: Column, table: Table) -> bool:
    if column.role in _MAY_REPEAT or column.is_mapped:
        return False
    rivals = table.all("date", "done") if column.role == "done" else table.all(column.role)
    return any(other.rank < column.rank for other in rivals)


def _faults(table: Table) -> Iterable[tuple[int | None, str, CodedValueError]]:
    for key, roles in _NEEDED.items():
        if not table.all(*roles):
            planned = table.one("planned") if key == "date" else None
            why = f", since {planned} tells only when something was planned" if planned else ""
            remedy = f'add one, or name yours in [columns], like "Your header" = "{key}"'
            if key == "event":
                remedy += (
                    f'. If all its rows are of one event, write "{_names(table.sheet)[0]}" = "…" in [operation.words]'
                )
            yield None, key, CodedValueError("missing", f'the header has no column "{key}"{why}; {remedy}')
    for column in table.columns:
        if column.role not in _MAY_REPEAT and (first := table.one(column.role)) != column:
            remedy = f'set one aside in [columns], like "column {column_name(column.number)}" = "{IGNORED}"'
            message = f'"{short(column.title)}" holds the same as {first}; {remedy}'
            yield column.number, column.role, CodedValueError("ambiguous", message)
