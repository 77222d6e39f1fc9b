from pathlib import Path

import click

from sifverify.cli import console, options

_FORMATS = ("table", "json", "csv", "xlsx", "ics")


@click.command("schedule")
@options.project
@options.format_or_suffix(*_FORMATS)
@options.output_file
def command(project: Path, form: str | None, output: Path | None) -> None:
    """List when each tag's next tests are due, and the coverage that they must reach."""
    from sifverify.presentation.operation.schedule import tally
    from sifverify.project.loading import load
    from sifverify.studies.operation.due_dates import due_dates
    from sifverify.studies.operation.logbook import open_logbook
    from sifverify.terminal.listing import of_records
    from sifverify.terminal.schedule import summary

    form = options.chosen_format(form, output, _FORMATS)
    output = output or (Path("schedule.xlsx") if form == "xlsx" else None)
    logbook = open_logbook(load(project))
    options.protect_inputs(project, list(logbook.contents), output)
    found, to_file = due_dates(logbook), output is not None and str(output) != "-"
    if form == "table":
        console.deliver(summary(found, whole=to_file), output, for_people=True)
    else:
        from sifverify.exchange.operation_tables import schedule_file

        console.deliver(schedule_file(found, form), output)
    if form not in ("table", "json") and (doubts := of_records(found.findings)):
        console.tell("\n\n".join(doubts))
    if to_file:
        click.echo(f"{tally(found)}\nWrote {output}")
