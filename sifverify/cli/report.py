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
    type=click.Choice(["verification", "srs"]),
    default="verification",
    show_default=True,
    help="srs is the safety requirements specification.",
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
    """Write the SIL report, and results.json."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, so more threads only spin
    from sifverify.publishing import STEMS, checked_formats, font_warning, hazard_warning, left_over, write_report
    from sifverify.studies.attachments import RESULTS_FILE
    from sifverify.studies.diff.sides import side
    from sifverify.terminal.verify import summary
    from sifverify.workers import Workers

    formats = checked_formats(forms.split(","))
    previous = side(since) if since else None
    results = options.run(project, **analysis)
    for form in formats:
        options.protect_inputs(project, [file.path for file in results.inputs], output / f"{STEMS[document]}.{form}")
    stored = output / RESULTS_FILE
    earlier = stored.read_bytes() if os.access(stored, os.R_OK) and stored.is_file() else None
    with console.progress() as progress:
        written = write_report(results, output, formats, Workers(analysis["jobs"], None, progress), previous, document)
    click.echo(summary(results))
    click.echo("\n".join(f"Wrote {path}" for path in written))
    for path in left_over(output, written, [document] if stored.read_bytes() == earlier else list(STEMS)):
        console.tell(f"{path} is from an earlier run, and may show other results. Write it again, or delete it.")
    if warning := font_warning(written):
        console.tell(warning)
    if warning := hazard_warning(results, written):
        console.tell(warning)
    options.exit_by_verdict(results, strict)
