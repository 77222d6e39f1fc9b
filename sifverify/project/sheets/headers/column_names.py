"""A column's header to its key and unit."""

import contextlib
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from sifverify.errors import ProblemCode, code_of
from sifverify.project.sheets.headers.header_units import inverse_unit, multiplied, multiplier_in, unit_of
from sifverify.project.sheets.headers.other_names import INVERSES, rate_named
from sifverify.project.sheets.headers.vocabulary import (
    KEYS,
    OTHER_KEYS,
    PART_NAMES,
    SUBSYSTEM_NAMES,
    USUAL_SUBSYSTEM_NAMES,
    dimension,
    parts_of,
    spelt,
    squashed,
    without_accents,
)
from sifverify.units.quantities import parse_time

RESULT = "result"  # in place of a key, for what an earlier calculation gave
CHANGES_MEANING = re.compile(
    r"\b(partial|pv?st|stroke|achieved|actual|calculated|results?|with|without|safe|dangerous|diagnostics?|overhaul"
    r"|old|previous|proposed|min|max|best|lower|upper)\b"
)
_LONGEST = 120
_BRACKETS = re.compile(r"([^(\[]*)[(\[](.*)[)\]] ?")
_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_HINT = re.compile(
    r"(see |foot)?notes? ?[0-9a-z]?|[1-9]|optional|mandatory|if (any|known|applicable)|(e\.? ?g|z\. ?b|ex)\b.*"
    r"|((as )?per |acc\w*\.? to |nach |selon )?(din )?(iec|iso|en) ?[0-9]{5}.*|(from )?(the )?fmeda"
)
_OF_A_CHOICE = re.compile(r"\b(spurious|trips?|erreicht\w*|atteint\w*|ist|alt|ancien\w*|obtained|verified|claimed)\b")
_TEST_INTERVAL = r"(?:t ?1|t ?i|pti|t ?\[? ?proof ?\]?|t ?p|t|τ|(?:proof[ -]?)?test interval)"
_INTERVAL = re.compile(
    rf"(?<![a-z0-9])(?:(?:@|at|for|bei|für|pour) ?)?(?:{_TEST_INTERVAL} ?[=:]? ?)?([0-9][0-9.,]* ?-?[a-zäé]+)(?![a-z])"
)
_ACHIEVED = (
    r"achieved|actual|calculated|calc|computed|results?|resulting|obtained|verified|erreicht\w*|berechnet\w*|ist"
)
_ACHIEVED += r"|ergebnis|atteinte?|calculee?|obtenue?|resultats?|verification"
_MEASURES = r"sil( level)?|rrf|frr|pfd ?(avg)?|pfh ?d?|mttfs|hft|risk reduction( factor)?"
_RESULT = re.compile(
    rf"({_ACHIEVED}) ({_MEASURES})|({_MEASURES}) ({_ACHIEVED})|(total|overall|sif|gesamt) (pfd ?(avg)?|pfh)"
    r"|(pfd ?(avg)?|pfh) (total|overall|gesamt)"
)
_WANTED = r"(?:(?:from|per|by|acc to) )?lopa(?: results?| study)?|max(?:imum)?|required|requirements?|req|reqd|targets?"
_WANTED += r"|allowed|allowable|tolerable"
_TARGET = re.compile(rf"(?:(?:{_WANTED}) )*(sil|rrf|pfd|pfh)(?: ?avg| level)?(?: ?(?:{_WANTED}))*")


class Header(NamedTuple):
    key: str
    unit: str = ""  # as a project file would spell it
    part: str | None = None  # of an uncertain value
    subsystem: str | None = None
    fault: tuple[ProblemCode, str] | None = None
    interval: str = ""  # between proof tests, for which a PFDavg or PFH is given
    literal: bool = False  # it is the key itself, or the user has mapped it: no other meaning is looked for
    loose: bool = False  # it is known only by one of the `other_names`, or once a hint is dropped
    inverted: bool = False  # its unit is that of a frequency where the key is an interval, or the other way round

    @property
    def dimension(self) -> str | None:
        return dimension(self.part if self.part and self.part not in ("low", "high") else self.key)


@lru_cache(maxsize=8192)
def read_header(text: str) -> Header | None:
    """None where it is not known."""
    if len(text) > _LONGEST or not re.match(r"\s*[^\W\d_]", text):
        return None
    name = spelt(text)
    usual = _whole(name, widely=False)
    if usual and not usual.fault:
        return usual._replace(literal=text.split()[0] == usual.key and (text == usual.key or "_" in usual.key))
    for wider in (_whole, _as_result, _as_target, _as_inverse, _for_an_interval, _without_multiplier, _without_hints):
        if (header := wider(name)) and not header.fault:
            return header._replace(loose=True)
    return usual


def _whole(name: str, widely: bool = True) -> Header | None:
    """By the usual names, or `widely` by the other names too."""
    if header := _plain(name, widely):
        return header
    subsystems = SUBSYSTEM_NAMES if widely else USUAL_SUBSYSTEM_NAMES
    for prefix, rest in [(name, "device"), *_splits(name)]:
        if (subsystem := subsystems.get(squashed(prefix))) and (header := _plain(rest, widely)):
            return header._replace(subsystem=subsystem)
    for start, suffix in _splits(name) if widely else ():  # as in "architecture capteurs"
        if (subsystem := subsystems.get(squashed(suffix))) and len(suffix) > 4 and (header := _plain(start)):
            return header._replace(subsystem=subsystem)
    return None


