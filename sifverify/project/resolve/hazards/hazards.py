"""Hazard tables to resolved hazards."""

from collections.abc import Callable, Sequence
from functools import cache

from sifverify import limits
from sifverify.model.hazard import Cause, Consequence, Hazard, Safeguard
from sifverify.project.format import schema
from sifverify.project.format.fields import suggestion
from sifverify.project.format.source import Place, Problems
from sifverify.project.format.validation import require, was_emptied
from sifverify.project.read.includes import Entry
from sifverify.project.resolve.groups import GroupResolver
from sifverify.project.resolve.hazards.safeguards import resolve_safeguard
from sifverify.project.resolve.shared_groups import Library
from sifverify.project.resolve.statements.acceptances import acceptances
from sifverify.project.resolve.statements.left_out import bearing_on


def resolve_hazards(
    entries: Sequence[Entry[schema.HazardTable]], resolver: GroupResolver, mission: float, problems: Problems
) -> tuple[Hazard, ...]:
    """The hazards of one function, or one that has none. Those that are refused are left out."""
    if not entries:
        return ()
    safeguard = cache(lambda name: resolve_safeguard(name, resolver, problems))
    return tuple(filter(None, (_hazard(entry, safeguard, resolver.library, mission, problems) for entry in entries)))


def _hazard(
    entry: Entry[schema.HazardTable],
    safeguard: Callable[[str], Safeguard | None],
    library: Library,
    mission: float,
    problems: Problems,
) -> Hazard | None:
    table, place = entry
    complete = require(table, place, problems)
    complete &= _are_listed("causes", table.causes or [], place, problems)
    complete &= _are_listed("consequences", table.consequences or [], place, problems)
    causes = [
        _cause(Entry(cause, place.at("causes", i)), safeguard, library, problems)
        for i, cause in enumerate(table.causes or ())
    ]
    accepted = acceptances(table.accepted, place, problems)
    if not complete or None in causes or not table.id:
        return None
    equipment = (one.equipment for cause in causes if cause for one in cause.safeguards)
    devices = (part.device.id for group in equipment if group for part in group.all_components())
    return Hazard(
        id=table.id,
        causes=tuple(filter(None, causes)),
        consequences=tuple(
            Consequence(one.name, one.tolerable_rate, one.modifiers or {})
            for one in table.consequences or ()
            if one.name and one.tolerable_rate
        ),
        mission_time=mission,
        sif=table.sif,
        description=table.description or None,
        accepted=accepted,
        left_out=bearing_on(table.id, devices, library.left_out),
    )


def _are_listed(
    key: str, tables: Sequence[schema.CauseTable | schema.ConsequenceTable], place: Place, problems: Problems
) -> bool:
    """Whether there is one at least, each whole and with a name of its own."""
    if not tables and key not in place.refused and not was_emptied(place):
        problems.add(place.at(key), "missing", f"is missing; add a [[hazard.{key}]] table")
    names: set[str] = set()
    for index, table in enumerate(tables):
        if not require(table, place.at(key, index), problems) or not table.name:
            continue
        if table.name.casefold() in names:
            message = f'"{table.name}" stands twice in this hazard; give each its own name'
            problems.add(place.at(key, index, "name"), "duplicate", message)
        names.add(table.name.casefold())
    return 0 < len(tables) == len(names)


def _cause(
    entry: Entry[schema.CauseTable], safeguard: Callable[[str], Safeguard | None], library: Library, problems: Problems
) -> Cause | None:
    table, place = entry
    credited: dict[str, Safeguard | None] = {}
    for key in ("before", "after"):
        for name in getattr(table, key) or ():
            if name in credited:
                problems.add(place.at(key), "duplicate", f'"{name}" is credited twice for this cause; keep one')
            elif name not in library.safeguards and library.complete:
                remedy = suggestion(name, library.safeguards, f"add a table [safeguards.{name}]")
                problems.add(place.at(key), "unknown-name", f'there is no safeguard "{name}"; {remedy}')
            credited[name] = safeguard(name) if name in library.safeguards else None
    found = {name: one for name, one in credited.items() if one}
    if sum(one.equipment is not None for one in found.values()) > limits.EQUIPMENT_SAFEGUARDS:
        message = f"is past the limit of {limits.EQUIPMENT_SAFEGUARDS} safeguards of equipment; credit fewer"
        problems.add(place, "past-limit", message)
    if len(found) < len(credited) or not table.name or not table.rate:
        return None
    return Cause(
        name=table.name,
        kind=table.kind or "other",
        rate=table.rate,
        tags=table.tags or (),
        enabling=table.enabling or {},
        before=tuple(found[name] for name in table.before or ()),
        after=tuple(found[name] for name in table.after or ()),
        covered=table.covered is not False,
        source=table.source or None,
    )
