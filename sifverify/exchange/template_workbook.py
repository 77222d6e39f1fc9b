"""The workbook that `init --xlsx` writes: an example to overwrite, with drop-down lists."""

from typing import Any, get_args

from sifverify.exchange.xlsx_writer import DropDown, workbook
from sifverify.model.codes import CODES, NOT_ACCEPTABLE
from sifverify.model.structure import Reaction
from sifverify.project.sheets.rows.reader import GUIDE_HEADERS, GUIDE_SHEET

_MADE_UP = "Made-up example data"
_VOTES = ("1oo1", "1oo2", "2oo2", "1oo3", "2oo3", "3oo3", "2oo4", "1oo2D")
_TI = "Proof test interval [months]"

_PROJECT: list[list[Any]] = [
    ["Setting", "Value"],
    ["project.name", "My first project"],
    ["project.client", None],
    ["project.document", "SIL-VER-001"],
    ["project.revision", "A"],
    ["project.date", None],
    ["defaults.mission_time", "15 y"],
    ["defaults.mttr", "8 h"],
    ["defaults.detected_faults", "repair"],
    ["defaults.demand_rate", None],
]
_DEVICES: list[list[Any]] = [
    ["Device", "λDU [FIT]", "λDD [FIT]", "λS [FIT]", "Proof test coverage [%]", "Type", "SC", "HFT", "Source"],
    ["transmitter", 100, 600, 200, 95, "B", 3, 0, _MADE_UP],
    ["plc", 2, 300, 200, 99, "B", 3, 1, _MADE_UP],
    ["solenoid", 200, 0, 500, 99, "A", 3, 0, _MADE_UP],
    ["valve", 900, 0, 300, 90, "A", 3, 0, _MADE_UP],
]
_OF_A_FUNCTION = ["SIF", "Name", "Target SIL", "Target RRF", "Demand rate [1/y]"]
_OF_A_GROUP = ["Subsystem", "Vote", "Device", "Tags", "β [%]", _TI, "Detected faults"]
_AGAIN = ["SIF-101", None, None, None, None]
_FUNCTIONS: list[list[Any]] = [
    [*_OF_A_FUNCTION, *_OF_A_GROUP],
    ["SIF-101", "High pressure closes the inlet", 2, 300, 0.1, "Sensor", "2oo3", "transmitter", "PT-101A/B/C", 5, 12],
    [*_AGAIN, "Logic", "1oo1", "plc", "PLC-1", None, 60],
    [*_AGAIN, "Final element", "1oo2", "solenoid + valve", "XY-101A + XV-101A, XY-101B + XV-101B", 10, 12],
]
_GUIDE = [
    GUIDE_HEADERS,
    ("This workbook", "Every figure in it is made up. Replace each with your own, and name its source."),
    ("To verify it", "sifverify verify project.xlsx"),
    ("To write the report", "sifverify report project.xlsx"),
    ("Project", "What the report is about, and the defaults, which hold where a row says nothing."),
    ("Devices", "A row for each kind of equipment. A FIT is one failure in 1e9 hours."),
    ("Functions", "A row for each subsystem. Name, targets and demand rate need only stand in the first."),
    ("Vote", "2oo3 works while 2 of its 3 channels do. β is the share of failures with a common cause."),
    ("Device", "Join the devices of a channel with +. Write none for hard-wired logic."),
    ("Tags", "One for each channel, parted by commas; or one for each device, joined with +."),
    ("Accepted", "A warning or blocker that you accept, with the code and subject that `sifverify explain` shows."),
    ("More columns", "Any key of a project file may be added as a column, such as useful_life or response_time."),
]


def template_workbook() -> bytes:
    codes = sorted(code for code, about in CODES.items() if about.level != "note" and code not in NOT_ACCEPTABLE)
    sheets: dict[str, Any] = {
        "Project": _PROJECT,
        "Devices": _DEVICES,
        "Functions": _FUNCTIONS,
        "Accepted": [["SIF", "Code", "Subject", "Reason", "By", "Date"]],
        GUIDE_SHEET: [*_GUIDE, *(("A code to accept", code) for code in codes)],
    }
    first_code = len(_GUIDE) + 1
    drop_downs = [
        DropDown("Devices", "Type", ("A", "B")),
        DropDown("Devices", "SC", list("01234")),
        DropDown("Devices", "HFT", list("0123")),
        DropDown("Functions", "Target SIL", list("01234")),
        DropDown("Functions", "Subsystem", ("Sensor", "Logic", "Final element", "Layer"), is_closed=False),
        DropDown("Functions", "Vote", _VOTES, is_closed=False),
        DropDown("Functions", "Device", "Devices!$A$2:$A$500", is_closed=False),
        DropDown("Functions", "Detected faults", get_args(Reaction)),
        DropDown("Accepted", "Code", f"'{GUIDE_SHEET}'!$B${first_code}:$B${first_code + len(codes) - 1}"),
    ]
    return workbook(sheets, None, drop_downs=drop_downs)
