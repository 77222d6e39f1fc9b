"""The PDF's fonts: the built-in ones, the project's own, and boxes for the characters that neither has."""

import base64
import contextlib
import hashlib
import html
import io
import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont
from pypdf import PdfReader
from pypdf.generic import NameObject

from sifverify.reporting.pdf.objects import used_by

BUILT_IN = {"font:regular": "DejaVuSans.ttf", "font:bold": "DejaVuSans-Bold.ttf", "font:mono": "DejaVuSansMono.ttf"}
_FAMILIES = ("DejaVu Sans", "DejaVu Sans Mono")
# A face that joins a family comes before every font of the machine. Its odd width puts it after the family's own.
_WIDTHS = {"font:own": "extra-expanded", "font:boxes": "ultra-expanded"}
_BOXES = "MissingCharacters"
_MOST_NAMED = 20
_IN_STYLESHEET = re.compile(r"@font-face\s*{[^}]*?;base64,([^\"')]+)")
_CSS_ESCAPE = re.compile(r"\\([0-9a-fA-F]{2,6})")
_CONTROL = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]|\\0000(0[0-8bcef]|[189][0-9a-f]|7f) "
)  # or its escape in CSS
_MAPPING = re.compile(rb"<([0-9a-fA-F]+)>\s*<([0-9a-fA-F]*)>")


def built_in(address: str) -> bytes:
    return Path(matplotlib.get_data_path(), "fonts", "ttf", BUILT_IN[address]).read_bytes()


def without_controls(text: str) -> str:
    """No font may print a control character, so each becomes the sign for an unreadable one."""
    return _CONTROL.sub("\N{REPLACEMENT CHARACTER}", text)


def fallbacks(text: str, own: bytes | None) -> dict[str, bytes]:
    """The fonts that this HTML needs beside the built-in ones, by address."""
    escaped = {chr(code) for digits in _CSS_ESCAPE.findall(text) if 32 < (code := int(digits, 16)) < 0x110000}
    lacking = {*html.unescape(text), *escaped} - _built_in_characters() - set("\t\n\r")
    if not lacking:
        return {}
    fonts = {"font:own": own} if own else {}
    lacking -= _characters(own) if own else set()
    for encoded in _IN_STYLESHEET.findall(text):
        with contextlib.suppress(Exception):  # fontTools raises errors of many kinds, and WeasyPrint skips such a font
            lacking -= _characters(base64.b64decode(encoded))
    return fonts | ({"font:boxes": _boxes(lacking)} if lacking else {})


def font_faces(fonts: dict[str, bytes]) -> str:
    return "".join(
        f'@font-face {{ font-family: "{family}"; font-stretch: {_WIDTHS[address]}; src: url("{address}") }}'
        for address in fonts
        for family in _FAMILIES
    )


@cache
def _built_in_characters() -> set[str]:
    return _characters(built_in("font:regular"))


def _characters(font: bytes) -> set[str]:
    return set(map(chr, TTFont(io.BytesIO(font)).getBestCmap() or ()))


def _is_seen(character: str) -> bool:
    is_selector = "VARIATION SELECTOR" in unicodedata.name(character, "")
    return not (character.isspace() or is_selector or unicodedata.category(character) == "Cf")


def _boxes(characters: set[str]) -> bytes:
    """PDF/A forbids a font's own sign for a missing character. With a glyph for each, the text can be searched."""
    pen = TTGlyphPen(None)
    for corners in (((80, 0), (80, 730), (620, 730), (620, 0)), ((140, 60), (560, 60), (560, 670), (140, 670))):
        pen.moveTo(corners[0])
        for corner in corners[1:]:
            pen.lineTo(corner)
        pen.closePath()
    box, blank = pen.glyph(), TTGlyphPen(None).glyph()
    spaces = {c for c in _built_in_characters() if not _is_seen(c)}  # Pango sets these in their neighbour's font
    names = {ord(character): f"u{ord(character):06X}" for character in sorted(characters | spaces)}
    glyphs = {".notdef": box} | {name: box if _is_seen(chr(code)) else blank for code, name in names.items()}
    builder = FontBuilder(1000)
    builder.updateHead(created=0, modified=0)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap(names)
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics({name: (700, 80) if glyph is box else (320, 0) for name, glyph in glyphs.items()})
    builder.setupHorizontalHeader(ascent=928, descent=-236)
    builder.setupNameTable({"familyName": _BOXES, "styleName": "Regular", "psName": _BOXES})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    builder.save(output := io.BytesIO())
    return output.getvalue()


def name_subset(font: Any) -> None:
    """Name an embedded font as its file does, with a tag that differs between subsets (ISO 32000-1, 9.6.4)."""
    inner = font["/DescendantFonts"][0].get_object()
    descriptor = inner["/FontDescriptor"]
    content = descriptor["/FontFile2" if "/FontFile2" in descriptor else "/FontFile3"].get_data()
    tag = "".join(chr(ord("A") + byte % 26) for byte in hashlib.sha256(content).digest()[:6])
    names = TTFont(io.BytesIO(content)).get("name")
    known_as = (names and names.getDebugName(6)) or font["/BaseFont"].partition("+")[2]
    name = NameObject(f"/{tag}+{re.sub(r'[^A-Za-z0-9-]', '', known_as)}")
    font[NameObject("/BaseFont")] = inner[NameObject("/BaseFont")] = descriptor[NameObject("/FontName")] = name


def glyph_texts(font: Any) -> dict[int, str]:
    """What each glyph of a font that WeasyPrint embedded stands for."""
    table = font["/ToUnicode"].get_data().partition(b"endcodespacerange")[2] if "/ToUnicode" in font else b""
    return {
        int(glyph, 16): bytes.fromhex(text.decode()).decode("utf-16-be", "replace")
        for glyph, text in _MAPPING.findall(table)
    }


def warning(pdf: bytes) -> str | None:
    boxed = _boxed_characters(pdf)
    if not boxed:
        return None
    named = [f"{c if c.isprintable() else ''} (U+{ord(c):04X})".strip() for c in boxed[:_MOST_NAMED]]
    more = f" and {len(boxed) - _MOST_NAMED} more" if len(boxed) > _MOST_NAMED else ""
    return (
        f"Warning: the PDF prints a box for each character that its fonts lack: {', '.join(named)}{more}. "
        'Under [report], write font = "FILE.ttf", naming a TTF or OTF file that has them.'
    )


def _boxed_characters(pdf: bytes) -> list[str]:
    """Those that a finished PDF prints as boxes."""
    fonts = (item for item in used_by(PdfReader(io.BytesIO(pdf)).pages) if item.get("/BaseFont", "").endswith(_BOXES))
    printed = {character for font in fonts for text in glyph_texts(font).values() for character in text}
    return sorted(filter(_is_seen, printed - _built_in_characters()))
