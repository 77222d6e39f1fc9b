"""A CSV file as a sheet."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from functools import cache

from sifverify import limits
from sifverify.errors import InputError, Problem, code_of
from sifverify.project.format.encodings import decode, is_unicode, looks_garbled
from sifverify.project.sheets.cells import Cell, Sheet, Spot, check_extent

_DELIMITERS = ",;\t|"
_SEARCHED_LINES = 200
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|#+)")


def read_csv(
    label: str, content: bytes, understood: Callable[[str], bool], most_rows: int = limits.SHEET_ROWS
) -> list[Sheet]:
    """`understood` tells a header, by which the delimiter is found."""
    try:
        text = decode(content)
    except ValueError as error:
        raise InputError([Problem(str(error), label, code=code_of(error))]) from None
    stated = re.match(r'"?sep=(.)"?\n', text)  # Excel's own way to name the delimiter
    text = text[stated.end() :] if stated else text
    sheet = Sheet(label, None, delimiter=stated[1] if stated else _delimiter(text, understood), most_rows=most_rows)
    if text.count("\n") > 20 * limits.SHEET_ROWS:
        check_extent(sheet, text.count("\n"), 1)
    rows: list[list[str]] = []
    try:
        rows.extend(_reader(text, sheet.delimiter or ",", strict=True))
    except (csv.Error, ValueError):
        message = "has a quotation mark that is not closed, or text after the closing one; check the quotes"
        raise InputError([Spot(sheet, len(rows) + 1).problem("syntax", message)]) from None
    filled = [(number, row) for number, row in enumerate(rows, 1) if "".join(row).strip()]
    check_extent(sheet, filled[-1][0] if filled else 0, 1)
    cell = cache(_cell)
    for number, row in filled:
        if swallowed := [c for c, entry in enumerate(row, 1) if "\n" in entry and _holds_a_row(entry, sheet, len(row))]:
            message = (
                "starts with a lone quotation mark, which swallows the next row; write the value, not a ditto mark"
            )
            raise InputError([Spot(sheet, number, swallowed[0]).problem("syntax", message)])
        sheet.rows[number] = {column: cell(plain) for column, entry in enumerate(row, 1) if (plain := entry.strip())}
        check_extent(sheet, number, max(sheet.rows[number]))
    if not is_unicode(content) and looks_garbled(text):
        sheet.garbled = next((c for row in sheet.rows.values() for c in row.values() if looks_garbled(c.text)), None)
    return [sheet]


def _reader(text: str, delimiter: str, strict: bool) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)


def _holds_a_row(entry: str, sheet: Sheet, columns: int) -> bool:
    delimiter = sheet.delimiter or ","
    return entry.startswith(("\n", delimiter)) and entry.count(delimiter) >= max(1, columns - 1)


def _cell(text: str) -> Cell:
    broken = _SPREADSHEET_ERROR.fullmatch(text)
    return Cell(text, fault=f"holds the spreadsheet error {text}; mend its formula") if broken else Cell(text)


def _delimiter(text: str, understood: Callable[[str], bool]) -> str:
    """The one that splits some line into the most known headers. Counting signs would be misled by decimal commas."""
    lines = [line[:5000] for line in text.split("\n", _SEARCHED_LINES)[:_SEARCHED_LINES]]

    def headers_found(delimiter: str) -> int:
        rows = (next(_reader(line, delimiter, strict=False), []) for line in lines if delimiter in line)
        return max((sum(map(understood, row[: limits.SHEET_COLUMNS])) for row in rows), default=0)

    def lines_split(delimiter: str) -> float:
        """For a table without a row of headers. Where all lines hold commas and another sign, those are decimal."""
        return sum(delimiter in line for line in lines) - (delimiter == ",") / 2

    found = {delimiter: headers_found(delimiter) for delimiter in _DELIMITERS}
    return max(found, key=found.__getitem__ if max(found.values()) > 1 else lines_split)
