from pathlib import Path

import click

from sifverify.cli import console, options
from sifverify.errors import InputError


@click.command("import")
@click.argument("tables", metavar="FILE...", type=options.PATH, nargs=-1, required=True)
@click.option("--output", "-o", type=options.PATH, metavar="DIR", required=True, help="The folder for project.toml.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar='"HEADER=KEY"',
    help="What a column holds: a key, or ignore. SHEET!HEADER limits it to one sheet. May be repeated.",
)
@click.option("--force", is_flag=True, help="Replace a project.toml that is there.")
def command(tables: tuple[Path, ...], output: Path, columns: tuple[str, ...], force: bool) -> None:
    """Make a project from CSV or XLSX tables of devices and functions."""
    from sifverify.exchange.importing import import_files
    from sifverify.exchange.schemas import SCHEMA_FILE, schema_text
    from sifverify.project.loading import MAIN_FILE
    from sifverify.safe_write import write_files
    from sifverify.units.display import count

    target, schema = output / MAIN_FILE, output / SCHEMA_FILE
    if target.exists() and not force:
        raise InputError(
            f"{target}: exists already; choose another folder, or add --force to replace it", code="conflict"
        )
    imported = import_files(tables, columns, target, f"#:schema ./{SCHEMA_FILE}")
    files = {target: imported.text, **({schema: schema_text("project")} if force or not schema.exists() else {})}
    write_files({path: text.encode() for path, text in files.items()})
    for title, lines in (
        ("Left out:", imported.unread),
        ("Assumed:", imported.assumptions),
        ("These may matter, and block a pass until they are mapped with --column or accepted:", imported.doubts),
        ("The project cannot be verified until these are filled in:", list(map(str, imported.gaps))),
    ):
        if lines:
            console.tell("\n  ".join([title, *lines]))
    hazards = f"{count(imported.hazards, 'hazard')}, " if imported.hazards else ""
    equipment = f"{count(imported.functions, 'function')} and {count(imported.devices, 'device')}"
    click.echo(f"Wrote {target}, with {hazards}{equipment}.")
    for spot, taken in imported.columns:
        click.echo("\n  ".join([f"The columns of {spot} were taken as:", *map(str, taken)]))
