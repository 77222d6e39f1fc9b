"""A hazard as a layer of protection analysis lays it out."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, cast

from sifverify.presentation import tags, titles
from sifverify.presentation.figures import NONE
from sifverify.presentation.hazards import asked_sil, required_rrf
from sifverify.presentation.report import design
from sifverify.presentation.report.findings import Printed
from sifverify.presentation.table import Table
from sifverify.presentation.wording import Wording
from sifverify.results.records import CauseResult, ConsequenceResult, FunctionResult, HazardResult, SafeguardData
from sifverify.units import display

_KINDS = {
    "bpcs": "Control system",
    "operator": "Operator error",
    "alarm": "Alarm and operator",
    "relief": "Relief device",
    "passive": "Passive",
    "other": "Other",
}
_OUTCOMES = {True: "met", False: "NOT MET", None: "not yet shown"}
_DIGITS = 3


class Step(NamedTuple):
    """A layer, and the rate that it leaves."""

    title: str
    rate: float


def yearly(rate: float | None, *targets: float) -> str:
    return NONE if rate is None else display.per_year(rate, *targets, digits=_DIGITS).removesuffix(" /y")


def _lines(*texts: str | None) -> str:
    return "\n".join(filter(None, texts)) or NONE


def _factors(factors: Mapping[str, float]) -> str:
    return _lines(*(f"{name}:\u00a0{display.number(value, _DIGITS)}" for name, value in factors.items()))


def _sum(rates: Iterable[float | None]) -> float | None:
    listed = list(rates)
    return None if None in listed else math.fsum(filter(None, listed))


def overview(hazards: Sequence[HazardResult]) -> Table:
    rows = [
        (
            hazard.id,
            hazard.description or "",
            hazard.sif or "none",
            yearly(hazard.demand_rate),
            required_rrf(hazard.required_rrf),
            asked_sil(hazard),
            hazard.verdict.upper(),
        )
        for hazard in hazards
    ]
    headers = ("Hazard", "Description", "Function", "Demands a year", "Required RRF", "Asks for", "Verdict")
    return Table(headers, rows, (3, 4))


def asks(hazard: HazardResult) -> str:
    if hazard.required_rrf is None:
        return "No function can make it tolerable"
    if hazard.required_rrf <= 1:
        return "Needs no function"
    sil = "more than SIL 4" if hazard.target_sil is None else f"SIL {hazard.target_sil}"
    by = " by PFH" if hazard.measure == "pfh" else ""
    return f"Asks for RRF {required_rrf(hazard.required_rrf)}, {sil}{by}"


def causes(hazard: HazardResult) -> Table:
    """Its last row holds the sums."""
    credits = {one.id: one.credited_pfd_avg for one in hazard.safeguards}
    rows = [
        (
            _lines(
                cause.name,
                f"({', '.join([_KINDS[cause.kind], *cause.tags])})",
                cause.source and f"Source: {cause.source}",
            ),
            yearly(cause.rate),
            _factors(cause.enabling),
            _factors({name: credits[name] for name in cause.before}),
            yearly(cause.rate_after_before) if cause.covered else "not covered",
            _factors({name: credits[name] for name in cause.after}),
            yearly(cause.unmitigated_rate),
            yearly(cause.mitigated_rate if hazard.sif else None),
        )
        for cause in hazard.causes
    ]
    stated = yearly(_sum(cause.rate for cause in hazard.causes))
    without = yearly(_sum(cause.unmitigated_rate for cause in hazard.causes))
    left = yearly(_sum(cause.mitigated_rate for cause in hazard.causes) if hazard.sif else None)
    rows.append(("Sum", stated, "", "", yearly(hazard.demand_rate), "", without, left))
    headers = ("Cause and kind", "Rate", "Enabling conditions", "Safeguards before, PFD", "Demand on the function")
    return Table((*headers, "Safeguards after, PFD", "Without the function", "With the function"), rows, (1, 4, 6, 7))


def consequences(hazard: HazardResult) -> Table:
    rows = [
        (
            one.name,
            _factors(one.modifiers),
            yearly(one.unmitigated_rate, one.tolerable_rate),
            yearly(one.tolerable_rate),
            required_rrf(one.required_rrf),
            yearly(one.mitigated_rate if hazard.sif else None, one.tolerable_rate),
            _OUTCOMES[one.met],
        )
        for one in hazard.consequences
    ]
    headers = ("Consequence", "Modifiers", "Without the function", "Tolerable", "Required RRF", "With the function")
    return Table((*headers, "Outcome"), rows, range(2, 6))


def safeguards(hazard: HazardResult) -> Table:
    rows = [
        (_lines(one.id, one.description), _KINDS[one.kind], ", ".join(one.tags) or NONE, _pfd(one), _basis(one))
        for one in hazard.safeguards
    ]
    return Table(("Safeguard", "Kind", "Tags", "PFD", "Equipment and source"), rows, (3,))


def _pfd(safeguard: SafeguardData) -> str:
    own, credited = (display.number(pfd, _DIGITS) for pfd in (safeguard.pfd_avg, safeguard.credited_pfd_avg))
    return own if own == credited else f"{credited} credited\n{own} computed"


def _basis(safeguard: SafeguardData) -> str:
    lines = []
    for group in safeguard.groups:
        listed = tags.listed(group) if len(safeguard.groups) > 1 else ""
        devices = [design.with_tests(part) for part in group.devices]
        lines.append(f"{group.vote}{f' ({listed})' if listed else ''} of {'; '.join(devices) or 'the following'}")
    source = safeguard.source or ("see the device data" if safeguard.groups else "none")
    return _lines(*lines, f"Source: {source}")


def findings(hazard: HazardResult) -> list[Printed]:
    say = Wording(*cast(list[FunctionResult], hazard.safeguards))  # it reads only their ids and groups
    printed = (
        Printed(
            entry.level,
            titles.FINDINGS[entry.code],
            entry.message if entry.message in hazard.reasons else say(entry.message),
            entry.accepted,
        )
        for entry in hazard.findings
    )
    return list(dict.fromkeys(printed))


def deciding(hazard: HazardResult) -> ConsequenceResult:
    return max(hazard.consequences, key=lambda one: one.unmitigated_rate / one.tolerable_rate)


def steps(hazard: HazardResult) -> list[Step]:
    """From the causes down to the deciding consequence. A layer that no cause has is left out."""

    def summed(title: str, rate: Callable[[CauseResult], float]) -> Step:
        return Step(title, math.fsum(map(rate, hazard.causes)))

    consequence = deciding(hazard)
    found = [summed("All causes", lambda cause: cause.rate)]
    if any(cause.enabling for cause in hazard.causes):
        found.append(summed("Enabling conditions", lambda cause: cause.enabled_rate))
    if before := dict.fromkeys(name for cause in hazard.causes for name in cause.before):
        found.append(summed(f"Before: {', '.join(before)}", lambda cause: cause.rate_after_before))
    if after := dict.fromkeys(name for cause in hazard.causes for name in cause.after):
        found.append(summed(f"After: {', '.join(after)}", lambda cause: cause.unmitigated_rate))
    if consequence.modifiers:
        found.append(Step("Modifiers", consequence.unmitigated_rate))
    if hazard.sif and consequence.mitigated_rate is not None:
        found.append(Step(f"Function {hazard.sif}", consequence.mitigated_rate))
    return found


def origin_of_targets(hazards: Sequence[HazardResult]) -> str:
    """For the section of the function that these hazards name."""
    named = f"hazard{'s' if len(hazards) > 1 else ''} {display.listing(hazard.id for hazard in hazards)}"
    return f"They come from the {named}, in section 2A. What the function states itself counts where it is stricter."
