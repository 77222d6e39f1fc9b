"""What a diff found, line by line."""

import json
import math
from typing import Any

from sifverify.presentation.figures import life
from sifverify.presentation.function_tables import spread
from sifverify.presentation.hazards import required_rrf
from sifverify.project.format import keys
from sifverify.results.records import Finding
from sifverify.studies.diff.changes import Diff, FunctionDiff
from sifverify.studies.diff.hazards import WHOLE, HazardDiff
from sifverify.studies.diff.moves import MEASURES, Moved
from sifverify.units import display
from sifverify.units.kinds import Kind

_NAMES = {
    **{name: key.symbol for name, key in keys.KEYS.items() if keys.KINDS[name] is Kind.FAILURE_RATE},
    **display.MEASURE_NAMES,
    "judged_pfd_avg": "PFDavg at confidence",
    "judged_pfh": "PFH at confidence",
    "fault_tree pfd_avg": "PFDavg by the fault tree",
    "fault_tree pfh": "PFH by the fault tree",
    "hazard_rate": "hazard rate (/h)",
    "spurious_trip_rate": "spurious trip rate (/h)",
    "combined_pfd_avg": "PFDavg with layers",
    "sil_achieved": "SIL",
    "sil_by_measure": "SIL by measure",
    "sil_by_architecture": "SIL by architecture",
    "sil_by_systematic": "SIL by systematic capability",
    "standard_mode": "mode by the standards' rule",
    "criterion_mode": "mode by w_d·MDT",
    "csu": "CSU",
    "sil_by_measure at best": "best possible SIL by measure",
    "sil_by_architecture at best": "best possible SIL by architecture",
    "sil_by_systematic at best": "best possible SIL by systematic capability",
    "target_pfd achieved": "judged PFDavg",
    "target_pfh achieved": "judged PFH",
    "target_csu achieved": "judged CSU",
    "target_rrf achieved": "RRF",
    "target_mttfs achieved": "MTTFS",
    "tolerable_hazard_rate achieved": "hazard rate (/h)",
    "process_safety_time achieved": "response time",
}
_TIMES = ("target_mttfs achieved", "process_safety_time achieved")
_HEADLINE = (
    "pfd_avg",
    "pfh",
    "combined_pfd_avg",
    "process_safety_time achieved",
    "sil_achieved",
    "verdict",
    "mode",
)
_HIGHER_IS_WORSE = (*MEASURES, "judged_pfd_avg", "judged_pfh", "process_safety_time achieved")
_SAME_FIGURE = {
    "target_pfd achieved": ("pfd_avg", "judged_pfd_avg"),
    "target_pfh achieved": ("pfh", "judged_pfh"),
    "target_csu achieved": ("csu",),
    "tolerable_hazard_rate achieved": ("hazard_rate",),
}
_TEXTS = keys.of_kind(Kind.TEXT, Kind.TEXTS)
_OF_HAZARDS = {
    "sif": "function",
    "enabling": "enabling conditions",
    "before": "safeguards before",
    "after": "safeguards after",
    "pfd_avg": "PFDavg",
    "credited_pfd_avg": "PFDavg",
    "required_rrf": "required RRF",
    "target_rrf": "target RRF",
    "target_sil": "target SIL",
}
_HAZARD_VERDICTS = {"pass": "met", "fail": "missed"}


def outcome(diff: Diff) -> str:
    if worse := _counted(diff, "worse"):
        return f"{worse} got worse"
    if cautioned := _counted(diff, "cautions"):
        return f"No function{' or hazard' if diff.hazards else ''} counts as worse, but check {cautioned}"
    rates = (entry for hazard in diff.hazards for entry in hazard.results if entry.key == "mitigated_rate")
    if any(None not in (entry.old, entry.new) and entry.new > entry.old for entry in rates):
        return "Nothing got worse by more than the tolerance"
    figures = (entry for function in diff.sifs for entry in function.results if entry.key in _HIGHER_IS_WORSE)
    if any(None not in (entry.old, entry.new) and entry.new > entry.old for entry in figures):
        return "Nothing got worse by more than the tolerance"
    return "Nothing got worse"


