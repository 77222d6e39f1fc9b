"""Each function's sensors against its final elements, in tables that fit a page."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sifverify.presentation import tags
from sifverify.presentation.report.data_sheet import groups_of
from sifverify.results.records import FunctionResult, GroupInputs

_MOST_COLUMNS = 7


@dataclass(frozen=True)
class Row:
    function: str
    cause: str  # empty where the subsystem is not described
    effect: str
    marked: list[str]


@dataclass
class Matrix:
    columns: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)


def matrices(functions: Sequence[FunctionResult]) -> list[Matrix]:
    """A function with more final elements than a table has columns goes on in the next."""
    found: list[Matrix] = []
    for function in functions:
        sensors, finals = groups_of(function, "sensor"), groups_of(function, "final_element")
        cause, effect = (_voted(groups[0], groups) if groups else "" for groups in (sensors, finals))
        names = (name for group in finals if group.devices for name in _columns(function, group))
        columns = list(dict.fromkeys(names))
        for start in range(0, len(columns) or 1, _MOST_COLUMNS):
            marked = columns[start : start + _MOST_COLUMNS]
            if not found or len({*found[-1].columns, *marked}) > _MOST_COLUMNS:
                found.append(Matrix())
            found[-1].columns += [name for name in marked if name not in found[-1].columns]
            found[-1].rows.append(Row(function.id, cause, effect, marked))
    return found


def _untagged(group: GroupInputs) -> str:
    return f"untagged {' + '.join(part.device for part in group.devices)}"


def _columns(function: FunctionResult, group: GroupInputs) -> list[str]:
    return group.tags or [f"{_untagged(group)} of {function.id}"]


def _voted(group: GroupInputs, groups: Sequence[GroupInputs]) -> str:
    members = [_voted(member, groups) for member in groups if member.path.rpartition(".")[0] == group.path]
    over = ", ".join(members or tags.of_channels(group)) or _untagged(group)
    return over if group.vote == "1oo1" else f"{group.vote} of ({over})"
