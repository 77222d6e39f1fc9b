"""A tag for each device. Expected values are closed forms, or those of the same plant written another way."""

import math

import pytest
from helpers import IDEAL, SOUND, YEAR, close, codes, project, refused, result, text, whole

from sifverify.studies.schedule import schedule

RATES = {"line": 2e-7, "transmitter": 3e-7, "card": 5e-8}
DEVICES = {name: SOUND | {"lambda_du": f"{rate} /h", "lambda_s": "100 FIT"} for name, rate in RATES.items()} | IDEAL
VOTE = {"vote": "2oo3", "device": list(RATES), "beta": 0.05}
FIGURES = ("pfd_avg", "pfh", "spurious_trip_rate", "hazard_rate")


def on_cards(*cards, **keys):
    return VOTE | {"tags": [[f"IL-{c}", f"PT-{c}", card] for c, card in zip("ABC", cards, strict=True)]} | keys


def figures(outcome):
    return [getattr(outcome, key) for key in FIGURES]


def mean_over_a_year(q):
    return sum(q((step + 0.5) / 2000 * YEAR) for step in range(2000)) / 2000


@pytest.mark.parametrize("keys", [{}, {"test_duration": "4 h"}, {"test_regime": "staggered", "ccf_model": "pds2013"}])
def test_tags_that_stand_once_change_no_figure(keys):
    tagged = result(whole(on_cards("AI-1", "AI-2", "AI-3", **keys)), DEVICES)
    plain = result(whole(VOTE | keys), DEVICES)
    assert figures(tagged) == close(figures(plain), 1e-5)
    assert tagged.methods == plain.methods
    assert (tagged.verdict, tagged.subsystems["sensor"].hft, codes(tagged, "warning")) == ("pass", 1, {"suspect-rate"})


def test_a_card_that_serves_two_channels_defeats_the_vote():
    field, card = RATES["line"] + RATES["transmitter"], RATES["card"]

    def q(t):
        """It works while AI-1 and the common causes spare it, and two channels work."""
        a, c = math.exp(-0.95 * field * t), math.exp(-0.95 * (field + card) * t)
        return 1 - math.exp(-(card + 0.05 * field) * t) * (a * a + 2 * a * (1 - a) * c)

    found = result(whole(on_cards("AI-1", "AI-1", "AI-2")), DEVICES, cross_check=True)
    assert found.pfd_avg == close(mean_over_a_year(q), 1e-5)
    assert found.subsystems["sensor"].hft == 0
    assert found.contributors.cut_sets[0].members == ("AI-1",)
    assert ("PT-A", "AI-2") in [cut.members for cut in found.contributors.cut_sets]
    assert "methods-disagree" not in codes(found)
    assert "AI-1" in found.methods["iec61508"].not_applicable


def test_one_card_for_all_channels_is_one_in_series():
    shared = result(whole(on_cards("AI-1", "AI-1", "AI-1")), DEVICES)
    apart = result(whole(VOTE | {"device": ["line", "transmitter"]}, logic={"device": "card"}), DEVICES)
    assert figures(shared) == close(figures(apart), 1e-5)


def test_members_that_share_a_card_are_those_channels():
    channels = on_cards("AI-1", "AI-1", "AI-2", ccf_model="pds2013")
    members = [{"device": list(RATES), "tags": tags} for tags in channels["tags"]]
    members[1] = {key: value[::-1] for key, value in members[1].items()}
    written = {"vote": "2oo3", "beta": 0.05, "ccf_model": "pds2013", "members": members}
    one, other = (result(whole(sensor), DEVICES) for sensor in (channels, written))
    assert (figures(one), one.verdict) == (close(figures(other), 1e-5), other.verdict)


def test_a_factor_below_one_takes_nothing_from_a_shared_card():
    sensor = {"vote": "1oo3", "device": ["ideal", "card"], "beta": 0.1, "tags": [["", "A"], ["", "A"], ["", "B"]]}
    pair = {"vote": "1oo2", "device": "card", "beta": 0.1}
    expected = result(whole(pair), DEVICES).pfd_avg
    for keys in ({"ccf_factor": 0.3}, {"ccf_model": "pds2006"}):
        assert result(whole(sensor | keys), DEVICES).pfd_avg == close(expected, 1e-5)


def test_a_device_is_one_item_in_every_group():
    sensor = {"device": ["transmitter", "card"], "tags": ["PT-1", "AI-1"]}
    found = result(whole(sensor, logic={"device": "card", "tags": "AI-1"}), DEVICES)
    assert found.pfd_avg == close(result(whole(sensor), DEVICES).pfd_avg)


def test_a_bypass_takes_one_channel_and_not_the_card():
    plain, bypassed = (on_cards("AI-1", "AI-1", "AI-1", **keys) for keys in ({}, {"test_duration": "4 h"}))
    assert result(whole(bypassed), DEVICES).pfd_avg == close(result(whole(plain), DEVICES).pfd_avg, 1e-3)


