import json
import tomllib

import jsonschema
import pytest
from helpers import EXAMPLES, PROJECTS, ROOT, YEAR, close, edited, flat, load_text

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


def changed(name, *pairs):
    text = (PROJECTS / name / "project.toml").read_text("utf-8")
    return sifverify.verify(load_text(edited(text, "[defaults]", "[analysis]\nsamples = 0\n[defaults]", *pairs))).sifs[
        0
    ]


@pytest.mark.parametrize("name", ["fired-heater", "machine-guard"])
def test_an_example_of_the_rarer_features_passes_with_notes_alone(name):
    for function in expected(name)["sifs"]:
        assert (function["verdict"], {finding["level"] for finding in function["findings"]}) == ("pass", {"note"})


def test_the_heater_s_burners_against_a_closed_form():
    """Common cause: β·λ·T/2 for each share of λDU and its wait, and β·λ·MTTR. Separate failures add a few per cent."""
    hidden, detected = (250 + 15) * 1e-9, (1800 + 300) * 1e-9
    common = 0.05 * (hidden * (0.99 * (YEAR / 2 + 8) + 0.01 * 12 * YEAR / 2) + detected * 8)
    assert common < expected("fired-heater")["sifs"][0]["subsystems"]["sensor"]["pfd_avg"] < 1.07 * common


def test_four_scanners_on_one_card_leave_the_heater_no_fault_tolerance():
    assert expected("fired-heater")["sifs"][0]["subsystems"]["sensor"]["hft"] == 1
    assert changed("fired-heater", '"BE-2", "DI-2"', '"BE-2", "DI-1"').subsystems["sensor"].hft == 0


def test_the_guard_s_pfh_against_a_closed_form():
    """A 1oo2 has β·λD + 2·(1 − β)²·λD·(λDU·T/2 + λDD·MTTR), with λD = 0.1·operations/B10d. The relay adds its λDU."""

    def pair(operations, b10d, years):
        rate = 0.1 * operations / b10d / YEAR
        return 0.02 * rate + 2 * 0.98**2 * rate * (0.01 * rate * years * YEAR / 2 + 0.99 * rate * 8)

    pfh = pair(14_080, 2e6, 20) + 0.01 / (2500 * YEAR) + pair(120_000, 1.3e6, 10)
    assert expected("machine-guard")["sifs"][0]["pfh"] == close(pfh, 1e-3)


def test_the_guard_needs_its_contactors_replaced():
    function = changed("machine-guard", 'overhaul_interval = "10 y"', "")
    assert (function.verdict, [f.code for f in function.open_findings("blocker")]) == ("incomplete", ["useful-life"])
