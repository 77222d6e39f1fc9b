"""Hazards in the report."""

import html
import re

import pytest
from helpers import ROOT, edited, need_pango, run, saved
from pypdf import PdfReader

TANK = (ROOT / "projects/tank-farm/project.toml").read_text("utf-8")
HAZARDS = TANK[: TANK.index("[[sif]]")]
ALONE = HAZARDS.replace('sif = "SIF-101"\n', "")
UNDESIGNED = HAZARDS + '[[sif]]\nid = "SIF-101"\n'
UNPROTECTED = edited(TANK, 'under pressure"\nsif = "SIF-101"', 'under pressure"')


def printed(folder, project):
    """The report's words, and what the command says beside them."""
    saved(folder, project)
    outcome = run("report", folder, "--output", folder / "out", "--format", "html")
    page = (folder / "out/report.html").read_text("utf-8")
    assert set(re.findall(r'href="#([^"]+)', page)) <= set(re.findall(r'id="([^"]+)', page))
    words = re.sub(r"<(style|script)>.*?</\1>|<[^>]+>", " ", page, flags=re.DOTALL)
    return " ".join(html.unescape(words).split()), outcome.stderr


def test_a_worksheet_takes_each_cause_through_its_layers(tmp_path):
    text, said = printed(tmp_path, TANK + '[safeguards.spare]\nkind = "other"\npfd_avg = 0.1\n')
    row = "(Control system, LT-1, LV-1) 0.1 The tank is filling: 0.5 high-level-alarm: 0.1 0.005 bund: 0.1 5e-4"
    assert row in text
    assert "Sum 0.4 0.035 0.0035" in text
    assert "Someone is near: 0.5 5.25e-4 2e-6 262.5" in text
    assert "for the deciding consequence: Fatality" in text
    assert "1oo1 of vent-valve, proof test 2 y" in text
    assert "PVV-1 vent-valve 2 y, 95 %" in text
    assert "They come from the hazards H-1 and H-2" in text
    assert "credited by no hazard: spare" in text
    assert "bpcs" not in text
    assert "not printed" not in said


def test_a_missed_hazard_leads_the_summary_and_conclusions_though_every_function_passes(tmp_path):
    text, _ = printed(tmp_path, UNPROTECTED)
    assert "1 of 1 function passes. 2 hazards: 1 met, 1 missed. Hazards that are not shown to be tolerable H-2" in text
    assert "5 Conclusions and recommendations The hazard H-2 misses its target" in text
    assert "1 Required Add safeguards, or a function of SIL 1" in text


def test_a_function_with_no_design_is_not_shown_as_perfect(tmp_path):
    text, _ = printed(tmp_path, UNDESIGNED)
    assert "The hazards H-1 and H-2 are not yet shown to be tolerable." in text
    assert "There are none until the function has a design." in text
    assert "0 to 0" not in text


@pytest.mark.parametrize("project", [TANK, ALONE, UNDESIGNED], ids=["designed", "alone", "undesigned"])
def test_the_pdf_has_bookmarks_for_hazards_and_passes_its_audit(tmp_path, project):
    need_pango()
    saved(tmp_path, project)
    run("report", tmp_path, "--output", tmp_path / "out", "--format", "pdf,html,xlsx")
    outline = PdfReader(tmp_path / "out/report.pdf").outline
    marks = [mark.title for entry in outline for mark in (entry if isinstance(entry, list) else [entry])]
    assert ("1.2 H-2" if project == ALONE else "2A.2 H-2") in marks
    assert ("4 Functions" in marks) == (project != ALONE)
    audit = run("audit", tmp_path / "out/report.pdf")
    assert audit.exit_code == 0, audit.stdout + audit.stderr
    assert "not checked" not in audit.stdout


@pytest.mark.parametrize("included", [False, True])
def test_a_report_template_without_the_hazards_is_warned_of(tmp_path, included):
    template = (ROOT / "tests/stored/format-1/templates/report.html").read_text("utf-8")
    if included:
        template = edited(template, "</body>", '{% include "hazards.html" %}</body>')
    saved(tmp_path / "templates", template, "report.html")
    text, said = printed(tmp_path, TANK + '[report]\ntemplates = "templates"\n')
    assert ("2A.1 H-1" in text, "not printed" in said) == (included, not included)
