"""Hazards through export and import, and from LOPA worksheets."""

import io
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook

from sifverify import verify
from sifverify.errors import InputError
from sifverify.exchange.importing import import_tables
from sifverify.exchange.project_workbook import project_workbook
from sifverify.project.loading import load
from sifverify.units.display import YEAR

TANK = (Path(__file__).parents[3] / "projects/tank-farm/project.toml").read_text(encoding="utf-8")
ALONE = """
format = 1
project = { name = "Alone" }
defaults = { mission_time = "10 y", proof_test_interval = "1 y", proof_test_coverage = "90 %" }
devices.valve = { lambda_du = "900 FIT" }
[safeguards."dike, east"]
pfd_avg = 0.01
tags = ["D-1", "D-2"]
description = "n/a"
[safeguards.relief]
kind = "relief"
name = "Two valves"
vote = "1oo2"
members = [{ device = "valve", tags = ["PSV-1"] }, { device = "valve", tags = ["PSV-2"], proof_test_interval = "2 y" }]
beta = { value = "5 %", low = "2 %", high = "10 %" }
[[hazard]]
id = "7"
accepted = [{ code = "perfect-proof-test", subject = "valve", reason = "Bench test", by = "AB", date = 2026-01-02 }]
consequences = [{ name = "-", tolerable_rate = "1e-5 /y", modifiers = { "p = 1; Or \\"so\\"" = "30 %", low = 1e-3 } }]
[[hazard.causes]]
name = "Fire"
rate = "0.1 /y"
tags = ["XV-1A/B", "TBA"]
before = ["dike, east"]
after = ["relief"]
enabling = {}
"""
HEAD = (
    "Scenario,Initiating event,Frequency (/yr),Enabling condition,Probability,IPL 1,IPL 1 PFD,"
    "Conditional modifiers,Consequence,TMEL (/yr),Mitigated frequency (/yr),Required SIL,SIF\n"
)
ROWS = (
    "S-1,Level control fails,0.1,Filling,0.5,Bund,0.01,Ignition = 0.3,Fatality,1e-5,7,3,SIF-101\n"
    ",Wrong tank,0.2,,,None,1,Ignition = 0.3,,,7,3,\n"
)
FUNCTION = TANK[: TANK.index("[safeguards.")] + TANK[TANK.index("[[sif]]") :]


def loaded(folder, text):
    folder.mkdir(exist_ok=True)
    (folder / "project.toml").write_text(text, encoding="utf-8")
    return load(folder)


def imported(text, given=None):
    return import_tables([("lopa.csv", text.encode())], given or {}, "")


def including(name):
    return FUNCTION.replace("format = 1", f'format = 1\ninclude = ["{name}"]')


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


BARE = "\n".join(line for line in TANK.splitlines() if not line.startswith(('name = "High', "hazard =", "safe_state")))


@pytest.mark.parametrize("text", [TANK, ALONE, BARE], ids=["tank", "no function", "bare function"])
def test_export_and_import_lose_nothing(tmp_path, text):
    project = loaded(tmp_path / "a", text)
    (tmp_path / "p.xlsx").write_bytes(content := project_workbook(project))
    back = import_tables([("p.xlsx", content)], {}, "")
    assert (back.gaps, back.doubts, back.unread) == ([], [], [])
    for other in (loaded(tmp_path / "b", back.text), load(tmp_path / "p.xlsx")):
        assert other.hazards == project.hazards
        assert other.functions == project.functions


def test_exported_hazards_can_be_included(tmp_path):
    project = loaded(tmp_path / "a", TANK)
    book = load_workbook(io.BytesIO(project_workbook(project)))
    for name in set(book.sheetnames) - {"Hazards", "Causes", "Consequences", "Safeguards"}:
        del book[name]
    book.save(tmp_path / "h.xlsx")
    assert loaded(tmp_path, including("h.xlsx")).hazards == project.hazards


def test_a_worksheet_is_read(tmp_path):
    (tmp_path / "lopa.csv").write_text(HEAD + ROWS)
    (hazard,) = loaded(tmp_path, including("lopa.csv")).hazards
    first, second = hazard.causes
    assert (hazard.id, hazard.sif, hazard.left_out) == ("S-1", "SIF-101", ())
    assert (first.rate * YEAR, second.rate * YEAR) == pytest.approx((0.1, 0.2))
    assert (first.kind, first.enabling, first.before, second.after) == ("bpcs", {"Filling": 0.5}, (), ())
    assert [one.pfd_avg for one in first.after] == [0.01]
    assert hazard.consequences[0].modifiers == {"Ignition": 0.3}
    assert hazard.consequences[0].tolerable_rate * YEAR == pytest.approx(1e-5)
    assert any("after the function" in line for line in imported(HEAD + ROWS).assumptions)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("Frequency (/yr),E", "Frequency,E", "row 2, column C.*no unit"),
        ("TMEL (/yr)", "TMEL (log)", "column J.*cannot read the unit"),
        ("Bund,0.01", "Bund,", "row 2, column G.*no probability"),
        ("Bund,0.01", "Bund,100", "row 2, column G"),
        ("Bund,0.01", "SIF-101,0.01", "the function itself"),
        ("None,1", "None,0.1", "without a name"),
        ("None,1", "Bund,0.1", "row 3, column G.*differs"),
        ("1,Ignition = 0.3,,", "1,,,", "row 3, column H.*modifiers differ"),
        ("0.3,,,7", "0.3,,1e-4,7", "row 3, column J.*differs"),
        (",Wrong tank", "S-1,Wrong tank", "row 3, column M.*differs"),
        ("Wrong tank,0.2", "Wrong tank,", "row 3, column C.*empty"),
        ("\n,Wrong", "\n\n,Wrong", "row 4, column A.*empty"),
        ("Required SIL", "IPL PFD", "column L.*product"),
        ("S-1,", ",", "row 2, column A.*empty"),
    ],
)
def test_what_is_in_doubt_is_refused(old, new, said):
    with pytest.raises(InputError, match=said):
        imported((HEAD + ROWS).replace(old, new))


