"""The units that headers, headings and titles name."""

import contextlib
import re

from sifverify.project.sheets.headers.vocabulary import spelt
from sifverify.units.numbers import split_number
from sifverify.units.quantities import rate_unit, time_unit

_NO_UNIT = {"", "-", "a/b", "a or b", "moon", "0-4", "1-4", "1-3", "0-1", "fraction"}
_PERCENT = ("%", "percent", "per cent", "pct", "prozent", "pour cent")
_MULTIPLIER = re.compile(r"(?:(?<![a-z])x ?|(?<![0-9a-z.]))(?:1(?:\.0*)? ?e|e|10 ?\^?) ?- ?0?([0-9]{1,2})(?![0-9.])")
_MOST_WORDS = 6  # of a unit
_INTERVALS = ("proof_test_interval", "partial_test_interval", "overhaul_interval", "diagnostic_interval")
_ENDS_IN_PER = re.compile(r"(/|\b(per|pro|par|je|times an?|each))( (calendar|operating|\w+llions?|thousand))?$")
_TIME_PER = re.compile(r"\b(h|hrs?|hours?|days?|weeks?|months?) ?(/|per\b)")
_BETWEEN = re.compile(r"interval|between|period|abstand|zwischen|entre")


def unit_of(measures: str | None, written: str) -> str:
    """A header's unit as it is put after a number. Raises ValueError where it is no unit of that dimension."""
    written = re.sub("^(in|en) ", "", written.strip(" ,_")).replace("_", " ")
    if written in _NO_UNIT:
        return ""
    if measures == "fraction" and written in _PERCENT:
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


def multiplier_in(name: str) -> tuple[float, str] | None:
    """A negative power of ten in a spelt text, as in "(x 1e-6)", and the text without it."""
    found = _MULTIPLIER.search(name)
    if not found or re.search(r"(/|per|pro|par|[<>=≤≥]|[0-9] ?x?) ?$", name[: found.start()]):
        return None
    return 10.0 ** -int(found[1]), re.sub(r"[(\[] *[)\]]", "", f"{name[: found.start()]} {name[found.end() :]}").strip()


def multiplied(unit: str, multiplier: float) -> str | None:
    """Of a rate. None where the unit has another multiplier in it, as FIT has."""
    size = rate_unit(unit.lower()) or 0.0
    if same_size(size, multiplier):
        return unit
    is_plain = not re.search("[0-9]|fit|fpmh|illi", unit.lower().replace("-1", ""))
    return f"/{1 / (multiplier * size):.12g} h" if is_plain and size else None


def same_size(one: float | None, other: float | None) -> bool:
    return f"{one or 0:.9g}" == f"{other or 0:.9g}"


def same_unit(one: str, other: str) -> bool:
    size = rate_unit if rate_unit(one.lower()) else time_unit
    return one == other or same_size(size(one.lower()), size(other.lower()))


def unit_in(measures: str | None, text: str) -> str | None:
    """The unit that a heading ends in, or holds in brackets. That of a rate may stand anywhere in it."""
    name = spelt(text[:200])
    if measures == "rate" and not re.search(r"\bFITs?\b|[(\[] ?(?i:fits?)\b|(?i:\bfits?)\W*$", text):
        name = re.sub(r"\b(fits?|pa)\b", "", name)  # as in "fit for purpose"
    if measures == "rate" and (scaled := multiplier_in(name)):
        unit = _first_unit(measures, scaled[1])
        return unit and multiplied(unit, scaled[0])
    return _first_unit(measures, name)


def _first_unit(measures: str | None, name: str) -> str | None:
    for part in re.split(r"[()\[\];:]|[.,](?= |$)", name):
        words = part.split()
        for start in range(len(words)):
            ends = range(min(len(words), start + _MOST_WORDS), start, -1) if measures == "rate" else [len(words)]
            for end in ends:
                with contextlib.suppress(ValueError):
                    if unit := unit_of(measures, " ".join(words[start:end])):
                        return None if _is_part_of_more(measures, words, start) else unit
    return None


def _is_part_of_more(measures: str | None, words: list[str], start: int) -> bool:
    """As "years" is in "4 years", and "year" in "tests per year"."""
    if not start or words[start] in ("in", "en"):
        return False
    before = " ".join(words[:start])
    return bool(re.search("[0-9]$", before) or (measures == "time" and _ENDS_IN_PER.search(before)))


def inverse_unit(key: str, title: str, written: str | None = None) -> str | None:
    """That of a frequency over an interval, or of an interval over a rate. `written` is the unit, if it is known."""
    measures = "rate" if key in _INTERVALS else "time" if key == "demand_rate" else None
    unit = None
    with contextlib.suppress(ValueError):
        unit = measures and (unit_in(measures, title) if written is None else unit_of(measures, written))
    if not unit or unit == "FIT" or (measures == "rate" and _TIME_PER.search(spelt(title))):
        return None
    is_sure = measures == "rate" or _BETWEEN.search(spelt(title)) or re.search("..(s|jahre|monate)$|^jahre$", unit)
    return unit if is_sure else None  # "Demand rate (yr)" may have lost its "per"
