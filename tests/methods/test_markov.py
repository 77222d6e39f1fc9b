import math

import pytest
from helpers import YEAR, close, function, random_function

from sifverify.errors import NotApplicableError
from sifverify.methods.fault_tree.averages import measures, spurious_trip_rates
from sifverify.methods.markov.solution import solve


@pytest.mark.parametrize("seed", range(30))
def test_within_two_percent_of_the_fault_tree(seed):
    sif = random_function(seed)
    chain, tree = solve(sif).measures, measures(sif)
    assert (chain.pfd_avg, chain.pfh) == close((tree.pfd_avg, tree.pfh), 0.02)
    assert chain.spurious_trip_rate == close(spurious_trip_rates(sif)[0], 0.02)


@pytest.mark.parametrize("reaction", ["repair", "degrade", "vote_to_trip"])
def test_a_group_of_four_with_everything_is_covered(reaction):
    data = {"lambda_dd": "900 FIT", "proof_test_coverage": 0.9, "partial_test_coverage": 0.6, "mttr": "8 h"}
    devices = {name: {"lambda_du": f"{rate} FIT", **data} for name, rate in (("a", 100), ("b", 300), ("c", 900))}
    group = {"vote": "2oo4", "device": list(devices), "beta": 0.05, "partial_test_interval": "3 mo"}
    sif = function({"sensor": {**group, "detected_faults": reaction, "diagnostic_interval": "1 h"}}, devices)
    assert solve(sif).measures.pfd_avg == close(measures(sif).pfd_avg, 0.02)


def test_one_channel_against_closed_forms():
    """With demands, a failure is revealed at rate w_d, and all is new again at each test."""
    rate, demand = 0.2, 3.0  # per year
    solution = solve(function({"sensor": {"device": "d"}}, {"d": {"lambda_du": f"{rate} /y"}}), [demand / YEAR])
    assert solution.measures.pfd_avg == close(1 + math.expm1(-rate) / rate, 1e-6)
    assert solution.steady_state.pfd_avg == close(rate / (rate + 2), 1e-6)
    failed = rate / (rate + demand) * (1 + math.expm1(-rate - demand) / (rate + demand))
    assert solution.hazard_rates == close([demand * failed / YEAR], 1e-5)


def test_too_many_states_are_named():
    device = {"d": {"lambda_du": "100 FIT", "lambda_dd": "900 FIT", "proof_test_coverage": 0.9, "mttr": "8 h"}}
    with pytest.raises(NotApplicableError, match="2,500 states"):
        solve(function({"sensor": {"vote": "2oo16", "device": "d", "beta": 0.05}}, device))
