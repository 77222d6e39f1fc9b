"""Verdicts as operated. Expected values are closed forms."""

import math

import pytest
from helpers import YEAR, close, codes, whole
from operated import RATE, YEARLY, bypass, demands, device, failures, proof_tests, record, reviewed

ONE = whole({"device": "d", "tags": "A"}, target_sil=2)
PAIR = whole({"device": "d", "vote": "1oo2", "beta": 0.1, "tags": ["A", "B"]}, target_sil=3)
SINGLE = 1 - (1 - math.exp(-RATE * YEAR)) / (RATE * YEAR)


def one(*args, **kwargs):
    return reviewed(*args, **kwargs).sifs[0]


def test_a_plant_that_keeps_to_its_plan_passes_without_a_word():
    review = reviewed([ONE], proof_tests("A"))
    assert (review.passes, review.findings, review.sifs[0].findings) == (True, [], [])
    assert review.sifs[0].pfd_avg == close(SINGLE, 1e-5)


@pytest.mark.parametrize(("as_of", "verdict"), [("2024-01-01", "pass"), ("2024-01-02", "incomplete")])
def test_a_proof_test_is_overdue_from_the_day_after_it_is_due(as_of, verdict):
    found = one(ONE, proof_tests("A", on=YEARLY[:2]), as_of=as_of)
    assert (found.verdict, found.overdue) == (verdict, [] if verdict == "pass" else ["A"])


def test_a_tag_without_any_test_is_counted_from_the_start():
    assert one(ONE, [], as_of="2022-01-01").verdict == "pass"
    assert "test-overdue" in codes(one(ONE, [], as_of="2022-01-02"), "blocker")


@pytest.mark.parametrize("event", ["partial test", "demand", "spurious trip"])
def test_nothing_less_stands_for_a_proof_test(event):
    assert one(ONE, [record(date, event, "A") for date in YEARLY]).overdue == ["A"]


def test_a_test_of_the_function_counts_for_all_its_tags():
    assert one(PAIR, [record(date, "proof test", sif="F1") for date in YEARLY]).verdict == "pass"
    assert one(PAIR, proof_tests("A")).overdue == ["B"]


def test_a_test_of_one_device_does_not_count_for_the_others_of_its_tag():
    series = whole({"device": ["d", "e"], "tags": "A"})
    records = [record(date, "proof test", "A", device="d") for date in YEARLY]
    assert one(series, records, {"e": device()}).overdue == ["A"]


def test_a_channel_without_a_tag_blocks():
    found = one(whole({"device": "d"}), [record(date, "proof test", sif="F1") for date in YEARLY])
    assert (found.design_verdict, found.verdict, codes(found)) == ("pass", "incomplete", {"untagged-channel"})


def test_a_failure_without_class_blocks_only_the_functions_that_hold_it():
    sifs = [ONE, ONE, whole({"device": "d", "tags": "B"})]
    review = reviewed(sifs, proof_tests("A", "B") + failures("A", 1, kind=""))
    assert [found.verdict for found in review.sifs] == ["incomplete", "incomplete", "pass"]
    assert codes(review.sifs[0]) == {"failure-unclear"}


def test_a_failure_on_a_tag_of_several_devices_must_name_one():
    series, devices = whole({"device": ["d", "e"], "tags": "A"}), {"e": device()}
    assert "failure-unclear" in codes(one(series, proof_tests("A") + failures("A", 1), devices))
    review = reviewed(series, proof_tests("A") + failures("A", 1, device="e"), devices)
    assert {found.id: found.failures for found in review.devices} == {"d": 0, "e": 1, "ideal": 0}


def test_the_design_says_nothing_beyond_its_mission():
    assert codes(one({**ONE, "mission_time": "2 y"}, proof_tests("A"))) == {"mission-over"}


