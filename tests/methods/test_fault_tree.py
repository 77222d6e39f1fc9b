import csv
import math
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from helpers import PROJECTS, YEAR, close, function, result

import sifverify
from sifverify.methods.fault_tree.averages import measures
from sifverify.methods.fault_tree.timeline import curve

HERE = Path(__file__).parent
FEATURES = list(csv.DictReader((HERE / "features.csv").read_text().splitlines()))
TINY = {"d": {"lambda_du": "1e-5 /y"}}  # λT = 1e-5, so that first-order closed forms hold to 1e-4


@cache
def features():
    return {f.id: f for f in sifverify.verify(sifverify.load(HERE / "features.toml").with_analysis(samples=0)).sifs}


def vote(m, n, **keys):
    return {"sensor": {"vote": f"{m}oo{n}", "device": "d", "beta": 0, **keys}}


@pytest.mark.parametrize("row", FEATURES, ids=lambda row: row["id"])
def test_each_feature_matches_a_separate_implementation(row):
    """The values come from a slow implementation of the same model that shares no code with this one."""
    found = features()[row["id"]]
    for key in set(row) - {"id"}:
        assert getattr(found, key) == (close(float(row[key]), 1e-3) if row[key] else None), key


@pytest.mark.parametrize(
    ("dc", "beta", "published"),
    [(0, 10, 2.93), (0, 20, 5.33), (60, 10, 1.93), (60, 20, 3.65), (90, 10, 1.42), (90, 20, 2.79)],
)
def test_table_4_of_innal_et_al_by_three_methods(dc, beta, published):
    device = {"d": {"lambda_d": "2.5e-6 /h", "dc": f"{dc} %", "mttr": "8 h"}}
    methods = result(vote(1, 2, beta=f"{beta} %", beta_d=f"{beta / 2} %"), device, cross_check=True).methods
    assert round(methods["fault_tree"].pfh * 1e7, 2) == published
    assert round(methods["markov"].pfh * 1e7, 2) == published
    assert methods["petri"].pfh * 1e7 == close(published, 0.03)


@pytest.mark.parametrize(("n", "share"), [(1, 1 / 2), (2, 1 / 3)])
def test_mean_down_time_of_innal_et_al(n, share):
    assert result(vote(1, n), TINY).mdt == close(share * YEAR, 1e-4)


@pytest.mark.parametrize(("m", "n"), [(m, n) for n in range(1, 5) for m in range(1, n + 1)] + [(2, 40), (39, 40)])
def test_the_course_notes_table(m, n):
    """(N choose K)·(λT)^K/(K + 1), down to 1e-195 for 2oo40."""
    k = n - m + 1
    assert result(vote(m, n), TINY).pfd_avg == close(math.comb(n, k) * 1e-5**k / (k + 1), 1e-3)


@pytest.mark.parametrize("exposure", [1e-12, 0.01, 0.9, 5, 300])
def test_one_channel_against_its_closed_form(exposure):
    found = measures(function(vote(1, 1), {"d": {"lambda_du": f"{exposure} /y"}}))
    working = -math.expm1(-exposure) / exposure
    assert found.pfd_avg == close(exposure / 2 if exposure < 1e-9 else 1 - working, 1e-4)
    assert found.pfh == close(working * exposure / YEAR, 1e-3)


@pytest.mark.parametrize(("du", "dd", "published"), [(426, 0, 3.58e-3), (186, 240, 1.75e-3)])
def test_the_actuator_manual(du, dd, published):
    """AUMA SA .1. Its formula is first-order, so the exact figure lies a little lower."""
    device = {"lambda_du": f"{du} FIT", "lambda_dd": f"{dd} FIT", "mttr": "802 h", "mrt": "72 h"}
    found = result(vote(1, 1, proof_test_coverage="90 %", overhaul_interval="10 y"), {"d": device})
    assert float(f"{found.methods['iec61508'].pfd_avg:.3g}") == published
    assert 0.99 * published < found.pfd_avg < published


@pytest.mark.parametrize("months", [1, 3, 6, 10])
def test_a_pair_at_any_offset(months):
    """Course notes, eq. 4.5, which is 5/8 at half the interval. The first year differs, and is 1/200 of the mission."""
    members = [{"device": "d"}, {"device": "d", "first_proof_test": f"{months} mo"}]
    found = result({"sensor": {"vote": "1oo2", "beta": 0, "members": members}}, TINY, {"mission_time": "200 y"})
    a = months / 12
    assert found.pfd_avg == close(1e-10 / 3 * (1 - 1.5 * a + 1.5 * a**2), 2e-3)
    assert found.methods["textbook"].pfd_avg == close(1e-10 / 3 * (1 - 1.5 * a + 1.5 * a**2), 1e-5)


