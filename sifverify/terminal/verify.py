"""What `verify` prints: at a glance, which functions fall short and why."""

from collections.abc import Sequence

from sifverify.presentation import figures, hazards
from sifverify.presentation.overview import label, open_warnings, overview, remarks, tally
from sifverify.presentation.table import Table
from sifverify.results.records import FunctionResult, HazardResult, ResultsFile
from sifverify.terminal.text import as_text, paragraph
from sifverify.units import display

_MOST_HAZARDS = 100  # of more, those that pass with their function are only counted


def summary(results: ResultsFile) -> str:
    blocks = [results.project.name, as_text(overview(results.sifs))] if results.sifs else [results.project.name]
    is_long = len(results.hazards) > _MOST_HAZARDS
    if listed := [hazard for hazard in results.hazards if not (is_long and hazard.sif and hazard.verdict == "pass")]:
        blocks.append(as_text(hazards.overview(listed)))
    if lines := remarks(results):
        blocks.append(paragraph(" ".join(lines)))
    if results.analysis.cross_check and results.sifs:
        blocks.append(as_text(_cross_check(results.sifs)))
    judged: list[FunctionResult | HazardResult] = [*results.sifs, *results.hazards]
    if warnings := open_warnings(judged):
        lines = [
            paragraph(f"[{label(finding)}] {finding.message} ({where})", "    ", "  ") for finding, where in warnings
        ]
        blocks.append("\n".join(["Warnings", *lines]))
    for function in judged:
        if function.verdict != "pass":
            codes = {finding.message: f"[{label(finding)}] " for finding in function.open_findings("blocker")}
            reasons = (paragraph(codes.get(reason, "") + reason, "    ", "  ") for reason in function.reasons)
            blocks.append(
                "\n".join([f"{function.id} {'fails' if function.verdict == 'fail' else 'is incomplete'}", *reasons])
            )
    tallies = [tally(results.sifs)] if results.sifs else []
    tallies += [hazards.tally(results.hazards)] if results.hazards else []
    return "\n\n".join([*blocks, " ".join(tallies)]) + "\n"


def _cross_check(functions: Sequence[FunctionResult]) -> Table:
    names = ("fault_tree", "markov", "petri")
    rows = []
    for function in functions:
        values = (getattr(function.methods[name], function.measure, None) for name in names)
        shown = (figures.NONE if value is None else display.scientific(value, 3) for value in values)
        rows.append((function.id, figures.measure_name(function), *shown))
    return Table(("Cross-check", "Measure", *names), rows, (2, 3, 4))
