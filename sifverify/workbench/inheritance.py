"""What holds for a key that a table does not state, and where that comes from."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from sifverify import limits
from sifverify.model.structure import BUILT_IN
from sifverify.presentation import function_tables
from sifverify.presentation.titles import CHOICES
from sifverify.project.format import schema
from sifverify.results.records import FunctionResult
from sifverify.workbench.fields import Inherited, text_of
from sifverify.workbench.state import State, Target


def data_of(state: State, target: Target) -> dict[str, Any]:
    found = state.find(target)
    return (found and found.data) or {}


def shared_groups(state: State, table: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Those that its `use` leads to, the nearest first."""
    for _ in range(4 * limits.NESTING):
        if not isinstance(name := table.get("use"), str) or name not in state.ids("group"):
            return
        table = data_of(state, Target("group", name))
        yield name, table


def filled_in(state: State, table: dict[str, Any]) -> dict[str, Any]:
    tables = [table, *(shared for _, shared in shared_groups(state, table))]
    return {key: value for own in reversed(tables) for key, value in own.items()}


def inherited(state: State, target: Target, result: FunctionResult | None) -> dict[str, list[Inherited]]:
    """For a group of a function, the results say what each device took. Elsewhere the written tables do."""
    found: dict[str, list[Inherited]] = {}
    own = data_of(state, target)
    for name, table in shared_groups(state, own):
        for key, value in table.items():
            found.setdefault(key, [Inherited(text_of(key, value, table), f"the shared group {name}")])
    group = next((group for group in result.groups if group.path == target.at), None) if result else None
    if result and group:
        taken: dict[str, dict[Inherited, None]] = defaultdict(dict)
        for settings in (group.settings, *(part.settings for part in group.devices)):
            for key, entry in settings.items():
                shown = CHOICES.get(key, {}).get(str(entry.value)) or function_tables.setting(key, entry)
                taken[key][Inherited(shown, _origin(entry.origin, result.id))] = None
        found = {key: list(values) for key, values in taken.items() if key not in own} | found
    outer = (
        [("the function", data_of(state, target._replace(at="")))] if target.kind == "function" and target.at else []
    )
    if target.kind not in ("settings", "hazard"):
        outer.append(("the defaults", data_of(state, Target("settings", "defaults"))))
    for origin, table in outer:
        for key in table.keys() & schema.Defaults.model_fields.keys():
            found.setdefault(key, [Inherited(text_of(key, table[key], table), origin)])
    return found


def _origin(origin: str, function: str) -> str:
    kind, _, name = origin.partition(".")
    if origin.startswith(BUILT_IN):
        return "the built-in default"
    if kind == "sif":
        return name.removeprefix(function).lstrip(".").replace("_", " ") or "the function"
    return {"devices": f"the device {name}", "groups": f"the shared group {name}"}.get(kind, f"the {kind}")
