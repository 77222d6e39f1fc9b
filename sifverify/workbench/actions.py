"""What the buttons do to functions, devices and shared groups, as changes of the files."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

from sifverify.errors import InputError
from sifverify.project.format.fields import identifier
from sifverify.project.format.source import KeyPath, Place
from sifverify.project.read.spreadsheets import is_spreadsheet
from sifverify.studies.optimize.remedies import Remedy
from sifverify.workbench.editing.changes import Change
from sifverify.workbench.fields import value_of
from sifverify.workbench.inheritance import filled_in
from sifverify.workbench.state import OPERATION, OPTIONAL_PARTS, Found, Kind, State, Target

COLLECTIONS = {"function": "sif", "device": "devices", "group": "groups", "hazard": "hazard", "safeguard": "safeguards"}
# For each kind, the tables that may name one, and the key that they name it by.
_NAMED_IN = {
    "device": [("function", "device"), ("group", "device"), ("safeguard", "device"), ("hazard", "device")],
    "group": [("function", "use"), ("group", "use"), ("safeguard", "use")],
    "function": [("hazard", "sif")],
    "safeguard": [("hazard", "before"), ("hazard", "after")],
}


class Action(NamedTuple):
    title: str  # for the undo button
    changes: list[Change]
    leads_to: Target | None = None  # None for the list of its kind
    message: str = ""


def refuse(message: str) -> InputError:
    return InputError(message, code="bad-value")


def at(place: Place, how: Any, *more: str | int, value: Any = None) -> Change:
    return Change(place.source.label, how, (*place.path, *more), value)


def set_field(state: State, target: Target, found: Found, key: str, text: str) -> Action:
    """An empty field takes its key away."""
    data = found.data or {}
    if key not in found.declared.model_fields and key not in data:
        raise refuse(f'"{key}" is not a key of this table.')
    changes = [at(found.place, "remove", key)] if key in data else []
    if text.strip():
        value = value_of(key, text, filled_in(state, data), state.ids("device"))
        is_a_word = found.data is None and state.written(found.place) is not None  # as in logic = "none"
        changes = [
            at(found.place, "set", value={key: value}) if is_a_word else at(found.place, "set", key, value=value)
        ]
    elif (target.at in OPTIONAL_PARTS or target == OPERATION) and list(data) == [key]:
        changes = [at(found.place, "remove")]
    return Action(f"Change {key.replace('_', ' ')}", changes, target)


def _new_id(state: State, kind: Kind, typed: str, own: str = "") -> str:
    try:
        name = identifier(typed)
    except ValueError as error:
        raise refuse(f"The id {error}.") from None
    if name.casefold() in (other.casefold() for other in state.ids(kind) if other != own):
        raise refuse(f'There is already a {kind} "{name}". Choose another id.')
    return name


def _home(state: State, found: Found | None = None) -> str:
    """The file for a new table: that of its original, or else the project file."""
    return found.file if found and found.is_editable else next(iter(state.contents))


def _added(file: str, kind: Kind, name: str, table: dict[str, Any]) -> list[Change]:
    if kind in ("function", "hazard"):
        return [
            Change(file, "append", (COLLECTIONS[kind],), {"id": name, **{k: v for k, v in table.items() if k != "id"}})
        ]
    return [Change(file, "set", (COLLECTIONS[kind], name), table)]


def add(state: State, kind: Kind, typed: str) -> Action:
    """It starts empty, so that no figure is there that nobody chose."""
    name = _new_id(state, kind, typed)
    return Action(f"Add {name}", _added(_home(state), kind, name, {}), Target(kind, name))


def copy(state: State, target: Target, found: Found) -> Action:
    """A reason for accepting a finding belongs to the original."""
    taken = {name.casefold() for name in state.ids(target.kind)}
    names = (f"{target.id} copy{f' {number}' if number > 1 else ''}" for number in itertools.count(1))
    name = next(name for name in names if name.casefold() not in taken)
    table = {key: value for key, value in (found.data or {}).items() if key != "accepted"}
    message = "The copy has the tags of its original. Change those that are other equipment." * (
        target.kind != "device"
    )
    if target.kind == "function" and state.project and target.id in state.project.library.hazards:
        message += " No hazard names the copy yet, so it takes no target from one."
    file = _home(state, found)
    changes = _added(file, target.kind, name, table) + _left_out(state, target, name, file)
    return Action(f"Copy {target.id}", changes, Target(target.kind, name), message)


def delete(target: Target, found: Found) -> Action:
    return Action(
        f"Delete {target.id}", [at(found.place, "remove")], None, f"{target.id} is deleted. Undo brings it back."
    )


def rename(state: State, target: Target, found: Found, typed: str) -> Action:
    """All that names it follows."""
    name = _new_id(state, target.kind, typed, target.id)
    if target.kind in ("function", "hazard"):
        changes = [at(found.place, "set", "id", value=name)]
    else:
        changes = [Change(found.file, "rename", found.place.path, name)]
    for kind, key in _NAMED_IN.get(target.kind, ()):
        for place in state.places[kind].values():
            for path in _mentions(state.written(place), (), key, target.id):
                changes.insert(0, at(place, "set", *path, value=name))
    listed = {"device": "devices", "function": "functions"}.get(target.kind)
    own = [place for _, place in state.left_out if place.path and not is_spreadsheet(place.source.label)]
    named = [
        at(place, "set", *path, value=name)
        for place in own
        for path in _mentions(state.written(place), (), listed, target.id)
    ]
    added = _left_out(state, target, name, found.file)
    changes += named if len(named) == len(added) else added
    return Action(f"Rename {target.id}", changes, Target(target.kind, name))


def _left_out(state: State, original: Target, name: str, file: str) -> list[Change]:
    """What was left out of the original's input bears on it under its new id too."""
    key = {"device": "devices", "function": "functions"}.get(original.kind, "")
    entries = (
        table
        for table, _ in state.left_out
        if original.id.casefold() in map(str.casefold, getattr(table, key, None) or ())
    )
    return [
        Change(
            file,
            "append",
            ("left_out",),
            {"text": entry.text, **({"place": entry.place} if entry.place else {}), key: [name]},
        )
        for entry in entries
    ]


