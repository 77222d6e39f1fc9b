"""The tags, functions and devices that records name."""

import pytest
from project.records.logs import column, problems, read, refused, rows, said, table


def about(tag="", sif="", device=""):
    return table(f'2022-03-14,"{tag}",{sif},{device},proof test', header="date,tag,sif,device,event")


@pytest.mark.parametrize(
    ("cells", "subjects"),
    [
        (("pt 1",), [("PT-1", "", "")]),
        (("XV-101A/B",), [("XV-101A", "", ""), ("XV-101B", "", "")]),
        (("PT-1; PT-2",), [("PT-1", "", ""), ("PT-2", "", "")]),
        (("F1",), [("", "F1", "")]),
        (("-", "f2"), [("", "F2", "")]),
        (("XV-101A", "F2", "SOV"), [("XV-101A", "F2", "sov")]),
    ],
)
def test_names_are_spelt_as_in_the_project(cells, subjects):
    assert rows(read(about(*cells)), "tag", "sif", "device") == subjects


@pytest.mark.parametrize(
    ("cells", "code", "letter"),
    [
        (("PT-3",), "unknown-name", "B"),
        (("PT-1, PT-3",), "unknown-name", "B"),
        (("PT-3", "F1"), "unknown-name", "B"),
        (("", "F3"), "unknown-name", "C"),
        (("PT-1", "", "pump"), "unknown-name", "D"),
        (("PT-1", "", "valve"), "conflict", "D"),
        (("PT-1", "F2"), "conflict", "B"),
        ((), "missing", "B"),
    ],
)
def test_a_name_that_does_not_fit(cells, code, letter):
    assert refused(about(*cells)) == [(code, f"row 2, column {letter}")]


def test_an_unknown_tag_gets_a_like_name_and_the_way_out():
    (problem,) = problems(about("XV-110A"))
    assert "XV-101A" in problem.message
    assert "other_tags" in problem.message


def test_a_frequent_unknown_name_does_not_hide_a_rare_one():
    frequent, rare = problems(table(*["2022-03-14,P-7,failure"] * 30, "2022-03-14,K-2,failure"))
    assert (frequent.line, rare.line) == ("row 2, column B", "row 32, column B")
    assert "also in rows 3, 4," in frequent.message
    assert "21 more" in frequent.message


def test_other_tags_are_left_out_by_name_and_never_hide_the_project_s_own():
    records = read(table("2022-03-14,P-7,lubrication", "2022-03-14,PT-1,failure"), other_tags=["*"])
    assert column(records, "tag") == ["PT-1"]
    assert "(P-7): row 2" in said(records, "records-skipped")


@pytest.mark.parametrize(("tag", "pattern"), [("PT-3", "P-*"), ("PT-1 (inlet)", "*")])
def test_what_a_pattern_does_not_hide(tag, pattern):
    assert [line for _, line in refused(about(tag), other_tags=[pattern])] == ["row 2, column B"]


def test_the_test_of_another_tag_is_no_test_of_its_function():
    assert read(about("P-7", "F1"), other_tags=["P-7"]).frame.empty


def test_a_demand_counts_for_its_function_though_its_tag_is_left_out():
    lines = (f"2022-03-14,P-7,F1,{event}" for event in ("demand", "proof test"))
    assert rows(read(table(*lines, header="date,tag,sif,event"), other_tags=["P-*"]), "event", "sif") == [
        ("demand", "F1")
    ]
