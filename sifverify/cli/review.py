from pathlib import Path

import click

from sifverify.cli import console, options

_FORMATS = ("table", "json", "csv")


@click.command("review")
@options.project
@options.format_or_suffix(*_FORMATS)
@options.output_file
@options.sif
@options.strict
@options.jobs
def command(
    project: Path, form: str | None, output: Path | None, sifs: tuple[str, ...], strict: bool, jobs: int | None
) -> None:
    """Hold the design against the records of tests, failures, demands and bypasses."""
    from sifverify.presentation.overview import some
    from sifverify.project.loading import load
    from sifverify.results.writing import record_bytes
    from sifverify.studies.operation.logbook import open_logbook
    from sifverify.studies.operation.review import review
    from sifverify.workers import Workers

    form = options.chosen_format(form, output, _FORMATS)
    logbook = open_logbook(load(project))
    options.protect_inputs(project, list(logbook.contents), output)
    with console.progress() as progress:
        found = review(logbook, sifs, Workers(jobs, None, progress))
    if form == "table":
        from sifverify.terminal.review import summary

        console.deliver(summary(found), output, for_people=True)
    elif form == "json":
        console.deliver(record_bytes(found), output)
    else:
        from sifverify.exchange.operation_tables import review_csv

        console.deliver(review_csv(found), output)
        if short := [hazard.id for hazard in found.hazards if hazard.verdict != "pass"]:
            console.tell(f"The table has no hazards. These do not pass: {some(short)}")
    options.exit_by_review(found, strict)
