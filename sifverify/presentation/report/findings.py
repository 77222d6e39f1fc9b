"""Findings as a report prints them: under their titles, and once for all the devices that they are about."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sifverify.model.codes import CODES, Level
from sifverify.presentation import titles
from sifverify.presentation.overview import which
from sifverify.presentation.table import Table
from sifverify.presentation.wording import Wording
from sifverify.results.records import Accepted, Finding, FunctionResult
from sifverify.units import display

# These notes stand in the table of defaults, in the comparison of methods, and in what the result relies on.
_SHOWN_ELSEWHERE = ("built-in-default", "formula-below-fault-tree", "staggered-tests")
_DEVICE = "\0"  # stands for the device in a message


class Printed(NamedTuple):
    level: Level
    title: str
    message: str
    accepted: Accepted | None


def of_function(function: FunctionResult) -> list[Printed]:
    """Its blockers and warnings, and whatever it accepts."""
    weighty = ((function, finding) for finding in function.findings if finding.level != "note" or finding.accepted)
    return [printed for printed, _ in _merged(weighty)]


def notes(functions: Sequence[FunctionResult]) -> Table:
    found = (
        (function, finding)
        for function in functions
        for finding in function.open_findings("note")
        if finding.code not in _SHOWN_ELSEWHERE
    )
    rows = [(note.title, note.message, which(ids, functions)) for note, ids in _merged(found)]
    return Table(("Note", "What it means", "Functions"), rows)


def _merged(found: Iterable[tuple[FunctionResult, Finding]]) -> list[tuple[Printed, list[str]]]:
    """Findings that differ only in their device become one. Each comes with the ids of its functions."""
    alike: dict[Printed, list[tuple[str, str]]] = defaultdict(list)
    for function, finding in found:
        message, device = finding.message, finding.subject or ""
        if CODES[finding.code].subject == "device":
            marked, count = re.subn(rf"(?<![\w-]){re.escape(device)}(?![\w-])", _DEVICE, message)
            message = marked if count == 1 else message
        printed = Printed(finding.level, titles.FINDINGS[finding.code], Wording(function)(message), finding.accepted)
        alike[printed].append((function.id, device))
    merged = []
    for printed, places in alike.items():
        ids, devices = (list(dict.fromkeys(column)) for column in zip(*places, strict=True))
        each = "Each" if printed.message.startswith(_DEVICE) else "each"
        named = devices[0] if len(devices) == 1 else f"{each} of {display.listing(devices)}"
        merged.append((printed._replace(message=printed.message.replace(_DEVICE, named)), ids))
    return merged
