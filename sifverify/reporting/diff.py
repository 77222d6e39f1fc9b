"""A diff as a reviewer reads it."""

import json
import math
from dataclasses import asdict

from sifverify.model import display
from sifverify.reporting.function_tables import spread
from sifverify.reporting.table import markdown_text, paragraph
from sifverify.studies.diff import Diff, FunctionDiff, Moved

_NAMES = {
    "lambda_du": "λDU",
    "lambda_dd": "λDD",
    "lambda_s": "λS",
    **display.MEASURE_NAMES,
    "judged_pfd_avg": "PFDavg at confidence",
    "judged_pfh": "PFH at confidence",
    "hazard_rate": "hazard rate (/h)",
    "spurious_trip_rate": "spurious trip rate (/h)",
    "combined_pfd_avg": "PFDavg with layers",
    "sil_achieved": "SIL",
    "sil_by_measure": "SIL by measure",
    "sil_by_architecture": "SIL by architecture",
    "sil_by_systematic": "SIL by systematic capability",
    "standard_mode": "mode by the standards' rule",
}


def render(diff: Diff, form: str) -> str:
    if form == "json":
        return json.dumps(asdict(diff), indent=2) + "\n"
    blocks = []
    old, new = diff.tool_versions
    if old != new:
        blocks.append(f"The tool changed from sifverify {old} to {new}, which may move results by itself.")
    for function in sorted(diff.sifs, key=lambda function: not function.worse):
        title = f"{function.id}: {'WORSE: ' + ', '.join(function.worse) if function.worse else function.status}"
        if form == "markdown":
            blocks += [
                f"### {markdown_text(title)}",
                "\n".join(f"- {markdown_text(line)}" for line in _lines(function)),
            ]
        else:
            blocks.append("\n".join([title, *(paragraph(line, "    ", "  ") for line in _lines(function))]))
    worse = sum(bool(function.worse) for function in diff.sifs)
    outcome = f"{display.count(worse, 'function')} got worse" if worse else "Nothing got worse"
    blocks.append(f"{outcome}: {len(diff.sifs)} changed, {diff.unchanged} unchanged.")
    return "\n\n".join(blocks) + "\n"


def _lines(function: FunctionDiff) -> list[str]:
    moved = {entry.key: entry for entry in function.results}
    if function.status != "changed":
        shown = (entry for key, entry in moved.items() if key in ("verdict", "sil_achieved", "pfd_avg", "pfh"))
        return [", ".join(f"{_NAMES.get(e.key, e.key)} {_result(e.new if e.old is None else e.old)}" for e in shown)]
    headline = [moved.pop(key) for key in ("pfd_avg", "pfh", "sil_achieved", "verdict", "mode") if key in moved]
    effects = ", ".join(_effect(entry, short=True) for entry in headline or moved.values()) or "no result moves"
    causes = list(map(_input, function.inputs))
    if len(causes) > 1:
        lines = [*causes, f"together: {effects}"]
    else:
        lines = [f"{causes[0] if causes else 'no input moves'}: {effects}"]
    figures = [entry for entry in headline if isinstance(entry.old, float)]
    if details := [_effect(entry) for entry in (*figures, *moved.values()) if headline]:
        lines.append(f"({'; '.join(details)})")
    return lines


def _result(value: object) -> str:
    return display.figure(value) if isinstance(value, float) else "none" if value is None else str(value)


def _effect(entry: Moved, short: bool = False) -> str:
    name, old, new = _NAMES.get(entry.key, entry.key), entry.old, entry.new
    if not (isinstance(old, float) and isinstance(new, float) and old):
        return f"{name} {_result(old)} → {_result(new)}"
    if short:
        return f"{name} {'+' if new > old else '−'}{display.number(abs(100 * (new / old - 1)), 2)} %"
    digits = max(
        display.digits_needed(old, [new, 10.0 ** round(_log(old))]),
        display.digits_needed(new, [old, 10.0 ** round(_log(new))]),
    )
    return f"{name} {display.scientific(old, digits)} → {display.scientific(new, digits)}"


def _log(value: float) -> float:
    return math.log10(value) if value else 0.0


def _input(entry: Moved) -> str:
    def shown(value: object) -> str:
        if isinstance(value, dict):
            return spread(entry.key.removesuffix(" uncertainty"), value)
        return ", ".join(value) if isinstance(value, list) else display.setting(entry.key, value)

    old, new = shown(entry.old), shown(entry.new)
    unit = new.rpartition(" ")[2]
    if isinstance(entry.new, float) and unit in ("FIT", "%", "/y", "/h"):
        old = old.removesuffix(f" {unit}")
    return f"{entry.owner} {_NAMES.get(entry.key, entry.key)} {old} → {new}".lstrip()
