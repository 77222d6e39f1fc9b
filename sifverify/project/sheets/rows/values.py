"""A cell to the value that a project file would hold. What could be read in two ways is refused."""

import datetime
import re
from typing import Any

from sifverify.errors import CodedValueError
from sifverify.project.sheets.cells import Cell, Sheet
from sifverify.project.sheets.headers.column_names import Header
from sifverify.units.display import YEAR
from sifverify.units.numbers import split_number, tidy
from sifverify.units.quantities import parse_rate, parse_time

_BLANKS = {"n/a", "na", "n.a.", "n.a", "n/a.", "not applicable", "-", "--", "---", ""}
_BLANKS |= {"k.a.", "k. a.", "n.z.", "entfällt", "s.o.", "s/o", "sans objet", "néant"}
_NO = re.compile(r"no?|none|nil|false|0|not (installed|fitted|used|required)|nein|keine?r?|ohne|non|aucune?|sans")
_DECIMAL_COMMA = re.compile(r"[0-9]+,[0-9]+(?![0-9,]) ?[^\s,]*")
_DECIMAL_POINT = re.compile(r"0\.[0-9]|[0-9]+\.([0-9]{1,2}|[0-9]{4,}|[0-9]+[eE][-+0-9]+)(?![0-9.])")
_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9.,]| ?[ex] ?[-+0-9])")
_BOUND = re.compile(
    r"(?P<upper><=?|≤|max(imum|\.)?|up to|less than|at most)|>=?|≥|min(imum|\.)?|at least|(more|greater) than"
)
# For which values a bound is on the safe side. λDD and λS have no such side: more of them also raises the SFF.
_AT_MOST = {"lambda_du", "lambda_d", "pfd_avg", "pfh", "beta", "beta_d", "mttr", "mrt", "response_time", "operations"}
_AT_MOST |= {"demand_rate", "demand_duration", "hold_failure_rate", "test_error", "test_duration", "p_tif"}
_AT_MOST |= {"proof_test_interval", "partial_test_interval", "overhaul_interval", "diagnostic_interval", "mission_time"}
_AT_MOST |= {"certified_interval", "target_pfd", "target_pfh", "target_csu", "tolerable_hazard_rate"}
_AT_LEAST = {"dc", "sff", "proof_test_coverage", "partial_test_coverage", "switch_over", "mttfd", "b10d", "useful_life"}
_AT_LEAST |= {"certified_interval", "process_safety_time", "target_rrf", "target_mttfs"}
_OR_EQUAL = {"target_sil", "sc", "hft"}  # whole numbers, for which > 2 would be 3
_MODES = {
    "low": "niedrig|niedrige anforderung(srate)?|faible( sollicitation| demande)?|ldm?",
    "high": "hoch|hohe anforderung(srate)?|(forte|élevée?|haute)( sollicitation| demande)?|sollicitation élevée|hdm?",
    "continuous": "kontinuierlich|dauernd|continue?",
}
_NEVER = {"never": "nie|niemals|jamais"}
_WORDS = {"mode": _MODES, "demand_rate": _MODES, "proof_test_interval": _NEVER, "mttr": _NEVER}
_WORDS |= {"type": {"A": "typ a", "B": "typ b"}}


def is_blank(cell: Cell) -> bool:
    return isinstance(cell.content, str) and len(cell.content) < 20 and tidy(cell.content) in _BLANKS


def is_no(text: str) -> bool:
    return bool(_NO.fullmatch(tidy(text[:40])))


def has_decimal_commas(sheet: Sheet) -> bool:
    """Whether the sheet may come from where a point marks thousands. Only commas between cells rule that out."""
    texts = [cell.content for row in sheet.rows.values() for cell in row.values() if isinstance(cell.content, str)]
    if sheet.delimiter == ";" or any(map(_DECIMAL_COMMA.fullmatch, texts)):
        return True
    return sheet.delimiter not in (None, ",") and not any(map(_DECIMAL_POINT.match, texts))


def read_cell(cell: Cell, header: Header, decimal_commas: bool) -> Any:
    """Raises ValueError with the remedy."""
    if cell.fault:
        raise ValueError(cell.fault)
    content = cell.content
    if isinstance(content, datetime.date) and header.key == "date":
        return content.date() if isinstance(content, datetime.datetime) else content
    if not isinstance(content, str | int | float):
        raise ValueError("was turned into a date or a time of day; format the cell as text, and type it again")
    if isinstance(content, bool):
        return content
    for word, others in _WORDS.get(header.key, {}).items():
        if re.fullmatch(others, tidy(cell.text)):
            return word
    if header.dimension is None:
        return cell.text
    written = _without_bound(cell.text, header)
    text = tidy(written)
    if decimal_commas and isinstance(content, str) and (found := _MAY_BE_THOUSANDS.match(text)):
        thousands, decimals = found[0].replace(".", ""), found[0] + "0"
        raise CodedValueError(
            "ambiguous",
            f"{found[0]} is ambiguous in this file, since the point may mark thousands; "
            f"write {thousands} or {decimals}",
        )
    amount, unit = split_number(text) or (0.0, text)
    if header.inverted:
        return _inverse(written if unit else f"{amount:.15g} {header.unit}", header)
    if unit:
        return written
    if not header.unit:
        return int(amount) if amount.is_integer() and amount < 1e15 else amount
    # A β of 100 % is never meant, so 1 is 1 % there.
    if header.unit == "%" and 0 < amount <= 1 and not (amount == 1 and header.key.startswith("beta")):
        raise CodedValueError(
            "ambiguous",
            f'{amount:g} under a header in % is ambiguous; write "{amount:g} %" or "{100 * amount:g} %" in the cell',
        )
    return f"{amount:.15g} {header.unit}"


def _inverse(written: str, header: Header) -> str:
    """A cell with a unit of its own, such as "annual", may be no inverse at all."""
    is_interval = header.dimension == "time"
    try:
        size = parse_rate(written) if is_interval else parse_time(written)
    except ValueError:
        return written
    if size <= 0:
        if header.key == "proof_test_interval" and not size:
            return "never"
        raise ValueError(f'"{written}" gives no {"interval" if is_interval else "rate"}; correct it, or clear the cell')
    return f"{1 / (size * YEAR):.12g} y" if is_interval else f"{YEAR / size:.12g} /y"


def _without_bound(text: str, header: Header) -> str:
    """A bound counts only on its safe side."""
    bound = _BOUND.match(text.lower())
    figure = text[bound.end() :].strip() if bound else ""
    if not bound or not re.match(r"[0-9]|S(IL|C) ?[0-9]", figure):
        return text
    is_whole = header.key in _OR_EQUAL and not bound["upper"] and bound[0] != ">" and "than" not in bound[0]
    safe = _AT_MOST if bool(bound["upper"]) != header.inverted else _AT_LEAST
    is_sure = not header.inverted or re.fullmatch(r"[0-9.,]+", figure)
    if not header.part and is_sure and (is_whole or header.key in safe):
        return figure
    raise CodedValueError("ambiguous", f'"{text}" does not say how bad it can be; write the figure that is to count')
