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
    results = options.run(project, **analysis)
    options.protect_inputs(project, [file.path for file in results.inputs], output)
    if form == "table":
        from sifverify.terminal.verify import summary

        console.deliver(summary(results), output, for_people=True)
    else:
        from sifverify.exchange.pipelines import render

        console.deliver(render(results, form, strict), output)
    if form == "csv" and (short := [hazard.id for hazard in results.hazards if hazard.verdict != "pass"]):
        console.tell(f"The table has no hazards. These do not pass: {', '.join(short)}")
    options.exit_by_verdict(results, strict)
