"""All the functions of a project at a glance."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from sifverify.presentation import figures
from sifverify.presentation.table import Table
from sifverify.results.records import Finding, FunctionResult, ResultsFile
from sifverify.units import display

_MOST_NAMED = 6


def overview(functions: Sequence[FunctionResult], names: bool = False) -> Table:
    rows = []
    for function in functions:
        band = figures.deciding_band(function)
        rows.append(
            (
                function.id,
                *([function.name or ""] if names else []),
                function.verdict.upper(),
                str(function.sil.target),
                figures.sil(function.sil.achieved),
                function.mode,
                figures.measure_name(function),
                figures.deciding(function, figures.judged(function)),
                f"{figures.deciding(function, band.p05)} to {figures.deciding(function, band.p95)}"
                if band
                else figures.NONE,
                display.chance(function.bands.probability_target_met, 0.7) if function.bands else figures.NONE,
            )
        )
    headers = ("Verdict", "Target", "SIL", "Mode", "Measure", "Value", "Band, 5 to 95 %", "Chance met")
    return Table(
        ("Function", *(["Name"] if names else []), *headers), rows, [column + names for column in (2, 3, 6, 8)]
    )


def tally(functions: Sequence[FunctionResult]) -> str:
    counts: Counter[str] = Counter(function.verdict for function in functions)
    verbs = {"fail": ("fails", "fail"), "incomplete": ("is incomplete", "are incomplete")}
    rest = [f"{counts[verdict]} {forms[counts[verdict] > 1]}" for verdict, forms in verbs.items() if counts[verdict]]
    verb = "passes" if 1 in (counts["pass"], len(functions)) else "pass"
    passed = f"{counts['pass']} of {display.count(len(functions), 'function')} {verb}"
    return f"{'; '.join([passed, *rest])}."


def remarks(results: ResultsFile) -> list[str]:
    """What a reader must know to read the overview."""
    lines = []
    if results.analysis.method != "fault_tree":
        lines.append(f"The {results.analysis.method} formulas decide.")
        notes = (note for f in results.sifs for note in getattr(f.methods[f.method], "notes", ()))
        lines += dict.fromkeys(notes)
    for level in sorted({function.confidence for function in results.sifs if function.confidence}):
        ids = [function.id for function in results.sifs if function.confidence == level]
        which = "" if len(ids) == len(results.sifs) else f" of {some(ids)}"
        lines.append(f"The value{which} is the percentile at {display.percent(level)} confidence.")
    lines += [finding.message for finding in results.findings if finding.code == "not-read"]
    if results.analysis.functions_left_out:
        lines.append(
            f"This run leaves out {display.count(results.analysis.functions_left_out, 'function')} of the project."
        )
    return lines


def open_warnings(functions: Sequence[FunctionResult]) -> list[tuple[Finding, str]]:
    """Each different warning once, with the functions it stands in."""
    places: dict[Finding, list[str]] = defaultdict(list)
    for function in functions:
        for finding in function.open_findings("warning"):
            places[finding].append(function.id)
    return [(finding, some(ids)) for finding, ids in places.items()]


def some(ids: list[str]) -> str:
    return display.listing(
        ids if len(ids) <= _MOST_NAMED else [*ids[: _MOST_NAMED - 1], f"{len(ids) - _MOST_NAMED + 1} more"]
    )


def label(finding: Finding) -> str:
    return f"{finding.code}: {finding.subject}" if finding.subject else finding.code
