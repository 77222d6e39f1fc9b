"""A safeguard: a stated PFDavg, or equipment that is resolved like any group."""

from typing import Any

from sifverify.model.common_cause.alike import as_channels
from sifverify.model.hazard import Safeguard
from sifverify.project.format import schema
from sifverify.project.format.source import Problems
from sifverify.project.format.validation import was_emptied
from sifverify.project.read.includes import Entry
from sifverify.project.resolve.bypasses import bypass_starts, with_starts
from sifverify.project.resolve.groups import BUILT_IN_VALUES, SAFEGUARDS, GroupResolver
from sifverify.project.resolve.shared_groups import Outliner

_EQUIPMENT = ("device", "members", "use")
_BESIDE_A_FIGURE = {"kind", "pfd_avg", "tags", "name", "description", "source"}


def resolve_safeguard(name: str, resolver: GroupResolver, problems: Problems) -> Safeguard | None:
    """`resolver` is that of the function, so that a tag in both is one item. None where it is refused."""
    table, place = resolver.library.safeguards[name]
    stated = table.stated()
    about: dict[str, Any] = {"description": table.description or table.name or None, "source": table.source or None}
    kind = table.kind or "other"
    if place.refused or was_emptied(place):
        return None
    if table.pfd_avg is not None:
        for key in (key for key in stated if key not in _BESIDE_A_FIGURE):
            message = "cannot stand beside pfd_avg; give the safeguard either a figure or its equipment"
            problems.add(place.at(key), "conflict", message)
        rows = (row if isinstance(row, tuple) else (row,) for row in table.tags or ())
        return Safeguard(name, kind, tuple(tag for row in rows for tag in row if tag), table.pfd_avg, None, **about)
    if not any(key in stated for key in _EQUIPMENT):
        problems.add(place.at("pfd_avg"), "missing", 'is missing; add a line like pfd_avg = 0.1, or device = "ID"')
        return None
    group = schema.GroupTable.model_construct(
        **{k: v for k, v in stated.items() if k in schema.GroupTable.model_fields}
    )
    path = f"{SAFEGUARDS}.{name}"
    outline = Outliner(resolver.library, problems).group(Entry(group, place), path, path)
    equipment = resolver.resolve(outline) if outline else None
    if equipment is None or not resolver.sound:
        return None
    tags = tuple(dict.fromkeys(item.tag for item in equipment.all_items() if item.tagged))
    equipment = as_channels(equipment)
    if starts := bypass_starts((equipment,), resolver.mission or BUILT_IN_VALUES["mission_time"].value):
        equipment = with_starts(equipment, starts)
    return Safeguard(name, kind, tags, None, equipment, **about)
