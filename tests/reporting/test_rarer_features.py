"""How the rarer features are shown. The expected texts and figures follow from the inputs of rarer.toml."""

import json
import re
from pathlib import Path

import pytest
from helpers import IDEAL, SOUND, STARTER, edited, need_pango, project, run, saved, whole
from openpyxl import load_workbook
from report_text import PROGRAM_WORDS, read

import sifverify
from sifverify.presentation.report.design import required_tolerance

RARER = Path(__file__).with_name("rarer.toml")
TEXT = RARER.read_text("utf-8")
NO_VALUE = r"\b(None(?! of)|inf|nan)\b"


def printed(*arguments):
    return " ".join(run(*arguments).stdout.split())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rarer")
    run("report", RARER, "--output", folder, "--format", "html,xlsx")
    return folder


@pytest.fixture(scope="module")
def report(folder):
    return read(folder)


@pytest.mark.parametrize(
    "text",
    [
        "IL-A + PT-A + AI-1 line + pt + card no tag + PT-B + AI-1",
        "AI-1 is one item that several channels share",
        "AI-1 AI-2 | card | 1 y, 100 % bypass 2 h error 1.0e-3 |",
        "S1 S2 S3 | pt | never | – | alarm | never, never |",
        "XV-1 | valve | 1 y, 90 % | – | – | 8 h, 8 h | wear is counted |",
        "Each relay operates at no more than 20,000 /y (A).",
        "The demand stays low, which is at most once a year (A).",
        "B10d 2,000,000 at 20,000 /y, MTTFd 1,000 y",
        "and wear-out with shape 3, scale 25 y",
        "with wear-out: mean λDU 731 FIT, SFF 12 %",  # (10/25)³ in 10 years, beside λS = 100 FIT
        "β 5 % (from the annex D score X = 21, Y = 23.5, Z = 2); βD 1 % (from the same score)",
        # 300 FIT under bfr: 90 %, then 10 % of 0.9 × 0.7, and 10 % of 0.9 × 0.3 + 0.1
        "pt in sensor | 1 on its own | 3 | 270 FIT | 810 FIT | | 2 together | 3 | 18.9 FIT | 56.7 FIT",
        "Expected failures in the mission",
        "failure rate during a demand 5e-6 /h",
        "Failure rates are constant, apart from the wear-out",
        "so the standards' rule decides for it",
        "human error beyond the stated errors in proof tests",
        "No interval is varied in the sensor subsystem and final element 2",
    ],
)
def test_the_report_says(report, text):
    assert text in report


def test_the_report_prints_no_key_and_no_sff_that_leaves_out_wear(report):
    assert re.findall(f"{PROGRAM_WORDS}|{NO_VALUE}|SFF 100", report) == []
    assert report.count("Effect of the test interval") == 2  # C is never tested


def test_an_ordinary_report_speaks_of_none_of_them(tmp_path):
    run("report", saved(tmp_path, STARTER), "--output", tmp_path, "--format", "html")
    assert re.findall("wear|B10d|MTTFd|Expected failures|score|test error|only as low|Such sets", read(tmp_path)) == []


def test_the_required_fault_tolerance_counts_wear_out():
    """IEC 61508-2:2010, table 2: type A needs HFT 1 for SIL 2 with an SFF below 60 %."""
    device = SOUND | {"lambda_s": "100 FIT", "wear_out": {"shape": 3, "scale": "25 y"}}
    sensor = {"device": "a", "vote": "1oo2", "beta": 0.1, "hft_route": "route_1h"}
    results = sifverify.verify(project(whole(sensor, target_sil=2), {"a": device, **IDEAL}))
    assert required_tolerance(results.sifs[0], "sensor", results.devices) == "1"


def test_explain():
    text = printed("explain", RARER, "A")
    assert "tags IL-A + PT-A + AI-1; no tag + PT-B + AI-1;" in text
    assert "pt in sensor 1 on its own 3 269 FIT 807 FIT 2 together 3 11.3 FIT" in text  # k·αk·λ/[B(2, k − 1)·1.06]
    assert (text.count("demand_rate low"), "Expected failures" in text, re.search(NO_VALUE, text)) == (1, True, None)


def test_optimize_offers_no_interval_for_what_is_never_tested():
    partly, never = json.loads(run("optimize", RARER, "--sif", "B", "--sif", "C", "--format", "json").stdout)["sifs"]
    assert partly["not_varied"] == ["sensor", "final_element.2"]
    assert partly["max_proof_test_interval_by_subsystem"]["sensor"] is None
    assert (never["max_proof_test_interval"], never["limited_by"]) == (None, "there is no interval to vary")


def test_the_workbook(folder):
    book = load_workbook(folder / "report.xlsx")
    cells = {sheet.title: {cell for row in sheet.values for cell in row} for sheet in book}
    assert {"0.95, 0.04, 0.01", "never"} <= cells["Inputs"]
    assert {"95 %, 4 %, 1 %", "never"} <= cells["Design and settings"]
    assert {"AI-1", "PT-B", "never"} <= cells["Test schedule"] & cells["Tests by tag"]
    assert {"wear_out_scale", 25 * 8760} <= cells["Devices"]
    assert ("expected_failures" in cells["Summary"], 2.7e-7 in cells["Subset rates"]) == (True, True)


@pytest.mark.parametrize(
    ("old", "new", "exit_code", "line"),
    [
        ('"25 y"', '"20 y"', 1, "valve wear_out shape 3, scale 25 y → shape 3, scale 20 y"),
        ('"20000 /y"', '"30001 /y"', 1, "useful_life 100 y → 66.66 y relay operations 20,000 → 30,001 /y"),
        ('"2000 y"', '"4000 y"', 0, "card mttfd 2,000 y → 4,000 y"),
        ('"high"', '"low"', 0, "CHECK: the high demand became low"),
        ('"0.1 /y"\ndemand_duration = "100 h"\nhold_failure_rate = "5e-6 /h"', '"low"', 0, "rate is no longer stated"),
        ("energise_to_trip = true", "", 0, "CHECK: it is no longer said to need energy to trip"),
        ("target_csu = 1e-3", "target_csu = 2e-3", 1, "target_csu was loosened"),
        ("p_tif = 1e-4", "p_tif = 1e-3", 1, "together: CSU +"),
        ('"30 %"]', '"60 %"]', 1, "mgl_factors 10 %, 30 % → 10 %, 60 %"),
        ('"never", proof_test_interval', '"8 h", proof_test_interval', 0, "mttr never → 8 h"),
    ],
)
def test_diff(folder, tmp_path, old, new, exit_code, line):
    outcome = run("diff", folder / "results.json", saved(tmp_path, edited(TEXT, old, new)))
    text = " ".join(outcome.stdout.split())
    assert (outcome.exit_code, line in text, re.search(f"{NO_VALUE}|achieved", text)) == (exit_code, True, None), text


def test_audit(tmp_path):
    need_pango()
    run("report", RARER, "--output", tmp_path, "--format", "pdf")
    assert "The printed pages agree" in printed("audit", tmp_path / "report.pdf")
