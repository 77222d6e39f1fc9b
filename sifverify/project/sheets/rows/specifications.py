"""The sheet of specifications. Its texts are free, so it is known by its exact headers, and nothing is guessed."""

from collections.abc import Iterator
from typing import NamedTuple

from sifverify.project.format.fields import key_form
from sifverify.project.sheets.cells import Sheet, Spot
from sifverify.project.sheets.rows.account import Account

HEADERS = ("function", "specification", "tag", "text")


class Specified(NamedTuple):
    function: str
    key: str
    tag: str  # empty where the text holds for the whole function
    text: str
    row: Spot

    def at(self, header: str) -> Spot:
        return self.row._replace(column=HEADERS.index(header) + 1)


def holds_specifications(sheet: Sheet) -> bool:
    first = sheet.rows.get(1, {})
    return all(column in first and key_form(first[column].text) == name for column, name in enumerate(HEADERS, 1))


def specified(sheet: Sheet, account: Account) -> Iterator[Specified]:
    """A row without a text states nothing."""
    for number, row in sheet.rows.items():
        spot = Spot(sheet, number)
        for column, cell in row.items():
            here = spot._replace(column=column)
            if column > len(HEADERS):
                account.refuse(here, "unknown-key", f"is beyond the columns {', '.join(HEADERS)}; move or clear it")
            elif cell.struck:
                account.refuse(here, "ambiguous", "is struck out; delete the row, or take the line off it")
            elif cell.fault or not isinstance(cell.content, str | int | float):
                account.refuse(here, "bad-value", cell.fault or "is a date or a time; format the cell as text")
        function, key, tag, text = (row[column].text if column in row else "" for column in (1, 2, 3, 4))
        if number > 1 and text:
            yield Specified(function, key_form(key), tag, text, spot)
