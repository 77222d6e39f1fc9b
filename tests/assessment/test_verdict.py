"""The requirements, the achieved SIL and the reasons. A certified device gives a function its stated figures."""

import pytest
from helpers import IDEAL, SOUND, YEAR, close, codes, result, whole

CERTIFIED = {"pfd_avg": 2e-4, "pfh": "5e-8 /h", "certified_interval": "1 y", "hft": 2, "sc": 4, "source": "made up"}


def certified(device=None, analysis=None, **sif):
    data = {**CERTIFIED, "type": "A", "lambda_s": "0.1 /y", "response_time": "3 s", **(device or {})}
    return result(whole({"device": "d"}, **sif), {"d": data, **IDEAL}, analysis=analysis)


@pytest.mark.parametrize(
    ("device", "levels"), [({}, (3, 4, 4, 3)), ({"hft": 0}, (3, 2, 4, 2)), ({"sc": 1}, (3, 4, 1, 1))]
)
def test_the_achieved_sil_is_the_lowest_of_three(device, levels):
    sil = certified(device).sil
    assert (sil.by_measure, sil.by_architecture, sil.by_systematic, sil.achieved) == levels


@pytest.mark.parametrize(
    ("device", "sif", "reason"),
    [
        ({}, {"target_sil": 4}, "PFDavg is 2.0e-4, which reaches SIL 3; SIL 4 needs less than 1e-4."),
        (
            {"hft": 0},
            {"target_sil": 3},
            "The architecture of the sensor subsystem (HFT 0, iec61511) allows SIL 2, not SIL 3.",
        ),
        ({"sc": 2}, {"target_sil": 3}, "The systematic capability of the sensor subsystem is SC 2; SIL 3 needs SC 3."),
        ({}, {"target_pfd": 1e-4}, "PFDavg is 2.0e-4; it must be at most 1e-4."),
        ({}, {"target_rrf": 6000}, "Risk reduction factor is 5,000; it must be at least 6,000."),
        ({}, {"target_pfh": "4e-8 /h"}, "PFH is 5.0e-8 /h; it must be at most 4e-8 /h."),
        ({}, {"target_mttfs": "11 y"}, "Mean time to a spurious trip is 10 y; it must be at least 11 y."),
        ({}, {"tolerable_hazard_rate": "1e-5 /y"}, "Hazard rate is 1.9e-5 /y; it must be at most 1e-5 /y."),
        ({}, {"process_safety_time": "2 s"}, "Response time is 3 s; it must be at most 2 s."),
    ],
)
def test_a_failure_has_its_one_reason(device, sif, reason):
    found = certified(device, **sif)
    assert (found.verdict, found.reasons) == ("fail", [reason])


def test_a_subsystem_that_just_meets_the_target_is_not_blamed():
    devices = {name: {**CERTIFIED, "hft": hft, "sc": sc} for name, hft, sc in (("weak", 0, 2), ("enough", 1, 3))}
    found = result(
        {"target_sil": 3, "sensor": {"device": "enough"}, "logic": "none", "final_element": {"device": "weak"}}, devices
    )
    assert ["final element" in reason for reason in found.reasons] == [True, True]


def test_a_target_that_is_reached_exactly_is_met():
    hazard = certified(demand_rate="continuous").hazard_rate
    found = certified(demand_rate="continuous", target_mttfs="10 y", tolerable_hazard_rate=f"{hazard} /h")
    assert (hazard, found.verdict) == (close(5e-8), "pass")


def test_a_response_time_that_is_not_known_is_not_met():
    sif = whole({"device": "d"}, process_safety_time="9 s")
    accepted = [{"code": "response-time-missing", "subject": "d", "reason": "It is a relay"}]
    found = result({**sif, "accepted": accepted}, {"d": CERTIFIED, **IDEAL})
    assert (found.verdict, found.requirements[-1].met, "accepted" in found.reasons[0]) == ("pass", None, True)
    assert result({"sensor": {"device": "ideal"}, "process_safety_time": "9 s"}, IDEAL).requirements[-1].met is None


def test_failing_during_a_demand_adds_to_the_hazard_rate():
    """A demand that is on for w_d·d/(1 + w_d·d) = half of the time adds half of the PFH."""
    short, long = (certified(demand_rate="1 /y", **keys).hazard_rate for keys in ({}, {"demand_duration": "1 y"}))
    assert long - short == close(2.5e-8, 1e-4)


@pytest.mark.parametrize(("tolerable", "blocked"), [(1.25e-5, True), (1.45e-5, False)])
def test_the_hazard_rate_must_hold_over_whole_cycles_too(tolerable, blocked):
    """w_d·λ·T/2 is 1.4e-5 /y with tests every 8 y, and 15 % less over a mission of 10 y."""
    sif = whole(
        {"device": "d", "proof_test_interval": "8 y"}, demand_rate="1e-3 /y", tolerable_hazard_rate=f"{tolerable} /y"
    )
    found = result(sif, {"d": {**SOUND, "lambda_du": f"{3.5e-3 / YEAR} /h"}, **IDEAL})
    messages = [finding.message for finding in found.findings if finding.code == "unfinished-test-cycle"]
    assert ["the hazard rate is 1.4e-5 /y in place of 1.2e-5 /y" in message for message in messages] == [True] * blocked


def test_a_risk_reduction_factor_must_hold_over_whole_cycles_too():
    sif = whole({"device": "d", "proof_test_interval": "8 y"}, demand_rate="1e-3 /y", target_rrf=280)
    found = result(sif, {"d": {**SOUND, "lambda_du": "1e-3 /y"}, **IDEAL})
    (blocker,) = found.open_findings("blocker")
    assert "Over whole cycles PFDavg is 4.0e-3 in place of 3.4e-3, which" in blocker.message


def test_a_deciding_formula_does_not_lower_the_hazard_rate_of_a_continuous_demand():
    device = {**SOUND, "lambda_du": "10 FIT", "lambda_dd": "90 FIT"}
    found = result(
        whole({"device": "d"}, demand_rate="continuous"), {"d": device, **IDEAL}, analysis={"method": "iec61508"}
    )
    assert (found.pfh, found.hazard_rate, codes(found, "blocker")) == (close(1e-8), close(1e-7, 1e-4), set())
