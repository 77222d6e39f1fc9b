"""A review's tables: the design beside what the records show."""

from collections import Counter
from collections.abc import Sequence
from typing import get_args

from sifverify.model.operation import Event
from sifverify.presentation import hazards as of_hazards
from sifverify.presentation import overview
from sifverify.presentation.figures import NONE
from sifverify.presentation.operation import amounts
from sifverify.presentation.table import Table
from sifverify.presentation.wording import capitalised
from sifverify.results.operation import DeviceReview, FunctionReview, HazardReview, Review
from sifverify.units import display

EVENTS: dict[Event, str] = {
    event: capitalised(event) + ("es" if event.endswith("s") else "s") for event in get_args(Event)
}


def period(review: Review) -> str:
    total = sum(count for year in review.records.values() for count in year.values())
    return f"{display.count(total, 'record') if total else 'No records'} from {review.start} to {review.as_of}."


def tally(review: Review) -> str:
    parts = [overview.tally(review.sifs).removesuffix(".")] if review.sifs else []
    parts += [of_hazards.tally(review.hazards).removesuffix(".")] if review.hazards else []
    return f"As operated, {'. '.join(parts)}."


def remarks(review: Review) -> list[str]:
    """What a reader must know to read the table of functions."""
    lines = []
    for level in sorted({function.confidence for function in review.sifs if function.confidence}):
        ids = [function.id for function in review.sifs if function.confidence == level]
        which = "" if len(ids) == len(review.sifs) else f" of {overview.some(ids)}"
        lines.append(f"The PFDavg or PFH{which} is the percentile at {display.percent(level)} confidence.")
    if review.functions_left_out:
        lines.append(f"This review leaves out {display.count(review.functions_left_out, 'function')} of the project.")
    return lines


def functions(listed: Sequence[FunctionReview], names: bool = False) -> Table:
    rows = [
        (
            one.id,
            *([one.name or ""] if names else []),
            one.verdict.upper(),
            one.design_verdict,
            str(one.target_sil),
            amounts.measure_name(one.measure),
            *(display.figure(value, one.limit) if value else NONE for value in (one.design_judged, one.judged)),
            amounts.limit(one.limit, one.design_judged, one.judged),
            f"{one.failures:,}",
            amounts.expected(one.expected_failures),
        )
        for one in listed
    ]
    headers = ("Verdict", "By design", "Target", "Measure", "Design", "Operated", "Limit", "DU failures", "Expected")
    numeric = [column + names for column in (3, 5, 6, 7, 8, 9)]
    return Table(("Function", *(["Name"] if names else []), *headers), rows, numeric)


def hazards(listed: Sequence[HazardReview]) -> Table:
    rows = [
        (
            one.id,
            one.sif or NONE,
            one.verdict.upper(),
            one.design_verdict,
            display.per_year(one.demand_rate),
            of_hazards.required_rrf(one.required_rrf),
        )
        for one in listed
    ]
    return Table(("Hazard", "Function", "Verdict", "By design", "Demand rate", "Required RRF"), rows, (4, 5))


def is_raised(device: DeviceReview) -> bool:
    return device.used_lambda_du > device.lambda_du


def devices(listed: Sequence[DeviceReview]) -> Table:
    rows = [
        (
            one.id,
            f"{one.tags:,}",
            amounts.expected(one.operating_time / display.YEAR),
            f"{one.failures:,}",
            amounts.expected(one.expected_failures),
            amounts.chance(one.chance_of_so_many, one.failures),
            amounts.fit(one.lambda_du),
            amounts.fit(one.updated_lambda_du),
            f"{amounts.fit(one.band.p05)} to {amounts.fit(one.band.p95)}" if one.band else NONE,
            "updated" if is_raised(one) else "design",
        )
        for one in listed
    ]
    counts = ("Device", "Tags", "Years tested", "DU failures", "Expected", "Chance")
    return Table((*counts, "Design (FIT)", "Updated (FIT)", "Band, 5 to 95 %", "Used"), rows, range(1, 9))


def other_failures(listed: Sequence[DeviceReview]) -> Table:
    """Those that change no rate."""
    titles = {"DD": "Dangerous, detected", "safe": "Safe", "no effect": "No effect", "unclear": "Not classified"}
    classes = [name for name in titles if any(one.other_failures.get(name) for one in listed)]
    rows = [
        (one.id, *(f"{one.other_failures.get(name, 0):,}" for name in classes))
        for one in listed
        if any(one.other_failures.values())
    ]
    return Table(("Device", *(titles[name] for name in classes)), rows, range(1, len(classes) + 1))


def dangerous_failures(review: Review) -> Table:
    rows = [
        (
            one.date,
            one.tag or one.sif or NONE,
            one.device or NONE,
            "DU" if one.is_clear else "unclear",
            one.remark or "",
            one.place,
        )
        for one in review.dangerous_failures
    ]
    return Table(("Date", "Tag", "Device", "Class", "Remark", "Record"), rows)


def demands_and_trips(listed: Sequence[FunctionReview]) -> Table:
    """Of the functions that have had one."""
    rows = [
        (
            one.id,
            f"{one.demands:,}",
            amounts.expected(one.expected_demands),
            *(NONE if rate is None else display.per_year(rate) for rate in (one.design_demand_rate, one.demand_rate)),
            f"{one.spurious_trips:,}",
            amounts.expected(one.expected_spurious_trips),
        )
        for one in listed
        if one.demands or one.spurious_trips
    ]
    headers = ("Function", "Demands", "Expected", "Design rate", "Rate used", "Spurious trips", "Expected")
    return Table(headers, rows, range(1, 7))


def bypasses(listed: Sequence[FunctionReview]) -> Table:
    """Of the functions that have had one, or that repairs which overlapped left unable to act."""
    rows = [
        (one.id, amounts.hours(one.bypassed_time), amounts.hours(one.unprotected_time))
        for one in listed
        if one.bypassed_time or one.unprotected_time
    ]
    return Table(("Function", "Time in bypass", "Unable to act"), rows, (1, 2))


def totals(review: Review) -> dict[Event, int]:
    """Of the events that are recorded at all."""
    counts = sum((Counter(year) for year in review.records.values()), Counter[Event]())
    return {event: counts[event] for event in EVENTS if counts[event]}


def records(review: Review) -> Table:
    events = totals(review)
    if not events:
        return Table(("Year",), [])
    years = [*review.records.items(), ("All", events)]
    rows = [(str(year), *(f"{counts.get(event, 0):,}" for event in events)) for year, counts in years]
    return Table(("Year", *(EVENTS[event] for event in events)), rows, range(1, len(events) + 1))
