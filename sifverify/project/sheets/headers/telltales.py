"""Whether something that is left out looks as if it holds figures that matter."""

import contextlib
import difflib
import re
from functools import lru_cache

from sifverify.project.sheets.cells import Cell
from sifverify.project.sheets.headers.header_units import multiplier_in, unit_in
from sifverify.project.sheets.headers.vocabulary import KEYS, dimension, spelt, squashed, without_accents
from sifverify.units.numbers import split_number
from sifverify.units.quantities import parse_time, rate_unit, time_unit

# Words of the trade, in English, German and French.
_TRADE = re.compile(
    r"lambda|beta|\b(fits?|d[du]|s[du]|dc|ccf|pti?|ptc|pv?st|ti|t1|mrt|b10d?|rrf|mt[tb][rf]d?|pf[dh]\w*|rates?"
    r"|fail\w*|coverage|effective\w*|efficien\w*|intervals?|period\w*|frequen\w*|life\w*|mission|test\w*|proof\w*"
    r"|inspect\w*|stroke|overhaul\w*|replace\w*|repair\w*|restor\w*|diagnos\w*|bypass\w*|overrid\w*|demands?|derat\w*"
    r"|common cause|vot\w*|architect\w*|redundan\w*|channels?|series|qty|quantit\w*|factors?|multipl\w*"
    r"|taux|essais?|couverture|defaillances?|efficacite|duree|facteur|sollicitations?|reparation)\b"
    r"|prue?f|ausfall|fehler|anzahl|faktor|intervall|abdeckung|dauer|anforderung|reparatur|kanae?l"
)
# These tell only in a header.
_OF_A_HEADER = re.compile(
    r"[?\ufffd]|[^\x00-\u024f]|\b(units?|uom|count|number of|nos?\.? of|nr\.? of|nb|nbre?|nombre|pcs|off|cycles?|ops"
    r"|operations|margin|severity|stress|age|sil|target|required|months?|years?|hours?|weeks?|monate|jahre|mois|ans"
    r"|risk (gap|reduction))\b"
)
_HARMLESS = re.compile(
    r"set ?point|trip (point|level|setting|value)|alarm|\brange\b|accuracy|tolerance|deadband|price|cost|size|weight"
    r"|progress|complet|contribution|share|\bdate\b|\bdue\b|\b(last|next)\b|procedure|document|report|drawing"
    r"|certificate|warranty|lead time|delivery|grenzwert|schaltpunkt|messbereich|preis|datum|seuil|prix|plage"
)
_COUNTED = re.compile(
    r"(?<![\w.\-/])([0-9][0-9.,]*(?: ?e ?[-+]? ?[0-9]+| ?x ?10 ?\^? ?-?[0-9]+)?) ?-?(%|/ ?[a-z]+|[a-z]+)?(?![\w\-/])"
)
_VOTE = re.compile(r"\b[1-9][0-9]? ?(oo|v|out of|aus|sur) ?[1-9][0-9]?d?\b")
_SCALING = re.compile(
    r"\b(multipl\w*|doubled?|twice|halved?|tripled?|derat\w*|verdoppel\w*|doubler?)\b|\bx ?[0-9]\b|\b[0-9]{1,2} ?x\b"
    r"|\b(factor|faktor|facteur)( of| von| de)? [0-9]|\b([2-9]|[1-9][0-9]|two|three|four) (\w+ ){0,2}(in series|off)\b"
    r"|\b(never|not) (proof[ -])?tested\b|\benergi[sz]ed?[ -]to[ -]trip\b"
)
_UNIT = re.compile(r"(1 ?/|/|\b(per|pro|par) ) ?([0-9]\S* ?|\w+llion\w* )?[a-z]+|(?<![0-9] )\bfits?\b")
_DE_ENERGISED = re.compile(r"de-?energi[sz]")
_SIGNIFICANT_WORDS = re.compile(r"never|nie|jamais|ett|energi[sz]ed?[ -]to[ -]trip|arbeitsstrom\w*")
_TESTED_SELDOM = re.compile(
    r"\b([0-9]+|two|three|four|five|six)[ -]?(year|month|week)ly\b"
    r"|\b(ti|pti|t1|interval|every|tested|test)[ :=]+[0-9]+ ?m\b|\b(at|during|every|each) (\w+ )?(turnaround|tar)s?\b"
)
_NOT_NEEDED = re.compile(r"route|mtbf|(cert|certificate|zertifikat|certificat)s?(no|nr|number|nummer|ref|id)?")
_LONGEST_HEADER = 60
_SLIPS = [name for name, key in KEYS.items() if len(name) > 3 and dimension(key)]
_CHOICES = [name for name, key in KEYS.items() if key in ("detected_faults", "ccf_model", "test_regime", "hft_route")]


