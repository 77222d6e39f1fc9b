"""The expansion of common causes, against first-order closed forms. At λT = 1e-5 those hold to 1e-4."""

from math import comb, sqrt

import pytest
from helpers import YEAR, close, codes, function, result

from sifverify.methods.fault_tree.averages import measures
from sifverify.methods.fault_tree.logic import overlap
from sifverify.model.common_cause.tables import C_FACTORS, subset_factor

X = 1e-5
TINY = {"d": {"lambda_du": f"{X} /y"}}
LONG = {"mission_time": "200 y", "ccf_model": "pds2013"}


@pytest.mark.parametrize("model", C_FACTORS)
def test_the_subsets_that_defeat_a_vote_add_up_to_its_factor(model):
    for (m, n), factor in C_FACTORS[model].items():
        subsets = [comb(n, size) * subset_factor(model, n, size) for size in range(n - m + 1, n + 1)]
        assert (sum(subsets), min(subsets) > 0) == (close(factor), True)


def test_a_staggered_pair_of_channels_waits_for_its_own_tests():
    """2oo3: all three wait T/6. Each pair has gaps of T/3 and 2T/3, and waits 5T/18. The ends cut 0.1 %."""
    sensor = {"vote": "2oo3", "device": "d", "beta": 0.5, "test_regime": "staggered"}
    found = result({"sensor": sensor}, TINY, LONG, cross_check=True)
    assert found.pfd_avg == close(0.5 * X * (0.5 / 6 + 3 * 0.5 * 5 / 18), 1.5e-3)
    assert found.methods["markov"].pfd_avg == close(found.pfd_avg, 1e-3)


@pytest.mark.parametrize(("factor", "warned"), [(1.1, True), (1.4, False)])
def test_a_target_that_is_met_only_with_the_subsets_merged_is_queried(factor, warned):
    """1oo3 at λT = 0.2 and β = 5 %: a pair with a single failure adds 0.5·β·(λT)², about 22 %."""
    sif, device = {"sensor": {"vote": "1oo3", "device": "d", "beta": 0.05}}, {"d": {"lambda_du": "0.2 /y"}}
    merged = result(sif, device, LONG).pfd_avg
    assert ("subsets-merged" in codes(result({**sif, "target_pfd": factor * merged}, device, LONG))) == warned


@pytest.mark.parametrize(
    ("members", "vote", "rate", "exposure"),
    [
        ([(4, 1), (1, 1)], "1oo2", 2, 1),
        ([(4, 1), (1, 4)], "1oo2", 2, 2),
        ([(9, 1), (4, 1), (1, 50)], "2oo3", 6, sqrt(25 * 4.5)),
        ([(1e4, 1), (1, 1)], "1oo2", 10, 5),  # capped at the lesser member's, which is 10 over β
    ],
)
def test_unlike_members_pool_their_rates_and_their_exposures(members, vote, rate, exposure):
    devices = {
        f"d{i}": {"lambda_du": f"{r}e-10 /y", "proof_test_interval": f"{t} y"} for i, (r, t) in enumerate(members)
    }
    sensor = {"vote": vote, "beta": 0.1, "members": [{"device": name} for name in devices]}
    found = measures(function({"sensor": sensor}, devices, {"mission_time": "200 y"}))
    assert (found.pfh * YEAR, found.pfd_avg) == close((1e-11 * rate, 1e-11 * exposure), 1e-4)


def test_unlike_members_pool_their_detected_faults_too():
    devices = {
        "a": {"lambda_du": 0, "lambda_dd": "4 FIT", "mttr": "9 h"},
        "b": {"lambda_du": 0, "lambda_dd": "1 FIT", "mttr": "1 h"},
    }
    sensor = {"vote": "1oo2", "beta": 0.1, "members": [{"device": "a"}, {"device": "b"}]}
    found = measures(function({"sensor": sensor}, devices))
    assert (found.pfh, found.pfd_avg) == close((0.1 * 2e-9, 0.1 * 6e-9), 1e-4)


def test_members_of_several_channels_in_series_are_alike_too():
    devices = {"a": {"lambda_du": "900 FIT", "beta": 0.1}, "b": {"lambda_du": "2000 FIT", "beta": 0.02}}
    series = [{"vote": "2oo2", "members": [{"device": name} for name in order]} for order in ("ab", "ba", "ab")]
    one, other = (
        measures(function({"sensor": {"vote": "1oo3", "test_regime": "staggered", **written}}, devices, LONG))
        for written in ({"device": ["a", "b"]}, {"members": series})
    )
    assert (one.pfd_avg, one.pfh) == close((other.pfd_avg, other.pfh))


