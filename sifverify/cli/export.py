from pathlib import Path

import click

from sifverify.cli import console, options


@click.command("export")
@options.project
@click.option("--to", "kind", type=click.Choice(["xlsx", "open-psa"], case_sensitive=False), required=True)
@click.option("--output", "-o", type=options.PATH, required=True, help="The workbook, or the fault trees' folder.")
def command(project: Path, kind: str, output: Path) -> None:
    """Write a workbook that `import` reads, or fault trees for another engine."""
    from sifverify.project.loading import load
    from sifverify.safe_write import write_files

    loaded = load(project)
    options.protect_inputs(project, list(loaded.contents), output)
    if kind == "xlsx":
        from sifverify.exchange.project_workbook import not_exported, project_workbook

        files = {output: project_workbook(loaded)}
        notes = [f"The workbook does not hold the report's {key}." for key in not_exported(loaded)]
        notes += ["The workbook does not hold [operation], or its records."] if loaded.operation else []
    else:
        from sifverify.exchange import open_psa

        names = open_psa.file_names(function.id for function in loaded.functions)
        files = {output / name: open_psa.model(f) for name, f in zip(names, loaded.functions, strict=True)}
        notes = [open_psa.NEVER_EXPRESSED]
        notes += [f"{f.id}: {fact}." for f in loaded.functions for fact in open_psa.not_expressed(f)]
    write_files(files)
    for note in notes:
        console.tell(note)
    click.echo("\n".join(f"Wrote {path}" for path in files))