@pytest.mark.parametrize(("hours", "verdict"), [(100, "pass"), (200, "fail")])
@pytest.mark.parametrize("subject", [{"tag": "A"}, {"tag": "", "sif": "F1"}])
def test_a_bypass_that_defeats_the_function_adds_its_share_of_time(subject, hours, verdict):
    found = one(ONE, proof_tests("A") + bypass(duration=f"{hours} h", **subject))
    assert found.pfd_avg == close(SINGLE + hours / (3 * YEAR), 1e-5)
    assert (found.verdict, found.bypassed_time, found.unprotected_time) == (verdict, hours, hours)


def test_a_bypassed_channel_of_two_leaves_the_other():
    found, share = one(PAIR, proof_tests("A", "B") + bypass("A", "30 d")), 720 / (3 * YEAR)
    assert found.pfd_avg == close((1 - share) * found.design_pfd_avg + share * SINGLE, 1e-4)
    assert (found.bypassed_time, found.unprotected_time) == (720, 0)


def test_bypasses_that_overlap_defeat_the_pair_meanwhile():
    found = one(PAIR, proof_tests("A", "B") + bypass("A", "3 d") + bypass("B", "3 d", "2023-06-03"))
    assert (found.bypassed_time, found.unprotected_time, found.verdict) == (120, 24, "fail")


@pytest.mark.parametrize("date", ["2023-12-30", "2024-01-01"])
def test_a_bypass_that_lasts_past_the_review_counts_in_full_and_is_said(date):
    found = one(ONE, proof_tests("A") + bypass("A", "30 d", date))
    assert (found.bypassed_time, found.verdict, "still-out" in codes(found)) == (720, "fail", True)


def test_a_bypass_at_high_demand_is_held_against_the_hazard_rate():
    """100 demands a year for 24 h in three years add 1.04e-5 /h, which the PFH of 1e-6 /h does not show."""
    sif = {**ONE, "target_sil": 1, "demand_rate": "100 /y"}
    assert one(sif, proof_tests("A") + bypass("A", "8 h")).verdict == "pass"
    assert codes(one(sif, proof_tests("A") + bypass("A", "24 h")), "blocker") == {"bypass-at-high-demand"}


@pytest.mark.parametrize(("count", "per_year"), [(1, 0.1), (2, 2 / 3)])
def test_demands_replace_the_design_rate_where_they_are_unlikely(count, per_year):
    """Of 0.3 expected, one or more have a chance of 26 %, and two or more of 3.7 %."""
    found = one(ONE, proof_tests("A") + demands("F1", count))
    assert (found.demands, found.demand_rate) == (count, close(per_year / YEAR, 1e-5))
    assert ("many-demands" in codes(found)) == (count == 2)


def test_many_demands_change_the_measure():
    found = one(
        {**ONE, "mode": "low", "mode_reason": "Made up"},
        proof_tests("A") + demands("F1", 30),
        {"d": device(lambda_du="2000 FIT")},
    )
    assert (found.design_verdict, found.measure, found.verdict) == ("pass", "pfh", "fail")


def test_many_demands_earn_no_pass():
    """At 1.5e-3 the PFDavg misses SIL 3 for tests every four years, while the PFH of 8.6e-8 /h would meet it."""
    sif = {**ONE, "target_sil": 3, "proof_test_interval": "4 y", "mission_time": "12 y"}
    assert one(sif, demands("F1", 30), {"d": device(lambda_du="86 FIT")}).verdict == "fail"


def test_a_demand_that_all_channels_saw_is_one():
    assert one(PAIR, proof_tests("A", "B") + [record("2022-05-05", "demand", tag) for tag in "AB"]).demands == 1


def hazard(**cause):
    causes = [{"name": "Made up", "rate": "0.1 /y", **cause}]
    return {"id": "H", "sif": "F1", "causes": causes, "consequences": [{"name": "Harm", "tolerable_rate": "1e-3 /y"}]}


