"""The tests that are due."""

from collections.abc import Sequence

from sifverify.presentation import overview
from sifverify.presentation.table import Table
from sifverify.presentation.wording import capitalised
from sifverify.results.operation import Due, Schedule
from sifverify.units import display

NOT_RECORDED = "none recorded"


def coverage(test: Due) -> str:
    """What the test must reach. The devices are named only where they differ in it."""
    shares = {
        device: "as certified" if share is None else display.percent(share) for device, share in test.coverage.items()
    }
    if len(set(shares.values())) == 1:
        return next(iter(shares.values()))
    return ", ".join(f"{device} {share}" for device, share in shares.items())


def table(tests: Sequence[Due]) -> Table:
    rows = [
        (
            test.due,
            display.count(test.overdue_days, "day") if test.overdue_days else "",
            test.tag,
            capitalised(test.test),
            display.time(test.interval),
            test.last or NOT_RECORDED,
            coverage(test),
            overview.some(test.sifs) if test.sifs else "",
        )
        for test in tests
    ]
    return Table(("Due", "Overdue by", "Tag", "Test", "Every", "Last done", "Coverage", "Functions"), rows, (1, 4))


def tally(schedule: Schedule) -> str:
    if not schedule.tests:
        return "No test is planned."
    overdue = sum(bool(test.overdue_days) for test in schedule.tests)
    state = f"{overdue:,} {'is' if overdue == 1 else 'are'}" if overdue else "none is"
    coming = next((f" The next is due on {test.due}." for test in schedule.tests if not test.overdue_days), "")
    return f"Of {display.count(len(schedule.tests), 'test')}, {state} overdue on {schedule.as_of}.{coming}"


def remarks(schedule: Schedule) -> list[str]:
    """What a reader must know to read the table."""
    lines = []
    if any(test.last is None for test in schedule.tests):
        lines.append(f"Where no test is recorded, time is counted from the start of operation, {schedule.start}.")
    if not all(test.tagged for test in schedule.tests):
        lines.append("Equipment without a tag goes by its function and place. No record can show that it was tested.")
    return lines


def title(test: Due) -> str:
    """Of its entry in a calendar."""
    name = f"{capitalised(test.test)} of {test.tag}"
    return f"OVERDUE since {test.due}: {name}" if test.overdue_days else name


def details(test: Due) -> list[str]:
    return [
        f"Due: {test.due}",
        f"Last done: {test.last or NOT_RECORDED}",
        f"Interval: {display.time(test.interval)}",
        f"Devices: {', '.join(test.coverage)}",
        f"Coverage to reach: {coverage(test)}",
        *([f"Functions: {', '.join(test.sifs)}"] if test.sifs else []),
    ]
