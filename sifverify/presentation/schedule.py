"""The test schedule as a table."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import groupby

from sifverify.presentation import figures, overview
from sifverify.presentation.table import Table
from sifverify.studies.schedule import Tested
from sifverify.units.kinds import Kind

_TAGS_IN_A_ROW = 4
SCHEDULE_HEADERS = ("Tag", "Device", "Proof test", "First at", "Partial test", "Overhaul", "Functions")


def schedule_table(schedule: Mapping[Tested, list[str]]) -> Table:
    devices: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for (tag, device, *times), ids in schedule.items():
        devices[tag, *(Kind.TIME.shown(hours or figures.NONE) for hours in times), overview.some(ids)].append(device)
    rows = [(tag, " + ".join(names), *rest) for (tag, *rest), names in devices.items()]
    alike = [(rest, [row[0] for row in run]) for rest, run in groupby(rows, lambda row: row[1:])]
    joined = [
        (", ".join(tags[at : at + _TAGS_IN_A_ROW]), *rest)
        for rest, tags in alike
        for at in range(0, len(tags), _TAGS_IN_A_ROW)
    ]
    return Table(SCHEDULE_HEADERS, joined, (2, 3, 4, 5))