def moves(function: FunctionDiff) -> list[str]:
    moved = _each_figure_once(function.results)
    if function.status != "changed":
        shown = (entry for key, entry in moved.items() if key in ("verdict", "sil_achieved", "pfd_avg", "pfh"))
        return [", ".join(f"{_NAMES.get(e.key, e.key)} {_result(e.new if e.old is None else e.old)}" for e in shown)]
    headline = [moved.pop(key) for key in _HEADLINE if key in moved]
    effects = ", ".join(_effect(entry, short=True) for entry in headline or moved.values())
    effects = effects or "the measures, SIL and verdict stay"
    causes = list(map(input_change, function.inputs))
    if len(causes) > 1:
        lines = [*causes, f"together: {effects}"]
    else:
        lines = [f"{causes[0] if causes else 'no recorded input moves'}: {effects}"]
    figures = [entry for entry in headline if _is_ratio(entry)]
    if headline and (figures or moved):
        lines.append(f"({'; '.join(map(_effect, (*figures, *moved.values())))})")
    return lines


def _each_figure_once(results: list[Moved]) -> dict[str, Moved]:
    moved = {entry.key: entry for entry in results}
    for key, others in _SAME_FIGURE.items():
        if any(other in moved for other in others):
            moved.pop(key, None)
    return moved


def remarks(function: FunctionDiff | HazardDiff) -> list[str]:
    def named(finding: Finding) -> str:
        return f"{finding.level} {finding.code}" + (f" ({finding.subject})" if finding.subject else "")

    return [
        *([f"CHECK: {', '.join(function.cautions)}"] if function.cautions else []),
        *(f"new {named(finding)}: {finding.message}" for finding in function.opened),
        *(f"no longer open: {named(finding)}" for finding in function.closed),
    ]


def _result(value: object) -> str:
    return display.figure(value) if isinstance(value, float) else "none" if value is None else str(value)


def _is_ratio(entry: Moved) -> bool:
    return isinstance(entry.old, float) and isinstance(entry.new, float) and entry.old > 0 and entry.key not in _TIMES


def _effect(entry: Moved, short: bool = False) -> str:
    name, old, new = _NAMES.get(entry.key, entry.key), entry.old, entry.new
    if entry.key in _TIMES:
        was, now = ("no limit" if a is None else display.span(a, b, digits=3) for a, b in ((old, new), (new, old)))
        return f"{name} {was} → {now}"
    if not _is_ratio(entry):
        return f"{name} {_result(old)} → {_result(new)}"
    if short:
        change = 100 * abs(new / old - 1)
        digits = 2 if new > old else display.digits_needed(change, [100])  # only a fall to zero is −100 %
        return f"{name} {'+' if new > old else '−'}{display.number(change, digits)} %"
    if entry.key == "target_rrf achieved":
        digits = max(2, 1 + math.ceil(-_log(abs(new / old - 1))))
        return f"{name} {display.number(old, digits)} → {display.number(new, digits)}"
    digits = max(
        1 + math.ceil(-_log(abs(new / old - 1))),  # enough to show the size of the change
        display.digits_needed(old, [new, 10.0 ** round(_log(old))]),
        display.digits_needed(new, [old, 10.0 ** round(_log(new))]),
    )
    return f"{name} {display.scientific(old, digits)} → {display.scientific(new, digits)}"


def _log(value: float) -> float:
    return math.log10(value) if value else 0.0


def input_change(entry: Moved) -> str:
    old, new = both_sides(entry)
    unit = new.rpartition(" ")[2]
    if isinstance(entry.new, float) and unit in ("FIT", "%", "/y", "/h"):
        old = old.removesuffix(f" {unit}")
    return f"{entry.owner} {_NAMES.get(entry.key, entry.key)} {old} → {new}".lstrip()


def both_sides(entry: Moved) -> tuple[str, str]:
    """With all their digits, where the usual ones would be the same."""
    old, new = _stated(entry, entry.old), _stated(entry, entry.new)
    return (_exact(entry.old), _exact(entry.new)) if old == new else (old, new)


def _stated(entry: Moved, value: object) -> str:
    if (entry.owner, entry.key) == ("", "logic"):
        return "hard-wired" if value else "not hard-wired"
    if entry.key in (*_TEXTS, "seed") or entry.key.startswith("accepted ") or entry.owner == "project":
        return _exact(value)
    if entry.key.partition(" ")[0] in keys.of_kind(Kind.TEXT_BY_TAG):
        return _exact(value)
    if entry.key in ("mttfd", "useful_life") and isinstance(value, float):
        return life(value)
    if isinstance(value, dict) and entry.key != "wear_out":
        return spread(entry.key.removesuffix(" uncertainty"), value)
    return ", ".join(value) if isinstance(value, list) else keys.shown(entry.key, value)


def _exact(value: object) -> str:
    """A text in quotes, and a number with all its digits."""
    return "none" if value is None else json.dumps(value, ensure_ascii=False)


