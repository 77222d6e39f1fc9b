"""Ordinary projects whose verdict once depended on how they were written down. All figures are made up.

Unless a test gives a closed form, its expected values come from a direct integration apart from this package.
"""

import pytest
from helpers import SOUND, close, codes, project, refused, result, text

import sifverify

DEFAULTS = {"mission_time": "20 y", "mttr": "8 h"}
SENSORS = {"device": "pt", "vote": "1oo2", "beta": 0.05}


def rated(**rates):
    return {name: {**SOUND, "lambda_du": f"{rate} FIT"} for name, rate in {"pt": 50, **rates}.items()}


def loop(final_element, devices, defaults=None, analysis=None, **sif):
    sif = {"target_sil": 3, "sensor": SENSORS, "logic": "none", "final_element": final_element, **sif}
    return result(sif, devices, {**DEFAULTS, **(defaults or {})}, analysis)


def subjects(outcome, code):
    return [finding.subject for finding in outcome.findings if finding.code == code]


def message(outcome, code):
    return next(finding.message for finding in outcome.findings if finding.code == code)


@pytest.mark.parametrize("written", [{"device": "v"}, {"members": [{"device": "v"}] * 2}])
def test_a_device_keeps_its_beta_among_members(written):
    devices = rated(v=2500)
    devices["v"]["beta"] = 0.1
    found = loop({"vote": "1oo2", **written}, devices, {"beta": 0.02})
    assert (found.verdict, found.pfd_avg) == ("fail", close(1.235e-3, 5e-4))


def test_unlike_members_take_the_highest_beta_of_their_devices_and_lowering_it_is_queried():
    devices = rated(v=2500, w=2500)
    devices["w"]["beta"] = 0.1
    pair = {"vote": "1oo2", "members": [{"device": "v"}, {"device": "w"}]}
    assert loop(pair, devices, {"beta": 0.02}).pfd_avg == loop({**pair, "beta": 0.1}, devices).pfd_avg
    assert subjects(loop({**pair, "beta": 0.05}, devices), "beta-lowered") == ["w"]


def test_a_device_whose_table_ends_before_a_vote_over_members_leaves_it_to_the_function():
    devices = rated(v=100, w=100)
    devices["w"]["ccf_model"] = "iec61508"
    six = {"vote": "5oo6", "beta": 0.1, "members": [{"device": "v"}] * 5 + [{"device": "w"}]}
    assert loop(six, devices).groups[1].settings["ccf_model"].value == "beta"


@pytest.mark.parametrize("written", [{"device": "v"}, {"members": [{"device": "v"}] * 2}])
def test_staggered_members_are_staggered_channels(written):
    found = loop({"vote": "1oo2", "beta": 0.1, "test_regime": "staggered", **written}, rated(v=2500))
    assert (found.pfd_avg, subjects(found, "staggered-tests")) == (close(6.393e-4, 1e-4), ["final_element"])


@pytest.mark.parametrize("table", ["function", "defaults"])
def test_a_general_partial_test_coverage_reaches_the_final_element_alone(table):
    stroke = {"partial_test_interval": "1 mo", "partial_test_coverage": 0.6}
    parts = {"sensor": {"device": "switch"}, "logic": {"device": "relay"}, "target_sil": 2}
    own, defaults = (stroke, {}) if table == "function" else ({}, stroke)
    found = loop({"device": "v"}, rated(switch=1500, relay=200, v=1500), defaults, **parts, **own)
    assert (found.verdict, found.pfd_avg) == ("fail", close(1.036e-2, 5e-4))
    assert "switch and relay" in message(found, "partial-test-final-only")


def test_a_valve_that_a_layer_shares_is_stroked_there_too():
    valve, stroke = {"device": "v", "tags": "XV"}, {"partial_test_interval": "1 mo", "partial_test_coverage": 0.6}
    found = loop(valve, rated(v=1500), stroke, layers=[valve])
    assert found.layers[0].pfd_avg == found.subsystems["final_element"].pfd_avg


