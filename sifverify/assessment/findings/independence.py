"""Whether a cause, its safeguards and the function are apart, as far as their tags tell."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

from sifverify.assessment.findings.settling import finding
from sifverify.assessment.hazards.mitigation import Protection
from sifverify.errors import CodedValueError
from sifverify.model.hazard import CONTROL_KINDS, Hazard
from sifverify.model.structure import Group
from sifverify.project.format.tag_lists import expand, is_placeholder, skeleton
from sifverify.results.records import Finding

_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")
_SUFFIX = re.compile(r"(?<=\d)[a-z]$")


class _Party(NamedTuple):
    """A cause, a safeguard or a function, with the equipment that it rests on."""

    title: str
    tags: dict[str, str]  # each item as it is written, and what is left of it when spelling is set aside
    unclear: list[str]  # the tags that seem to stand for several items, but not surely which
    uses: set[str]  # its shared groups
    untagged: set[str]  # those of them in which an item has no tag
    is_computed: bool  # whether it is averaged together with other equipment
    is_control: bool


@lru_cache(maxsize=4096)
def _plain(tag: str) -> str:
    return _LEADING_ZEROS.sub("", skeleton(tag.replace(".", "-")))


def _party(
    title: str, written: Iterable[str], roots: Iterable[Group] = (), is_computed: bool = False, is_control: bool = False
) -> _Party:
    tags: dict[str, str] = {}
    unclear = []
    for tag in (tag for tag in written if not is_placeholder(tag)):
        try:
            items = expand(tag)
        except CodedValueError:
            items = [tag]
            unclear.append(tag)
        tags |= {item: _plain(item) for item in items}
    groups = [group for root in roots for group in root.walk() if group.uses]
    uses = {name for group in groups for name in group.uses}
    untagged = {name for g in groups if not all(item.tagged for item in g.all_items()) for name in g.uses}
    return _Party(title, tags, unclear, uses, untagged, is_computed, is_control)


def independence(hazard: Hazard, protection: Protection | None) -> Iterator[Finding]:
    safeguards = {
        one.id: _party(
            f"the safeguard {one.id}",
            one.tags,
            filter(None, [one.equipment]),
            bool(one.equipment),
            one.kind in CONTROL_KINDS,
        )
        for one in hazard.safeguards
    }
    function = []
    if protection:
        name, roots = protection.function.id, protection.function.subsystems
        tags = (item.tag for root in roots for item in root.all_items() if item.tagged)
        function.append(_party(f"the function {name}", tags, roots, is_computed=protection.measure != "pfh"))
    for cause in hazard.causes:
        parties = [_party(f'the cause "{cause.name}"', cause.tags), *(safeguards[one.id] for one in cause.safeguards)]
        for tag in (tag for party in parties for tag in party.unclear):
            message = f'"{tag}" seems to stand for several items, so its independence is not checked. List each tag.'
            yield finding("several-in-one-tag", message, tag)
        known = [party for party in parties + function * cause.covered if party.tags or party.uses]
        for one, other in combinations(known, 2):
            yield from _shared(one, other)


def _may_be_one_item(one: str, other: str) -> bool:
    """PT-1 may stand for PT-1A, but PT-1A is not PT-1B."""
    return one == other or _SUFFIX.sub("", one) == other or one == _SUFFIX.sub("", other)


def _shared(one: _Party, other: _Party) -> Iterator[Finding]:
    """A tag in two lots of equipment is computed as one item, unless each is only credited with the 0.1 of its kind."""
    both = f"both {one.title} and {other.title}"
    is_counted = one.is_computed and other.is_computed and not (one.is_control and other.is_control)
    for (tag, plain), (other_tag, other_plain) in product(one.tags.items(), other.tags.items()):
        if _may_be_one_item(plain, other_plain) and not (is_counted and tag == other_tag):
            item = f"{tag} is" if tag == other_tag else f"{tag}, which may be {other_tag}, is"
            message = (
                f"{item} part of {both}, so they are not independent. "
                "Give each its own equipment, or do not credit both."
            )
            yield finding("not-independent", message, tag)
    for name in sorted(one.untagged & other.uses | one.uses & other.untagged):
        message = f"The shared group {name} is part of {both}, and is counted as two. Give its items tags in both."
        yield finding("not-independent", message, name)
