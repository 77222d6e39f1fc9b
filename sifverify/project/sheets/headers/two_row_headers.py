"""The upper row of a header in two rows. A heading there may change what the columns under it mean."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from sifverify.errors import ProblemCode
from sifverify.project.format.schema import GroupTable, Settings
from sifverify.project.sheets.cells import Row
from sifverify.project.sheets.headers.column_names import Header, read_header, unit_in
from sifverify.project.sheets.headers.vocabulary import SUBSYSTEM_NAMES, spelt, squashed
from sifverify.units.quantities import rate_unit

GROUP_KEYS = {*GroupTable.model_fields, "group_name"} - {"members", "name"}
_CHANGES_MEANING = re.compile(
    r"\b(partial|pv?st|stroke|achieved|actual|calculated|results?|with|without|safe|dangerous|diagnostics?|overhaul"
    r"|old|previous|proposed|min|max|best|lower|upper)\b"
)


@dataclass
class Titles:
    """Each column's header in one piece, and what could not be worked into it."""

    texts: dict[int, str]
    faults: dict[int, tuple[ProblemCode, str]] = field(default_factory=dict)
    unread: dict[int, str] = field(default_factory=dict)
    assumed: dict[int, str] = field(default_factory=dict)
    joined: int = 0  # how many are understood together with their heading


def is_text(row: Row) -> bool:
    return bool(row) and all(isinstance(c.content, str) and not c.content[:1].isdigit() for c in row.values())


def titles_of(row: Row, above: Row) -> Titles:
    titles = Titles({column: cell.text for column, cell in row.items() if not cell.spilled})
    own = [column for column, cell in above.items() if not cell.spilled]
    if len(own) == 1 and own[0] <= min(row):  # the title of the whole table
        for column, text in titles.texts.items():
            if fault := unit_conflict(above[own[0]].text, read_header(text)):
                titles.faults[column] = "conflict", fault
        return titles
    headings = dict(_headings(row, above))
    for column, heading in headings.items():
        _join(titles, column, heading)
    titles.texts = dict(sorted((titles.texts | {c: above[c].text for c in own if c not in row}).items()))
    last = [column for column in headings if column > max(own) and column not in above]
    keys = [header.key for text in titles.texts.values() if (header := read_header(text))]
    for column in last:
        header = read_header(titles.texts[column])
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


def _join(titles: Titles, column: int, heading: str) -> None:
    text = titles.texts[column]
    header = read_header(text)
    if subsystem := SUBSYSTEM_NAMES.get(squashed(spelt(heading))):
        if header and header.key in GROUP_KEYS:
            titles.texts[column] = f"{subsystem} {text}"
            titles.joined += 1
        return
    whole = re.sub(r"\b(\w+) \1\b", r"\1", f"{heading} {text}", flags=re.IGNORECASE)
    if (joined := read_header(whole)) and not joined.fault:
        titles.texts[column] = whole
        titles.joined += 1
    elif header is None or not header.dimension:
        titles.unread[column] = heading
    elif fault := unit_conflict(heading, header):
        titles.faults[column] = "conflict", fault
    elif _CHANGES_MEANING.search(spelt(heading)) and not (header.key.startswith("lambda") and _agrees(heading, header)):
        remedy = "give the column one header that says it all, or start its header with # to leave it out"
        titles.faults[column] = "ambiguous", f'stands under "{heading}", which may change its meaning; {remedy}'
    elif not header.unit and (unit := unit_in(header.dimension, heading)):
        titles.texts[column] = f"{text} [{unit}]"
        titles.joined += 1
    else:
        titles.unread[column] = heading


def _agrees(heading: str, header: Header) -> bool:
    """Whether a heading such as "Dangerous failures" only repeats what a rate's own header says."""
    kind = "dangerous" if header.key.startswith("lambda_d") else "safe"
    return set(_CHANGES_MEANING.findall(spelt(heading))) == {kind}


def unit_conflict(heading: str, header: Header | None) -> str | None:
    if not header or header.dimension != "rate" or not header.unit or not header.key.startswith("lambda"):
        return None
    unit = unit_in("rate", heading)
    sizes = {f"{rate_unit(written.lower()):.9g}" for written in (unit or header.unit, header.unit)}
    return f'"{heading}" names another unit than the header, {header.unit}; make them agree' if len(sizes) > 1 else None
