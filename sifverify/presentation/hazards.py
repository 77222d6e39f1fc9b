"""Hazards in a table, and in a sentence."""

from collections import Counter
from collections.abc import Sequence

from sifverify.presentation.figures import NONE
from sifverify.presentation.table import Table
from sifverify.results.operation import HazardReview
from sifverify.results.records import HazardResult
from sifverify.units import display

_RRF_LIMITS = (1, 10, 100, 1_000, 10_000, 100_000)


def required_rrf(rrf: float | None) -> str:
    if rrf is None:
        return "none helps"
    return "not needed" if rrf <= 1 else display.number(rrf, display.digits_needed(rrf, _RRF_LIMITS, 4))


def asked_sil(hazard: HazardResult) -> str:
    if hazard.target_sil is None:
        return NONE if hazard.required_rrf is None else "above SIL 4"
    return f"SIL {hazard.target_sil}" if (hazard.required_rrf or 0) > 1 else NONE


def overview(hazards: Sequence[HazardResult]) -> Table:
    rows = [
        (
            hazard.id,
            hazard.sif or NONE,
            display.per_year(hazard.demand_rate),
            required_rrf(hazard.required_rrf),
            asked_sil(hazard),
            hazard.verdict.upper(),
        )
        for hazard in hazards
    ]
    return Table(("Hazard", "Function", "Demand rate", "Required RRF", "Asks for", "Verdict"), rows, (2, 3))


def _rate(rate: float | None, *targets: float) -> str:
    return NONE if rate is None else display.per_year(rate, *targets)


def causes(hazard: HazardResult) -> Table:
    rows = [
        (
            cause.name,
            _rate(cause.rate),
            _rate(cause.rate_after_before) if cause.covered else "not covered",
            _rate(cause.unmitigated_rate),
            _rate(cause.mitigated_rate if hazard.sif else None),
        )
        for cause in hazard.causes
    ]
    return Table(("Cause", "Rate", "Demand", "With safeguards", "With the function"), rows, (1, 2, 3, 4))


def consequences(hazard: HazardResult) -> Table:
    rows = [
        (
            one.name,
            _rate(one.unmitigated_rate, one.tolerable_rate),
            _rate(one.mitigated_rate if hazard.sif else None, one.tolerable_rate),
            display.per_year(one.tolerable_rate, digits=3),
            required_rrf(one.required_rrf),
            {True: "met", False: "NOT MET", None: "open"}[one.met],
        )
        for one in hazard.consequences
    ]
    headers = ("Consequence", "With safeguards", "With the function", "Tolerable", "Required RRF", "Outcome")
    return Table(headers, rows, (1, 2, 3, 4))


def tally(hazards: Sequence[HazardResult | HazardReview]) -> str:
    counts: Counter[str] = Counter(hazard.verdict for hazard in hazards)
    words = {"pass": "met", "fail": "missed", "incomplete": "incomplete"}
    parts = (f"{counts[verdict]} {word}" for verdict, word in words.items() if counts[verdict])
    return f"{display.count(len(hazards), 'hazard')}: {', '.join(parts)}."
