"""The report as PDF/A-3.

WeasyPrint holds every page it lays out in memory, so the functions are set a few at a time. A frame document then has
all else: the front matter, the appendices, page numbers, contents and bookmarks, with a blank page wherever a
function's page goes. Those are laid over it.
"""

from collections.abc import Mapping
from functools import partial
from typing import Any

from sifverify.errors import InputError
from sifverify.reporting.document import Document
from sifverify.reporting.pdf.assembly import assemble
from sifverify.reporting.pdf.typesetting import Typeset, typeset
from sifverify.reporting.specification import Specification
from sifverify.results.records import FunctionResult
from sifverify.workers import Workers, collecting_afterwards

_FUNCTIONS_AT_ONCE = 4
_FOR_ALL_CORES = 12  # functions
_LEAST_PARTS = 8  # of so many functions, so that each core has one


def as_pdf(document: Document | Specification, attachments: Mapping[str, bytes], workers: Workers) -> bytes:
    results, sections = document.dossier.results, document.sections
    size = _FUNCTIONS_AT_ONCE  # never by the number of cores, which would change the bytes
    if len(sections) >= _FOR_ALL_CORES:
        size, workers = min(size, len(sections) // _LEAST_PARTS), workers.on_all_cores()
    texts = [
        document.render(medium="pdf-part", sections=sections[at : at + size]) for at in range(0, len(sections), size)
    ]
    font = document.dossier.project.style.font
    parts = workers.map("Setting the PDF", partial(_typeset_part, font=font), texts)
    anchors = [names for part in parts for names in part.anchors]
    frame = typeset(document.render(medium="pdf", blanks=_blanks(document.dossier.printed, anchors)), font)
    places = [index for index, names in enumerate(frame.anchors) if any(name.startswith("blank-") for name in names)]
    if len(places) != len(anchors):
        raise InputError(
            "the project's stylesheet or templates leave no pages for the functions; keep their sections",
            code="unreadable",
        )
    return assemble(frame.pdf, places, [part.pdf for part in parts], attachments, results.project.date)


def in_one_piece(html: str, font: bytes | None, attachments: Mapping[str, bytes], date: str | None) -> bytes:
    """For a document that has no section for each function."""
    return assemble(_typeset_part(html, font).pdf, [], [], attachments, date)


def _typeset_part(html: str, font: bytes | None) -> Typeset:
    with collecting_afterwards():
        return typeset(html, font)


def _blanks(functions: list[FunctionResult], anchors: list[list[str]]) -> list[dict[str, Any]]:
    """For each page of the functions: whose it is, and whether it is that function's first."""
    starts = {f"function-{number}": (number, function) for number, function in enumerate(functions, 1)}
    if not starts:
        return []
    blanks, (number, function) = [], starts["function-1"]
    for names in anchors:
        anchor = next((name for name in names if name in starts), None)
        number, function = starts.pop(anchor) if anchor else (number, function)
        blanks.append({"number": number, "result": function, "anchor": anchor})
    return blanks