def _mentions(node: Any, path: KeyPath, key: str | None, name: str) -> Iterator[KeyPath]:
    if isinstance(node, dict):
        for inner, value in node.items():
            is_subject = inner == "subject" and key in ("device", "before")  # of an accepted finding
            if (inner == key or is_subject) and isinstance(value, str) and value.strip() == name:
                yield (*path, inner)
            elif inner == key and isinstance(value, list):
                yield from ((*path, inner, i) for i, entry in enumerate(value) if str(entry).strip() == name)
            else:
                yield from _mentions(value, (*path, inner), key, name)
    elif isinstance(node, list):
        for index, value in enumerate(node):
            yield from _mentions(value, (*path, index), key, name)


def accept(state: State, target: Target, found: Found, finding: dict[str, str]) -> Action:
    """`finding` has the keys of an acceptance. What a workbook's function left out is accepted in the project file."""
    entry = {key: value.strip() for key, value in finding.items() if value.strip()}
    if "reason" not in entry:
        raise refuse("A finding is accepted only with a reason.")
    function = state.functions.get(target.id) if target.kind == "function" else None
    texts = [one.text for one in (function.left_out if function else ()) if one.subject == entry.get("subject")]
    if found.is_editable or not texts:
        return Action("Accept a finding", [at(found.place, "append", "accepted", value=entry)], target)
    stated = {key: entry[key] for key in ("reason", "by") if key in entry}
    change = Change(_home(state), "append", ("left_out",), {"text": texts[0], **stated})
    message = (
        f"It is accepted for every function that it bears on. To withdraw that, delete its entry in {change.file}."
    )
    return Action("Accept a finding", [change], target, message)


def try_remedy(state: State, target: Target, remedy: Remedy) -> Action:
    assert state.project is not None
    outline = state.project.outline(target.id)
    places = {"": outline.place} | {path: group.place for path, group in outline.groups().items()}
    changes = [
        at(places[change.group], "remove" if change.value is None else "set", change.key, value=change.value)
        for change in remedy.changes
    ]
    assumed = f" It assumes: {' '.join(remedy.assumptions)}" if remedy.assumptions else ""
    return Action("Try a remedy", changes, target, f"The remedy is in the draft.{assumed}")
