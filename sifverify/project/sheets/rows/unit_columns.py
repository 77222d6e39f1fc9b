"""A column that holds, for each row, the unit of other columns."""

import contextlib
import re

from sifverify.errors import CodedValueError
from sifverify.project.sheets.cells import Cell, Row
from sifverify.project.sheets.headers.column_names import Header
from sifverify.project.sheets.headers.header_units import same_unit, unit_of
from sifverify.project.sheets.headers.layout import Layout
from sifverify.project.sheets.headers.vocabulary import spelt
from sifverify.project.sheets.rows.values import is_blank
from sifverify.units.numbers import split_number, tidy

_LIKE_A_UNIT = re.compile(r"/ ?[0-9hya]|\b(per|pro|par)\b|e ?-[0-9]|10 ?\^|^m$")


def _read(cell: Cell) -> tuple[str, str] | None:
    """Its dimension and its unit."""
    for measures in ("rate", "time", "fraction"):
        with contextlib.suppress(ValueError):
            if unit := unit_of(measures, spelt(cell.text).strip("[]()")):
                return measures, unit
    return None


def may_be_a_unit(layout: Layout, column: int, cell: Cell) -> bool:
    """A list may also name the plant's unit, such as 100 or A."""
    left, is_read = layout.columns.get(column - 1), _read(cell) is not None
    if layout.columns[column].literal or (is_read and left and left.dimension in ("rate", "time")):
        return True
    return (len(cell.text) > 1 and is_read) or bool(_LIKE_A_UNIT.search(spelt(cell.text)))


def with_unit(layout: Layout, row: Row, column: int) -> dict[int, Header]:
    """The headers that the unit in this cell holds for. Raises ValueError with the remedy."""
    written = row[column].text
    if (read := _read(row[column])) is None:
        raise ValueError(f'cannot read the unit "{written}"; write it like FIT, 1e-6 /h, h, months or years')
    measures, unit = read
    alike = {other: header for other, header in layout.columns.items() if header.dimension == measures}
    rates = {other: header for other, header in alike.items() if header.key.startswith(("lambda", "failure_rate"))}
    bare = {other: header for other, header in alike.items() if not header.unit}
    if rates and len(layout.with_key("unit")) == 1 and (column - 1 in rates or column - 1 not in bare):
        meant = rates | {other: header for other, header in bare.items() if header.key == "pfh"}
    elif column - 1 in alike:
        meant = {column - 1: alike[column - 1]}
    elif len(bare) == 1:
        meant = bare
    else:
        message = f'it is not clear which column "{written}" is the unit of; put the units in the headers'
        raise CodedValueError("ambiguous", message)
    for other, header in meant.items():
        stated = (_own_unit(row[other]) or header.unit) if other in row and not is_blank(row[other]) else ""
        if stated and not same_unit(stated, unit):
            message = f'"{written}" is another unit than that of {layout.title(other)}, {stated}; make them agree'
            raise CodedValueError("conflict", message)
    return {other: header._replace(unit=unit) for other, header in meant.items()}


def _own_unit(cell: Cell) -> str:
    with contextlib.suppress(ValueError):
        return (split_number(tidy(cell.text)) or (0.0, ""))[1]
    return ""
