"""What the result relies on: all that the operator must keep, tag by tag."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from sifverify.model.function import Function
from sifverify.model.structure import Channel, Component
from sifverify.presentation import titles
from sifverify.presentation.figures import NONE
from sifverify.presentation.overview import for_functions, which
from sifverify.presentation.table import Table, without_columns_of
from sifverify.presentation.wording import Wording, place_title
from sifverify.results.records import FunctionResult
from sifverify.studies.schedule import in_counting_order
from sifverify.units import display

_HEADERS = ("Proof test", "Partial test", "Detected fault", "Overhaul", "MTTR, MRT", "Useful life", "Response time")
_TAGS_IN_A_COLUMN = 6
_REACTIONS = {"repair": "alarm", "degrade": "degrade", "vote_to_trip": "vote to trip"}
_NO_USEFUL_LIFE = "A device without a stated useful life is taken to last until its overhaul, or the mission's end."


def by_tag(functions: Sequence[Function], results: Sequence[FunctionResult]) -> Table:
    """A tag that two functions treat differently stands twice. Columns that are empty throughout are left out."""
    timed = {
        (_name(function, channel), part.device.id)
        for function in functions
        if "process_safety_time" in function.targets
        for channel in function.written.channels().values()
        for part in channel.components
    }
    users: dict[tuple[str, ...], dict[str, None]] = defaultdict(dict)
    for function in sorted(functions, key=lambda function: in_counting_order(function.id)):
        for channel in function.written.channels(layers=True).values():
            tag = _name(function, channel)
            for part in channel.components:
                seconds = part.device.response_time if (tag, part.device.id) in timed else None
                response = display.time(seconds) if seconds else NONE
                users[tag, part.device.id, *_kept(channel, part), response][function.id] = None
    of_tag: dict[str, list[tuple[str, ...]]] = defaultdict(list)
    for (tag, *cells), ids in users.items():
        of_tag[tag].append((*cells, which(list(ids), results)))
    rows = []
    for alike, run in groupby(sorted(of_tag, key=in_counting_order), of_tag.get):
        tags = list(run)
        named = ("\n" if len(tags) <= _TAGS_IN_A_COLUMN else ", ").join(tags)
        rows += [(named, *cells) for cells in alike or ()]
    return without_columns_of(NONE, Table(("Tag", "Device", *_HEADERS, "Functions"), rows))


def _name(function: Function, channel: Channel) -> str:
    """The channels of a group without tags go by its name."""
    return channel.tag if channel.tagged else f"{place_title(channel.tag.partition(' #')[0])} of {function.id}"


def _kept(channel: Channel, part: Component) -> tuple[str, ...]:
    def time(hours: float | None) -> str:
        return display.time(hours) if hours else NONE

    proof = partial = NONE
    if tests := part.proof_tests(channel.phase):
        lines = [time(tests.interval)]
        if part.device.has_hidden_failures:
            lines = [f"{time(tests.interval)}, {display.percent(part.proof_test_coverage.value)}"]
        lines += [f"first after {time(tests.first)}"] if tests.first != tests.interval else []
        lines += [f"bypass {time(channel.test_duration)}"] if channel.test_duration else []
        proof = "\n".join(lines)
    if part.partial_test_interval and part.partial_test_coverage:
        partial = f"{time(part.partial_test_interval)}, {display.percent(part.partial_test_coverage.value)}"
    diagnostics = [_REACTIONS[part.detected_faults]] if part.device.has_detected_failures else []
    diagnostics += [f"self-test {time(part.diagnostic_interval)}"] if part.diagnostic_interval else []
    mttr, mrt = (display.time(getattr(part, key).value) if key in part.settings else NONE for key in ("mttr", "mrt"))
    return (
        proof,
        partial,
        "\n".join(diagnostics) or NONE,
        time(part.overhaul_interval),
        NONE if mttr == mrt == NONE else f"{mttr}, {mrt}",
        time(part.device.useful_life),
    )


def conditions(functions: Sequence[Function], results: Sequence[FunctionResult]) -> list[str]:
    """What belongs to no one tag."""
    ids: dict[str, dict[str, None]] = defaultdict(dict)
    for function in sorted(functions, key=lambda function: in_counting_order(function.id)):
        mission = display.time(function.mission_time)
        ids[f"The results cover a mission of {mission}. Service beyond it needs a new verification."][function.id] = (
            None
        )
        if function.demand_rate is not None:
            ids["The demand rates stay as section 4 states them."][function.id] = None
        if not all(part.device.useful_life for part in function.components()):
            ids[_NO_USEFUL_LIFE][function.id] = None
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
        for channel in function.written.channels(layers=True).values():
            for part in channel.components if channel.tagged else ():
                duties[channel.tag, part.device.id].add(_kept(channel, part))
    tags = sorted({tag for (tag, _), kept in duties.items() if len(kept) > 1}, key=in_counting_order)
    rule = "Keep the strictest of each: the shortest time, the highest percentage, and the reaction that trips soonest."
    return [f"The functions differ in what they assume of {display.listing(tags)}. {rule}"] if tags else []
