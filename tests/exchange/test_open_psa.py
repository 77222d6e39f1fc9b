import subprocess
from xml.etree import ElementTree

import pytest
from helpers import IDEAL, PROJECTS, ROOT, close, need, project, run, saved, text, whole

import sifverify
from sifverify.exchange import open_psa
from sifverify.methods.fault_tree.averages import measures

FEATURES = ROOT / "tests/methods/features.toml"
FUNCTIONS = [*sifverify.load(FEATURES).functions, *sifverify.load(PROJECTS / "hipps").functions]
WORN = {"lambda_du": "200 FIT", "lambda_dd": "900 FIT", "wear_out": {"shape": 2.5, "scale": "40 y"}}
PAIR = {"vote": "1oo2", "device": ["worn", "card"], "beta": 0.05, "proof_test_coverage": 0.9, "mrt": "3 d"}
OTHERS = {
    "wear-out": PAIR,
    "overhauled": PAIR | {"overhaul_interval": "4 y"},
    "never-repaired": PAIR | {"mttr": "never"},
    "test-error": PAIR | {"test_error": 0.01, "test_regime": "staggered"},
    "shared-card": PAIR | {"vote": "2oo3", "tags": [["A", "1"], ["B", "1"], ["C", "2"]]},
}
FUNCTIONS += project(
    [{"id": name, "sensor": sensor} for name, sensor in OTHERS.items()], {"worn": WORN, "card": {"lambda_du": "50 FIT"}}
).functions


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.id)
def test_scram_recomputes_the_pfd(tmp_path, function):
    scram, model = need("scram"), tmp_path / "model.xml"
    model.write_bytes(open_psa.model(function))
    options = [
        "--probability",
        "true",
        "--sil",
        "true",
        "--mission-time",
        str(function.mission_time),
        "--time-step",
        "1",
    ]
    subprocess.run([scram, model, *options, "-o", tmp_path / "out.xml"], check=True)
    found = next(e for _, e in ElementTree.iterparse(tmp_path / "out.xml", ["start"]) if e.get("PFD-avg"))
    assert float(found.get("PFD-avg")) == close(measures(function).pfd_avg, 0.002)


def test_what_the_format_cannot_express_is_named(tmp_path):
    outcome = run("export", FEATURES, "--to", "open-psa", "--output", tmp_path)
    assert "layers: its layers are left out" in outcome.stderr
    assert "its layers are left out" in (tmp_path / "layers.xml").read_text("utf-8")


def test_an_id_never_steers_a_path(tmp_path):
    ids = ["../up", "/top", "C:\\x", "NUL", "a/b", "a:b", ".."]
    file = saved(tmp_path, text([whole({"device": "ideal"}, id=name) for name in ids], IDEAL))
    assert run("export", file, "--to", "open-psa", "--output", tmp_path / "out").exit_code == 0
    assert sorted(file.relative_to(tmp_path).as_posix() for file in tmp_path.rglob("*.xml")) == sorted(
        f"out/{name}.xml" for name in ("_._up", "_top", "C__x", "_NUL", "a_b", "a_b_", "__")
    )
