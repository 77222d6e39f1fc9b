"""What the result relies on: all that the operator must keep, tag by tag."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from sifverify.model.function import Function
from sifverify.model.hazard import Hazard
from sifverify.model.structure import Channel, Component
from sifverify.presentation import figures, titles
from sifverify.presentation.figures import NONE
from sifverify.presentation.overview import for_functions, which
from sifverify.presentation.table import Table, without_columns_of
from sifverify.presentation.wording import Wording, place_title
from sifverify.project.format import keys
from sifverify.project.format.tag_lists import is_placeholder
from sifverify.results.records import FunctionResult
from sifverify.studies.schedule import in_counting_order
from sifverify.units import display

_HEADERS = ("Proof test", "Partial test", "Detected fault", "Overhaul", "MTTR, MRT", "Useful life", "Response time")
_TAGS_IN_A_COLUMN = 6
_REACTIONS = {"repair": "alarm", "degrade": "degrade", "vote_to_trip": "vote to trip"}
_NO_USEFUL_LIFE = "A device without a stated useful life is taken to last until its overhaul, or the mission's end."


class _Duty(NamedTuple):
    """What is to be kept for one device of one tag."""

    item: Channel
    part: Component
    cells: tuple[str, ...]


def by_tag(functions: Sequence[Function], results: Sequence[FunctionResult]) -> Table:
    """A tag that two functions treat differently stands twice. Columns that are empty throughout are left out."""
    return _by_tag(functions, "Functions", lambda ids: which(ids, results))


def of_safeguards(hazards: Sequence[Hazard]) -> Table:
    """The same for the safeguards that are described as equipment."""
    equipment = {
        one.id: Function(one.id, 0, None, hazard.mission_time, subsystems=(one.equipment,))
        for hazard in hazards
        for one in hazard.safeguards
        if one.equipment
    }
    return _by_tag(list(equipment.values()), "Safeguards", ", ".join)


def _by_tag(functions: Sequence[Function], users_title: str, name_users: Callable[[list[str]], str]) -> Table:
    timed = {
        (_name(function, item), part.device.id)
        for function in functions
        if "process_safety_time" in function.targets
        for item in function.written.items().values()
        for part in item.components
    }
    users: dict[tuple[str, ...], dict[str, None]] = defaultdict(dict)
    for function in sorted(functions, key=lambda function: in_counting_order(function.id)):
        for item, part, kept in _duties(function):
            tag = _name(function, item)
            seconds = part.device.response_time if (tag, part.device.id) in timed else None
            users[tag, part.device.id, *kept, _time(seconds)][function.id] = None
    of_tag: dict[str, list[tuple[str, ...]]] = defaultdict(list)
    for (tag, *cells), ids in users.items():
        of_tag[tag].append((*cells, name_users(list(ids))))
    rows = []
    for alike, run in groupby(sorted(of_tag, key=in_counting_order), of_tag.get):
        tags = list(run)
        named = ("\n" if len(tags) <= _TAGS_IN_A_COLUMN else ", ").join(tags)
        rows += [(named, *cells) for cells in alike or ()]
    return without_columns_of(NONE, Table(("Tag", "Device", *_HEADERS, users_title), rows))


def _name(function: Function, item: Channel) -> str:
    """What has no tag goes by the name of its group."""
    if item.tagged:
        return item.tag
    path = item.tag.partition(" #")[0]
    return function.id if path.startswith("safeguards.") else f"{place_title(path)} of {function.id}"


def _duties(function: Function) -> Iterator[_Duty]:
    """A bypass belongs to a channel. A device that channels share is given the shortest of theirs."""
    bypasses: dict[str, list[float]] = defaultdict(list)
    for channel in function.written.channels(layers=True).values():
        for item in channel.items:
            bypasses[item.tag].append(channel.test_duration)
    for item in function.written.items(layers=True).values():
        for part in item.components:
            yield _Duty(item, part, _kept(part, item.phase, min(bypasses[item.tag])))


def _time(hours: float | None) -> str:
    return display.time(hours) if hours else NONE


def _kept(part: Component, phase: float, bypass: float) -> tuple[str, ...]:
    partial, life = NONE, part.device.useful_life
    if part.partial_test_interval and part.partial_test_coverage:
        partial = f"{_time(part.partial_test_interval)}, {display.percent(part.partial_test_coverage.value)}"
    diagnostics = [_REACTIONS[part.detected_faults]] if part.device.has_detected_failures else []
    diagnostics += [f"self-test {_time(part.diagnostic_interval)}"] if part.diagnostic_interval else []
    mttr, mrt = (keys.shown(key, part.settings[key].value) if key in part.settings else NONE for key in ("mttr", "mrt"))
    return (
        _proof_test(part, phase, bypass),
        partial,
        "\n".join(diagnostics) or NONE,
        _time(part.overhaul_interval),
        NONE if mttr == mrt == NONE else f"{mttr}, {mrt}",
        "wear is counted" if part.device.wear_out else figures.life(life) if life else NONE,
    )


def _proof_test(part: Component, phase: float, bypass: float) -> str:
    if (tests := part.proof_tests(phase)) is None:
        return display.NEVER if part.never_tested else NONE
    lines = [_time(tests.interval)]
    if part.device.has_hidden_failures and part.repairs_hidden:
        lines = [f"{_time(tests.interval)}, {display.percent(part.proof_test_coverage.value)}"]
    lines += [f"first after {_time(tests.first)}"] if tests.first != tests.interval else []
    lines += [f"bypass {_time(bypass)}"] if bypass else []
    lines += [f"error {figures.as_power(keys.shown('test_error', part.test_error))}"] if part.test_error else []
    return "\n".join(lines)


def _of_equipment(function: Function) -> Iterator[str]:
    parts = function.components(layers=True)
    if not all(part.device.useful_life or part.device.wear_out for part in function.components()):
        yield _NO_USEFUL_LIFE
    if any(part.device.wear_out for part in parts):
        yield "Where wear is counted, a device ages from its last overhaul, and may serve beyond its useful life."
    if any(part.never_repaired for part in parts):
        yield "A repair time of “never” means that the fault stays until an overhaul, or the mission's end."
    if any(part.test_error for part in parts):
        yield "The chance that a proof test leaves its channel failed stays at or below the error in the table."
    for device in (part.device for part in parts if part.device.operations):
        yield f"Each {device.id} operates at no more than {keys.shown('operations', device.operations)}."


def conditions(functions: Sequence[Function], results: Sequence[FunctionResult]) -> list[str]:
    """What belongs to no one tag."""
    ids: dict[str, dict[str, None]] = defaultdict(dict)
    for function in sorted(functions, key=lambda function: in_counting_order(function.id)):
        mission = display.time(function.mission_time)
        ids[f"The results cover a mission of {mission}. Service beyond it needs a new verification."][function.id] = (
            None
        )
        if function.demand_rate is not None or function.hazards:
            ids["The demand rates stay as section 4 states them."][function.id] = None
        elif function.demand_class:
            often = "at most" if function.demand_class == "low" else "more than"
            ids[f"The demand stays {function.demand_class}, which is {often} once a year."][function.id] = None
        for text in _of_equipment(function):
            ids[text][function.id] = None
        if any(group.demands_as_tests for group in function.groups()):
            ids["Demands count as tests, so each must be recorded and show which channels acted."][function.id] = None
    for result in results:
        for finding in result.findings:
            if finding.code == "staggered-tests":
                ids[Wording(result)(finding.message)][result.id] = None
            if finding.accepted and finding.level == "blocker":
                accepted = f"“{titles.FINDINGS[finding.code]}” is accepted on these grounds, which must stay true"
                ids[f"{accepted}: {finding.accepted.reason.rstrip('.')}."][result.id] = None
    return [*_conflicts(functions), *(for_functions(text, list(found), results) for text, found in ids.items())]


def _conflicts(functions: Sequence[Function]) -> list[str]:
    duties: dict[tuple[str, str], set[tuple[str, ...]]] = defaultdict(set)
    for function in functions:
        for item, part, cells in _duties(function):
            if item.tagged and not is_placeholder(item.tag):
                duties[item.tag, part.device.id].add(cells)
    tags = sorted({tag for (tag, _), kept in duties.items() if len(kept) > 1}, key=in_counting_order)
    rule = "Keep the strictest of each: the shortest time, the highest percentage, and the reaction that trips soonest."
    if any(part.test_error for function in functions for part in function.components(layers=True)):
        rule = rule.replace("percentage,", "percentage, the lowest error,")
    return [f"The functions differ in what they assume of {display.listing(tags)}. {rule}"] if tags else []
