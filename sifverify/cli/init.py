from importlib.resources import files
from pathlib import Path

import click

from sifverify.cli import options
from sifverify.errors import InputError


@click.command("init")
@click.argument("folder", metavar="[DIR]", type=options.PATH, default=".")
def command(folder: Path) -> None:
    """Write a commented project.toml to start from."""
    from sifverify.exchange.schemas import SCHEMA_FILE, schema_text
    from sifverify.safe_write import write_files

    target = folder / "project.toml"
    if target.exists():
        raise InputError(f"{target}: exists already; choose another folder", code="conflict")
    starter = files("sifverify.project").joinpath("starter.toml").read_bytes()
    write_files({target: starter, folder / SCHEMA_FILE: schema_text("project").encode()})
    click.echo(f'Wrote {target}. Edit it, then run: sifverify verify "{folder}"')
