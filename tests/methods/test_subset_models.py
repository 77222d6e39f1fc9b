"""Alpha factors, Greek letters, shocks and scores. Each test names where its expected values come from."""

import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import IDEAL, SOUND, close, codes, function, need, refused, result, text, whole

from sifverify.exchange import open_psa
from sifverify.methods.fault_tree.averages import measures
from sifverify.methods.fault_tree.evaluation import Evaluator
from sifverify.methods.fault_tree.events import EventMaker
from sifverify.methods.fault_tree.timeline import curve
from sifverify.methods.fault_tree.tree import dangerous_tree
from sifverify.model.parameter import point

DEVICES = {"d": SOUND | {"lambda_du": "1000 FIT"}} | IDEAL
ALPHAS = [0.95, 0.025, 0.012, 0.007, 0.004, 0.002]


def alpha(m, n, **keys):
    factors = [round(1 - sum(ALPHAS[1:n]), 6), *ALPHAS[1:n]]
    return {"vote": f"{m}oo{n}", "device": "d", "ccf_model": "alpha_factor", "alpha_factors": factors} | keys


def shocks(vote, p, **keys):
    return {"vote": vote, "device": "d", "ccf_model": "bfr", "beta": 0.1, "shock_probability": p} | keys


def rates(sensor):
    """In FIT, by the size of subset."""
    return {rate.size: rate.lambda_du * 1e9 for rate in result({"sensor": sensor}, DEVICES).subset_rates}


def test_the_rates_of_the_subsets_are_those_of_the_formulas():
    """Worked by hand."""
    greek = {"vote": "1oo3", "device": "d", "ccf_model": "mgl", "mgl_factors": ["10 %", "30 %"]}
    assert rates(greek) == close({1: 900, 2: 35, 3: 30})
    assert rates(alpha(1, 3, alpha_factors=[0.95, 0.04, 0.01])) == close(
        {1: 950 / 1.06, 2: 40 / 1.06, 3: 30 / 1.06}, 1e-5
    )
    assert rates(shocks("1oo4", 0.4, lethal_share=0.25)) == close({1: 900, 2: 27, 3: 18, 4: 37})


@pytest.mark.parametrize(("p", "table"), [(0.3, "pds2006"), (0.5, "pds2013")])
@pytest.mark.parametrize("vote", ["1oo3", "2oo3"])
def test_shocks_give_the_published_factors_of_three_channels(p, table, vote):
    by_table = {"vote": vote, "device": "d", "beta": 0.1, "ccf_model": table, "test_regime": "staggered"}
    one, other = (function({"sensor": s}, DEVICES) for s in (shocks(vote, p, test_regime="staggered"), by_table))
    assert measures(one) == replace(
        measures(other), pfd_avg=close(measures(other).pfd_avg), pfh=close(measures(other).pfh)
    )


@pytest.mark.parametrize("vote", ["1oo5", "2oo6", "4oo6", "5oo7"])
@pytest.mark.parametrize(
    "keys", [{}, {"detected_faults": "degrade", "test_duration": "2 w"}, {"proof_test_coverage": 0.3}]
)
def test_counting_agrees_with_an_event_for_each_subset(vote, keys):
    """The expected values come from the sets of failed channels, or from a decision diagram."""
    devices = {"d": {"lambda_du": "20000 FIT", "lambda_dd": "30000 FIT", "mttr": "100 h"}}
    sif = function({"sensor": shocks(vote, 0.2, **keys)}, devices)
    trees = [dangerous_tree(sif, EventMaker(sif.mission_time, point), by_count=count).top for count in (True, False)]
    assert len(trees[0].leaves) < len(trees[1].leaves)
    grid = Evaluator(trees[1], sif.mission_time).grid
    counted, listed = (Evaluator(top, sif.mission_time).means([top], grid).ravel().tolist() for top in trees)
    assert counted == close(listed, 2e-5)


def scram(tmp_path, model, *options):
    (tmp_path / "model.xml").write_bytes(model)
    command = [need("scram"), tmp_path / "model.xml", "--probability", "true", *options, "-o", tmp_path / "out.xml"]
    subprocess.run(command, check=True)
    return [element for _, element in ElementTree.iterparse(tmp_path / "out.xml", ["start"])]


