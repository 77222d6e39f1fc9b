from pathlib import Path

import click

from sifverify.cli import console, options


@click.command("export")
@options.project
@click.option("--to", "kind", type=click.Choice(["xlsx", "open-psa"], case_sensitive=False), required=True)
@click.option(
    "--output", "-o", type=options.PATH, required=True, help="The workbook, or the folder for the fault trees."
)
def command(project: Path, kind: str, output: Path) -> None:
    """Write a workbook that `import` reads, or fault trees for another engine."""
    from sifverify.project.loading import load
    from sifverify.reporting import open_psa
    from sifverify.reporting.writing import write_files

    loaded = load(project)
    options.protect_inputs(project, list(loaded.contents), output)
    names = open_psa.file_names(function.id for function in loaded.functions)
    files = {output / name: open_psa.model(function) for name, function in zip(names, loaded.functions, strict=True)}
    notes = [open_psa.NEVER_EXPRESSED]
    notes += [f"{function.id}: {fact}." for function in loaded.functions for fact in open_psa.not_expressed(function)]
    write_files(files)
    for note in notes:
        console.tell(note)
    click.echo("\n".join(f"Wrote {path}" for path in files))