def _as_result(name: str) -> Header | None:
    words = " ".join(re.findall("[a-z]+", without_accents(re.sub(r"[(\[][^)\]]*/ ?h\w*[)\]]", "", name))))
    return Header(RESULT) if _RESULT.fullmatch(words) else None


def _as_target(name: str) -> Header | None:
    """As in "PFDavg (LOPA)". A PFH needs its unit."""
    per_hour = re.search(r"[(\[] ?(1 ?/|/|per) ?h(r|our)? ?[)\]]", name)
    words = " ".join(re.findall(r"[^\W_]+|%", name.replace(per_hour[0], "") if per_hour else name))
    found = _TARGET.fullmatch(words)
    if not found or not re.search(_WANTED, words) or (per_hour and found[1] != "pfh"):
        return None
    return Header(f"target_{found[1]}", "/h" if per_hour else "")


def _as_inverse(name: str) -> Header | None:
    """As in "Tests per year", and "Demand interval (years)"."""
    for start, rest in _splits(name):
        prefixes = [(None, start), *((SUBSYSTEM_NAMES.get(squashed(a), ""), b) for a, b in _splits(start))]
        for subsystem, named in (entry for entry in prefixes if entry[0] != ""):
            key = next((key for key, form in INVERSES.items() if form.fullmatch(squashed(named))), None)
            if key and (unit := inverse_unit(key, name, rest.strip("()[] "))):
                return Header(key, unit, subsystem=subsystem, inverted=True)
    return None


def _for_an_interval(name: str) -> Header | None:
    """As in "PFDavg (T1 = 2 a)"."""
    for found in _INTERVAL.finditer(name):
        rest = re.sub(r"[(\[][ ,]*[)\]]", "", name[: found.start()] + name[found.end() :]).strip(" ,")
        header = _plain(rest)
        if header and header.key in ("pfd_avg", "pfh") and not header.fault and not header.part:
            with contextlib.suppress(ValueError):
                return header._replace(interval=found[1]) if parse_time(found[1]) else None
    return None


def _without_multiplier(name: str) -> Header | None:
    """As in "λDU x 1E-6 (/h)"."""
    multiplier, rest = multiplier_in(name) or (None, "")
    header = _whole(rest)
    if not (multiplier and header and header.dimension == "rate" and header.unit):
        return None
    unit = multiplied(header.unit, multiplier)
    return header._replace(unit=unit) if unit else None


def _without_hints(name: str) -> Header | None:
    """Brackets may hold a unit, the symbol, a list of choices or a plural, but nothing that changes the meaning."""
    bare = _whole(" ".join(_BRACKET.sub(" ", name).split()))
    if bare is None or bare.fault:
        return None
    for inside in (hint.strip() for hint in _BRACKET.findall(name)):
        again = _plain(inside)
        if again and (again.key, again.part) == (bare.key, bare.part):
            bare = bare._replace(unit=bare.unit or again.unit)
            continue
        with contextlib.suppress(ValueError):
            if not bare.unit:
                bare = bare._replace(unit=unit_of(bare.dimension, inside))
                continue
        if not _HINT.fullmatch(inside) and not _lists_choices(bare, inside):
            return None
    return bare


def _lists_choices(header: Header, hint: str) -> bool:
    if header.dimension and header.key not in ("target_sil", "sc", "hft", "quantity"):
        return False
    return not (CHANGES_MEANING.search(hint) or _OF_A_CHOICE.search(without_accents(hint)))


def _splits(name: str) -> Iterator[tuple[str, str]]:
    """At each word's end, the longest start first."""
    for found in reversed(list(re.finditer(r"(?<=[^\W_])(?![^\W_])", name))):
        yield name[: found.start()], name[found.start() :].strip(" _.:-")


def _key(name: str, widely: bool) -> str | None:
    key = KEYS.get(squashed(name))
    return key or OTHER_KEYS.get(squashed(name)) or rate_named(without_accents(name)) if widely else key


def _named(name: str, widely: bool) -> Header | None:
    if key := _key(name, widely):
        return Header(key)
    for start, rest in _splits(name):
        if (part := PART_NAMES.get(squashed(rest))) and (key := _key(start, widely)) and part in parts_of(key):
            return None if key in ("failure_rate", "quantity", "pst") else Header(key, part=part)
    return None


def _hint_in(name: str, header: Header) -> str | None:
    """The fault of a header with several brackets, as in "λDU (per channel) [FIT]"."""
    hints = _BRACKET.findall(name)
    for hint in hints if len(hints) > 1 else ():
        try:
            unit_of(header.dimension, hint)
        except ValueError:
            return f'"{hint.strip()}" is no unit, and may change what the column means; take it out'
    return None


def _plain(name: str, widely: bool = True) -> Header | None:
    """A header that names no subsystem."""
    bracketed = _BRACKETS.fullmatch(name)
    outside, inside = bracketed.groups() if bracketed else ("", "")
    header = _named(outside, widely)
    if header and header.dimension in ("rate", "time", "fraction"):
        try:
            return header._replace(unit=unit_of(header.dimension, inside))
        except ValueError as error:
            if not header.part and (inverse := inverse_unit(header.key, name, inside)):
                return header._replace(unit=inverse, inverted=True)
            return _named(name, widely) or header._replace(fault=(code_of(error), _hint_in(name, header) or str(error)))
    readings = [(name, ""), (outside, inside), (inside, outside), *_splits(name)]
    for named, unit in readings + [(rest, start) for start, rest in _splits(name) if start in ("fit", "fits")]:
        if header := _named(named, widely):
            try:
                return header._replace(unit=unit_of(header.dimension, unit))
            except ValueError:
                continue
    return None
