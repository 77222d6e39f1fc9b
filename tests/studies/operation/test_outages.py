"""Bypasses and repairs that overlap, last, or were planned. Expected values are shares of the 26,280 h."""

import pytest
from helpers import YEAR, close, codes, whole
from operated import YEARLY, asked, bypass, device, logbook, proof_tests, record, reviewed

from sifverify.presentation.operation import review as tables

ONE = whole({"device": "d", "tags": "A"}, target_sil=2)
PAIR = whole({"device": "d", "vote": "1oo2", "beta": 0.1, "tags": ["A", "B"]}, target_sil=2)
DEVICES = {"d": device(lambda_dd="1000 FIT", mttr="8 h", detected_faults="repair")}
CAUSES = [{"name": "Made up", "rate": "0.1 /y", "before": ["alarm"]}]
GUARDED = {
    "hazard": [
        {"id": "H", "sif": "F1", "causes": CAUSES, "consequences": [{"name": "Harm", "tolerable_rate": "1e-3 /y"}]}
    ],
    "safeguards": {"alarm": {"pfd_avg": 0.1, "tags": ["LAH"]}},
}


def repair(tag, date, duration):
    return [record(date, "failure", tag, kind="DD", duration=duration)]


def test_repairs_of_both_channels_at_once_are_time_without_protection():
    records = proof_tests("A", "B") + repair("A", "2022-03-01", "20 d") + repair("B", "2022-03-05", "10 d")
    (found,) = reviewed(PAIR, records, DEVICES).sifs
    assert tables.bypasses([found]).rows == [("F1", "–", "240 h")]
    assert (found.unprotected_time, found.bypassed_time, "out-together" in codes(found)) == (240, 0, True)
    assert found.pfd_avg == close(found.design_pfd_avg + 240 / 26280, 1e-4)


@pytest.mark.parametrize(("later", "hours"), [("2023-06-01", 2), ("2023-06-01 02:00", 0)])
def test_bypasses_of_one_day_start_together_and_that_is_said(later, hours):
    (found,) = reviewed(PAIR, proof_tests("A", "B") + bypass("A", "2 h") + bypass("B", "2 h", later)).sifs
    assert (found.unprotected_time, codes(found)) == (hours, {"out-together"} if hours else set())


@pytest.mark.parametrize(("duration", "beyond"), [("8 h", 0), ("11 h", 6)])
def test_the_bypass_for_a_test_is_not_counted_twice(duration, beyond):
    records = proof_tests("A") + [row for date in YEARLY[:2] for row in bypass("A", duration, date)]
    (found,) = reviewed({**ONE, "test_duration": "8 h"}, records).sifs
    assert (found.bypassed_time, found.pfd_avg) == (16 + beyond, close(found.design_pfd_avg + beyond / 26280, 1e-4))


def test_a_function_that_waits_for_a_repair_does_not_pass():
    book = (proof_tests("A", "B") + repair("A", "2023-12-31 22:00", "8 h"), DEVICES)
    assert codes(reviewed(PAIR, *book).sifs[0]) == {"still-out"}
    assert codes(reviewed([ONE, whole({"device": "d", "tags": "B"})], *book).sifs[0], "blocker") == {"out-of-action"}
    assert not asked(logbook(PAIR, *book), defer={"B": "1 d"}).met


def test_a_long_repair_uses_up_the_allowance_of_a_cycle():
    tested = proof_tests("A", on=["2021-05-01", "2022-05-01", "2023-05-01"])
    books = (logbook(ONE, tested + more, DEVICES) for more in ([], repair("A", "2023-06-01", "38 h")))
    fresh, used = (asked(book, bypass={"A": "24 h"}).sifs[0] for book in books)
    assert (used.cycle_pfd_avg, fresh.met, used.met) == (close(fresh.cycle_pfd_avg + 30 / YEAR, 1e-4), True, False)


def test_a_safeguard_under_repair_lets_more_demands_through():
    (found,) = reviewed(ONE, proof_tests("A") + repair("LAH", "2022-01-01", "1 y"), **GUARDED).hazards
    assert found.demand_rate == close(0.1 / YEAR * (0.1 + 1 / 3), 1e-5)


@pytest.mark.parametrize(("date", "blockers"), [("2023-06-01", {"layers-out-together"}), ("2023-06-02", set())])
def test_a_function_and_its_safeguard_are_not_out_at_once(date, blockers):
    records = proof_tests("A") + bypass("A", "8 h") + bypass("LAH", "8 h", date)
    assert codes(reviewed(ONE, records, **GUARDED).sifs[0], "blocker") == blockers


def test_no_bypass_is_met_while_a_safeguard_is_out():
    book = logbook(ONE, proof_tests("A") + bypass("LAH", "5 d", "2023-12-30"), **GUARDED)
    assert (asked(book, bypass={"A": "1 h"}).met, asked(book, defer={"A": "1 d"}).met) == (False, True)
