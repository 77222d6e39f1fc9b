"""The safety requirements specification. All values are made up."""

from helpers import PROJECTS, SOUND, edited, load_text, need_pango, result, run, text

import sifverify
from sifverify.presentation.report.cause_and_effect import matrices
from sifverify.presentation.report.data_sheet import data_sheet

DEVICES = {"d": {**SOUND, "lambda_du": "100 FIT", "lambda_dd": "100 FIT"}}
SIF = {
    "sensor": {"device": "d", "vote": "1oo2", "tags": ["A", "B"], "beta": 0.05},
    "final_element": {"device": "d", "vote": "9oo9", "tags": [f"V{n}" for n in range(9)]},
    "specification": {"trip_points": {"A": "80 barg"}},
}
OPEN = '<span class="verdict incomplete">Open</span>'


def written(folder, *options):
    (folder / "project.toml").write_text(text(SIF, DEVICES), "utf-8")
    return run("report", folder, "--output", folder, *options)


def test_what_is_not_stated_is_open_and_the_report_stays(tmp_path):
    codes = {written(tmp_path, "--format", "html", "--document", kind).exit_code for kind in ("verification", "srs")}
    page = (tmp_path / "srs.html").read_text("utf-8")
    assert len(codes) == 1
    assert f"<div>A: 80 barg</div><div>B: {OPEN}</div>" in page
    assert f"On a detected fault</th><td><div>{OPEN}" in page
    assert f"Open items: {sum(OPEN in line for line in page.splitlines())} of" in page
    assert "<b>Trip points.</b> A: 80 barg" in (tmp_path / "report.html").read_text("utf-8")


def test_a_wide_matrix_is_split():
    first, second = matrices([result(SIF, DEVICES)])
    assert first.columns + second.columns == SIF["final_element"]["tags"]
    assert first.rows[0].cause == "1oo2 of (A, B)"


def test_its_pdf_passes_an_audit(tmp_path):
    need_pango()
    written(tmp_path, "--document", "srs")
    outcome = run("audit", tmp_path / "srs.pdf")
    assert outcome.exit_code == 0
    assert "pages agree" in outcome.stdout


def test_a_sheet_names_its_hazards_and_leaves_open_what_is_not_settled():
    tank = (PROJECTS / "tank-farm/project.toml").read_text("utf-8")

    def sheet(*pairs):
        results = sifverify.verify(load_text(edited(tank, "[defaults]", "[analysis]\nsamples = 0\n[defaults]", *pairs)))
        parts = data_sheet(results.sifs[0], results.devices, None, results.hazards)
        return {item.title: item for part in parts.values() for item in part}

    plain = sheet()
    assert ("H-1", "The tank overflows") in plain["Hazard"].lines
    assert (plain["Target SIL"].lines, plain["Bypasses"].is_open) == ([("", "2")], False)
    assert sheet('"None."', '"T.B.D."')["Bypasses"].is_open
    assert sheet('"2e-6 /y"', '"2e-10 /y"')["Target SIL"].is_open
