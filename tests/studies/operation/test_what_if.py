"""Expected values are closed forms of the chance of having failed, integrated by SciPy's quadrature."""

import math

import pytest
from helpers import YEAR, close, whole
from operated import RATE, YEARLY, asked, bypass, device, failures, logbook, proof_tests, record
from scipy import integrate, optimize

from sifverify.errors import InputError

ONE = whole({"device": "d", "tags": "A"}, target_sil=2)
PAIR = whole({"device": "d", "vote": "1oo2", "beta": 0.1, "tags": ["A", "B"]}, target_sil=3)


def failed(hours, rate=RATE):
    return 1 - math.exp(-rate * hours)


def pair_failed(age, other_age):
    """A test of either channel reveals the common cause."""
    alone = failed(age, 0.9 * RATE) * failed(other_age, 0.9 * RATE)
    return 1 - (1 - alone) * (1 - failed(min(age, other_age), 0.1 * RATE))


def mean(curve, start, end, *jumps):
    return integrate.quad(curve, start, end, points=jumps or None)[0] / (end - start)


def outcome(sif, records=None, devices=None, as_of="2024-01-01", **changes):
    (found,) = asked(logbook(sif, records, devices, as_of), **changes).sifs
    return found


@pytest.mark.parametrize("records", [None, proof_tests("A")])
def test_a_deferral_lengthens_one_cycle(records):
    found = outcome(ONE, records, defer={"A": "3 mo"})
    assert found.planned == close(mean(failed, 0, YEAR), 1e-5) == close(4.367e-3, 2e-4)
    assert found.cycle_pfd_avg == close(mean(failed, 0, 1.25 * YEAR), 1e-5)
    assert found.peak_pfd == close(failed(1.25 * YEAR), 1e-5)
    assert (found.met, found.longest, found.warnings) == (True, YEAR, [])


def test_both_channels_of_a_pair_deferred():
    found = outcome(PAIR, defer={"A": "3 mo", "B": "3 mo"})
    assert found.planned == close(mean(lambda t: pair_failed(t, t), 0, YEAR), 1e-5)
    assert found.cycle_pfd_avg == close(mean(lambda t: pair_failed(t, t), 0, 1.25 * YEAR), 1e-5)
    assert found.peak_pfd == close(pair_failed(1.25 * YEAR, 1.25 * YEAR), 1e-5)


def test_the_other_channel_is_still_tested_on_time():
    found = outcome(PAIR, proof_tests("A", "B"), defer={"A": "3 mo"})
    assert found.cycle_pfd_avg == close(mean(lambda t: pair_failed(t, t % YEAR), 0, 1.25 * YEAR, YEAR), 1e-5)


def test_the_longest_deferral_brings_the_cycle_to_its_limit():
    sif = {**ONE, "target_pfd": 6e-3}
    longest = optimize.brentq(lambda late: mean(failed, 0, YEAR + late) - 6e-3, 0, YEAR)
    assert longest * (1 - 2e-4) < outcome(sif, defer={"A": "1 d"}).longest < longest
    assert [outcome(sif, defer={"A": f"{longest * by:.2f} h"}).met for by in (0.999, 1.001)] == [True, False]


def test_more_than_one_interval_is_never_met():
    found = outcome({**ONE, "target_sil": 1}, defer={"A": "13 mo"})
    assert (found.met, found.longest) == (False, YEAR)


def test_without_records_the_cycle_is_the_missions_worst():
    """The tenth of failures that no test reveals has built up for nine years by then."""
    found = outcome({**ONE, "target_sil": 1}, None, {"d": device(proof_test_coverage=0.9)}, defer={"A": "3 mo"})
    assert found.cycle_start == 9 * YEAR
    assert found.cycle_pfd_avg == close(mean(lambda t: failed(t + 0.1 * 9 * YEAR), 0, 1.25 * YEAR), 1e-5)


def test_with_records_it_runs_from_the_last_test():
    records = proof_tests("A", on=["2021-12-01", "2022-11-01", "2023-10-01"])
    answer = asked(logbook(ONE, records, {"d": device(proof_test_coverage=0.9)}), defer={"A": "3 mo"})
    age = 1003 * 24
    assert answer.sifs[0].cycle_pfd_avg == close(mean(lambda t: failed(t + 0.1 * age), 0, 1.25 * YEAR), 1e-5)
    assert (answer.changes[0].due, answer.changes[0].deferred_to) == ("2024-10-01", "2025-01-01")


def test_a_bypass_that_defeats_the_function_always_warns():
    found = outcome(ONE, bypass={"A": "8 h"})
    assert found.cycle_pfd_avg == close(mean(lambda t: failed(t) if t < YEAR - 8 else 1, 0, YEAR, YEAR - 8), 1e-5)
    assert (found.met, found.unprotected, len(found.warnings), found.peak_pfd) == (True, True, 1, 1)
    longest = optimize.brentq(lambda out: (mean(failed, 0, YEAR - out) * (YEAR - out) + out) / YEAR - 0.01, 0, 100)
    assert longest * (1 - 2e-4) < found.longest < longest