@pytest.mark.parametrize(("m", "n"), [(1, 2), (1, 3), (2, 4), (2, 6), (1, 6)])
@pytest.mark.parametrize("model", ["alpha-factor", "MGL"])
def test_the_own_models_of_scram_agree(tmp_path, model, m, n):
    """At the end of one test interval. SCRAM divides the probability where we divide the rate: 0.05 % at this λT."""
    letters = [0.1, 0.3, 0.5, 0.6, 0.7][: n - 1]
    sensor = (
        alpha(m, n)
        if model != "MGL"
        else {"vote": f"{m}oo{n}", "device": "d", "ccf_model": "mgl", "mgl_factors": letters}
    )
    levels = enumerate(letters, 2) if model == "MGL" else enumerate(sensor["alpha_factors"], 1)
    members = "".join(f'<basic-event name="c{i}"/>' for i in range(n))
    gate = f"<and>{members}</and>" if m == 1 else f'<atleast min="{n - m + 1}">{members}</atleast>'
    factors = "".join(f'<factor level="{level}"><float value="{value}"/></factor>' for level, value in levels)
    xml = f"""<opsa-mef><define-fault-tree name="t"><define-gate name="top">{gate}</define-gate></define-fault-tree>
        <define-CCF-group name="g" model="{model}"><members>{members}</members>
        <distribution><float value="{-np.expm1(-1e-3)}"/></distribution><factors>{factors}</factors></define-CCF-group>
        </opsa-mef>"""
    found = next(e for e in scram(tmp_path, xml.encode(), "--ccf", "true") if e.tag == "sum-of-products")
    sif = function({"sensor": sensor}, {"d": {"lambda_du": "1e-3 /y"}})
    assert curve(sif).unavailability["function"].max() == close(float(found.get("probability")), 6e-4)


@pytest.mark.parametrize(
    "sensor",
    [alpha(2, 6), alpha(1, 3, test_regime="staggered"), shocks("10oo12", 0.3, lethal_share=0.1)],
    ids=lambda sensor: sensor["vote"],
)
def test_scram_recomputes_the_export(tmp_path, sensor):
    sif = function({"sensor": sensor | {"proof_test_coverage": 0.8}}, DEVICES, {"mission_time": "3 y"})
    options = ["--sil", "true", "--mission-time", str(sif.mission_time), "--time-step", "4", "--limit-order", "1"]
    found = next(e for e in scram(tmp_path, open_psa.model(sif), *options) if e.get("PFD-avg"))
    assert float(found.get("PFD-avg")) == close(measures(sif).pfd_avg, 0.002)


def test_the_other_methods_agree_or_say_why_not():
    found = result(whole(alpha(2, 3)), DEVICES, cross_check=True)
    assert found.methods["markov"].pfd_avg == close(found.pfd_avg, 0.005)
    assert found.methods["petri"].pfd_avg == close(found.pfd_avg, 0.1)
    assert "alpha factors" in found.methods["iec61508"].not_applicable
    large = result(whole(shocks("2oo12", 0.5)), DEVICES, cross_check=True)
    assert "many subsets" in large.methods["petri"].not_applicable
    assert "subsets-lumped" not in codes(large)


def test_too_many_subsets_are_lumped_on_the_safe_side():
    together, staggered = (
        result(whole(shocks("8oo12", 0.5, test_regime=r)), DEVICES) for r in ("simultaneous", "staggered")
    )
    assert "subsets-lumped" in codes(staggered)
    assert staggered.pfd_avg > together.pfd_avg


def test_a_stated_factor_does_not_reach_spurious_trips():
    devices = {"d": {"lambda_du": "300 FIT", "lambda_s": "2000 FIT"}}
    stated, plain = (result({"sensor": shocks("2oo5", 0.4, **keys)}, devices) for keys in ({"ccf_factor": 0.7}, {}))
    assert stated.spurious_trip_rate == plain.spurious_trip_rate


