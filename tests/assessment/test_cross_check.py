from dataclasses import replace

import pytest
from helpers import PROJECTS, result

import sifverify
from sifverify.assessment import assess
from sifverify.methods.fault_tree.breakdown import breakdown


def disagreeing():
    found = sifverify.verify(sifverify.load(PROJECTS / "hipps").with_analysis(samples=0), cross_check=True).sifs[0]
    return {finding.subject for finding in found.open_findings("warning") if finding.code == "methods-disagree"}


def test_sound_methods_agree():
    assert disagreeing() == set()


@pytest.mark.parametrize("measure", ["pfd_avg", "pfh"])
@pytest.mark.parametrize(
    ("factor", "catchers"), [(0.975, {"markov"}), (0.9, {"markov", "petri"}), (1.1, {"markov", "petri"})]
)
def test_a_fault_planted_in_the_fault_tree_is_caught(monkeypatch, measure, factor, catchers):
    def faulty(function):
        sound = breakdown(function)
        return replace(sound, measures=replace(sound.measures, **{measure: factor * getattr(sound.measures, measure)}))

    monkeypatch.setattr(assess, "breakdown", faulty)
    assert disagreeing() >= catchers


def test_the_simulation_takes_what_the_chain_cannot():
    sif = {"sensor": {"device": "d", "test_duration": "4 h"}}
    methods = result(sif, {"d": {"lambda_du": "100 FIT"}}, cross_check=True).methods
    assert "bypass" in methods["markov"].not_applicable
    assert methods["petri"].converged
    assert "within ±5 %" in methods["petri"].notes[0]


def test_the_shortcut_is_worst_where_the_modes_meet():
    """For one channel at w_d·T = 2 the chain gives λ·(1 − (1 − e⁻²)/2) = 0.568 λ, and the shortcut λ."""
    found = result({"sensor": {"device": "d"}}, {"d": {"lambda_du": "10 FIT"}}, cross_check=True)
    ratios = [point.shortcut / point.markov for point in found.methods["markov"].hazard_rates]
    assert (round(ratios[0], 1), round(max(ratios), 2), round(ratios[-1], 1)) == (1, 1.76, 1)
