"""Titles, section rows, footnotes and remarks block a pass where they say more than the rows, and only there."""

import pytest
from books import DEVICES, book, data

HEAD = "SIF,Target SIL,Demand rate (1/y),Sensor,Sensor voting,Logic,Final element,TI (months)"
ROW = "S1,2,0.1,pt,2oo3,none,valve,12"


def doubted(*tables):
    return [entry.get("functions") or entry.get("devices") for entry in data(*tables).get("left_out", ())]


@pytest.mark.parametrize(
    ("text", "blocks"),
    [
        ("Target SIL: 3", True),
        ("Demand mode: High", True),
        ("High demand SIF register", True),
        ("SIL 3 functions", True),
        ("Note 1: S1 was raised to SIL 3", True),
        ("Raised from SIL 2 to SIL 3", True),
        ("RRF 800 required", True),
        ("2oo2: both valves must close", True),
        ("Valve tested 4-yearly", True),
        ("TI 48M for valve", True),
        ("Valve tested at turnaround only", True),
        ("SIL 2 functions", False),
        ("SIL 1 to SIL 3 functions", False),
        ("Reduced from SIL 3 to SIL 2", False),
        ("RRF 100 required", False),
        ("Low demand", False),
        ("SIL verification report", False),
        ("The PLC is SIL 3 capable", False),
        ("Sensors are 2oo3", False),
        ("Trips on high steam demand", False),
    ],
)
def test_a_text_is_held_against_the_rows(text, blocks):
    forms = [f"{text}\n{HEAD}\n{ROW}", f"{HEAD}\n{text}\n{ROW}", f"{HEAD}\n{ROW}\n\n{text}"]
    forms += [f"{HEAD},{title}\n{ROW},{text}" for title in ("Remarks", "Outcome")]
    forms += [book(List=f"{HEAD}\n{ROW}", Basis=text)]
    assert [bool(doubted(DEVICES, form)) for form in forms] == [blocks] * len(forms)


def test_a_remark_is_held_against_the_vote_of_its_own_row():
    rows = "SIF,SIL,Subsystem,Voting,Device,Remarks\nS1,2,Sensor,2oo2,pt,2oo2\nS1,2,Final element,1oo2,valve,"
    assert [doubted(DEVICES, rows + remark) for remark in ("1oo2 voting", "2oo2")] == [[], [["S1"]]]


def test_a_section_row_bears_on_its_own_rows():
    rows = [
        "SIL 3 functions",
        "S1,3,0.1,pt",
        "S2,2,0.1,pt",
        "SIL 2 functions",
        "S3,2,0.1,pt",
        "High demand",
        "S4,2,9,pt",
    ]
    assert doubted(DEVICES, "\n".join([HEAD, *rows])) == [["S2"]]


def test_a_footnote_bears_on_the_function_that_it_names():
    assert doubted(DEVICES, f"{HEAD}\n{ROW}\nS2,2,0.1,pt\nNote 1: S2 was raised to SIL 3.") == [["S2"]]


@pytest.mark.parametrize(("header", "cell", "blocks"), [("EIL", "3", True), ("IL", "IL3", True), ("AIL", "2", False)])
def test_another_integrity_level_blocks_above_the_target(header, cell, blocks):
    assert bool(doubted(DEVICES, f"{HEAD},{header}\n{ROW},{cell}")) == blocks


@pytest.mark.parametrize(
    ("text", "blocks"),
    [
        ("only valid with PVST", True),
        ("per channel", True),
        ("without actuator", True),
        ("SIL 3 capable", False),
        ("without PVST", False),
    ],
)
def test_a_condition_on_a_device_blocks(text, blocks):
    forms = [f"Device,λDU [FIT],{title}\nvalve,900,{text}" for title in ("Remarks", "Scope")]
    forms += [f"Device,λDU [FIT]\nvalve,900\n* {text}"]
    assert [doubted(form) for form in forms] == [[["valve"]] * blocks] * len(forms)


@pytest.mark.parametrize(
    ("sheet", "blocks"),
    [
        ("Tag,Interval (months)\nXV-1,48", True),
        ("SIL 1,10\nSIL 2,100\nSIL 3,1000", False),
        ("Tag,Page\nXV-1,48", False),
    ],
)
def test_another_sheet_blocks_where_it_lists_figures(sheet, blocks):
    assert bool(doubted(DEVICES, book(List=f"{HEAD}\n{ROW}", Other=sheet))) == blocks


BY_ROW = "SIF,SIL,Subsystem,Voting,Device,Tags"


@pytest.mark.parametrize(
    ("table", "blocks"),
    [
        (f"{BY_ROW}\nS1,2,FE,1oo2,valve,XV-1; XV-2 (future)", True),
        (f"{BY_ROW}\nS1,2,FE,1oo2,valve,XV-1\nS1,2,FE,,valve,spare", True),
        (f"{BY_ROW}\nS1,2,FE,1oo1,valve,future", False),
        (f"{BY_ROW},Status\nS1,2,FE,1oo2,valve,XV-1,Installed\nS1,2,FE,1oo2,valve,XV-2,Removed", True),
        (f"{BY_ROW},Status\nS1,2,FE,1oo1,valve,XV-1,Installed", False),
        (f"{HEAD},PST (months),PST installed\n{ROW},1,No", True),
        (f"{HEAD},PST (months),PST installed\n{ROW},,No", False),
        ("SIF,SIL,Subsystem,Device,λDU [FIT]\nS1,2,FE,XV-1A/B/C/D,800", True),
        ("SIF,SIL,Subsystem,Voting,Device,λDU [FIT]\nS1,2,FE,1oo2,XV-1A/B,800", False),
        (f"{HEAD},Process safety time (s),Valve closing time (s)\n{ROW},10,25", True),
        (f"{HEAD},Valve closing time (s)\n{ROW},25", False),
        (f"{HEAD},Process safety time (s),Response time (s)\n{ROW},10,25", True),
        (f"{HEAD},Process safety time (s),Response time (s)\n{ROW},10,5", False),
        (f"{HEAD},Risk gap\n{ROW},500", True),
        ("Device,λDU [FIT],SC,SIL\nA,100,3,1", True),
        ("Device,λDU [FIT],SC,Max SIL\nA,100,SC 3,SIL 3", False),
        ("Device,λDU [FIT],SIL,HFT\nA,100,3,1", True),
        ("Device,λDU [FIT],SIL,HFT\nA,100,2,0", False),
        ("Device,PFH (1/h),SIL,HFT\nA,1e-9,3,1", False),
    ],
)
def test_a_cell_is_held_against_the_rest_of_its_row(table, blocks):
    assert bool(doubted(DEVICES, table)) == blocks
