"""Hazards in the workbench, without a browser. The figures are products of the typed ones."""

import shutil

import pytest
from helpers import PROJECTS, YEAR, close, saved
from workbench_user import User, words

import sifverify


@pytest.fixture
def tank(tmp_path):
    return User(shutil.copytree(PROJECTS / "tank-farm", tmp_path / "tank"))


def test_a_hazard_is_made_from_nothing_and_raises_its_function_s_target(tmp_path):
    user = User(saved(tmp_path).parent)
    (function,) = user.bench.now.ids("function")
    user.do("add", kind="safeguard", text="Relief-1")
    user.type("Relief-1", "", "pfd_avg", "0.01", kind="safeguard")
    assert "add one to the hazard" in user.do("add", kind="hazard", text="H-1")
    user.do("add-hazard-cause", "H-1", kind="hazard")
    user.do("add-consequence", "H-1", kind="hazard")
    typed = [
        ("", "sif", function),
        ("causes.1", "name", "Outlet blocked"),
        ("causes.1", "rate", "0.2 /y"),
        ("causes.1", "after", "Relief-1"),
        ("consequences.1", "name", "Fatality"),
        ("consequences.1", "tolerable_rate", "1e-7 /y"),
        ("consequences.1", "modifiers", "It ignites = 0.5; Someone is near = 20 %"),
    ]
    pages = [user.type("H-1", *entry, kind="hazard") for entry in typed]
    assert "2000 Required RRF" in words(pages[-1], "result").replace(",", "")
    assert 'value="It ignites = 0.5; Someone is near = 20 %"' in pages[-1]
    assert user.result(function).sil.target == 3
    user.do("save")
    (hazard,) = sifverify.verify(sifverify.load(tmp_path)).hazards
    assert (hazard.demand_rate * YEAR, hazard.required_rrf) == (close(0.2, 1e-5), 2000)
    assert hazard.consequences[0].modifiers == {"It ignites": 0.5, "Someone is near": 0.2}


def test_a_change_of_a_safeguard_reaches_the_function_and_the_page_that_saves(tank):
    assert tank.result("SIF-101").verdict == "pass"
    assert "SIF-101" in words(tank.type("bund", "", "pfd_avg", "1", kind="safeguard"), "others")
    assert tank.result("SIF-101").verdict == "fail"
    assert "FAIL" in words(tank.see("/hazards"), "hazards")
    assert "H-1" in tank.see("/save")


@pytest.mark.parametrize(
    ("kind", "name"), [("function", "SIF-101"), ("safeguard", "bund"), ("device", "vent-valve"), ("hazard", "H-2")]
)
def test_all_that_names_a_renamed_table_follows(tank, kind, name):
    tank.do("rename", name, kind=kind, text="Other")
    assert "Other" in tank.bench.now.ids(kind)
    assert tank.bench.now.problems == ()
    assert [len(function.hazards) for function in tank.bench.now.functions.values()] == [2]


def test_a_hazard_s_blocker_is_accepted_on_its_page_and_not_in_its_copy(tank):
    tank.type("high-level-alarm", "", "pfd_avg", "0.05", kind="safeguard")
    assert "INCOMPLETE" in words(tank.table("H-1", kind="hazard"), "result")
    tank.do("accept", "H-1", kind="hazard", code="control-credit", subject="high-level-alarm", reason="Made up")
    assert "PASS" in words(tank.table("H-1", kind="hazard"), "result")
    assert "INCOMPLETE" in words(tank.do("copy", "H-1", kind="hazard"), "result")


def test_the_list_of_functions_tells_of_a_missed_hazard_that_has_none(tank):
    tank.type("H-2", "", "sif", "", kind="hazard")
    assert "1 falls short" in words(tank.see(), "functions")
