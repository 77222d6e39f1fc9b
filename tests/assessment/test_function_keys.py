"""The CSU as a target, failing during a demand, energise to trip, and a demand that is only low or high.

The channel has λDU = 1,000 FIT and yearly tests: a PFDavg of 4.367e-3, a PFH of 9.956e-7 and an MDT of 0.5 y.
"""

import pytest
from helpers import IDEAL, SOUND, YEAR, close, codes, refused, result, text, whole

DEVICES = {"d": SOUND | {"lambda_du": "1000 FIT"}} | IDEAL


def channel(analysis=None, p_tif=None, **keys):
    sensor = {"device": "d"} | ({} if p_tif is None else {"p_tif": p_tif})
    return result(whole(sensor, **keys), DEVICES, analysis=analysis)


def test_the_csu_is_a_target():
    assert [channel(p_tif=1e-3, target_csu=limit).verdict for limit in (5.4e-3, 5.3e-3)] == ["pass", "fail"]
    assert "csu-unproven" in codes(channel(target_csu=5e-3))


def test_the_csu_is_judged_at_the_confidence():
    assert channel({"samples": 500, "confidence": 0.9}, p_tif=1e-3, target_csu=6e-3).verdict == "fail"


def test_the_csu_must_hold_over_whole_cycles():
    """Tests every 4 years give 1.56e-2 over 10 years, and 1.73e-2 over 12."""
    found = channel(p_tif=1e-3, target_csu=1.7e-2, proof_test_interval="4 y")
    assert codes(found, "blocker") == {"unfinished-test-cycle"}
    assert "CSU" in found.reasons[0]


def test_a_csu_in_a_worse_band_is_a_warning():
    assert "csu-below-sil" in codes(channel(p_tif=6e-3, target_sil=2))
    assert "csu-below-sil" not in codes(channel(p_tif=5e-3, target_sil=2))
    assert "csu-below-sil" not in codes(channel(p_tif=6e-3, target_sil=2, target_csu=0.02))


def test_the_hold_failure_rate_takes_the_place_of_the_pfh():
    """Eq. 13 of Innal et al. adds the rate times the share of time in a demand, here 0.01/1.01."""
    held, not_held = (channel(demand_duration="0.1 y", hold_failure_rate=rate) for rate in ("1e-4 /h", 0))
    assert held.hazard_rate - not_held.hazard_rate == close(1e-4 * 0.01 / 1.01, 1e-5)


def test_the_chain_does_not_confirm_a_hold_failure_rate():
    keys = {"demand_duration": "0.1 y", "hold_failure_rate": "1e-4 /h", "tolerable_hazard_rate": "1.1e-6 /h"}
    assert codes(channel(**keys), "blocker") == {"hazard-rate-margin"}


def test_a_hold_failure_rate_without_a_duration_counts():
    assert "setting-unused" in codes(channel(hold_failure_rate="1e-4 /h"))
    assert channel(hold_failure_rate="1e-4 /h", tolerable_hazard_rate="1e-6 /h").verdict == "incomplete"


def test_energise_to_trip_blocks_until_it_is_accepted():
    assert codes(channel(energise_to_trip=True), "blocker") == {"energise-to-trip"}
    accepted = [{"code": "energise-to-trip", "reason": "The supply is the device d"}]
    assert channel(energise_to_trip=True, accepted=accepted).verdict == "pass"


@pytest.mark.parametrize(("demand", "measure", "by_architecture"), [("low", "pfd_avg", 2), ("High", "pfh", 1)])
def test_a_demand_that_is_only_low_or_high(demand, measure, by_architecture):
    found = channel(demand_rate=demand)
    assert (found.mode, found.measure, found.sil.by_architecture) == (demand.lower(), measure, by_architecture)
    assert (found.demand_rate, found.hazard_rate, found.criterion_mode, found.verdict) == (None, None, None, "pass")
    assert found.mdt == close(YEAR / 2, 2e-3)
    assert "2 /y" in next(finding.message for finding in found.findings if finding.code == "no-demand-rate")


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"demand_rate": "low", "tolerable_hazard_rate": "1e-4 /y"}, "tolerable_hazard_rate"),
        ({"demand_rate": "high", "mode": "low", "mode_reason": "Agreed"}, "mode"),
    ],
)
def test_what_needs_a_rate_is_refused_without_one(keys, key):
    (problem,) = refused(text(whole({"device": "d"}, **keys), DEVICES))
    assert problem.key == f"sif[1].{key}"