def test_naming_the_tag_of_a_layer_lowers_nothing():
    sif = {
        "sensor": {"vote": "1oo2", "device": "d", "beta": 0, "tags": ["A", "B"]},
        "layers": [{"device": "d", "tags": "C"}],
    }
    found = result({**sif, "common_cause": [{"device": "d", "tags": list("ABC"), "beta": 0.1}]}, TINY, LONG)
    assert (found.pfd_avg, found.combined_pfd_avg) == close((0.1 * X / 2, 0.5 * 0.1 * X / 2), 1e-3)


def test_each_subset_across_groups_waits_for_its_slowest_tag():
    """2oo3 with C tested every 4 y: the pair AB waits T/2, and the two other pairs and all three 2T."""
    members = [
        {"device": "d", "tags": "A"},
        {"device": "d", "tags": "B"},
        {"device": "d", "tags": "C", "proof_test_interval": "4 y"},
    ]
    sif = {
        "sensor": {"vote": "2oo3", "beta": 0, "members": members},
        "common_cause": [{"device": "d", "tags": list("ABC"), "beta": 0.5}],
    }
    assert result(sif, TINY, LONG).pfd_avg == close(0.5 * 0.5 * X * (0.5 + 3 * 2), 1e-4)


@pytest.mark.parametrize("reaction", ["repair", "degrade"])
@pytest.mark.parametrize("vote", ["1oo3", "1oo4", "2oo4"])
def test_overlapping_subsets_give_what_the_decision_diagram_gives(monkeypatch, vote, reaction):
    device = {"d": {"lambda_du": "0.1 /y", "lambda_dd": "2 /y", "mttr": "300 h", "detected_faults": reaction}}
    sensor = {"vote": vote, "device": "d", "beta": 0.1, "test_regime": "staggered", "test_duration": "99 h"}
    sif = function({"sensor": sensor}, device, {"ccf_model": "pds2013"})
    direct = measures(sif)
    monkeypatch.setattr(overlap, "MOST_CHILDREN", 0)
    assert (direct.pfd_avg, direct.pfh) == close((measures(sif).pfd_avg, measures(sif).pfh), 1e-9)


def test_subsets_past_the_limit_of_the_diagram_are_lumped_on_the_safe_side():
    """Each cause then fails all six tags, at C(5oo6) = 4.5."""
    devices = {name: {**TINY["d"], "lambda_dd": "1e-9 /y", "detected_faults": "degrade"} for name in "de"}
    tags = [f"T{i}" for i in range(12)]
    sif = {
        name: {"vote": "2oo6", "device": list(devices), "beta": 0, "tags": tags[start::2]}
        for start, name in enumerate(("sensor", "final_element"))
    }
    sif["common_cause"] = [
        {"device": "d", "tags": tags[:6], "beta": 0.1},
        {"device": "e", "tags": tags[3:9], "beta": 0.1},
    ]
    sif["common_cause"].append({"device": "d", "tags": tags[::2], "beta": 0.1})
    found = result(sif, devices, {"ccf_model": "pds2013"})
    assert ("subsets-lumped" in codes(found), found.pfd_avg) == (True, close(4.5 * 0.1 * X / 2, 1e-3))


def test_staggered_members_that_are_not_quite_alike_keep_their_smaller_subsets():
    """A pair that meets a single failure is a tenth of this PFH."""
    devices = {name: {"lambda_du": "0.01 /y", "proof_test_coverage": 0.5} for name in "de"}
    vote = {"vote": "1oo3", "beta": 0.05, "test_regime": "staggered"}
    alike, renamed = (
        measures(
            function(
                {"sensor": {**vote, "members": [{"device": name} for name in names]}}, devices, {"ccf_model": "pds2006"}
            )
        )
        for names in ("ddd", "dde")
    )
    assert alike.pfh < renamed.pfh < 1.1 * alike.pfh


def test_members_with_a_device_that_runs_on_still_shut_down_together():
    """βD·λDD of the devices that degrade."""
    devices = {name: {"lambda_du": 0, "lambda_dd": "100 FIT", "detected_faults": "degrade"} for name in "de"}
    devices["barrier"] = {"lambda_du": 0, "lambda_dd": "5 FIT"}
    sensor = {"vote": "1oo2", "beta": 0.1, "members": [{"device": ["d", "barrier"]}, {"device": "e"}]}
    assert result({"sensor": sensor}, devices).spurious_trip_rate == close(1e-8)


def test_a_cause_across_a_vote_without_beta_trips_it_too():
    """β·λS."""
    sif = {"sensor": {"vote": "2oo3", "device": "d", "beta": 0, "tags": list("ABC")}}
    sif["common_cause"] = [{"device": "d", "tags": list("ABC"), "beta": 0.1}]
    assert result(sif, {"d": {**TINY["d"], "lambda_s": "500 FIT"}}).spurious_trip_rate == close(5e-8)
