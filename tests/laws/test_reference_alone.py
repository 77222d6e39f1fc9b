"""The reference calculation against figures from elsewhere. The package plays no part here."""

import csv
import tomllib
from math import comb, exp, expm1

import pytest
from helpers import ROOT, close, document
from reference import figures
from reference.shares import Model, factor, read_model, scored, share
from scipy.integrate import quad

FEATURES = tomllib.loads((ROOT / "tests/methods/features.toml").read_text("utf-8"))
ROWS = {row["id"]: row for row in csv.DictReader((ROOT / "tests/methods/features.csv").read_text().splitlines())}
YEAR = 8760
RARE = {"lambda_du": "1e-7 /y"}  # so that two separate failures do not count beside a common one


def of_sensor(sensor, device, sif=None, **defaults):
    """Tests are yearly and perfect, repairs take no time, β is 0 and the mission is 20 years."""
    devices = {"d": device, "card": {"lambda_du": "2e-7 /y"}}
    function = {"sensor": {"device": "d"} | sensor} | (sif or {})
    project = document(function, devices, {"mission_time": "20 y", "beta": 0} | defaults)
    return figures(project, project["sif"][0])


@pytest.mark.parametrize("sif", FEATURES["sif"], ids=lambda sif: sif["id"])
def test_the_stored_figures(sif):
    """features.csv has five digits. Its rows with unlike members are the reference's own, and the rest are not."""
    row = ROWS[sif["id"]]
    found = {key: value for key, value in figures(FEATURES, sif).items() if key in row}
    assert found == {key: close(float(row[key]), 2e-4) if row[key] else None for key in found}


@pytest.mark.parametrize(("vote", "expected"), [("1oo1", 1 / 2), ("1oo2", 1 / 3), ("2oo3", 1), ("1oo3", 1 / 4)])
def test_votes(vote, expected):
    """With K failures needed, PFDavg is (N choose K)·(λT)^K/(K + 1) to first order. Here λT is 1e-5."""
    k = int(vote[-1]) - int(vote[0]) + 1
    assert of_sensor({"vote": vote}, {"lambda_du": "1e-5 /y"})["pfd_avg"] == close(expected * 1e-5**k, 1e-4)


@pytest.mark.parametrize(
    ("vote", "overhaul", "expected"),
    [
        ("1oo1", "20 y", 3.91943e-3),
        ("1oo2", "20 y", 2.76495e-5),
        ("1oo1", "5 y", 9.32518e-4),
        ("1oo2", "5 y", 1.62839e-6),
    ],
)
def test_wear_out(vote, overhaul, expected):
    """The example of docs/other-failures.md, which was computed apart from this, with all its six digits."""
    found = of_sensor({"vote": vote}, {"wear_out": {"shape": 2, "scale": "50 y"}}, overhaul_interval=overhaul)
    assert found["pfd_avg"] == close(expected, 1e-5)


@pytest.mark.parametrize("shape", [1.1, 1.5, 2.5, 5])
@pytest.mark.parametrize("n", [1, 3])
def test_wear_out_that_is_never_tested(shape, n):
    """Q is the Weibull law to the power n. SciPy integrates it, and the expected failures are its last value."""
    device = {"wear_out": {"shape": shape, "scale": "25 y"}}
    found = of_sensor({"vote": f"1oo{n}"}, device, proof_test_interval="never")

    def failed(years):
        return (-expm1(-((years / 25) ** shape))) ** n

    assert found["pfd_avg"] == close(quad(failed, 0, 20, epsabs=0)[0] / 20, 1e-6)
    assert found["expected_failures"] == close(failed(20), 1e-6)


def test_wear_still_counts_during_the_repairs_after_an_overhaul():
    """To first order, two lives give 2·H(10 y)·10 y/3, and the repairs add H(10 y)·1 y."""
    device = {"wear_out": {"shape": 2, "scale": "1e5 y"}}
    found = of_sensor({}, device, proof_test_interval="never", overhaul_interval="10 y", mrt="1 y")
    assert found["pfd_avg"] == close(1e-8 * (20 / 3 + 1) / 20)


