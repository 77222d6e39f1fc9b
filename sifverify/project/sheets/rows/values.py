"""A cell to the value that a project file would hold. What could be read in two ways is refused."""

import datetime
import re
import tomllib
from collections.abc import Collection
from typing import Any

from sifverify.errors import CodedValueError
from sifverify.project.sheets.cells import Cell, Sheet
from sifverify.project.sheets.headers.column_names import Header
from sifverify.project.sheets.headers.vocabulary import NAME_LISTS, SHARE_LISTS, TEXT_LISTS
from sifverify.units.numbers import split_number, tidy
from sifverify.units.quantities import parse_vote

_BLANKS = {"n/a", "na", "n.a.", "n.a", "n/a.", "not applicable", "-", "--", "---", ""}
_DECIMAL_COMMA = re.compile(r"[0-9]+,[0-9]+(?![0-9,]) ?[^\s,]*")
_DECIMAL_POINT = re.compile(r"0\.[0-9]|[0-9]+\.([0-9]{1,2}|[0-9]{4,}|[0-9]+[eE][-+0-9]+)(?![0-9.])")
_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9.,]| ?[ex] ?[-+0-9])")
_SEPARATORS = r"\s*[\n,;]\s*|\s*\+\s*|\s+&\s+"


def is_blank(cell: Cell) -> bool:
    return isinstance(cell.content, str) and len(cell.content) < 20 and tidy(cell.content) in _BLANKS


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
    if header.dimension is None:
        return cell.text
    text = tidy(cell.text)
    if decimal_commas and isinstance(content, str) and (found := _MAY_BE_THOUSANDS.match(text)):
        thousands, decimals = found[0].replace(".", ""), found[0] + "0"
        raise CodedValueError(
            "ambiguous",
            f"{found[0]} is ambiguous in this file, since the point may mark thousands; "
            f"write {thousands} or {decimals}",
        )
    amount, unit = split_number(text) or (0.0, text)
    if unit:
        return cell.text
    if not header.unit:
        return int(amount) if amount.is_integer() and amount < 1e15 else amount
    # A β of 100 % is never meant, so 1 is 1 % there.
    if header.unit == "%" and 0 < amount <= 1 and not (amount == 1 and header.key.startswith("beta")):
        raise CodedValueError(
            "ambiguous",
            f'{amount:g} under a header in % is ambiguous; write "{amount:g} %" or "{100 * amount:g} %" in the cell',
        )
    return f"{amount:.15g} {header.unit}"


def as_list(key: str, text: Any, known: Collection[str] = ()) -> Any:
    """The entries of a key that takes a list. `known` are names that are never split."""
    if not isinstance(text, str) or key not in NAME_LISTS | TEXT_LISTS | SHARE_LISTS or text in known:
        return text
    if key in SHARE_LISTS:
        return _fractions(text)
    if is_toml_list(text):
        try:
            return tomllib.loads(f"entries = {text}")["entries"]
        except (tomllib.TOMLDecodeError, RecursionError):
            raise ValueError('is not a list; write it like ["one", "two"], or without brackets') from None
    entries = [entry for entry in re.split(_SEPARATORS if key in NAME_LISTS else r"\s*\n\s*", text) if entry]
    return entries[0] if key == "device" and len(entries) == 1 else entries


def is_toml_list(text: str) -> bool:
    """That form is for entries that hold a separator, and is taken letter by letter."""
    return bool(re.match(r"\[[\s\[]*[\"'\]]", text))


def _fractions(text: str) -> list[str]:
    """A comma parts two figures where a space follows it, or where points mark the decimals."""
    separators = r"[;\n]|,\s" + ("|," if "." in text else "")
    return [entry.strip().strip("\"'") for entry in re.split(separators, text.strip("[]")) if entry.strip()]


def tag_list(text: Any, vote: Any = None) -> Any:
    """`XY-1 + XV-1, XY-2 + XV-2` tags each device of two channels, unless the vote is over all four."""
    tags = as_list("tags", text)
    if not isinstance(text, str) or is_toml_list(text):
        return tags
    rows = [as_list("tags", row) for row in re.split(r"[\n,;]", text.strip()) if row.strip()]
    rows = [[tag.strip() for tag in row] for row in rows]
    if len(rows) > 1 and min(map(len, rows)) > 1 and channels_of(vote) != len(tags):
        return rows
    return tags


def channels_of(vote: Any) -> int | None:
    """None where no vote is stated, or it cannot be read."""
    try:
        return parse_vote(vote).n
    except ValueError:
        return None
