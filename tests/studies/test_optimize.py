import copy
import json

import numpy as np
import pytest
import tomlkit
from helpers import IDEAL, SOUND, close, document, load_text, run, saved, whole

import sifverify

VALVE = {**SOUND, "lambda_du": "1500 FIT", "lambda_s": "500 FIT", "proof_test_coverage": 0.85, "mttr": "24 h"}
FAILING = document(
    {
        "target_sil": 2,
        "sensor": {"vote": "1oo2", "device": "switch", "beta": 0.1, "tags": ["A", "B"]},
        "logic": "none",
        "final_element": {"device": "valve", "tags": ["XV"]},
    },
    {"valve": VALVE, "switch": {**VALVE, "proof_test_coverage": 0.99}},
)


def optimized(folder, data):
    file = saved(folder, tomlkit.dumps(data))
    before = file.read_bytes()
    outcome = run("optimize", file, "--format", "json")
    assert (outcome.exit_code, file.read_bytes(), len(list(folder.iterdir()))) == (0, before, 1)
    return json.loads(outcome.stdout)["sifs"][0]


def verified(data, edits, **analysis):
    data = copy.deepcopy(data)
    for group, key, value in edits:
        data["sif"][0][group][key] = value
        if value is None:
            del data["sif"][0][group][key]
    data["analysis"].update(analysis)
    return sifverify.verify(load_text(tomlkit.dumps(data))).sifs[0]


def test_each_remedy_written_into_the_project_gives_the_figure_promised(tmp_path):
    remedies = optimized(tmp_path, FAILING)["remedies"]
    kinds = {"test_more_often", "stagger", "add_partial_test", "raise_coverage", "overhaul_sooner", "add_channel"}
    assert {remedy["kind"] for remedy in remedies} == kinds
    for remedy in remedies:
        found = verified(FAILING, [(change["group"], change["key"], change["value"]) for change in remedy["changes"]])
        for key in ("pfd_avg", "pfh", "spurious_trip_rate", "verdict"):
            assert getattr(found, key) == remedy[key]
    assert [remedy["pfd_avg"] for remedy in remedies] == sorted(remedy["pfd_avg"] for remedy in remedies)
    assert remedies[0]["assumptions"] == ["β is 10 %."]


PASSING = {
    **FAILING,
    "analysis": {"samples": 200},
    "devices": {name: {**VALVE, "lambda_du": "300 FIT"} for name in FAILING["devices"]},
}


def test_the_interval_found_meets_the_target_and_one_month_more_does_not(tmp_path):
    found = optimized(tmp_path, PASSING)
    both = ("sensor", "final_element")
    cases = [(found["max_proof_test_interval"], both, {})]
    cases += [
        (hours, both, {"confidence": float(c)}) for c, hours in found["max_proof_test_interval_by_confidence"].items()
    ]
    cases.append((found["max_proof_test_interval_by_subsystem"]["final_element"], both[1:], {}))
    assert len(cases) == 4
    for hours, groups, analysis in cases:
        verdicts = [
            verified(PASSING, [(group, "proof_test_interval", f"{tested} h") for group in groups], **analysis).verdict
            for tested in (hours, hours + 730)
        ]
        assert verdicts in (["pass", "fail"], ["pass", "incomplete"])  # the latter for its unfinished last cycle
    assert found["max_proof_test_interval_by_subsystem"]["sensor"] == 10 * 8760  # the mission


def test_the_interval_against_a_closed_form(tmp_path):
    """λT/2 < 1e-2 for λ = 0.0197 /y up to 12.2 months."""
    data = document(whole({"device": "d"}, target_sil=2), {"d": {**SOUND, "lambda_du": "0.0197 /y"}, **IDEAL})
    assert optimized(tmp_path, data)["max_proof_test_interval"] == close(12 * 730)
    data["sif"][0]["target_sil"] = 4
    assert optimized(tmp_path, data)["max_proof_test_interval"] is None


@pytest.mark.parametrize(
    ("sc", "vote", "obstacle"), [(4, "1oo1", "the architecture"), (2, "1oo2", "systematic capability")]
)
def test_where_testing_cannot_help_it_says_so(tmp_path, sc, vote, obstacle):
    sif = whole({"vote": vote, "device": "d", "beta": 0.1}, target_sil=3)
    found = optimized(tmp_path, document(sif, {"d": {**SOUND, "lambda_du": "10 FIT", "sc": sc}, **IDEAL}))
    assert found["advice"] == f"Testing cannot help: only {obstacle} stands in the way."
    assert [remedy["kind"] for remedy in found["remedies"]] == (["add_channel"] if sc == 4 else [])
    assert found["advice"] in run("optimize", tmp_path).stdout


def plain(rate, **keys):
    return {**SOUND, "lambda_du": f"{rate} FIT", **keys}


