"""Both sides of every boundary. A certified device gives a function exactly the figures that it states."""

import pytest
from helpers import IDEAL, SOUND, YEAR, close, codes, refused, result, text, whole

EVIDENCE = {key: SOUND[key] for key in ("type", "sc", "source", "lambda_s")} | {"hft": 2}


def certified(pfd, pfh, analysis=None, **sif):
    device = {**EVIDENCE, "pfd_avg": pfd, "pfh": f"{pfh} /h", "certified_interval": "1 y"}
    return result(whole({"device": "d"}, **sif), {"d": device, **IDEAL}, analysis=analysis)


@pytest.mark.parametrize("sil", [1, 2, 3, 4])
@pytest.mark.parametrize(("factor", "reached"), [(0.9999, True), (1, False), (1.0001, False)])
def test_sil_by_pfd(sil, factor, reached):
    found = certified(10.0**-sil * factor, 10.0**-sil / 4380, target_sil=sil)
    assert (found.measure, found.sil.by_measure) == ("pfd_avg", sil if reached else sil - 1)
    assert found.verdict == ("pass" if reached else "fail")


@pytest.mark.parametrize("sil", [1, 2, 3, 4])
@pytest.mark.parametrize(("factor", "reached"), [(0.9999, True), (1, False), (1.0001, False)])
def test_sil_by_pfh(sil, factor, reached):
    found = certified(1e-9, 10.0 ** -(sil + 4) * factor, target_sil=sil, demand_rate="continuous")
    assert (found.measure, found.sil.by_measure) == ("pfh", sil if reached else sil - 1)
    assert found.verdict == ("pass" if reached else "fail")


def test_nothing_is_better_than_sil_4():
    assert certified(1e-9, 1e-13).sil.achieved == 4


def test_a_function_that_is_mostly_failed_cannot_pass_on_its_low_pfh():
    found = certified(0.9, 5e-6, demand_rate="continuous")
    assert (found.pfh, found.vesely_rate, found.verdict) == (close(5e-6), close(5e-5), "fail")
    assert "vesely-rate" in codes(found)


@pytest.mark.parametrize(
    ("product", "mode"), [(0.9999, "low"), (1, "high"), (99.99, "high"), (100, "continuous"), (1e4, "continuous")]
)
def test_mode_by_the_criterion(product, mode):
    found = certified(1e-3, 1e-7, demand_rate=f"{product / 1e4} /h")
    assert (found.mdt, found.demand_product, found.mode) == (close(1e4), close(product), mode)


def test_the_continuous_threshold_can_be_moved():
    assert certified(1e-3, 1e-7, {"continuous_threshold": 10}, demand_rate="1e-3 /h").mode == "continuous"


@pytest.mark.parametrize(("rate", "mode"), [("1 /y", "low"), ("1.0001 /y", "high"), ("continuous", "continuous")])
def test_mode_by_the_standards_rule(rate, mode):
    found = certified(1e-4, 1e-7, {"mode_rule": "iec61508"}, demand_rate=rate)
    assert found.mode == found.standard_mode == mode


def test_without_hidden_failures_the_standards_rule_decides():
    device = {**SOUND, "lambda_du": 0, "lambda_dd": "100 FIT", "mttr": "8 h"}
    found = result(whole({"device": "d"}, demand_rate="2 /y"), {"d": device, **IDEAL})
    assert (found.mdt, found.mode) == (None, "high")


def test_meeting_the_target_by_the_criterion_alone_is_no_pass():
    """Two demands a year and an MDT of 100 h: SIL 3 by PFDavg, and SIL 1 by PFH."""
    arguments = {"pfd": 5e-4, "pfh": 5e-6, "demand_rate": "2 /y", "target_sil": 2}
    found = certified(**arguments)
    assert (found.mode, found.sil.by_criterion, found.sil.by_standard_rule) == ("low", 3, 1)
    assert (found.verdict, codes(found, "blocker")) == ("incomplete", {"mode-not-stated"})
    assert "mode-rules-disagree" in codes(found, "warning")
    assert certified(**arguments, mode="high", mode_reason="Agreed").verdict == "fail"


def test_a_stated_mode_clears_the_blocker_but_excuses_no_pfd_at_low_demand():
    arguments = {"pfd": 2e-2, "pfh": 5e-7, "target_sil": 2}
    stated = {"mode": "high", "mode_reason": "Agreed"}
    assert certified(**arguments, demand_rate="0.5 /y").verdict == "incomplete"
    assert certified(**arguments, demand_rate="0.5 /y", **stated).verdict == "pass"
    assert certified(**arguments, demand_rate="0.1 /y", **stated).verdict == "fail"


