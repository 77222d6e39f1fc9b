"""The rows of one subsystem to its groups. A list may give a group one row, or each of its instruments one."""

import contextlib
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from sifverify.project.sheets.assembly.tags import kind_of
from sifverify.project.sheets.rows.account import Account
from sifverify.project.sheets.rows.lists import channels_of
from sifverify.project.sheets.rows.records import Record, alike, entries
from sifverify.units import display
from sifverify.units.quantities import parse_vote

_OF_A_ROW = ("device", "tags", "vote", "quantity")
_NEVER_CARRIED_ON = ("partial_test_interval", "partial_test_coverage", "overhaul_interval", "first_proof_test")


def groups_of(rows: list[Record], what: str, account: Account) -> list[Record]:
    """They are in series. `what` names the subsystem and its function."""
    groups: list[Record] = []
    for block in _blocks(rows):
        groups += _voted(block, what, account) if len(block) > 1 else block
    if len(groups) > 1 and _is_one_chain(groups):
        account.assume(groups[0].spot, f"The {len(groups)} rows of {what} are taken as one channel, in series.")
        groups = [_group([groups], groups, account)]
    for group in groups:
        _count(group, account)
    return groups


def _devices(row: Record) -> list[str]:
    device = row.values.get("device", [])
    return [device] if isinstance(device, str) else list(device)


def _vote(row: Record) -> str | None:
    with contextlib.suppress(ValueError):
        return str(parse_vote(row.values["vote"])) if "vote" in row.values else None
    return str(row.values["vote"])


def _is_one_channel(row: Record, channels: int | None) -> bool:
    """Whether it has one tag, or one for each of its devices, or else a quantity of 1."""
    tags, devices = row.values.get("tags"), len(_devices(row))
    if not devices or "use" in row.values:
        return False
    if tags is None:
        return bool(row.values.get("quantity") == 1)
    if not isinstance(tags, list) or any(isinstance(tag, list) for tag in tags):
        return False
    is_chain = len(tags) == devices and (devices != channels or len(set(map(kind_of, tags))) == devices)
    return len(tags) == 1 or is_chain


def _blocks(rows: list[Record]) -> list[list[Record]]:
    """Rows of single channels under one vote: it is repeated in each, merged over them, or stands in the first."""
    blocks: list[list[Record]] = []
    by_vote: dict[str, list[Record]] = {}
    last: list[Record] | None = None
    for row in rows:
        vote = _vote(row) if "vote" not in row.repeated or last is None else None
        channels = channels_of(vote or (last and _vote(last[0])))
        if (channels or 1) == 1 or not _is_one_channel(row, channels):
            blocks.append([row])
            last = None
        elif vote is None and last is not None:
            last.append(row)
            by_vote.pop(_vote(last[0]) or "", None)  # the vote is written once, so that another starts anew
        else:
            if vote not in by_vote:
                blocks.append(by_vote.setdefault(vote or "", []))
            last = by_vote[vote or ""]
            last.append(row)
    return blocks


def _voted(block: list[Record], what: str, account: Account) -> list[Record]:
    """N rows of each device are N channels. So are N rows of each kind of tag, whose devices differ."""
    vote = _vote(block[0])
    n = channels_of(vote) or 1
    keys: tuple[Callable[[Record], Any], ...] = (
        lambda row: tuple(_devices(row)),
        lambda row: kind_of(str(row.values.get("tags", [""])[0])) or id(row),
    )
    for key in keys:
        sets: dict[Any, list[Record]] = defaultdict(list)
        for row in block:
            sets[key(row)].append(row)
        whole = [rows for rows in sets.values() if len(rows) == n]
        rest = [row for rows in sets.values() if len(rows) != n for row in rows]
        if whole and not any("vote" in row.values for row in rest):
            legs = [list(leg) for leg in zip(*whole, strict=True)]
            paired = ", paired in row order" if len(whole) > 1 else ""
            named = display.listing(" + ".join(filter(None, _tags(leg))) or f"row {leg[0].spot.row}" for leg in legs)
            text = f"{n * len(whole)} rows of {what} are taken as the {n} channels of its {vote}{paired}: {named}."
            account.assume(block[0].spot, text)
            return [_group(legs, [row for row in block if row not in rest], account), *rest]
    if all(len(row.values.get("tags", ())) == n for row in block) and all("vote" in row.values for row in block):
        return block  # each may be a whole group
    remedy = f"give each device {n} rows; or number the members, as docs/spreadsheets.md shows"
    message = f"{len(block)} rows of single channels do not make up the {vote} of {what}; {remedy}"
    account.refuse(block[0].at("vote"), "ambiguous", message, "vote")
    return block


