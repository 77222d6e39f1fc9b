"""The results workbook: its sheets for people, and those for programs. All failure data here are made up."""

import io
import re
from typing import Literal, get_args

import pytest
from helpers import EXAMPLES, PROJECTS, SOUND, STARTER, edited, load_text, project, run, saved
from openpyxl import load_workbook

import sifverify
from sifverify.exchange.results_workbook import results_workbook
from sifverify.model.function import Mode
from sifverify.model.hazard import CauseKind, SafeguardKind
from sifverify.model.structure import CcfModel, Reaction, Regime, Route
from sifverify.presentation.titles import CHOICES

FOR_PROGRAMS = [
    *("Summary", "Requirements", "Subsystems", "Cut sets", "Methods", "Findings"),
    *("Inputs", "Devices", "Test schedule", "About"),
]
FOR_PEOPLE = ["Verdicts", "Design and settings", "Failure data", "Tests by tag"]


def book_of(loaded):
    return load_workbook(io.BytesIO(results_workbook(sifverify.verify(loaded))))


def rows(sheet):
    header, *body = sheet.values
    return [dict(zip(header, row, strict=True)) for row in body]


def holds(row, expected):
    return {header: row[header] for header in expected} == expected


@pytest.fixture(scope="module")
def book():
    text = edited(STARTER, '"1 y"', '"2 y"', 'mttr = "48 h"', 'mttr = "48 h"\nresponse_time = "7 s"')
    return book_of(load_text(text))


def test_it_opens_on_the_sheets_for_people_which_follow_the_others(book):
    assert book.sheetnames == FOR_PROGRAMS + FOR_PEOPLE
    assert [sheet.title for sheet in book if sheet.sheet_view.tabSelected] == [book.active.title] == ["Verdicts"]


def test_the_sheets_for_programs_keep_their_keys_and_hours(book):
    assert {row["value"] for row in rows(book["Inputs"]) if row["key"] == "proof_test_interval"} == {17520}
    assert {row["Proof test"] for row in rows(book["Test schedule"])} == {17520}
    assert rows(book["Devices"])[-1]["lambda_du"] == 9e-7


def test_the_verdicts(book):
    (row,), (plain,) = rows(book["Verdicts"]), rows(book["Summary"])
    stated = {"Demand rate (per year)": 0.1, "Mission time (years)": 15, "Target RRF": 300, "Demand mode": "Low"}
    assert holds(row, {"Verdict": "PASS", "Achieved SIL": 2, "PFDavg": plain["pfd_avg"], **stated})
    assert row["Mean time to a spurious trip (years)"] == pytest.approx(plain["mttfs"] / 8760, rel=1e-4)
    assert row["Hazard rate (per year)"] == pytest.approx(plain["hazard_rate"] * 8760, rel=1e-4)
    assert "PFDavg with layers" not in row


def test_the_inputs_are_numbers_in_the_unit_of_their_header(book):
    valve = rows(book["Design and settings"])[-1]
    assert holds(
        valve,
        {
            "Part": "Final element",
            "Vote": "1oo2",
            "Device": "valve",
            "Proof-test interval (months)": 24,
            "Proof-test coverage (%)": 90,
            "Time to restore, MTTR (hours)": 48,
            "Common-cause factor β (%)": 10,
            "Architectural constraints": "IEC 61511",
        },
    )
    assert "Repair time after a test" in valve["Not stated, and taken by default"]
    assert "Time to restore" not in valve["Not stated, and taken by default"]
    devices = {row["Device"]: row for row in rows(book["Failure data"])}
    assert holds(devices["valve"], {"Dangerous undetected failure rate, λDU (FIT)": 900, "Response time (seconds)": 7})
    assert holds(devices["plc"], {"Certified PFH (per hour)": 1e-9, "Certified test interval (months)": 120})


def test_members_common_causes_and_channels_without_tags():
    pair = {"vote": "1oo2", "device": "a", "beta": 0.1, "test_regime": "staggered"}
    members = [{"device": "a", "tags": [tag]} for tag in ("A", "B")]
    sif = {
        "sensor": {"vote": "1oo2", "beta": 0.02, "members": members},
        "logic": "none",
        "final_element": pair,
        "common_cause": [{"device": "a", "tags": ["A", "B"], "beta": 0.05}],
    }
    sifs = [{**sif, "id": "F10"}, {**sif, "id": "F9", "demand_rate": "continuous"}]
    book = book_of(project(sifs, {"a": {**SOUND, "lambda_du": "100 FIT"}}))
    assert [(row["Function"], row["Demand mode"]) for row in rows(book["Verdicts"])] == [
        ("F9", "Continuous"),
        ("F10", "Low"),
    ]
    parts = {row["Part"]: row["Common-cause factor β (%)"] for row in rows(book["Design and settings"])}
    assert holds(parts, {"Sensor": 2, "Final element": 10, "Logic, hard-wired": None, "Common cause 1": 5})
    first = {row["Tag"]: row["First proof test (months)"] for row in rows(book["Tests by tag"])}
    assert holds(first, {"A": 12, "F9: Final element, channel 1": 6, "F9: Final element, channel 2": 12})


def test_a_function_without_subsystems():
    book = book_of(project({}, {}))
    assert rows(book["Verdicts"])[0]["Verdict"] == "INCOMPLETE"


def test_every_choice_has_its_words():
    kinds = {
        "ccf_model": CcfModel,
        "detected_faults": Reaction,
        "hft_route": Route,
        "test_regime": Regime,
        "mode": Mode,
        "kind": Literal[SafeguardKind, CauseKind],
    }
    assert {key: set(words) for key, words in CHOICES.items()} == {key: set(get_args(k)) for key, k in kinds.items()}


@pytest.mark.parametrize("name", EXAMPLES)
def test_no_key_or_path_stands_for_a_title(name, tmp_path):
    run("report", PROJECTS / name, "--output", tmp_path, "--format", "xlsx", "--samples", "100", "--jobs", "1")
    book = load_workbook(tmp_path / "report.xlsx")
    for title in FOR_PEOPLE:
        header = next(book[title].values)
        assert len(set(header)) == len(header)
        places = [row.get("Part") or row.get("Tag") or "" for row in rows(book[title])]
        assert not [text for text in (*header, *places) if re.search(r"_| #\d", text)]


def test_import_refuses_it(tmp_path):
    run("report", saved(tmp_path), "--output", tmp_path, "--format", "xlsx")
    outcome = run("import", tmp_path / "report.xlsx", "--output", tmp_path / "again")
    assert outcome.exit_code == 2
    assert "holds results" in outcome.stderr
