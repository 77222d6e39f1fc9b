"""The published figures of each formula are in the self-test. These are the forms that no publication tabulates."""

import itertools
import math

import numpy as np
import pytest
from helpers import PROJECTS, YEAR, close, function, project, refused, result, text

import sifverify
from sifverify.errors import InputError, NotApplicableError
from sifverify.methods.formulas import FORMULAS
from sifverify.methods.formulas.moon import staggering_factor

DEVICE = {"d": {"lambda_du": "1e-6 /h", "lambda_dd": "4e-6 /h", "lambda_s": "2e-6 /h", "mttr": "10 h"}}
PAIR = {"vote": "1oo2", "device": "d", "beta": 0.1}


def test_the_published_hipps():
    """Dolan, 2024."""
    found = sifverify.verify(sifverify.load(PROJECTS / "hipps").with_analysis(method="iec61508")).sifs[0]
    assert (f"{found.pfd_avg:.2e}", round(found.rrf), found.method) == ("1.29e-03", 777, "iec61508")
    assert found.bands.pfd_avg.p05 < found.pfd_avg < found.bands.pfd_avg.p95


@pytest.mark.parametrize(("m", "n"), [(3, 4), (3, 5), (4, 6)])
def test_annex_b_for_large_votes_tends_to_the_closed_form(m, n):
    sif = {"sensor": {"vote": f"{m}oo{n}", "device": "d", "beta": 0}}
    found, k = FORMULAS["iec61508"](function(sif, {"d": {"lambda_du": "1e-3 /y"}})), n - m + 1
    assert found.pfd_avg == close(math.comb(n, k) * 1e-3**k / (k + 1))
    assert found.pfh == close(math.comb(n, k) * 1e-3**k / YEAR)


@pytest.mark.parametrize(("m", "n"), [(m, n) for n in range(2, 8) for m in range(1, n)])
def test_the_staggering_factor_against_a_plain_sum(m, n):
    k, ages = n - m + 1, (np.arange(n)[:, None] + (np.arange(2000) + 0.5) / 2000) / n
    products = [np.prod(ages[list(chosen)], axis=0) for chosen in itertools.combinations(range(n), k)]
    assert staggering_factor(m, n) == close(np.mean(products) * 2**k, 1e-5)


def test_pds_by_hand():
    """SINTEF A11612, eqs. 2 and 4, for 2oo3 with C = 2."""
    group = {"vote": "2oo3", "device": "d", "beta": 0.1, "beta_d": 0.05, "ccf_model": "pds2013"}
    found = FORMULAS["pds"](function({"sensor": {**group, "diagnostic_interval": "2 h"}}, DEVICE))
    assert found.pfh == close(2 * (0.1e-6 + 0.2e-6) + 3 * (1e-12 * YEAR + 16e-12 * 2))
    assert found.pfd_avg == close(0.1e-6 * YEAR + 0.2e-6 * 2 + (1e-6 * YEAR) ** 2 + 8e-6**2)
    assert found.spurious_trip_rate == close(2 * 0.1 * 2e-6)


def test_pds_with_demands_as_tests():
    """SINTEF A11612, section 2.3.3: three demands in a test interval make it 2τ/4, in the PFH alone."""
    sif = {"demand_rate": "3 /y", "sensor": {**PAIR, "beta": 0, "demands_as_tests": True}}
    found = FORMULAS["pds"](function(sif, DEVICE))
    assert (found.pfd_avg, found.pfh) == (close((1e-6 * YEAR) ** 2 / 3), close(1e-12 * YEAR / 2))


@pytest.mark.parametrize("rate", ["0.02 /h", "0.002 /h", "1 /h"])
def test_a_formula_whose_powers_overflow_says_so(rate):
    sif = {"sensor": {"vote": "2oo199", "device": "d", "beta": 0.1}}
    found = result(sif, {"d": {"lambda_du": rate}})
    assert found.verdict == "fail"
    assert all(
        "outside its range" in found.methods[name].not_applicable for name in ("iec61508", "pds", "textbook", "moon")
    )


