"""What the results come to, and what remains to be done."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from sifverify.assessment.verdict import EVIDENCE_MISSING
from sifverify.model.codes import CODES, Level
from sifverify.presentation import titles
from sifverify.presentation.overview import which
from sifverify.presentation.table import Table
from sifverify.presentation.wording import Wording, in_sentence
from sifverify.results.records import FunctionResult
from sifverify.studies.dossier import FunctionDossier
from sifverify.units import display

# For one function, and for several.
_VERDICTS = {
    "pass": (
        "{} meets its targets, as long as what appendix B lists is kept.",
        "{} meet their targets, as long as what appendix B lists is kept.",
    ),
    "fail": (
        "{} misses a target, and is not verified as it is described.",
        "{} each miss a target, and are not verified as they are described.",
    ),
    "incomplete": (
        "{} is not yet shown to meet its targets, and is not verified until its actions are closed.",
        "{} are not yet shown to meet their targets, and are not verified until their actions are closed.",
    ),
}
_AFTER = {
    "pass": "It then passes.",
    "incomplete": "It is then incomplete, and needs its other actions too.",
    "fail": "That alone is not enough.",
}


def conclusions(functions: Sequence[FunctionResult]) -> list[str]:
    lines = []
    for verdict, forms in _VERDICTS.items():
        if ids := [function.id for function in functions if function.verdict == verdict]:
            named = f"All {len(ids)} functions" if len(ids) == len(functions) > 2 else display.listing(ids)
            lines.append(forms[len(ids) > 1].format(named))
    return lines


def waivers(functions: Sequence[FunctionResult]) -> str:
    waived = [f.id for f in functions if any(entry.accepted and entry.level == "blocker" for entry in f.findings)]
    if not waived:
        return ""
    return (
        f"For {display.listing(waived)}, the project accepts a finding that would otherwise bar a pass. "
        "Appendix B gives its grounds, which should be reviewed."
    )


def actions(dossiers: Sequence[FunctionDossier]) -> Table:
    """First those without which a function is not verified."""
    functions = [dossier.result for dossier in dossiers]
    needed: dict[str, list[str]] = defaultdict(list)
    for dossier in dossiers:
        for action in _to_pass(dossier):
            needed[action].append(dossier.result.id)
    rows = [("Required", action, ids) for action, ids in needed.items()]
    rows += [("Required", *entry) for entry in _open(functions, "blocker")]
    rows += [("Recommended", *entry) for entry in _open(functions, "warning")]
    keep = "Carry the table and the conditions of appendix B into the operating and maintenance plans."
    rows.append(("In service", keep, [function.id for function in functions]))
    numbered = [(str(n), kind, action, which(ids, functions)) for n, (kind, action, ids) in enumerate(rows, 1)]
    return Table(("No.", "Priority", "Action", "Functions"), numbered)


def _to_pass(dossier: FunctionDossier) -> Iterator[str]:
    function, say = dossier.result, Wording(dossier.result)
    if dossier.remedies:
        best = dossier.remedies[0]
        assumed = "".join(f" Assumed: {say(assumption)}" for assumption in best.assumptions)
        way = in_sentence(say(best.description))
        yield f"Change the design or the tests. One way: {way}.{assumed} {_AFTER[best.verdict]}"
    elif function.verdict == "fail":
        yield f"Change the design. {dossier.advice}"
    for reason in function.reasons:
        if reason.startswith(EVIDENCE_MISSING):
            yield f"Supply the missing evidence: {in_sentence(say(reason.removeprefix(EVIDENCE_MISSING)))}"


def _open(functions: Sequence[FunctionResult], level: Level) -> Iterator[tuple[str, list[str]]]:
    """One action for each kind of open finding."""
    ids: dict[str, dict[str, None]] = defaultdict(dict)
    devices: dict[str, dict[str, None]] = defaultdict(dict)
    for function in functions:
        for finding in function.open_findings(level):
            ids[finding.code][function.id] = None
            if finding.subject and CODES[finding.code].subject in ("device", "tag"):
                devices[finding.code][finding.subject] = None
    for code, places in ids.items():
        about = f" for {display.listing(devices[code])}" if devices[code] else ""
        yield f"Close the {level} “{titles.FINDINGS[code]}”{about}.", list(places)
