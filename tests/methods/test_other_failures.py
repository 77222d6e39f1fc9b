"""Wear-out, machinery data, what is never tested or repaired, and errors in tests.

Expected values are closed forms, direct integrals, or those of the same plant written another way.
"""

import math
from itertools import pairwise

import pytest
from helpers import IDEAL, SOUND, YEAR, close, codes, function, project, refused, result, text, whole
from scipy.integrate import quad

import sifverify
from sifverify.methods.fault_tree.averages import measures
from sifverify.methods.petri.simulation import simulate

TWENTY = {"mission_time": "20 y"}
PAIR = {"vote": "1oo2", "device": "d", "beta": 0}


def wearing(shape, years, **keys):
    return {"d": SOUND | {"wear_out": {"shape": shape, "scale": f"{years} y"}} | keys} | IDEAL


@pytest.mark.parametrize(
    ("sensor", "expected"),
    [
        ({"device": "d"}, 3.91943e-3),
        (PAIR, 2.76495e-5),
        ({"device": "d", "overhaul_interval": "5 y"}, 9.32518e-4),
        (PAIR | {"overhaul_interval": "5 y"}, 1.62839e-6),
    ],
)
def test_wear_out_gives_the_figures_of_a_direct_integral(sensor, expected):
    assert measures(function({"sensor": sensor}, wearing(2, 50), TWENTY)).pfd_avg == close(expected, 1e-5)


@pytest.mark.parametrize(("shape", "scale"), [(1.1, 200), (1.5, 30), (3.5, 25), (4, 5), (9, 12), (20, 15)])
@pytest.mark.parametrize(("months", "overhaul", "repair"), [(12, 20, 0), (1, 7, 100), (240, 20, 0), (60, 8, 400)])
@pytest.mark.parametrize("n", [1, 3])
def test_wear_out_is_exact_for_any_shape(shape, scale, months, overhaul, repair, n):
    """By adaptive integration, between one test and the next. Times are in years."""
    dates = sorted({round(d, 9) for step in (months / 12, overhaul) for d in (step * i for i in range(300)) if d < 20})
    ends = [0, *(date + repair / YEAR for date in dates[1:]), 20]

    def built_up(t):
        return t // overhaul * (overhaul / scale) ** shape + (t % overhaul / scale) ** shape

    def q(t, date):
        return -math.expm1(built_up(date + 1e-11) - built_up(t))

    def w(t, date):
        return n * q(t, date) ** (n - 1) * (1 - q(t, date)) * shape / scale * (t % overhaul / scale) ** (shape - 1)

    def mean(curve):
        spans = zip(dates, pairwise(ends), strict=True)
        inside = [d for d in dates if d % overhaul == 0]
        return sum(quad(curve, a, b, (d,), points=inside, epsabs=0, epsrel=1e-6)[0] for d, (a, b) in spans) / 20

    sensor = {"vote": f"1oo{n}", "device": "d", "beta": 0, "proof_test_interval": f"{months} mo"}
    sensor |= {"overhaul_interval": f"{overhaul} y", "mrt": f"{repair} h"}
    found = measures(function({"sensor": sensor}, wearing(shape, scale), TWENTY))
    assert found.pfd_avg == close(mean(lambda t, date: q(t, date) ** n), 5e-4)
    assert found.pfh * YEAR == close(mean(w), 5e-4)


@pytest.mark.parametrize(
    "keys",
    [
        {"vote": "2oo3", "device": "d", "proof_test_coverage": 0.8, "overhaul_interval": "7 y", "mrt": "2 d"},
        {"vote": "1oo2", "members": [{"device": "d"}, {"device": "other", "proof_test_interval": "3 y"}]},
        {"vote": "1oo2", "device": "d", "test_regime": "independent", "hft_route": "route_1h"},
    ],
)
def test_a_shape_of_one_is_a_constant_rate(keys):
    other = {"other": SOUND | {"lambda_du": "300 FIT"}}
    constant = {"d": SOUND | {"lambda_du": "0.01 /y"}} | IDEAL
    one, same = (result(whole(keys | {"beta": 0.1}), d | other, TWENTY) for d in (wearing(1, 100), constant))
    assert (one.pfd_avg, one.pfh, one.verdict, one.sil) == (
        close(same.pfd_avg, 2e-5),
        close(same.pfh, 2e-5),
        same.verdict,
        same.sil,
    )


