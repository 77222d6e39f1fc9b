"""What the results come to, and what remains to be done."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from sifverify.assessment.verdict import EVIDENCE_MISSING
from sifverify.model.codes import CODES, Level
from sifverify.presentation import titles
from sifverify.presentation.hazards import required_rrf
from sifverify.presentation.overview import which
from sifverify.presentation.table import Table
from sifverify.presentation.wording import Wording, in_sentence
from sifverify.results.records import FunctionResult, HazardResult
from sifverify.studies.dossier import FunctionDossier
from sifverify.units import display

_PRIORITIES = ("Required", "Recommended", "In service")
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
_HAZARD_VERDICTS = {
    "fail": (
        "The hazard {} misses its target: its risk is not tolerable as it is described.",
        "The hazards {} miss their targets: their risk is not tolerable as they are described.",
    ),
    "incomplete": (
        "The hazard {} is not yet shown to be tolerable.",
        "The hazards {} are not yet shown to be tolerable.",
    ),
    "pass": (
        "The hazard {} is tolerable, as long as what its worksheet credits is kept.",
        "The hazards {} are tolerable, as long as what their worksheets credit is kept.",
    ),
}
_AFTER = {
    "pass": "It then passes.",
    "incomplete": "It is then incomplete, and needs its other actions too.",
    "fail": "That alone is not enough.",
}


def conclusions(functions: Sequence[FunctionResult], hazards: Sequence[HazardResult] = ()) -> list[str]:
    """The hazards that fall short come first."""
    lines = []
    for verdict, forms in _HAZARD_VERDICTS.items():
        if ids := [hazard.id for hazard in hazards if hazard.verdict == verdict]:
            lines.append(forms[len(ids) > 1].format(display.listing(ids)))
    if warned := [hazard.id for hazard in hazards if hazard.open_findings("warning")]:
        lines.append(f"Warnings are open for {display.listing(warned)}.")
    for verdict, forms in _VERDICTS.items():
        if ids := [function.id for function in functions if function.verdict == verdict]:
            named = f"All {len(ids)} functions" if len(ids) == len(functions) > 2 else display.listing(ids)
            lines.append(forms[len(ids) > 1].format(named))
    return lines


def waivers(functions: Sequence[FunctionResult], hazards: Sequence[HazardResult] = ()) -> str:
    return " ".join(filter(None, (on_waived(functions, "Appendix B"), on_waived(hazards, "The hazard's worksheet"))))


def on_waived(judged: Sequence[FunctionResult | HazardResult], where: str) -> str:
    waived = [one.id for one in judged if any(entry.accepted and entry.level == "blocker" for entry in one.findings)]
    if not waived:
        return ""
    return (
        f"For {display.listing(waived)}, the project accepts a finding that would otherwise bar a pass. "
        f"{where} gives its grounds, which should be reviewed."
    )


def actions(dossiers: Sequence[FunctionDossier], hazards: Sequence[HazardResult] = ()) -> Table:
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
    rows += [("In service", keep, [function.id for function in functions])] if functions else []
    every = "All functions" if hazards else "All"
    named = [(kind, action, re.sub("^All(?=$| but )", every, which(ids, functions))) for kind, action, ids in rows]
    named += [(kind, action, ", ".join(ids)) for kind, action, ids in _for_hazards(hazards)]
    named.sort(key=lambda row: _PRIORITIES.index(row[0]))
    numbered = [(str(number), *row) for number, row in enumerate(named, 1)]
    return Table(("No.", "Priority", "Action", "Applies to" if hazards else "Functions"), numbered)


def _for_hazards(hazards: Sequence[HazardResult]) -> Iterator[tuple[str, str, list[str]]]:
    for hazard in hazards:
        if action := _to_be_tolerable(hazard):
            yield "Required", action, [hazard.id]
    yield from (("Required", *entry) for entry in _open(hazards, "blocker"))
    yield from (("Recommended", *entry) for entry in _open(hazards, "warning"))
    if hazards:
        keep = "Keep each safeguard, enabling condition and modifier as good as its worksheet credits it."
        yield "In service", keep, ["All hazards"]


def _to_be_tolerable(hazard: HazardResult) -> str:
    """An open blocker has an action of its own."""
    blockers = {finding.message for finding in hazard.open_findings("blocker")}
    reasons = " ".join(reason for reason in hazard.reasons if reason not in blockers)
    if hazard.verdict == "pass" or not reasons:
        return ""
    if not hazard.sif and hazard.required_rrf and hazard.target_sil is not None:
        rrf = required_rrf(hazard.required_rrf)
        return f"Add safeguards, or a function of SIL {hazard.target_sil} with an RRF of at least {rrf}. {reasons}"
    return f"{'Reduce the risk' if hazard.verdict == 'fail' else 'Show that the risk is tolerable'}. {reasons}"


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


def _open(functions: Sequence[FunctionResult | HazardResult], level: Level) -> Iterator[tuple[str, list[str]]]:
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
