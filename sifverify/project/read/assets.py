"""The logo, stylesheet and templates that [report] names. They are inputs like any other."""

import posixpath
from collections.abc import Mapping
from dataclasses import dataclass, field

from sifverify.errors import CodedValueError, InputError, code_of
from sifverify.project.format.encodings import decode
from sifverify.project.format.schema import ReportTable
from sifverify.project.format.source import Place
from sifverify.project.read.files import matching, relative_name
from sifverify.project.read.includes import Gathered


@dataclass(frozen=True)
class Style:
    paper: str
    logo: tuple[str, bytes] | None = None  # its media type and content
    stylesheet: str = ""
    templates: Mapping[str, str] = field(default_factory=dict)


def read_style(table: ReportTable, place: Place, main: str, gathered: Gathered) -> Style:
    logo, stylesheet, templates = None, "", {}
    for key, written in table.stated().items():
        try:
            name = relative_name(written, main)
            if key == "logo":
                content = gathered.read(name, place.at(key))
                logo = (_image_type(content), content)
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
    return Style(table.paper or ReportTable.built_in()["paper"], logo, stylesheet, templates)


def _image_type(content: bytes) -> str:
    if content.startswith(b"\x89PNG\r\n"):
        return "image/png"
    if content.startswith(b"\xff\xd8\xff"):
        return "image/jpeg"
    if b"<svg" in content[:4096]:
        return "image/svg+xml"
    raise CodedValueError("unreadable", "is not a PNG, JPEG or SVG picture; save it as one")
