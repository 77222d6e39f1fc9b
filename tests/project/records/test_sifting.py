"""Repeated rows and dates outside the period are refused, or left out by name."""

import pytest
from project.records.logs import column, days, problems, proof_tests, read, refused, rows, said, table


def test_a_repeated_row_is_named_with_the_first():
    (problem,) = problems(table("2022-03-14,PT-1,failure", "2022-03-15,PT-1,failure", "14.03.2022,pt1,Fault"))
    assert (problem.code, problem.line) == ("duplicate", "row 4")
    assert "r1.csv:row 2" in problem.message


def test_exports_that_overlap():
    exports = proof_tests("2021-06-01", "2022-06-01"), proof_tests("2022-06-01", "2023-06-01")
    assert [(problem.file, problem.line) for problem in problems(*exports)] == [("r2.csv", "row 2")]
    records = read(*exports, skip_repeats=True)
    assert column(records, "place") == ["r1.csv:row 2", "r1.csv:row 3", "r2.csv:row 3"]
    assert [(remark.code, remark.subject) for remark in records.remarks] == [("records-skipped", "r2.csv")]


@pytest.mark.parametrize(("header", "one", "other"), [("time", "8:00", "9:00"), ("remark", "a", "b"), ("WO", 1, 2)])
def test_two_events_of_one_day(header, one, other):
    content = table(f"2022-03-14,F1,demand,{one}", f"2022-03-14,F1,demand,{other}", header=f"date,sif,event,{header}")
    assert column(read(content, skip_repeats=True), "event") == ["demand", "demand"]


def test_a_file_that_is_named_twice_counts_once():
    assert days(read(proof_tests("2022-03-14"), records=["r1.csv", "*.csv"])) == ["2022-03-14"]


def test_the_first_and_last_day_belong_to_the_period():
    assert days(read(proof_tests("2024-01-01 23:59", "2021-01-01"))) == ["2021-01-01", "2024-01-01"]


def test_dates_outside_the_period():
    content = proof_tests("2020-12-31 23:59", "2022-03-14", "2024-01-02")
    assert refused(content) == [("conflict", "row 2, column A"), ("conflict", "row 4, column A")]
    records = read(content, skip_other_dates=True)
    assert days(records) == ["2022-03-14"]
    assert "rows 2 and 4" in said(records, "records-skipped")


def test_a_bypass_that_reaches_into_the_period_counts_from_its_start():
    content = table("2020-12-30,PT-1,bypass,3 d", "2020-12-01,PT-2,bypass,3 d", header="date,tag,event,duration")
    records = read(content, skip_other_dates=True)
    assert (days(records), rows(records, "tag", "duration")) == (["2021-01-01"], [("PT-1", 24)])
    assert "row 2" in said(records, "read-as")
    assert "row 3" in said(records, "records-skipped")


def test_many_problems_of_one_kind_are_counted():
    found = problems(proof_tests(*(f"2020-01-{day:02}" for day in range(1, 31))))
    assert len(found) == 21
    assert "10 more" in found[-1].message
