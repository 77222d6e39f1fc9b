import click

from sifverify.cli import console, options


def _tolerance(context: click.Context, parameter: click.Parameter, written: str) -> float:
    from sifverify.units.quantities import parse_fraction

    try:
        fraction = parse_fraction(written)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None
    if fraction == 1 and "%" not in written:
        raise click.BadParameter('1 would be 100 %; write "1%" or "100%"')
    return fraction


@click.command("diff")
@click.argument("old")
@click.argument("new")
@click.option("--tolerance", default="1%", show_default=True, callback=_tolerance, help="How far a measure may rise.")
@options.output_format("table", "json", "markdown")
def command(old: str, new: str, tolerance: float, form: str) -> None:
    """Show what moved between two versions, and why.

    OLD and NEW are each a project, a results file or a report's PDF, on disk or as REV:PATH in git, such as
    main:plant/project.toml.
    """
    from sifverify.studies.diff.changes import diff
    from sifverify.studies.diff.sides import side
    from sifverify.terminal.diff import render
    from sifverify.workers import Workers

    with console.progress() as progress:
        workers = Workers(None, None, progress)
        found = diff(side(old, workers), side(new, workers), tolerance)
    console.deliver(render(found, form), for_people=form == "table")
    if found.worse:
        raise click.exceptions.Exit(1)
