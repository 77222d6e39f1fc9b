"""What an assessor would query in a layer of protection analysis: too much credit, and layers that are not apart."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from sifverify.assessment.findings.description import equipment_findings, left_out_findings
from sifverify.assessment.findings.settling import finding
from sifverify.assessment.hazards import rates
from sifverify.assessment.hazards.mitigation import Protection, mitigated_rate
from sifverify.model import hazard as rules
from sifverify.model.function import Function
from sifverify.model.hazard import Cause, Hazard
from sifverify.model.structure import Group
from sifverify.project.format.tag_lists import is_placeholder, named_items
from sifverify.results.records import Finding
from sifverify.units import display


class _Party(NamedTuple):
    """A cause, a safeguard or a function, with the equipment that it rests on."""

    title: str
    tags: dict[str, str]  # each as it is written, by what is left of it when spelling is set aside
    untagged: set[str]  # the shared groups that it uses without a tag for each item


def _party(title: str, tags: Iterable[str], roots: Iterable[Group | None] = ()) -> _Party:
    groups = [group for root in roots if root for group in root.walk()]
    untagged = {name for g in groups if not all(item.tagged for item in g.all_items()) for name in g.uses}
    return _Party(title, named_items(tag for tag in tags if not is_placeholder(tag)), untagged)


def hazard_findings(hazard: Hazard, protection: Protection | None) -> Iterator[Finding]:
    yield from left_out_findings(hazard.left_out)
    for safeguard in hazard.safeguards:
        if safeguard.equipment:
            yield from equipment_findings(rates.as_function((safeguard.equipment,), hazard.mission_time))
        elif safeguard.kind in rules.CONTROL_KINDS and (safeguard.pfd_avg or 0) < rules.BEST_CONTROL_PFD:
            message = (
                f"{safeguard.id} is credited with {display.number(safeguard.pfd_avg or 0)}, but a control loop or an "
                f"alarm earns {rules.BEST_CONTROL_PFD} at best. Raise its figure, or make it a safety function."
            )
            yield finding("control-credit", message, safeguard.id)
    function = [(_function_party(protection.function), protection.measure != "pfh")] if protection else []
    for cause in hazard.causes:
        yield from _control_system(cause)
        yield from _independence(cause, function if cause.covered else [])


def _function_party(function: Function) -> _Party:
    tags = (item.tag for root in function.subsystems for item in root.all_items() if item.tagged)
    return _party(f"the function {function.id}", tags, function.subsystems)


def _control_system(cause: Cause) -> Iterator[Finding]:
    is_control = cause.kind == "bpcs"
    if is_control and display.six_digits(cause.rate) < rules.LEAST_CONTROL_FAILURE_RATE:
        rate, least = cause.rate, rules.LEAST_CONTROL_FAILURE_RATE
        message = (
            f'"{cause.name}" is taken at {display.per_year(rate, least)}, but a control loop is never taken to fail '
            f"less often than 1e-5 /h, which is {display.per_year(least, digits=3)}. Raise its rate."
        )
        yield finding("control-failure-rate", message, cause.name)
    layers = [one.id for one in cause.safeguards if one.kind in rules.CONTROL_KINDS]
    if len(layers) > (most := rules.MOST_CONTROL_LAYERS - is_control):
        why = ", since the cause is itself a failure of the control system" if is_control else ""
        message = (
            f'"{cause.name}" credits {display.listing(layers)}. Control loops and alarms may count as '
            f"{display.count(most, 'layer')} at most{why}. Credit fewer."
        )
        yield finding("control-layers", message, cause.name)


def _independence(cause: Cause, function: list[tuple[_Party, bool]]) -> Iterator[Finding]:
    """A tag in two lots of equipment is computed as one item. In any other pair it makes a product too low.

    Each layer comes with whether it is so computed.
    """
    itself = _party(f'the cause "{cause.name}"', cause.tags)
    layers = [
        (_party(f"the safeguard {one.id}", one.tags, [one.equipment]), one.equipment is not None)
        for one in cause.safeguards
    ]
    for (one, is_computed), (other, other_is_computed) in combinations([(itself, False), *layers, *function], 2):
        both = f"both {one.title} and {other.title}"
        for key in (key for key in one.tags if key in other.tags and not (is_computed and other_is_computed)):
            message = (
                f"{one.tags[key]} is part of {both}, so they are not independent. "
                "Give each its own equipment, or do not credit both."
            )
            yield finding("not-independent", message, one.tags[key])
        for name in sorted(one.untagged & other.untagged):
            message = f"The shared group {name} is part of {both}, and is counted as two. Give its items tags."
            yield finding("not-independent", message, name)


def findings_from_hazards(protection: Protection) -> Iterator[Finding]:
    """Those of the function that the hazards name."""
    function = protection.function
    if _mode_is_overruled(function):
        message = "Its hazards make more than one demand a year, so the stated low-demand mode is not used. Remove it."
        yield finding("mode-overruled", message)
    if not function.subsystems or len(function.hazards) < 2:
        return
    same_harm = defaultdict(list)
    for hazard in function.hazards:
        rate = math.fsum(mitigated_rate(cause, hazard, protection) for cause in hazard.causes)
        for consequence in hazard.consequences:
            same_harm[consequence.name.casefold()].append((hazard.id, consequence, rates.modified(rate, consequence)))
    for shares in (shares for shares in same_harm.values() if len(shares) > 1):
        ids, consequences, parts = zip(*shares, strict=True)
        total, tolerable = sum(parts), min(one.tolerable_rate for one in consequences)
        message = (
            f'{display.listing(ids)} each lead to "{consequences[0].name}". Together they leave '
            f"{display.per_year(total, tolerable)}, {'above' if total > tolerable else 'within'} the tolerable "
            f"{display.per_year(tolerable, digits=3)}. If they are one hazard, join them: splitting lowers the target."
        )
        yield finding("hazard-split", message, consequences[0].name)


def _mode_is_overruled(function: Function) -> bool:
    return function.own is not None and function.own.mode != function.mode
