import json
import tomllib

import jsonschema
import pytest
from helpers import EXAMPLES, PROJECTS, ROOT, close, flat

import sifverify


def expected(name):
    return json.loads((PROJECTS / name / "expected.json").read_text())


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_gives_its_stored_results(name):
    """These guard against change. The other tests hold the figures against publications and closed forms."""
    found = json.loads(sifverify.verify(sifverify.load(PROJECTS / name)).to_json())
    assert dict(flat(found)) == {
        path: close(value, 1e-4) if isinstance(value, float) else value for path, value in flat(expected(name))
    }


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_fits_the_schemas(name):
    schemas = {kind: json.loads((ROOT / f"schemas/{kind}.schema.json").read_text()) for kind in ("project", "results")}
    jsonschema.Draft202012Validator(schemas["results"]).validate(expected(name))
    for file in (PROJECTS / name).rglob("*.toml"):
        data = json.loads(json.dumps(tomllib.loads(file.read_text("utf-8")), default=str))
        jsonschema.Draft202012Validator(schemas["project"]).validate(data)


def test_the_process_unit_has_every_mode_and_verdict():
    functions = expected("process-unit")["sifs"]
    assert {function["mode"] for function in functions} == {"low", "high", "continuous"}
    assert sorted(function["verdict"] for function in functions) == ["fail", "incomplete", *["pass"] * 10]