def test_the_band_of_wear_out_is_that_of_its_error_factor():
    devices = {"d": {"wear_out": {"shape": 2, "scale": "500 y", "error_factor": 2}}}
    found = result({"sensor": {"device": "d"}}, devices, TWENTY, {"samples": 2000})
    assert found.bands.pfd_avg.p95 == close(2 * found.pfd_avg, 0.005)
    assert [driver.parameter for driver in found.bands.drivers] == ["devices.d.wear_out"]


def test_wear_out_answers_the_useful_life():
    assert "useful-life" in codes(
        result(whole({"device": "d"}), {"d": {"lambda_du": "1 FIT", "useful_life": "5 y"}} | IDEAL)
    )
    assert result(whole({"device": "d"}), wearing(2, 50, useful_life="5 y")).verdict == "pass"


def test_an_unfinished_cycle_does_not_flatter_wear_out():
    sif = whole({"device": "d", "proof_test_interval": "8 y"}, target_sil=2)
    found = result(sif, wearing(2, 82), TWENTY)
    assert found.pfd_avg < 0.01
    assert codes(found, "blocker") == {"unfinished-test-cycle"}


NEVER = {"proof_test_interval": "never", "mttr": "never"}
DIAGNOSED = {"d": SOUND | {"lambda_du": "1e-6 /h", "lambda_dd": "9e-6 /h", "lambda_s": "2e-6 /h"}} | IDEAL


def test_a_pair_that_is_never_tested_or_repaired():
    """With x = λD·mission, PFDavg = 1 − 2(1 − e^−x)/x + (1 − e^−2x)/2x, and PFH = (1 − e^−x)²/mission."""
    found, x = result({"sensor": PAIR | NEVER}, DIAGNOSED), 0.876
    assert found.pfd_avg == close(1 + 2 * math.expm1(-x) / x - math.expm1(-2 * x) / (2 * x), 1e-4)
    assert found.pfh == close(math.expm1(-x) ** 2 / 87600, 1e-4)
    assert found.expected_failures == close(math.expm1(-x) ** 2, 1e-4)
    assert found.spurious_trip_rate == close(4e-6)
    assert found.groups[0].devices[0].settings["mttr"].value == "never"


def test_tests_do_nothing_without_repairs_and_degrade_earns_nothing():
    never = result({"sensor": PAIR | NEVER}, DIAGNOSED)
    tested = result({"sensor": PAIR | {"mttr": "never", "detected_faults": "degrade"}}, DIAGNOSED)
    assert tested.pfd_avg == never.pfd_avg
    assert "degrade-never-repaired" in codes(tested)
    assert result({"sensor": PAIR | {"mttr": "never", "mrt": "8 h"}}, DIAGNOSED).pfd_avg < 0.9 * never.pfd_avg


def test_a_failed_switch_over_stays_where_nothing_is_repaired():
    """The pair works with probability e^−2(1 − K)λDD·t·(2e^−λD·t − e^−2λD·t), which only falls over the mission."""

    def works(t):
        return math.exp(-2 * 0.1 * 9e-6 * t) * (2 * math.exp(-1e-5 * t) - math.exp(-2e-5 * t))

    found = result({"sensor": PAIR | NEVER | {"vote": "1oo2D", "switch_over": 0.9}}, DIAGNOSED)
    assert found.pfd_avg == close(1 - quad(works, 0, 87600)[0] / 87600, 1e-4)
    assert found.expected_failures == close(1 - works(87600), 1e-4)


def test_one_channel_that_is_never_repaired_fails_once_by_each_fault():
    """It fails within the mission with probability 1 − e^−λD·mission, whatever its switch-over."""
    found = result({"sensor": NEVER | {"device": "d", "vote": "1oo1D", "switch_over": 0.9}}, DIAGNOSED)
    assert found.expected_failures == close(-math.expm1(-0.876), 1e-4)


def test_never_repairing_does_not_lift_the_doubt_on_the_switch_over():
    """At 98 %, 2 × 2 % × λDD = 4e-9 /h come on top of about λDD²·mission = 9e-10 /h."""
    devices = {"d": SOUND | {"lambda_du": "1 FIT", "lambda_dd": "100 FIT"}} | IDEAL
    sif = whole(PAIR | {"vote": "1oo2D", "mttr": "never"}) | {"target_pfh": "2 FIT"}
    assert "switch-over-optimistic" in codes(result(sif, devices), "blocker")


