"""Acceptances name a part by its number, so they must follow when parts go."""

import re
from collections.abc import Iterator

from sifverify import limits
from sifverify.project.format.source import Place
from sifverify.workbench.actions import at
from sifverify.workbench.editing.changes import Change
from sifverify.workbench.inheritance import data_of, shared_groups
from sifverify.workbench.parts import member, parts
from sifverify.workbench.state import State, Target


def _places_in_functions(state: State, target: Target) -> Iterator[tuple[Target, str]]:
    """Each function that has this table as a group, with its path there."""
    if target.kind == "function":
        yield target._replace(at=""), target.at
        return
    for function in (Target("function", name) for name in state.ids("function")):
        if data_of(state, function).get("accepted"):
            paths = (path for path, place in _expanded(state, function, "", 0) if place == target)
            yield from ((function, path) for path in paths)


def _expanded(state: State, place: Target, path: str, depth: int) -> Iterator[tuple[str, Target]]:
    """The path of each group of a function, with each table that describes it."""
    table = data_of(state, place)
    tables = [place, *(Target("group", name) for name, _ in shared_groups(state, table))]
    yield from ((path, own) for own in tables)
    if not path:
        inner = [
            place._replace(at=part.at) for part in parts(state, place) if re.fullmatch(r"[a-z_]+|layers\.\d+", part.at)
        ]
        yield from (found for own in inner for found in _expanded(state, own, own.at, 1))
    elif depth <= limits.NESTING and (
        holder := next((own for own in tables if "members" in data_of(state, own)), None)
    ):
        for number in range(1, len(data_of(state, holder)["members"]) + 1):
            yield from _expanded(state, member(holder, number), f"{path}.{number}", depth + 1)


def following(state: State, target: Target, later_move_up: bool) -> list[Change]:
    """Those about a part go with it. Those about later parts follow their new numbers, and pass to no other part."""
    renumbered: list[Change] = []
    dropped: dict[tuple[Place, int], None] = {}
    for function, path in _places_in_functions(state, target):
        outer, _, number = path.rpartition(".")
        place, accepted = state.places["function"][function.id], data_of(state, function).get("accepted")
        for index, entry in enumerate(accepted if isinstance(accepted, list) else ()):
            subject = str(entry.get("subject", "")) if isinstance(entry, dict) else ""
            later = (
                re.fullmatch(rf"{re.escape(outer)}\.(\d+)(\..*)?", subject)
                if later_move_up and number.isdigit()
                else None
            )
            if f"{subject}.".startswith(f"{path}."):
                dropped[place, index] = None
            elif later and int(later[1]) > int(number):
                moved = f"{outer}.{int(later[1]) - 1}{later[2] or ''}"
                renumbered.append(at(place, "set", "accepted", index, "subject", value=moved))
    return renumbered + [
        at(place, "remove", "accepted", index) for place, index in sorted(dropped, key=lambda one: -one[1])
    ]
