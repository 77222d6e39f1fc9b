"""The report's files, from results to the folder. It joins the ways out, which know nothing of one another."""

import os
from collections.abc import Sequence
from pathlib import Path

from sifverify.errors import InputError, MachineError
from sifverify.pipeline import Results, project_of
from sifverify.results.records import ResultsFile
from sifverify.results.writing import json_bytes
from sifverify.safe_write import write_files
from sifverify.studies.attachments import PREVIOUS_FILE, RESULTS_FILE, SRS_MARK
from sifverify.workers import HERE, Workers

FORMATS = ("pdf", "html", "xlsx")
STEMS = {"verification": "report", "srs": "srs"}  # of each document's files


def checked_formats(formats: Sequence[str]) -> list[str]:
    names = [name.strip().lower() for name in (formats.split(",") if isinstance(formats, str) else formats)]
    if unknown := [name for name in names if name not in FORMATS]:
        raise InputError(f'"{unknown[0]}" is not a report format; choose from {", ".join(FORMATS)}', code="bad-value")
    return [name for name in FORMATS if name in names]


def write_report(
    results: Results,
    folder: str | os.PathLike[str],
    formats: Sequence[str],
    workers: Workers = HERE,
    previous: ResultsFile | None = None,
    document: str = "verification",
) -> list[Path]:
    """With `previous` results, the report says what changed since."""
    formats = checked_formats(formats)
    if document == "srs" and (previous or "xlsx" in formats):
        what = "--since" if previous else "the format xlsx"
        raise InputError(f"{what} is for the verification report alone; leave it out", code="conflict")
    no_pdf, pdf = None, f"{STEMS[document]}.pdf"
    if "pdf" in formats:
        from sifverify.reporting.pdf import typesetting

        try:
            typesetting.weasyprint()
        except MachineError as error:
            no_pdf = error
            formats.remove("pdf")
    if document == "srs":
        contents = specification(results, formats, workers)
    else:
        contents = documents(results, formats, workers, previous) if {"pdf", "html"} & set(formats) else {}
    if "xlsx" in formats:
        from sifverify.exchange.results_workbook import results_workbook

        contents["report.xlsx"] = results_workbook(results)
    files = {Path(folder, name): content for name, content in {**contents, RESULTS_FILE: json_bytes(results)}.items()}
    write_files(files)
    if no_pdf:
        stale = f" The {pdf} there is from an earlier run." if Path(folder, pdf).exists() else ""
        raise MachineError(f"Wrote {' and '.join(map(str, files))}, but no PDF.{stale}\nWhy: {no_pdf}")
    return list(files)


def left_over(folder: str | os.PathLike[str], written: Sequence[Path], kinds: Sequence[str]) -> list[Path]:
    """Documents of these kinds in the folder that this run did not write, and that may show other results."""
    reports = (Path(folder, f"{STEMS[kind]}.{form}") for kind in kinds for form in FORMATS)
    return [report for report in reports if report not in written and report.exists()]


def font_warning(written: Sequence[Path]) -> str | None:
    """Names the characters that the PDF among these files prints as boxes."""
    pdf = next((path for path in written if path.suffix == ".pdf"), None)
    if pdf is None:
        return None
    from sifverify.reporting.pdf.fonts import warning

    return warning(pdf.read_bytes())


def hazard_warning(results: Results, written: Sequence[Path]) -> str | None:
    """Says so where the project's own templates leave its hazards out of these files."""
    if not results.hazards or not any(path.suffix in (".pdf", ".html") for path in written):
        return None
    from sifverify.reporting.templating import prints_hazards

    if prints_hazards(project_of(results).style.templates):
        return None
    return (
        "The hazards' worksheets are not printed, since the project's own templates leave them out. "
        'Add {% include "built-in/hazards.html" %} to its report.html.'
    )


def documents(
    results: Results, formats: Sequence[str], workers: Workers, previous: ResultsFile | None
) -> dict[str, bytes]:
    """report.pdf and report.html, by name."""
    from sifverify.reporting.document import Document
    from sifverify.studies.dossier import gather

    document, contents = Document(gather(results, workers.progress, previous), workers), {}
    if "pdf" in formats:
        from sifverify.reporting.pdf.document import as_pdf

        earlier = {PREVIOUS_FILE: json_bytes(previous)} if previous else {}
        attachments = {RESULTS_FILE: json_bytes(results), **earlier, **project_of(results).contents}
        contents["report.pdf"] = as_pdf(document, attachments, workers)
    if "html" in formats:
        contents["report.html"] = document.as_html()
    return contents


def specification(results: Results, formats: Sequence[str], workers: Workers) -> dict[str, bytes]:
    """srs.pdf and srs.html, by name."""
    from sifverify.reporting.specification import Specification

    if not results.sifs:
        raise InputError("there is no function to specify; add a [[sif]] table", code="missing")
    project, contents = project_of(results), {}
    document = Specification(results, project)
    if "pdf" in formats:
        from sifverify.reporting.pdf.document import as_pdf

        mark = b"This PDF is a safety requirements specification. `sifverify audit` knows it by this file.\n"
        attachments = {RESULTS_FILE: json_bytes(results), SRS_MARK: mark, **project.contents}
        contents["srs.pdf"] = as_pdf(document, attachments, workers)
    if "html" in formats:
        contents["srs.html"] = document.as_html()
    return contents
