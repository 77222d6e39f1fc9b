"""Hazards in the formats for pipelines, the workbook, `explain` and `optimize`. All figures are made up."""

import io
import json
from dataclasses import replace
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from helpers import PROJECTS, edited, load_text, run, saved
from openpyxl import load_workbook

import sifverify
from sifverify.exchange.pipelines import render
from sifverify.exchange.results_workbook import results_workbook
from sifverify.results.records import Finding
from sifverify.results.summary import SUMMARY_COLUMNS, summary_row
from sifverify.studies.audit.recomputing import Audit, PageCheck
from sifverify.terminal import audit

TANK = edited(
    (PROJECTS / "tank-farm" / "project.toml").read_text("utf-8"), "[defaults]", "[analysis]\nsamples = 0\n[defaults]"
)
NO_FUNCTION = TANK.partition("[[sif]]")[0].replace('sif = "SIF-101"\n', "")
NO_DESIGN = TANK.partition('name = "High level stops')[0]


def verified(text):
    return sifverify.verify(load_text(text))


def failures(results, strict=False):
    root = ElementTree.fromstring(render(results, "junit", strict).encode())
    cases = {case.get("name"): [one.get("type") for one in case.iter("failure")] for case in root.iter("testcase")}
    assert (int(root.get("tests")), int(root.get("failures"))) == (len(cases), sum(map(len, cases.values())))
    return cases


def rows(sheet):
    header, *body = sheet.values
    return [dict(zip(header, row, strict=True)) for row in body]


def test_junit_has_a_case_for_each_hazard():
    assert failures(verified(TANK)) == {"SIF-101": [], "Hazard H-1": [], "Hazard H-2": []}
    assert failures(verified(NO_FUNCTION)) == {"Hazard H-1": ["fail"], "Hazard H-2": ["fail"]}
    assert failures(verified(NO_DESIGN))["Hazard H-1"] == ["incomplete"]


def test_strict_junit_fails_on_a_warning_of_a_hazard():
    results = verified(TANK)
    warned = replace(results, hazards=[replace(results.hazards[0], findings=[Finding("x", "warning", None, "Look.")])])
    assert (failures(warned)["Hazard H-1"], failures(warned, strict=True)["Hazard H-1"]) == ([], ["warning"])


def test_markdown_has_a_table_and_reasons():
    text = render(verified(NO_FUNCTION), "markdown")
    for part in ("2 hazards: 2 missed.", "Required RRF", "## Hazard H-1: fail", "- Fatality: the rate is"):
        assert part in text
    assert "0 functions" not in text


def test_tables_of_functions_keep_their_header():
    results = verified(NO_FUNCTION)
    assert tuple(summary_row(verified(TANK).sifs[0])) == SUMMARY_COLUMNS
    assert render(results, "csv") == ",".join(SUMMARY_COLUMNS) + "\n"
    assert (len(results.to_frame()), tuple(results.to_frame().columns)) == (0, SUMMARY_COLUMNS)


@pytest.mark.parametrize(("text", "met"), [(TANK, "Yes"), (NO_FUNCTION, "No"), (NO_DESIGN, "Not known")], ids=range(3))
def test_the_workbook_has_a_row_for_each_cause_and_consequence(text, met):
    book = load_workbook(io.BytesIO(results_workbook(verified(text))))
    consequences, causes = rows(book["Hazards"]), rows(book["Causes of hazards"])
    assert (len(consequences), len(causes)) == (3, 4)
    assert (consequences[0]["Tolerable rate (per year)"], consequences[0]["Tolerable rate met"]) == (2e-6, met)
    assert causes[0]["Rate after those (per year)"] == pytest.approx(0.1 * 0.5 * 0.1)
    assert book.active.title == ("Hazards" if text == NO_FUNCTION else "Verdicts")


@pytest.mark.parametrize(
    ("text", "line"),
    [(TANK, "1 of 1 function passes. 2 hazards: 2 met."), (NO_FUNCTION, "2 hazards: 2 missed.")],
    ids=range(2),
)
def test_audit_tallies_hazards(text, line):
    evidence = SimpleNamespace(stored=verified(text), review=None, inputs={})
    assert f"Reported: {line}" in audit.render(evidence, Audit([], []), PageCheck(not_checked="none"), None)


def test_explain_lists_what_each_hazard_asks_for(tmp_path):
    path = saved(tmp_path, NO_DESIGN)
    text = run("explain", path, "SIF-101").stdout
    assert any(line.split()[:1] == ["H-1"] and "262.5" in line and "SIL 2" in line for line in text.splitlines())
    assert "band of SIL 4" not in text
    document = json.loads(run("explain", path, "SIF-101", "--format", "json").stdout)
    assert [hazard["id"] for hazard in document["hazards"]] == ["H-1", "H-2"]
    assert "INCOMPLETE" in run("optimize", path).stdout


def test_commands_for_functions_where_there_is_none(tmp_path):
    path = saved(tmp_path, NO_FUNCTION)
    assert "no function to optimize" in run("optimize", path).stderr
    assert json.loads(run("optimize", path, "--format", "json").stdout) == {"sifs": []}
    assert run("explain", path, "H-1").exit_code == 2