def test_low_mode_is_refused_above_one_demand_a_year():
    sif = whole({"device": "ideal"}, demand_rate="1.1 /y", mode="low", mode_reason="Wished")
    assert [(p.code, p.key) for p in refused(text(sif, IDEAL))] == [("conflict", "sif[1].mode")]


@pytest.mark.parametrize(
    ("key", "met", "missed"),
    [
        ("target_pfd", 2e-3, 1.999e-3),
        ("target_rrf", 500, 500.1),
        ("target_pfh", "1.003e-7 /h", "1e-7 /h"),
        ("tolerable_hazard_rate", "1.63e-4 /y", "1.62e-4 /y"),  # w_d·P·F/(F + w_d·P) = 1.628e-4 /y
    ],
)
@pytest.mark.parametrize("mode", [{}, {"mode": "high", "mode_reason": "Agreed"}])
def test_numeric_targets_hold_whatever_the_mode(key, met, missed, mode):
    assert certified(2e-3, 1e-7, **{key: met}, **mode).verdict == "pass"
    assert certified(2e-3, 1e-7, **{key: missed}, **mode).verdict == "fail"


@pytest.mark.parametrize(("years", "verdict"), [(49.9, "pass"), (50.1, "fail")])
def test_the_target_on_spurious_trips(years, verdict):
    device = {**SOUND, "lambda_du": "10 FIT", "lambda_s": "0.01 /y"}
    sensor = {"vote": "1oo2", "device": "d", "beta": 0.1}
    found = result(whole(sensor, target_mttfs=f"{years} y"), {"d": device, **IDEAL})
    assert (found.mttfs, found.verdict) == (close(50 * YEAR), verdict)


@pytest.mark.parametrize(("allowed", "verdict"), [("5 s", "pass"), ("4.99 s", "fail")])
def test_response_times_add_up_along_the_slowest_path(allowed, verdict):
    devices = {
        name: {**SOUND, "lambda_du": "10 FIT", "response_time": f"{s} s"}
        for name, s in zip("abc", (1, 4, 3), strict=True)
    }
    sensor = {"vote": "1oo2", "beta": 0.1, "members": [{"device": ["a", "b"]}, {"device": "c"}]}
    assert result(whole(sensor, process_safety_time=allowed), devices | IDEAL).verdict == verdict


@pytest.mark.parametrize(
    ("allowed", "as_channel", "as_members"),
    [
        ("3.99 s", "fail", "fail"),
        ("4 s", "fail", "incomplete"),
        ("6.99 s", "fail", "incomplete"),
        ("7 s", "pass", "pass"),
    ],
)
def test_members_in_series_never_pass_where_their_channel_is_too_slow(allowed, as_channel, as_members):
    """Devices of 3 s and 4 s take 4 s side by side, and 7 s in turn."""
    devices = {name: {**SOUND, "lambda_du": "10 FIT", "response_time": f"{s} s"} for name, s in (("a", 3), ("b", 4))}
    groups = [{"device": ["a", "b"]}, {"vote": "2oo2", "members": [{"device": "a"}, {"device": "b"}]}]
    verdicts = [result(whole(group, process_safety_time=allowed), devices | IDEAL).verdict for group in groups]
    assert verdicts == [as_channel, as_members]


@pytest.mark.parametrize(
    ("allowed", "blockers"),
    [
        ("8.99 s", {"slow-diagnostics"}),
        ("9 s", {"response-time-order"}),
        ("11.99 s", {"response-time-order"}),
        ("12 s", set()),
    ],
)
def test_a_self_test_must_fit_beside_members_that_act_in_turn(allowed, blockers):
    """A self-test every 5 s, and members of 3 s and 4 s: 5 + 4 = 9 s side by side, and 5 + 3 + 4 = 12 s in turn."""
    devices = {
        "solenoid": {**SOUND, "lambda_du": "10 FIT", "lambda_dd": "100 FIT", "response_time": "3 s"},
        "valve": {**SOUND, "lambda_du": "20 FIT", "response_time": "4 s"},
    }
    group = {"vote": "2oo2", "members": [{"device": name} for name in devices]}
    sif = {"demand_rate": "continuous", "target_sil": 1, "process_safety_time": allowed}
    sif |= {"detected_faults": "vote_to_trip", "diagnostic_interval": "5 s"}

    def accepting(*names):
        accepted = [{"code": code, "reason": "Made up"} for code in ("unprotected-time", *names)]
        return result(whole(group, accepted=accepted, **sif), devices | IDEAL)

    found = accepting()
    assert codes(found, "blocker") - {"unprotected-time"} == blockers
    assert found.verdict == ("incomplete" if blockers else "pass")
    assert accepting("response-time-order").verdict == ("incomplete" if "slow-diagnostics" in blockers else "pass")
