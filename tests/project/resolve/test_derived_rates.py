"""Any two figures define a device. Expected rates follow from λD = λDU + λDD and DC = λDD/λD."""

from itertools import combinations

import pytest
from helpers import IDEAL, SOUND, YEAR, close, project, refused, result, run, saved, text, whole

from sifverify.assessment.draws import Draws

FIGURES = {"lambda_du": "100 FIT", "lambda_dd": "900 FIT", "lambda_d": "1000 FIT", "dc": "90 %"}
SIF = whole({"device": "d"})


def device(**keys):
    return project(SIF, {"d": keys} | IDEAL).devices[0]


@pytest.mark.parametrize("pair", list(combinations(FIGURES, 2)))
def test_any_two_give_the_same_rates_and_the_same_spread(pair):
    found, draws = device(**{key: FIGURES[key] for key in pair}), Draws(0, 2000)
    assert (found.undetected(), found.detected()) == (close(1e-7), close(9e-7))
    for drawn, value in ((found.undetected(draws), 1e-7), (found.detected(draws), 9e-7)):
        assert drawn.min() > 0
        assert sorted(drawn)[1900] == close(3 * value, 0.01)  # the error factor's definition


@pytest.mark.parametrize("part", ["lambda_sd", "lambda_su"])
def test_the_safe_rate_with_one_of_its_parts(part):
    found = device(lambda_du="1 FIT", lambda_s="500 FIT", **{part: "200 FIT"})
    assert (found.safe(), getattr(found, part).value) == (close(5e-7), close(2e-7))


def test_a_range_reaches_the_derived_rate():
    certain = {"value": "900 FIT", "error_factor": 1}
    found = device(lambda_dd=certain, dc={"value": 0.9, "low": 0.5, "high": 1}).lambda_du.distribution
    assert (found.low, found.high) == (0, close(9e-7))
    found = device(lambda_dd=certain, lambda_d={"value": "900 FIT", "low": "800 FIT", "high": "1000 FIT"})
    assert (found.undetected(), found.has_hidden_failures) == (0, True)
    assert 0 <= found.undetected(Draws(0, 200)).min() < found.undetected(Draws(0, 200)).max() <= 1e-7


def test_field_data_keep_their_upper_bound():
    """Without a failure, the 95th percentile is −ln(0.05)/T, and at a DC of 50 % both rates are alike."""
    found = device(lambda_dd={"failures": 0, "operating_time": "1e6 h"}, dc=0.5).lambda_du
    assert found.value * found.distribution.error_factor == close(2.995732e-6)


def test_the_worse_device_is_worse_in_every_draw():
    better, worse = (device(lambda_d="1000 FIT", lambda_dd=f"{detected} FIT") for detected in (900, 800))
    assert (worse.undetected(Draws(0, 500)) > better.undetected(Draws(0, 500))).all()


@pytest.mark.parametrize(
    ("keys", "code", "key"),
    [
        ({"lambda_du": "2 FIT", "lambda_d": "1 FIT"}, "conflict", "lambda_du"),
        ({"lambda_dd": "2 FIT", "lambda_d": "1 FIT"}, "conflict", "lambda_dd"),
        ({"lambda_du": "2 FIT", "dc": 1}, "conflict", "dc"),
        ({"lambda_du": "2 FIT", "dc": {"value": 0.9, "low": 0.8, "high": 1}}, "conflict", "dc"),
        ({"lambda_du": 0, "dc": 0.9}, "conflict", "dc"),
        ({"lambda_dd": "2 FIT", "dc": 0}, "conflict", "dc"),
        ({"lambda_dd": 0, "dc": 0}, "conflict", "dc"),
        ({"lambda_dd": 0, "dc": 0.9}, "conflict", "dc"),
        ({"lambda_dd": "0.1 /h", "dc": 0.01}, "past-limit", "dc"),
        (FIGURES, "conflict", "lambda_d"),
        ({"lambda_du": "2 FIT", "dc": 0.9, "mttfd": "100 y"}, "conflict", "mttfd"),
        ({"lambda_du": "2 FIT", "dc": 0.9, "pfd_avg": 1e-4}, "conflict", "pfd_avg"),
        ({"lambda_du": "2 FIT", "lambda_s": "1 FIT", "lambda_su": "2 FIT"}, "conflict", "lambda_su"),
        ({"lambda_du": "2 FIT", "lambda_s": 0, "lambda_su": 0, "lambda_sd": 0}, "conflict", "lambda_s"),
        ({"pfd_avg": 1e-4, "pfh": 0}, "missing", "certified_interval"),
        ({"pfd_avg": 0, "pfh": "1e-9 /h"}, "missing", "certified_interval"),
    ],
)
def test_what_does_not_define_a_device_is_refused(keys, code, key):
    assert [(p.code, p.key) for p in refused(text(SIF, {"d": keys} | IDEAL))] == [(code, f"devices.d.{key}")]


@pytest.mark.parametrize(
    ("keys", "pfd", "pfh"),
    [
        ({"pfh": 0}, 0, 0),
        ({"pfd_avg": 0}, 0, 0),
        ({"pfd_avg": 0, "pfh": 0}, 0, 0),
        ({"pfd_avg": 0, "pfh": "1e-8 /h"}, 1e-8 * YEAR, 1e-8),
        ({"pfd_avg": 1e-4, "pfh": 0}, 1e-4, 1e-4 / YEAR),
    ],
)
def test_a_certified_zero_has_a_warning_and_yields_to_the_other_figure(keys, pfd, pfh):
    """PFD = PFH·T/2, with T of two years."""
    found = result(SIF, {"d": {**keys, "certified_interval": "2 y"}} | IDEAL)
    assert (found.pfd_avg, found.pfh) == (close(pfd, 1e-5), close(pfh, 1e-5))
    assert [entry.subject for entry in found.findings if entry.code == "suspect-rate"] == ["d", "ideal"]


@pytest.mark.parametrize("demand", ["0.1 /y", "continuous"])
def test_every_command_takes_a_function_of_certified_zeros(demand, tmp_path):
    zero = {"pfh": 0, "certified_interval": "20 y", "sc": 3, "type": "A"}
    devices = {"z": zero, "layer": {"pfd_avg": 0}, "d": {**SOUND, "lambda_du": "100 FIT"}}
    sif = {"logic": "none", "final_element": {"device": "z"}, "layers": [{"device": "layer"}], "demand_rate": demand}
    saved(tmp_path, text([{**sif, "sensor": {"device": name}} for name in "zd"], devices, analysis={"samples": 100}))
    for form in ("html", "xlsx"):
        assert run("report", tmp_path, "--cross-check", "--output", tmp_path / form, "--format", form).exit_code == 0
    for command in (("explain", tmp_path, "F1"), ("optimize", tmp_path), ("diff", tmp_path, tmp_path)):
        assert run(*command).exit_code == 0
