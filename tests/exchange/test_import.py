import pytest
from helpers import EXAMPLES, PROJECTS, STARTER, edited, load_text, run, saved, text
from openpyxl import Workbook, load_workbook

import sifverify

DEVICES = "Device,λDU [FIT],Colour\npt,100,red\nplc,5,grey\nsolenoid,200,\nvalve,900,\n"
ROW_A_GROUP = """SIF,SIL,Demand rate (1/y),Subsystem,Arch,Device,Tags,β,TI (months)
F1,SIL 2,0.1,Sensor,2OO3,pt,"A, B, C",5 %,12
,,,Logic solver,1oo1,plc,,,12
,,,Final element,1oo2,solenoid + valve,,10 %,6
"""
ROW_A_FUNCTION = """ID;Target SIL;Demand rate;Sensor;Sensor arch;Sensor tags;Sensor β;Sensor TI;Logic;Logic TI;FE device;FE voting;FE beta;FE TI
F1;2;1 per 10 years;pt;2 out of 3;A, B, C;0,05;1 a;plc;1 a;solenoid, valve;1oo2;0,1;6 Months
"""  # noqa: E501
TWO_HEADER_ROWS = """,,,Sensor,,,,,Logic,,Final element,,,
SIF,SIL,Demand,Device,Arch,Tags,β,TI,Device,TI,Device,Arch,β,TI
F1,2,0.1 /y,pt,2oo3,A; B; C,5%,1 y,plc,1 y,solenoid + valve,1oo2,10%,6 mo
"""
MEANT = {
    "target_sil": 2,
    "sensor": {"vote": "2oo3", "device": "pt", "tags": list("ABC"), "beta": 0.05},
    "logic": {"device": "plc"},
    "final_element": {"vote": "1oo2", "device": ["solenoid", "valve"], "beta": 0.1, "proof_test_interval": "6 mo"},
}
RATES = {"pt": 100, "plc": 5, "solenoid": 200, "valve": 900}


def imported(folder, functions, *options):
    files = (saved(folder, DEVICES, "devices.csv"), saved(folder, functions, "functions.csv"))
    return run("import", *files, "--output", folder / "new", *options)


def meant():
    devices = {name: {"lambda_du": f"{rate} FIT"} for name, rate in RATES.items()}
    return load_text(text(MEANT, devices, {"mission_time": "20 y", "mttr": "8 h"})).functions


@pytest.mark.parametrize("functions", [ROW_A_GROUP, ROW_A_FUNCTION, TWO_HEADER_ROWS], ids=["group", "function", "two"])
def test_each_layout_gives_the_function_that_is_meant(tmp_path, functions):
    outcome = imported(tmp_path, functions)
    assert outcome.exit_code == 0, outcome.stderr
    assert sifverify.load(tmp_path / "new").functions == meant()


def test_a_workbook_with_merged_ids(tmp_path):
    book = Workbook()
    for line in DEVICES.splitlines():
        book.active.append(line.split(","))
    sheet = book.create_sheet("Functions")
    for line in ROW_A_GROUP.replace('"A, B, C"', "A;B;C").splitlines():
        sheet.append(line.split(","))
    for column in "ABC":
        sheet.merge_cells(f"{column}2:{column}4")
    book.save(tmp_path / "plant.xlsx")
    assert run("import", tmp_path / "plant.xlsx", "--output", tmp_path).exit_code == 0
    assert sifverify.load(tmp_path).functions == meant()


def test_what_is_not_understood_is_listed_and_kept_as_a_comment(tmp_path):
    assert 'devices.csv:row 1, column C: the column "Colour"' in imported(tmp_path, ROW_A_GROUP).stderr
    written = (tmp_path / "new/project.toml").read_text("utf-8")
    assert "# From devices.csv, row 2\n# Not understood: Colour = red\n[devices.pt]" in written


def test_nothing_is_overwritten_unless_asked(tmp_path):
    own = saved(tmp_path / "new", "# mine")
    assert (imported(tmp_path, ROW_A_GROUP).exit_code, own.read_text()) == (2, "# mine")
    assert imported(tmp_path, ROW_A_GROUP, "--force").exit_code == 0
    assert sifverify.load(own).functions == meant()


def test_a_gap_is_listed_and_never_filled_in(tmp_path):
    outcome = imported(tmp_path, edited(ROW_A_GROUP, "10 %", ""))
    assert outcome.exit_code == 0
    assert "final_element.beta: is missing" in outcome.stderr
    assert run("verify", tmp_path / "new").exit_code == 2


def test_rows_of_one_subsystem_are_in_series_and_that_is_said(tmp_path):
    outcome = imported(tmp_path, ROW_A_GROUP + ",,,Final element,1oo1,valve,,,6\n")
    assert "taken to be in series" in outcome.stderr
    assert sifverify.load(tmp_path / "new").functions[0].subsystems[2].vote == "2oo2"


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("2OO3", "2003", "row 2, column E: F1.sensor.vote: 2003 is not a vote; did you mean 2oo3"),
        ("Logic solver", "Brain", "row 3, column D"),
        (",,,Logic", "F1,3,,Logic", "row 3, column B: target_sil: differs from"),
        (",,,Logic solver", ",,,", "row 3, column D: Subsystem: is empty"),
        ("SIF,", ",,,,,,,,Proposed\nSIF,", 'row 2, column I: TI (months): stands under "Proposed"'),
        (",plc,", ",plk,", 'row 3, column F: F1.logic.device: there is no device "plk"'),
    ],
)
def test_a_mistake_is_refused_in_its_cell(tmp_path, old, new, reason):
    outcome = imported(tmp_path, edited(ROW_A_GROUP, old, new))
    assert (outcome.exit_code, (tmp_path / "new").exists()) == (2, False)
    assert reason in outcome.stderr


