"""May we defer this test, or bypass this tag, and for how long at most?

A mean over the whole mission would hide any one change, so each is judged over the test cycle that it falls in.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from sifverify import limits, pipeline
from sifverify.errors import CodedValueError, InputError, Problem, code_of
from sifverify.model.function import Function
from sifverify.project.format.fields import suggestion
from sifverify.project.format.tag_lists import expand
from sifverify.results.operation import Change, ChangeKind, WhatIf
from sifverify.results.records import Tool
from sifverify.studies.operation.cases import Plant
from sifverify.studies.operation.changes.outcome import Request, outcome
from sifverify.studies.operation.changes.timetable import timetable
from sifverify.studies.operation.changes.trial import Times
from sifverify.studies.operation.due_dates import end_of_life, later, next_test
from sifverify.studies.operation.inventory import Installed
from sifverify.studies.operation.logbook import Logbook
from sifverify.studies.operation.outages import bypasses
from sifverify.studies.operation.outages import findings as of_outages
from sifverify.studies.operation.outages.downtime import Downtime
from sifverify.units import display
from sifverify.units.quantities import parse_time
from sifverify.version import RESULTS_FORMAT, __version__
from sifverify.workers import HERE, Workers

_NOT_JUDGED = "which this does not judge. Review it in the hazard analysis."


class Asked(NamedTuple):
    """As it is typed."""

    kind: ChangeKind
    tag: str
    time: str


def what_if(logbook: Logbook, asked: Sequence[Asked], workers: Workers = HERE) -> WhatIf:
    project, inventory = logbook.project, logbook.inventory
    changes = _changes(logbook, asked)
    tags = dict.fromkeys(change.tag for change in changes)
    holders = [name for name, holdings in inventory.functions.items() if not tags.keys().isdisjoint(holdings.tags)]
    functions: Sequence[Function] = ()
    if holders:
        concerned = project.only(holders)
        pipeline.check(concerned)
        functions = concerned.functions
    undesigned = [function.id for function in functions if not function.subsystems]
    plant = Plant(logbook) if project.operation else None
    requests = [_request(function, changes, logbook, plant) for function in functions if function.subsystems]
    outcomes = workers.map("Trying", partial(outcome, analysis=project.analysis), requests)

    reasons = [f"{name} has no design yet." for name in undesigned]
    for name, holdings in inventory.hazards.items():
        reasons += [
            f"{tag} is part of a safeguard against {name}, {_NOT_JUDGED}" for tag in tags if tag in holdings.tags
        ]
    held = {tag for holdings in inventory.all_holdings() for tag in holdings.tags}
    reasons += [f"{tag} is part of a hazard's cause, {_NOT_JUDGED}" for tag in tags if tag not in held]
    return WhatIf(
        format=RESULTS_FORMAT,
        tool=Tool("sifverify", __version__),
        inputs=logbook.inputs,
        project=project.about.name or "",
        as_of=project.operation.as_of.isoformat() if project.operation else None,
        changes=changes,
        met=not reasons and all(one.met for one in outcomes),
        reasons=reasons,
        sifs=outcomes,
        findings=logbook.findings,
    )


def _request(function: Function, changes: list[Change], logbook: Logbook, plant: Plant | None) -> Request:
    holdings = logbook.inventory.functions[function.id]
    tags = list(dict.fromkeys(change.tag for change in changes if change.tag in holdings.tags))
    items = {one.tag: one.item for one in holdings.own}
    tested = {one.tag for one in holdings.own if one.plan("proof test")}
    deferrals = {items[c.tag]: c.time for c in changes if c.kind == "defer" and c.tag in tested}
    bypassed = {items[c.tag]: c.time for c in changes if c.kind == "bypass" and c.tag in items}
    guarding = {*(one.tag for one in holdings.safeguards), *holdings.stated_tags}
    obstacles = [f"{tag} is part of a safeguard of its hazards, {_NOT_JUDGED}" for tag in tags if tag in guarding]
    obstacles += [f"{tag} is part of another layer, {_NOT_JUDGED}" for tag in tags if tag not in {*guarding, *items}]
    deferred = [one for one in holdings.own if one.item in deferrals]
    downtime = plant and Downtime(plant.history, holdings.own, function.id)
    out = downtime.still_out(plant.operation.period) if plant and downtime else {}
    guards_out = plant.safeguards_out(holdings).still_out(plant.operation.period) if plant and bypassed else {}
    obstacles += [
        f"{of_outages.still_out(tag, left)} It is part of a safeguard of its hazards, {_NOT_JUDGED}"
        for tag, left in guards_out.items()
    ]
    return Request(
        function=function,
        case=plant.case(function) if plant else None,
        operation=logbook.project.operation,
        timetable=timetable(holdings.own, function.mission_time, logbook.in_service() if plant else None),
        spans=downtime.beyond_the_design(with_slow_repairs=True) if downtime else {},
        still_out={item: left for item, left in out.items() if item != bypasses.WHOLE},
        overdue=_overdue(deferred, plant) if plant else {},
        life_left=_life_left(deferred, plant) if plant else {},
        tags=tags,
        times=Times(deferrals, bypassed),
        obstacles=obstacles,
    )


def _overdue(deferred: list[Installed], plant: Plant) -> dict[str, float]:
    """Only where `test-overdue` is accepted can such a request be met."""
    late: dict[str, float] = {}
    for one in deferred:
        test = next_test(one, "proof test", plant.operation, plant.history)
        if test and (hours := plant.operation.period - plant.operation.hours(test.due)) > 0:
            late[one.item] = max(hours, late.get(one.item, 0.0))
    return late


def _life_left(deferred: list[Installed], plant: Plant) -> dict[str, float]:
    """An overhaul waits with the proof test, which takes a device past its useful life if it is late enough."""
    operation, left = plant.operation, dict[str, float]()
    for one in deferred:
        test = next_test(one, "proof test", operation, plant.history)
        if test and one.plan("overhaul") and (end := end_of_life(one, operation, plant.history)):
            room = max(0.0, operation.hours(end) - operation.hours(test.due))
            left[one.item] = min(room, left.get(one.item, room))
    return left


def _changes(logbook: Logbook, asked: Sequence[Asked]) -> list[Change]:
    changes: dict[tuple[ChangeKind, str], Change] = {}
    problems = [] if asked else [Problem("nothing is asked; name a tag to defer or to bypass", code="missing")]
    for one in asked:
        try:
            for change in _read(one, logbook):
                if changes.setdefault((change.kind, change.tag), change) is not change:
                    raise CodedValueError("duplicate", f"{change.tag} is named twice; give its whole time once")
        except ValueError as error:
            problems.append(Problem(str(error), key=f"--{one.kind} {one.tag}", code=code_of(error)))
    if problems:
        raise InputError(problems)
    return list(changes.values())


def _read(asked: Asked, logbook: Logbook) -> Iterator[Change]:
    inventory, time = logbook.inventory, parse_time(asked.time)
    if not 0 < time <= limits.MISSION:
        raise ValueError(
            f'"{asked.time}" is not above 0 and within {display.time(limits.MISSION)}; write it like "8 h"'
        )
    for written in [asked.tag] if inventory.find(asked.tag) else expand(asked.tag):
        if (tag := inventory.find(written)) is None:
            raise CodedValueError("unknown-name", _unknown(written, logbook))
        installed = [one for one in inventory.installed() if one.tag == tag]
        if asked.kind == "defer" and installed and not any(one.plan("proof test") for one in installed):
            raise CodedValueError("conflict", f"the design has no proof test for {tag}, so none can be deferred")
        tests = [next_test(one, "proof test", *logbook.in_service()) for one in installed if logbook.history]
        due = min((test.due for test in tests if test), default=None)
        deferred_to = later(due, time).isoformat() if due and asked.kind == "defer" else None
        yield Change(asked.kind, tag, time, due.isoformat() if due else None, deferred_to)


def _unknown(written: str, logbook: Logbook) -> str:
    functions = logbook.inventory.functions
    if written in functions and (tags := [one.tag for one in functions[written].own if one.tagged]):
        return f"is a function; name its tags, which are {display.listing(dict.fromkeys(tags))}"
    return f'there is no tag "{written}"; {suggestion(written, logbook.inventory.devices, "give its channel that tag")}'
