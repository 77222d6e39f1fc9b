"""CSV files and workbooks, with all that stands around their tables."""

import gc

import pytest
from books import book
from openpyxl.styles import Font
from project.records.logs import column, problems, read, refused, remarks, rows, said, table

LOG = table("2022-03-14,PT-1,Störung", "2022-03-15,PT-2,proof test")
READ = [("PT-1", "failure"), ("PT-2", "proof test")]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|"])
def test_csv(delimiter, encoding):
    assert rows(read(LOG.replace(",", delimiter).replace("\n", "\r\n").encode(encoding)), "tag", "event") == READ


def test_titles_repeated_headers_and_footers():
    header, first, second = LOG.splitlines()
    records = read("\n".join(["Test log,2024-01-01", "", header, first, "Page 1 of 2", header, second, "Total,2"]))
    assert column(records, "place") == ["r1.csv:row 4", "r1.csv:row 7"]
    assert "rows 5 and 8" in said(records, "records-skipped")


def test_a_record_above_the_header():
    assert refused("2022-01-01,PT-1,failure\n" + LOG) == [("ambiguous", "row 1")]


def test_a_header_alone_says_that_nothing_happened():
    records = read(table())
    assert (records.frame.empty, remarks(records)) == (True, [])


@pytest.mark.parametrize("content", ["", "\n\n", "2022-03-14,PT-1,failure\n"])
def test_a_file_without_a_header(content):
    assert refused(content) == [("missing", None)]


@pytest.mark.parametrize(
    "content",
    [
        b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
        b"PK\x03\x04 cut short",
        b"%PDF-1.4\n",
        "\n<html><table><tr><th>date</th></tr></table></html>",
        "<table></table>".encode("utf-16"),
        '<?xml version="1.0"?>\n<Workbook/>',
        "MIME-Version: 1.0\n",
    ],
)
def test_a_file_of_another_kind(content):
    (problem,) = problems(content)
    assert problem.code == "unreadable"
    assert ".xlsx" in problem.message


@pytest.mark.parametrize("entry", ["r2.csv", "*.xlsx"])
def test_a_file_that_is_not_there(entry):
    assert [problem.code for problem in problems(LOG, records=["r1.csv", entry])] == ["not-found"]


def test_the_problems_of_all_files_come_at_once_and_the_collector_runs_again():
    found = problems(table("2022-03-14,PT-9,failure"), book(Log=table("soon,PT-1,failure")))
    assert [(one.file, one.line) for one in found] == [
        ("r1.csv", "row 2, column B"),
        ("r2.xlsx", "sheet Log, row 2, column A"),
    ]
    assert gc.isenabled()


def test_every_sheet_is_read_or_named():
    records = read(book(Cover="Test log", Old=LOG, New=table("2023-03-14,PT-1,demand")))
    assert column(records, "place") == [f"r1.xlsx:sheet {at}" for at in ("Old, row 2", "Old, row 3", "New, row 2")]
    assert "sheet Cover" in said(records, "not-read")


def test_a_sheet_of_records_without_a_header():
    assert refused(book(Log=LOG, More="2023-03-14,PT-1,failure")) == [("missing", "sheet More")]


def test_hidden_rows_count():
    content = book(lambda workbook: setattr(workbook["Log"].row_dimensions[2], "hidden", True), Log=LOG)
    assert rows(read(content), "tag", "event") == READ


def test_a_merged_date_holds_for_its_rows():
    records = read(book(lambda workbook: workbook["Log"].merge_cells("A2:A3"), Log=LOG))
    assert [moment.day for moment in column(records, "date")] == [14, 14]


def struck(*names):
    def strike(workbook):
        for name in names:
            workbook["Log"][name].font = Font(strike=True)

    return book(strike, Log=LOG)


def test_a_row_that_is_struck_out_is_left_out_by_name():
    records = read(struck("A3", "B3", "C3"))
    assert rows(records, "tag", "event") == READ[:1]
    assert "row 3 of sheet Log" in said(records, "records-skipped")
    assert refused(struck("A3")) == [("ambiguous", "sheet Log, row 3, column A")]


@pytest.mark.parametrize("cell", ["#N/A", "=VLOOKUP(B2;F:G;2)"])
def test_a_result_that_a_formula_does_not_give(cell):
    content = book(Log=table(f"2022-03-14,PT-1,proof test,{cell}", header="date,tag,event,result"))
    assert refused(content) == [("bad-value", "sheet Log, row 2, column D")]
