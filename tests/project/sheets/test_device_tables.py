"""A device table that a project includes."""

import datetime
import io

import pytest
from books import imported
from helpers import load_text, refused, text
from openpyxl import Workbook, load_workbook

import sifverify

SIF = {"sensor": {"vote": "1oo2", "device": "pt"}, "final_element": {"device": "valve"}}
CLEAN = {
    "pt": {"lambda_du": "125.5 FIT", "proof_test_coverage": 0.95, "beta": 0.05, "proof_test_interval": "6 mo"},
    "valve": {"lambda_du": "1250 FIT", "proof_test_coverage": 0.9, "proof_test_interval": "2 y"},
}


def arguments(content):
    name = "library.xlsx" if content[:2] == b"PK" else "library.csv"
    return text(SIF, {}, include=name), {name: content.encode() if isinstance(content, str) else content}


def read(content):
    toml, files = arguments(content)
    return load_text(toml, **files)


def refusal(content):
    toml, files = arguments(content)
    return refused(toml, **files)


def book(rows, formats=None, merged=()):
    workbook, content = Workbook(), io.BytesIO()
    sheet = workbook.active
    sheet.title = "Library"
    for row in rows:
        sheet.append(row)
    for cell, layout in (formats or {}).items():
        sheet[cell].number_format = layout
    for cells in merged:
        sheet.merge_cells(cells)
    workbook.save(content)
    return content.getvalue()


