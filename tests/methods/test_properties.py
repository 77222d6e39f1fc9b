import numpy as np
import pytest
import tomlkit
from helpers import close, document, load_text, random_document, random_function, result
from hypothesis import given, settings
from hypothesis import strategies as st

import sifverify
from sifverify.assessment.draws import Draws
from sifverify.methods.fault_tree import thinning
from sifverify.methods.fault_tree.averages import measures
from sifverify.methods.fault_tree.breakdown import breakdown


def loaded(data):
    return load_text(tomlkit.dumps(data))


@settings(max_examples=30)
@given(st.integers(0, 10_000), st.integers(0, 100), st.sampled_from(["lambda_du", "lambda_dd"]), st.floats(1.01, 30))
def test_a_higher_rate_never_lowers_pfd_under_repair(seed, which, key, factor):
    text = tomlkit.dumps(random_document(seed, True)).replace("degrade", "repair").replace("vote_to_trip", "repair")
    data = tomlkit.loads(text).unwrap()
    before = measures(loaded(data).functions[0]).pfd_avg
    device = list(data["devices"].values())[which % len(data["devices"])]
    device[key] = f"{float(device[key].split()[0]) * factor} FIT"
    assert measures(loaded(data).functions[0]).pfd_avg >= before * (1 - 1e-6)


@settings(max_examples=15)
@given(st.integers(1, 6), st.floats(0.001, 1), st.sampled_from(["repair", "degrade", "vote_to_trip"]))
def test_beta_does_not_change_a_vote_without_redundancy(n, beta, reaction):
    device = {"d": {"lambda_du": "900 FIT", "lambda_dd": "2000 FIT", "mttr": "8 h", "detected_faults": reaction}}
    one, other = (result({"sensor": {"vote": f"{n}oo{n}", "device": "d", "beta": b}}, device) for b in (0, beta))
    assert (one.pfd_avg, one.pfh) == (other.pfd_avg, other.pfh)
    assert one.methods["iec61508"] == other.methods["iec61508"]


@settings(max_examples=15)
@given(
    st.sampled_from(["1250 FIT", "1.25e-6 /h", "0.01095 /y", "1.25 /1e6 h", "1,25E-06 per hour"]),
    st.sampled_from(["1 y", "12 mo", "8760 h", "365 d", "525600 min"]),
    st.sampled_from([0.05, "5 %", "0,05"]),
)
def test_the_spelling_of_units_changes_nothing(rate, interval, beta):
    def spelt(rate, interval, beta):
        sensor = {"vote": "2oo3", "device": "d", "beta": beta, "proof_test_interval": interval}
        return result({"sensor": sensor}, {"d": {"lambda_du": rate}}, analysis={"samples": 200})

    assert spelt(rate, interval, beta) == spelt("1250 FIT", "1 y", "5 %")


@pytest.mark.parametrize("seed", range(5))
def test_other_functions_and_devices_move_no_band(seed):
    data = random_document(seed, True)
    own, devices = data["sif"][0], data["devices"]
    other = {"id": "other", "sensor": {"vote": "1oo2", "device": ["new", "d0"], "beta": 0.1}}
    more = {"new": {"lambda_du": "10 FIT"}, **dict(reversed(devices.items()))}
    alone, among = (
        sifverify.verify(loaded(document(sifs, known, data["defaults"], {"samples": 300}))).sifs[-1]
        for sifs, known in (([own], devices), ([other, own], more))
    )
    assert alone.bands is not None
    assert alone == among


@pytest.mark.parametrize("seed", range(30))
def test_the_condensed_tree_gives_the_measures_of_the_whole_one(seed):
    function = random_function(seed, True)
    whole, condensed = breakdown(function).measures, measures(function)
    assert (condensed.pfd_avg, condensed.pfh) == close((whole.pfd_avg, whole.pfh), 2e-5)


def percentiles(found):
    return np.array([[*np.quantile(values, [0.05, 0.5, 0.95]), values.mean()] for values in (found.pfd_avg, found.pfh)])


@pytest.mark.parametrize(("seed", "error_factor"), [(seed, (3, 10, 100)[seed % 3]) for seed in range(12)])
def test_quick_bands_are_those_of_the_full_grid(seed, error_factor):
    data = random_document(seed, seed % 2)
    data["analysis"]["error_factor"] = error_factor
    function = loaded(data).functions[0]
    quick, plain = (percentiles(measures(function, Draws(0, 250), 250, quick=flag)) for flag in (True, False))
    assert quick == close(plain, 3e-3)


def test_points_that_fit_badly_are_caught_and_dropped(monkeypatch):
    function, fitted = random_function(5), []
    monkeypatch.setattr(thinning, "_fit", lambda _, grid: fitted.append(grid) or grid.subset([0], np.ones(1)))
    quick, plain = (percentiles(measures(function, Draws(0, 250), 250, quick=flag)) for flag in (True, False))
    assert fitted
    assert quick == close(plain, 1e-4)
