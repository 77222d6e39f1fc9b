"""An XLSX cell as Excel shows it: with its number format, its raised text and what is struck out."""

import re
from typing import Any

from openpyxl.cell.rich_text import CellRichText, TextBlock

from sifverify.project.sheets.cells import Cell

_RAISED = str.maketrans("0123456789+-−–‑", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁻")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')  # in a number format
_TEN = re.compile(r"(?<![0-9.,a-wyzA-WYZ])(?<![a-zA-Z0-9]-)10 ?$")
_POWER = re.compile(r"[-−–‑+]?[0-9]{1,2}")
_FOOTNOTE = "has a raised or lowered mark beside its figure; take the mark out, and allow for its footnote"
_SCALED = "has a number format that shows another figure than it holds; give it the format General, and check it"


def shown(cell: Any, runs: CellRichText | None) -> Cell:
    """`runs` is its formatted text, where the cell does not bring that along."""
    value, struck = runs or cell.value, bool(cell.font and cell.font.strike)
    if cell.data_type == "e":
        return Cell(str(value), fault=f"holds the spreadsheet error {value}; mend its formula", struck=struck)
    if isinstance(value, CellRichText | tuple):
        return _formatted(list(value), struck)
    if isinstance(value, str):
        return Cell(_lines(value), struck=struck)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return Cell(value, struck=struck)
    return _number(value, cell.number_format or "")._replace(struck=struck)


def _lines(text: str) -> str:
    return text.replace("\r\n", "\n").strip()


def _number(value: float, number_format: str) -> Cell:
    layout = number_format.split(";")[0]
    if (prefixed := re.fullmatch(r'"([^"]*[^\W\d][^"]*)"(0+)', layout)) and value == int(value):
        return Cell(f"{prefixed[1]}{int(value):0{len(prefixed[2])}}")  # an id, such as SIF-007
    signs = _LITERAL.sub("", layout)
    printed = "".join(quoted or escaped for quoted, escaped in re.findall(r'"([^"]*)"|\\(.)', layout)).strip()
    in_thousands = re.search(r"[0#?],+(?![0#?,])", _LITERAL.sub("", number_format))
    doubt = _SCALED if value and (in_thousands or signs.count("%") > 1 or re.match(r"[ .,]*[0-9]", printed)) else ""
    if "%" in signs:
        return Cell(float(value) * 100, "%", doubt=doubt)
    return Cell(value, printed if re.search(r"[^\W\d]|%", printed) and not doubt else "", doubt=doubt)


def _formatted(runs: list[Any], struck: bool) -> Cell:
    """A run without a format of its own has the cell's. Raised text is a power of ten or of a unit, or else a mark."""
    text, erased, marked = "", "", False
    for piece, is_struck, position in _joined(runs, struck):
        if is_struck:
            erased += piece
        elif position == "superscript" and _is_power(text, piece.strip()):
            text += piece.translate(_RAISED)
        elif position == "superscript" and piece.strip():
            marked = True
            text += " " * piece.endswith(" ")
        elif position == "subscript" and text[-1:].isdigit() and piece[:1].isdigit():
            marked = True
        else:
            text += piece
    if not text.strip():
        return Cell(_lines(erased), struck=True)
    return Cell(_lines(text), doubt=_FOOTNOTE if marked else "", erased=" ".join(erased.split()))


def _joined(runs: list[Any], struck: bool) -> list[tuple[str, bool, str | None]]:
    """Neighbours that differ only in font or colour are one."""
    joined: list[tuple[str, bool, str | None]] = []
    for run in runs:
        look = (bool(run.font.strike), run.font.vertAlign) if isinstance(run, TextBlock) else (struck, None)
        before = joined.pop()[0] if joined and joined[-1][1:] == look else ""
        joined.append((before + str(run), *look))
    return joined


def _is_power(before: str, raised: str) -> bool:
    of_a_unit = before[-1:].isalpha() and raised.translate(_RAISED) == "⁻¹"
    return of_a_unit or bool(_TEN.search(before) and _POWER.fullmatch(raised))
