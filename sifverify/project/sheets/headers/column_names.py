"""A column's header to its key and unit."""

import contextlib
import difflib
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from sifverify.errors import ProblemCode, code_of
from sifverify.project.sheets.headers.vocabulary import (
    KEYS,
    PART_NAMES,
    SUBSYSTEM_NAMES,
    dimension,
    parts_of,
    spelt,
    squashed,
)
from sifverify.units.numbers import split_number
from sifverify.units.quantities import rate_unit, time_unit

_LONGEST = 80
_NO_UNIT = {"", "-", "a/b", "a or b", "moon", "0-4", "1-4", "1-3", "0-1", "fraction"}
_BRACKETS = re.compile(r"([^(\[]*)[(\[](.*)[)\]] ?")
_TELLTALES = re.compile(
    r"lambda|beta|[?%\ufffd]|\b(fits?|d[du]|s[du]|rates?|coverage|intervals?|mt[tb]?[rf]d?|pf[dh]\w*|life\w*|tests?)\b"
    r"|\b(units?|uom|replace\w*|qty|quantity)\b"
)


class Header(NamedTuple):
    key: str
    unit: str = ""  # as a project file would spell it
    part: str | None = None  # of an uncertain value
    subsystem: str | None = None
    fault: tuple[ProblemCode, str] | None = None

    @property
    def dimension(self) -> str | None:
        return dimension(self.part if self.part and self.part not in ("low", "high") else self.key)


def unit_of(measures: str | None, written: str) -> str:
    """A header's unit as it is put after a number. Raises ValueError where it is no unit of that dimension."""
    written = written.strip(" ,_").removeprefix("in ").replace("_", " ")
    if written in _NO_UNIT:
        return ""
    if measures == "fraction" and written in ("%", "percent", "per cent", "pct"):
        return "%"
    if measures == "time" and time_unit(written):
        return written
    if measures == "rate":
        if rate_unit(written):
            return "FIT" if written.startswith("fit") else re.sub(r"^1 ?/", "/", written)
        scale, rest = split_number(re.sub(r"^x ?", "", re.sub(r"^e-", "1e-", written))) or (1.0, "")
        if 0 < scale < 1 and (size := rate_unit(rest)):
            return f"/{1 / (scale * size):.12g} h"
    wanted = {"rate": "[FIT] or [1/h]", "time": "[h], [months] or [years]", "fraction": "[%]"}.get(measures or "")
    raise ValueError(f'cannot read the unit "{written}"; {f"write it like {wanted}" if wanted else "leave it out"}')


def unit_in(measures: str, text: str) -> str | None:
    """The unit that a heading ends in, or holds in brackets."""
    for part in re.split(r"[()\[\]]", spelt(text[:200])):
        words = part.split()
        for start in range(len(words)):
            with contextlib.suppress(ValueError):
                if unit := unit_of(measures, " ".join(words[start:])):
                    return unit
    return None


@lru_cache(maxsize=8192)
def read_header(text: str) -> Header | None:
    """None where it is not known."""
    if len(text) > _LONGEST or not re.match(r"\s*[^\W\d_]", text):
        return None
    name = spelt(text)
    if header := _plain(name):
        return header
    for prefix, rest in [(name, "device"), *_splits(name)]:
        if (subsystem := SUBSYSTEM_NAMES.get(squashed(prefix))) and (header := _plain(rest)):
            return header._replace(subsystem=subsystem)
    return None


def understood(text: str) -> bool:
    return read_header(text) is not None


def _splits(name: str) -> Iterator[tuple[str, str]]:
    """At each word's end, the longest start first."""
    for found in reversed(list(re.finditer(r"(?<=[^\W_])(?![^\W_])", name))):
        yield name[: found.start()], name[found.start() :].strip(" _.:-")


def _named(name: str) -> Header | None:
    if key := KEYS.get(squashed(name)):
        return Header(key)
    for start, rest in _splits(name):
        if (key := KEYS.get(squashed(start))) and (part := PART_NAMES.get(squashed(rest))) in parts_of(key):
            return Header(key, part=part)
    return None


def _plain(name: str) -> Header | None:
    """A header that names no subsystem."""
    bracketed = _BRACKETS.fullmatch(name)
    outside, inside = bracketed.groups() if bracketed else ("", "")
    header = _named(outside)
    if header and header.dimension in ("rate", "time", "fraction"):
        try:
            return header._replace(unit=unit_of(header.dimension, inside))
        except ValueError as error:
            return _named(name) or header._replace(fault=(code_of(error), str(error)))
    readings = [(name, ""), (outside, inside), (inside, outside), *_splits(name)]
    for named, unit in readings + [(rest, start) for start, rest in _splits(name) if start in ("fit", "fits")]:
        if header := _named(named):
            try:
                return header._replace(unit=unit_of(header.dimension, unit))
            except ValueError:
                continue
    return None


def may_be_data(text: str) -> bool:
    """Whether a header that is not known may be a slip, or failure data by another name."""
    name = spelt(text[:_LONGEST]).replace("_", " ")
    first = squashed(re.split(r"[(\[]", name)[0])
    measured = (known for known, key in KEYS.items() if dimension(key) or key in ("detected_faults", "ccf_model"))
    return bool(_TELLTALES.search(name) or difflib.get_close_matches(first, list(measured), 1, 0.75))
