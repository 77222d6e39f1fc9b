from pathlib import Path

import click

from sifverify.cli import console, options


@click.command("optimize")
@options.project
@options.sif
@options.output_format("table", "json")
def command(project: Path, sifs: tuple[str, ...], form: str) -> None:
    """Find the longest test interval, and what would make a function pass.

    The project's files are never changed.
    """
    from sifverify.project.loading import load
    from sifverify.studies.optimize.optimum import optimize
    from sifverify.terminal.optimize import render

    with console.progress() as progress:
        optima = optimize(load(project).only(sifs), progress)
    if not optima:
        console.tell("The project has no function to optimize. `verify` shows what each hazard asks for.")
    if optima or form == "json":
        console.deliver(render(optima, form), for_people=form == "table")
