"""Cells that hold several entries."""

import re
import tomllib
from collections.abc import Collection, Iterable
from typing import Any

from sifverify.project.format.tag_lists import expand
from sifverify.project.sheets.headers.vocabulary import NAME_LISTS, SHARE_LISTS, TEXT_LISTS
from sifverify.units.quantities import parse_vote

_SEPARATORS = r"\s*[\n,;]\s*|\s*\+\s*|\s+&\s+"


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


def names_in(text: str) -> set[str]:
    """The text as a whole, and each of its entries, in lower case."""
    return {name.casefold() for name in (text, *re.split(_SEPARATORS, text[:2000])) if name}


def is_toml_list(text: str) -> bool:
    """That form is for entries that hold a separator, and is taken letter by letter."""
    return bool(re.match(r"\[[\s\[]*[\"'\]]", text))


def _fractions(text: str) -> list[str]:
    """A comma parts two figures where a space follows it, or where points mark the decimals."""
    separators = r"[;\n]|,\s" + ("|," if "." in text else "")
    return [entry.strip().strip("\"'") for entry in re.split(separators, text.strip("[]")) if entry.strip()]


def channels_of(vote: Any) -> int | None:
    """None where no vote is stated, or it cannot be read."""
    try:
        return parse_vote(vote).n
    except ValueError:
        return None


def votes_in(written: Iterable[Any]) -> frozenset[str]:
    """Each that can be read, as MooN."""
    return frozenset(f"{parse_vote(vote).m}oo{n}" for vote in written if (n := channels_of(vote)))


def ids_in(name: str) -> list[str]:
    """An instrument that serves several functions may list them in one cell."""
    pieces = [piece for piece in re.split(_SEPARATORS, name) if piece]
    try:
        return [one for piece in pieces for one in expand(piece)]
    except ValueError:
        return pieces