def test_an_interval_is_judged_over_whole_cycles(tmp_path):
    """1 − (1 − exp(−λT))/λT reaches 1e-2 at λT = 0.020135, which is 172.4 months for 160 FIT.

    The mean over the mission of 20 years alone would allow 199, and an acceptance does not bring that back.
    """
    accepted = [{"code": "unfinished-test-cycle", "reason": "For today's interval"}]
    sif = whole({"device": "d"}, target_sil=2, demand_rate="0.01 /y", mission_time="20 y", accepted=accepted)
    found = optimized(tmp_path, document(sif, {"d": plain(160), **IDEAL}))
    assert (found["max_proof_test_interval"], found["limited_by"]) == (172 * 730, "the mean over whole test cycles")


def test_an_interval_stops_at_the_shortest_useful_life(tmp_path):
    sif = whole({"device": "d"}, overhaul_interval="5 y")
    found = optimized(tmp_path, document(sif, {"d": plain(10, useful_life="6 y"), **IDEAL}, analysis={"samples": 100}))
    assert (found["max_proof_test_interval"], found["limited_by"]) == (6 * 8760, "the useful life of d")
    assert set(found["max_proof_test_interval_by_confidence"].values()) == {6 * 8760}
    assert found["max_proof_test_interval_by_subsystem"] == {"sensor": 6 * 8760, "final_element": 10 * 8760}


@pytest.mark.parametrize(
    ("sif", "limit"),
    [
        ({"sensor": {"device": "d"}, "logic": "none"}, "missing evidence"),
        (whole({"device": "d"}, target_sil=3), "SIL by architecture"),
        (whole({"vote": "1oo2", "device": "d", "beta": 0}), "the blocker no-common-cause"),
    ],
)
def test_no_interval_is_offered_with_which_the_function_would_not_pass(tmp_path, sif, limit):
    found = optimized(tmp_path, document(sif, {"d": plain(10), **IDEAL}))
    assert (found["max_proof_test_interval"], found["limited_by"]) == (None, limit)


@pytest.mark.parametrize("shared", [False, True])
def test_redundancy_in_a_series_vote_doubles_each_leg(tmp_path, shared):
    """Two 1oo2 pairs in series, averaged over a year by the midpoint rule."""
    exposure = 0.0219 * (np.arange(1000) + 0.5) / 1000
    pair_works = np.exp(-0.1 * exposure) * (1 - np.expm1(-0.9 * exposure) ** 2)
    legs = {"vote": "2oo2", "device": "d", "tags": ["gas", "oil"]}
    sif = whole({"device": "ideal"}, target_sil=2, final_element={"use": "legs"} if shared else legs)
    data = document(sif, {"d": plain(2500), **IDEAL}, groups={"legs": dict(legs)})
    (remedy,) = (r for r in optimized(tmp_path, data)["remedies"] if r["kind"] == "add_channel")
    assert (remedy["verdict"], remedy["pfd_avg"]) == ("pass", close(np.mean(1 - pair_works**2), 1e-5))
    found = verified(data, [(change["group"], change["key"], change["value"]) for change in remedy["changes"]])
    assert found.pfd_avg == remedy["pfd_avg"]
    assert [group.tags for group in found.groups[2:]] == [["gas", "gas (new)"], ["oil", "oil (new)"]]


@pytest.mark.parametrize("table", ["defaults", "function", "device"])
def test_a_partial_test_keeps_the_coverage_that_is_stated(tmp_path, table):
    data = copy.deepcopy(FAILING)
    tables = {"defaults": data["defaults"], "function": data["sif"][0], "device": data["devices"]["valve"]}
    tables[table]["partial_test_coverage"] = "20 %"
    (remedy,) = (r for r in optimized(tmp_path, data)["remedies"] if r["kind"] == "add_partial_test")
    assert ([change["key"] for change in remedy["changes"]], remedy["assumptions"]) == (["partial_test_interval"], [])


def test_a_remedy_also_changes_the_outer_value_that_it_would_overrule(tmp_path):
    members = [{"device": "d"}, {"device": ["d", "ideal"]}]
    sif = whole({"vote": "2oo2", "members": members, "proof_test_interval": "4 y"}, target_sil=2)
    data = document(sif, {"d": plain(500), **IDEAL})
    found = optimized(tmp_path, data)
    (remedy,) = (r for r in found["remedies"] if r["kind"] == "test_more_often")
    assert {change["group"] for change in remedy["changes"]} == {"sensor", "sensor.1", "sensor.2"}
    assert (remedy["verdict"], found["max_proof_test_interval"]) == ("pass", 27 * 730)  # 2λT/2 = 1e-2 at 27.6 months


def test_a_blocker_about_the_figures_gets_remedies_with_their_own_verdicts(tmp_path):
    sif = whole({"device": "d", "proof_test_interval": "8 y"}, target_sil=2, mission_time="20 y")
    found = optimized(tmp_path, document(sif, {"d": plain(310), **IDEAL}))
    assert (found["verdict"], "evidence" in found["advice"]) == ("incomplete", False)
    assert [(r["kind"], r["verdict"]) for r in found["remedies"]] == [
        ("add_channel", "pass"),
        ("test_more_often", "pass"),
    ]
