"""A group that names only its tags takes its devices from an instrument index."""

import contextlib
import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from sifverify.project.format.fields import suggestion
from sifverify.project.sheets.assembly.tags import tags_in
from sifverify.project.sheets.headers.layout import OWN_DATA
from sifverify.project.sheets.rows.account import Account, short
from sifverify.project.sheets.rows.lists import as_list, channels_of
from sifverify.project.sheets.rows.records import Record
from sifverify.project.sheets.rows.tag_index import Indexed

_LIKE_A_TAG = re.compile(r"([0-9]+-?)?[A-Z]{1,5}[- ]?[0-9]+[-A-Z]{0,2}")


class Index:
    def __init__(self, entries: Iterable[Indexed], account: Account) -> None:
        self.account = account
        self._by_tag: dict[str, dict[str, Indexed]] = defaultdict(dict)  # then by device
        for entry in entries:
            self._by_tag[entry.tag.casefold()].setdefault(entry.device, entry)

    def complete(self, group: Record, devices: Collection[str]) -> None:
        """Its cells are still as they were written."""
        values = group.values
        if not OWN_DATA.isdisjoint(values) or "use" in values:
            return
        if group.bare_header and "tags" not in values and self._are_tags(values.get("device"), devices):
            group.put("tags", values.pop("device"), group.at("device"))
        tags = _flat(_tags(values.get("tags"), None, 1))
        if "device" not in values and any(tag.casefold() in self._by_tag for tag in tags):
            self._take_devices(group, tags)

    def check_header(self, group: Record, subsystem: str, devices: Collection[str]) -> None:
        """Under "Sensors" alone may stand tags, which are then taken for devices that are not there."""
        written = group.values.get("device")
        if not (group.bare_header and isinstance(written, str) and "tags" not in group.values):
            return
        tags = _flat(_tags(written, None, 1))
        if tags and not _names_a_device(written, devices) and all(map(_LIKE_A_TAG.fullmatch, tags)):
            entry = f"{short(group.bare_header)}={subsystem}.tags"
            remedy = f'if it is a tag, say so with --column "{entry}", and add a sheet with "Tag" and "Model"'
            message = f'there is no device "{short(written)}"; {suggestion(written, devices, remedy)}'
            self.account.refuse(group.at("device"), "unknown-name", message, group.bare_header)

    def _are_tags(self, written: Any, devices: Collection[str]) -> bool:
        tags = _flat(_tags(written, None, 1))
        return any(tag.casefold() in self._by_tag for tag in tags) and not _names_a_device(written, devices)

    def _take_devices(self, group: Record, tags: list[str]) -> None:
        spot, vote = group.at("tags"), group.values.get("vote")
        for tag in tags:
            if len(found := list(self._by_tag.get(tag.casefold(), {}).values())) != 1:
                message = f'"{tag}" has no device in the index; add it there, or name the device here'
                if found:
                    message = f'"{tag}" has two devices, at {found[0].spot} and {found[1].spot}; keep one'
                self.account.refuse(spot, "conflict" if found else "incomplete", message, "tags")
                return
        of = {tag: next(iter(self._by_tag[tag.casefold()].values())) for tag in tags}
        distinct = list(dict.fromkeys(entry.device for entry in of.values()))
        arranged = _tags(group.values["tags"], vote, len(distinct))
        chains = {tuple(of[tag].device for tag in leg) for leg in arranged if isinstance(leg, list)}
        if len(distinct) == 1 and not chains:
            group.put("device", distinct[0], of[tags[0]].spot)
        elif len(chains) == 1 or (not chains and channels_of(vote) in (None, 1)):
            group.put("device", list(chains.pop()) if chains else [of[tag].device for tag in tags], of[tags[0]].spot)
        elif not chains and channels_of(vote) == len(tags):
            del group.values["tags"]
            group.put("members", [Record(spot, {"device": of[tag].device, "tags": [tag]}) for tag in tags], spot)
        else:
            message = "stand for unlike devices, whose channels cannot be told; name the devices here"
            self.account.refuse(spot, "ambiguous", message, "tags")
        sheet = of[tags[0]].spot._replace(row=None, column=None)
        self.account.assume(spot, f"Tags that have no device beside them take theirs from {sheet.place}.")


def _tags(written: Any, vote: Any, devices: int) -> list[Any]:
    """Empty where they cannot be read, which is refused later."""
    with contextlib.suppress(ValueError):
        if isinstance(written, str):
            return list(tags_in(written, vote, devices))
    return []


def _flat(tags: list[Any]) -> list[str]:
    return [str(tag) for leg in tags for tag in (leg if isinstance(leg, list) else [leg])]


def _names_a_device(written: str, devices: Collection[str]) -> bool:
    names = as_list("device", written, devices)
    return any(str(name) in devices for name in (names if isinstance(names, list) else [names]))