def test_a_sensor_that_falls_back_on_its_own_partial_coverage_still_loads():
    devices = rated(v=100)
    devices["pt"]["partial_test_coverage"] = 0.9
    general = {"partial_test_interval": "3 mo", "partial_test_coverage": 0.5, "proof_test_coverage": 0.8}
    cut = {**general, "sensor": {**SENSORS, "partial_test_coverage": 0.8}}
    assert loop({"device": "v"}, devices, **general).pfd_avg == loop({"device": "v"}, devices, **cut).pfd_avg


def test_a_partial_coverage_above_the_proof_test_s_is_refused_though_a_sensor_is_the_same_device():
    sif = {"sensor": {"device": "v"}, "final_element": {"device": "v", "proof_test_coverage": 0.6}}
    (problem,) = refused(text({**sif, "partial_test_interval": "3 mo", "partial_test_coverage": 0.8}, rated(v=100)))
    assert (problem.code, problem.key) == ("conflict", "sif[1].partial_test_coverage")


def test_a_device_added_in_series_lowers_nothing():
    """β·√(U1·U2) and the pair of independent failures, beside 1.1e-5 for the sensors."""
    devices = rated(v=600, solenoid=600, k=150)
    devices["v"]["proof_test_coverage"] = 0.6
    without, with_it = (
        loop({"vote": "1oo2", "beta": 0.1, "members": [{"device": series}, {"device": "k"}]}, devices).pfd_avg
        for series in (["v"], ["solenoid", "v"])
    )
    assert (without, with_it) == (close(4.1e-4, 0.012), close(4.4e-4, 0.012))


@pytest.mark.parametrize("order", [1, -1])
def test_bypasses_follow_one_another_in_any_order_of_members(order):
    devices = rated(v1=700, v2=700, v3=1500, k=1000)
    both = [{"device": "v1", "test_duration": "24 h"}, {"device": "v2", "test_duration": "12 h"}][::order]
    either = [{"device": "v3", "test_duration": "12 h"}, {"device": "k", "test_duration": "6 h"}][::order]
    assert loop({"vote": "2oo2", "members": both}, devices, sensor={"device": "pt"}).pfd_avg == close(1.023e-2, 5e-4)
    assert loop({"vote": "1oo2", "beta": 0.1, "members": either}, devices).pfd_avg == close(5.938e-4, 1e-4)


def long_cycle(mission, rate=250, interval="8 y", **keys):
    sif = {"sensor": {"device": "pt"}, "target_sil": 2, "demand_rate": "0.01 /y", "mission_time": mission, **keys}
    return loop({"device": "v"}, rated(pt=60, v=rate), {"proof_test_interval": interval}, **sif)


@pytest.mark.parametrize("keys", [{}, {"overhaul_interval": "20 y"}, {"overhaul_interval": "22 y"}])
def test_a_pass_that_rests_on_an_unfinished_cycle_is_none(keys):
    found = long_cycle("20 y", **keys)
    assert (found.verdict, found.pfd_avg) == ("incomplete", close(9.712e-3, 1e-4))
    assert "1.1e-2 in place of 9.7e-3" in message(found, "unfinished-test-cycle")
    assert [long_cycle(mission).verdict for mission in ("16 y", "24 y")] == ["fail", "fail"]


@pytest.mark.parametrize(("rate", "verdict"), [(226, "pass"), (228, "incomplete")])
def test_whole_cycles_against_a_closed_form(rate, verdict):
    """1 − (1 − exp(−λT))/λT is 1e-2 at λT = 0.020135, which is 287.3 FIT at 8 years. Repairs take 0.1 FIT of that."""
    assert long_cycle("20 y", rate).verdict == verdict


@pytest.mark.parametrize("overhaul", [{}, {"overhaul_interval": "12 y"}])
@pytest.mark.parametrize(("factor", "verdict"), [(1.003, "pass"), (0.997, "incomplete")])
def test_whole_cycles_leave_the_untested_failures_as_they_are(overhaul, factor, verdict):
    """Half of λ waits T/2 = 3 y. The rest waits 10 y, or (12²/2 + 8²/2)/20 = 5.2 y with the overhaul."""
    whole = 1e-8 * 8760 * (3 + (5.2 if overhaul else 10)) / 2
    devices = rated(pt=0, v=10)
    devices["v"] |= {"proof_test_coverage": 0.5, "mttr": 0}
    keys = {"target_sil": 1, "target_pfd": whole * factor, "demand_rate": "0.01 /y", "proof_test_interval": "6 y"}
    accepted = [{"code": "unfinished-overhaul-cycle", "reason": "The plant closes then"}]
    assert loop({"device": "v"}, devices, **keys, **overhaul, accepted=accepted).verdict == verdict