def _is_one_chain(rows: list[Record]) -> bool:
    """Tagged rows of different devices, each 1oo1 and with the same settings."""
    devices = [device for row in rows for device in _devices(row)]
    are_single = all(_vote(row) == "1oo1" and "tags" in row.values and _is_one_channel(row, 1) for row in rows)
    are_plain = all(row.values.get("quantity", 1) == 1 and "members" not in row.values for row in rows)
    is_whole = are_single and are_plain and all(len(row.values["tags"]) == len(_devices(row)) for row in rows)
    return is_whole and len(set(devices)) == len(devices) and not any(_own_keys(row, _common(rows)) for row in rows)


def _tags(leg: list[Record]) -> list[str]:
    """One for each device. Where a row has one tag for several, it is that of the last."""
    tags: list[str] = []
    for row in leg:
        own = row.values.get("tags", [""])
        tags += [""] * (len(_devices(row)) - len(own)) + own
    return tags


def _common(rows: list[Record]) -> list[str]:
    first = rows[0].values
    return [
        key
        for key in first
        if key not in _OF_A_ROW and all(key in row.values and alike(row.values[key], first[key]) for row in rows)
    ]


def _own_keys(row: Record, common: list[str]) -> list[str]:
    return [key for key in row.values if key not in _OF_A_ROW and key not in common]


def _group(legs: list[list[Record]], rows: list[Record], account: Account) -> Record:
    """Identical channels where the rows are alike, and otherwise members that keep their own settings."""
    first, common = rows[0], _common(rows)
    if len(legs) > 1 and not any("vote" in row.values for row in rows[1:]):  # as merged cells are saved in CSV
        alone = [key for key in _own_keys(first, common) if not any(key in row.values for row in rows[1:])]
        for key in (key for key in alone if key not in _NEVER_CARRIED_ON):
            account.assume(first.at(key), f"{key} beside a vote is taken to hold for all its rows.")
            common.append(key)
    group = first.emptied()
    group.remarks = list(dict.fromkeys(remark for row in rows for remark in row.remarks))
    for key in ("vote", *common):
        group.put(key, first.values[key], first.at(key))
    for row in rows:
        if row.values.get("quantity", 1) not in (1, len(legs)):
            message = f"does not fit a row for one channel of {first.values['vote']}; write 1, or clear the cell"
            account.refuse(row.at("quantity"), "conflict", message, "quantity")
    chains = [[device for row in leg for device in _devices(row)] for leg in legs]
    if any(chain != chains[0] for chain in chains) or any(_own_keys(row, common) for row in rows):
        group.put("members", [_member(leg, common, account) for leg in legs], first.spot)
        return group
    group.put("device", chains[0] if len(chains[0]) > 1 else chains[0][0], first.at("device"))
    if all(len(leg) == 1 and len(leg[0].values.get("tags", [""])) == 1 for leg in legs):
        group.put("tags", [leg[0].values.get("tags", [""])[0] for leg in legs], first.at("tags"))
    else:
        group.put("tags", _tags(legs[0]) if len(legs) == 1 else [_tags(leg) for leg in legs], first.at("tags"))
    return group


def _member(leg: list[Record], common: list[str], account: Account) -> Record:
    parts = []
    for row in leg:
        parts.append(part := row.emptied())
        for key, value, spot in entries(row):
            if key not in ("vote", "quantity", *common):
                part.put(key, value, spot)
        _count(part, account)
    return parts[0] if len(parts) == 1 else Record(leg[0].spot, {"vote": f"{len(leg)}oo{len(leg)}", "members": parts})


def _count(group: Record, account: Account) -> None:
    """A quantity confirms the vote. Without one, all are needed, which is on the safe side."""
    tags, quantity, spot = group.values.get("tags"), group.values.pop("quantity", None), group.at("quantity")
    devices = len(_devices(group))
    if isinstance(tags, list) and "" in tags:
        is_one_chain = len(tags) == devices > 1 and channels_of(group.values.get("vote")) in (None, 1)
        if not any(tags):
            del group.values["tags"]
            is_counted = quantity is not None or "vote" in group.values or is_one_chain
            quantity, spot = (quantity, spot) if is_counted else (len(tags), group.at("tags"))
        elif not is_one_chain:
            group.values["tags"] = [[""] * (devices - 1) + [tag] for tag in tags]
    if quantity is None:
        return
    channels, written = channels_of(group.values.get("vote")), group.values.get("vote")
    if not isinstance(quantity, int) or quantity < 1:
        account.refuse(spot, "bad-value", f"{quantity} is not a count; write a whole number from 1", "quantity")
    elif "use" in group.values and written is None:
        account.refuse(spot, "ambiguous", "stands beside a shared group; state the vote instead", "quantity")
    elif quantity > 1 and (written is None or _vote(group) == "1oo1"):
        group.put("vote", f"{quantity}oo{quantity}", spot)
        account.assume(
            spot, f"A quantity of {quantity} without a vote is taken as {quantity}oo{quantity}: all are needed."
        )
    elif channels and quantity != channels:
        account.refuse(spot, "conflict", f"{quantity} does not fit the vote {written}; make them agree", "quantity")
