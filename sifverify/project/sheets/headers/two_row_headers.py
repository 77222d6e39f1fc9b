"""A table's headers, in one row or two. A heading in the upper row may change what the columns under it mean."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from sifverify.project.format.schema import Defaults, FunctionTable, GroupTable, Settings
from sifverify.project.sheets.cells import Row, Sheet, column_name
from sifverify.project.sheets.headers.column_map import IGNORED, ColumnMap
from sifverify.project.sheets.headers.column_names import CHANGES_MEANING, RESULT, Header
from sifverify.project.sheets.headers.header_units import multiplied, multiplier_in, same_unit, unit_in, unit_of
from sifverify.project.sheets.headers.vocabulary import SUBSYSTEM_NAMES, spelt, squashed
from sifverify.units.quantities import parse_time

GROUP_KEYS = {*GroupTable.model_fields, "group_name"} - {"members", "name"}
_OF_NO_SUBSYSTEM = {
    *FunctionTable.model_fields,
    *Defaults.model_fields,
    "function",
    "subsystem",
    "notes",
    RESULT,
    IGNORED,
}
_OF_NO_SUBSYSTEM -= {*GROUP_KEYS, "description"}


@dataclass
class Titles:
    """Each column's header in one piece, and what could not be worked into it."""

    texts: dict[int, str]
    headers: dict[int, Header] = field(default_factory=dict)  # those that are understood
    mapped: dict[int, str] = field(default_factory=dict)  # the entries of the user's map
    unread: dict[int, str] = field(default_factory=dict)  # headings
    with_unit: dict[int, str] = field(default_factory=dict)  # headings of which only the unit is read
    assumed: dict[int, str] = field(default_factory=dict)


def is_text(row: Row) -> bool:
    """Times count as text, since they may head the columns of a PFDavg."""
    return bool(row) and all(isinstance(cell.content, str) and _is_no_figure(cell.content) for cell in row.values())


def _is_no_figure(text: str) -> bool:
    with contextlib.suppress(ValueError):
        return not text[:1].isdigit() or parse_time(text) > 0
    return False


def titles_of(sheet: Sheet, row: Row, above: Row, columns: ColumnMap) -> Titles:
    """`above` is the upper row, or empty."""
    titles = Titles({column: cell.text for column, cell in row.items() if not cell.spilled})
    own = [column for column, cell in above.items() if not cell.spilled]
    headings = dict(_headings(row, above))
    titles.texts = dict(sorted((titles.texts | {c: above[c].text for c in own if c not in row}).items()))
    for column in sorted({*titles.texts, *range(1, max(titles.texts) + 2)} if columns.written else titles.texts):
        text, heading = titles.texts.get(column, ""), headings.get(column, "")
        if entry := columns.entry(sheet, [f"column {column_name(column)}", f"{heading} {text}", text]):
            titles.mapped[column], titles.headers[column] = entry, columns.header(entry, text)
        elif header := columns.read(text):
            titles.headers[column] = header
        if heading:
            _join(titles, column, heading, columns)
    keys = [header.key for header in titles.headers.values()]
    for column in (column for column in headings if column > max(own) and column not in above):
        header = titles.headers.get(column)
        if header and header.subsystem and header.key in Settings.model_fields and keys.count(header.key) == 1:
            titles.assumed[column] = f'"{row[column].text}" is taken to be of the {headings[column].lower()} alone.'
    return titles


def _headings(row: Row, above: Row) -> Iterator[tuple[int, str]]:
    """A heading reaches as far as it is merged; where none is merged, as in CSV, up to the next."""
    merged, heading = any(cell.spilled for cell in above.values()), None
    for column in sorted({*above, *row}):
        if column in above:
            heading = above[column].text if column in row and row[column].text != above[column].text else None
        elif merged:
            heading = None
        if heading and not row[column].spilled:
            yield column, heading


def _join(titles: Titles, column: int, heading: str, columns: ColumnMap) -> None:
    text, header = titles.texts[column], titles.headers.get(column)
    whole = re.sub(r"\b(\w+) \1\b", r"\1", f"{heading} {text}", flags=re.IGNORECASE)
    if subsystem := SUBSYSTEM_NAMES.get(squashed(re.sub(r"\(s\)|sub-?system", "", spelt(heading)))):
        if header is None or header.key not in _OF_NO_SUBSYSTEM:
            titles.texts[column] = whole
            if header and not header.subsystem:
                titles.headers[column] = header._replace(subsystem=subsystem)
        return
    joined = columns.read(whole)
    if column not in titles.mapped and joined and not joined.fault:
        titles.texts[column], titles.headers[column] = whole, joined
    elif header is None and (own := columns.read(heading)) and _repeats_unit(text, own):
        titles.texts[column], titles.headers[column] = heading, own
    elif header is None:
        titles.texts[column] = text if text.startswith("#") else whole
    elif not header.dimension:
        titles.unread[column] = heading
    elif column not in titles.mapped and _changes_meaning(heading, header):
        remedy = f'say what it holds, with --column "{whole}=KEY", or leave it out with "{whole}={IGNORED}"'
        fault = f'stands under "{heading}", which may change its meaning; {remedy}'
        titles.headers[column] = header._replace(fault=("ambiguous", fault))
    elif (scaled := under(heading, header)) is None:
        titles.unread[column] = heading
    else:
        titles.headers[column], titles.with_unit[column] = scaled, heading


def _repeats_unit(text: str, header: Header) -> bool:
    """As "h" does under "MTTR (h)", or "-" under "Type"."""
    with contextlib.suppress(ValueError):
        unit = unit_of(header.dimension, spelt(text).strip("[]()"))
        return not unit or (bool(header.unit) and same_unit(unit, header.unit))
    return False


def _changes_meaning(heading: str, header: Header) -> bool:
    """A heading such as "Dangerous failures" may only repeat what a rate's own header says."""
    words = set(CHANGES_MEANING.findall(spelt(heading)))
    kind = "dangerous" if header.key.startswith("lambda_d") else "safe"
    return bool(words) and not (header.key.startswith("lambda") and words == {kind})


def under(heading: str, header: Header) -> Header | None:
    """A header with the unit or the multiplier of a heading or title. None where that names neither for it."""
    unit = unit_in(header.dimension, heading)
    is_failure_rate = header.key.startswith("lambda") or header.key == "failure_rate"
    if unit and not header.unit:
        return header._replace(unit=unit)
    if not is_failure_rate or not header.unit:
        return None
    if (scale := multiplier_in(spelt(heading))) and (scaled := multiplied(header.unit, scale[0])):
        agrees = unit is None or same_unit(unit, scaled)
        return (
            header._replace(unit=scaled) if agrees else header._replace(fault=("conflict", conflict(heading, header)))
        )
    if unit and same_unit(unit, header.unit):
        return header
    return header._replace(fault=("conflict", conflict(heading, header))) if unit else None


def conflict(heading: str, header: Header) -> str:
    return f'"{heading}" names another unit than the header, {header.unit}; make them agree'