def test_demands_scale_the_hazards_and_so_the_target():
    """0.1 /y asks for a risk reduction of 100, and 1 /y for 1,000."""
    review = reviewed(ONE, proof_tests("A") + demands("F1", 3), hazard=[hazard()])
    (found,) = review.hazards
    assert (found.design_verdict, found.verdict, found.required_rrf) == ("pass", "fail", close(1000, 1e-5))
    assert not review.passes


def test_a_safeguard_in_bypass_lets_more_demands_through():
    top = {"hazard": [hazard(before=["alarm"])], "safeguards": {"alarm": {"pfd_avg": 0.1, "tags": ["LAH"]}}}
    (found,) = reviewed(ONE, proof_tests("A") + bypass("LAH", "1 y", "2022-01-01"), **top).hazards
    assert found.demand_rate == close(0.1 / YEAR * (0.1 + 1 / 3), 1e-5)


def test_a_safeguard_that_fails_more_than_its_figure_explains_blocks():
    top = {"hazard": [hazard(after=["relief"])], "safeguards": {"relief": {"pfd_avg": 0.01, "tags": ["PSV"]}}}
    review = reviewed(ONE, proof_tests("A", "PSV") + failures("PSV", 2), **top)
    assert ("safeguard-failed" in codes(review.sifs[0], "blocker"), review.passes) == (True, False)


def test_a_test_just_before_the_review_does_not_hide_the_years_without():
    found = one(ONE, proof_tests("A", on=["2023-12-30"]))
    assert (found.overdue, found.verdict, codes(found)) == ([], "incomplete", {"not-as-planned", "tests-late"})


def test_tests_a_few_days_late_are_not_spoken_of():
    assert one(ONE, proof_tests("A", on=["2022-01-10", "2023-01-20"])).findings == []


def test_partial_tests_that_are_not_done_earn_no_credit():
    """They bring 4.4e-3 down to about 2.4e-3."""
    sif = whole({"device": "d", "tags": "A", "partial_test_interval": "3 mo"}, target_pfd=3e-3)
    devices = {"d": device(partial_test_coverage=0.6)}
    strokes = [
        record(f"{year}-{month:02}-01", "partial test", "A") for year in (2021, 2022, 2023) for month in (4, 7, 10)
    ]
    assert one(sif, proof_tests("A") + strokes, devices).verdict == "pass"
    assert "not-as-planned" in codes(one(sif, proof_tests("A"), devices), "blocker")


def test_staggered_tests_that_are_done_together_earn_no_credit():
    """Staggering about halves the 4.6e-4 of the pair."""
    sif = {**PAIR, "test_regime": "staggered", "target_pfd": 3.5e-4}
    apart = proof_tests("A", on=["2021-07-01", "2022-07-01", "2023-07-01"]) + proof_tests("B")
    assert one(sif, apart).verdict == "pass"
    together = one(sif, proof_tests("A", "B", on=["2021-07-01", "2022-07-01", "2023-07-01"]))
    assert (together.verdict, codes(together)) == ("incomplete", {"tested-together", "not-as-planned"})


def test_a_repair_that_takes_weeks_counts_as_time_without_the_device():
    devices = {"d": device(lambda_dd="9000 FIT", mttr="8 h", detected_faults="repair")}
    found = one(ONE, proof_tests("A") + failures("A", 1, kind="DD", duration="30 d"), devices)
    assert (found.verdict, codes(found)) == ("incomplete", {"slow-repair", "not-as-planned"})


@pytest.mark.parametrize(
    ("dates", "verdict"),
    [
        (["2021-07-01", "2022-06-20", "2023-06-20"], "pass"),
        (["2021-05-01", "2022-05-01", "2023-05-01"], "pass"),
        (["2021-03-01", "2022-03-01", "2023-03-01"], "incomplete"),
        (["2021-07-01", "2022-07-01", "2023-01-02"], "incomplete"),
    ],
)
def test_staggering_earns_the_credit_of_the_offset_that_was_kept(dates, verdict):
    """At an offset of x years the common cause gives βλτ·(x² + (1 − x)²)/2: 2.4e-4 at 1/3, and 3.2e-4 at 1/6."""
    sif = {**PAIR, "test_regime": "staggered", "target_pfd": 3e-4}
    assert one(sif, proof_tests("A", on=dates) + proof_tests("B")).verdict == verdict


