"""All the methods side by side, for all the functions."""

import re
from collections import defaultdict
from collections.abc import Sequence

from sifverify.presentation import figures, titles
from sifverify.presentation.overview import for_functions, method_notes
from sifverify.presentation.table import Table, without_columns_of
from sifverify.presentation.wording import Wording
from sifverify.results.records import FunctionResult, NotApplicable, PetriResult
from sifverify.units import display

# Without the place that it names, a remark reads alike for every function.
_PLACE = re.compile(r", (as in .*|and those of .* are not)(?=\.$)")


def _names(functions: Sequence[FunctionResult]) -> list[str]:
    return list(dict.fromkeys(name for function in functions for name in function.methods))


def by_method(functions: Sequence[FunctionResult]) -> Table:
    names = _names(functions)
    rows = [(f.id, figures.measure_name(f), *(_cell(f, name) for name in names)) for f in functions]
    headers = ("Function", "Measure", *(titles.choice("method", name) for name in names))
    return Table(headers, rows, range(2, len(headers)))


def _cell(function: FunctionResult, name: str) -> str:
    """The deciding measure, and how far it is from the fault tree's."""
    result = function.methods.get(name)
    if result is None or isinstance(result, NotApplicable):
        return figures.NONE
    value, exact = (getattr(by, function.measure) for by in (result, function.methods["fault_tree"]))
    lines = [figures.deciding(function, value)]
    if name != "fault_tree" and exact:
        apart = round(100 * (value / exact - 1))
        lines.append(f"{apart:+,} %".replace("-", "−") if apart else "0 %")
    if isinstance(result, PetriResult) and value:
        upper = getattr(result, f"{function.measure}_interval")[1]
        lines.append(f"(± {display.percent(upper / value - 1, 1)})")
    return "\n".join(lines)


def remarks(functions: Sequence[FunctionResult]) -> Table:
    """What each method leaves out, and why it gives no figure for a function."""
    rows = []
    for name in _names(functions):
        notes: dict[str, None] = {}
        refused: dict[str, list[str]] = defaultdict(list)
        for function in functions:
            result, say = function.methods.get(name), Wording(function)
            if isinstance(result, NotApplicable):
                refused[say(_PLACE.sub("", result.not_applicable))].append(function.id)
            elif isinstance(result, PetriResult):
                notes |= {} if result.converged else {f"For {function.id}: {result.notes[0]}": None}
            elif result:
                notes |= dict.fromkeys(map(say, method_notes(function, name)))
        reasons = [for_functions(reason, ids, functions) for reason, ids in refused.items()]
        if notes or reasons:
            rows.append(
                (titles.choice("method", name), " ".join(notes) or figures.NONE, " ".join(reasons) or figures.NONE)
            )
    return without_columns_of(figures.NONE, Table(("Method", "What it simplifies", "Why it gives no figure"), rows))
