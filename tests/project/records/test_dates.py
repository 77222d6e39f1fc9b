"""Dates in every usual spelling, and those that cannot be told."""

import datetime

import pytest
from books import book
from project.records.logs import column, days, problems, proof_tests, read, refused, remarks, said, table

DAY = datetime.datetime(2022, 3, 14)


@pytest.mark.parametrize(
    "written",
    [
        *("2022-03-14", "2022/03/14", "2022.03.14", "2022-3-14", "20220314", "'2022-03-14", "2022–03–14"),
        *("14/03/2022", "14/3/22", "14-03-2022", "14.03.2022", "14.3.22", "14. 3. 2022", "03/14/2022", "3/14/22"),
        *("14 March 2022", "14-MAR-22", "14MAR2022", "March 14, 2022", "Mar. 14th, 2022", "2022-Mar-14"),
        *("14. März 2022", "14 mars 2022", "Monday, 14 March 2022", "Mo, 14.03.2022", "2022年3月14日", "44634"),
    ],
)
def test_a_day(written):
    assert column(read(proof_tests(written)), "date") == [DAY]


@pytest.mark.parametrize(
    "written",
    [
        *("2022-03-14 14:30", "2022-03-14T14:30:00", "2022-03-14T14:30:00.000Z", "2022-03-14T14:30:00+09:00"),
        *("3/14/22 2:30 PM", "14/03/2022, 14:30", "14.03.2022 14:30 Uhr", "14.03.2022 14.30", "14 mars 2022 à 14h30"),
        *("14-MAR-22 02.30.00.000000 PM", "2022-03-14-14.30.00.000000", "14MAR2022:14:30:00", "20220314143000"),
        *("44634.6041666667", "44634,6041666667"),
    ],
)
def test_a_day_with_its_time(written):
    assert column(read(proof_tests(written)), "date") == [DAY.replace(hour=14, minute=30)]


@pytest.mark.parametrize(("clock", "hour"), [("12:00 AM", 0), ("12:00 PM", 12), ("7 pm", 19), ("070000", 7), ("-", 0)])
def test_the_time_in_a_column_of_its_own(clock, hour):
    records = read(table(f"2022-03-14,{clock},PT-1,proof test", header="date,time,tag,event"))
    assert column(records, "date") == [DAY.replace(hour=hour)]


@pytest.mark.parametrize(
    "written",
    [
        "2022",
        "2022-03",
        "Mar-22",
        "March 2022",
        "14 Mar",
        "31.02.2022",
        "2022-02-29",
        "140322",
        "2022-03-14 25:00",
        "?",
    ],
)
def test_nothing_is_made_up_for_a_date_that_is_incomplete_or_impossible(written):
    assert refused(proof_tests("2022-01-01", written)) == [("bad-value", "row 3, column A")]


@pytest.mark.parametrize("written", ["", "n/a", "00.00.0000"])
def test_a_row_without_a_date(written):
    assert refused(proof_tests(written)) == [("missing", "row 2, column A")]


def test_an_ambiguous_date_is_refused_with_both_readings():
    (problem,) = problems(proof_tests("05/05/2022", "03/04/2022"))
    assert (problem.code, problem.file, problem.line) == ("ambiguous", "r1.csv", "row 3, column A")
    assert "2022-04-03 or 2022-03-04" in problem.message
    assert "date_order" in problem.message


@pytest.mark.parametrize(("order", "day"), [("day first", "2022-04-03"), ("month first", "2022-03-04")])
@pytest.mark.parametrize("written", ["03/04/2022", "3-4-22", "03.04.2022"])
def test_the_stated_order_decides(written, order, day):
    assert days(read(proof_tests(written), date_order=order)) == [day]


@pytest.mark.parametrize(("header", "day"), [("Date (dd/mm/yyyy)", "2022-04-03"), ("Date [MM/DD/YY]", "2022-03-04")])
def test_the_header_may_state_the_order(header, day):
    assert days(read(proof_tests("03/04/2022", header=header))) == [day]


@pytest.mark.parametrize(("proof", "day"), [("25/12/2022", "2022-04-03"), ("12/25/2022", "2022-03-04")])
def test_another_date_of_the_column_shows_the_order_and_is_named(proof, day):
    records = read(proof_tests("03/04/2022", proof))
    assert days(records) == [day, "2022-12-25"]
    assert proof in said(records, "read-as")


def test_dots_mean_day_first():
    records = read(proof_tests("03.04.2022"))
    assert (days(records), remarks(records)) == (["2022-04-03"], [])


def test_a_column_with_both_orders_shows_none():
    assert refused(proof_tests("25/12/2022", "12/26/2022", "03/04/2022")) == [("ambiguous", "row 4, column A")]


def test_one_file_does_not_show_the_order_of_another():
    assert [problem.file for problem in problems(proof_tests("25/12/2022"), proof_tests("03/04/2022"))] == ["r2.csv"]


def test_a_date_against_the_stated_order():
    assert refused(proof_tests("12/25/2022"), date_order="day first") == [("conflict", "row 2, column A")]


@pytest.mark.parametrize("written", ["22-03-21", "22/03/21"])
def test_a_short_year_that_may_stand_first(written):
    assert refused(proof_tests(written)) == [("ambiguous", "row 2, column A")]
    assert days(read(proof_tests(written), date_order="day first")) == ["2021-03-22"]


def workbook(*dates, change=None):
    return book(change, Log=[["date", "tag", "event"], *([date, "PT-1", "proof test"] for date in dates)])


@pytest.mark.parametrize("cell", [DAY, DAY.date(), 44634, 20220314, "14.03.2022"])
def test_a_cell_of_excel(cell):
    assert column(read(workbook(cell)), "date") == [DAY]


def test_a_workbook_that_counts_days_from_1904():
    content = workbook(DAY, change=lambda book: setattr(book, "epoch", datetime.datetime(1904, 1, 1)))
    assert column(read(content), "date") == [DAY]


def test_dates_that_excel_has_swapped():
    """Opened in American Excel, 03/04/2022 became 4 March, and 14/04/2022 stayed text."""
    assert refused(workbook(datetime.date(2022, 3, 4), "14/04/2022")) == [("ambiguous", "sheet Log, row 3, column A")]
