from pathlib import Path

import click

from sifverify.cli import console, options


@click.command("audit")
@click.argument("report", metavar="REPORT.pdf", type=options.PATH)
@click.option("--extract", type=options.PATH, metavar="DIR", help="Also write the attached files here.")
@click.option("--against", type=options.PATH, metavar="PROJECT", help="Also say whether this is the reported project.")
def command(report: Path, extract: Path | None, against: Path | None) -> None:
    """Recompute a report from the inputs inside it, and check its pages."""
    from sifverify.project.loading import load
    from sifverify.proofreading import check_pages
    from sifverify.safe_write import write_files
    from sifverify.studies.attachments import extracted, unpack
    from sifverify.studies.audit import recomputing
    from sifverify.terminal.audit import render
    from sifverify.workers import Workers

    evidence = unpack(report)
    files = extracted(evidence, extract) if extract else {}
    comparison = recomputing.compare(evidence, load(against)) if against else None
    with console.progress() as progress:
        workers = Workers(None, None, progress)
        outcome = recomputing.recompute(evidence, workers)
        pages = check_pages(report, evidence, outcome, workers)
    write_files(files)
    click.echo(render(evidence, outcome, pages, comparison))
    for path in files:
        click.echo(f"Wrote {path}")
    if outcome.disagreements or pages.faults or (comparison and comparison.files):
        raise click.exceptions.Exit(1)
