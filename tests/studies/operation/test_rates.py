"""Operating time, expected failures and updated rates. Expected values are closed forms, or SciPy's quadrature."""

import math

import pytest
from helpers import YEAR, close, codes, whole
from operated import RATE, YEARLY, device, failures, proof_tests, record, reviewed
from scipy import integrate, optimize, stats

from sifverify.studies.operation import updating

ONE = whole({"device": "d", "tags": "A"})


def posterior(median, error_factor, count, time):
    """Its 5th, 50th and 95th percentiles, by adaptive quadrature over ln λ."""
    prior = stats.norm(math.log(median), math.log(error_factor) / stats.norm.ppf(0.95))
    low, high = math.log(median) - 15, math.log(median) + 15

    def below(top):
        def density(x):
            return prior.pdf(x) * stats.poisson.pmf(count, math.exp(x) * time)

        return integrate.quad(density, low, top, points=[p for p in range(-25, 0) if low < p < top], epsabs=0)[0]

    total = below(high)
    return [math.exp(optimize.brentq(lambda x, p=p: below(x) / total - p, low + 1, high)) for p in (0.05, 0.5, 0.95)]


def of_d(review):
    return next(one for one in review.devices if one.id == "d")


@pytest.mark.parametrize("case", [(5e-7, 14, 7, 12_782_181), (1e-6, 3, 0, 5e6), (1e-8, 2, 40, 1e5)])
def test_a_lognormal_prior_is_updated_as_by_quadrature(case):
    band = updating.lognormal_band(*case)
    assert [band.p05, band.p50, band.p95] == [close(value, 1e-4) for value in posterior(*case)]


@pytest.mark.parametrize(("count", "expected"), [(0, 0.3), (1, 0.01), (3, 0.8), (40, 30.0)])
def test_the_chance_of_so_many_is_the_poisson_tail(count, expected):
    fewer = sum(math.exp(-expected) * expected**n / math.factorial(n) for n in range(count))
    assert updating.chance_of_so_many(count, expected) == close(1 - fewer, 1e-9)


def test_only_hours_that_a_test_has_looked_at_count():
    """A was tested last after two years, and B failed after 181 days. C was never looked at."""
    records = [*proof_tests("A", on=YEARLY[:2]), record("2021-07-01", "failure", "B", kind="DU")]
    records += [record("2023-06-01", "failure", "C", kind="safe"), record("2023-06-01", "partial test", "C")]
    sifs = [whole({"device": "d", "tags": tag}) for tag in "ABC"]
    found = of_d(reviewed(sifs, records, {"d": device(proof_test_coverage="80 %")}))
    assert found.operating_time == close(0.8 * (2 * YEAR + 181 * 24))
    assert found.expected_failures == close(RATE * found.operating_time, 1e-5)
    assert (found.tags, found.failures, found.other_failures) == (3, 1, {"safe": 1})


def test_a_tag_in_two_functions_counts_once():
    found = of_d(reviewed([ONE, ONE], proof_tests("A") + failures("A", 1)))
    assert (found.tags, found.operating_time, found.failures) == (1, 3 * YEAR, 1)


def test_without_records_the_rate_is_that_of_the_design():
    found = of_d(reviewed(ONE, [], as_of="2021-06-01"))
    assert (found.operating_time, found.updated_lambda_du, found.used_lambda_du) == (0, RATE, RATE)


@pytest.mark.parametrize(("own", "used"), [(1, 3), (2, 3), (10, 10)])
def test_a_prior_is_no_narrower_than_the_projects_error_factor(own, used):
    devices = {"d": device(lambda_du={"value": "1000 FIT", "error_factor": own})}
    found = of_d(reviewed(ONE, proof_tests("A") + failures("A", 1), devices))
    assert found.updated_lambda_du == close(posterior(RATE, used, 1, 3 * YEAR)[1], 1e-4)


def test_a_project_without_uncertainty_still_learns():
    found = of_d(reviewed(ONE, proof_tests("A") + failures("A", 1), analysis={"error_factor": 1}))
    assert found.updated_lambda_du == close(posterior(RATE, 2, 1, 3 * YEAR)[1], 1e-4)


def test_a_wide_gamma_prior_is_conjugate():
    devices = {"d": device(lambda_du={"failures": 0, "operating_time": "1000000 h"})}
    found = of_d(reviewed(ONE, proof_tests("A") + failures("A", 2), devices))
    assert found.updated_lambda_du == close(stats.gamma(3, scale=1 / (1e6 + 3 * YEAR)).median(), 1e-5)


def test_a_higher_rate_is_used():
    review = reviewed(ONE, proof_tests("A") + failures("A", 1))
    x = posterior(RATE, 3, 1, 3 * YEAR)[1] * YEAR
    assert review.sifs[0].pfd_avg == close(1 - (1 - math.exp(-x)) / x, 1e-4)
    assert {"rate-raised", "many-failures"} <= codes(review.sifs[0])


def test_a_lower_rate_earns_nothing():
    tags = [f"T-{n}" for n in range(60)]
    review = reviewed([whole({"device": "d", "tags": tag}, target_pfd=4e-3) for tag in tags], proof_tests(*tags))
    assert of_d(review).updated_lambda_du < 0.7 * RATE
    assert {(one.verdict, one.pfd_avg == one.design_pfd_avg) for one in review.sifs} == {("fail", True)}


def test_one_failure_that_is_to_be_expected_is_not_warned_of():
    """Three tags for three years expect 0.079, so that one failure has a chance of 7.6 %."""
    vote = whole({"device": "d", "vote": "2oo3", "beta": 0.05, "tags": list("ABC")})
    review = reviewed(vote, proof_tests(*"ABC") + failures("A", 1))
    assert review.sifs[0].chance_of_so_many == close(1 - math.exp(-9 * YEAR * RATE), 1e-5)
    assert not codes(review.sifs[0], "warning") | codes(review, "warning")


def test_failures_of_one_tag_do_not_vanish_among_a_hundred():
    tags = [f"T-{n}" for n in range(100)]
    sifs = [whole({"device": "d", "tags": tag}, target_sil=2) for tag in tags]
    review = reviewed(sifs, proof_tests(*tags) + failures("T-0", 3))
    assert of_d(review).chance_of_so_many > 0.4
    assert {"many-failures", "rate-contradicted"} <= codes(review.sifs[0])
    assert [one.verdict for one in review.sifs] == ["incomplete"] + ["pass"] * 99


def test_a_failure_of_what_cannot_fail_blocks():
    sif = {**ONE, "final_element": {"device": "ideal", "tags": "V"}}
    (found,) = reviewed(sif, proof_tests("A") + failures("V", 1)).sifs
    assert (found.verdict, codes(found, "blocker")) == ("incomplete", {"rate-contradicted"})


def test_a_rate_given_with_its_diagnostic_coverage_is_raised_alike():
    by_parts = device(lambda_dd="9000 FIT", mttr="8 h")
    by_coverage = {**device(lambda_d="10000 FIT", dc=0.9, mttr="8 h")}
    del by_coverage["lambda_du"]
    one, other = (reviewed(ONE, proof_tests("A") + failures("A", 1), {"d": d}).sifs[0] for d in (by_parts, by_coverage))
    assert one.pfd_avg == close(other.pfd_avg, 1e-5)
    assert one.pfd_avg > 1.3 * one.design_pfd_avg
