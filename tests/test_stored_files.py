"""Files as earlier versions wrote them. They are never written again: a later version must open them as they are."""

import json

import pytest
from helpers import ROOT, flat, run

from sifverify.results.reading import read_results
from sifverify.results.writing import json_bytes

FORMATS = pytest.mark.parametrize("folder", sorted((ROOT / "tests/stored").iterdir()), ids=lambda folder: folder.name)


@FORMATS
def test_results_open_whole(folder):
    content = (folder / "results.json").read_bytes()
    reopened = json.loads(json_bytes(read_results(content, "results.json")))
    assert dict(flat(json.loads(content))).items() <= dict(flat(reopened)).items()


@FORMATS
def test_the_project_and_its_workbook_give_those_results(folder, tmp_path):
    assert run("import", folder / "project.xlsx", "--output", tmp_path).exit_code == 0
    for project in (folder, tmp_path):
        assert run("diff", folder / "results.json", project).exit_code == 0
        assert run("diff", project, folder / "results.json").exit_code == 0


@FORMATS
def test_the_report_passes_its_audit(folder):
    outcome = run("audit", folder / "report.pdf", "--against", folder)
    assert outcome.exit_code == 0, outcome.stdout