def test_staggering_a_pair_gives_five_eighths():
    together, staggered = (
        result(vote(1, 2, test_regime=regime), TINY, {"mission_time": "200 y"}).pfd_avg
        for regime in ("simultaneous", "staggered")
    )
    assert staggered / together == close(5 / 8, 2e-3)


def test_two_layers_give_seven_sixths_of_their_product():
    """Innal et al., eq. 23."""
    found = result({**vote(1, 1), "layers": [{"device": "d", "proof_test_interval": "2 y"}]}, TINY)
    assert found.combined_pfd_avg == close(7 / 12 * 1e-10, 1e-4)
    assert found.combined_pfd_avg / found.product_pfd_avg == close(7 / 6, 1e-4)


@pytest.mark.parametrize(
    ("sif", "model", "expected"),
    [(0, "pds2006", 6e-10), (1, "pds2006", 2.25e-9), (1, "iec61508", 4.5e-9), (1, "beta", 1.5e-8)],
)
def test_the_railway_of_sintef_a11612(tmp_path, sif, model, expected):
    """C(1oo4)·(β·λDU + βD·λDD) of the relays. The report prints these as 6e-10, 0.2e-8, 0.4e-8 and 1.5e-8."""
    text = (PROJECTS / "railway/project.toml").read_text("utf-8").replace('"pds2006"', f'"{model}"')
    (tmp_path / "project.toml").write_text(text, "utf-8")
    assert measures(sifverify.load(tmp_path).functions[sif]).pfh == close(expected, 1e-3)


def test_the_function_that_two_other_engines_compute():
    """RePyability 0.15 gives both figures, and SCRAM 0.16 the first."""
    rates = {"s": "3e-7 /h", "l": "1e-8 /h", "v": "2e-6 /h"}
    sif = {
        "sensor": {"vote": "2oo3", "device": "s", "beta": 0.05},
        "logic": {"device": "l"},
        "final_element": {"vote": "1oo2", "device": "v", "beta": 0.1},
    }
    found = result(sif, {name: {"lambda_du": rate} for name, rate in rates.items()})
    assert (found.pfd_avg, found.pfh) == (close(1.07284e-3, 1e-5), close(2.548e-7, 2e-4))


@pytest.mark.parametrize(("interval", "mrt"), [(24, 0), (24, 1), (730, 8), (YEAR, 72), (YEAR, 200), (5000, 3000)])
def test_the_grid_against_a_plain_sum_over_time(interval, mrt):
    """2oo3 with 80 % coverage over 20 years, by the midpoint rule in steps of a quarter of an hour."""
    rate, times = 2e-6, np.arange(0.125, 20 * YEAR, 0.25)
    age = np.where(times < interval + mrt, times, (times - mrt) % interval + mrt)
    q = 1 - np.exp(-rate * (0.8 * age + 0.2 * times))
    group = vote(2, 3, proof_test_interval=f"{interval} h", mrt=f"{mrt} h", proof_test_coverage=0.8)
    found = measures(function(group, {"d": {"lambda_du": f"{rate} /h"}}, {"mission_time": "20 y"}))
    assert found.pfd_avg == close(np.mean(3 * q**2 - 2 * q**3), 1e-4)
    assert found.pfh == close(np.mean(6 * q * (1 - q) ** 2 * rate), 1e-4)


def test_1oo2d_is_a_pair_that_degrades():
    device = {"d": {"lambda_du": "100 FIT", "lambda_dd": "5000 FIT", "mttr": "24 h"}}
    named = result({"sensor": {"vote": "1oo2D", "device": "d", "beta": 0.02}}, device)
    spelt = result(vote(1, 2, beta=0.02, detected_faults="degrade"), device)
    assert (named.pfd_avg, named.pfh, named.spurious_trip_rate) == (spelt.pfd_avg, spelt.pfh, spelt.spurious_trip_rate)


@pytest.mark.parametrize(("interval", "expected"), [("1 y", 1e-4), ("2 y", 1e-4), ("6 y", 3e-4)])
def test_a_certificate_is_raised_by_a_longer_interval_and_earns_nothing_by_a_shorter(interval, expected):
    found = result(vote(1, 1, proof_test_interval=interval), {"d": {"pfd_avg": 1e-4, "certified_interval": "2 y"}})
    assert (found.pfd_avg, found.pfh) == (close(expected, 1e-5), close(1e-4 / YEAR, 1e-5))


def test_test_independent_failures_stand_apart():
    sif = {**vote(1, 2, beta=0.1, p_tif=1e-3), "final_element": {"vote": "2oo2", "device": "d", "p_tif": 1e-4}}
    found = result(sif, TINY)
    assert found.csu - found.pfd_avg == close(0.1 * 1e-3 + 2 * 1e-4, 1e-4)