@pytest.mark.parametrize("sensor_months", [4, 5, 24, 60])
@pytest.mark.parametrize(("rate", "verdict"), [(457, "pass"), (461, "incomplete")])
def test_an_early_first_test_earns_no_fresh_start(sensor_months, rate, verdict):
    """Each whole cycle of 5 years reaches 1e-2 at λT = 0.020135, which is 459.7 FIT."""
    sensor = {"device": "pt", "proof_test_interval": f"{sensor_months} mo"}
    valve = {"device": "v", "proof_test_interval": "5 y", "first_proof_test": "1 y"}
    found = loop(valve, rated(pt=0.1, v=rate), sensor=sensor, target_sil=2, mission_time="15 y")
    assert (found.verdict, found.pfd_avg < 9.1e-3) == (verdict, True)


@pytest.mark.parametrize(("factor", "verdict"), [(1.003, "pass"), (0.997, "incomplete")])
def test_staggering_earns_no_fresh_start(factor, verdict):
    """In the long run a staggered pair has 5/8 of (λT)²/3 (course notes, eq. 4.5)."""
    pair = {"vote": "1oo2", "device": "v", "beta": 1e-9, "test_regime": "staggered", "proof_test_interval": "10 y"}
    whole = 5 / 24 * (1e-8 * 87600) ** 2
    assert loop(pair, rated(pt=0, v=10), {"mttr": 0}, target_pfd=factor * whole).verdict == verdict


@pytest.mark.parametrize(("mission", "verdict"), [("15 y", "fail"), ("20 y", "incomplete"), ("30 y", "fail")])
def test_a_pass_that_rests_on_an_unfinished_overhaul_cycle_is_none(mission, verdict):
    """λ·(0.8 × 0.5 y + 0.2 × 7.5 y) is 1.08e-2."""
    valve = {"device": "v", "proof_test_coverage": 0.8, "overhaul_interval": "15 y"}
    found = loop(valve, rated(pt=0.1, v=650), target_sil=2, mission_time=mission)
    assert (found.verdict, "unfinished-overhaul-cycle" in codes(found)) == (verdict, verdict == "incomplete")


def test_a_cause_on_one_shared_device_leaves_the_diverse_ones_queried():
    legs = [{"device": ["solenoid", valve], "tags": valve} for valve in "vw"]
    cause = {"device": "solenoid", "tags": ["v", "w"], "beta": 0.1}
    found = loop({"vote": "1oo2", "beta": 0, "members": legs}, rated(v=900, w=900, solenoid=100), common_cause=[cause])
    assert "covers v and w" in message(found, "low-beta")


def test_a_cycle_that_the_last_overhaul_ends_is_finished():
    found = long_cycle("20 y", 315, overhaul_interval="10 y")
    assert (found.verdict, found.pfd_avg) == ("pass", close(375e-9 * 8760 * 3, 0.01))  # gaps of 8, 2, 6 and 4 years


@pytest.mark.parametrize(
    ("keys", "analysis", "verdict"),
    [
        ({}, {}, "incomplete"),
        ({}, {"mode_rule": "iec61508"}, "pass"),
        ({"mode": "low", "mode_reason": "Agreed"}, {}, "pass"),
        ({"mode": "high", "mode_reason": "Agreed"}, {}, "fail"),
        ({"target_sil": 3}, {}, "fail"),
    ],
)
def test_a_target_that_only_the_standards_rule_meets_is_no_failure(keys, analysis, verdict):
    devices = rated(pt=40, plc=20, v=300)
    devices["pt"]["lambda_dd"] = "400 FIT"
    devices["plc"] |= {"lambda_dd": "2500 FIT", "proof_test_coverage": 0.99}
    devices["v"]["proof_test_coverage"] = 0.9
    sif = {"sensor": {"device": "pt"}, "logic": {"device": "plc"}, "target_sil": 2, "demand_rate": "1 /y", **keys}
    found = loop({"device": "v"}, devices, None, analysis, **sif)
    assert (found.verdict, "mode-not-stated" in codes(found)) == (verdict, verdict == "incomplete")
    assert found.requirements[0].met == {"pass": True, "incomplete": None, "fail": False}[verdict]


