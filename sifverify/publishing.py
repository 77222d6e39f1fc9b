"""The report's files, from results to the folder. It joins the ways out, which know nothing of one another."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from sifverify.errors import InputError, MachineError
from sifverify.pipeline import Results, project_of
from sifverify.project.loading import Project
from sifverify.results.operation import Review, WhatIf
from sifverify.results.records import ResultsFile
from sifverify.results.writing import json_bytes, record_bytes
from sifverify.safe_write import write_files
from sifverify.studies.attachments import PREVIOUS_FILE, RESULTS_FILE, REVIEW_FILE, SRS_MARK, WHAT_IF_FILE
from sifverify.workers import HERE, Workers

FORMATS = ("pdf", "html", "xlsx")
STEMS = {"verification": "report", "srs": "srs", "review": "review"}  # of each document's files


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
    formats, no_pdf = _settable(formats)
    if document == "srs":
        contents = specification(results, formats, workers)
    else:
        contents = documents(results, formats, workers, previous) if {"pdf", "html"} & set(formats) else {}
    if "xlsx" in formats:
        from sifverify.exchange.results_workbook import results_workbook

        contents["report.xlsx"] = results_workbook(results)
    return _write(folder, {**contents, RESULTS_FILE: json_bytes(results)}, document, no_pdf)


def write_review(
    review: Review,
    design: Results,
    inputs: Mapping[str, bytes],
    folder: str | os.PathLike[str],
    formats: Sequence[str],
) -> list[Path]:
    """`design` holds the same functions as the review, and `inputs` the project's files and the records."""
    formats, no_pdf = _settable(checked_formats(formats))
    contents = periodic_review(review, design, inputs, formats)
    return _write(folder, {**contents, REVIEW_FILE: record_bytes(review)}, "review", no_pdf)


def _settable(formats: list[str]) -> tuple[list[str], MachineError | None]:
    """Without the PDF where this machine cannot set one, and then with the reason."""
    if "pdf" in formats:
        from sifverify.reporting.pdf import typesetting

        try:
            typesetting.weasyprint()
        except MachineError as error:
            return [name for name in formats if name != "pdf"], error
    return formats, None


def _write(
    folder: str | os.PathLike[str], contents: Mapping[str, bytes], document: str, no_pdf: MachineError | None
) -> list[Path]:
    files, pdf = {Path(folder, name): content for name, content in contents.items()}, f"{STEMS[document]}.pdf"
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


def periodic_review(
    review: Review, design: Results, inputs: Mapping[str, bytes], formats: Sequence[str]
) -> dict[str, bytes]:
    """review.pdf and review.html, by name."""
    from sifverify.reporting.operation import PeriodicReview

    project, contents = project_of(design), {}
    document = PeriodicReview(review, design, project)
    if "pdf" in formats:
        from sifverify.reporting.pdf.document import in_one_piece

        attachments = {RESULTS_FILE: json_bytes(design), REVIEW_FILE: record_bytes(review), **inputs}
        contents["review.pdf"] = in_one_piece(document.render("pdf"), project.style.font, attachments, review.as_of)
    if "html" in formats:
        contents["review.html"] = document.render("html").encode()
    return contents


def what_if_form(asked: WhatIf, project: Project) -> bytes:
    """The PDF to sign. Raises MachineError without Pango."""
    from sifverify.reporting.operation import form
    from sifverify.reporting.pdf.document import in_one_piece

    return in_one_piece(form(asked, project), project.style.font, {WHAT_IF_FILE: record_bytes(asked)}, asked.as_of)
