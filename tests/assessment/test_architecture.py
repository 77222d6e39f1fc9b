"""Expected SILs are those of IEC 61508-2, tables 2 and 3, and IEC 61511-1, table 6, as secondary sources give them."""

import pytest
from helpers import IDEAL, SOUND, codes, problems, result, text, whole

BASE = {**SOUND, "lambda_du": "1 FIT"}
ROUTE_1H = {"A": ("1233", "2344", "3444"), "B": ("0123", "1234", "2344")}


def assessed(sensor, devices, analysis=None, **sif):
    return result(whole({"beta": 0.1, **sensor}, **sif), {**devices, **IDEAL}, analysis=analysis)


def vote(vote, *members, **keys):
    return {"vote": vote, "beta": 0.1, "members": [{"device": m} if isinstance(m, str) else m for m in members], **keys}


@pytest.mark.parametrize("kind", "AB")
@pytest.mark.parametrize("hft", [0, 1, 2, 3])
def test_route_1h(kind, hft):
    def allowed(sff):
        sensor = {"vote": f"1oo{hft + 1}", "device": "d", "hft_route": "route_1h"}
        return str(assessed(sensor, {"d": {**BASE, "type": kind, "sff": sff}}).sil.by_architecture)

    row = ROUTE_1H[kind][min(hft, 2)]
    assert "".join(map(allowed, (0, 0.6, 0.9, 0.99))) == row
    assert "".join(map(allowed, (0.5999, 0.8999, 0.9899, 1))) == row


def test_the_safe_failure_fraction_follows_from_the_rates():
    device = {**BASE, "type": "B", "lambda_du": "10 FIT", "lambda_dd": "60 FIT", "lambda_s": "30 FIT"}
    assert assessed({"device": "d", "hft_route": "route_1h"}, {"d": device}).sil.by_architecture == 2


@pytest.mark.parametrize("route", ["iec61511", "route_2h"])
@pytest.mark.parametrize(("demand", "sils"), [("1 /y", [2, 3, 4]), ("1.1 /y", [1, 3, 4]), ("continuous", [1, 3, 4])])
def test_the_routes_by_fault_tolerance(route, demand, sils):
    sensors = ({"vote": f"2oo{n}", "device": "d", "hft_route": route} for n in (2, 3, 4))
    found = [assessed(sensor, {"d": BASE}, {"samples": 100}, demand_rate=demand) for sensor in sensors]
    assert [f.sil.by_architecture for f in found] == sils
    assert found[0].confidence == (0.9 if route == "route_2h" else None)


def test_a_stated_high_mode_makes_the_table_stricter():
    assert assessed({"device": "d"}, {"d": BASE}, mode="high", mode_reason="Agreed").sil.by_architecture == 1


@pytest.mark.parametrize(
    ("route", "dc", "verdict"), [("route_2h", 0.59, "fail"), ("route_2h", 0.6, "pass"), ("iec61511", 0.59, "pass")]
)
def test_a_complex_device_needs_diagnostics(route, dc, verdict):
    device = {**SOUND, "type": "B", "lambda_d": "10 FIT", "dc": dc}
    found = assessed({"device": "d", "hft_route": route}, {"d": device}, {"samples": 100})
    assert (found.verdict, "low-diagnostic-coverage" in codes(found)) == (verdict, dc < 0.6)


def tagged(*tags):
    return {"vote": f"{len(tags)}oo{len(tags)}", "device": "d", "tags": list(tags)}


@pytest.mark.parametrize(
    ("sensor", "hft"),
    [
        ({"vote": "2oo40", "device": "d"}, 38),
        ({"device": "tolerant"}, 1),
        ({"device": ["tolerant", "d"]}, 0),
        ({"vote": "1oo2", "device": "tolerant"}, 3),
        (vote("1oo2", {"vote": "2oo3", "device": "d", "beta": 0.1}, "d"), 2),
        (vote("2oo2", {"vote": "1oo3", "device": "d", "beta": 0.1}, "d"), 0),
        (vote("1oo2", tagged("A", "B"), tagged("C", "D")), 1),
        (vote("1oo2", tagged("A", "B"), tagged("B", "C")), 0),
    ],
)
def test_fault_tolerance(sensor, hft):
    assert assessed(sensor, {"d": BASE, "tolerant": {**BASE, "hft": 1}}).subsystems["sensor"].hft == hft