def test_an_unknown_column_of_figures_blocks_until_it_is_ignored(tmp_path):
    text = (HEAD + ROWS).replace("Required SIL", "Tanks").replace("SIF-101", "")
    assert loaded(tmp_path, imported(text).text).hazards[0].left_out
    assert not loaded(tmp_path, imported(text, {"Tanks": "ignore"}).text).hazards[0].left_out


def workbook_with(rows):
    book = Workbook()
    for line in rows.splitlines():
        book.active.append([cell or None for cell in line.split(",")])
    return book


def test_merged_cells_hold_for_each_row(tmp_path):
    book = workbook_with(HEAD + ROWS.replace("SIF-101", ""))
    for column in "AHIJ":
        book.active.merge_cells(f"{column}2:{column}3")
    (hazard,) = loaded(tmp_path, import_tables([("l.xlsx", saved(book))], {}, "").text).hazards
    assert len(hazard.causes) == 2


def test_an_included_workbook_loads_whatever_its_worksheet_holds(tmp_path):
    book = workbook_with((HEAD + ROWS).replace(" (/yr)", "").replace("Required SIL", "Gap"))
    devices = book.create_sheet("Devices")
    devices.append(["device", "lambda_du"])
    devices.append(["spare", "100 FIT"])
    book.save(tmp_path / "old.xlsx")
    project = loaded(tmp_path, TANK.replace("format = 1", 'format = 1\ninclude = ["old.xlsx"]'))
    assert [bool(hazard.left_out) for hazard in project.hazards] == [True, True]


PLAIN = "Scenario,Initiating event,Frequency (/yr),Consequence,TMEL (/yr),{}\nS1,{},0.1,Fatality,1e-2,{}\n"


def blockers(tmp_path, headers, cells, cause="Pump trips"):
    (hazard,) = verify(loaded(tmp_path, imported(PLAIN.format(headers, cause, cells)).text)).hazards
    return {finding.code for finding in hazard.open_findings("blocker")}


@pytest.mark.parametrize(
    ("headers", "cells", "cause", "codes"),
    [
        ("IPL 1,PFD 1,P ignition,Severity,Remarks", "PSV-1,0.01,0.5,5,Tested once per year", "Pump trips", set()),
        ("Alarm", "0.001", "Pump trips", {"control-credit"}),
        ("IPL 1,PFD", "Operator response,0.01", "Pump trips", {"control-credit"}),
        ("BPCS,Alarm", "0.1,0.1", "LIC-101 fails", {"control-layers"}),
        ("IPL 1,PFD", "LIC-101 high alarm,0.1", "LIC-101 fails", {"not-independent"}),
        ("IPL 1,PFD 1,IPL 2,PFD 2", "PSV-1,0.1,PSV 1,0.1", "Pump trips", {"not-independent"}),
        ("IPL 1,PFD,Independent?", "Bund,0.01,N", "Pump trips", {"unread-input"}),
        ("IPL 1,PFD,Remarks", "Bund,0.01,Cracked - no credit", "Pump trips", {"unread-input"}),
        ("IPL 1,PFD,Remarks", "Bund,0.01,Frequency is per pump; 4 pumps", "Pump trips", {"unread-input"}),
        ("Relief", "0.01\nAll frequencies are per tank; there are 6", "Pump trips", {"unread-input"}),
    ],
)
def test_a_worksheet_does_not_pass_on_credit_that_it_doubts_itself(tmp_path, headers, cells, cause, codes):
    assert blockers(tmp_path, headers, cells, cause) == codes


@pytest.mark.parametrize(
    ("headers", "cells", "said"),
    [("Relief,PFD", "0.1,0.001", "where a name belongs"), ("IPL 1,PFD", "PSV (proposed),0.01", "credit in doubt")],
)
def test_a_figure_or_a_doubt_is_not_taken_for_a_name(headers, cells, said):
    with pytest.raises(InputError, match=said):
        imported(PLAIN.format(headers, "Pump trips", cells))


def test_another_sheet_of_rates_blocks():
    book = Workbook()
    for row in PLAIN.format("Relief", "Pump trips", "0.01").splitlines():
        book.active.append(row.split(","))
    other = book.create_sheet("Node 2")
    other.append(["Ref", "Deviation cause", "Chance", "Harm", "Criterion"])
    other.append(["N2", "Hose bursts", 1, "Fatality", 1e-5])
    assert "Node 2" in str(import_tables([("lopa.xlsx", saved(book))], {}, "").doubts)


def test_a_worksheet_alone_brings_the_functions_that_it_names(tmp_path):
    """(0.1 · 0.5 · 0.01 + 0.2) · 0.3 / 1e-5 is an RRF of 6,015."""
    (function,) = verify(loaded(tmp_path, imported(HEAD + ROWS).text)).sifs
    assert (function.id, function.verdict, function.targets) == ("SIF-101", "incomplete", {"target_rrf": 6015})