def test_a_stated_standards_rule_also_settles_a_failure():
    """SIL 2 by PFH, and SIL 1 by PFDavg, at low demand by the standards' rule."""
    sif = {"target_sil": 2, "demand_rate": "1 /y", "proof_test_interval": "10 y"}
    verdicts = [
        loop({"device": "v"}, rated(v=400), None, {"mode_rule": rule}, **sif).verdict for rule in ("mdt", "iec61508")
    ]
    assert verdicts == ["incomplete", "fail"]


@pytest.mark.parametrize("overhaul", [{}, {"overhaul_interval": "20 y"}, {"overhaul_interval": "239 mo"}])
def test_a_late_overhaul_silences_no_blocker(overhaul):
    devices = rated(v=800)
    devices["v"]["proof_test_coverage"] = 0.7
    found = loop({"vote": "1oo2", "device": "v", "beta": 0.02, "test_regime": "independent", **overhaul}, devices)
    assert (found.verdict, "1.1e-3" in message(found, "independent-optimistic")) == ("incomplete", True)


@pytest.mark.parametrize(
    ("hft", "keys", "blocked"),
    [
        (1, {"proof_test_interval": "3 y"}, True),
        (1, {"first_proof_test": "2 y"}, True),
        (1, {"proof_test_interval": "12 mo"}, False),
        (0, {"proof_test_interval": "3 y"}, False),
    ],
)
def test_a_redundant_certificate_is_not_stretched(hft, keys, blocked):
    skid = {"pfd_avg": 2.73e-4, "certified_interval": "1 y", "hft": hft, "sc": 3, "source": "made up"}
    found = loop({"device": "skid", **keys}, {**rated(), "skid": skid}, target_sil=2)
    assert (found.verdict == "incomplete", subjects(found, "certificate-stretched") == ["skid"]) == (blocked, blocked)


def ladder(inner, outer, **keys):
    return {
        "vote": outer,
        "members": [{"vote": inner, "device": "pt", "tags": list(p)} for p in ("AB", "BC", "AC")],
        **keys,
    }


@pytest.mark.parametrize("sensor", [ladder("2oo2", "1oo3"), ladder("1oo2", "3oo3")])
def test_a_vote_drawn_as_a_ladder_is_told_how_to_be_written(sensor):
    def assessed(model, **sif):
        return loop(
            {"vote": "1oo2", "device": "k"},
            rated(pt=1200, k=50),
            {"ccf_model": model, "beta": 0.1},
            sensor=sensor,
            **sif,
        )

    assert 'vote = "2oo3"' in message(assessed("pds2013"), "members-share-tags")
    assert "members-share-tags" not in codes(assessed("beta"))
    covered = assessed("pds2013", common_cause=[{"device": "pt", "tags": list("ABC"), "beta": 0.1}])
    assert ("members-share-tags" in codes(covered), covered.pfd_avg > 1.163e-3) == (False, True)


def test_a_valve_that_backs_up_two_others_is_no_ladder():
    pairs = [{"vote": "1oo2", "device": "v", "tags": ["main", branch]} for branch in ("A", "B")]
    assert (
        loop({"vote": "2oo2", "members": pairs}, rated(v=100), {"ccf_model": "pds2013", "beta": 0.1}).verdict == "pass"
    )