def _counted(diff: Diff, having: str) -> str:
    counts = {
        "function": sum(bool(getattr(entry, having)) for entry in diff.sifs),
        "hazard": sum(bool(getattr(entry, having)) for entry in diff.hazards),
    }
    return " and ".join(display.count(count, noun) for noun, count in counts.items() if count)


def through_hazards(function: FunctionDiff) -> list[str]:
    names = display.listing(function.hazards) if function.hazards else ""
    return [f"its demand rate and targets follow its hazards; see {names}"] if names else []


def hazard_sections(diff: Diff) -> list[tuple[str, list[str]]]:
    """A title and lines for each hazard that changed, the worst first."""
    return [
        (
            f"Hazard {hazard.id}: {'WORSE: ' + ', '.join(hazard.worse) if hazard.worse else hazard.status}",
            [*hazard_moves(hazard), *remarks(hazard)],
        )
        for hazard in sorted(diff.hazards, key=lambda hazard: (not hazard.worse, not hazard.cautions))
    ]


def hazard_moves(hazard: HazardDiff, form: str = "{} {} → {}") -> list[str]:
    """The inputs, and then what follows from them. `form` takes what moved, its old value and its new one."""
    if hazard.status != "changed":
        sides = ((entry, entry.new if entry.old is None else entry.old) for entry in hazard.results)
        return [", ".join(f"{_hazard_key(e.key)} {_hazard_value(e.owner, e.key, value)}" for e, value in sides)]
    lines = [_hazard_move(entry, form) for entry in hazard.inputs]
    lines = lines or ["none of its own inputs moves; its function or the mission time may have"]
    shown = [entry for entry in hazard.results if not entry.owner.startswith("cause ")] or hazard.results
    effects = [("in all, " if e.owner.startswith("function ") else "so ") + _hazard_move(e, form) for e in shown]
    return [*lines, *(effects or ["the rates, required RRF and verdict stay"])]


def _hazard_key(key: str) -> str:
    return _OF_HAZARDS.get(key, key.replace("_", " "))


def _hazard_move(entry: Moved, form: str) -> str:
    kind, _, name = entry.owner.partition(" ")
    is_equipment = entry.owner and not (name and kind in ("cause", "consequence", "safeguard", "function"))
    if is_equipment or entry.key.startswith("accepted"):
        return form.format(f"{entry.owner} {_NAMES.get(entry.key, entry.key)}".lstrip(), *both_sides(entry))
    owner = f"{kind} “{name}”" if kind in ("cause", "consequence") else entry.owner
    if entry.key == WHOLE:
        stated = (f"{_hazard_key(k)} {_hazard_value(owner, k, v)}" for k, v in (entry.old or entry.new).items())
        came, went = ("is now credited", "is no longer credited") if kind == "safeguard" else ("is new", "is gone")
        return f"{owner} {went if entry.new is None else came}: {'; '.join(stated)}"
    old, new = (_hazard_value(owner, entry.key, a, b) for a, b in ((entry.old, entry.new), (entry.new, entry.old)))
    if old == new:
        old, new = _exact(entry.old), _exact(entry.new)
    return form.format(f"{owner} {_hazard_key(entry.key)}".lstrip(), old, new)


def _hazard_value(owner: str, key: str, value: Any, other: Any = None) -> str:
    if key == "required_rrf":
        return required_rrf(value)
    if key == "met" or isinstance(value, bool):
        return "not known" if value is None else "yes" if value else "no"
    if value is None:
        return "none"
    if key == "verdict":
        return str(value if owner else _HAZARD_VERDICTS.get(value, value))
    if key.endswith("rate"):
        return display.per_year(value, other, digits=5 if key in ("rate", "tolerable_rate") else 3)
    if isinstance(value, dict):
        return ", ".join(f"“{name}” {display.number(factor)}" for name, factor in value.items())
    if isinstance(value, float):
        return display.number(value, 6 if key == "pfd_avg" else display.digits_needed(value, [other], 4))
    return ", ".join(value) if isinstance(value, list) else _exact(value) if key in _TEXTS else str(value)


def counts(diff: Diff) -> str:
    if not (diff.hazards or diff.hazards_unchanged):
        return f"{len(diff.sifs)} changed, {diff.unchanged} unchanged"
    kinds = (("function", len(diff.sifs), diff.unchanged), ("hazard", len(diff.hazards), diff.hazards_unchanged))
    return "; ".join(
        f"{display.count(moved, noun)} changed, {same} unchanged" for noun, moved, same in kinds if moved or same
    )
