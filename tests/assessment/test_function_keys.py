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
