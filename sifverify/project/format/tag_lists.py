"""Entries that stand for several tags, such as XV-101A/B/C, or for none, such as TBA."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from sifverify import limits
from sifverify.errors import CodedValueError

_LONGEST = 2000
_PLAIN = re.compile(r"(?:[0-9]+-?)?[A-Za-z]+[- ]?[0-9]+[A-Za-z]?")
_DASHES = str.maketrans(dict.fromkeys("−‐‑‒", "-") | {"—": "–"})
_PLACEHOLDER = re.compile(
    r"(?:(?:[0-9]+[-_ ]?)?[a-z]{1,6}[-_ ]+(?=[(\[<]?(?:tb|t\.b|hold|later|new)))?[(\[<]?(?:"
    r"t[. ]*b[. ]*[adc]|to be (?:advised|announced|assigned|confirmed|decided|defined|determined)|(?:on )?hold|later"
    r"|new|none|nil|n[./ ]*a|not (?:applicable|assigned|known|tagged)|no tag|untagged|unknown|pending|future|todo"
    r"|(?:noch )?offen|neu|folgt|später|keine?r?|ohne|unbekannt|n[. ]+n|k[. ]+a|entfällt"
    r"|[aà] (?:d[ée]finir|confirmer|pr[ée]ciser|d[ée]terminer|venir)|nouveau|aucune?|inconnu|néant|sans(?: objet)?"
    r")[.?!]*[)\]>]?|[-–_.?*#/ ]+"
    r"|(?:.*[-_ 0-9])?(?:x{2,}|n{3,})(?:[-_ ]?[a-z])?|[a-z]+x{3,}[a-z]?|.*(?:\?\?|##|\*\*).*|[^0-9]*[-_ ]\?"
)
# A count beside a tag: 3x XV-101, XV-101 (x3), XV-101 (3 off), PT-101 (2oo3).
_MANY = r"(?:[2-9]|[1-9][0-9])"
_PIECES = r"(?i:off|pcs?|nos?|ea|stk|stück|pièces)\b\.?"
_COUNT = re.compile(
    rf"^{_MANY} ?(?:[×*]|x(?=[A-Z])|[xX] |{_PIECES} )"
    rf"|(?:(?:(?<=[ 0-9])x|[×*]| X ) ?{_MANY}| {_MANY} ?(?:[x×]|{_PIECES}))$"
    rf"|[(\[](?i:(?:[x×]|qty[.:]?)? ?{_MANY} ?(?:[x×]|{_PIECES})?|typ\b[^)\]]*)[)\]]|\b[0-9]{{1,2}}oo{_MANY}\b"
)
_LIST = re.compile(r"( ?[/\\|&,;] ?(?:and )?| ?\+ ?| (?i:and/or|and|und|et|or|oder|ou) )")
_CONVERTER = re.compile(r"(?<![A-Za-z0-9])(?:I/P|E/P|P/I|I/O|I/I)(?![A-Za-z/])")
_KEPT_SLASH = "\0"
_RANGE = re.compile(r" (?i:to|thru|through|bis|à|au) | ?(?:\.{2,3}|~) ?| [-–] ")
_LETTER_RANGE = re.compile(r"((?:.*[0-9][-_ ]?)?[A-Za-z])[-–]([A-Za-z])")
_BRACKETED = re.compile(r"(.*[0-9][-_ ]?)[(\[] ?([A-Za-z](?:\W+(?:\w+ )?[A-Za-z])+) ?[)\]]")
_PARTS = re.compile(r"(.*?)([0-9]+)([-_ ]?(?=[A-Za-z])|)([A-Za-z]{0,3})")
_INSTRUMENT = re.compile(r"(?:[0-9]+[-_]?)?[A-Za-z]{1,5}[-_ ]?(?:[0-9]+-)?[0-9]{3,}(?:[-_]?[A-Za-z])?")
_HYPHENATED = re.compile(r"(?:[0-9]+-)?[A-Z]{1,5}-[0-9]+(?:-?[A-Z])?")
_KIND = re.compile(r"([A-Za-z]+)[-–_ ]?[0-9]")
_ADDRESS = re.compile(r"(?i)(?<![a-z])(?:[ad][io]|slot|rack|ch|port)[-_ ]?$")
# What is left over, and still looks like a list or a range.
_SUSPECT = re.compile(
    r"[0-9][-_ ]?[A-Za-z](?:[- .][A-Za-z]){2,}$|[0-9] ?A B$|[0-9][A-Za-z] [A-Za-z]$|[0-9][-_ ]?A[-–][B-H]\b"
    r"|[(\[][0-9]+ ?(?:[-–~/,&]|\.\.|to) ?[0-9]+|[(\[][A-Za-z][-–~/,&][A-Za-z]\b|[0-9] ?(?:etc|ff|\.\.|~)\.*$"
    r"|\b[A-Z]{2,4}/[A-Z]{2,4}[- ]?[0-9]|[A-Za-z]-[0-9]+(?: [0-9]+){2,}$"
    r"|^[A-Z]?[a-z]{3,} 1-[0-9]+$|^[2-9] [a-z]{3,}$"
    r"|[0-9][-_ ]?A(?:B|BC|BCD|BCDE|BCDEF|BCDEFG|BCDEFGH)$|(?i:^(?:all|both|each|alle|beide|tous|toutes) [a-z])"
    r"|(?i:^(?:[0-9]{1,2} )?[^0-9]*\b(?:valves|transmitters|switches|sensors|detectors|pumps|solenoids|contactors"
    r"|breakers|dampers|motors|burners|ventile|vannes|capteurs)\b[^0-9]*$)"
    r"|^(?:[2-9]|1[0-9]) (?:[A-Za-z]+ )*[A-Za-z]{2,}s$"
)
_SUB_NUMBER = re.compile(r"([-._])([0-9]{1,3})")  # as in XV-101.1/.2
_TWO_NUMBERS = re.compile(r"(?<![0-9])([0-9]{3,9})[A-Z]?(?:[\W_]+| [a-z.]+ )([0-9]{3,9})[A-Z]?$")
_NEAR = 50  # XV-101-112 may be a range, but XV-101-201 is an area and a number
_SEPARATORS = re.compile(r"[\s_\-−‐‑‒–—]+")
_NOT_BETWEEN_DIGITS = re.compile(r"(?<!\d) | (?!\d)")


class _Tag(NamedTuple):
    stem: str
    number: str
    gap: str
    suffix: str

    def __str__(self) -> str:
        return "".join(self)


class _DoubtError(Exception):
    """It looks like several, but not certainly like these."""


@lru_cache(maxsize=4096)
def is_placeholder(text: str) -> bool:
    """Whether it only says that there is no tag yet."""
    return len(text) <= _LONGEST and bool(_PLACEHOLDER.fullmatch(_tidied(text).lower()))


def expand(text: str) -> list[str]:
    """The tags that one entry stands for. Raises CodedValueError where it looks like several, and they are not sure."""
    if _PLAIN.fullmatch(text) and "x" not in text:
        return [text]
    try:
        tags = _expanded(text)
    except _DoubtError as doubt:
        why = str(doubt) or "looks like several tags, but it is not certain which"
        raise CodedValueError("ambiguous", f'"{text}" {why}; write each tag in full') from None
    return list(tags) if len(tags) > 1 else [text]


@lru_cache(maxsize=4096)
def skeleton(tag: str) -> str:
    """What is left of a tag without the differences that a reader overlooks."""
    plain = unicodedata.normalize("NFKC", tag).casefold()
    return _NOT_BETWEEN_DIGITS.sub("", _SEPARATORS.sub(" ", plain))  # 1-11 and 11-1 stay apart


def _tidied(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).translate(_DASHES).split())


def _limit(count: int) -> None:
    if count > limits.CHANNELS:
        raise _DoubtError(f"stands for {count} tags, past the limit of {limits.CHANNELS} channels in a function")


@lru_cache(maxsize=4096)
def _expanded(written: str) -> tuple[str, ...]:
    text = _tidied(written)
    if len(text) > _LONGEST or _COUNT.search(text):
        raise _DoubtError
    if is_placeholder(text):
        return (text,)
    text = _CONVERTER.sub(lambda found: found[0].replace("/", _KEPT_SLASH), text)
    if found := _BRACKETED.fullmatch(text):
        text = found[1] + found[2]
    tags = _listed(text)
    _limit(len(tags))
    if len(set(tags)) < len(tags) or any(map(_is_suspect, tags)):
        raise _DoubtError
    return tuple(tag.replace(_KEPT_SLASH, "/") for tag in tags)


def _is_suspect(tag: str) -> bool:
    if tag.startswith(("=", "+")):  # the aspects of IEC 81346 may repeat a letter
        return False
    kinds = _KIND.findall(tag.upper())
    if len(set(kinds)) < len(kinds) or _SUSPECT.search(tag):
        return True
    found = _TWO_NUMBERS.search(tag)
    return bool(found and int(found[1]) % 100 and 0 < int(found[2]) - int(found[1]) <= _NEAR)


def _parts(text: str) -> _Tag | None:
    """Around its last number."""
    found = _PARTS.fullmatch(text)
    return _Tag(*found.groups()) if found and len(found[2]) < 20 else None


def _is_letter(text: str) -> bool:
    return len(text) == 1 and text.isascii() and text.isalpha()


def _shape(text: str) -> str | None:
    """What the whole tags of one series have in common."""
    tag = _parts(text)
    return re.sub(r"[-–_ ]", "", re.sub("[0-9]+", "0", tag.stem)).upper() or None if tag else None


def _are_whole_tags(texts: list[str]) -> bool:
    """Tags of one kind are, and those with loop numbers. Rack 1 and Slot 3 are not, and PLC-1 and DO-3 may be."""
    shapes = set(map(_shape, texts))
    if len(shapes) == 1 and any(map(str.isalpha, shapes.pop() or "")):
        return True
    if all(map(_INSTRUMENT.fullmatch, texts)):
        if len({text[0].isdigit() for text in texts}) > 1:  # the area may be meant for all
            raise _DoubtError
        return True
    if all(_HYPHENATED.fullmatch(text) or _INSTRUMENT.fullmatch(text) for text in texts):
        raise _DoubtError
    return False


def _listed(text: str) -> list[str]:
    split = _LIST.split(text)
    pieces, signs = split[::2], [sign.strip().lower() for sign in split[1::2]]
    for index in reversed(range(len(signs))):
        if signs[index] == "+" and text.startswith(("=", "+")) and not pieces[index + 1].startswith("="):
            pieces[index : index + 2] = [f"{pieces[index]}+{pieces[index + 1]}"]
            del signs[index]
    if not signs:
        return _piece(text)
    tags = _piece(pieces[0])
    for position, (sign, piece) in enumerate(zip(signs, pieces[1:], strict=True)):
        start, end = _ends(piece) or (piece, None)
        more = _following(tags[-1], start, sign, len(pieces))
        if more is None:
            if len(tags) > 1 or position:
                raise _DoubtError
            rest = "".join(split[2:]) if len(split) == 2 * len(pieces) - 1 else ""
            if rest and len(_listed(rest)) > 1:
                raise _DoubtError
            return [text]
        tags += _range(more[-1], end) if end else more
        _limit(len(tags))
    return tags


def _following(before: str, piece: str, sign: str, count: int) -> list[str] | None:
    """The next of `count` entries in a list. None where the sign is a part of one tag."""
    last, is_slash = _parts(before), sign in ("/", "\\")
    if _is_letter(piece) and re.search(r"(?<![A-Za-z])[A-Za-z]$", before):
        step = ord(piece.upper()) - ord(before[-1].upper())
        if step == 1 or (last and step > 0):
            return [before[:-1] + piece]
        if last:
            raise _DoubtError
    if (part := _SUB_NUMBER.fullmatch(piece)) and last and last.stem.endswith(part[1]):
        if not re.search("[0-9]", last.stem) or last.suffix or int(part[2]) <= int(last.number):
            raise _DoubtError
        return [last.stem + part[2]]
    if last is None:
        if re.search("[A-Za-z].*[0-9]", before) and re.search("[0-9]", piece) and not is_slash:
            raise _DoubtError
        return None
    if (short := _parts(piece)) and not short.stem:
        return [_next_number(last, short, is_slash, count)]
    if not re.search("[A-Za-z]", last.stem):
        return None
    more = _piece(piece)
    if not is_slash and all(map(_HYPHENATED.fullmatch, [before, *more])):
        return more
    if _are_whole_tags([before, *more]):
        return more
    is_suffix = last.suffix and re.match(rf"[A-Za-z]{{1,{len(last.suffix)}}}(?![A-Za-z])", piece)
    if is_suffix or piece[:1].isdigit() or sign not in ("/", "\\", ",", "+", "|") or (_is_letter(piece) and count > 2):
        raise _DoubtError
    return None


def _next_number(last: _Tag, short: _Tag, is_slash: bool, count: int) -> str:
    """XV-101/2 may be a part of XV-101, and AI-1/3 a channel of a card."""
    number = _completed(last.number, short.number)
    if short.number == last.number and last.suffix and short.suffix:
        return str(last._replace(suffix=short.suffix))
    rises = int(number) > int(last.number)
    if bool(last.suffix) != bool(short.suffix) or (len(short.number) < len(last.number) and not rises):
        raise _DoubtError
    if is_slash and len(short.number) < 3 and (count < 3 or int(number) != int(last.number) + 1):
        raise _DoubtError
    if is_slash and (_ADDRESS.search(last.stem) or len(short.number) > len(last.number) + (set(last.number) == {"9"})):
        raise _DoubtError
    return str(last._replace(number=number, suffix=short.suffix))


def _completed(first: str, short: str) -> str:
    """101 and 12 give 112."""
    return first[: max(0, len(first) - len(short))] + short


def _piece(text: str) -> list[str]:
    """One entry of a list: a range, tags side by side, or a tag."""
    if ends := _ends(text):
        return _range(*ends)
    words = text.split(" ")
    for size in (size for size in range(1, 5) if size < len(words) and len(words) % size == 0):
        chunks = [" ".join(words[start : start + size]) for start in range(0, len(words), size)]
        if _are_whole_tags(chunks):
            return chunks
    return [text]


def _ends(text: str) -> tuple[str, str] | None:
    """None where it is no range, as "XV-101 to flare" and "XV - 101" are not."""
    if (found := _LETTER_RANGE.fullmatch(text)) and found[1][-1].upper() < found[2].upper() and len(found[1]) > 1:
        return found[1], found[2]
    signs = list(_RANGE.finditer(text))
    if not signs and text.count("–") == 1:
        signs = list(re.finditer(" ?– ?", text))
    for sign in signs:
        start, end = text[: sign.start()], text[sign.end() :]
        first = _parts(start)
        if _is_letter(end) and re.search(r"(?<![A-Za-z])[A-Za-z]$", start):
            return start, end
        if first and re.search("[0-9]", end) and (first.stem or end.isdigit()):
            is_dash = sign[0].strip() in ("-", "–")
            if is_dash and end.isdigit() and len(end) != len(first.number) and set(first.number) != {"9"}:
                raise _DoubtError
            return start, end
    return None


def _range(start: str, end: str) -> list[str]:
    if _is_letter(end):
        return _letters(start, end)
    first, last = _parts(start), _parts(end)
    if first is None or last is None or len(_listed(start)) > 1:
        raise _DoubtError
    if last.stem and re.sub("[-–_ ]", "", last.stem.upper()) != re.sub("[-–_ ]", "", first.stem.upper()):
        raise _DoubtError
    low, high = int(first.number), int(last.number if last.stem else _completed(first.number, last.number))
    if low == high and _is_letter(first.suffix) and _is_letter(last.suffix):
        return _letters(start, last.suffix)
    if high <= low or first.suffix != last.suffix:
        raise _DoubtError
    _limit(high - low + 1)
    return [str(first._replace(number=str(number).zfill(len(first.number)))) for number in range(low, high + 1)]


def _letters(start: str, end: str) -> list[str]:
    """Many plants leave out the letter I, so that a range past it is not certain."""
    low, high = start[-1], end.upper() if start[-1].isupper() else end.lower()
    if not low < high or low.upper() < "I" < high.upper():
        raise _DoubtError
    return [start[:-1] + chr(code) for code in range(ord(low), ord(high) + 1)]