def text_matters(text: str, unit_is_read: bool = False) -> bool:
    """For a heading, a footnote or a remark: a rate, a scaling, or a word of the trade with a figure."""
    name = _DE_ENERGISED.sub("", without_accents(spelt(text[:2000])))
    if unit_is_read:
        name = _UNIT.sub(" ", (multiplier_in(name) or (1, name))[1])
    if _SCALING.search(name):
        return True
    trade = _TRADE.search(name)
    if trade and (multiplier_in(name) or _VOTE.search(name) or (not unit_is_read and unit_in("rate", text))):
        return True
    sentences = [part for part in re.split(r"[;\n]|\. ", name) if _TRADE.search(part)]
    return any(_holds_a_quantity(sentence) for sentence in sentences)


def _holds_a_quantity(sentence: str) -> bool:
    if _TESTED_SELDOM.search(sentence) or any(_is_time(word) for word in sentence.split() if word.isalpha()):
        return True
    for figure, unit in _COUNTED.findall(sentence):
        if _is_unit(unit) or re.match(r"0[.,][0-9]|.*e ?-|.*x ?10", figure):
            return True
    return False


def _is_time(text: str) -> bool:
    with contextlib.suppress(ValueError):
        return parse_time(text) > 0
    return False


def _is_unit(unit: str) -> bool:
    """One in which the figures that matter here are written. Seconds and minutes seldom are."""
    with contextlib.suppress(ValueError):
        return unit == "%" or bool(unit and (rate_unit(unit) or (time_unit(unit) or 0) >= 1))
    return False


@lru_cache(maxsize=1024)
def _of_header(title: str) -> str:
    """Whether it is that of a "choice", of a "figure" of the trade, "harmless", or "unknown"."""
    name = without_accents(spelt(title[:120])).replace("_", " ")
    first = squashed(re.split(r"[(\[]", name)[0])
    if _NOT_NEEDED.fullmatch(first):
        return "harmless"
    if difflib.get_close_matches(first, _CHOICES, 1, 0.8):
        return "choice"
    if _HARMLESS.search(name) and not re.search(r"lambda|beta|\bfit\b|interval|coverage|\brates?\b", name):
        return "harmless"
    is_slip = difflib.get_close_matches(first, _SLIPS, 1, 0.8)
    return "figure" if _TRADE.search(name) or _OF_A_HEADER.search(name) or "%" in name or is_slip else "unknown"


def heads_a_figure(title: str, cell: Cell) -> bool:
    """For two cells of a sheet that is not read, such as "Interval (months)" over 48."""
    is_header = len(title) < _LONGEST_HEADER and _TRADE.search(without_accents(spelt(title)))
    return bool(is_header) and cell.text[:1].isdigit() and len(cell.text) < 20 and cell_matters(title, cell)


def cell_matters(title: str | None, cell: Cell, in_data_sheet: bool = False) -> bool:
    """For a cell under a header that is not understood, or under none. A data sheet holds little but what matters."""
    about = "figure" if title is None else _of_header(title)
    about = "figure" if in_data_sheet and about == "unknown" else about
    if about == "choice" or not isinstance(cell.content, str | int | float):
        return about == "choice"
    if cell.fault:
        return about == "figure"
    text = without_accents(spelt(cell.text[:2000])).lstrip("<>≤≥=~ ")
    if _SIGNIFICANT_WORDS.fullmatch(text) or (title and _SCALING.search(spelt(title)) and text in ("yes", "x", "true")):
        return True
    try:
        amount, unit = split_number(text) or (None, "")
    except ValueError:
        return about != "harmless" and len(text) < 20  # as 1,250 is a figure, though it cannot be read
    if about == "harmless":
        return amount is None and text_matters(cell.text)
    if _VOTE.fullmatch(text):
        return not re.fullmatch(r"1\D+1", text)
    if amount is None:
        is_of_trade = about == "figure" and (_is_time(text) or unit_in("rate", cell.text) is not None)
        return is_of_trade or text_matters(f"{title if about == 'figure' and title else ''} {cell.text}")
    if about == "figure":
        return bool(amount) and (not re.match(r"[-/.][0-9]", unit) or text_matters(cell.text))
    return bool(amount) and (_is_unit(unit) or (not unit and amount < 1) or text_matters(cell.text))