def test_a_repair_during_the_bypass_of_the_other_channel_is_time_without_protection():
    devices = {"d": device(lambda_dd="9000 FIT", mttr="100 h", detected_faults="repair")}
    records = bypass("A", "10 d", "2022-02-20") + failures("B", 1, kind="DD", duration="100 h")
    found = one(PAIR, proof_tests("A", "B") + records, devices)
    assert (found.bypassed_time, found.unprotected_time) == (240, 24)


def test_far_more_detected_failures_than_expected_count_with_their_repairs():
    """25 repairs of 8 h in three years add 7.6e-3 to 4.4e-3."""
    devices = {"d": device(lambda_dd="100 FIT", mttr="8 h", detected_faults="repair")}
    assert codes(one(ONE, proof_tests("A") + failures("A", 25, kind="DD"), devices)) == {
        "many-repairs",
        "not-as-planned",
    }


def test_a_missed_overhaul_blocks_once_the_useful_life_is_over():
    devices = {"d": device(overhaul_interval="2 y", useful_life="30 mo")}
    assert "life-over" in codes(one(ONE, proof_tests("A"), devices), "blocker")
    assert one(ONE, [*proof_tests("A"), record("2023-01-01", "overhaul", "A")], devices).findings == []


def test_more_than_one_demand_a_year_is_said_even_if_it_may_be_chance():
    few, many = (one({**ONE, "demand_rate": "low"}, proof_tests("A") + demands("F1", count)) for count in (3, 5))
    assert (codes(few), codes(many), many.verdict) == (set(), {"many-demands"}, "pass")


@pytest.mark.parametrize("sif", ["F1", None])
@pytest.mark.parametrize(
    "records", [failures("LV", 3), [record(f"2022-0{month}-01", "demand", "PSV") for month in (1, 2, 3)]]
)
def test_a_cause_is_as_frequent_as_its_records_show(records, sif):
    """Three in three years are ten times the 0.1 /y of the design."""
    made = {key: value for key, value in {**hazard(tags=["LV"], after=["relief"]), "sif": sif}.items() if value}
    top = {"hazard": [made], "safeguards": {"relief": {"pfd_avg": 0.005, "tags": ["PSV"]}}}
    review = reviewed(ONE, proof_tests("A") + records, **top)
    assert review.hazards[0].required_rrf == close(5, 1e-5)
    assert "frequent-cause" in codes(review.sifs[0]) | codes(review)


def test_tests_that_the_design_lets_drift_are_not_called_close():
    members = [
        {"device": "d", "tags": "A", "first_proof_test": "4 mo"},
        {"device": "d", "tags": "B", "first_proof_test": "6 mo", "proof_test_interval": "9 mo"},
    ]
    of_a = proof_tests("A", on=["2021-05-01", "2022-05-01", "2023-05-01"])
    of_b = proof_tests("B", on=["2021-07-01", "2022-04-01", "2023-01-01", "2023-10-01"])
    assert one(whole({"vote": "1oo2", "beta": 0.1, "members": members}), of_a + of_b).findings == []


def test_the_records_of_one_cause_do_not_clear_another_of_the_demands():
    """Three demands make both causes ten times as frequent. The first's own failures show twenty times."""
    made = hazard(rate="0.05 /y", tags=["LV"])
    made["causes"].append({"name": "Other", "rate": "0.05 /y"})
    review = reviewed(ONE, proof_tests("A") + demands("F1", 3) + failures("LV", 3), hazard=[made])
    assert review.hazards[0].demand_rate == close((1 + 0.5) / YEAR, 1e-5)
