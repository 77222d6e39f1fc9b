"""A cell of tags to the `tags` of a group."""

import re
from collections import defaultdict
from typing import Any

from sifverify.project.format.tag_lists import expand, is_placeholder
from sifverify.project.sheets.rows.lists import as_list, channels_of, is_toml_list

_LETTERS = re.compile(r"[A-Z]{2,}|[A-Z](?=[-_ ]?[0-9])")


def kind_of(tag: str) -> str:
    """Its first letters, which say what kind of instrument it is."""
    found = _LETTERS.search(tag.upper())
    return found[0] if found else ""


def tags_in(text: Any, vote: Any, devices: int) -> Any:
    """A list with "" for each placeholder, or one such list for each channel. Raises ValueError with the remedy."""
    if not isinstance(text, str) or is_toml_list(text):
        return as_list("tags", text)
    rows = [_expanded(as_list("tags", row)) for row in re.split(r"[\n,;]", text.strip()) if row.strip()]
    tags, channels = [tag for row in rows for tag in row], channels_of(vote)
    if len(tags) == channels:
        return tags
    if len(rows) > 1 and all("+" in row for row in re.split(r"[\n,;]", text.strip()) if row.strip()):
        return rows  # XY-1 + XV-1, XY-2 + XV-2
    kinds: dict[str, list[str]] = defaultdict(list)
    for tag in tags:
        kinds[kind_of(tag)].append(tag)
    if (channels or 0) > 1 and len(kinds) == devices > 1 and {len(own) for own in kinds.values()} == {channels}:
        return [list(row) for row in zip(*kinds.values(), strict=True)]  # XY-1A/B, XV-1A/B
    return tags


def _expanded(entries: list[str]) -> list[str]:
    return ["" if is_placeholder(tag) else tag for entry in entries for tag in expand(entry.strip())]