def sensor(group, device, **keys):
    return result(
        whole({"device": "d", **group}, **keys), DEVICES | {"d": DEVICES["d"] | device}, {"mission_time": "20 y"}
    )


def test_a_cause_across_groups_counts_in_the_csu_like_the_votes_own():
    """Both add β × p_tif = 5e-4."""
    pair, cause = {"vote": "1oo2", "tags": ["A", "B"]}, [{"device": "d", "tags": ["A", "B"], "beta": 0.1}]
    own, across = (
        sensor(pair | {"beta": 0.1}, {"p_tif": 5e-3}),
        sensor(pair | {"beta": 0}, {"p_tif": 5e-3}, common_cause=cause),
    )
    assert [found.csu - found.pfd_avg for found in (own, across)] == [close(5e-4, 1e-4)] * 2


def test_independent_tests_do_not_spread_wear():
    """Integrating over random test dates gives at least 1.2e-3, where the averages give 8.7e-4."""
    worn = {"lambda_du": 0, "wear_out": {"shape": 4, "scale": "20.5 y"}}
    found = sensor({"vote": "1oo2", "beta": 0.02, "test_regime": "independent"}, worn, target_sil=3)
    assert codes(found, "blocker") == {"independent-optimistic"}


def test_a_pass_may_not_rest_on_the_cycle_before_the_first_test_error():
    """λT/2 + 0.8 × 0.01 = 9.7e-3 over the mission, and 1.17e-2 in each later cycle."""
    found = sensor({"test_error": 0.01, "proof_test_interval": "4 y"}, {"lambda_du": "100 FIT"}, target_sil=2)
    assert codes(found, "blocker") == {"unfinished-test-cycle"}


@pytest.mark.parametrize(
    ("of_device", "of_group", "blocked"),
    [({"test_error": 1e-4}, {}, True), ({}, {"test_error": 0.01}, True), ({}, {"test_error": 1e-4}, False)],
)
def test_the_test_error_of_a_shared_device_is_never_taken_for_redundant(of_device, of_group, blocked):
    pair = {"vote": "1oo2", "beta": 0.1, "device": ["d", "ideal"], "tags": [["X", "A"], ["X", "B"]]}
    found = sensor(pair | of_group, {"lambda_du": "100 FIT", **of_device}, target_sil=2)
    assert ("shared-test-error" in codes(found)) == blocked


@pytest.mark.parametrize("demand", ["high", "continuous"])
def test_a_part_that_seldom_moves_is_at_low_demand(demand):
    part = SOUND | {"b10d": 1e5, "operations": "0.2 /y", "dc": 0}
    found = result(whole({"device": "d"}, demand_rate=demand), DEVICES | {"d": part})
    assert {"b10d-at-low-demand", "few-operations"} <= codes(found)


@pytest.mark.parametrize(("scale", "warned"), [("200 y", True), ("25 y", False)])
def test_wear_that_answers_a_useful_life_must_show_a_rise(scale, warned):
    """At 20 years its rate is 17 FIT, or 8,767 FIT."""
    found = sensor({}, {"useful_life": "10 y", "wear_out": {"shape": 3, "scale": scale}})
    assert ("little-wear" in codes(found)) == warned


@pytest.mark.parametrize(
    ("key", "own", "better"),
    [("proof_test_interval", "never", "1 y"), ("mttr", "never", "8 h"), ("p_tif", 0.01, 0), ("test_error", 0.01, 0)],
)
def test_a_devices_own_shortcoming_is_not_overruled_silently(key, own, better):
    assert "shortcoming-overruled" in codes(sensor({}, {key: own}, **{key: better}))
    assert "shortcoming-overruled" not in codes(sensor({}, {key: own}))


def test_lower_factors_than_a_devices_own_are_a_lowered_beta():
    found = sensor({"vote": "2oo3", "mgl_factors": [0.02, 0.3]}, {"ccf_model": "mgl", "mgl_factors": [0.2, 0.5]})
    assert "beta-lowered" in codes(found)


def test_a_factor_may_not_undercut_the_shock_model_beside_it():
    """For a 2oo3, C is 3 − 2p = 2.4."""
    shocks = {"vote": "2oo3", "beta": 0.1, "ccf_model": "bfr", "shock_probability": 0.3}
    assert ["setting-overruled" in codes(sensor(shocks | {"ccf_factor": c}, {})) for c in (1, 2.4)] == [True, False]


def test_a_bypass_without_tests_has_no_effect():
    assert "setting-unused" in codes(sensor({"proof_test_interval": "never", "test_duration": "100 h"}, {}))