def test_a_bypassed_channel_leaves_the_other_at_its_oldest():
    start = YEAR - 168
    found = outcome(PAIR, bypass={"A": "7 d"})
    assert found.cycle_pfd_avg == close(
        mean(lambda t: pair_failed(t, t) if t < start else failed(t), 0, YEAR, start), 1e-5
    )
    assert (found.met, found.warnings) == (True, [])


def test_a_long_cycle_does_not_thin_a_bypass_out():
    sif = {**ONE, "target_sil": 1, "proof_test_interval": "5 y"}
    end = 5 * YEAR
    expected = mean(lambda t: failed(t) if t < end - 100 else 1, end - YEAR, end, end - 100)
    assert outcome(sif, bypass={"A": "100 h"}).cycle_pfd_avg == close(expected, 1e-5)


def test_recorded_bypasses_use_up_the_allowance():
    tested = proof_tests("A", on=["2021-05-01", "2022-05-01", "2023-05-01"])
    fresh, used = (outcome(ONE, tested + more, bypass={"A": "24 h"}) for more in ([], bypass("A", "30 h")))
    assert used.cycle_pfd_avg == close(fresh.cycle_pfd_avg + 30 / YEAR, 1e-4)
    assert (fresh.met, used.met, used.recorded_bypass) == (True, False, 30)


def test_every_function_that_holds_the_tag_is_judged():
    answer = asked(
        logbook([ONE, whole({"device": "d", "tags": "B"}), {**ONE, "target_pfd": 5e-3}]), defer={"A": "3 mo"}
    )
    assert ([(one.id, one.met) for one in answer.sifs], answer.met) == ([("F1", True), ("F3", False)], False)


@pytest.mark.parametrize(
    ("records", "devices"),
    [
        (None, {"d": device(sc=1)}),
        (proof_tests("A", on=YEARLY[:1]), None),
        (proof_tests("A") + failures("A", 1, kind=""), None),
    ],
)
def test_a_function_that_does_not_pass_as_it_stands_is_never_met(records, devices):
    found = outcome(ONE, records, devices, bypass={"A": "1 h"})
    assert (found.met, found.longest) == (False, 0)


def test_the_updated_rate_is_used():
    plain, failing = (outcome(ONE, proof_tests("A") + more, defer={"A": "1 mo"}) for more in ([], failures("A", 1)))
    assert failing.cycle_pfd_avg > 1.4 * plain.cycle_pfd_avg


def test_at_high_demand_the_pfh_decides_a_deferral():
    """The PFH of a pair without common cause grows with its cycle: it is the chance of having failed, over the time."""
    sif = whole({**PAIR["sensor"], "beta": 1e-9}, demand_rate="100 /y", target_pfh="10 FIT")
    found = outcome(sif, defer={"A": "3 mo", "B": "3 mo"})
    assert found.cycle_pfh == close(failed(1.25 * YEAR) ** 2 / (1.25 * YEAR), 1e-4)
    assert (found.measure, found.met) == ("pfh", False)


@pytest.mark.parametrize(("hours", "met"), [(6, True), (8, False)])
def test_at_high_demand_the_hazard_rate_decides_a_bypass(hours, met):
    """Each hour adds 100/8760² = 1.3e-6 /h to about 1e-6 /h, and SIL 1 allows 1e-5 /h."""
    found = outcome({**ONE, "target_sil": 1, "demand_rate": "100 /y"}, bypass={"A": f"{hours} h"})
    assert (found.met, found.hazard_limit) == (met, 1e-5)
    demand, pfd_avg, pfh = 100 / YEAR, mean(failed, 0, YEAR), failed(YEAR) / YEAR
    on_failures = demand * pfd_avg * pfh / (pfh + demand * pfd_avg)
    in_bypass = demand * hours / YEAR * (1 - mean(failed, YEAR - hours, YEAR))
    assert found.hazard_rate == close(on_failures + in_bypass, 2e-4)


def test_no_time_without_protection_is_safe_against_a_continuous_demand():
    found = outcome({**ONE, "target_sil": 1, "demand_rate": "continuous"}, bypass={"A": "1 min"})
    assert (found.met, found.longest) == (False, 0)


def test_a_safeguard_is_not_judged_and_so_not_met():
    causes = [{"name": "Made up", "rate": "0.1 /y", "after": ["relief"]}]
    hazard = {"id": "H", "sif": "F1", "causes": causes, "consequences": [{"name": "Harm", "tolerable_rate": "1e-3 /y"}]}
    book = logbook(ONE, hazard=[hazard], safeguards={"relief": {"pfd_avg": 0.01, "tags": ["PSV"]}})
    assert (asked(book, bypass={"A": "1 h"}).met, asked(book, bypass={"PSV": "1 h"}).met) == (True, False)