@pytest.mark.parametrize("name", FORMULAS)
def test_a_formula_counts_the_faults_that_are_not_switched_out(name):
    """As in IEC 61508-6, 1oo2D gains 2(1 − K)·λDD of PFH."""
    perfect, real = (
        FORMULAS[name](function({"sensor": {**PAIR, "vote": "1oo2D", "switch_over": k}}, DEVICE)) for k in (1, 0.98)
    )
    assert real.pfh - perfect.pfh == close(2 * 0.02 * 4e-6, 0.005)


@pytest.mark.parametrize(("demand", "detected"), [("12 /y", 4e-12 * (YEAR + 20)), ("1.5 /y", 0)])
def test_the_textbook_pfh_of_a_pair(demand, detected):
    """Rausand and Lundteigen: with detected faults, and at "low high demand" without."""
    sif = {"demand_rate": demand, "sensor": {**PAIR, "beta": 0}}
    assert FORMULAS["textbook"](function(sif, DEVICE)).pfh == close(1e-12 * YEAR + detected)


@pytest.mark.parametrize(
    ("beta", "dd", "expected"), [(0.1, 0, 2 / 3 * 0.1), (0.01, 0, 0.01), (0.1, 99, 0.05 + 99 / YEAR)]
)
def test_the_three_rules_of_thumb(beta, dd, expected):
    device = {"d": {"lambda_du": "1e-7 /h", "lambda_dd": f"{dd}e-7 /h", "mttr": "10 h"}}
    found = FORMULAS["rule_of_thumb"](function({"sensor": {**PAIR, "beta": beta}}, device))
    assert found.pfd_avg == close(expected * 1e-7 * YEAR)


UNDESCRIBED = {
    "members": {"sensor": {"vote": "1oo2", "beta": 0.1, "members": [{"device": "d"}, {"vote": "2oo2", "device": "d"}]}},
    "two places": {"sensor": {"device": "d", "tags": "A"}, "logic": {"device": "d", "tags": "A"}},
    "bypass": {"sensor": {**PAIR, "test_duration": "2 h"}},
    "across groups": {
        "sensor": {**PAIR, "tags": ["A", "B"]},
        "common_cause": [{"device": "d", "tags": ["A", "B"], "beta": 0.1}],
    },
}


@pytest.mark.parametrize("name", FORMULAS)
@pytest.mark.parametrize("reason", UNDESCRIBED)
def test_a_formula_says_why_it_does_not_apply(name, reason):
    with pytest.raises(NotApplicableError, match=reason):
        FORMULAS[name](function(UNDESCRIBED[reason], DEVICE))


@pytest.mark.parametrize("method", ["iec61508", "pds"])
def test_a_formula_that_decides_refuses_what_it_cannot_describe(method):
    with pytest.raises(InputError, match=r"project.toml:\d+: .*staggered.*fault_tree"):
        sifverify.verify(project({"sensor": {**PAIR, "test_regime": "staggered"}}, DEVICE, analysis={"method": method}))


def test_only_the_prescribed_formulas_may_decide():
    (problem,) = refused(text({"sensor": PAIR}, DEVICE, analysis={"method": "moon"}))
    assert (problem.code, problem.key) == ("bad-value", "analysis.method")


def test_an_optimistic_formula_is_named_with_its_reason():
    found = result({"sensor": {"device": "d"}}, DEVICE)
    (note,) = (f for f in found.findings if (f.code, f.subject) == ("formula-below-fault-tree", "iec61508"))
    assert "PFH is 80 % below" in note.message  # λDU over λDU + λDD
    assert "shutdown on the last detected fault" in note.message


def test_the_textbook_does_not_take_an_offset_pair_whose_switch_over_can_fail():
    members = [{"device": "d"}, {"device": "d", "first_proof_test": "3 mo"}]
    with pytest.raises(NotApplicableError):
        FORMULAS["textbook"](
            function({"sensor": {"vote": "1oo2D", "beta": 0.1, "switch_over": 0.5, "members": members}}, DEVICE)
        )
