"""The hazards that name no function, and the safeguards that no hazard credits."""

from collections.abc import Collection

from sifverify.model.hazard import Hazard
from sifverify.project.format import schema
from sifverify.project.format.fields import suggestion
from sifverify.project.format.source import Place, Problems
from sifverify.project.resolve.groups import BUILT_IN_VALUES, GroupResolver
from sifverify.project.resolve.hazards.hazards import resolve_hazards
from sifverify.project.resolve.hazards.safeguards import resolve_safeguard
from sifverify.project.resolve.inheritance import look_up
from sifverify.project.resolve.shared_groups import FunctionOutline, Library


def without_function(functions: Collection[str], library: Library, top: Place, problems: Problems) -> list[Hazard]:
    """It also checks every safeguard alone, and refuses a hazard whose function is not there."""
    mission = (look_up("mission_time", [library.defaults]) or BUILT_IN_VALUES["mission_time"]).value
    no_function = FunctionOutline(schema.FunctionTable(), top, {}, (), (), sound=True)

    def resolver() -> GroupResolver:
        return GroupResolver(library, problems, no_function, mission)

    for name in library.safeguards:
        resolve_safeguard(name, resolver(), problems)
    found: list[Hazard] = []
    for function, entries in library.hazards.items():
        for entry in entries if function not in functions else ():
            found += resolve_hazards([entry], resolver(), mission, problems)
            if function and library.complete:
                remedy = suggestion(function, functions, "add a [[sif]] table with just that id, or leave sif out")
                problems.add(entry.place.at("sif"), "unknown-name", f'there is no function "{function}"; {remedy}')
    return found
