"""Headers and words without the differences that a reader overlooks."""

import re
import unicodedata
from collections.abc import Mapping
from typing import TypeVar

from sifverify.project.sheets.headers.vocabulary import without_accents

T = TypeVar("T")
_NOTHING = re.compile(r"[-–—_./ ]*|n[./ ]*a\.?|none|nil|null|nan|nat|\(blank\)|not applicable|keine?|entfällt|néant")


def folded(text: str) -> str:
    return without_accents(unicodedata.normalize("NFKC", text).casefold())


def form(text: str) -> str:
    """Prüfung and PRUEFUNG have one form. A text of signs alone, such as a tick, is its own."""
    letters = re.sub(r"[\W_]", "", folded(text))
    return re.sub("([aou])e", r"\1", letters) or text.strip()


def by_form(names: Mapping[T, str]) -> dict[str, T]:
    """From meanings, each with its names in one text."""
    return {form(name): meaning for meaning, listed in names.items() for name in listed.split(", ")}


def says_nothing(text: str) -> bool:
    return len(text) < 20 and bool(_NOTHING.fullmatch(text.lower()))
