from pathlib import Path
from typing import Any

import click

from sifverify.cli import console, options


@click.command("verify")
@options.project
@options.output_format("table", "json", "csv", "markdown", "junit")
@options.output_file
@options.sif
@options.analysis
@options.strict
@options.jobs
@options.scheduler
def command(project: Path, form: str, output: Path | None, strict: bool, **analysis: Any) -> None:
    """Compute every function's measures, SIL and verdict."""
    from sifverify.exchange.pipelines import render
    from sifverify.terminal.verify import summary

    results = options.run(project, **analysis)
    options.protect_inputs(project, [file.path for file in results.inputs], output)
    text = summary(results) if form == "table" else render(results, form, strict)
    console.deliver(text, output, for_people=form == "table")
    options.exit_by_verdict(results, strict)
