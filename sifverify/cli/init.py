from importlib.resources import files
from pathlib import Path

import click

from sifverify.cli import options
from sifverify.errors import InputError


@click.command("init")
@click.argument("folder", metavar="[DIR]", type=options.PATH, default=".")
@click.option("--xlsx", is_flag=True, help="Write project.xlsx instead, with drop-down lists and an example.")
def command(folder: Path, xlsx: bool) -> None:
    """Write a commented project.toml, or a workbook, to start from."""
    from sifverify.safe_write import write_files

    names_the_file = xlsx and folder.suffix.lower() == ".xlsx"
    target = folder if names_the_file else folder / ("project.xlsx" if xlsx else "project.toml")
    if target.exists():
        raise InputError(f"{target}: exists already; choose another folder", code="conflict")
    if xlsx:
        from sifverify.exchange.template_workbook import template_workbook

        write_files({target: template_workbook()})
    else:
        from sifverify.exchange.schemas import SCHEMA_FILE, schema_text

        starter = files("sifverify.project").joinpath("starter.toml").read_bytes()
        write_files({target: starter, folder / SCHEMA_FILE: schema_text("project").encode()})
    click.echo(f'Wrote {target}. Edit it, then run: sifverify verify "{target if xlsx else folder}"')
