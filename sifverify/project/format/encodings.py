"""The bytes of a text file, however it was saved, to its text."""

import codecs
import re

from sifverify.errors import CodedValueError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GARBLED = re.compile(r"[À-ÿ]{4}|[^\x00-\x7f\xa0]{6}|[a-z][„”‚ŠŸŽƒ†‡ˆ‰][a-z]|[ƒ¦¥][À-ÿ]")


def decode(content: bytes) -> str:
    """Text with \\n line ends, from UTF-8, UTF-16 or Windows-1252."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) // 4:
        encoding = "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # A file that is partly UTF-8 is damaged or mixed; read as Windows-1252 it would be silently garbled.
        partly_utf8 = re.search(rb"[\xc2\xc3\xce][\x80-\xbf]|\xe2[\x80-\xbf]{2}", content)
        text = content.decode("cp1252", errors="replace")
        if encoding or partly_utf8 or "\ufffd" in text:
            raise CodedValueError(
                "unreadable", "is not text in UTF-8, UTF-16 or Windows-1252; save it again as UTF-8"
            ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def is_unicode(content: bytes) -> bool:
    """Otherwise Windows-1252 is only a guess, since no byte says which code page a file has."""
    if content.startswith(tuple(mark for mark, _ in _MARKS)) or 0 in content[:200]:
        return True
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def looks_garbled(text: str) -> bool:
    """Whether it holds what no western language writes, as Greek, Chinese or DOS text does in Windows-1252."""
    return bool(_GARBLED.search(text))
