"""Expected dates are counted on a calendar."""

import datetime

import pytest
from helpers import whole
from operated import device, logbook, proof_tests, record

from sifverify.studies.operation.due_dates import due_dates, later
from sifverify.units.quantities import parse_time


def rows(*args, **kwargs):
    return [(due.tag, due.test, due.due, due.overdue_days) for due in due_dates(logbook(*args, **kwargs)).tests]


@pytest.mark.parametrize(
    ("day", "interval", "due"),
    [
        ("2023-06-01", "1 y", "2024-06-01"),
        ("2024-02-29", "1 y", "2025-02-28"),
        ("2023-11-30", "3 mo", "2024-02-29"),
        ("2023-06-01", "100 d", "2023-09-09"),
        ("2023-06-01", "1000 h", "2023-07-12"),
    ],
)
def test_whole_months_go_by_the_calendar_and_the_rest_is_rounded_down(day, interval, due):
    assert str(later(datetime.date.fromisoformat(day), parse_time(interval))) == due


def test_each_test_is_due_one_interval_after_the_last_that_does_as_much():
    sif = whole({"device": "d", "tags": "A", "partial_test_interval": "3 mo", "overhaul_interval": "5 y"})
    devices = {"d": device(partial_test_coverage=0.6, proof_test_coverage=0.9)}
    records = [record("2023-04-01", "partial test", "A"), *proof_tests("A", on=["2023-09-15"])]
    assert rows(sif, records, devices) == [
        ("A", "partial test", "2023-12-15", 17),
        ("A", "proof test", "2024-09-15", 0),
        ("A", "overhaul", "2026-01-01", 0),
    ]
    assert [due.coverage for due in due_dates(logbook(sif, records, devices)).tests] == [
        {"d": c} for c in (0.6, 0.9, 1)
    ]


def test_where_functions_differ_the_earliest_date_and_the_highest_coverage_count():
    plans = [("6 mo", 0.8), ("2 y", 0.95)]
    sifs = [whole({"device": "d", "tags": "A", "proof_test_interval": t, "proof_test_coverage": c}) for t, c in plans]
    (due,) = due_dates(logbook(sifs, proof_tests("A"))).tests
    assert (due.due, due.coverage, due.sifs) == ("2024-07-01", {"d": 0.95}, ["F1", "F2"])


def test_staggered_tests_are_first_due_at_their_offsets():
    sif = whole({"device": "d", "vote": "1oo2", "beta": 0.1, "tags": ["A", "B"], "test_regime": "staggered"})
    assert rows(sif, [], as_of="2021-02-01") == [
        ("A", "proof test", "2021-07-01", 0),
        ("B", "proof test", "2022-01-01", 0),
    ]
