"""A stretch as long as the mission, with each test on its planned date, must give the means of the mission.

Those are held against the separate calculation in tests/reference, and share no averaging with a cycle.
"""

from dataclasses import replace

import pytest
from helpers import close
from laws.plants import plant, seeds, shown
from operated import logbook_of

from sifverify.methods.fault_tree.averages import EVERYTHING, measures
from sifverify.methods.fault_tree.cycle import Cycle, Stretch
from sifverify.studies.operation.changes.timetable import timetable


def has_one_answer(function):
    """A cycle knows no independent tests. And it weighs unlike members that are tested apart as if long in service."""
    independent = any(item.independent for item in function.items().values())
    apart = any(
        item.phase != 1 or any(p.first_proof_test for p in item.components) for item in function.items().values()
    )
    return not independent and not (apart and any(group.members for group in function.subsystems))


def is_taken_as_worse(function):
    """A cycle takes no credit for new equipment's lack of test errors, nor for an overhaul against wear."""
    parts = [part for item in function.items().values() for part in item.components]
    return any(p.ageing or p.never_repaired or p.test_error or p.device.certificate for p in parts)


def comparable(seed):
    project, _ = plant(seed)
    book = logbook_of(project)
    return (project, book) if has_one_answer(book.project.functions[0]) else comparable(seed + 100_000)


@pytest.mark.parametrize("seed", seeds(30))
def test_the_whole_mission_as_one_stretch(seed):
    project, book = comparable(seed)
    function = replace(book.project.functions[0], subsets="apart")
    stretch = Stretch(0.0, function.mission_time)
    tested = timetable(book.inventory.functions[function.id].own, function.mission_time, None).tested
    calendars = {item: [one.calendar(stretch) for one in of_item] for item, of_item in tested.items()}
    (found,), expected = Cycle(function, calendars, stretch, {}).means([EVERYTHING]), measures(function)
    if is_taken_as_worse(function):
        assert found.pfd_avg >= expected.pfd_avg * (1 - 1e-4), shown(project)
    else:
        assert (found.pfd_avg, found.pfh) == (close(expected.pfd_avg, 1e-4), close(expected.pfh, 1e-4)), shown(project)
