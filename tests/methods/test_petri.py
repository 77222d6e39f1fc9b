import ast

import pytest
from helpers import ROOT, close, function, random_function

from sifverify.methods.fault_tree.averages import measures
from sifverify.methods.petri.simulation import BATCH, simulate


def test_intervals_cover_the_fault_tree_about_95_times_in_100():
    """Of 200 intervals 190 should cover it, with a standard deviation of 3."""
    covered = 0
    for seed in range(100):
        sif = random_function(seed, any_structure=seed % 2)
        exact = measures(sif)
        for estimate, value in zip(simulate(sif, seed), (exact.pfd_avg, exact.pfh), strict=True):
            assert estimate.value == close(value, 0.12)
            covered += estimate.interval[0] <= value <= estimate.interval[1]
    assert 181 <= covered <= 198


def test_a_rare_event_needs_few_histories():
    """1oo4 at λT = 1e-3 has a PFDavg of (λT)⁴/5 = 2e-13."""
    pfd, _ = simulate(
        function({"sensor": {"vote": "1oo4", "device": "d", "beta": 0}}, {"d": {"lambda_du": "1e-3 /y"}}), 0
    )
    assert pfd.converged
    assert pfd.value == close(2e-13, 0.08)


def test_it_is_seeded():
    sif = random_function(1)
    assert simulate(sif, 7) == simulate(sif, 7) != simulate(sif, 8)


def test_it_stops_at_its_budget(monkeypatch):
    monkeypatch.setattr("sifverify.methods.petri.simulation.PRECISION", 1e-9)
    pfd, _ = simulate(random_function(1), 0, budget=2 * BATCH)
    assert (pfd.converged, pfd.histories) == (False, 2 * BATCH)


@pytest.mark.parametrize("method", ["petri", "markov", "formulas"])
def test_a_checking_method_takes_nothing_from_the_fault_tree(method):
    files = list((ROOT / "sifverify/methods" / method).glob("*.py"))
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8")))]
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert imported
    assert not [module for module in imported if "fault_tree" in module]


def test_a_function_with_nothing_in_it_never_fails():
    pfd, pfh = simulate(function({}, {}), 0)
    assert (pfd.interval, pfh.interval, pfd.converged) == ((0, 0), (0, 0), True)