@pytest.mark.parametrize(
    "keys", [{}, {"overhaul_interval": "5 y"}, {"partial_test_interval": "1 y", "partial_test_coverage": 0.5}]
)
def test_never_tested_is_tested_at_the_end_of_the_mission(keys):
    never, at_the_end = (
        result({"sensor": PAIR | keys | {"beta": 0.1, "proof_test_interval": interval}}, DIAGNOSED, cross_check=True)
        for interval in ("never", "10 y")
    )
    for name in ("fault_tree", "iec61508", "pds", "markov"):
        assert never.methods[name].pfd_avg == close(at_the_end.methods[name].pfd_avg, 1e-5)


def test_a_certificate_is_stretched_by_never():
    devices = {"d": {"pfd_avg": 1e-4, "certified_interval": "1 y", "sc": 3}} | IDEAL
    assert result(whole({"device": "d", "proof_test_interval": "never"}), devices).pfd_avg == close(1e-3)
    assert "certificate-stretched" in codes(result(whole({"device": "d", "mttr": "never"}), devices))


@pytest.mark.parametrize(
    ("vote", "chance"), [("1oo1", 0.01), ("2oo2", 1 - 0.99**2), ("1oo2", 0.001 + 0.999 * 0.009**2)]
)
def test_a_test_error_is_there_from_the_first_test(vote, chance):
    """In 9 of the 10 years, and once a channel, however many devices it has."""
    found = result({"sensor": {"vote": vote, "device": ["ideal", "ideal"], "beta": 0.1, "test_error": 0.01}}, IDEAL)
    assert (found.pfd_avg, found.pfh) == (close(0.9 * chance, 1e-5), 0)
    assert found.contributors.shares["test_error"].pfd_avg == 1


@pytest.mark.parametrize("betas", [(0.1, 0.05), (0.05, 0.1), (0.1, 0.1)])
def test_causes_across_the_same_channels_have_one_common_test_error(betas):
    """In 9 of the 10 years, the pair is failed with probability 1 − (1 − e²)(1 − β·e), for the higher β."""
    devices = {name: SOUND | {"lambda_du": "1e-15 /h"} for name in "ab"}
    causes = [{"device": name, "tags": ["A", "B"], "beta": beta} for name, beta in zip("ab", betas, strict=True)]
    sensor = PAIR | {"device": ["a", "b"], "tags": ["A", "B"], "test_error": 0.01}
    found = result({"sensor": sensor, "common_cause": causes}, devices)
    assert found.pfd_avg == close(0.9 * (1 - (1 - 0.01**2) * (1 - 0.1 * 0.01)), 1e-4)


@pytest.mark.parametrize("interval", ["never", "10 y"])
def test_a_test_at_the_end_of_the_mission_has_no_error(interval):
    """Only the yearly tested device errs, in 9 of the 10 years. Beside the other in 1oo2, that fails nothing."""
    sound = SOUND | {"lambda_du": "1e-15 /h"}
    devices = {"a": sound | {"test_error": 0.001}, "b": sound | {"test_error": 0.02, "proof_test_interval": interval}}
    assert result({"sensor": {"device": ["a", "b"]}}, devices).pfd_avg == close(0.9 * 0.001, 1e-4)
    members = [{"device": "a"}, {"device": "b"}]
    assert result({"sensor": {"vote": "1oo2", "beta": 0.1, "members": members}}, devices).pfd_avg < 1e-10


@pytest.mark.parametrize("interval", ["never", "10 y"])
def test_a_test_at_the_end_of_the_mission_shortens_no_overhaul_cycle(interval):
    """With overhauls every 7 years, the PFDavg is about λ·2.9 y = 2.5e-3 in 10 years, but λ·3.5 y = 3.07e-3 in all."""
    sensor = {"device": "d", "proof_test_interval": interval, "overhaul_interval": "7 y"}
    found = result(whole(sensor, target_pfd=3e-3), {"d": SOUND | {"lambda_du": "100 FIT"}} | IDEAL)
    assert "unfinished-overhaul-cycle" in codes(found, "blocker")


def test_a_staggered_pair_has_a_common_error_from_its_only_test():
    """The first channel is tested after 5 of the 10 years, so β·e is there for half the mission."""
    sensor = PAIR | {"beta": 0.1, "test_error": 0.01, "test_regime": "staggered", "proof_test_interval": "10 y"}
    assert result({"sensor": sensor}, {"d": SOUND | {"lambda_du": "1e-15 /h"}}).pfd_avg == close(0.5 * 0.1 * 0.01, 1e-4)


