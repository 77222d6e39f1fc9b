"""A demand rate in [defaults] gives what the same rate on the function gives, and is named as a default."""

import json

import jsonschema
import pytest
import tomlkit
from helpers import IDEAL, ROOT, SOUND, codes, document, load_text, refused, run, saved, whole

import sifverify
from sifverify.studies.diff.changes import diff

DEVICES = {"d": {**SOUND, "lambda_du": "100 FIT"}} | IDEAL


def written(own=None, default=None, **sif):
    project = document(whole({"device": "d"}, demand_rate=own, **sif), DEVICES, default and {"demand_rate": default})
    if own is None:
        del project["sif"][0]["demand_rate"]
    return tomlkit.dumps(project)


def verified(**keys):
    return sifverify.verify(load_text(written(**keys)))


@pytest.mark.parametrize("rate", ["0.1 /y", "50 /y", "low", "high", "continuous"])
def test_the_default_counts_like_the_functions_own(rate, tmp_path):
    own, default = verified(own=rate, default="7 /y").sifs[0], verified(default=rate).sifs[0]
    for name in ("verdict", "mode", "demand", "hazard_rate"):
        assert getattr(own, name) == getattr(default, name)
    assert codes(default) - codes(own) == {"default-demand-rate"}
    explained = run("explain", saved(tmp_path, written(default=rate)), "F1").stdout
    assert [line.split()[-1] for line in explained.splitlines() if "demand_rate  " in line] == ["defaults"]


def test_the_report_says_so_and_optimize_works(tmp_path):
    saved(tmp_path, written(default="0.1 /y"))
    run("report", tmp_path, "--output", tmp_path, "--format", "html")
    assert "Demand rate by default" in (tmp_path / "report.html").read_text("utf-8")
    assert run("optimize", tmp_path).exit_code == 0


def test_diff_names_a_change_of_the_rate_but_not_of_its_place():
    def moves(old, new):
        return [move.key for function in diff(old, new, 0.01).sifs for move in function.inputs]

    assert moves(verified(default="0.1 /y"), verified(default="0.2 /y")) == ["demand_rate"]
    assert moves(verified(own="0.1 /y"), verified(default="0.1 /y")) == []


def test_the_schema_takes_a_function_without_its_own():
    schema = json.loads((ROOT / "schemas/project.schema.json").read_text("utf-8"))
    jsonschema.validate(tomlkit.loads(written(default="low")).unwrap(), schema)


@pytest.mark.parametrize(
    ("keys", "code", "key"),
    [
        ({}, "missing", "sif[1].demand_rate"),
        ({"default": "often"}, "bad-value", "defaults.demand_rate"),
        ({"own": "often", "default": "low"}, "bad-value", "sif[1].demand_rate"),
        ({"default": "9 /y", "mode": "low", "mode_reason": "Wished"}, "conflict", "sif[1].mode"),
        ({"default": "low", "tolerable_hazard_rate": "1e-4 /y"}, "incomplete", "sif[1].tolerable_hazard_rate"),
    ],
)
def test_each_mistake_is_named_once(keys, code, key):
    assert [(problem.code, problem.key) for problem in refused(written(**keys))] == [(code, key)]
