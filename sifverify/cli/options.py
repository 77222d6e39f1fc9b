"""What several commands share: their options, and the run that those options shape."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from sifverify.cli import console

if TYPE_CHECKING:
    from sifverify.pipeline import Results
    from sifverify.results.operation import Review
    from sifverify.results.records import FunctionResult, HazardResult

F = TypeVar("F", bound=Callable[..., Any])

_SUFFIXES = ("json", "csv", "xlsx", "ics", "pdf", "html", "docx", "xls")

PATH = click.Path(path_type=Path, readable=False)
project = click.argument("project", type=PATH)
sif = click.option("--sif", "sifs", multiple=True, metavar="ID", help="Only this function. May be repeated.")
output_file = click.option("--output", "-o", type=PATH, metavar="FILE", help="Write here instead of standard output.")
jobs = click.option(
    "--jobs",
    "-j",
    type=click.IntRange(1, 256),
    metavar="N",
    help="Processes to use. By default, more only where that pays.",
)
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Compute on the Dask cluster at this address.")
strict = click.option("--strict", is_flag=True, help="Exit with 1 on a warning that is not accepted.")


def output_format(*formats: str) -> Callable[[F], F]:
    choice = click.Choice(formats, case_sensitive=False)
    return click.option("--format", "form", type=choice, default=formats[0], show_default=True)


def format_or_suffix(*formats: str) -> Callable[[F], F]:
    """The command settles it with `chosen_format`."""
    said = f"By default that of the output's suffix, or else {formats[0]}."
    return click.option("--format", "form", type=click.Choice(formats, case_sensitive=False), help=said)


def chosen_format(form: str | None, output: Path | None, formats: Sequence[str]) -> str:
    """A file is never given the suffix of one format and, unasked, the content of another."""
    suffix = output.suffix.lower().removeprefix(".") if output else ""
    if not form and suffix in _SUFFIXES and suffix not in formats:
        known = ", ".join(f".{name}" for name in formats[1:])
        raise click.UsageError(f"this command writes no .{suffix} file; end the name with {known} or .txt")
    return form or (suffix if suffix in formats else formats[0])


def analysis(command: F) -> F:
    methods = click.Choice(["fault_tree", "iec61508", "pds"], case_sensitive=False)
    for option in (
        click.option("--cross-check", is_flag=True, help="Also compute by Markov chain and Petri net."),
        click.option("--samples", type=click.IntRange(0), help="Draws for the bands; 0 turns them off."),
        click.option("--method", type=methods, help="The method that decides the verdict."),
    ):
        command = option(command)
    return command


def run(
    path: Path,
    sifs: tuple[str, ...],
    method: str | None,
    samples: int | None,
    cross_check: bool,
    jobs: int | None = 1,
    scheduler: str | None = None,
) -> "Results":
    from sifverify import pipeline
    from sifverify.project.loading import load
    from sifverify.workers import Workers

    loaded = load(path).only(sifs).with_analysis(method=method, samples=samples)
    with console.progress() as progress:
        return pipeline.verify(loaded, cross_check, Workers(jobs, scheduler, progress))


def protect_inputs(path: Path, inputs: list[str], output: Path | None) -> None:
    """Refuse to write over a file of the project."""
    from sifverify.errors import InputError

    folder = path if path.is_dir() else path.parent
    if output and output.exists() and any(output.samefile(folder / name) for name in inputs):
        raise InputError(f"{output}: is a file of the project; choose another --output", code="conflict")


def exit_by_verdict(results: "Results", strict: bool) -> None:
    judged: list[FunctionResult | HazardResult] = [*results.sifs, *results.hazards]
    warned = [entry.id for entry in judged if strict and entry.open_findings("warning")]
    if warned:
        console.tell(f"--strict: warnings are not accepted in {', '.join(warned)}")
    if warned or any(entry.verdict != "pass" for entry in judged):
        raise click.exceptions.Exit(1)


def exit_by_review(review: "Review", strict: bool) -> None:
    from sifverify.presentation.operation.findings import still_open

    warned = dict.fromkeys(finding.code for finding in still_open(review, "warning") if strict)
    if warned:
        console.tell(f"--strict: these warnings are not accepted: {', '.join(warned)}")
    if warned or not review.passes:
        raise click.exceptions.Exit(1)
