"""All the functions of a project at a glance."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from sifverify.model.function import SUBSYSTEMS
from sifverify.model.targets import takes_confidence
from sifverify.presentation import figures
from sifverify.presentation.table import Table
from sifverify.results.operation import FunctionReview
from sifverify.results.records import Finding, FunctionResult, HazardResult, ResultsFile
from sifverify.units import display

_MOST_NAMED = 6


def overview(functions: Sequence[FunctionResult], names: bool = False) -> Table:
    rows = []
    for function in functions:
        has_design = any(group.path in SUBSYSTEMS for group in function.groups)
        band = figures.deciding_band(function) if has_design else None
        rows.append(
            (
                function.id,
                *([function.name or ""] if names else []),
                function.verdict.upper(),
                str(function.sil.target),
                figures.sil(function.sil.achieved),
                function.mode,
                figures.measure_name(function),
                figures.deciding(function, figures.judged(function)) if has_design else figures.NONE,
                f"{figures.deciding(function, band.p05)} to {figures.deciding(function, band.p95)}"
                if band
                else figures.NONE,
                display.chance(function.bands.probability_target_met, 0.7)
                if function.bands and has_design
                else figures.NONE,
            )
        )
    headers = ("Verdict", "Target", "SIL", "Mode", "Measure", "Value", "Band, 5 to 95 %", "Chance met")
    return Table(
        ("Function", *(["Name"] if names else []), *headers), rows, [column + names for column in (2, 3, 6, 8)]
    )


def for_report(functions: Sequence[FunctionResult]) -> Table:
    """With names and the RRF. A chance stands only where it cannot be taken for a verdict that was not given."""
    table = overview(functions, names=True)
    rows = []
    for function, (*first, band, chance) in zip(functions, table.rows, strict=True):
        has_rrf = function.measure == "pfd_avg" and function.judged_pfd_avg
        rrf = figures.rrf(function, display.six_digits(1 / function.judged_pfd_avg) if has_rrf else None)
        rows.append((*first, band, rrf, chance if shows_chance(function) else figures.NONE))
    return Table((*table.headers[:-1], "RRF", table.headers[-1]), rows, (3, 4, 7, 8, 9, 10))


def shows_chance(function: FunctionResult) -> bool:
    """Where the function passes, or the failure measures are what fails it."""
    missed = (entry.key for entry in function.requirements if entry.met is False)
    return function.verdict == "pass" or any(key == "sil_by_measure" or takes_confidence(key) for key in missed)


def tally(functions: Sequence[FunctionResult | FunctionReview]) -> str:
    counts: Counter[str] = Counter(function.verdict for function in functions)
    verbs = {"fail": ("fails", "fail"), "incomplete": ("is incomplete", "are incomplete")}
    rest = [f"{counts[verdict]} {forms[counts[verdict] > 1]}" for verdict, forms in verbs.items() if counts[verdict]]
    verb = "passes" if 1 in (counts["pass"], len(functions)) else "pass"
    passed = f"{counts['pass']} of {display.count(len(functions), 'function')} {verb}"
    return f"{'; '.join([passed, *rest])}."


def remarks(results: ResultsFile, say: Callable[[str], str] = str) -> list[str]:
    """What a reader must know to read the overview. `say` rewords what is said of the method."""
    lines = []
    if results.analysis.method != "fault_tree":
        lines.append(say(f"The {results.analysis.method} formulas decide."))
        notes = (note for function in results.sifs for note in method_notes(function, function.method))
        lines += map(say, dict.fromkeys(notes))
    for level in sorted({function.confidence for function in results.sifs if function.confidence}):
        ids = [function.id for function in results.sifs if function.confidence == level]
        which = "" if len(ids) == len(results.sifs) else f" of {some(ids)}"
        lines.append(f"The PFDavg or PFH{which} is the percentile at {display.percent(level)} confidence.")
    lines += [finding.message for finding in results.findings if finding.code == "not-read"]
    if results.analysis.functions_left_out:
        lines.append(
            f"This run leaves out {display.count(results.analysis.functions_left_out, 'function')} of the project"
            + (", and every hazard but those shown." if results.hazards else ".")
        )
    return lines


def method_notes(function: FunctionResult, method: str) -> list[str]:
    """Those on the PFH are left out where no PFH is held against a target."""
    uses_pfh = function.measure == "pfh" or "target_pfh" in function.targets
    notes = getattr(function.methods[method], "notes", ())
    return [note for note in notes if uses_pfh or not note.startswith("Its PFH")]


def open_warnings(functions: Sequence[FunctionResult | HazardResult]) -> list[tuple[Finding, str]]:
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


def which(ids: Sequence[str], functions: Sequence[FunctionResult]) -> str:
    """By their own ids, or by those of the others where that is much shorter."""
    chosen = set(ids)
    others = [function.id for function in functions if function.id not in chosen]
    if len(ids) > 1 and not others:
        return "All"
    return f"All but {', '.join(others)}" if len(ids) > 2 * len(others) + 1 else ", ".join(ids)


def for_functions(sentence: str, ids: Sequence[str], functions: Sequence[FunctionResult]) -> str:
    """With the functions that it holds for, unless it holds for all."""
    if len(ids) == len(functions):
        return sentence
    return f"{sentence.removesuffix('.')} ({which(ids, functions).replace('All but ', 'all but ', 1)})."


def label(finding: Finding) -> str:
    return f"{finding.code}: {finding.subject}" if finding.subject else finding.code
