"""What the buttons do to a group's channels and members."""

import contextlib
from typing import Any

from sifverify import limits
from sifverify.units.quantities import Vote, parse_vote
from sifverify.workbench.acceptances import following
from sifverify.workbench.actions import Action, at, refuse
from sifverify.workbench.editing.changes import Change
from sifverify.workbench.inheritance import data_of, filled_in
from sifverify.workbench.parts import member, title_of
from sifverify.workbench.state import Found, State, Target

# What belongs to a group's own vote, and so goes with its channels when they become a member.
_OF_THE_VOTE = {"use", "device", "tags", "vote", "spurious_vote", "beta", "beta_d", "ccf_factor", "alpha_factors"}
_OF_THE_VOTE |= {"mgl_factors", "shock_probability", "lethal_share"}


def _vote(table: dict[str, Any]) -> Vote | None:
    with contextlib.suppress(ValueError):
        return parse_vote(table.get("vote", "1oo1"))
    return None


def _rows(table: dict[str, Any], vote: Vote) -> list[Any] | None:
    """The tags of each channel. None where there are none, or they do not fit the vote."""
    tags = table.get("tags", [])
    tags = tags if isinstance(tags, list) else [tags]
    rows = [tags] if vote.n == 1 and len(tags) > 1 and not isinstance(tags[0], list) else tags
    return list(rows) if len(rows) == vote.n else None


def channels(state: State, found: Found) -> list[str]:
    """The tags of each, as text."""
    table = filled_in(state, found.data or {})
    vote = _vote(table)
    if "device" not in table or "members" in table or vote is None:
        return []
    rows = _rows(table, vote) or [""] * vote.n
    return [" + ".join(filter(None, map(str, row))) if isinstance(row, list) else str(row) for row in rows]


def _resized(found: Found, vote: Vote, by: int) -> tuple[list[Change], str]:
    """Where several are all needed, all still are. Otherwise as many are needed as before."""
    n = vote.n + by
    if not 1 <= n <= limits.CHANNELS:
        raise refuse(f"A vote has from 1 to {limits.CHANNELS} channels or members.")
    new = vote._replace(m=n if vote.m == vote.n > 1 else min(vote.m, n), n=n)
    return [at(found.place, "set", "vote", value=str(new))], f"The vote is now {new}. Check that the plant's is."


def change_channels(state: State, target: Target, found: Found, verb: str, number: int) -> Action:
    """A new channel is a copy of that with the `number`, or of the last."""
    table = filled_in(state, found.data or {})
    vote = _vote(table)
    if vote is None or "device" not in table or not 0 <= number <= vote.n:
        raise refuse("Give the group its device and a vote first.")
    changes, message = _resized(found, vote, -1 if verb == "delete" else 1)
    if rows := _rows(table, vote):
        if verb == "delete":
            del rows[number - 1]
        else:
            taken = {tag for row in rows for tag in (row if isinstance(row, list) else [row])}

            def fresh(tag: str) -> str:
                return tag and (fresh(f"{tag} (new)") if tag in taken else tag)

            row = rows[number - 1]
            rows.append(list(map(fresh, row)) if isinstance(row, list) else fresh(row))
            message += " Give the new channel its own tag."
        own = (found.data or {}).get("tags")
        if not (isinstance(own, list) and len(own) == vote.n):
            changes.append(at(found.place, "set", "tags", value=rows))
        elif verb == "delete":
            changes.append(at(found.place, "remove", "tags", (number or vote.n) - 1))
        else:
            changes.append(at(found.place, "append", "tags", value=rows[-1]))
    message += _outside_causes(state, target) * (verb != "delete")
    return Action(f"{verb.capitalize()} a channel", changes, target, message)


def _outside_causes(state: State, target: Target) -> str:
    """A new item that shares no cause with the others would flatter the function."""
    functions = [target.id] if target.kind == "function" else state.ids("function")
    causes = any(data_of(state, Target("function", name)).get("common_cause") for name in functions)
    return " No common cause across groups names it yet: add its tag to those that it shares." * causes


def add_member(state: State, target: Target, found: Found, table: dict[str, Any] | None = None) -> Action:
    """A group of channels becomes the first member of a vote, which is then for the user to state."""
    data = found.data or {}
    if isinstance(data.get("members"), list):
        vote = _vote(filled_in(state, data)) if "vote" in data else None
        changes, message = _resized(found, vote, 1) if vote else ([], "")
        changes.append(at(found.place, "append", "members", value=table or {}))
        message += _outside_causes(state, target)
        return Action("Add a member", changes, member(target, len(data["members"]) + 1), message)
    first = {key: value for key, value in data.items() if key in _OF_THE_VOTE}
    if not first:
        raise refuse("Give the group its device first.")
    changes = [at(found.place, "set", "members", value=[first, {}]), *(at(found.place, "remove", key) for key in first)]
    changes += following(state, target, later_move_up=False)
    message = "What was there is now member 1. Give member 2 its device, and the group its vote over the two."
    return Action("Add a member", changes, member(target, 2), message)


def _parent(state: State, target: Target, found: Found) -> tuple[Target, Found] | None:
    """Of a member."""
    outer = target._replace(at=target.at.rpartition(".")[0])
    parent = state.find(outer) if found.place.path[-2] == "members" else None
    return (outer, parent) if parent else None


def copy_part(state: State, target: Target, found: Found) -> Action:
    """Without tags, since the same tags would make the copy the same equipment."""

    def untagged(table: Any) -> Any:
        inner = {"members": list(map(untagged, table["members"]))} if isinstance(table.get("members"), list) else {}
        return {key: value for key, value in table.items() if key != "tags"} | inner

    if (parent := _parent(state, target, found)) is None:
        raise refuse("Only a member can be copied.")
    return add_member(state, *parent, untagged(found.data or {}))._replace(title="Copy a member")


def delete_part(state: State, target: Target, found: Found) -> Action:
    changes, message, leads_to = [at(found.place, "remove")], "", target._replace(at="")
    if parent := _parent(state, target, found):
        leads_to, data = parent[0], parent[1].data or {}
        if "vote" in data and (vote := _vote(data)) and vote.n == len(data["members"]):
            resized, message = _resized(parent[1], vote, -1)
            changes += resized
    changes += following(state, target, later_move_up=True)
    return Action(f"Delete {title_of(target).lower()}", changes, leads_to, message)


def add_listed(target: Target, found: Found, key: str) -> Action:
    """A function's layer or common cause across groups, or a hazard's cause or consequence."""
    owner = "function" if key in ("layers", "common_cause") else "hazard"
    if target.kind != owner or target.at:
        raise refuse(f"Only a {owner} has that.")
    number = len((found.data or {}).get(key, ())) + 1
    new = target._replace(at=f"{key}.{number}")
    return Action(f"Add {title_of(new).lower()}", [at(found.place, "append", key, value={})], new)


def hard_wire(target: Target, found: Found) -> Action:
    if target.at != "logic":
        raise refuse("Only the logic can be hard-wired.")
    return Action("Hard-wire the logic", [at(found.place, "set", value="none")], target)
