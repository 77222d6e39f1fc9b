"""A workbook that is the project."""

import pytest
from books import DEVICES, LIST, book
from helpers import STARTER, close, edited, need_pango, run, saved
from openpyxl import load_workbook

import sifverify


def written(path, devices=DEVICES, functions=LIST):
    path.write_bytes(book(Devices=devices, List=functions))
    return path


def test_it_is_checked_verified_and_compared(tmp_path):
    """λT/2 of 1,000 FIT, with 8 h for each repair."""
    old, new = written(tmp_path / "old.xlsx"), written(tmp_path / "new.xlsx", DEVICES.replace("900", "9000"))
    assert [run(*command).exit_code for command in (("check", old), ("verify", old), ("diff", old, new))] == [0, 0, 1]
    assert sifverify.verify(sifverify.load(old)).sifs[0].pfd_avg == close(1e-6 * (4380 + 8), 5e-3)


def test_its_report_is_audited(tmp_path):
    need_pango()
    master = written(tmp_path / "plant.xlsx")
    assert run("report", master, "-o", tmp_path / "out").exit_code == 0
    assert run("audit", tmp_path / "out/report.pdf", "--against", master).exit_code == 0


def test_what_it_lacks_is_placed_in_its_cell_with_a_way_out(tmp_path):
    with pytest.raises(sifverify.InputError) as refusal:
        sifverify.load(written(tmp_path / "plant.xlsx", functions=LIST.replace("0.1", "")))
    assert refusal.value.problems[0].line == "sheet List, row 2, column C"
    assert 'include = ["plant.xlsx"]' in str(refusal.value)


def test_the_template_passes_and_has_drop_down_lists(tmp_path):
    assert run("init", "--xlsx", tmp_path).exit_code == 0
    assert run("verify", tmp_path, "--strict").exit_code == 0
    assert run("import", tmp_path / "project.xlsx", "-o", tmp_path / "new").stderr == ""
    lists = load_workbook(tmp_path / "project.xlsx")["Functions"].data_validations.dataValidation
    assert any("2oo3" in rule.formula1 for rule in lists)
    assert run("init", "--xlsx", tmp_path).exit_code == 2


@pytest.mark.parametrize("name", ["total", "Sum"])
def test_a_device_named_like_a_total_survives_a_workbook(tmp_path, name):
    text = edited(STARTER, "devices.solenoid", f"devices.{name}", '"solenoid"', f'"{name}"', '"PT-101A"', '"PT-1A/B"')
    run("export", saved(tmp_path, text), "--to", "xlsx", "-o", tmp_path / "p.xlsx")
    assert sifverify.load(tmp_path / "p.xlsx").functions == sifverify.load(tmp_path).functions


def test_a_demand_rate_from_the_defaults_is_no_change(tmp_path):
    saved(tmp_path, DEVICES, "d.csv")
    saved(tmp_path, LIST.replace("0.1", ""), "f.csv")
    saved(tmp_path, 'include = ["d.csv", "f.csv"]\n[project]\nname = "Test"\n[defaults]\ndemand_rate = "0.1 /y"')
    outcome = run("diff", tmp_path, tmp_path)
    assert (outcome.exit_code, "CHECK" in outcome.stdout) == (0, False)