def test_a_beta_beside_factors_counts():
    """β of these alpha factors is 8.2 %."""
    assert "setting-overruled" in codes(result(whole(alpha(2, 3, beta=0.1)), DEVICES))
    assert "setting-unused" in codes(result(whole(alpha(2, 3, beta=0.05)), DEVICES))
    overruled = whole(alpha(2, 3), ccf_model="alpha_factor", alpha_factors=[0.8, 0.1, 0.1])
    assert "setting-overruled" in codes(result(overruled, DEVICES))


@pytest.mark.parametrize(
    ("sensor", "key", "code"),
    [
        (alpha(2, 3, alpha_factors=[0.9, 0.1]), "alpha_factors", "conflict"),
        (alpha(2, 3, alpha_factors=[0.5, 0.1, 0.1]), "alpha_factors", "bad-value"),
        (alpha(2, 3, ccf_factor=2), "ccf_factor", "conflict"),
        (alpha(2, 3, ccf_model="pds2013", beta=0.1), "alpha_factors", "conflict"),
        ({"vote": "2oo3", "device": "d", "beta": 0.1, "mgl_factors": [0.1, 0.2]}, "mgl_factors", "conflict"),
        ({"vote": "2oo3", "device": "d", "ccf_model": "mgl", "beta": 0.1}, "mgl_factors", "missing"),
        ({"vote": "2oo3", "device": "d", "ccf_model": "bfr", "beta": 0.1}, "shock_probability", "missing"),
        (shocks("2oo3", 3), "shock_probability", "bad-value"),
        ({"vote": "2oo3", "device": "d", "beta": {"x": 20, "y": 20, "z": 3}}, "beta", "bad-value"),
        ({"vote": "2oo3", "device": "d", "beta": {"x": 20}}, "beta", "bad-value"),
    ],
)
def test_what_does_not_fit_is_refused_at_its_key(sensor, key, code):
    (problem,) = refused(text({"sensor": sensor}, DEVICES))
    assert (problem.key, problem.code) == (f"sif[1].sensor.{key}", code)


@pytest.mark.parametrize(
    ("subsystem", "score", "beta", "beta_d"),
    [
        ("logic", (33.5, 25.5, 2), 0.02, 0.005),
        ("logic", (21, 23.5, 2), 0.05, 0.01),
        ("sensor", (21, 23.5, 2), 0.1, 0.02),
        ("final_element", (25, 20, 1), 0.1, 0.05),
        ("sensor", (50, 70.5, 0), 0.01, 0.01),
    ],
)
@pytest.mark.parametrize("on_device", [False, True])
def test_a_score_gives_beta(subsystem, score, beta, beta_d, on_device):
    """The first two are the examples of IEC 61508-6 annex D. The fourth lies on two boundaries."""
    scored = {"beta": dict(zip("xyz", score, strict=True))}
    devices = {"d": DEVICES["d"] | {"lambda_dd": "900 FIT"} | (scored if on_device else {})}
    found = result({subsystem: {"vote": "1oo2", "device": "d"} | ({} if on_device else scored)}, devices)
    settings = found.groups[0].devices[0].settings
    assert (settings["beta"].value, settings["beta_d"].value) == (beta, beta_d)
    assert "annex D" in settings["beta"].basis
    assert not codes(found) & {"beta-lowered", "setting-unused", "setting-overruled"}


@pytest.mark.parametrize(
    ("shared", "beside", "expected"),
    [
        ({"beta": 0.03, "beta_d": 0.04}, {"beta": {"x": 21, "y": 23.5, "z": 2}}, (0.1, 0.02)),
        ({"beta": 0.03}, {"beta": {"x": 21, "y": 23.5, "z": 2}, "beta_d": 0.04}, (0.1, 0.04)),
        ({"beta": {"x": 21, "y": 23.5, "z": 2}}, {"beta": 0.03}, (0.03, 0.02)),
    ],
)
def test_a_score_stands_for_both_keys_of_its_own_table(shared, beside, expected):
    """By the manual's table, this score gives a sensor 10 % and 2 %."""
    devices, groups = {"d": DEVICES["d"] | {"lambda_dd": "900 FIT"}}, {"g": {"vote": "1oo2", "device": "d"} | shared}
    settings = result({"sensor": {"use": "g"} | beside}, devices, groups=groups).groups[0].devices[0].settings
    assert (settings["beta"].value, settings["beta_d"].value) == expected
