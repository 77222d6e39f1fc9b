"""What a client's reviewer reads. The expected texts and figures follow from the inputs written here."""

import json
import re

import pytest
import tomlkit
from helpers import IDEAL, ROOT, SOUND, document, run, saved, whole
from report_text import PROGRAM_WORDS, read

import sifverify
from sifverify.model.codes import CODES
from sifverify.presentation import figures, titles
from sifverify.presentation.function_tables import drivers
from sifverify.presentation.report import design
from sifverify.presentation.wording import Wording

EXAMPLES = sorted(path.parent for path in (ROOT / "projects").glob("*/project.toml"))
DEVICE = {**SOUND, "lambda_du": "500 FIT"}


def reported(folder, sifs, devices, *options, **tables):
    saved(folder, tomlkit.dumps(document(sifs, {**devices, **IDEAL}, **tables)))
    outcome = run("report", folder, "--output", folder / "out", "--format", "html", *options)
    assert outcome.exit_code in (0, 1), outcome.stderr
    return read(folder / "out")


def verified(folder, sifs, devices):
    saved(folder, tomlkit.dumps(document(sifs, {**devices, **IDEAL})))
    return sifverify.verify(sifverify.load(folder))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_no_example_prints_a_key_a_path_or_an_id(example, tmp_path):
    run("report", example, "--output", tmp_path, "--format", "html", "--samples", "200")
    text = read(tmp_path)
    assert "Conclusions and recommendations" in text
    assert [text[found.start() - 30 : found.end() + 30] for found in re.finditer(PROGRAM_WORDS, text)] == []


def test_every_finding_has_a_title():
    assert set(titles.FINDINGS) == set(CODES)


@pytest.mark.parametrize(
    ("message", "printed"),
    [
        ("Evidence is missing: the sc of valve.", "Evidence is missing: the systematic capability of valve."),
        ("Add a channel to final_element: 1oo1", "Add a channel to the final element subsystem: 1oo1"),
        ("beta_d of logic.1 #1 is low. mttr too.", "βD of logic 1, channel 1 is low. MTTR too."),
        ("In sensor, the sensor subsystem", "In the sensor subsystem, the sensor subsystem"),
        ("markov differs. The moon formulas", "The Markov chain differs. The 61508 Association formulas"),
        ("Cover it with a [[sif.common_cause]].", "Cover it with a common cause across groups."),
        ("at most 0.001. 0.05 % of 0.02 y, 0.0015 /y", "at most 1.0e-3. 0.05 % of 0.02 y, 1.5e-3 /y"),
        ("State the response_time of lambda_du.", "State the response time of lambda_du."),  # a device of that name
        ('Tag beta_1 has "beta" in sensor-2', 'Tag beta_1 has "beta" in sensor-2'),
    ],
)
def test_wording_replaces_keys_and_leaves_the_users_names(tmp_path, message, printed):
    results = verified(tmp_path, [whole({"device": "lambda_du", "tags": ["beta_1"]})], {"lambda_du": DEVICE})
    assert Wording(results.sifs[0])(message) == printed


def test_order_and_merged_findings_change_only_the_print(tmp_path):
    bare = {key: value for key, value in DEVICE.items() if key != "source"}
    sifs = [whole({"device": ["a", "b"]}, id=name) for name in ("F10", "F2")]
    text = reported(tmp_path, sifs, {"a": bare, "b": bare})
    assert text.index("Contents") < text.index("4.1 F2") < text.index("4.2 F10") < text.index("2 of 2 functions pass")
    assert text.count("Each of a and b has no source.") == 2
    assert "Recommended | Close the warning “Data without a source” for a and b. | All" in text
    stored = (tmp_path / "out/results.json").read_text("utf-8")
    assert stored == run("verify", tmp_path, "--format", "json").stdout
    assert [function["id"] for function in json.loads(stored)["sifs"]] == ["F10", "F2"]


def test_an_incomplete_function_shows_no_chance_and_leaves_an_action(tmp_path):
    unproven = {key: value for key, value in DEVICE.items() if key != "sc"}
    text = reported(tmp_path, [whole({"device": "a"}, id="F")], {"a": unproven}, "--samples", "200")
    assert "over 99 %" not in text
    assert "F is not yet shown to meet its targets" in text
    assert "Required | Supply the missing evidence: the systematic capability of a. | F" in text


def test_what_the_result_relies_on(tmp_path):
    tests = {"proof_test_interval": "2 y", "proof_test_coverage": "90 %", "overhaul_interval": "4 y", "mrt": "3 h"}
    pair = {"device": "a", "vote": "1oo2", "beta": "5 %", "tags": ["PT-10", "PT-9"], "test_regime": "staggered"}
    text = reported(tmp_path, [whole(pair | tests, id="F")], {"a": DEVICE | {"useful_life": "12 y"}})
    assert re.search(r"PT-10 \| a \| 2 y, 90 % first after 1 y \| 4 y \| [^|]*, 3 h \| 12 y \| F", text)
    assert re.search(r"PT-9 \| a \| 2 y, 90 % \| 4 y \|.*PT-10 \| a", text)
    assert "must have the other channels tested whenever one is found failed" in text


