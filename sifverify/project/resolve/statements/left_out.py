"""The [[left_out]] entries of all files, and the functions that each bears on."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sifverify.model.acceptance import LeftOut
from sifverify.project.format.schema import LeftOutTable

_LONGEST_SUBJECT = 100


class Bearing(NamedTuple):
    """An entry with the ids that it names, in lower case. With none, it bears on every function."""

    entry: LeftOut
    devices: frozenset[str]
    functions: frozenset[str]


def merged(tables: Iterable[LeftOutTable]) -> tuple[LeftOutTable, ...]:
    """Each entry with the reason that any of the same text gives, and without those that only give a reason."""
    entries = [table for table in tables if table.text]
    accepting = {_wording(table): table for table in reversed(entries) if table.reason}

    def with_reason(table: LeftOutTable) -> LeftOutTable:
        other = table if table.reason else accepting.get(_wording(table), table)
        return table.model_copy(update={"reason": other.reason, "by": other.by, "date": other.date})

    raising = (table for table in entries if not table.reason or table.place or table.devices or table.functions)
    return tuple(dict.fromkeys(map(with_reason, raising)))


def bearings(tables: Sequence[LeftOutTable]) -> list[Bearing]:
    facts = [(_one_line(table.place), _one_line(table.text)) for table in tables]
    shared = Counter(place or text for place, text in set(facts))

    def subject(place: str, text: str) -> str:
        """A mark that tells entries apart follows from the entry alone, so that it holds when they change order."""
        name = place or text
        if shared[name] == 1 and len(name) <= _LONGEST_SUBJECT:
            return name
        mark = hashlib.sha256(f"{place}\n{text}".encode()).hexdigest()[:8]
        return f"{name[:_LONGEST_SUBJECT].strip()} #{mark}"

    return [
        Bearing(
            LeftOut(subject(place, text), text, place, table.reason, table.by or None, table.date),
            frozenset(map(str.casefold, table.devices or ())),
            frozenset(map(str.casefold, table.functions or ())),
        )
        for table, (place, text) in zip(tables, facts, strict=True)
    ]


def bearing_on(function: str, devices: Iterable[str], known: Sequence[Bearing]) -> tuple[LeftOut, ...]:
    if not known:
        return ()
    name, used = function.casefold(), set(map(str.casefold, devices))
    return tuple(
        one.entry for one in known if name in one.functions or used & one.devices or not (one.devices or one.functions)
    )


def _wording(table: LeftOutTable) -> str:
    """Whatever its spaces and quotation marks, and with or without its full stop."""
    return re.sub("[ \"'“”‘’]", "", _one_line(table.text)).rstrip(".")


def _one_line(text: str | None) -> str:
    """Without what cannot be typed."""
    return " ".join("".join(filter(str.isprintable, " ".join((text or "").split()))).split())
