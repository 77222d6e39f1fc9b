"""Tags that make several pieces of equipment count as one."""

from collections.abc import Iterator

from sifverify.assessment.findings.settling import finding
from sifverify.errors import CodedValueError
from sifverify.model.function import Function
from sifverify.project.format.tag_lists import expand, is_placeholder
from sifverify.results.records import Finding
from sifverify.units import display

_MOST_LISTED = 4


def tag_findings(function: Function) -> Iterator[Finding]:
    for tag in (tag for tag, item in function.items(layers=True).items() if item.tagged):
        if is_placeholder(tag):
            if tag in function.repeated_tags(layers=True):
                message = (
                    f'"{tag}" stands more than once, so those places count as one item, but it seems to mean that '
                    "there is no tag yet. Give each item its own tag, or none."
                )
                yield finding("placeholder-tag", message, tag)
        elif several := _stands_for(tag):
            message = (
                f'"{tag}" counts as one item, but seems to stand for {several}. '
                "List each tag on its own and state the vote, or accept this if it is one item."
            )
            yield finding("several-in-one-tag", message, tag)


def _stands_for(tag: str) -> str | None:
    try:
        tags = expand(tag)
    except CodedValueError:
        return "several"
    if len(tags) > _MOST_LISTED:
        return f"the {len(tags)} from {tags[0]} to {tags[-1]}"
    return display.listing(tags) if len(tags) > 1 else None
