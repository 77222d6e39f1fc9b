"""The bytes of a text file, however it was saved, to its text."""

import codecs
import re

from sifverify.errors import CodedValueError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_GARBLED = re.compile(r"[À-ÿ]{4}|[^\x00-\x7f\xa0]{6}|[a-z][„”‚ŠŸŽƒ†‡ˆ‰][a-z]|[ƒ¦¥][À-ÿ]")


def encoding_of(content: bytes) -> tuple[bytes, str]:
    """Its byte-order mark, if it has one, and its encoding."""
    if marked := next((entry for entry in _MARKS if content.startswith(entry[0])), None):
        return marked
    if content[:200].count(0) > len(content[:200]) // 4:
        return b"", "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return b"", "cp1252"
    return b"", "utf-8"


def decode(content: bytes) -> str:
    """Text with \\n line ends, from UTF-8, UTF-16 or Windows-1252."""
    mark, encoding = encoding_of(content)
    refusal = CodedValueError("unreadable", "is not text in UTF-8, UTF-16 or Windows-1252; save it again as UTF-8")
    # A file that is partly UTF-8 is damaged or mixed; read as Windows-1252 it would be silently garbled.
    if encoding == "cp1252" and re.search(rb"[\xc2\xc3\xce][\x80-\xbf]|\xe2[\x80-\xbf]{2}", content):
        raise refusal
    try:
        text = content[len(mark) :].decode(encoding)
    except UnicodeDecodeError:
        raise refusal from None
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def is_unicode(content: bytes) -> bool:
    """Otherwise Windows-1252 is only a guess, since no byte says which code page a file has."""
    return encoding_of(content)[1] != "cp1252"


def looks_garbled(text: str) -> bool:
    """Whether it holds what no western language writes, as Greek, Chinese or DOS text does in Windows-1252."""
    return bool(_GARBLED.search(text))
