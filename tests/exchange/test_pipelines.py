import csv
import io
import json
from xml.etree import ElementTree

import pytest
from helpers import PROJECTS, STARTER, edited, run, saved
from openpyxl import load_workbook

import sifverify

UNIT = PROJECTS / "process-unit"
EXPECTED = {function["id"]: function for function in json.loads((UNIT / "expected.json").read_text())["sifs"]}


def verified(form, project=UNIT, *options):
    return run("verify", project, "--format", form, "--samples", "0", *options).stdout


def test_the_table_says_which_fall_short_and_why():
    text = verified("table")
    assert "SIF-104 fails\n  PFDavg is 1.5e-2, which reaches SIL 1; SIL 2 needs less than 1e-2." in text
    assert "SIF-204 is incomplete\n  Evidence is missing: the sc of vibration-monitor." in text
    assert text.endswith("10 of 12 functions pass; 1 fails; 1 is incomplete.\n")


def test_csv_and_the_frame_hold_the_figures():
    rows = list(csv.DictReader(io.StringIO(verified("csv"))))
    frame = sifverify.verify(sifverify.load(UNIT)).to_frame()
    assert list(frame.columns) == list(rows[0])
    for row, pfd in zip(rows, frame.pfd_avg, strict=True):
        assert float(row["pfd_avg"]) == pfd == pytest.approx(EXPECTED[row["id"]]["pfd_avg"], rel=2e-5)


def test_markdown():
    text = verified("markdown")
    assert sum(line.startswith("| SIF-") for line in text.splitlines()) == 12
    assert "## SIF-104: fail" in text


def test_junit_fails_what_does_not_pass():
    root = ElementTree.fromstring(verified("junit"))
    failures = {
        case.get("name"): failure.get("type") for case in root.iter("testcase") for failure in case.iter("failure")
    }
    assert failures == {"SIF-104": "fail", "SIF-204": "incomplete"}
    assert (root.get("tests"), root.get("failures")) == ("12", "2")


def test_strict_fails_on_a_warning_that_is_not_accepted(tmp_path):
    warned = edited(STARTER, '"5 %"', '"1 %"')
    assert [run("verify", saved(tmp_path, warned), *options).exit_code for options in ((), ("--strict",))] == [0, 1]
    assert 'type="warning"' in verified("junit", tmp_path, "--strict")
    saved(tmp_path, warned + '[[sif.accepted]]\ncode = "low-beta"\nsubject = "sensor"\nreason = "Scored"')
    assert run("verify", tmp_path, "--strict").exit_code == 0


@pytest.mark.parametrize("separator", ",;\t")
def test_no_piece_of_a_cell_is_a_formula_under_any_separator(separator, tmp_path):
    name = r"a;=1+1;+2\t@3\n-4; =5;\"=6;;=7,=8"
    saved(tmp_path, edited(STARTER, "High pressure closes the inlet", name))
    cells = [cell for row in csv.reader(io.StringIO(verified("csv", tmp_path)), delimiter=separator) for cell in row]
    assert any("=1+1" in cell for cell in cells)
    assert [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))] == []


def test_text_stays_text(tmp_path):
    saved(tmp_path, edited(STARTER, "High pressure closes the inlet", "=1+1|<b>"))
    assert ",'=1+1|<b>," in verified("csv", tmp_path)
    assert r"| =1+1\|&lt;b> |" in verified("markdown", tmp_path)
    run("report", tmp_path, "--output", tmp_path, "--format", "xlsx")
    header, row = load_workbook(tmp_path / "report.xlsx")["Summary"].rows
    cells = {title.value: cell for title, cell in zip(header, row, strict=True)}
    assert (cells["name"].value, cells["name"].data_type) == ("=1+1|<b>", "s")
    assert cells["pfd_avg"].value == json.loads((tmp_path / "results.json").read_text())["sifs"][0]["pfd_avg"]