def test_a_setting_in_the_first_row_alone_is_never_placed_silently(tmp_path):
    left = "SIF,SIL,Demand,TI,Subsystem,Device\nF1,1,0.1 /y,4 y,Sensor,pt\n,,,,Final element,valve"
    assert "column D: proof_test_interval: may be meant for its row or" in imported(tmp_path, left).stderr
    right = edited(left, "TI,Subsystem", "Subsystem,TI", "4 y,Sensor", "Sensor,4 y", ",Final element", "Final element,")
    assert "proof_test_interval is taken to hold for this row alone" in imported(tmp_path, right).stderr


def test_a_heading_ends_with_its_merge_and_is_queried_without_one(tmp_path):
    rows = [
        ",,,Sensor,,Final element,,",
        "SIF,SIL,Demand,Device,Arch,Device,Arch,TI",
        "7,1,0.1 /y,pt,1oo1,valve,1oo1,4 y",
    ]
    assert '"TI" is taken to be of the final element alone' in imported(tmp_path, "\n".join(rows)).stderr
    book = Workbook()
    for line in rows:
        book.active.append(line.split(","))
    book.active.merge_cells("D1:E1")
    book.active.merge_cells("F1:G1")
    book.active["A3"].value, book.active["A3"].number_format = 7, '"SIF-"000'
    book.save(tmp_path / "f.xlsx")
    run("import", tmp_path / "devices.csv", tmp_path / "f.xlsx", "--output", tmp_path)
    (function,) = sifverify.load(tmp_path).functions
    assert (function.id, [part.proof_test_interval for part in function.components()]) == ("SIF-007", [4 * 8760] * 2)


def test_only_the_word_none_makes_the_logic_hard_wired(tmp_path):
    imported(tmp_path, edited(ROW_A_GROUP, "plc", "None"))
    assert sifverify.load(tmp_path / "new").functions[0].hard_wired
    imported(tmp_path, edited(ROW_A_GROUP, "plc", ""), "--force")
    assert run("check", tmp_path / "new").exit_code == 2


def round_trip(project, folder):
    assert run("export", project, "--to", "xlsx", "--output", folder / "project.xlsx").exit_code == 0
    outcome = run("import", folder / "project.xlsx", "--output", folder / "new")
    assert (outcome.exit_code, outcome.stderr) == (0, "")
    before, after = (sifverify.verify(sifverify.load(path)) for path in (project, folder / "new"))
    assert (after.sifs, after.devices, after.project) == (before.sifs, before.devices, before.project)


@pytest.mark.parametrize("name", [*EXAMPLES, "../tests/methods/features.toml"])
def test_export_then_import_gives_the_same_results(tmp_path, name):
    round_trip(PROJECTS / name, tmp_path)


def test_awkward_text_survives_the_round_trip_as_text(tmp_path):
    changes = ("High pressure closes the inlet", "=1+1", '"PT-101A"', '"PT 1, north + south"', '"SIF-101"', '"007"')
    round_trip(saved(tmp_path, edited(STARTER, *changes, '"XV-101A"', '"N/A"')), tmp_path)
    assert load_workbook(tmp_path / "project.xlsx")["Functions"]["B2"].data_type == "s"


RARER = """SIF,SIL,Demand mode,Subsystem,Arch,Device,Tags,CCF model,Alpha factors,TI,Test error,β X,β Y
F1,1,High,Sensor,1oo2,switch + card,"S-1 + AI-1, S-2 + AI-1",,,1 y,0.001,40,35
,,,Logic,2oo3,card,,alpha_factor,"0.95, 0.04, 0.01",never,,,
,,,Final element,1oo1,card + valve,"DO-1, XV-1",,,1 y,,,

Device,MTTFd (years),B10d,nop (1/y),DC (%),Weibull shape,Weibull scale (years)
switch,,2000000,20000,90,,
card,100,,,99,,
valve,,,,,3,25
"""


def test_the_rarer_keys_are_read_and_survive_a_workbook(tmp_path):
    devices = {
        "switch": {"b10d": 2e6, "operations": "20000 /y", "dc": 0.9},
        "card": {"mttfd": "100 y", "dc": 0.99},
        "valve": {"wear_out": {"shape": 3, "scale": "25 y"}},
    }
    tags, alphas = (
        [["S-1", "AI-1"], ["S-2", "AI-1"]],
        {"ccf_model": "alpha_factor", "alpha_factors": [0.95, 0.04, 0.01]},
    )
    sif = {
        "demand_rate": "high",
        "sensor": {
            "vote": "1oo2",
            "device": ["switch", "card"],
            "tags": tags,
            "test_error": 0.001,
            "beta": {"x": 40, "y": 35},
        },
        "logic": {"vote": "2oo3", "device": "card", "proof_test_interval": "never", **alphas},
        "final_element": {"device": ["card", "valve"], "tags": ["DO-1", "XV-1"]},
    }
    assert run("import", saved(tmp_path, RARER, "list.csv"), "--output", tmp_path / "own").exit_code == 0
    written = load_text(text(sif, devices, {"mission_time": "20 y", "mttr": "8 h"}))
    assert sifverify.load(tmp_path / "own").functions == written.functions
    round_trip(tmp_path / "own", tmp_path)
