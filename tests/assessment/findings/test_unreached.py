"""What is stated counts: a setting that reaches nothing is named, and blocks where a better value takes its place."""

import pytest
from helpers import SOUND, result

DEVICES = {
    "d": {**SOUND, "lambda_du": "100 FIT", "lambda_dd": "100 FIT", "partial_test_coverage": 0.3},
    "e": {**SOUND, "lambda_du": "100 FIT"},
}
ONE, PAIR = {"device": "d"}, {"vote": "1oo2", "device": "d", "beta": 0.05}


def named(sensor, groups=None, **sif):
    found = result({"sensor": sensor, **sif}, DEVICES, {"beta": 0.05}, groups=groups or {})
    return {f.subject: f.level for f in found.findings if f.code in ("setting-overruled", "setting-unused")}


def around(inner, vote="2oo2", **keys):
    return {"vote": vote, "members": [inner, inner], **keys}


@pytest.mark.parametrize(
    ("key", "better", "worse"),
    [
        ("proof_test_interval", "1 y", "4 y"),
        ("first_proof_test", "6 mo", "1 y"),
        ("proof_test_coverage", 0.9, 0.6),
        ("partial_test_interval", "1 mo", "3 mo"),
        ("overhaul_interval", "5 y", "8 y"),
        ("diagnostic_interval", "1 s", "1 h"),
        ("mttr", "8 h", "72 h"),
        ("mrt", "8 h", "72 h"),
        ("detected_faults", "degrade", "repair"),
        ("ccf_model", "beta", "pds2013"),
        ("p_tif", 1e-5, 1e-4),
        ("test_regime", "staggered", "simultaneous"),
        ("test_regime", "independent", "simultaneous"),
        ("test_duration", 0, "4 h"),
        ("demands_as_tests", True, False),
    ],
)
def test_a_value_that_every_nearer_one_overrides(key, better, worse):
    def findings(outer, inner):
        vote = {**PAIR, "vote": "2oo3", key: inner}
        return named(vote, **{key: outer}), named(around(vote, spurious_vote=1, **{key: outer}))

    assert findings(worse, better) == ({key: "blocker"}, {f"sensor.{key}": "blocker"})
    assert findings(better, worse) == ({key: "note"}, {f"sensor.{key}": "note"})


@pytest.mark.parametrize(
    ("sensor", "sif", "expected"),
    [
        (around(PAIR, beta=0.1), {}, {"sensor.beta": "blocker"}),
        (around(PAIR, beta=0.05), {}, {}),
        (around(ONE, beta=0.1), {}, {}),
        (around(PAIR, "1oo2", beta=0.1), {}, {}),
        (around(PAIR, beta_d=0.1), {}, {"sensor.beta_d": "blocker"}),
        (around(PAIR, ccf_factor=2), {}, {"sensor.ccf_factor": "blocker"}),
        ({"members": [PAIR], "beta": 0.1}, {}, {"sensor.beta": "blocker"}),
        (around({**ONE, "beta": 0.1}, "1oo2"), {}, {"sensor.1.beta": "blocker", "sensor.2.beta": "blocker"}),
        (around({**ONE, "beta": 0.02}, "1oo2"), {}, {"sensor.1.beta": "note", "sensor.2.beta": "note"}),
        ({**ONE, "beta": 0.1}, {}, {"sensor.beta": "note"}),
        (PAIR, {"beta": 0.1}, {"beta": "blocker"}),
        ({**PAIR, "hft_route": "iec61511"}, {"hft_route": "route_1h"}, {"hft_route": "blocker"}),
        ({**PAIR, "hft_route": "route_1h"}, {"hft_route": "iec61511"}, {"hft_route": "note"}),
        ({**PAIR, "vote": "1oo2D", "switch_over": 0.99}, {"switch_over": 0.9}, {"switch_over": "blocker"}),
        ({**PAIR, "switch_over": 0.9}, {}, {"sensor.switch_over": "note"}),
        ({**ONE, "test_regime": "staggered"}, {}, {"sensor.test_regime": "note"}),
        ({**PAIR, "device": "e", "beta_d": 0.01}, {}, {"sensor.beta_d": "note"}),
        (ONE, {"demand_rate": "continuous", "demand_duration": "1 h"}, {"demand_duration": "note"}),
        (
            around({**ONE, "test_regime": "simultaneous"}, "1oo2", test_regime="staggered"),
            {},
            {"sensor.1.test_regime": "blocker", "sensor.2.test_regime": "blocker"},
        ),
        (
            {**PAIR, "vote": "2oo3", "beta": 0, "ccf_model": "pds2013", "tags": list("ABC")},
            {"common_cause": [{"device": "d", "tags": list("ABC"), "beta": 0.1}]},
            {"sensor.ccf_model": "blocker"},
        ),
    ],
)
def test_a_value_in_a_place_that_has_no_use_for_it(sensor, sif, expected):
    assert named(sensor, **sif) == expected


def test_an_interval_beside_use_that_the_members_override():
    pair = around({**ONE, "proof_test_interval": "1 y"}, "1oo2")
    assert named({"use": "pair", "proof_test_interval": "4 y"}, {"pair": pair}) == {
        "sensor.proof_test_interval": "blocker"
    }


def test_ordinary_overrides_say_nothing():
    yearly = {**ONE, "proof_test_interval": "1 y"}
    assert named({"vote": "1oo2", "members": [yearly, ONE], "proof_test_interval": "4 y"}) == {}
    assert named(yearly, proof_test_interval="4 y", logic=ONE) == {}
    assert named({"use": "slow", "proof_test_interval": "1 y"}, {"slow": {**ONE, "proof_test_interval": "4 y"}}) == {}


def test_a_beta_that_serves_only_spurious_trips_is_queried_beside_a_lower_one():
    def queried(**sif):
        return [f.subject for f in result(sif, DEVICES).findings if f.code == "beta-for-trips-only"]

    leg = {"vote": "2oo2", "members": [ONE, {"device": "e"}], "beta": 0.1}
    assert queried(sensor=around(leg, "1oo2", beta=0.02)) == ["sensor.1.beta", "sensor.2.beta"]
    assert queried(sensor=around(leg, "1oo2", beta=0.1)) == []
    assert queried(sensor={"vote": "2oo2", "device": "d"}, logic=PAIR, beta=0.1) == ["beta"]
    assert queried(sensor={"vote": "2oo3", "device": "d"}, logic=PAIR, beta=0.1) == []