HEADERS = ["Device", "λdu [FIT]", "PTC", "β", "TI (months)"]
PLAIN = "Device,λdu [FIT],PTC,β,TI (months)\npt,125.5,95 %,5 %,6\nvalve,1250,90 %,,24\n"
FORMS = {
    "plain": PLAIN,
    "other headers": "ID,Lambda DU (1/h),PTC %,Beta [%],TI\npt,1.255E-07,95,5,6 mo\nvalve,1.25E-06,90,N/A,2 y",
    "unit first": "id,FITs (DU),proof_test_coverage,beta,TI [h]\npt,125.5,0.95,0.05,4380\nvalve,1250,0.9,-,17520",
    "scaled header": PLAIN.replace("[FIT]", "(x 10^-6 /h)").replace("125.5", "0.1255").replace("1250", "1.25"),
    "units in cells": PLAIN.replace(" [FIT]", "").replace("125.5", "125.5 FIT").replace("1250", "1.25×10⁻⁶ h⁻¹"),
    "a row of units": "Device,λDU,PTC,β,TI\n,FIT,%,%,months\npt,125.5,95,5,6\nvalve,1250,90,,24",
    "semicolons and decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "named separator": "sep=;\n" + PLAIN.replace(",", ";"),
    "tabs in UTF-16": PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "a mark": PLAIN.encode("utf-8-sig"),
    "Windows-1252": PLAIN.replace("λ", "lambda ").replace("β", "ß").encode("cp1252"),
    "titles, blank rows and repeated headers": "Library, made up\n\n"
    + PLAIN.replace("\nvalve", "\n,,,,\nValves,,,,\n" + ",".join(HEADERS) + "\nvalve"),
    "two header rows": "Device,Dangerous,,Proof test,\n,Undetected [FIT],Detected [FIT],Coverage,Interval (y),β\n"
    "pt,125.5,0,95 %,0.5,5 %\nvalve,1250,0,90 %,2",
    "a unit over two columns": book(
        [
            [None, "Failure rates (FIT)"],
            ["ID", "λDD", "λDU", *HEADERS[2:]],
            ["pt", 0, 125.5, 0.95, 0.05, 6],
            ["valve", 0, 1250, 0.9, None, 24],
        ],
        merged=["B1:C1"],
    ),
    "a total": PLAIN + "Total,1375.5,,,",
    "a column left out": PLAIN.replace("\n", ",7\n").replace("(months),7", "(months),# old rate"),
    "percent cells": book(
        [HEADERS, ["pt", 125.5, 0.95, 0.05, 6], ["valve", 1250, 0.9, "N/A", 24]],
        dict.fromkeys(("C2", "C3", "D2"), "0%"),
    ),
    "percent cells under a percent header": book(
        [["Device", "λDU", "PTC %", "β", "TI"], ["pt", 125.5, 0.95, 0.05, "6 mo"], ["valve", 1250, 90, None, "2 y"]],
        {"B2": '0.0" FIT"', "B3": '0" FIT"', "C2": "0.0%"},
    ),
    "a merged title": book(
        [["Library"], [], HEADERS, ["pt", 125.5, 0.95, 0.05, 6], ["Valves"], ["valve", 1250, 0.9, None, 24]],
        merged=["A1:E1", "A5:E5"],
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_table_gives_what_clean_toml_does(form):
    assert read(FORMS[form]).functions == load_text(text(SIF, CLEAN)).functions


@pytest.mark.parametrize("repeated", ["", "Device,λDU [FIT],β,Test interval (months)\n"])
def test_a_heading_changes_what_its_column_means(repeated):
    content = f",,,Partial stroke test\nDevice,λDU [FIT],β,Test interval (months)\npt,1,0.1,\n{repeated}valve,1,,3"
    assert set(read(content).library.device_scopes["valve"]) == {"partial_test_interval"}


def test_a_merged_cell_holds_for_all_its_rows():
    content = book([["Device", "λDU [FIT]", "λDD [FIT]", "β"], ["pt", 1, 70, 0.1], ["valve", 2]], merged=["C2:C3"])
    assert [device.detected() for device in read(content).devices] == [7e-8, 7e-8]


def test_a_merge_stays_in_its_own_sheet():
    workbook = load_workbook(
        io.BytesIO(book([["Device", "λDU [FIT]", "λDD [FIT]", "β"], ["pt", 1, 70, 0.1], ["valve", 2]]))
    )
    cover, content = workbook.create_sheet("Cover", 0), io.BytesIO()
    cover.merge_cells("C2:C3")
    workbook.save(content)
    assert [device.detected() for device in read(content.getvalue()).devices] == [7e-8, 0]


def test_a_total_rate_with_its_coverage_and_error_factor():
    device = read("Device,λD [FIT],DC %,β,Error factor\npt,1000,90,0.1,2\nvalve,1,0,,").devices[0]
    assert (device.undetected(), device.lambda_d.distribution.error_factor) == (pytest.approx(1e-7, abs=1e-20), 2)


def row(*cells):
    return book([HEADERS, ["pt", 1, 0.9, 0.1, 6], ["valve", *cells]])


@pytest.mark.parametrize(
    ("content", "place", "code"),
    [
        (PLAIN.replace("1250", '"1,250"'), "csv:row 3, column B", "ambiguous"),
        (PLAIN.replace(",", ";").replace("1250", "1.250"), "csv:row 3, column B", "ambiguous"),
        (PLAIN.replace("125.5", "125,5"), "csv:row 2, column F", "syntax"),
        (PLAIN.replace(" [FIT]", ""), "csv:row 2, column B", "bad-value"),
        (PLAIN.replace("[FIT]", "[furlongs]"), "csv:row 1, column B", "bad-value"),
        (PLAIN.replace("(months)", "(m)"), "csv:row 1, column E", "ambiguous"),
        (PLAIN.replace("PTC", "PTC %").replace("95 %", "0.95"), "csv:row 2, column C", "ambiguous"),
        (PLAIN.replace("95 %", "95"), "csv:row 2, column C", "bad-value"),
        (PLAIN.replace("PTC", "lambda_du"), "csv:row 1, column C", "duplicate"),
        (PLAIN.replace("1250", "N/A"), "csv:row 3", "missing"),
        (PLAIN.replace("1250", "NaN"), "csv:row 3, column B", "bad-value"),
        (PLAIN + "pt,1,,,", "csv:row 4, column A", "duplicate"),
        (PLAIN + ",1,90 %,,", "csv:row 4, column A", "missing"),
        (PLAIN.replace("λ", "?").replace("β", "?"), "csv", "unreadable"),
        (",Failures per million hours\n" + PLAIN, "csv:row 2, column B", "conflict"),
        (",With PST\n" + PLAIN, "csv:row 2, column B", "ambiguous"),
        (PLAIN.replace(",", "\t").replace("125.5", "1.255"), "csv:row 2, column B", "ambiguous"),
        (PLAIN.replace(",6", ',"').replace(",24", ',"'), "csv:row 2, column E", "syntax"),
        (row("#N/A"), "xlsx:sheet Library, row 3, column B", "bad-value"),
        (row("=B2*2"), "xlsx:sheet Library, row 3, column B", "bad-value"),
        (row(datetime.date(2026, 5, 1)), "xlsx:sheet Library, row 3, column B", "bad-value"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "csv", "unreadable"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_a_problem_names_its_sheet_row_and_column(content, place, code):
    found = refusal(content)
    assert any(str(problem).startswith(f"library.{place}") and problem.code == code for problem in found), found


@pytest.mark.parametrize(
    ("value", "cause"),
    [("#N/A", "spreadsheet error"), ("=B2*2", "never calculated"), (datetime.date(2026, 5, 1), "turned into a date")],
)
def test_a_cell_that_the_spreadsheet_spoilt_is_told_its_cause(value, cause):
    assert cause in refusal(row(value))[0].message


def test_what_is_not_read_is_named():
    content = PLAIN.replace("\n", ",red\n").replace("(months),red", "(months),Colour") + "Sum,1375.5"
    note = sifverify.verify(read(content)).findings[0]
    assert (note.code, note.message) == (
        "not-read",
        'Not read from library.csv: the column "Colour" and row 4, which is a total.',
    )


@pytest.mark.parametrize(("header", "is_said"), [("T1 (years)", True), ("proof_test_interval [y]", False)])
def test_an_interval_beside_rates_is_said_to_be_the_plants(header, is_said):
    found = imported(f"Device,λDU [FIT],{header}\nvalve,600,1")
    assert any("taken as the plant's" in text for text in found.assumptions) == is_said