@pytest.mark.parametrize(
    ("keys", "target", "verdict", "allowed"),
    [
        ({}, 1, "pass", 1),
        ({}, 2, "incomplete", None),
        ({}, 4, "fail", None),
        ({"lambda_s": 0}, 2, "fail", 1),
        ({"sff": 0.5}, 2, "fail", 1),
        ({"lambda_dd": "750 FIT"}, 2, "pass", 2),
    ],
)
def test_route_1h_without_a_safe_rate_is_missing_evidence_where_that_decides(keys, target, verdict, allowed):
    devices = rated(pt=1, v=500)
    del devices["v"]["lambda_s"]
    devices["v"] |= keys
    found = loop({"device": "v", "hft_route": "route_1h"}, devices, target_sil=target)
    assert (found.verdict, found.subsystems["final_element"].sil_by_architecture) == (verdict, allowed)


def test_a_cause_across_a_vote_also_fails_its_pairs():
    """2·β·λT/2 and (λT)², with the whole rate kept."""
    sensor = {"vote": "2oo3", "beta": 0, "members": [{"device": "pt", "tags": tag} for tag in "ABC"]}
    cause = {"device": "pt", "tags": list("ABC"), "beta": 0.15}
    found = loop(
        {"vote": "1oo2", "device": "k", "beta": 0.05},
        rated(pt=1000, k=10),
        {"ccf_model": "pds2013"},
        sensor=sensor,
        common_cause=[cause],
    )
    assert (found.verdict, found.subsystems["sensor"].pfd_avg) == ("fail", close(0.15 * 8.76e-3 + 8.76e-3**2, 2e-3))


@pytest.mark.parametrize(
    "logic",
    [
        {"vote": "1oo2D", "device": "cpu"},
        {"vote": "1oo2", "device": "cpu", "detected_faults": "degrade"},
        {"vote": "1oo2D", "members": [{"device": "cpu"}] * 2},
        {"vote": "1oo2", "members": [{"device": "cpu"}, {"device": ["cpu", "k"]}], "detected_faults": "degrade"},
    ],
)
def test_a_pass_that_rests_on_a_perfect_switch_over_is_none(logic):
    """IEC 61508-6: 1oo2D gains 2(1 − K)·λDD of PFH."""
    devices = rated(pt=10, k=10, cpu=50)
    devices["cpu"]["lambda_dd"] = "4950 FIT"
    unstated, perfect, usual = (
        loop({"vote": "1oo2", "device": "k"}, devices, {"beta": 0.02}, logic=logic | keys, demand_rate="1 /d")
        for keys in ({}, {"switch_over": 1}, {"switch_over": "98 %"})
    )
    assert (unstated.verdict, perfect.verdict, usual.verdict) == ("incomplete", "pass", "fail")
    assert (codes(unstated, "blocker"), "perfect-switch-over" in codes(perfect)) == ({"switch-over-optimistic"}, False)
    assert usual.pfh - perfect.pfh == close(2 * 0.02 * 4.95e-6, 1e-3)


@pytest.mark.parametrize(
    ("other", "differs"),
    [
        ({"device": "w", "tags": "XV-1"}, True),
        ({"device": "v", "tags": "xv 1", "proof_test_interval": "2 y"}, True),
        ({"device": "v", "tags": "XV-1", "proof_test_interval": "12 mo"}, False),
        ({"device": "w", "tags": "XV-2"}, False),
    ],
)
def test_a_tag_is_the_same_equipment_in_every_function(other, differs):
    sifs = [{"final_element": {"device": "v", "tags": "XV-1"}}, {"final_element": other}]
    both = project(sifs, rated(v=100, w=100))
    for part in (both, both.only(["F1"]), both.only(["F2"])):
        assert all(("tag-differs" in codes(found)) == differs for found in sifverify.verify(part).sifs)


@pytest.mark.parametrize(("uses", "named"), [("ab", ["b"]), ("aa", ["a"]), ("ac", ["b"]), ("ad", [])])
def test_a_shared_group_is_known_through_its_aliases(uses, named):
    groups = {"a": {"use": "b"}, "b": {"device": "pt"}, "c": {"use": "b"}, "d": {"device": "pt"}}
    sif = {"sensor": {"vote": "1oo2", "beta": 0.1, "members": [{"use": name} for name in uses]}}
    assert subjects(result(sif, rated(), groups=groups), "untagged-shared-group") == named
