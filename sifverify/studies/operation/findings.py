"""What the records alone show, before any function is computed again."""

from collections import defaultdict
from collections.abc import Iterator

from sifverify.assessment.findings.settling import finding
from sifverify.model.codes import FAILURE_UNCLEAR
from sifverify.model.operation import UNLIKELY, Operation
from sifverify.results.operation import DeviceReview
from sifverify.results.records import Finding
from sifverify.studies.operation.due_dates import end_of_life, later, next_test
from sifverify.studies.operation.history import Failure, History
from sifverify.studies.operation.inventory import Holdings, Installed
from sifverify.studies.operation.updating import chance_of_so_many
from sifverify.studies.operation.upkeep import Late, Upkeep
from sifverify.units import display

_NOTICEABLY_LATE = 1.1  # times the planned interval
_NOTICEABLY_SLOW = 2.0  # times the planned repair, and a day at least
_NOTICEABLY_CLOSE = 0.5  # times the planned time between the tests of two channels
_MOST_NAMED = 6


def of_equipment(holdings: Holdings, operation: Operation, history: History) -> Iterator[Finding]:
    for one in holdings.credited:
        yield from _overdue(one, operation, history) if one.tagged else _untagged(one, operation)
        if (
            one.tagged
            and one.plan("overhaul")
            and (end := end_of_life(one, operation, history))
            and end < operation.as_of
        ):
            message = f"The useful life of the {one.device} of {one.tag} ended on {end}, with no overhaul. Overhaul it."
            yield finding("life-over", message, one.tag)
    for tag in dict.fromkeys([*(one.tag for one in holdings.credited), *holdings.stated_tags]):
        yield from (unclear(failure, operation) for failure in history.failures_of.get(tag, ()) if failure.lacks)


def _overdue(one: Installed, operation: Operation, history: History) -> Iterator[Finding]:
    if (test := next_test(one, "proof test", operation, history)) and test.due < operation.as_of:
        last = f"The last was on {test.last}" if test.last else "None is recorded"
        days = display.count((operation.as_of - test.due).days, "day")
        message = f"The proof test of {one.tag} was due on {test.due}, and is {days} overdue. {last}. Test it."
        yield finding("test-overdue", message, one.tag)


def _untagged(one: Installed, operation: Operation) -> Iterator[Finding]:
    """A certificate holds without any record until its first test is due."""
    device, plan = one.part.device, one.plan("proof test")
    certified = device.certificate and (device.certificate.interval or 0.0)
    has_lapsed = plan and later(operation.start, max(plan.first, certified or 0.0)) < operation.as_of
    if device.has_hidden_failures or has_lapsed:
        message = f"A {device.id} in {one.group} has no tag, so no record can show its tests or failures. Give it one."
        yield finding("untagged-channel", message, one.group)


def unclear(failure: Failure, operation: Operation) -> Finding:
    message = (
        f"The failure of {failure.tag or failure.sif} on {operation.day(failure.time)} ({failure.place}) has no "
        f"{failure.lacks}, and is never guessed. Complete its record."
    )
    return finding(FAILURE_UNCLEAR, message, failure.place)


def of_safeguard(name: str, pfd_avg: float, tags: list[str], history: History) -> Iterator[Finding]:
    """A test finds it failed about twice as often as a demand does."""
    failures = sum(f.failure_class == "DU" for tag in tags for f in history.failures_of.get(tag, ()))
    tests = max([failures, *(len(history.own_tests("proof test", tag, "")) for tag in tags)])
    if chance_of_so_many(failures, 2 * pfd_avg * tests) < UNLIKELY:
        message = (
            f"{name} has had {display.count(failures, 'dangerous failure')} in {display.count(tests, 'test')}, which "
            f"its PFDavg of {display.number(pfd_avg)} does not explain. Raise that figure, or mend the cause."
        )
        yield finding("safeguard-failed", message, name)


def tested_only_with_others(sif: str, own: list[Installed], history: History) -> Iterator[Finding]:
    """Where intervals differ, most tests of a function leave some tags out."""
    plans = [
        (one, plan) for one in own if one.tagged and (plan := one.plan("proof test")) and plan.coverage is not None
    ]
    shortest = min((plan.interval for _, plan in plans), default=0.0)
    tags = {
        one.tag: None
        for one, plan in plans
        if plan.interval > shortest
        and history.tests("proof test", one.tag, one.device)[-1:]
        != history.own_tests("proof test", one.tag, one.device)[-1:]
    }
    if tags:
        message = (
            f"A proof test of {sif} is taken to cover {_some(list(tags))}, though the design tests the rest of it more "
            "often. If it does not, record the tests by tag."
        )
        yield finding("record-in-doubt", message, sif)


def of_upkeep(upkeep: Upkeep, overdue: set[str]) -> Iterator[Finding]:
    """A proof test that is overdue has its blocker."""
    late = [one for one in upkeep.late if one.test != "proof test" or one.tag not in overdue]
    if late := [one for one in late if one.kept > _NOTICEABLY_LATE * one.planned]:
        yield finding("tests-late", f"By the records, {lateness(late)}. Keep to the plan, or change it.")
    for path in (path for path, kept in upkeep.together.items() if kept < _NOTICEABLY_CLOSE):
        message = f"The design takes the channels of {path} to be tested apart, but they were tested close together."
        yield finding("tested-together", f"{message} Stagger the tests, or change the design.", path)
    for tag, planned, taken in upkeep.slow:
        if taken > max(_NOTICEABLY_SLOW * planned, display.DAY):
            message = (
                f"Repairs of {tag} took {display.span(taken)} on average, and the design allows "
                f"{display.time(planned)}. Keep spares, or change the design."
            )
            yield finding("slow-repair", message, tag)
    for tag, count, expected in upkeep.often_down:
        message = f"{tag} has had {so_many(count, 'detected dangerous failure', expected)}. Find the cause."
        yield finding("many-repairs", message, tag)


def lateness(late: list[Late]) -> str:
    alike: dict[tuple[str, float], dict[str, float]] = defaultdict(dict)
    for one in late:
        alike[one.test, one.planned][one.tag] = one.kept
    return "; ".join(
        f"the {test}s of {_some(list(kept))} lay {'up to ' if len(kept) > 1 else ''}{_months(max(kept.values()))} "
        f"apart, in place of {display.time(planned)}"
        for (test, planned), kept in alike.items()
    )


def _months(hours: float) -> str:
    in_months = 2 * display.MONTH <= hours < 2 * display.YEAR
    return f"{display.number(hours / display.MONTH, 3)} mo" if in_months else display.span(hours)


def _some(tags: list[str]) -> str:
    more = [f"{len(tags) - _MOST_NAMED} more"] if len(tags) > _MOST_NAMED else []
    return display.listing([*tags[:_MOST_NAMED], *more])


def so_many(count: int, noun: str, expected: float) -> str:
    chance = chance_of_so_many(count, expected)
    shown = "under 0.1 %" if chance < 0.001 else f"{display.factor(100 * chance, 100 * UNLIKELY)} %"
    return f"{display.count(count, noun)} against {display.number(expected, 2)} expected, which has a chance of {shown}"


def of_device(device: DeviceReview) -> Iterator[Finding]:
    if device.chance_of_so_many < UNLIKELY:
        count = so_many(device.failures, "dangerous failure", device.expected_failures)
        yield finding("many-device-failures", f"{device.id} has had {count}. Find the cause.", device.id)
