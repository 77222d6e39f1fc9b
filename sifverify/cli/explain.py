from pathlib import Path
from typing import Any

import click

from sifverify.cli import console, options


@click.command("explain")
@options.project
@click.argument("function_id", metavar="ID")
@options.output_format("table", "json")
@options.analysis
def command(project: Path, function_id: str, form: str, **analysis: Any) -> None:
    """Show one function's inputs, contributors and reasons.

    As JSON it also gives the curves Q(t) and w(t).
    """
    from sifverify.methods.fault_tree.timeline import curve
    from sifverify.pipeline import project_of
    from sifverify.terminal import explain

    results = options.run(project, (function_id,), **analysis)
    hazards = [hazard for hazard in results.hazards if hazard.sif]
    if form == "json":
        console.deliver(explain.as_json(results.sifs[0], curve(project_of(results).functions[0]), hazards))
    else:
        console.deliver(explain.as_text(results.sifs[0], results.devices, hazards), for_people=True)
    options.exit_by_verdict(results, strict=False)
