"""The objects that a PDF's pages are made of."""

from collections.abc import Iterable, Iterator
from typing import Any

from pypdf.generic import IndirectObject


def used_by(pages: Iterable[Any]) -> Iterator[Any]:
    """Each dictionary among the pages' resources, at any depth, once."""
    waiting, seen = [page.get("/Resources") for page in pages], set()
    while waiting:
        item = waiting.pop()
        if isinstance(item, IndirectObject):
            if item.idnum not in seen:
                seen.add(item.idnum)
                waiting.append(item.get_object())
        elif isinstance(item, dict):
            yield item
            waiting.extend(item.values())
        elif isinstance(item, list):
            waiting.extend(item)
