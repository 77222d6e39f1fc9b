"""A column of dates: whether its days or its months come first."""

import datetime
import re
from typing import NamedTuple

from sifverify.errors import CodedValueError
from sifverify.model.operation import Operation
from sifverify.project.records.account import Account, of_sheet
from sifverify.project.records.tables import Column, Table
from sifverify.project.records.values.dates import Written, parse_date
from sifverify.project.sheets.cells import Cell, Spot, column_name

_DAY, _MONTH = "day first", "month first"


class Moment(NamedTuple):
    at: datetime.datetime
    zone: float | None


def read_dates(
    table: Table, column: Column, operation: Operation, account: Account
) -> dict[Cell, Moment | ValueError | None]:
    """Each distinct cell of the column, with its date or the reason why it has none."""
    read: dict[Cell, Moment | ValueError | None] = {}
    unsure: dict[Cell, Written] = {}
    for cell in table.distinct(column):
        try:
            written = parse_date(cell, operation.as_of.year)
        except ValueError as error:
            read[cell] = error.with_traceback(None)
            continue
        if written and written.sign:
            unsure[cell] = written
        else:
            read[cell] = Moment(written.day_first, written.zone) if written and written.day_first else None
    if not unsure:
        return read
    _check_swap(table, column, [cell.content for cell in read if not cell.struck], unsure, account)
    stated = operation.date_order or _order_in(column.title)
    for is_dotted in (True, False):
        dates = {cell: written for cell, written in unsure.items() if (written.sign == ".") == is_dotted}
        proofs = _proofs(dates)
        if is_dotted:
            order = _order_of_dotted(stated, proofs, _proofs(unsure))
        elif not stated and dates and all(_is_inside(written.year_first, operation) for written in dates.values()):
            read |= {cell: _ambiguous(cell, written.year_first, written.day_first) for cell, written in dates.items()}
            continue
        else:
            order = stated or (next(iter(proofs)) if len(proofs) == 1 else None)
        read |= {cell: _in_order(cell, written, order) for cell, written in dates.items()}
        is_usual = order == stated or (is_dotted and order == _DAY)
        if order and not is_usual and any(map(_has_two_readings, dates.values())):
            where = f"column {column_name(column.number)}{of_sheet(table.sheet)}"
            account.read_as(table.sheet, f'The dates in {where} are read {order}, as "{proofs[order].text}" must be.')
    return read


def _order_in(title: str) -> str | None:
    """As in "Date (dd/mm/yyyy)"."""
    found = re.search(r"\b(?:(dd|tt|jj)\Wmm|mm\Wdd)\W(?:yy|jj|aa)", title.lower())
    return found and (_DAY if found[1] else _MONTH)


def _proofs(dates: dict[Cell, Written]) -> dict[str, Cell]:
    """Each order that some cell must have."""
    found: dict[str, Cell] = {}
    for cell, written in dates.items():
        if not (written.day_first and written.month_first):
            found.setdefault(_DAY if written.day_first else _MONTH, cell)
    return found


def _order_of_dotted(stated: str | None, proofs: dict[str, Cell], of_all: dict[str, Cell]) -> str | None:
    if list(proofs) == [_DAY]:
        return _DAY
    return stated or (_DAY if _MONTH not in of_all else _MONTH if list(proofs) == [_MONTH] else None)


def _is_inside(moment: datetime.datetime | None, operation: Operation) -> bool:
    return moment is not None and operation.start <= moment.date() <= operation.as_of


def _has_two_readings(written: Written) -> bool:
    return bool(written.day_first and written.month_first and written.day_first != written.month_first)


def _in_order(cell: Cell, written: Written, order: str | None) -> Moment | ValueError:
    if order is None and _has_two_readings(written):
        return _ambiguous(cell, written.day_first, written.month_first)
    readings = {_DAY: written.day_first, _MONTH: written.month_first, None: written.day_first or written.month_first}
    if moment := readings[order]:
        return Moment(moment, written.zone)
    return CodedValueError("conflict", f'"{cell.text}" is no date if read {order}; check it, and date_order')


def _ambiguous(cell: Cell, one: datetime.datetime | None, other: datetime.datetime | None) -> ValueError:
    readings = " or ".join(f"{moment:%Y-%m-%d}" for moment in (one, other) if moment)
    remedy = f'write it in that way, or state date_order = "{_DAY}" or "{_MONTH}" in [operation]'
    return CodedValueError("ambiguous", f'"{cell.text}" is ambiguous, since it may mean {readings}; {remedy}')


def _check_swap(table: Table, column: Column, sure: list[object], texts: dict[Cell, Written], account: Account) -> None:
    """Excel in another language turns 03/04 into the wrong date, and leaves 14/04 as text."""
    real = [content for content in sure if isinstance(content, datetime.date)]
    could_be_swapped = all(day.day <= 12 for day in real) and any(day.day != day.month for day in real)
    if could_be_swapped and not any(map(_has_two_readings, texts.values())) and _proofs(texts):
        row = next(number for number, cells in table.body.items() if cells.get(column.number) in texts)
        message = (
            "is text, while all real dates of its column fall on the days 1 to 12, so Excel has probably swapped "
            "their day and month; use the export as it was before Excel opened it, or retype the dates that are text"
        )
        account.refuse(Spot(table.sheet, row, column.number), "date", CodedValueError("ambiguous", message))
