import pytest
from helpers import STARTER, edited, function, load_text, project, saved

import sifverify

ORDER = ["sif.F1.sensor.1", "sif.F1.sensor", "sif.F1", "devices.d", "defaults"]


@pytest.mark.parametrize("first", range(len(ORDER)))
def test_a_setting_comes_from_the_most_specific_place(first):
    member, group, sif, device, defaults = ({"mrt": f"{i + 1} h"} if i >= first else {} for i in range(len(ORDER)))
    sensor = {"members": [{"device": "d", **member}], **group}
    found = function({"sensor": sensor, **sif}, {"d": {"lambda_du": "1 FIT", **device}}, defaults)
    value, origin = found.components()[0].settings["mrt"]
    assert (value.value, origin) == (first + 1, ORDER[first])


def test_built_in_values_are_marked():
    text = edited(STARTER, 'mission_time = "15 y"', "", 'mttr = "8 h"', "")
    found = load_text(text).functions[0]
    settings = {**found.settings, **found.components()[0].settings}
    assert tuple(settings["mission_time"]) == (20 * 8760, "built-in")
    assert [(settings[key].value.value, settings[key].origin) for key in ("mttr", "mrt", "beta_d")] == [
        (8, "built-in"),
        (8, "built-in: mttr"),
        (0.05, "built-in: beta"),
    ]


def test_the_beta_of_a_vote_does_not_reach_its_members():
    sensor = {"vote": "1oo2", "beta": 0.02, "members": [{"vote": "1oo2", "device": "d"}, {"device": "d"}]}
    outer, inner, _ = function({"sensor": sensor}, {"d": {"lambda_du": "1 FIT", "beta": 0.1}}).groups()
    assert (outer.common_cause[0].beta.value, inner.common_cause[0].beta.value) == (0.02, 0.1)


def test_keys_beside_a_shared_group_override_its_own():
    groups = {"pair": {"vote": "1oo2", "device": "d", "beta": 0.1, "proof_test_interval": "2 y"}}
    loaded = project({"sensor": {"use": "pair", "beta": 0.05}}, {"d": {"lambda_du": "1 FIT"}}, groups=groups)
    settings = loaded.functions[0].components()[0].settings
    assert (settings["beta"].origin, settings["proof_test_interval"].origin) == ("sif.F1.sensor", "groups.pair")


def test_any_letter_case():
    changes = ("[defaults]", "[Defaults]", "lambda_du", "Lambda_DU", "target_sil = 2", 'TARGET_SIL = "SIL 2"')
    changes += ('"2oo3"', '"2OO3"', '= "repair"', '= "REPAIR"', " FIT", " fit", 'type = "B"', 'type = "b"')
    assert load_text(edited(STARTER, *changes)).functions == load_text(STARTER).functions


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_files_as_windows_saves_them(tmp_path, encoding, line_end):
    text = edited(STARTER, "My first project", "Süd – ½ Ø")
    (tmp_path / "project.toml").write_bytes(text.replace("\n", line_end).encode(encoding))
    loaded = sifverify.load(tmp_path)
    assert (loaded.about.name, loaded.functions) == ("Süd – ½ Ø", load_text(STARTER).functions)


def test_includes_in_folders_with_spaces_and_accents(tmp_path):
    top, devices, function_ = STARTER.index("[devices."), STARTER.index("[[sif]]\n"), tmp_path / "Usine été"
    saved(function_, edited(STARTER[:top], "format = 1", "include = ['unités 1\\*.toml']"))
    saved(function_ / "unités 1", 'include = "../../library.toml"\n' + STARTER[devices:], "A.TOML")
    saved(tmp_path, STARTER[top:devices], "library.toml")
    results = sifverify.verify(sifverify.load(function_))
    assert [file.path for file in results.inputs] == ["project.toml", "unités 1/A.TOML", "../library.toml"]
    assert results.sifs == sifverify.verify(load_text(STARTER)).sifs
