import os
from pathlib import Path
from typing import Any

import click

from sifverify.cli import console, options


@click.command("report")
@options.project
@click.option("--output", "-o", type=options.PATH, metavar="DIR", default="report", show_default=True)
@click.option("--format", "forms", default="pdf,html", show_default=True, help="Any of pdf, html and xlsx.")
@click.option(
    "--document",
    type=click.Choice(["verification", "srs", "review"]),
    default="verification",
    show_default=True,
    help="srs is the safety requirements specification, and review the periodic review of the records.",
)
@click.option("--since", metavar="OLD", help="Add what changed since these results, named as a side of `diff`.")
@options.sif
@options.analysis
@options.strict
@options.jobs
@options.scheduler
def command(
    project: Path, output: Path, forms: str, document: str, since: str | None, strict: bool, **analysis: Any
) -> None:
    """Write the SIL report and results.json, or another document."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, so more threads only spin
    from sifverify.publishing import STEMS, checked_formats, hazard_warning, write_report
    from sifverify.studies.attachments import RESULTS_FILE
    from sifverify.studies.diff.sides import side
    from sifverify.terminal.verify import summary
    from sifverify.workers import Workers

    formats = checked_formats(forms.split(","))
    if document == "review":
        _periodic_review(project, output, formats, since, strict, analysis)
        return
    previous = side(since) if since else None
    results = options.run(project, **analysis)
    for form in formats:
        options.protect_inputs(project, [file.path for file in results.inputs], output / f"{STEMS[document]}.{form}")
    stored = output / RESULTS_FILE
    earlier = stored.read_bytes() if os.access(stored, os.R_OK) and stored.is_file() else None
    with console.progress() as progress:
        written = write_report(results, output, formats, Workers(analysis["jobs"], None, progress), previous, document)
    click.echo(summary(results))
    _name_files(output, written, [document] if stored.read_bytes() == earlier else ["verification", "srs"])
    if warning := hazard_warning(results, written):
        console.tell(warning)
    options.exit_by_verdict(results, strict)


def _periodic_review(
    project: Path, output: Path, formats: list[str], since: str | None, strict: bool, analysis: dict[str, Any]
) -> None:
    from sifverify import pipeline
    from sifverify.errors import InputError
    from sifverify.project.loading import load
    from sifverify.publishing import write_review
    from sifverify.studies.operation.logbook import open_logbook
    from sifverify.studies.operation.review import review
    from sifverify.terminal.review import summary
    from sifverify.workers import Workers

    given = {
        "--since": since,
        "--method": analysis["method"],
        "--samples": analysis["samples"] is not None,
        "--cross-check": analysis["cross_check"],
        "the format xlsx": "xlsx" in formats,
    }
    if refused := next((name for name, value in given.items() if value), None):
        raise InputError(f"{refused} does not apply to a review; leave it out", code="conflict")
    logbook = open_logbook(load(project))
    for form in (*formats, "json"):
        options.protect_inputs(project, list(logbook.contents), output / f"review.{form}")
    with console.progress() as progress:
        workers = Workers(analysis["jobs"], analysis["scheduler"], progress)
        found = review(logbook, analysis["sifs"], workers)
        design = pipeline.verify(logbook.project.only(analysis["sifs"]), workers=workers)
        written = write_review(found, design, logbook.contents, output, formats)
    click.echo(summary(found))
    _name_files(output, written, ["review"])
    options.exit_by_review(found, strict)


def _name_files(output: Path, written: list[Path], kinds: list[str]) -> None:
    """`kinds` are the documents that an earlier run may have left with other results."""
    from sifverify.publishing import font_warning, left_over

    click.echo("\n".join(f"Wrote {path}" for path in written))
    for path in left_over(output, written, kinds):
        console.tell(f"{path} is from an earlier run, and may show other results. Write it again, or delete it.")
    if warning := font_warning(written):
        console.tell(warning)
