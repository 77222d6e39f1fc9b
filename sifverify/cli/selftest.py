import click

from sifverify.cli import console, options


@click.command("selftest")
@options.output_format("table", "json", "markdown")
def command(form: str) -> None:
    """Recompute the published cases."""
    from sifverify.studies.selftest import selftest
    from sifverify.terminal.selftest import render

    checks = selftest()
    console.deliver(render(checks, form), for_people=form == "table")
    if not all(check.agrees for check in checks):
        raise click.exceptions.Exit(1)