@pytest.mark.parametrize(("tag", "code"), [("Z", "unknown-name"), ("F1", "unknown-name")])
def test_an_unknown_tag_is_refused(tag, code):
    with pytest.raises(InputError) as refusal:
        asked(logbook(ONE), defer={tag: "1 d"})
    assert [problem.code for problem in refusal.value.problems] == [code]


@pytest.mark.parametrize("event", ["bypass", "failure"])
@pytest.mark.parametrize("named", [{}, {"A": "1 h"}])
def test_a_channel_that_is_still_out_falls_in_with_the_bypass_of_the_other(event, named):
    """With both out, each hour adds 1/8760 = 1.1e-4, against a limit of 1e-3."""
    out = [record("2023-12-31", event, "A", duration="200 h", kind="DU" if event == "failure" else "")]
    found = outcome({**PAIR, "target_sil": 2}, proof_tests("A", "B") + out, bypass={"B": "100 h", **named})
    assert (found.met, found.unprotected, found.peak_pfd, len(found.warnings)) == (False, True, 1, 2)
    assert 100 / YEAR < found.cycle_pfd_avg < 100 / YEAR + 1.5e-3


def test_a_bypass_is_tried_just_before_the_other_channel_is_tested():
    """B is tested half a year into A's cycle. At the cycle's end it would be half as old."""
    start, half = YEAR / 2 - 720, YEAR / 2

    def curve(t):
        other = (t + half) % YEAR
        alone = 1 - (1 - failed(other, 0.9 * RATE)) * (1 - failed(min(t, other), 0.1 * RATE))
        return alone if start < t < half else pair_failed(t, other)

    found = outcome({**PAIR, "test_regime": "staggered"}, bypass={"A": "720 h"})
    assert found.cycle_pfd_avg == close(mean(curve, 0, YEAR, start, half), 1e-5)


def test_a_bypass_falls_at_the_end_of_the_other_channels_deferral():
    end = YEAR * 1.5

    def curve(t):
        alone = 1 - (1 - failed(t, 0.9 * RATE)) * (1 - failed(t % YEAR, 0.1 * RATE))
        return alone if t > end - 500 else pair_failed(t, t % YEAR)

    found = outcome(PAIR, proof_tests("A", "B"), defer={"A": "6 mo"}, bypass={"B": "500 h"})
    assert (found.cycle_pfd_avg, found.met) == (close(mean(curve, end - YEAR, end, YEAR, end - 500), 1e-5), False)


def test_a_deferral_never_takes_an_overhaul_past_the_useful_life():
    """Both are due on 2025-01-01, and the life ends 31 + 28 days later."""
    devices = {"d": device(overhaul_interval="4 y", useful_life="50 mo")}
    short, long = (outcome(ONE, proof_tests("A"), devices, defer={"A": time}) for time in ("50 d", "70 d"))
    assert (short.met, long.met, long.longest) == (True, False, 59 * 24)


def test_a_deferral_to_a_day_that_has_passed_is_not_met():
    sif = {**ONE, "accepted": [{"code": "test-overdue", "subject": "A", "reason": "Made up"}]}
    tested = proof_tests("A", on=["2021-10-01", "2022-10-01"])
    assert [outcome(sif, tested, defer={"A": time}).met for time in ("1 mo", "4 mo")] == [False, True]


def test_a_cycle_that_ends_after_the_mission_warns():
    found = outcome({**ONE, "mission_time": "4 y"}, proof_tests("A"), defer={"A": "1 mo"})
    assert (found.met, len(found.warnings)) == (True, 1)


@pytest.mark.parametrize(("date", "met"), [("2023-12-30", True), ("2023-12-31", False)])
def test_a_bypass_that_ends_on_the_day_of_the_review_is_taken_to_go_on(date, met):
    found = outcome(PAIR, proof_tests("A", "B") + bypass("A", "24 h", date), bypass={"B": "3 d"})
    assert (found.met, found.unprotected) == (met, not met)


def test_a_bypass_meets_a_safeguard_at_its_worst():
    """Both are tested on the same days. The hazard's rate is the cause's times the mean of their product."""
    hazard = {
        "id": "H",
        "sif": "F1",
        "causes": [{"name": "Made up", "rate": "0.1 /y", "after": ["relief"]}],
        "consequences": [{"name": "Harm", "tolerable_rate": "4e-6 /y"}],
    }
    book = logbook(ONE, hazard=[hazard], safeguards={"relief": {"device": "d", "tags": ["PSV"]}})

    def both(out):
        return mean(lambda t: failed(t) * (failed(t) if t < YEAR - out else 1), 0, YEAR, YEAR - out)

    longest = optimize.brentq(lambda out: 0.1 * both(out) - 4e-6, 1, 100)
    assert longest * (1 - 2e-3) < asked(book, bypass={"A": "1 h"}).sifs[0].longest < longest