@pytest.mark.parametrize("inner", [["transmitter"], ["line", "transmitter"]])
@pytest.mark.parametrize(
    ("keys", "expected"), [({"test_duration": "8 h"}, 0.9 * 8 / YEAR), ({"test_error": 0.01}, 0.9 * 0.01)]
)
def test_a_channel_takes_out_the_chain_that_holds_all_of_it(inner, keys, expected):
    """Both sides of the 1oo2 are then out, after each of 9 tests in 10 years. The devices themselves hardly fail."""
    devices = {name: SOUND | {"lambda_du": "1e-15 /h"} for name in RATES}
    tags = [name.upper() for name in inner]
    members = [{"device": inner, "tags": tags}, {"device": [*inner, "card"], "tags": [*tags, "AI-1"]}]
    found = result({"sensor": {"vote": "1oo2", "beta": 0, "members": members} | keys}, devices)
    assert found.pfd_avg == close(expected, 1e-4)


def test_a_stroke_test_reaches_only_the_device_that_the_final_element_shares():
    sif = {
        "sensor": {"device": ["transmitter", "card"], "tags": ["PT-1", "IO-1"]},
        "final_element": {"device": ["card", "line"], "tags": ["IO-1", "XV-1"]},
        "partial_test_interval": "3 mo",
        "partial_test_coverage": 0.6,
    }
    transmitter, card = project(sif, DEVICES).functions[0].subsystems[0].components
    assert (transmitter.partial_test_coverage, card.partial_test_coverage.value) == (None, 0.6)


def test_on_route_1h_each_device_has_its_own_fault_tolerance():
    """Type B with an SFF of 90 % allows SIL 2 at HFT 0 and SIL 3 at HFT 1, and with 99 % SIL 3 at HFT 0."""

    def sil(card_sff):
        devices = {name: device | {"type": "B", "sff": 0.9} for name, device in DEVICES.items()}
        devices["card"]["sff"] = card_sff
        sensor = on_cards("AI-1", "AI-1", "AI-2", hft_route="route_1h")
        return result(whole(sensor), devices).subsystems["sensor"].sil_by_architecture

    assert (sil(0.9), sil(0.99)) == (2, 3)


def test_a_shared_card_adds_its_whole_p_tif():
    devices = DEVICES | {"card": DEVICES["card"] | {"p_tif": 1e-3}}
    found = result(whole(on_cards("AI-1", "AI-1", "AI-2")), devices)
    assert found.csu - found.pfd_avg == close(1e-3, 1e-4)


def test_the_results_and_the_schedule_have_the_own_tags():
    sif = whole(on_cards("AI-1", "AI-1", ""))
    group = result(sif, DEVICES).groups[0]
    assert group.device_tags == sif["sensor"]["tags"]
    assert group.tags == ["IL-A", "PT-A", "AI-1", "IL-B", "PT-B", "IL-C", "PT-C"]
    tested = {(row.tag, row.device) for row in schedule(project(sif, DEVICES))}
    assert {("AI-1", "card"), ("PT-B", "transmitter"), ("F1 sensor #3 (card)", "card")} < tested


def test_tags_of_one_kind_without_a_vote_are_queried():
    chain = {"device": ["line", "card"], "tags": ["XV-1", "XV-2"]}
    assert codes(result(whole(chain), DEVICES), "blocker") == {"tags-or-channels"}
    assert result(whole(chain | {"vote": "1oo1"}), DEVICES).verdict == "pass"
    assert result(whole(chain | {"tags": ["XY-1", "XV-1"]}), DEVICES).verdict == "pass"


@pytest.mark.parametrize(
    ("keys", "code", "words"),
    [
        ({"tags": [["A", "B"], ["C", "D", "E"], ["F", "G", "H"]]}, "conflict", "2 tags for channel 1"),
        ({"tags": [["A", "B", "C"], ["D", "E", "F"]]}, "conflict", "3 lists of tags"),
        ({"tags": list("ABCDEFGHI")}, "conflict", 'tags = [["A", "B", "C"], …]'),
        ({"tags": ["A", ["B", "C", "D"], "E"]}, "bad-value", "one list for each channel"),
        ({"tags": ["A", "", "C"]}, "bad-value", "empty"),
        ({"tags": [["A", "B", "C"], ["A", "B", "C"], ["D", "E", "F"]]}, "duplicate", "back itself up"),
        ({"tags": [["A", "B", "C"], ["D", "A", "E"], ["F", "G", "H"]]}, "conflict", "same place"),
        ({"tags": [["A", "B", "AI-1"], ["D", "E", "ai1"], ["F", "G", "H"]]}, "ambiguous", "nearly"),
    ],
)
def test_tags_that_do_not_fit_are_refused_with_a_remedy(keys, code, words):
    (problem,) = refused(text(whole(VOTE | keys), DEVICES))
    assert (problem.code, problem.key.rpartition(".")[2]) == (code, "tags")
    assert words in problem.message
