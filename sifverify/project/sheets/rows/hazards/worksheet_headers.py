"""What the columns of a LOPA worksheet are called."""

import re
from typing import NamedTuple

from sifverify.project.sheets.cells import Sheet
from sifverify.project.sheets.headers.column_map import ColumnMap
from sifverify.project.sheets.headers.vocabulary import spelt, squashed
from sifverify.project.sheets.rows.hazards.grid import REMARK, mapped_in, titles_in

DERIVED = "which is worked out anew"
_ROWS_TO_SEARCH = 30
_ID, _RATE = "(id|no|nr|number|ref|tag)", "(frequency|freq|rate|likelihood)"
_CAUSE = "(initiating(event|cause)|cause|ie)"
_PLAIN = {
    "id": f"(scenario|hazard|lopa){_ID}",
    "scenario": "scenario",
    "hazard": "hazard|hazardousevent",
    "description": "((scenario|hazard)(description|title|name))|description",
    "cause": f"{_CAUSE}s?(description)?",
    "kind": f"{_CAUSE}(type|kind)",
    "tags": f"{_CAUSE}tags?",
    "rate": f"({_CAUSE}|initiating|initiation)?{_RATE}|ief",
    "consequence": "(consequence|impactevent)s?(description)?",
    "tolerable_rate": f"(tolerable|targetmitigated|target)(event|risk)?{_RATE}|tolerablerisk|tmel|tmef",
    "sif": f"(sif|safetyfunction){_ID}?",
    "covered": "covered(bysif)?",
    "source": "source|datasource",
}
_FAMILIES = {
    "enabling": "enabling(condition|event|factor)?s?|ec|timeatrisk",
    "safeguard": "(other)?(ipl|safeguard|(independent)?protectionlayer)s?|bpcs|alarms?|relief|psv",
    "modifier": "(conditional)?modifiers?|cm|ignition|occupancy|presence|fatality(?=prob)|vulnerability",
}
_PARTS = {
    "name": "|name|description",
    "figure": "pfd|pfdavg|probability|prob|p|value|factor",
    "kind": "type|kind",
    "tags": "tags?",
    "order": "order|position|acts",
}
_DERIVED = re.compile(
    rf"((un)?mitigated|intermediate|residual)(event|consequence)?{_RATE}.*|mel|iel|(risk|lopa)gap|lopa(ratio)"
    r"|(sif)?(required|target)(sif)?(rrf|sil|pfd|pfdavg|riskreduction(factor)?)|(sif)?(rrf|sil|pfd)(required|target)"
    r"|rrf|sil|sif(pfd|pfdavg|rrf|sil)|total(ipl)?pfd"
)
_REMARK = re.compile(
    "(note|comment|remark|recommendation|action|reference)s?|node|no|item|date|by|deviation|(consequence)?(severity|category)(level)?"
)
_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]$|((?:events ?)?(?:1?/|\bper ).*)$")


class Role(NamedTuple):
    key: str  # one of _PLAIN, or a family
    slot: str = ""  # which one of its family
    part: str = ""
    unit: str = ""  # as it is written


def _split(title: str) -> tuple[str, str]:
    text = spelt(title[:200]).strip()
    found = _UNIT.search(text)
    return (squashed(text[: found.start()]), (found[1] or found[2] or "").strip()) if found else (squashed(text), "")


def why_idle(title: str) -> str | None:
    name, _ = _split(title)
    return DERIVED if _DERIVED.fullmatch(name) else REMARK if _REMARK.fullmatch(name) else None


def _role(title: str, left: Role | None) -> Role | None:
    name, unit = _split(title)
    if key := next((key for key, names in _PLAIN.items() if re.fullmatch(names, name)), None):
        return Role(key, unit=unit) if not unit or key.endswith("rate") else None
    is_figure = bool(re.fullmatch(f"{_PARTS['figure']}|%", unit))
    if not is_figure and unit not in ("", "-"):
        return None
    unit = "%" if unit == "%" else ""
    if left and left.part == "name" and re.fullmatch(f"({_PARTS['figure']})({re.sub('[^0-9]', '', left.slot)})?", name):
        return left._replace(part="figure", unit=unit)
    name = re.sub(
        "^(?:probability|prob|pfd|p(?=ignition|presence|occupancy|fatality))(?:of)?(.+)", r"\1probability", name
    )
    for family, names in _FAMILIES.items():
        for part, endings in _PARTS.items():
            found = re.fullmatch(f"(?P<stem>{names})(?P<n>[0-9]*)(?:{endings})(?P<m>[0-9]*)", name)
            if found and (family == "safeguard" or part in ("name", "figure")):
                is_general = re.match("enabling|ec$|ipl|safeguard|indep|protection|cond|modifier|cm$", found["stem"])
                slot = ("" if is_general else found["stem"]) + found["n"] + found["m"]
                return Role(family, slot, "figure" if is_figure else part, unit)
    return None


def find_worksheet(sheet: Sheet, columns: ColumnMap) -> tuple[int, dict[int, Role]] | None:
    """The row of its headers, and the columns that are read."""
    for number in list(sheet.rows)[:_ROWS_TO_SEARCH]:
        roles: dict[int, Role] = {}
        ignored = mapped_in(sheet, number, columns)
        for column, title in titles_in(sheet, number).items():
            if column not in ignored and (role := _role(title, roles.get(column - 1))):
                roles[column] = role
        keys = {role.key for role in roles.values()}
        if {"cause", "rate"} <= keys and keys & {"tolerable_rate", "safeguard"}:
            return number, _with_id(roles)
    return None


def _with_id(roles: dict[int, Role]) -> dict[int, Role]:
    """A column "Scenario" or "Hazard" is the id where none is called so, and otherwise the description."""
    for loose in ("scenario", "hazard"):
        for column in [column for column, role in roles.items() if role.key == loose]:
            taken = {role.key for role in roles.values()}
            if key := next((key for key in ("id", "description") if key not in taken), None):
                roles[column] = Role(key)
            else:
                del roles[column]
    return roles