@pytest.mark.parametrize(
    ("sensor", "sil"),
    [
        ({"device": ["sil1", "sil2"]}, 1),
        (vote("2oo2", "sil1", "sil2"), 1),
        (vote("1oo2", "sil1", "sil2"), 3),
        (vote("2oo3", "sil0", "sil1", "sil2"), 2),
        (vote("1oo4", "sil0", "sil0", "sil0", "sil1"), 3),
        (vote("1oo2", {"vote": "1oo3", "device": "sil0", "beta": 0.1}, "sil0"), 2),
        (vote("1oo2", {"device": "sil1", "tags": "A"}, {"device": "sil1", "tags": "A"}), 1),
    ],
)
def test_route_1h_over_members(sensor, sil):
    devices = {f"sil{n}": {**BASE, "type": "B", "sff": sff} for n, sff in enumerate((0.5, 0.6, 0.9))}
    assert assessed({**sensor, "hft_route": "route_1h"}, devices).sil.by_architecture == sil


CAPABLE = {"one": {**BASE, "sc": 1}, "two": {**BASE, "sc": 2}, "other": {**BASE, "sc": 1}}


def test_systematic_capability_is_the_lowest_unless_diversity_is_claimed():
    assert assessed(vote("1oo2", "one", "two"), CAPABLE, target_sil=2).verdict == "fail"
    assert assessed(vote("1oo2", "one", "two", sc=2, sc_reason="Diverse"), CAPABLE, target_sil=2).verdict == "pass"


@pytest.mark.parametrize(
    ("sensor", "reason"),
    [
        (vote("1oo2", "one", "two", sc=3, sc_reason="Diverse"), "at most one more"),
        (vote("1oo2", "one", "one", sc=2, sc_reason="Diverse"), "not diverse"),
        (vote("2oo2", "one", "two", sc=2, sc_reason="Diverse"), "only a redundant vote"),
        (vote("1oo2", "one", "two", sc=2), "needs its reason"),
        (vote("1oo2", vote("1oo2", "one", "other", sc=2, sc_reason="x"), "two", sc=3, sc_reason="x"), "do not stack"),
    ],
)
def test_an_unfounded_claim_is_refused(sensor, reason):
    assert reason in problems(text(whole(sensor), CAPABLE | IDEAL))[0]


@pytest.mark.parametrize(("lacking", "route"), [("sc", "iec61511"), ("type", "route_1h")])
def test_missing_evidence_is_no_pass(lacking, route):
    device = {key: value for key, value in BASE.items() if key != lacking}
    found = assessed({"device": "d", "hft_route": route}, {"d": device})
    assert (found.verdict, found.sil.achieved) == ("incomplete", None)
    assert f"the {lacking} of d" in found.reasons[0]


@pytest.mark.parametrize(("rate", "verdict"), [("1 FIT", "incomplete"), ("1e5 FIT", "fail")])
def test_a_missing_subsystem_is_no_pass_and_hides_no_failure(rate, verdict):
    assert result({"sensor": {"device": "d"}}, {"d": {**BASE, "lambda_du": rate}}).verdict == verdict


def test_a_function_with_nothing_in_it_is_incomplete():
    assert result({"target_sil": 0}, {}).verdict == "incomplete"


@pytest.mark.parametrize(("dc", "verdict"), [(0.59, "incomplete"), (0.6, "pass")])
def test_route_2h_needs_the_type_of_a_poorly_diagnosed_device(dc, verdict):
    device = {key: value for key, value in SOUND.items() if key != "type"} | {"lambda_d": "10 FIT", "dc": dc}
    assert assessed({"device": "d", "hft_route": "route_2h"}, {"d": device}, {"samples": 100}).verdict == verdict


@pytest.mark.parametrize(("vote", "sil"), [("1oo1", 1), ("1oo2", 2), ("1oo3", 2)])
def test_route_1h_counts_the_tolerance_inside_a_device(vote, sil):
    device = {**BASE, "type": "B", "sff": 0.5, "hft": 1}
    assert assessed({"vote": vote, "device": "d", "hft_route": "route_1h"}, {"d": device}).sil.by_architecture == sil


def test_route_1h_takes_a_certificate_without_an_sff_at_the_best_that_it_could_be():
    device = {"pfd_avg": 1e-5, "certified_interval": "1 y", "type": "B", "sc": 4}
    sensor = {"device": "d", "hft_route": "route_1h"}
    assert [assessed(sensor, {"d": device}, target_sil=sil).verdict for sil in (3, 4)] == ["incomplete", "fail"]


def test_route_1h_asks_only_for_the_safe_rates_that_would_help():
    known = {key: value for key, value in BASE.items() if key != "lambda_s"}
    devices = {"plain": known, "diagnosed": {**known, "lambda_dd": "2 FIT"}}
    found = assessed({"device": list(devices), "hft_route": "route_1h"}, devices, target_sil=2)
    assert (found.verdict, found.reasons) == ("incomplete", ["Evidence is missing: the lambda_s or sff of plain."])
    either = assessed({**vote("1oo2", "plain", "diagnosed"), "hft_route": "route_1h"}, devices, target_sil=3)
    assert (either.verdict, either.sil.by_architecture) == ("pass", 3)
