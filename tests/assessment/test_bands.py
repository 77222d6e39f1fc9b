"""One channel with a small λT has PFDavg = λT/2, so its band is that of its input. SciPy gives the distributions."""

import math

import pytest
from helpers import IDEAL, SOUND, YEAR, close, refused, result, text, whole
from scipy import stats

SIGMA = math.log(3) / stats.norm.ppf(0.95)
BANDS = {"samples": 2000}


def single(device, analysis=BANDS, **sif):
    return result(whole({"device": "d"}, **sif), {"d": {**SOUND, **device}, **IDEAL}, analysis=analysis)


def assert_band(band, distribution, scale, rel=5e-3):
    expected = [*distribution.ppf([0.05, 0.5, 0.95]), distribution.mean()]
    assert [band.p05, band.p50, band.p95, band.mean] == close([scale * x for x in expected], rel)


@pytest.mark.parametrize(
    ("written", "distribution", "point"),
    [
        ("10 FIT", stats.lognorm(SIGMA, scale=10), 10),
        ({"value": "10 FIT", "error_factor": 9}, stats.lognorm(2 * SIGMA, scale=10), 10),
        ({"value": "10 FIT", "low": "5 FIT", "high": "25 FIT"}, stats.triang(0.25, 5, 20), 10),
        ({"failures": 2, "operating_time": "1e9 h"}, stats.gamma(3), stats.chi2.ppf(0.7, 6) / 2),
        ({"failures": 0, "operating_time": "1e9 h"}, stats.gamma(1), -math.log(0.3)),
    ],
)
def test_each_distribution(written, distribution, point):
    found = single({"lambda_du": written})
    assert found.pfd_avg == close(point * 1e-9 * YEAR / 2, 1e-4)
    assert_band(found.bands.pfd_avg, distribution, 1e-9 * YEAR / 2, 8e-3)
    assert_band(found.bands.pfh, distribution, 1e-9, 8e-3)


def test_a_plain_beta_is_uniform():
    device = {**SOUND, "lambda_du": {"value": "0.1 FIT", "error_factor": 1}}
    found = result({"sensor": {"vote": "1oo2", "device": "d", "beta": 0.1}}, {"d": device}, analysis=BANDS)
    assert_band(found.bands.pfh, stats.uniform(0.05, 0.1), 1e-10, 1e-3)
    assert [driver.parameter for driver in found.bands.drivers] == ["sif.F1.sensor.beta"]


def test_one_draw_serves_every_channel():
    """A pair's PFDavg goes with λ², so its error factor is 9. With a draw for each channel it would be 4.7."""
    found = result(
        {"sensor": {"vote": "1oo2", "device": "d", "beta": 0}}, {"d": {"lambda_du": "10 FIT"}}, analysis=BANDS
    )
    assert found.bands.pfd_avg.p95 / found.bands.pfd_avg.p50 == close(9, 0.01)


def test_an_uncertain_repair_time_and_coverage():
    rate = {"lambda_du": {"value": "1 FIT", "error_factor": 1}}
    repair = single({**rate, "mrt": {"value": "100 h", "low": 0, "high": "400 h"}}).bands.pfd_avg
    assert_band(repair, stats.triang(0.25, YEAR / 2, 0.9 * 400), 1e-9, 1e-3)  # 9 tests in 10 years
    coverage = single({**rate, "proof_test_coverage": {"value": 0.9, "low": 0.8, "high": 1}}).bands.pfd_avg
    assert_band(coverage, stats.triang(0.5, 1, 1.8), 1e-9 * YEAR / 2, 2e-3)


def test_the_probability_of_meeting_the_target():
    found = single({"lambda_du": "10 FIT"}, target_sil=2, target_pfd=1e-4)
    assert found.bands.probability_target_met == close(stats.lognorm(SIGMA, scale=10e-9 * YEAR / 2).cdf(1e-4), 1e-3)


@pytest.mark.parametrize(("confidence", "verdict"), [(0.88, "pass"), (0.9, "fail")])
def test_a_stated_confidence_decides(confidence, verdict):
    """The target is met with a probability of 89.2 %."""
    found = single({"lambda_du": "10 FIT"}, {**BANDS, "confidence": confidence}, target_pfd=1e-4)
    assert found.judged_pfd_avg == close(stats.lognorm(SIGMA, scale=10e-9 * YEAR / 2).ppf(confidence), 2e-3)
    assert found.verdict == verdict


def test_a_confidence_needs_bands():
    (problem,) = refused(text(whole({"device": "ideal"}), IDEAL, analysis={"confidence": 0.7}))
    assert (problem.code, problem.key) == ("conflict", "analysis.confidence")


def test_the_seed_moves_the_band_but_not_the_estimate():
    device = {"lambda_du": "10 FIT", "lambda_dd": "900 FIT", "mttr": "48 h"}
    one, other = (single(device, {**BANDS, "seed": seed}) for seed in (0, 1))
    assert one.pfd_avg == other.pfd_avg
    assert one.bands.pfd_avg != other.bands.pfd_avg
    assert single(device, {"samples": 0}).bands is None


def test_spurious_trips_layers_and_the_hazard_rate_have_bands():
    """Each is proportional to one rate here, or to its square."""
    found = single(
        {"lambda_du": "1 FIT", "lambda_s": "50 FIT"}, tolerable_hazard_rate="1e-3 /y", layers=[{"device": "d"}]
    )
    assert_band(found.bands.spurious_trip_rate, stats.lognorm(SIGMA), 50e-9)
    assert_band(found.bands.hazard_rate, stats.lognorm(SIGMA), found.hazard_rate)
    assert_band(found.bands.combined_pfd_avg, stats.lognorm(2 * SIGMA), found.combined_pfd_avg, 8e-3)