@pytest.mark.parametrize(
    ("group", "function", "device", "required"),
    [
        # IEC 61511-1:2016, table 6
        ({}, {"target_sil": 2}, {}, "0"),
        ({}, {"target_sil": 2, "demand_rate": "9 /y"}, {}, "1"),
        ({}, {"target_sil": 3}, {}, "1"),
        ({}, {"target_sil": 4}, {}, "2"),
        # IEC 61508-2:2010, tables 2 and 3
        ({"hft_route": "route_1h"}, {"target_sil": 3}, {"type": "A", "sff": "91 %"}, "0"),
        ({"hft_route": "route_1h"}, {"target_sil": 3}, {"type": "B", "sff": "70 %"}, "2"),
        ({"hft_route": "route_1h"}, {"target_sil": 3}, {"type": "B", "sff": "50 %"}, "none suffices"),
    ],
)
def test_the_required_fault_tolerance(tmp_path, group, function, device, required):
    results = verified(tmp_path, [whole({"device": "a", **group}, **function)], {"a": DEVICE | device})
    (result,) = results.sifs
    subsystem = next(group.path for group in result.groups if group.devices[0].device == "a")
    assert design.required_tolerance(result, subsystem, results.devices) == required


def test_remarks_on_the_pfh_stand_only_where_it_is_judged(tmp_path):
    device = {"a": DEVICE | {"lambda_dd": "900 FIT"}}
    assert "Its PFH" not in reported(tmp_path, [whole({"device": "a"})], device)
    assert "Its PFH" in (text := reported(tmp_path, [whole({"device": "a"}, demand_rate="9 /y")], device))
    assert ("w(t), peaks at" in text, "Q(t) peaks" in text) == (True, False)


def test_the_shares_of_a_band_never_pass_100_percent():
    for result in sifverify.verify(sifverify.load(ROOT / "projects/process-unit")).sifs:
        assert 50 < sum(int(share.split()[-2]) for _, share in drivers(result).rows) <= 100


@pytest.mark.parametrize(
    ("shown", "printed"),
    [("0.0015", "1.5e-3"), ("0.1 /y", "1.0e-1 /y"), ("0.00999 /y", "9.99e-3 /y"), ("0.5 s", "0.5 s"), ("3 /y", "3 /y")],
)
def test_small_figures_are_powers_of_ten(shown, printed):
    assert figures.as_power(shown) == printed


def test_since_says_what_changed_and_what_got_worse(tmp_path):
    def revision(name, interval, *options):
        sifs = [whole({"device": "a", "proof_test_interval": interval}, id="F"), whole({"device": "a"}, id="G")]
        sifs += [whole({"device": "a"}, id="H")] if options else []
        return reported(tmp_path, sifs, {"a": DEVICE}, *options, project={"name": "P", "revision": name})

    assert "Changes since" not in revision("A", "1 y")
    old = (tmp_path / "out/results.json").rename(tmp_path / "A.json")
    text = revision("B", "2 y", "--since", old)
    assert "6 Changes since revision A Of the functions: 1 worse, 1 new, 1 unchanged." in text
    assert re.search(r"F \| WORSE \| PFDavg[^.]* rose\. .*\(a\): proof-test interval changed from 1 y to 2 y", text)
    assert "PFDavg went from 2.2e-3 to 4.4e-3." in text  # λ·T/2
    assert "H | New | Now: PASS" in text
    assert not re.search(PROGRAM_WORDS, text)


def test_a_point_estimate_is_not_drawn_against_a_target_that_a_percentile_must_meet(tmp_path):
    sifs = [whole({"device": "a"}, tolerable_hazard_rate="1e-2 /y")]
    assert "Effect of the test interval" in reported(tmp_path, sifs, {"a": DEVICE})
    text = reported(tmp_path, sifs, {"a": DEVICE}, analysis={"samples": 2000, "confidence": "90 %"})
    assert ("Effect of the test interval" in text, "Hazard rate, point estimate" in text) == (False, True)


def test_reactions_acceptances_and_conflicting_duties_are_relied_on(tmp_path):
    group = {"device": "a", "tags": ["PT-1"], "detected_faults": "vote_to_trip"}
    accepted = [{"code": "useful-life", "subject": "a", "reason": "Coils are replaced every 2 years"}]
    sifs = [whole(group, id="F", accepted=accepted), whole(group | {"mttr": "72 h"}, id="G")]
    text = reported(tmp_path, sifs, {"a": DEVICE | {"lambda_dd": "900 FIT", "useful_life": "2 y"}})
    relied_on = text[text.rindex("B What the result relies on") :]
    assert "| vote to trip | 72 h, 72 h |" in relied_on
    assert "The functions differ in what they assume of PT-1." in relied_on
    assert "which must stay true: Coils are replaced every 2 years (F)." in relied_on
    assert text.index("For F, the project accepts a finding") < text.rindex("2 All functions")


def test_a_column_that_was_not_read_is_named_once(tmp_path):
    saved(tmp_path, "id,lambda_du (FIT),sc,type,source,Paint_colour\nb,100,2,A,Made up,red\n", "devices.csv")
    text = reported(tmp_path, [whole({"device": "b"})], {}, include=["devices.csv"])
    assert text.count("Paint_colour") == 1


def test_an_older_report_beside_new_results_is_named(tmp_path):
    saved(tmp_path, tomlkit.dumps(document([whole({"device": "a"})], {"a": DEVICE, **IDEAL})))
    arguments = ("report", tmp_path, "--output", tmp_path / "out", "--format", "html")
    assert "earlier run" not in run(*arguments).stderr
    saved(tmp_path / "out", "old", "report.pdf")
    assert "report.pdf is from an earlier run" in run(*arguments).stderr
