"""Headers, the column map, and columns that are not read."""

import pytest
from project.records.logs import column, days, problems, read, refused, remarks, rows, said, table

TEST = "2022-03-14,PT-1,proof test"


@pytest.mark.parametrize(
    "header",
    ["DATE,Tag No.,Event type", "Datum,Messstelle,Ereignis", "Réalisé le,Repère,Événement", "done_on,asset,activity"],
)
def test_usual_headers(header):
    assert rows(read(table(TEST, header=header)), "tag", "event") == [("PT-1", "proof test")]


def test_brackets_may_hold_a_format_or_choices():
    content = table(f"{TEST},fail", header="Date (UTC),Tag(s),Event (required),Result (pass/fail)")
    assert column(read(content), "event") == ["proof test", "failure"]


def test_brackets_that_change_the_meaning():
    assert refused(table(TEST, header="Date (planned),tag,event")) == [("missing", "row 1")]


def test_the_map_names_columns_by_header_or_letter():
    content = table("2022-03-14,PT-1,bypass,2,x", header="Closed on,Object,,Outage,Result")
    columns = {"closed on": "date", "Object": "tag", "column C": "event", "Outage": "duration [d]", "Result": "ignore"}
    records = read(content, columns=columns)
    assert (rows(records, "tag", "event", "duration"), remarks(records)) == ([("PT-1", "bypass", 48)], [])


def test_a_mapped_column_comes_before_one_with_a_usual_name():
    content = table(f"{TEST},2022-05-01", header="date,tag,event,Signed")
    assert days(read(content, columns={"Signed": "date"})) == ["2022-05-01"]


def test_an_entry_may_be_for_one_file():
    one, other = (table(f"{TEST},2022-05-01", header="date,tag,event,Signed") for _ in range(2))
    assert days(read(one, other, columns={"r2.csv!Signed": "date"})) == ["2022-03-14", "2022-05-01"]


def test_a_slip_in_the_map():
    (problem,) = problems(table(f"{TEST},2022-05-01", header="date,tag,event,Signed"), columns={"Singed": "date"})
    assert (problem.code, problem.file) == ("unknown-name", "project.toml")
    assert "Signed" in problem.message


@pytest.mark.parametrize("header", ["Due date,tag,event", "date,thing,event", "date,tag,what"])
def test_a_needed_column_is_missing(header):
    (problem,) = problems(table(TEST, header=header))
    assert (problem.code, problem.line) == ("missing", "row 1")
    assert "[columns]" in problem.message


def test_two_columns_for_one_thing():
    assert refused(table(f"{TEST},PT-2", header="date,tag,event,Tag No")) == [("ambiguous", "row 1, column D")]


def test_a_test_is_dated_by_its_end_and_a_failure_by_its_start():
    lines = (f"2022-01-01,2022-02-01,2022-03-01,PT-1,{event}" for event in ("proof test", "failure"))
    records = read(table(*lines, header="Due,Actual start,Actual finish,tag,event"))
    assert list(zip(days(records), column(records, "event"), strict=True)) == [
        ("2022-02-01", "failure"),
        ("2022-03-01", "proof test"),
    ]


def test_a_report_does_not_date_a_test():
    (problem,) = problems(table(TEST, header="Reported on,tag,event"))
    assert (problem.code, problem.line) == ("missing", "row 2, column A")
    assert "[columns]" in problem.message


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Technician", "F"), ("Status date", "2022-04-01"), ("Equipment", "PT1"), ("Test type", "full test")],
)
def test_a_harmless_column_is_named(header, cell):
    assert f'column D "{header}"' in said(read(table(f"{TEST},{cell}", header=f"date,tag,event,{header}")), "not-read")


@pytest.mark.parametrize(
    ("header", "cell", "role"),
    [
        ("Leak result", "7", "result"),
        ("Check", "NOK", "result"),
        ("Stage", "cancelled", "status"),
        ("Cancelled on", "2022-04-01", "status"),
        ("Code", "DU", "class"),
        ("Qty", "3", "count"),
        ("Test type", "partial stroke", "event"),
        ("Scope", "Partial", "event"),
        ("Equipment", "XV-101A", "tag"),
        ("Part", "sov", "device"),
    ],
)
def test_a_column_that_may_change_the_meaning_must_be_named(header, cell, role):
    content = table(f"2022-03-14,F1,proof test,{cell}", header=f"date,Functional location,event,{header}")
    (problem,) = problems(content)
    assert (problem.code, problem.line) == ("ambiguous", "row 1, column D")
    assert f"may hold the {role}" in problem.message
    assert column(read(content, columns={header: "ignore"}), "sif") == ["F1"]


def test_cells_that_a_comma_has_shifted():
    content = table("2022-03-14,PT-1,bypass,1,5", header="date,tag,event,hours")
    assert refused(content) == [("ambiguous", "row 2, column E")]