def test_the_exposure_of_unlike_members_includes_wear():
    """The common event of a 1oo2 is β·√(PFD1·PFD2). Untested, those are H(20 y)/4 and λ·10 y."""
    members = [{"device": "d"}, {"device": "card"}]
    project = document(
        {"sensor": {"vote": "1oo2", "beta": 0.1, "members": members}},
        {"d": {"wear_out": {"shape": 3, "scale": "4000 y"}}, "card": {"lambda_du": "1e-8 /y"}},
        {"mission_time": "20 y", "proof_test_interval": "never"},
    )
    assert figures(project, project["sif"][0])["pfd_avg"] == close(0.1 * (0.005**3 / 4 * 1e-7) ** 0.5, 1e-4)


def test_never_tested_or_repaired():
    """Each channel is failed with 1 − exp(−λt), so the means of its square and of its slope have closed forms."""
    device = {"lambda_du": "1000 FIT", "lambda_dd": "9000 FIT"}
    found = of_sensor({"vote": "1oo2"}, device, mission_time="10 y", proof_test_interval="never", mttr="never")
    x = 1e-5 * 10 * YEAR
    assert found["pfd_avg"] == close(1 + 2 * expm1(-x) / x - expm1(-2 * x) / (2 * x)) == close(0.139472, 1e-5)
    assert found["expected_failures"] == close(expm1(-x) ** 2)
    assert found["pfh"] == close(3.88740e-6, 1e-5)
    assert found["mdt"] == close(found["pfd_avg"] / found["pfh"])


@pytest.mark.parametrize(("stated", "wait"), [({}, 10), ({"overhaul_interval": "5 y"}, 2.5), ({"mrt": 0}, 0.5)])
def test_without_repairs_a_test_helps_only_with_an_mrt(stated, wait):
    """PFDavg is λ times the mean wait."""
    assert of_sensor({}, RARE, mttr="never", **stated)["pfd_avg"] == close(1e-7 * wait, 1e-5)


def test_safe_failures_that_stay():
    """A 2oo3 has not tripped with 3R² − 2R³. The rate is its loss over the mission, divided by its integral."""
    x = 2e-6 * 20 * YEAR
    tripped, running = 1 - 3 * exp(-2 * x) + 2 * exp(-3 * x), (-1.5 * expm1(-2 * x) + 2 / 3 * expm1(-3 * x)) / 2e-6
    found = of_sensor({"vote": "2oo3"}, RARE | {"lambda_s": "2000 FIT"}, mttr="never")
    assert found["spurious_trip_rate"] == close(tripped / running)


@pytest.mark.parametrize("data", [{"mttfd": "9.47 y"}, {"b10d": 100_000, "operations": "105600 /y"}])
def test_machinery_data(data):
    """Elettrotec publishes this B10d as an MTTFd of 9.47 years. One channel has a Vesely rate of λD."""
    found = of_sensor({}, data | {"dc": 0.9})
    assert found["pfh"] / (1 - found["pfd_avg"]) == close(1 / (9.47 * YEAR), 1e-4)


@pytest.mark.parametrize(
    ("sensor", "expected"),
    [
        ({}, 19 / 20 * 1e-3),
        ({"first_proof_test": "3 mo"}, 19.75 / 20 * 1e-3),
        ({"device": ["d", "d"]}, 19 / 20 * 1e-3),
        ({"vote": "1oo2", "beta": 0.1}, 19 / 20 * (1e-4 + (1 - 1e-4) * 9e-4**2)),
        ({"vote": "1oo2", "beta": 0.1, "test_regime": "staggered"}, (19.5e-4 + 19 * (1 - 1e-4) * 9e-4**2) / 20),
        ({"proof_test_interval": "never"}, 0),
    ],
)
def test_errors_in_a_test(sensor, expected):
    """The probability of the errors, times the share of the mission that follows the first test."""
    found = of_sensor(sensor, {"lambda_du": 0}, test_error=1e-3)
    assert (found["pfd_avg"], found["pfh"]) == (close(expected), 0)


