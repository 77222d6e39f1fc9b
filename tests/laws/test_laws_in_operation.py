"""The laws, for a plant in service. The bound is the design, or the same plant with better records."""

import datetime
import math
import random

import pytest
from helpers import close
from operated import START, asked, bypass, logbook_of, record

from laws.plants import plant, seeds, shown
from laws.test_laws_of_hazards import generated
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


def outage(pick, tag, device=""):
    """A bypass or a repair. All start within one week, so that they overlap, or on a day of proof tests."""
    day = pick.choice([f"2023-03-0{pick.randint(1, 7)}", "2023-01-01"])
    duration = f"{pick.choice([1, 10, 300]) + pick.random():.4f} h"
    if pick.random() < 0.5:
        return record(day, "bypass", tag, duration=duration)
    return record(day, "failure", tag, device=device, kind="DD", duration=duration)


@pytest.mark.parametrize("seed", seeds(8))
def test_one_more_bypass_or_repair_never_looks_better(seed):
    project, _, tagged, records = in_service(seed)
    pick, before = random.Random(seed), operated(project, records)
    for one in pick.choices(tagged, k=5):
        records = [*records, outage(pick, one.tag, one.device)]
        after = operated(project, records)
        assert after.pfd_avg >= before.pfd_avg * (1 - 1e-5), (records[-1], shown(project))
        assert after.unprotected_time >= before.unprotected_time, (records[-1], shown(project))
        assert after.verdict != "pass" or before.verdict == "pass", (records[-1], shown(project))
        before = after


@pytest.mark.parametrize("seed", seeds(6))
def test_a_bypass_in_two_halves_is_the_same_bypass(seed):
    project, _, tagged, records = in_service(seed)
    tag = random.Random(seed).choice(tagged).tag
    whole = operated(project, records + bypass(tag, "4 d", "2023-06-10"))
    assert operated(project, records + bypass(tag, "2 d", "2023-06-10") + bypass(tag, "2 d", "2023-06-12")) == whole


def with_proof_tests(seed):
    project, _, tagged, _ = in_service(seed)
    tested = [one.tag for one in tagged if one.plan("proof test")]
    return (project, tested) if tested else with_proof_tests(seed + 100_000)


@pytest.mark.parametrize("seed", seeds(6))
def test_a_longer_deferral_is_never_easier_and_the_longest_is_met(seed):
    project, tested = with_proof_tests(seed)
    book, tag = logbook_of(project), random.Random(seed).choice(tested)
    short, long = (asked(book, defer={tag: time}).sifs[0] for time in ("1 d", "3 mo"))
    assert short.met or not long.met, shown(project)
    if short.longest:
        assert asked(book, defer={tag: f"{short.longest} h"}).sifs[0].met, shown(project)


@pytest.mark.parametrize("seed", seeds(8))
def test_worse_records_never_make_a_hazard_look_better(seed):
    project, pick = generated(seed), random.Random(seed)
    for name in ("figure-0", "figure-1"):
        project["safeguards"][name]["tags"] = [name]
    project["hazard"][0]["causes"][0]["tags"] = ["cause"]
    tags = list(logbook_of(project).inventory.devices)
    records = [record(f"{year}-01-01", "proof test", tag) for year in range(2022, 2026) for tag in tags]
    (before,) = review(logbook_of(project, records, AS_OF)).hazards
    for day, tag in enumerate(pick.choices(tags, k=5), 1):
        demands = [record(f"2024-{month:02}-{day:02}", "demand", tag) for month in (1, 2, 3)]
        records = records + pick.choice([[outage(pick, tag)], demands])
        (after,) = review(logbook_of(project, records, AS_OF)).hazards
        assert after.demand_rate >= before.demand_rate * (1 - 1e-5), (records[-1], shown(project))
        assert (after.required_rrf or math.inf) >= (before.required_rrf or math.inf) * (1 - 1e-5), records[-1]
        assert after.verdict != "pass" or before.verdict == "pass", (records[-1], shown(project))
        before = after
