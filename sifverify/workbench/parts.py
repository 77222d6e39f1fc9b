"""The tables that a function, a shared group, a hazard or a safeguard is written in."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from sifverify.model.function import SUBSYSTEMS
from sifverify.presentation.wording import place_title
from sifverify.workbench.inheritance import data_of
from sifverify.workbench.state import OF_A_HAZARD, VOTING_KINDS, State, Target


class Part(NamedTuple):
    at: str
    title: str


def title_of(target: Target) -> str:
    if target.kind in VOTING_KINDS:
        return f"Member {target.at}" if target.at else target.kind.capitalize()
    if target.kind == "hazard" and not target.at.startswith("accepted"):
        return target.at.replace("s.", " ").capitalize() or "Hazard"
    if target.at == "specification":
        return "Specification"
    if target.at.startswith("accepted"):
        return target.at.replace("accepted.", "Acceptance ")
    return place_title(target.at) if target.at else "Function"


def parts(state: State, target: Target) -> list[Part]:
    """Each of its tables, as they are written."""
    top = data_of(state, target._replace(at=""))

    def with_members(path: str, table: Any) -> Iterator[str]:
        yield path
        members = table.get("members") if isinstance(table, dict) else None
        for number, member in enumerate(members if isinstance(members, list) else (), 1):
            yield from with_members(f"{path}.{number}".lstrip("."), member)

    paths = list(with_members("", top))
    if target.kind == "hazard":
        listed = (key for key in OF_A_HAZARD if isinstance(top.get(key), list))
        paths += [f"{key}.{number}" for key in listed for number in range(1, len(top[key]) + 1)]
    if target.kind == "function":
        paths += [path for name in SUBSYSTEMS for path in with_members(name, top.get(name))]
        for key in (key for key in ("layers", "common_cause", "accepted") if isinstance(top.get(key), list)):
            paths += [
                path for number, table in enumerate(top[key], 1) for path in with_members(f"{key}.{number}", table)
            ]
        paths.append("specification")
    return (
        [Part(path, title_of(target._replace(at=path))) for path in paths]
        if target.kind not in ("device", "settings")
        else []
    )


def member(target: Target, number: int) -> Target:
    return target._replace(at=f"{target.at}.{number}".lstrip("."))
