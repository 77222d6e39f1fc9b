"""An instrument index: a sheet that says which device each tag is."""

from collections.abc import Iterator
from typing import NamedTuple

from sifverify.project.sheets.cells import Sheet, Spot
from sifverify.project.sheets.headers.column_map import ColumnMap
from sifverify.project.sheets.headers.two_row_headers import Titles, titles_of
from sifverify.project.sheets.headers.vocabulary import FAILURE_DATA
from sifverify.project.sheets.rows.lists import ids_in
from sifverify.project.sheets.rows.values import is_blank

_DEVICES = ("device", "device_name", "model")  # the likeliest first
_MOST_TITLES = 30  # rows above its headers


class Indexed(NamedTuple):
    tag: str
    device: str
    spot: Spot
    names_functions: bool  # so that a file with nothing else is likelier a function list that is not understood


def indexed(sheet: Sheet, columns: ColumnMap) -> Iterator[Indexed]:
    for top in list(sheet.rows)[:_MOST_TITLES]:
        titles = titles_of(sheet, sheet.rows[top], {}, columns)
        tag, device = _column(titles, "tags"), _column(titles, *_DEVICES)
        if tag and device and not any(header.key in FAILURE_DATA for header in titles.headers.values()):
            columns.used.update(titles.mapped.values())
            columns.seen.update(titles.texts.values())
            has_ids = bool(_column(titles, "function"))
            for number, row in sheet.rows.items():
                cells = [row[column] for column in (tag, device) if column in row]
                is_sound = not any(is_blank(cell) or cell.struck or cell.spilled or cell.fault for cell in cells)
                if number > top and len(cells) == 2 and is_sound:
                    spot = Spot(sheet, number, device)
                    yield from (Indexed(name, cells[1].text, spot, has_ids) for name in ids_in(cells[0].text))
            return


def _column(titles: Titles, *keys: str) -> int | None:
    """One that the user has mapped comes first."""
    found = [c for key in keys for c, header in titles.headers.items() if header.key == key and not header.subsystem]
    return min(found, key=lambda column: column not in titles.mapped, default=None)