def test_where_the_risk_comes_from():
    """Two devices in series, at λT of 3e-5 and 1e-5. The second has half its failures hidden for all 10 years."""
    devices = {"a": {"lambda_du": "3e-5 /y"}, "b": {"lambda_du": "1e-5 /y", "proof_test_coverage": 0.5}}
    found = result(
        {"sensor": {"device": "a", "tags": "A"}, "logic": {"device": "b", "tags": "B"}}, devices
    ).contributors
    parts = {"a": 1.5, "b": 0.25 + 2.5}
    assert {e.device: e.fussell_vesely.pfd_avg for e in found.importance} == close(
        {k: v / 4.25 for k, v in parts.items()}, 1e-3
    )
    assert [(cut.members, round(cut.share.pfh, 3)) for cut in found.cut_sets] == [(("B",), 0.25), (("A",), 0.75)]
    assert [entry.birnbaum for entry in found.importance] == close([1, 1], 1e-3)
    assert found.shares["untested"].pfd_avg == close(2.5 / 4.25, 1e-3)
    assert found.peak_pfd == close(8.5e-5, 1e-3)


def test_the_shares_of_common_cause_detected_faults_and_bypass():
    """First-order closed forms."""
    pair = result(vote(1, 2, beta=1e-5), TINY).contributors
    assert pair.shares["common_cause"].pfd_avg == close(0.5 / (0.5 + 1 / 3), 1e-3)
    assert pair.importance[0].birnbaum == close(1e-5 / 2, 1e-3)
    device = {"d": {"lambda_du": "10 FIT", "lambda_dd": "1000 FIT", "mttr": "10 h", "mrt": 0}}
    single = result(vote(1, 1, test_duration="1 h"), device).contributors
    hidden, detected, bypass = 1e-8 * YEAR / 2, 1e-5, 0.9 / YEAR
    assert single.shares["detected"].pfd_avg == close(detected / (hidden + detected + bypass), 1e-3)
    assert single.shares["bypass"].pfd_avg == close(bypass / (hidden + detected + bypass), 1e-3)


def test_the_time_in_each_sil_band_and_the_curve():
    """Q rises evenly to 4e-3 in each year, so it passes 1e-4 after 2.5 % of it and 1e-3 after 25 %."""
    arguments = (vote(1, 1), {"d": {"lambda_du": "4e-3 /y"}})
    assert result(*arguments).contributors.time_in_sil == close([0, 0, 0.75, 0.225, 0.025], 1e-3)
    drawn = curve(function(*arguments))
    first = drawn.times < YEAR
    assert drawn.unavailability["sensor"][first] == close(-np.expm1(-4e-3 * drawn.times[first] / YEAR))
    assert drawn.times[-1] == 10 * YEAR


def test_the_cut_sets_of_a_bridge():
    assert {frozenset(cut.members) for cut in features()["bridge"].contributors.cut_sets} == set(
        map(frozenset, ("AB", "DE", "ACE", "BCD"))
    )


@pytest.mark.parametrize("other", [{"diagnostic_interval": "1 w"}, {"mttr": 0}, {"mttr": "1 y"}])
@pytest.mark.parametrize("across", [False, True])
def test_a_channel_that_shuts_down_hides_no_common_fault_of_those_that_do_not(other, across):
    """Two channels of 2oo3 run on with a common detected fault, so the PFH is at least βD·λDD."""
    members = [{"device": "d", "tags": "A", "detected_faults": "degrade", **other}]
    members += [{"device": "d", "tags": tag} for tag in "BC"]
    sif = {"sensor": {"vote": "2oo3", "beta": 0 if across else 0.1, "members": members}}
    sif["common_cause"] = [{"device": "d", "tags": list("ABC"), "beta": 0.1}] if across else []
    assert result(sif, {"d": {"lambda_du": 0, "lambda_dd": "1 FIT"}}).pfh == close(1e-10, 1e-3)


def test_an_overhaul_after_the_mission_changes_nothing():
    """1oo2 that nothing reveals: (λL)²/3."""
    sif = vote(1, 2, proof_test_coverage=0, overhaul_interval="40 y")
    assert result(sif, TINY, {"mission_time": "1 y"}).pfd_avg == close(1e-10 / 3, 1e-4)


def test_a_shared_channel_keeps_its_place_in_the_order_of_bypasses():
    pair = {"vote": "1oo2", "device": "d", "beta": 0, "test_duration": "8 h"}
    channels = function(
        {"sensor": {**pair, "tags": ["A", "C"]}, "logic": {**pair, "tags": ["A", "B"]}}, TINY
    ).channels()
    assert {tag: channel.bypass_start for tag, channel in channels.items()} == {"A": 0, "B": 8, "C": 8}


def test_common_causes_that_many_staggered_tests_keep_short():
    """Each is revealed every T/40, so two of them together give (λT/40)²/3."""
    group = {"vote": "39oo40", "device": "d", "beta": 1, "test_regime": "staggered"}
    assert result({"sensor": group, "layers": [group]}, TINY).combined_pfd_avg == close((1e-5 / 40) ** 2 / 3, 1e-4)