@pytest.mark.parametrize(
    ("cards", "expected"),
    [
        (["A", "B", "C"], 0.05 * 3e-7),
        (["", "", ""], 0.05 * 3e-7),
        (["A", "A", "B"], 0.05 * 1e-7 + 2e-7),
        (["A", "A", "A"], 0.05 * 1e-7 + 2e-7),
    ],
)
def test_shared_cards(cards, expected):
    """Half a year times the rate of what defeats a 2oo3 alone: the common causes, and all of a shared card."""
    sensor = {"vote": "2oo3", "device": ["d", "card"], "tags": [[f"T{i}", card] for i, card in enumerate(cards)]}
    assert of_sensor(sensor, RARE, beta=0.05)["pfd_avg"] == close(expected / 2, 1e-4)


def test_a_card_that_two_subsystems_share_counts_once():
    """λT/2 of two devices and one card."""
    final_element = {"device": ["d", "card"], "tags": ["", "A"]}
    found = of_sensor({"device": ["d", "card"], "tags": ["T", "A"]}, RARE, {"final_element": final_element})
    assert found["pfd_avg"] == close(4e-7 / 2, 1e-5)


def test_greek_letters():
    """The example of docs/common-cause.md: pairs at 35 FIT, all three at 30 FIT, and C = 1.35 for a 2oo3."""
    model = read_model("mgl", [{"mgl_factors": ["10 %", "30 %"]}])
    assert (100 * share(model, 2, 3), 100 * share(model, 3, 3)) == (close(35), close(30))
    assert factor(model, 2, 3) == close(1.35)


def test_alpha_factors():
    """Half a year times the subsets that defeat a 2oo4, each at k·αk·λ/[B(N − 1, k − 1)·Σ j·αj]."""
    alphas = [0.9, 0.05, 0.03, 0.02]
    rate = sum(comb(4, k) * k * alphas[k - 1] / comb(3, k - 1) for k in (3, 4)) / 1.17 * 1e-7
    found = of_sensor({"vote": "2oo4", "ccf_model": "alpha_factor", "alpha_factors": alphas}, RARE)
    assert found["pfd_avg"] == close(rate / 2, 1e-5)


@pytest.mark.parametrize(("shock", "expected"), [(0.3, [0.3, 2.4]), (0.5, [0.5, 2])])
def test_shocks_give_the_factors_of_pds(shock, expected):
    """Those of the PDS handbooks of 2006 and 2013, for 1oo3 and 2oo3."""
    assert [factor(Model("bfr", shock=shock), m, 3) for m in (1, 2)] == close(expected)


@pytest.mark.parametrize("n", [2, 4, 6])
def test_under_shocks_any_two_channels_fail_together_at_beta(n):
    """By the definition of β: the subsets that hold a given pair add up to 1."""
    model = Model("bfr", shock=0.4, lethal=0.2)
    assert sum(comb(n - 2, k - 2) * share(model, k, n) for k in range(2, n + 1)) == close(1)


@pytest.mark.parametrize(
    ("x", "y", "z", "in_logic", "expected"),
    [(33.5, 25.5, 2, True, [0.02, 0.005]), (21, 23.5, 2, True, [0.05, 0.01]), (25, 20, 1, False, [0.1, 0.05])],
)
def test_scores(x, y, z, in_logic, expected):
    """Two examples for logic from IEC 61508-6, by a secondary source, and two scores on the boundaries 45 and 70."""
    assert [scored({"x": x, "y": y, "z": z}, key, in_logic) for key in ("beta", "beta_d")] == expected


def test_failing_while_a_demand_lasts():
    """The last term of the hazard rate in docs/verdict.md, with w_d·d = 0.1."""
    found = of_sensor({}, {"lambda_du": 0}, {"demand_duration": "1 y", "hold_failure_rate": "1100 FIT"})
    assert found["hazard_rate"] == close(1e-7)


@pytest.mark.parametrize("mode", ["low", "high"])
def test_a_mode_alone_gives_no_hazard_rate(mode):
    assert of_sensor({}, RARE, {"demand_rate": mode})["hazard_rate"] is None
