"""The remedies for a function, as a table, and what other test intervals leave out."""

import json
from collections.abc import Callable, Sequence

from sifverify.presentation import figures
from sifverify.presentation.table import Table
from sifverify.studies.optimize.remedies import Change, Remedy
from sifverify.units import display


def remedy_table(
    remedies: Sequence[Remedy],
    measure: str,
    trips_now: float,
    limit: float | None,
    keys: bool = False,
    say: Callable[[str], str] = str,
) -> Table:
    rows = []
    for remedy in remedies:
        lines = [f"{remedy.description}.", *(f"Assumes: {assumption}" for assumption in remedy.assumptions)]
        if keys:
            lines += [f"  in {change.table}: {_written(change)}" for change in remedy.changes]
        if remedy.verdict == "incomplete" and remedy.blockers:
            lines.append(f"Still blocked by {display.listing(remedy.blockers)}.")
        trips = figures.yearly(remedy.spurious_trip_rate)
        if trips == figures.yearly(trips_now):
            trips = "unchanged"
        rows.append(
            (
                "\n".join(map(say, lines)),
                display.figure(remedy.judged, limit),
                figures.sil(remedy.sil),
                remedy.verdict.upper(),
                trips,
            )
        )
    return Table(("Single change", display.MEASURE_NAMES[measure], "SIL", "Verdict", "Spurious trips"), rows, (1, 2, 4))


def left_as_described(paths: Sequence[str]) -> str:
    if not paths:
        return ""
    return f"No interval is varied in {display.listing(paths)}, where a device is never proof-tested."


def _written(change: Change) -> str:
    def toml(value: object) -> str:
        if isinstance(value, dict):
            return f"{{ {', '.join(f'{key} = {toml(inner)}' for key, inner in value.items())} }}"
        return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value, ensure_ascii=False)

    return f"remove {change.key}" if change.value is None else f"{change.key} = {toml(change.value)}"
