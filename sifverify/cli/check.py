from pathlib import Path

import click

from sifverify.cli import console, options


@click.command("check")
@options.project
def command(project: Path) -> None:
    """Validate a project, and compute nothing."""
    from sifverify import pipeline
    from sifverify.project.loading import load
    from sifverify.units.display import count

    loaded = load(project)
    pipeline.check(loaded)
    for note in pipeline.table_notes(loaded):
        console.tell(note.message)
    if loaded.operation and loaded.operation.records:
        console.tell("The records are not checked here: `sifverify review` reads them.")
    functions, devices = count(len(loaded.functions), "function"), count(len(loaded.devices), "device")
    hazards = f", {count(len(loaded.hazards), 'hazard')}" if loaded.hazards else ""
    click.echo(f"No problems: {functions}{hazards} and {devices} in {count(len(loaded.contents), 'file')}.")
