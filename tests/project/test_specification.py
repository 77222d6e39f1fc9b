"""[sif.specification], from the file to the results and through a workbook. All values are made up."""

import pytest
from helpers import SOUND, project, refused, run, text

import sifverify

DEVICES = {"d": {**SOUND, "lambda_du": "100 FIT"}}
STATED = {"trip_points": {"PT 1.a": "80 barg"}, "leakage": "n/a", "reset": "By hand,\nafter 2 h at SIL 3"}


def sif(specification):
    return {"sensor": {"device": "d", "tags": "PT 1.a"}, "specification": specification}


def test_it_is_recorded_only_where_it_is_stated():
    assert sifverify.verify(project(sif(STATED), DEVICES)).sifs[0].specification == STATED
    assert "specification" not in sifverify.verify(project(sif({}), DEVICES)).to_json()


@pytest.mark.parametrize(
    ("stated", "code"),
    [
        ({"ranges": {"PT-9": "0 to 1"}}, "unknown-name"),
        ({"ranges": {"PT 1.a": ""}}, "bad-value"),
        ({"ranges": "{ A = 80 barg }"}, "bad-value"),
        ({"logic": "Latches"}, "unknown-key"),
    ],
)
def test_a_mistake_is_refused_at_its_key(stated, code):
    (problem,) = refused(text(sif(stated), DEVICES))
    assert (problem.code, problem.key) == (code, f"sif[1].specification.{next(iter(stated))}")


def test_a_workbook_carries_it(tmp_path):
    (tmp_path / "project.toml").write_text(text(sif(STATED), DEVICES), "utf-8")
    assert run("export", tmp_path, "--to", "xlsx", "--output", tmp_path / "book.xlsx").exit_code == 0
    assert run("import", tmp_path / "book.xlsx", "--output", tmp_path / "again").exit_code == 0
    assert sifverify.load(tmp_path / "again").functions[0].specification == STATED
