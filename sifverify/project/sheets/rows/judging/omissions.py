"""Whether a cell that is left out of a row matters, in the light of the rest of that row."""

import contextlib
import re
from collections.abc import Iterator
from typing import Any

from sifverify.project.format.tag_lists import expand
from sifverify.project.sheets.cells import Cell, Spot
from sifverify.project.sheets.headers.claims import Claims, claims_in, is_a_condition, says_absent
from sifverify.project.sheets.headers.column_names import Header
from sifverify.project.sheets.headers.equipment import names_equipment
from sifverify.project.sheets.headers.layout import OWN_DATA
from sifverify.project.sheets.headers.vocabulary import spelt, without_accents
from sifverify.project.sheets.rows.lists import channels_of, names_in, votes_in
from sifverify.project.sheets.rows.records import Line
from sifverify.project.sheets.rows.values import is_no, read_cell
from sifverify.units.quantities import parse_time

_LEVEL = re.compile(r"((target|required|overall) )?([eacf]?il|.*integrity level)( target| required| \(.*\))?")
_PARTIAL_TEST = re.compile(r"\bpv?st\b|partial|teilhub")
_STATUS = re.compile(r"\bstatu[st]\b|^(installed|fitted|in service|active|zustand|etat)\W*$")
_DELAY = re.compile(r"(clos\w+|open\w+|strok\w+|travel|response|trip) time|(schliess|stell|lauf)zeit|temps de ferm")
_DESCRIBES = re.compile(r"type?\b|kind|model|class|categor", re.IGNORECASE)


def stated(line: Line, key: str) -> list[Any]:
    """For the row as a whole, and for each of its subsystems."""
    return [record.values[key] for record in (line.record, *line.subsystems.values()) if key in record.values]


def votes_of(line: Line) -> frozenset[str]:
    """Empty unless the row is that of one subsystem, and states its vote."""
    return votes_in(stated(line, "vote")) if "subsystem" in line.record.values else frozenset()


def matters_in_row(line: Line, title: str, cell: Cell) -> bool:
    """For a column that is not understood."""
    name = without_accents(spelt(title.replace("ß", "ss")))
    if _PARTIAL_TEST.search(name) and (is_no(cell.text) or says_absent(cell.text)):
        return any(stated(line, key) for key in ("partial_test_interval", "partial_test_coverage"))
    if line.kind != "functions":
        return line.kind == "devices" and is_a_condition(cell.text)
    if _STATUS.search(name):
        return says_absent(cell.text) or (is_no(cell.text) and not re.search("stat", name))
    if _DELAY.search(name) and cell.text.lstrip("<≤~= ")[:1].isdigit():
        return bool(stated(line, "process_safety_time"))
    return names_equipment(title) and not is_no(cell.text) and cell.text != "1"


def contradicts_row(line: Line, header: Header, cell: Cell) -> bool:
    """For a column that is known, and otherwise has no bearing in its kind of table."""
    if line.kind == "devices" and header.key == "target_sil":
        sil, capability, tolerance = (_level(text) for text in (cell.text, stated(line, "sc"), stated(line, "hft")))
        has_rates = any(stated(line, key) for key in (*OWN_DATA, "failure_rate"))
        return bool(sil) and (sil < capability or (tolerance > 0 and has_rates))
    if header.key == "response_time":
        with contextlib.suppress(ValueError):
            delay = parse_time(read_cell(cell, header, False))
            return any(delay > parse_time(limit) for limit in stated(line, "process_safety_time"))
        return bool(stated(line, "process_safety_time"))
    return False


def _level(written: object) -> int:
    """Of several, such as "2/3", the lowest."""
    return min(map(int, re.findall(r"(?<![0-9.])[0-4](?![0-9])", str(written))), default=0)


def several_tags_as_device(line: Line) -> Iterator[tuple[Spot, str]]:
    """Each device that is named like several tags, where nothing else says how many there are."""
    for record in (line.record, *line.subsystems.values()):
        written, values = record.values.get("device", []), record.values
        for name in written if isinstance(written, list) else [written]:
            with contextlib.suppress(ValueError):
                count = len(expand(name)) if isinstance(name, str) and "+" not in name and "," not in name else 1
                is_counted = "tags" in values or count in (channels_of(values.get("vote")), values.get("quantity"))
                if count > 1 and not is_counted:
                    yield record.at("device"), name


def claims_of_cell(title: str, cell: Cell) -> Claims:
    """The integrity levels for the environment and for assets are targets too."""
    level = re.fullmatch(r"(?:[a-z]?il)?[ -]?([1-4])", cell.text.lower())
    if level and _LEVEL.fullmatch(spelt(title)):
        return Claims(sil=int(level[1]))
    return claims_in(f"{title}: {cell.text}" if cell.text[:1].isalpha() and not is_no(cell.text) else cell.text)


def other_names(line: Line, title: str | None, cell: Cell) -> frozenset[str]:
    """What may be ids of devices. With no `title`, or one such as "Type", the row's own devices do not count."""
    names = names_in(cell.text)
    if title is None or _DESCRIBES.search(title):
        for chain in stated(line, "device"):
            names -= {name for text in (chain if isinstance(chain, list) else [chain]) for name in names_in(str(text))}
    return frozenset(name for name in names if re.search(r"[^\W\d]", name))
