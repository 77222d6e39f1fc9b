"""The laws, for a plant in service. The bound is the design, or the same plant with better records."""

import datetime
import random

import pytest
from helpers import close
from operated import START, asked, bypass, logbook_of, record

from laws.plants import plant, seeds, shown
from sifverify.model.operation import TESTS
from sifverify.studies.operation.due_dates import later
from sifverify.studies.operation.review import review

AS_OF = datetime.date(2025, 12, 1)


def in_service(seed):
    """A generated project, its results by design, its tagged devices, and records of every test on time."""
    project, design = plant(seed)
    tagged = [one for one in logbook_of(project).inventory.functions[design.id].own if one.tagged]
    if not tagged:
        return in_service(seed + 100_000)
    records = {}
    for one, test in ((one, test) for one in tagged for test in TESTS if one.plan(test)):
        first, interval, _ = one.plan(test)
        day = later(START, first)
        while day <= AS_OF:
            records[day, test, one.tag, one.device] = record(day, test, one.tag, device=one.device)
            day = max(later(day, interval), day + datetime.timedelta(days=1))
    return project, design, tagged, list(records.values())


def operated(project, records):
    return review(logbook_of(project, records, AS_OF)).sifs[0]


@pytest.mark.parametrize("seed", seeds(12))
def test_records_of_a_plan_that_is_kept_change_no_figure(seed):
    project, design, _, records = in_service(seed)
    found = operated(project, records)
    assert (found.pfd_avg, found.pfh) == (close(design.pfd_avg), close(design.pfh)), shown(project)
    on_one_day = {"tested-together", "not-as-planned"} if "independent" in shown(project) else set()
    assert {one.code for one in found.findings} <= {"untagged-channel", *on_one_day}, shown(project)
    assert found.verdict == design.verdict or found.findings, shown(project)


@pytest.mark.parametrize("seed", seeds(12))
def test_worse_records_never_look_better(seed):
    project, _, tagged, records = in_service(seed)
    pick, before = random.Random(seed), operated(project, records)
    for day in range(1, 5):
        one = pick.choice(tagged)
        records = records + pick.choice(
            [
                [record(f"2023-03-{day:02}", "failure", one.tag, device=one.device, kind="DU")],
                [record(f"2023-{month:02}-{day:02}", "demand", one.tag) for month in range(1, 13)],
                bypass(one.tag, pick.choice(["4 h", "20 d"]), f"2024-03-{day:02}"),
            ]
        )
        after = operated(project, records)
        assert after.pfd_avg >= before.pfd_avg * (1 - 1e-5), (records[-1], shown(project))
        assert after.verdict != "pass" or before.verdict == "pass", (records[-1], shown(project))
        before = after


@pytest.mark.parametrize("seed", seeds(8))
def test_the_order_of_the_records_does_not_matter(seed):
    project, _, tagged, records = in_service(seed)
    records += bypass(tagged[0].tag, "3 d") + bypass(tagged[0].tag, "2 d", "2023-06-02")
    assert operated(project, random.Random(seed).sample(records, len(records))) == operated(project, records)


@pytest.mark.parametrize("seed", seeds(8))
def test_a_longer_bypass_never_looks_better_and_the_longest_is_met(seed):
    project, design, tagged, _ = in_service(seed)
    book, tag = logbook_of(project), random.Random(seed).choice(tagged).tag
    short, long = (asked(book, bypass={tag: time}).sifs[0] for time in ("1 h", "10 d"))
    assert short.met or not long.met, shown(project)
    assert design.verdict == "pass" or not short.met, shown(project)
    assert long.cycle_pfd_avg >= short.cycle_pfd_avg * (1 - 1e-5) or long.measure == "pfh", shown(project)
    if short.longest:
        assert asked(book, bypass={tag: f"{short.longest} h"}).sifs[0].met, shown(project)
