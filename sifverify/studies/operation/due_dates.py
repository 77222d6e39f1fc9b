"""When each test is next due."""

import datetime
from collections import defaultdict
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from sifverify.model.operation import TESTS, Operation, Test
from sifverify.results.operation import Due, Schedule
from sifverify.results.records import Tool
from sifverify.studies.operation.history import History
from sifverify.studies.operation.inventory import Installed, Plan
from sifverify.studies.operation.logbook import Logbook
from sifverify.studies.schedule import in_counting_order
from sifverify.units.display import MONTH, six_digits
from sifverify.version import RESULTS_FORMAT, __version__

_LONGEST = 500 * 12 * MONTH  # beyond it no date is needed


def later(day: datetime.date, hours: float) -> datetime.date:
    """Whole months go by the calendar, so that a leap year makes no test late. Any other time is rounded down."""
    hours = min(hours, _LONGEST)
    if abs(hours / MONTH - (months := round(hours / MONTH))) < 1e-6:
        return day + relativedelta(months=months)
    return day + datetime.timedelta(days=(hours + 1e-6) // 24)


class Next(NamedTuple):
    plan: Plan
    last: datetime.date | None
    due: datetime.date


def next_test(one: Installed, test: Test, operation: Operation, history: History) -> Next | None:
    """One interval after the last that is recorded. A record on the first day is that of the commissioning."""
    if (plan := one.plan(test)) is None:
        return None
    times = history.tests(test, one.tag, one.device)
    last = operation.day(times[-1]) if times else None
    if last is None or last <= operation.start:
        return Next(plan, last, later(operation.start, plan.first))
    return Next(plan, last, later(last, plan.interval))


def end_of_life(one: Installed, operation: Operation, history: History) -> datetime.date | None:
    """Of its useful life, from the last overhaul. None where the design does not rest on keeping within it."""
    life = one.part.device.useful_life
    if not life or one.part.device.wear_out or six_digits(life) < one.part.service_time:
        return None
    return later(operation.day(max([0.0, *history.tests("overhaul", one.tag, one.device)])), life)


def due_dates(logbook: Logbook) -> Schedule:
    operation, _ = logbook.in_service()
    return Schedule(
        format=RESULTS_FORMAT,
        tool=Tool("sifverify", __version__),
        inputs=logbook.inputs,
        project=logbook.project.about.name or "",
        start=operation.start.isoformat(),
        as_of=operation.as_of.isoformat(),
        tests=all_due(logbook),
        findings=logbook.findings,
    )


def all_due(logbook: Logbook) -> list[Due]:
    """Where functions differ about a tag, the earliest date and the highest coverage count."""
    (operation, history), inventory = logbook.in_service(), logbook.inventory
    described: dict[tuple[str, bool, str], list[Installed]] = defaultdict(list)
    holders: dict[str, dict[str, None]] = defaultdict(dict)
    for one in inventory.installed():
        described[one.tag, one.tagged, one.device].append(one)
    for name, holdings in inventory.functions.items():
        for one in holdings.installed:
            holders[one.tag][name] = None

    rows: dict[tuple[str, Test, float, datetime.date | None, datetime.date], Due] = {}
    for (tag, tagged, device), places in described.items():
        for test in TESTS:
            differing = {one.plan(test): one for one in places}.values()
            found = [entry for one in differing if (entry := next_test(one, test, operation, history))]
            if not found:
                continue
            plan, last, due = min(found, key=lambda entry: (entry.due, entry.plan.interval))
            coverages = [entry.plan.coverage for entry in found if entry.plan.coverage is not None]
            late = max(0, (operation.as_of - due).days)
            dates = last.isoformat() if last else None, due.isoformat()
            row = Due(tag, tagged, test, {}, six_digits(plan.interval), *dates, late, list(holders[tag]))
            row = rows.setdefault((tag, test, row.interval, last, due), row)
            row.coverage[device] = six_digits(max(coverages)) if coverages else None
    return sorted(rows.values(), key=lambda row: (row.due, in_counting_order(row.tag), TESTS.index(row.test)))
