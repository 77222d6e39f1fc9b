"""The logo, font, stylesheet and templates that [report] names. They are inputs like any other."""

import io
import posixpath
from collections.abc import Mapping
from dataclasses import dataclass, field

from sifverify import limits
from sifverify.errors import CodedValueError, InputError, code_of
from sifverify.project.format.encodings import decode
from sifverify.project.format.schema import ReportTable
from sifverify.project.format.source import Place
from sifverify.project.read.files import matching, relative_name
from sifverify.project.read.includes import Gathered

_RESTRICTED = 0x2  # the embedding rights of an OpenType font that allow none


@dataclass(frozen=True)
class Style:
    paper: str
    logo: tuple[str, bytes] | None = None  # its media type and content
    stylesheet: str = ""
    templates: Mapping[str, str] = field(default_factory=dict)
    font: bytes | None = None


def read_style(table: ReportTable, place: Place, main: str, gathered: Gathered) -> Style:
    logo, stylesheet, templates, font = None, "", {}, None
    for key, written in table.stated().items():
        try:
            name = relative_name(written, main)
            if key == "logo":
                content = gathered.read(name, place.at(key))
                logo = (_image_type(content), content)
            elif key == "font":
                if len(gathered.files.read(name) or b"") > limits.FILE_BYTES:
                    limit = f"is past the limit of {limits.FILE_BYTES // 10**6} MB on file size"
                    raise CodedValueError("past-limit", f"{written} {limit}; use a font for one language and weight")
                font = _embeddable(gathered.read(name, place.at(key)))
            elif key == "stylesheet":
                if not name.lower().endswith(".css"):
                    raise ValueError(f"{written} is not a stylesheet; name a file that ends in .css")
                stylesheet = decode(gathered.read(name, place.at(key)))
            elif key == "templates":
                names = matching(gathered.files, posixpath.normpath(f"{name}/*.html"))
                if not names:
                    raise CodedValueError("not-found", f"{written} holds no .html template; check the folder")
                templates = {posixpath.basename(n): decode(gathered.read(n, place.at(key))) for n in names}
        except ValueError as error:
            gathered.problems.add(place.at(key), code_of(error), str(error))
        except InputError as error:
            gathered.problems.extend(error)
    return Style(table.paper or ReportTable.built_in()["paper"], logo, stylesheet, templates, font)


def _embeddable(content: bytes) -> bytes:
    from fontTools.ttLib import TTFont

    if content.startswith(b"ttcf"):
        raise CodedValueError("unreadable", "is a collection of fonts; name a TTF or OTF file, which holds one")
    try:
        font = TTFont(io.BytesIO(content))
        is_whole = all(entry.offset + entry.length <= len(content) for entry in font.reader.tables.values())
        is_font = is_whole and not font.flavor and font.getBestCmap() and ("glyf" in font or "CFF " in font)
        rights = font["OS/2"].fsType if "OS/2" in font else 0
    except Exception:  # a damaged font makes fontTools raise errors of many kinds
        is_font, rights = False, 0
    if not is_font:
        raise CodedValueError("unreadable", "is not a TTF or OTF font with outlines; name one that is")
    if rights & 0xF == _RESTRICTED:
        raise CodedValueError("bad-value", "is a font whose licence forbids embedding it in a PDF; name another")
    return content


def _image_type(content: bytes) -> str:
    if content.startswith(b"\x89PNG\r\n"):
        return "image/png"
    if content.startswith(b"\xff\xd8\xff"):
        return "image/jpeg"
    if b"<svg" in content[:4096]:
        return "image/svg+xml"
    raise CodedValueError("unreadable", "is not a PNG, JPEG or SVG picture; save it as one")
