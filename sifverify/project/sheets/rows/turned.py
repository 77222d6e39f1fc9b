"""A data sheet, with its parameters down the side and a column for each device, turned into a table."""

import re
from pathlib import PureWindowsPath

from sifverify.project.sheets.cells import Cell, Sheet, Spot, column_name
from sifverify.project.sheets.headers.column_map import ColumnMap
from sifverify.project.sheets.headers.column_names import Header
from sifverify.project.sheets.headers.header_units import unit_in
from sifverify.project.sheets.headers.layout import find_layout
from sifverify.project.sheets.headers.vocabulary import FAILURE_DATA, spelt
from sifverify.project.sheets.rows.account import Remark
from sifverify.project.sheets.rows.tables import Table, as_text, own_cells
from sifverify.project.sheets.rows.values import is_blank

_SIDE_COLUMNS = 4  # in which the parameters are looked for
_MOST_ROWS = 500
_IDS = ("id", "device", "device_name", "model", "name")
_NAMES_ITSELF = ("id", "device", "device_name", "failure_mode")  # a row that is the top one, whatever is above it
_NO_DEVICE = re.compile(
    r"symbol|abbreviation|parameter|description|meaning|(remark|comment|note|bemerkung|remarque)\w*"
)
_NO_NAME = re.compile(r"(values?|werte?|valeurs?|data|results?|(failure )?rates?|ausfallraten?|fits?)\b.*")


def turned_table(sheet: Sheet, columns: ColumnMap) -> Table | None:
    """None where no column lists failure data."""
    if not sheet.rows or len(sheet.rows) > _MOST_ROWS or columns.usual_only:
        return None
    used = sorted({column for row in sheet.rows.values() for column in row})
    labels = {column: _labels(sheet, column, columns) for column in used[:_SIDE_COLUMNS]}
    counts = {column: sum(header.key in FAILURE_DATA for header in found.values()) for column, found in labels.items()}
    side = max(labels, key=lambda column: (counts[column], len(labels[column])))
    filled = [number for number, row in sheet.rows.items() if any(column > side for column in own_cells(row))]
    if not any(labels[side][number].key in FAILURE_DATA for number in filled if number in labels[side]):
        return None
    top = _top_row(sheet, side, labels[side], filled)
    filled = [number for number in filled if number >= top]
    turned = Sheet(sheet.file, sheet.name, {}, sheet.delimiter, turned=True)
    for column in (column for column in used if column >= side):
        turned.rows[column] = {n: sheet.rows[n][column] for n in filled if column in sheet.rows[n]}
        turned.rows[column] = {
            n: cell._replace(spilled=False, repeated=False) for n, cell in turned.rows[column].items()
        }
    starts_with_a_parameter = top in labels[side] and labels[side][top].key not in (*_IDS, "failure_mode")
    names = 0 if starts_with_a_parameter else top  # a row that the file does not have
    titles = [as_text(sheet, number) for number in sheet.rows if number not in filled]
    titles += _take_side_columns(turned, side, names, columns)
    titles += _name_devices(turned, side, names, labels[side])
    layout = find_layout(turned, side, {}, columns)
    body = {number: row for number, row in turned.rows.items() if number != side}
    return Table(turned, layout, (side,), titles, dict(body)) if layout and layout.kind == "devices" and body else None


def _labels(sheet: Sheet, column: int, columns: ColumnMap) -> dict[int, Header]:
    texts = {number: row[column].text for number, row in sheet.rows.items() if column in own_cells(row)}
    entries = {number: columns.entry(sheet, [text]) for number, text in texts.items()}
    headers = {n: columns.header(entry, texts[n]) if entry else columns.read(texts[n]) for n, entry in entries.items()}
    return {number: header for number, header in headers.items() if header}


def _top_row(sheet: Sheet, side: int, labels: dict[int, Header], filled: list[int]) -> int:
    """The first row that names a device or holds a parameter, or else a row of headers close above it."""
    first = min(number for number in filled if number in labels and labels[number].key not in ("revision", "date"))
    above = [number for number in filled if first - 3 < number < first]
    is_title_block = bool(above) and sheet.rows[above[-1]].get(side, Cell("")).text.endswith(":")
    return above[-1] if above and not is_title_block and labels[first].key not in _NAMES_ITSELF else first


def _take_side_columns(turned: Sheet, side: int, top: int, columns: ColumnMap) -> list[Remark]:
    """A column of units goes into the parameters' names, and those of symbols and remarks are set aside."""
    aside = []
    for number, row in [entry for entry in turned.rows.items() if entry[0] != side]:
        title = row[top].text if top in row else ""
        header, cells = columns.read(title), {n: cell for n, cell in row.items() if n != top and not is_blank(cell)}
        if (header and header.key == "unit") or _are_units([cell.text for cell in cells.values()]):
            for n, cell in cells.items():
                label = turned.rows[side].get(n)
                if label and not label.text.endswith((f"[{cell.text}]", f"({cell.text})")):
                    turned.rows[side][n] = label._replace(content=f"{label.text} [{cell.text}]")
            del turned.rows[number]
        elif _NO_DEVICE.fullmatch(spelt(title)) or not cells:
            aside += [Remark(Spot(turned, number, n), cell.text) for n, cell in cells.items()]
            del turned.rows[number]
    return aside


def _are_units(texts: list[str]) -> bool:
    no_figures = all(len(text) < 20 and (not text[0].isdigit() or text.startswith("1/")) for text in texts)
    return no_figures and any(unit_in("rate", text) for text in texts)


def _name_devices(turned: Sheet, side: int, top: int, labels: dict[int, Header]) -> list[Remark]:
    """A column headed "Value" takes its name from a row such as "Model", or else from the sheet."""
    turned.rows[side] = {**turned.rows[side], top: Cell("id")}
    naming = [number for key in _IDS for number, header in labels.items() if header.key == key and number != top]
    devices, headings = [number for number in turned.rows if number != side], []
    for number in devices:
        row = turned.rows[number]
        if top in row and not _NO_NAME.fullmatch(spelt(row[top].text)):
            continue
        if top in row:
            headings.append(Remark(Spot(turned, number, top), row[top].text))
        name = turned.name or PureWindowsPath(turned.file).stem
        name = name if len(devices) == 1 else f"{name} {column_name(number)}"
        row[top] = next((row[n] for n in naming if n in row), Cell(name))
    return headings
