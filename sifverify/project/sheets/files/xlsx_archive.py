"""What is done to an XLSX file's XML before openpyxl reads it, and what only that XML tells."""

import io
import re
import zipfile

from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.xml.constants import SHEET_MAIN_NS
from openpyxl.xml.functions import iterparse

# Strict Open XML has the same elements under other namespaces (ECMA-376, parts 1 and 4).
_STRICT = b"http://purl.oclc.org/ooxml/"
_TRANSITIONAL = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
    b"drawingml/main": b"drawingml/2006/main",
}
_ESCAPE = re.compile(rb"_x([0-9A-Fa-f]{4})_")
_LINE_BREAKS = (0x0A, 0x0B, 0x0C)


def ordinary(content: bytes) -> bytes:
    """The workbook in the usual namespaces, with each character in place of its escape, such as _x000B_."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if name.endswith((".xml", ".rels"))}
        changed = {name: plain for name, xml in parts.items() if (plain := _plain(name, xml)) != xml}
        if not changed:
            return content
        rewritten = io.BytesIO()
        with zipfile.ZipFile(rewritten, "w") as target:
            for name in dict.fromkeys(archive.namelist()):
                target.writestr(name, changed.get(name) or archive.read(name))
    return rewritten.getvalue()


def _plain(name: str, xml: bytes) -> bytes:
    if _STRICT in xml:
        for strict, usual in _TRANSITIONAL.items():
            xml = xml.replace(_STRICT + strict, b"http://schemas.openxmlformats.org/" + usual)
    return _ESCAPE.sub(_character, xml) if "worksheets/" in name or "sharedStrings" in name else xml


def _character(escape: re.Match[bytes]) -> bytes:
    code = int(escape[1], 16)
    if code in _LINE_BREAKS:
        return b"\n"
    if code == 0x0D:
        return b""
    is_printed = code >= 0x20 and not (0x7F <= code < 0xA0 or 0xD800 <= code < 0xE000 or code >= 0xFFFE)
    return b"&#%d;" % code if is_printed else b" "


def inline_runs(xml: bytes) -> dict[tuple[int, int], CellRichText]:
    """The formatted texts that a sheet holds itself. openpyxl's read-only mode drops their formats."""
    found = {}
    for _, node in iterparse(io.BytesIO(xml)) if b"rPr" in xml else ():
        if node.tag == f"{{{SHEET_MAIN_NS}}}c":
            if (text := node.find(f"{{{SHEET_MAIN_NS}}}is")) is not None and node.get("r"):
                found[coordinate_to_tuple(node.get("r"))] = CellRichText(CellRichText.from_tree(text))
            node.clear()
    return found


def stale_results(archive: zipfile.ZipFile, workbook: bytes) -> str | None:
    """Which of the results stored with formulas may never have been calculated: "all", "zeros", or None.

    Libraries that cannot calculate store 0, and ask for a calculation on opening. Excel lists the formulas that it has
    calculated in calcChain.xml; LibreOffice does not, but names itself.
    """
    settings = re.search(rb"calcPr\b[^>]*", workbook)
    flags = settings[0].replace(b"true", b"1").replace(b"false", b"0") if settings else b""
    if b'calcMode="manual"' in flags and b'calcOnSave="0"' in flags:
        return "all"
    names = archive.namelist()
    maker = archive.read("docProps/app.xml") if "docProps/app.xml" in names else b""
    calculated = any(name.endswith("calcChain.xml") for name in names) or b"LibreOffice" in maker
    return "zeros" if b'fullCalcOnLoad="1"' in flags or not calculated else None
