"""What the times in which equipment was out show, beyond what they add to a mean."""

import math
from collections.abc import Iterator

from sifverify.assessment.findings.settling import finding
from sifverify.model.function import Function
from sifverify.results.records import Finding
from sifverify.studies.operation.outages.bypasses import WHOLE, defeats, outages
from sifverify.studies.operation.outages.downtime import Downtime
from sifverify.units import display


def still_out(name: str, hours: float) -> str:
    how_long = "with no known end" if math.isinf(hours) else f"for {display.span(hours, digits=3)} more"
    return f"By the records, {name} is still out at the end of the period, {how_long}."


def of_still_out(downtime: Downtime, now: float, whole: str = "") -> Iterator[Finding]:
    """`whole` is the name of the function."""
    for item, hours in downtime.still_out(now).items():
        name = whole if item == WHOLE else item
        yield finding("still-out", f"{still_out(name, hours)} Guard against that.", name)


def of_function(function: Function, own: Downtime, safeguards: Downtime, now: float) -> Iterator[Finding]:
    yield from of_still_out(own, now, function.id)
    if own.is_under_repair(now) and defeats(function, frozenset(own.still_out(now))):
        yield finding("out-of-action", "By the records, it cannot act until a repair is done. Repair it.")
    yield from _together(function, own)
    yield from _with_safeguards(function, own, safeguards)


def _together(function: Function, own: Downtime) -> Iterator[Finding]:
    """Tags that defeat it only because they were out at once."""
    together = {
        tags: hours
        for tags, hours in outages(own.beyond_the_design(with_slow_repairs=False)).items()
        if defeats(function, tags) and not any(defeats(function, frozenset({tag})) for tag in tags)
    }
    if together:
        names, hours = display.listing(sorted(frozenset().union(*together))), sum(together.values())
        message = (
            f"{names} were out together for {display.span(hours, digits=3)}, in which it could not act. Records of "
            "one day are taken to start together: if these followed one another, give each its time of day."
        )
        yield finding("out-together", message)


def _with_safeguards(function: Function, own: Downtime, safeguards: Downtime) -> Iterator[Finding]:
    """A hazard's rate multiplies their means, as if they never were out at once."""
    theirs = safeguards.everything()
    ours = own.everything() if theirs else {}
    both = {
        tags.difference(ours): hours
        for tags, hours in outages(theirs | ours).items()
        if tags.difference(ours) and defeats(function, tags.intersection(ours))
    }
    if both:
        message = (
            f"It could not act while {display.listing(sorted(frozenset().union(*both)))}, of its hazards' safeguards, "
            "was out too. The hazards' rates do not allow for that. Accept this if the process was stopped."
        )
        yield finding("layers-out-together", message)
