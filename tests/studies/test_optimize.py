import copy
import json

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
        assert verdicts == ["pass", "fail"]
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
