"""The report's files, from results to the folder."""

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from markupsafe import Markup

from sifverify.errors import InputError, MachineError
from sifverify.pipeline import Results
from sifverify.results.writing import json_bytes
from sifverify.safe_write import write_files
from sifverify.studies.attachments import RESULTS_FILE
from sifverify.workers import HERE, Workers

FORMATS = ("pdf", "html", "xlsx")
_FUNCTIONS_AT_ONCE = 8


def checked_formats(formats: Sequence[str]) -> list[str]:
    names = [name.strip().lower() for name in (formats.split(",") if isinstance(formats, str) else formats)]
    if unknown := [name for name in names if name not in FORMATS]:
        raise InputError(f'"{unknown[0]}" is not a report format; choose from {", ".join(FORMATS)}')
    return [name for name in FORMATS if name in names]


def write_report(
    results: Results, folder: str | os.PathLike[str], formats: Sequence[str], workers: Workers = HERE
) -> list[Path]:
    formats, text = checked_formats(formats), json_bytes(results)
    no_pdf = None
    if "pdf" in formats:
        from sifverify.reporting.pdf import typesetting as pdf

        try:
            pdf.weasyprint()
        except MachineError as error:
            no_pdf = error
            formats.remove("pdf")
    contents = _documents(results, text, formats, workers) if {"pdf", "html"} & set(formats) else {}
    if "xlsx" in formats:
        from sifverify.exchange.results_workbook import results_workbook

        contents["report.xlsx"] = results_workbook(results)
    files = {Path(folder, name): content for name, content in {**contents, RESULTS_FILE: text}.items()}
    write_files(files)
    if no_pdf:
        stale = " The report.pdf there is from an earlier run." if Path(folder, "report.pdf").exists() else ""
        raise MachineError(f"Wrote {' and '.join(map(str, files))}, but no PDF.{stale}\nWhy: {no_pdf}")
    return list(files)


def _documents(results: Results, text: bytes, formats: Sequence[str], workers: Workers) -> dict[str, bytes]:
    from sifverify.reporting.context.function import function_view
    from sifverify.reporting.context.project import project_view
    from sifverify.reporting.pages import Pages
    from sifverify.reporting.pdf import typesetting as pdf
    from sifverify.studies.dossier import dossier

    project = results._project
    pages, shared = Pages(project.style.templates), project_view(results)
    dossiers = []
    for number, (function, result) in enumerate(zip(project.functions, results.sifs, strict=True), 1):
        dossiers.append(dossier(project, function, result))
        workers.progress("Trying other test intervals", number, len(results.sifs))
    views = workers.map("Drawing the charts", partial(function_view, devices=results.devices), dossiers)
    sections = [
        Markup(pages.render("function.html", **shared, f={**view, "number": number, "anchor": f"function-{number}"}))
        for number, view in enumerate(views, 1)
    ]

    contents = {}
    if "pdf" in formats:
        texts = [
            pages.render("report.html", **shared, medium="pdf-part", sections=sections[at : at + _FUNCTIONS_AT_ONCE])
            for at in range(0, len(sections), _FUNCTIONS_AT_ONCE)
        ]
        typeset = workers.map("Setting the PDF", pdf.typeset, texts)
        parts, anchors = [part for part, _ in typeset], [names for _, found in typeset for names in found]
        frame, found = pdf.typeset(
            pages.render("report.html", **shared, medium="pdf", blanks=_blanks(results, anchors))
        )
        places = [index for index, names in enumerate(found) if any(name.startswith("blank-") for name in names)]
        if len(places) != len(anchors):
            raise InputError(
                "the project's stylesheet or templates leave no pages for the functions; keep their sections"
            )
        attachments = {RESULTS_FILE: text, **project.contents}
        contents["report.pdf"] = pdf.assemble(frame, places, parts, attachments, project.about.date)
    if "html" in formats:
        contents["report.html"] = pages.render("report.html", **shared, medium="html", sections=sections).encode()
    return contents


def _blanks(results: Results, anchors: list[list[str]]) -> list[dict[str, Any]]:
    """For each page of the functions: whose it is, and whether it is that function's first."""
    starts = {f"function-{number}": (number, function) for number, function in enumerate(results.sifs, 1)}
    blanks, (number, function) = [], starts["function-1"]
    for names in anchors:
        anchor = next((name for name in names if name in starts), None)
        number, function = starts.pop(anchor) if anchor else (number, function)
        blanks.append({"number": number, "result": function, "anchor": anchor})
    return blanks
