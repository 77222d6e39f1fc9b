"""Typeset parts to one PDF, with the inputs attached."""

import io
import logging
import posixpath
import zlib
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

from pypdf import PageObject, PdfReader, PdfWriter, apply_configuration
from pypdf.generic import (
    ArrayObject,
    BooleanObject,
    ContentStream,
    DictionaryObject,
    NameObject,
    NumberObject,
    TextStringObject,
)

from sifverify.reporting.pdf.fonts import name_subset
from sifverify.reporting.pdf.objects import used_by

_MEDIA_TYPES = {".json": "application/json", ".toml": "application/toml", ".csv": "text/csv", ".css": "text/css"}


def assemble(
    frame: bytes, blanks: Sequence[int], parts: Sequence[bytes], attachments: Mapping[str, bytes], date: str | None
) -> bytes:
    """Lay the pages of `parts` over the frame's pages `blanks`, and attach the files."""
    logging.getLogger("pypdf").addHandler(logging.NullHandler())  # it remarks on the objects that cloning adds
    writer = PdfWriter(clone_from=PdfReader(io.BytesIO(frame)))
    writer.pdf_header = "%PDF-1.7"
    readers = [PdfReader(io.BytesIO(part)) for part in parts]
    for index, page in zip(blanks, (page for reader in readers for page in reader.pages), strict=True):
        _lay_over(writer, writer.pages[index], page)
    writer.compress_identical_objects()  # each label of a chart brings its own copy of the colour profile
    _conform(writer)
    with apply_configuration(embedded_files_maximum_count=len(attachments)):
        _attach(writer, attachments, date)
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def _dictionary(**entries: Any) -> DictionaryObject:
    return DictionaryObject({NameObject(f"/{key}"): value for key, value in entries.items()})


def _lay_over(writer: PdfWriter, blank: PageObject, page: PageObject) -> None:
    """Each page's content becomes a form with its own resources, so that neither needs to be parsed."""

    def form(source: Any) -> Any:
        content = source.raw_get("/Contents").clone(writer)
        kind = {"Type": NameObject("/XObject"), "Subtype": NameObject("/Form")}
        resources = source.raw_get("/Resources").clone(writer)
        content.get_object().update(_dictionary(**kind, BBox=ArrayObject(source.mediabox), Resources=resources))
        return content

    forms, both = _dictionary(Frame=form(blank), Body=form(page)), ContentStream(None, writer)
    both.set_data(b"/Frame Do /Body Do")
    del blank["/Contents"]  # or it would be replaced in place, though it is now the frame's form
    blank.replace_contents(both)
    blank.update(_dictionary(Resources=_dictionary(XObject=forms)))


def _conform(writer: PdfWriter) -> None:
    """Mend what WeasyPrint leaves against the standards. PDF/A lets no picture ask to be smoothed."""
    for item in used_by(writer.pages):
        if "/Interpolate" in item:
            item.update(_dictionary(Interpolate=BooleanObject(False)))
        elif "/DescendantFonts" in item:
            name_subset(item)


def _attach(writer: PdfWriter, attachments: Mapping[str, bytes], date: str | None) -> None:
    """A file goes by its bare name, numbered where that is taken. Its description is its path."""
    stamp = datetime.fromisoformat(date or "1970-01-01").replace(tzinfo=UTC)
    attached: dict[str, Any] = {}
    for index, (path, content) in enumerate(attachments.items()):
        name = posixpath.basename(path)
        while name in attached:
            name = f"{index}-{name}"
        file = writer.add_attachment(name, zlib.compress(content))
        streams: Any = file.pdf_object["/EF"]
        streams["/F"].update(_dictionary(Filter=NameObject("/FlateDecode")))
        streams.update(_dictionary(UF=streams.raw_get("/F")))
        file.alternative_name, file.description = TextStringObject(name), TextStringObject(path)
        file.subtype = NameObject(
            f"/{_MEDIA_TYPES.get(posixpath.splitext(name)[1].lower(), 'application/octet-stream')}"
        )
        file.size, file.modification_date = NumberObject(len(content)), stamp
        file.associated_file_relationship = NameObject("/Source" if index else "/Data")
        attached[name] = file.pdf_object.indirect_reference
    writer.root_object.update(_dictionary(AF=ArrayObject(attached.values())))
