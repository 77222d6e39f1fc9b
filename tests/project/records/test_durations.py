"""How long a bypass lasted."""

import datetime

import pytest
from books import book
from project.records.logs import column, read, refused, table


def bypass(cells, header="duration", start="2022-03-14", first="date"):
    return table(f"{start},PT-1,bypass,{cells}", header=f"{first},tag,event,{header}")


def hours(content, **keys):
    (duration,) = column(read(content, **keys), "duration")
    return duration


@pytest.mark.parametrize(
    "written", ["36 h", "1.5 days", '"1,5 d"', "36:00", "1 d 12:00:00", "1d 12h", "2160 min", "P1DT12H", "36 Std."]
)
def test_spellings(written):
    assert hours(bypass(written)) == 36


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        *(("duration [h]", "36"), ("Duration (days)", "1.5"), ("duration_min", "2160"), ("Hours", "36")),
        *(("duration [min]", "36 h"), ("Duration,Unit", "2160,MIN"), ("Duration [h],Un.", "1.5,D")),
        ("Duration [h],Unit", "36,Crude 2"),
    ],
)
def test_the_unit_of_a_bare_figure(header, cells):
    assert hours(bypass(cells, header)) == 36


@pytest.mark.parametrize(
    ("header", "cell", "code"),
    [
        ("duration", "8", "incomplete"),
        ("duration", "", "missing"),
        ("duration", "0 h", "bad-value"),
        ("duration", "-8 h", "bad-value"),
        ("duration", "all night", "bad-value"),
        ("duration", "8 m", "ambiguous"),
        ("duration [d]", "8:30", "ambiguous"),
        ("duration [h]", '"1,200"', "ambiguous"),
    ],
)
def test_a_length_that_cannot_be_told(header, cell, code):
    assert refused(bypass(cell, header)) == [(code, "row 2, column D")]


def test_a_point_may_mark_thousands_where_commas_mark_decimals():
    content = bypass("1.200", "duration [h]")
    assert hours(content) == 1.2
    assert refused(content.replace(",", ";")) == [("ambiguous", "row 2, column D")]
    assert hours(bypass("1.2000", "duration [h]").replace(",", ";")) == 1.2


def test_another_figure_of_the_column_shows_that_points_mark_decimals():
    content = bypass("1.200", "duration [h]") + "2022-03-15,PT-1,bypass,2.5\n"
    assert column(read(content.replace(",", ";")), "duration") == [1.2, 2.5]


def test_a_row_of_units():
    lines = (",,,[d]", "2022-03-14,PT-1,bypass,2")
    assert hours(table(*lines, header="date,tag,event,duration")) == 48
    assert ("missing", "row 2, column C") in refused(table(*lines, header="date,tag,event,duration [h]"))


@pytest.mark.parametrize(
    ("start", "header", "cells", "length"),
    [
        ("2022-03-14", "end", "2022-03-16", 48),
        ("2022-03-14 22:00", "end", "2022-03-15 06:30", 8.5),
        ("2022-03-27T00:00+01:00", "end", "2022-03-27T12:00+02:00", 11),
        ("2022-03-14", "time,end time", "08:00,16:00", 8),
        ("2022-03-14", "from,to", "08:00,16:00", 8),
        ("2022-03-14", "time,end,end time", "08:00,2022-03-15,16:00", 32),
        ("2022-03-14", "end,duration", "2022-03-15,8 h", 8),
        ("2022-03-14 08:00", "end,duration", "2022-03-14 16:20,8 h", 8),
    ],
)
def test_from_start_to_end(start, header, cells, length):
    assert hours(bypass(cells, header, start)) == length


@pytest.mark.parametrize(("header", "cells"), [("end", "2022-03-14"), ("end", "2022-03-01"), ("from,to", "22:00,6:00")])
def test_an_end_that_is_not_after_the_start(header, cells):
    assert refused(bypass(cells, header)) == [("bad-value", "row 2")]


@pytest.mark.parametrize(("start", "end"), [("2022-03-14", "2022-03-17"), ("2022-03-14 08:00", "2022-03-15 14:00")])
def test_a_duration_against_its_end(start, end):
    assert refused(bypass(f"8 h,{end}", "duration,end", start)) == [("conflict", "row 2, column D")]


def test_the_estimate_of_a_work_order_does_not_shorten_a_bypass():
    content = bypass("1:00,2022-03-17", "Duration,Actual finish", first="Actual start")
    assert refused(content) == [("conflict", "row 2, column D")]
    assert hours(content, columns={"Duration": "ignore"}) == 72
    assert hours(content, columns={"Duration": "duration"}) == 1


@pytest.mark.parametrize(
    ("cell", "layout", "length"),
    [(datetime.time(8, 30), "h:mm", 8.5), (1.5, "[h]:mm", 36), (1.5, "h:mm", 36), (2, '0 "days"', 48)],
)
def test_a_cell_of_excel(cell, layout, length):
    lines = [["date", "tag", "event", "duration"], ["2022-03-14", "PT-1", "bypass", cell]]
    assert hours(book(lambda workbook: setattr(workbook["Log"]["D2"], "number_format", layout), Log=lines)) == length


def test_the_end_of_a_failure_gives_its_repair_time():
    records = read(table("2022-03-14,PT-1,failure,DU,2022-03-24", header="date,tag,event,class,end"))
    assert column(records, "duration") == [240]


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        ("failure,DD,INPRG,,", 240),
        ("bypass,,open,8 h,", 240),
        ("bypass,,open,,", 240),
        ("failure,DD,open,8 h,", 8),
        ("bypass,,open,,2023-12-23", 24),
    ],
)
def test_what_is_open_lasts_up_to_the_review(cells, hours):
    records = read(table(f"2023-12-22,PT-1,{cells}", header="date,tag,event,class,status,duration,end"))
    assert column(records, "duration") == [hours]


def test_an_unknown_column_that_may_date_a_repair_is_refused():
    content = table("2022-03-14,PT-1,failure,DU,2022-09-14", header="date,tag,event,class,Fixed on")
    assert refused(content) == [("ambiguous", "row 1, column E")]
