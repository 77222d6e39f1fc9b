"""Typeset parts to one PDF, with the inputs attached."""

import io
import logging
import posixpath
from collections.abc import Mapping, Sequence
from typing import Any

from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.generic import (
    ArrayObject,
    ByteStringObject,
    DecodedStreamObject,
    DictionaryObject,
    IndirectObject,
    NameObject,
    NumberObject,
    TextStringObject,
)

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
    _attach(writer, attachments, date)
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def _dictionary(**entries: Any) -> DictionaryObject:
    return DictionaryObject({NameObject(f"/{key}"): value for key, value in entries.items()})


def _stream(writer: PdfWriter, content: bytes, **entries: Any) -> IndirectObject:
    stream = DecodedStreamObject()
    stream.set_data(content)
    stream.update(_dictionary(**entries))
    return writer._add_object(stream.flate_encode())


def _lay_over(writer: PdfWriter, blank: PageObject, page: PageObject) -> None:
    """Each page becomes a form with its own resources, so that neither's content needs to be parsed."""

    def form(source: Any, resources: Any) -> IndirectObject:
        content = source["/Contents"].get_object().get_data()
        kind = {"Type": NameObject("/XObject"), "Subtype": NameObject("/Form")}
        return _stream(writer, content, **kind, BBox=ArrayObject(source.mediabox), Resources=resources)

    forms = _dictionary(
        Frame=form(blank, blank.raw_get("/Resources")), Body=form(page, page.raw_get("/Resources").clone(writer))
    )
    blank.update(_dictionary(Resources=_dictionary(XObject=forms), Contents=_stream(writer, b"/Frame Do /Body Do")))


def _attach(writer: PdfWriter, attachments: Mapping[str, bytes], date: str | None) -> None:
    """A file goes by its bare name, numbered where that is taken. Its description is its path."""
    stamp = TextStringObject(f"D:{(date or '1970-01-01').replace('-', '')}000000Z")
    specifications: dict[str, IndirectObject] = {}
    for index, (path, content) in enumerate(attachments.items()):
        name = posixpath.basename(path)
        while name in specifications:
            name = f"{index}-{name}"
        media_type = _MEDIA_TYPES.get(posixpath.splitext(name)[1].lower(), "application/octet-stream")
        about = _dictionary(Size=NumberObject(len(content)), ModDate=stamp)
        stream = _stream(
            writer, content, Type=NameObject("/EmbeddedFile"), Subtype=NameObject(f"/{media_type}"), Params=about
        )
        specification = _dictionary(
            Type=NameObject("/Filespec"),
            F=TextStringObject(name),
            UF=TextStringObject(name),
            Desc=TextStringObject(path),
            AFRelationship=NameObject("/Source" if index else "/Data"),
            EF=_dictionary(F=stream, UF=stream),
        )
        specifications[name] = writer._add_object(specification)
    keys = sorted((TextStringObject(name).get_encoded_bytes(), name) for name in specifications)
    tree = ArrayObject(part for key, name in keys for part in (ByteStringObject(key), specifications[name]))
    root: Any = writer.root_object
    root.setdefault(NameObject("/Names"), DictionaryObject()).get_object().update(
        _dictionary(EmbeddedFiles=_dictionary(Names=tree))
    )
    root.update(_dictionary(AF=ArrayObject(specifications.values())))
