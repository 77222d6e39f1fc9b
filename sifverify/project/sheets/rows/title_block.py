"""The project's name, client, document and revision, from the labelled cells around the tables."""

import re
from collections.abc import Collection

from sifverify.project.sheets.cells import Cell, Sheet, Spot
from sifverify.project.sheets.headers.vocabulary import spelt, squashed
from sifverify.project.sheets.rows.account import short
from sifverify.project.sheets.rows.records import Record
from sifverify.project.sheets.rows.tables import own_cells
from sifverify.project.sheets.rows.values import is_blank

_NUMBER = "(no|nr|num|number|nummer|numero|ref|reference|id)"
_LABELS = {
    "name": re.compile("(project|projekt|projet)(name|title|titel)?|nomduprojet"),
    "client": re.compile("(client|customer)(name)?|kunde|auftraggeber"),
    "document": re.compile(f"(doc|document|dok|dokument|dokumenten){_NUMBER}?|(n|{_NUMBER})(de|du)?doc(ument)?"),
    "revision": re.compile(f"(rev|revision|indice){_NUMBER}?"),
    "site": re.compile("site|plant|facility|anlage|standort"),
}
_OTHER_LABEL = re.compile(
    "date|datum|title|page|sheet|status|(project|job)(no|number)|(prepared|checked|approved)(by)?"
)
_MOST_ROWS, _LONGEST = 60, 300


def _key(text: str) -> str | None:
    name = squashed(spelt(text[:40]))
    return next((key for key, label in _LABELS.items() if label.fullmatch(name)), None)


def _is_value(cell: Cell) -> bool:
    text = cell.text
    is_label = text.endswith(":") or _key(text.partition(":")[0]) or _OTHER_LABEL.fullmatch(squashed(spelt(text[:40])))
    return not (is_label or is_blank(cell) or cell.fault or cell.struck)


def read_title_block(sheet: Sheet, numbers: Collection[int], about: Record) -> None:
    """A value follows its label in the same cell, stands to its right, or stands under it. The first one counts."""
    for number in list(numbers)[:_MOST_ROWS]:
        cells = own_cells(sheet.rows[number])
        for column, cell in cells.items():
            label, colon, rest = cell.text.partition(":")
            if (key := _key(label)) is None or key in about.values or cell.struck:
                continue
            right = next((other for other in cells if other > column), None)
            below = sheet.rows[number + 1].get(column) if number + 1 in numbers else None
            if rest.strip():
                about.put(key, short(rest, _LONGEST), Spot(sheet, number, column))
            elif right and _is_value(cells[right]):
                about.put(key, short(cells[right].text, _LONGEST), Spot(sheet, number, right))
            elif below and len(cells) > 1 and not colon and _is_value(below) and not below.repeated:
                about.put(key, short(below.text, _LONGEST), Spot(sheet, number + 1, column))