def test_a_test_error_blocks_at_high_demand():
    sif = whole({"device": "d", "test_error": 0.01}, demand_rate="high")
    assert "unprotected-time" in codes(result(sif, {"d": SOUND | {"lambda_du": "100 FIT"}} | IDEAL), "blocker")


@pytest.mark.parametrize(
    ("sensor", "devices"),
    [
        (PAIR | {"beta": 0.05, "overhaul_interval": "7 y", "proof_test_coverage": 0.8, "mrt": "3 d"}, wearing(3, 30)),
        ({"device": "d", "proof_test_interval": "2 y"}, wearing(1.5, 40, lambda_du="500 FIT")),
        (PAIR | NEVER | {"overhaul_interval": "4 y"}, DIAGNOSED),
        (PAIR | {"beta": 0.1, "test_error": 0.02, "test_regime": "staggered"}, DIAGNOSED),
    ],
)
def test_the_petri_net_agrees(sensor, devices, monkeypatch):
    monkeypatch.setattr("sifverify.methods.petri.simulation.PRECISION", 0.01)
    sif = function({"sensor": sensor}, devices, TWENTY)
    exact = measures(sif)
    assert [estimate.value for estimate in simulate(sif, 0)] == close([exact.pfd_avg, exact.pfh], 0.025)


def machine(**device):
    return {"d": SOUND | {"dc": 0} | device} | IDEAL


def test_b10d_gives_the_published_mttfd():
    """Elettrotec prints 9.47 y for 100,000 operations at 105,600 a year."""
    sif = whole({"device": "d"}, demand_rate="high")
    found = sifverify.verify(project(sif, machine(b10d=100000, operations="105600 /y")))
    assert found.devices["d"].mttfd / YEAR == close(9.47, 5e-4)
    assert found.devices["d"].useful_life / YEAR == close(0.947, 5e-4)
    assert codes(found.sifs[0], "blocker") == {"useful-life"}
    assert found.sifs[0].pfh == close(result(sif, machine(mttfd="9.4697 y")).pfh, 1e-5)
    assert found.sifs[0].pfh == close(result(sif, machine(lambda_d="0.1056 /y")).pfh, 1e-5)


def test_b10d_is_queried_at_low_demand_and_below_the_demands():
    devices = machine(b10d=2e6, operations="100 /y")
    assert codes(result(whole({"device": "d"}), devices), "blocker") == {"b10d-at-low-demand"}
    assert "few-operations" in codes(result(whole({"device": "d"}, demand_rate="200 /y"), devices))
    assert result(whole({"device": "d"}, demand_rate="100 /y"), devices).verdict == "pass"


@pytest.mark.parametrize(
    ("device", "key", "code"),
    [
        ({"wear_out": {"shape": 0.5, "scale": "9 y"}}, "wear_out", "bad-value"),
        ({"wear_out": {"shape": 50, "scale": "9 y"}}, "wear_out", "past-limit"),
        ({"wear_out": {"shape": 2, "scale": 9}}, "wear_out", "bad-value"),
        ({"wear_out": "9 y"}, "wear_out", "bad-value"),
        ({"wear_out": {"shape": 2, "scale": "9 y"}, "pfd_avg": 1e-3, "pfh": "1e-8 /h"}, "wear_out", "conflict"),
        ({"mttfd": "100 y"}, "dc", "missing"),
        ({"mttfd": "1 s", "dc": 0}, "mttfd", "past-limit"),
        ({"mttfd": "100 y", "lambda_d": "1 FIT", "dc": 0}, "mttfd", "conflict"),
        ({"mttfd": "100 y", "lambda_du": "1 FIT"}, "mttfd", "conflict"),
        ({"b10d": 1e6, "dc": 0}, "operations", "missing"),
        ({"b10d": 1e6, "dc": 0, "operations": 5000}, "operations", "bad-value"),
        ({"lambda_du": "1 FIT", "operations": "5 /y"}, "operations", "incomplete"),
        ({"lambda_du": "1 FIT", "mttr": {"value": "1 h", "low": "1 h", "high": "never"}}, "mttr", "bad-value"),
        (
            {"lambda_du": "1 FIT", "proof_test_interval": "never", "first_proof_test": "1 y"},
            "first_proof_test",
            "conflict",
        ),
    ],
)
def test_what_does_not_fit_is_refused_at_its_key(device, key, code):
    (problem,) = refused(text({"sensor": {"device": "d"}}, {"d": device}))
    assert (problem.key, problem.code) == (f"devices.d.{key}", code)
