from pathlib import Path

import click

from sifverify.cli import console, options

_FORMATS = ("table", "json", "pdf")
_Pairs = tuple[tuple[str, str], ...]


@click.command("what-if")
@options.project
@click.option("--defer", nargs=2, multiple=True, metavar="TAG TIME", help="Test this tag so much later. Repeatable.")
@click.option("--bypass", nargs=2, multiple=True, metavar="TAG TIME", help="Bypass this tag for so long. Repeatable.")
@options.format_or_suffix(*_FORMATS)
@options.output_file
def command(project: Path, defer: _Pairs, bypass: _Pairs, form: str | None, output: Path | None) -> None:
    """Say whether a proof test may be deferred or a tag bypassed, and for how long at most.

    Write a time without a space, or in quotes: --defer XV-101 3mo --bypass PT-101A "8 h". The PDF is a form to sign.
    """
    from sifverify.project.loading import load
    from sifverify.results.writing import record_bytes
    from sifverify.studies.operation.logbook import open_logbook
    from sifverify.studies.operation.what_if import Asked, what_if
    from sifverify.terminal.what_if import summary
    from sifverify.workers import Workers

    if not defer and not bypass:
        raise click.UsageError('ask for something, such as --defer XV-101 "3 mo" or --bypass PT-101A "8 h"')
    form = options.chosen_format(form, output, _FORMATS)
    output = output or (Path("what-if.pdf") if form == "pdf" else None)
    logbook = open_logbook(load(project))
    options.protect_inputs(project, list(logbook.contents), output)
    changes = [*(Asked("defer", *pair) for pair in defer), *(Asked("bypass", *pair) for pair in bypass)]
    with console.progress() as progress:
        found = what_if(logbook, changes, Workers(None, None, progress))
    if form == "table":
        console.deliver(summary(found), output, for_people=True)
    elif form == "json":
        console.deliver(record_bytes(found), output)
    else:
        from sifverify.publishing import what_if_form
        from sifverify.reporting.pdf.fonts import warning

        pdf = what_if_form(found, logbook.project)
        console.deliver(pdf, output)
        if str(output) != "-":
            click.echo(f"{summary(found)}\nWrote {output}")
        if missing := warning(pdf):
            console.tell(missing)
    if not found.met:
        raise click.exceptions.Exit(1)
