import json
from collections import Counter

import pytest
from helpers import ROOT, run

from sifverify.methods.formulas import FORMULAS, iec61508
from sifverify.methods.measures import Measures
from sifverify.model.common_cause.tables import C_FACTORS
from sifverify.studies import selftest


def test_every_published_figure_is_matched():
    """The figures and their sources are in sifverify/studies/published."""
    checks = selftest.selftest()
    assert [check for check in checks if not check.agrees] == []
    assert {check.source for check in checks} == set(selftest.SOURCES)
    others = {"fault_tree", "markov", "petri", "iec61508_2000", "lopa", "bayes"}
    assert {check.method for check in checks} == {*others, *FORMULAS}
    assert Counter(check.method for check in checks if check.case.startswith("St(")) == {"moon": 21, "fault_tree": 21}


def test_the_validation_page_is_current():
    assert run("selftest", "--format", "markdown").stdout == (ROOT / "docs/validation.md").read_text("utf-8")


@pytest.fixture
def uncached():
    selftest.selftest.cache_clear()
    yield
    selftest.selftest.cache_clear()


def test_a_wrong_formula_fails_it(monkeypatch, uncached):
    sound = FORMULAS["moon"]
    monkeypatch.setitem(FORMULAS, "moon", lambda function: Measures(1.05 * sound(function).pfd_avg, 0.0))
    outcome = run("selftest", "--format", "json")
    assert outcome.exit_code == 1
    assert {check["method"] for check in json.loads(outcome.stdout)["checks"] if not check["agrees"]} == {"moon"}


def test_each_wrong_factor_of_each_table_fails_a_check(monkeypatch, uncached):
    for table in C_FACTORS.values():
        for vote, factor in table.items():
            monkeypatch.setitem(table, vote, 1.5 * factor)
    factors = [check for check in selftest.selftest() if ", as PFH over " in check.case]
    assert [check.agrees for check in factors] == [False] * sum(map(len, C_FACTORS.values()))


def test_the_older_pfh_shares_its_arithmetic_with_the_method(monkeypatch, uncached):
    sound = iec61508.failure_factor
    monkeypatch.setattr(iec61508, "failure_factor", lambda *given: 2 * sound(*given))
    assert {check.method for check in selftest.selftest() if not check.agrees} == {"iec61508", "iec61508_2000"}
