"""Events, classes, results and statuses: which tests count, and which failures."""

import pytest
from project.records.logs import column, problems, read, refused, remarks, rows, said, table

TESTED, FAILED = [("proof test", "")], [("proof test", ""), ("failure", "")]


def log(header, *cells, event="proof test"):
    lines = (f"2022-{month:02}-14,PT-1,{event},{cell}" for month, cell in enumerate(cells, 1))
    return table(*lines, header=f"date,tag,event,{header}")


def events(*contents, **keys):
    return rows(read(*contents, **keys), "event", "failure_class")


@pytest.mark.parametrize(
    ("word", "read_as"),
    [
        ("Proof-Test", TESTED),
        ("WIEDERHOLUNGSPRUEFUNG", TESTED),
        ("PST", [("partial test", "")]),
        ("Nuisance trip", [("spurious trip", "")]),
        ("DU failure", [("failure", "DU")]),
        ("failed proof test", FAILED),
    ],
)
def test_usual_words_for_events(word, read_as):
    assert events(log("remark", "", event=word)) == read_as


@pytest.mark.parametrize("word", ["test", "trip", "inspection", "PM02"])
def test_an_event_that_may_mean_two_things_needs_the_site_s_word(word):
    content = log("remark", "", event=word)
    assert refused(content) == [("unknown-name", "row 2, column C")]
    assert events(content, words={word.upper(): "partial test"}) == [("partial test", "")]


def test_a_word_with_an_unknown_meaning():
    (problem,) = problems(log("remark", ""), words={"PM02": "prove test"})
    assert (problem.code, problem.file) == ("bad-value", "project.toml")


def test_an_ignored_event_is_named_and_doubted_where_it_tells_of_a_failure():
    records = read(log("class", "", "DU", event="CM"), words={"CM": "ignore"})
    assert records.frame.empty
    assert "rows 2 and 3" in said(records, "records-skipped")
    assert [remark.subject for remark in records.remarks if remark.code == "record-in-doubt"] == ["r1.csv:row 3"]


def test_classes_are_never_guessed():
    content = log("class", "Dangerous undetected", "dd", "SU", "no effect", "", "dangerous", "safe?", event="failure")
    assert column(read(content), "failure_class") == ["DU", "DD", "safe", "no effect", "", "", ""]
    assert refused(log("class", "critical", event="failure")) == [("unknown-name", "row 2, column D")]
    assert refused(log("class", "safe", event="DU failure")) == [("conflict", "row 2, column D")]


@pytest.mark.parametrize(
    ("header", "cell"),
    [("result", "OK"), ("result", "done"), ("status", "COMP"), ("Passed?", "yes"), ("Failed", ""), ("Completed", "X")],
)
def test_a_good_test(header, cell):
    records = read(log(header, cell))
    assert (column(records, "event"), remarks(records)) == (["proof test"], [])


@pytest.mark.parametrize(
    ("header", "cell"),
    [("result", "NOK"), ("status", "failed"), ("Passed?", "no"), ("Failed", "X"), ("As found,As left", "fail,pass")],
)
def test_a_failed_test_is_a_failure_too(header, cell):
    records = read(log(header, cell))
    assert rows(records, "event", "failure_class") == FAILED
    assert "row 2" in said(records, "read-as")


@pytest.mark.parametrize("event", ["proof test", "demand", "spurious trip"])
def test_a_dangerous_class_on_another_event_is_a_failure(event):
    assert events(log("class", "DU", event=event)) == [(event, ""), ("failure", "DU")]


@pytest.mark.parametrize(
    ("failure", "count"),
    [
        ("2022-03-14,PT-1,failure,DU", 1),
        ("2022-03-21,PT-1,failure,DU", 1),
        ("2022-03-22,PT-1,failure,DU", 2),
        ("2022-03-13,PT-1,failure,DU", 2),
        ("2022-03-14,PT-2,failure,DU", 2),
        ("2022-03-14,PT-1,failure,safe", 2),
    ],
)
def test_a_failure_with_a_row_of_its_own_counts_once(failure, count):
    content = table("2022-03-14,PT-1,proof test,DU", failure, header="date,tag,event,class")
    assert column(read(content), "event").count("failure") == count


@pytest.mark.parametrize(
    ("header", "cell"),
    [("status", "Cancelled"), ("status", "in progress"), ("result", "not tested"), ("Done", "no"), ("Completed", "")],
)
def test_a_test_that_was_not_done_is_left_out_by_name(header, cell):
    records = read(log(header, cell))
    assert records.frame.empty
    assert "row 2" in said(records, "records-skipped")


def test_a_test_that_is_only_planned():
    records = read(table("2022-03-14,,PT-1,proof test", header="Due date,Done on,tag,event"))
    assert (records.frame.empty, remarks(records)) == (True, ["records-skipped"])


def test_a_failure_counts_whatever_the_status():
    assert events(log("status", "open", "cancelled", event="failure")) == [("failure", "")] * 2
    assert events(log("status,result", "aborted,failed")) == [("failure", "")]


@pytest.mark.parametrize("cell", ["OK?", "partial", "see report"])
def test_an_unknown_result(cell):
    assert refused(log("result", cell)) == [("unknown-name", "row 2, column D")]


def test_a_blank_among_ticks_is_no_pass():
    assert refused(log("Passed", "X", "")) == [("missing", "row 3, column D")]
    assert events(log("Passed,Failed", "X,", ",X")) == TESTED + FAILED


@pytest.mark.parametrize(
    ("header", "cells"), [("result", ("OK", "")), ("status", ("done", "n/a")), ("status,result", ("done,OK", "done,"))]
)
def test_a_blank_among_results_is_doubted(header, cells):
    assert said(read(log(header, *cells)), "record-in-doubt").endswith("row 3 in r1.csv.")


def test_a_blank_is_good_news_where_only_trouble_is_written_down():
    assert "record-in-doubt" not in remarks(read(log("result", "failed", "")))


@pytest.mark.parametrize(
    "remark", ["valve stuck", "did not close", "postponed", "klemmt", "partial stroke only", "PST"]
)
def test_a_remark_against_its_test(remark):
    assert [(one.code, one.subject) for one in read(log("remark", remark)).remarks] == [
        ("record-in-doubt", "r1.csv:row 2")
    ]


@pytest.mark.parametrize("remark", ["no faults found", "fail-safe action checked", "full and partial stroke"])
def test_a_harmless_remark(remark):
    assert remarks(read(log("remark", remark))) == []


@pytest.mark.parametrize(
    ("event", "day", "is_explained"), [("proof test", 14, True), ("proof test", 16, False), ("demand", 14, False)]
)
def test_a_harmless_failure_explains_only_a_failed_test_of_its_day(event, day, is_explained):
    lines = f"2022-03-14,PT-1,{event},failed,", f"2022-03-{day},PT-1,failure,,safe"
    records = read(table(*lines, header="date,tag,event,result,class"))
    assert (("failure", "") not in rows(records, "event", "failure_class")) == is_explained


@pytest.mark.parametrize(("remark", "is_doubted"), [("Failed to close", True), ("Failed closed", False)])
def test_a_safe_failure_whose_remark_sounds_dangerous_is_doubted(remark, is_doubted):
    records = read(table(f"2022-03-14,PT-1,failure,safe,{remark}", header="date,tag,event,class,remark"))
    assert ("record-in-doubt" in remarks(records)) == is_doubted


@pytest.mark.parametrize(("kind", "remark"), [("no effect", ""), ("safe", "Valve did not close")])
def test_an_unrelated_failure_of_its_day_does_not_explain_a_failed_test(kind, remark):
    lines = f"2022-03-14,PT-1,proof test,failed,,{remark}", f"2022-03-14,PT-1,failure,,{kind},Lamp"
    assert ("failure", "") in events(table(*lines, header="date,tag,event,result,class,remark"))


@pytest.mark.parametrize(
    ("header", "cell"),
    [("SIF worked?", "No"), ("Operated correctly (Y/N)", "N"), ("Valve closed", "No"), ("Reaction", "Did not trip")],
)
@pytest.mark.parametrize("event", ["demand", "proof test"])
def test_an_unknown_column_that_denies_a_test_or_demand_is_refused(event, header, cell):
    assert refused(log(header, cell, event=event)) == [("ambiguous", "row 1, column D")]


def test_a_no_under_another_question_is_only_named():
    assert remarks(read(log("Scaffolding", "No"))) == ["not-read"]
    assert remarks(read(log("Cause", "Control valve stuck", event="demand"))) == ["not-read"]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("result", "N/A"),
        ("remark", "Transmitter only"),
        ("remark", "No access - plant running"),
        ("remark", "Visual inspection only"),
        ("remark", "Stroked to 20 % only"),
    ],
)
def test_a_test_that_may_not_have_been_done_is_doubted(header, cell):
    assert remarks(read(log(header, cell))) == ["record-in-doubt"]


@pytest.mark.parametrize("word", ["Trip", "Inspection", "Stroke test"])
def test_no_meaning_is_suggested_for_an_unknown_event(word):
    (problem,) = problems(table(f"2022-03-14,PT-1,{word}"))
    assert '"proof test"' not in problem.message


def test_a_table_of_one_event_takes_it_from_its_name():
    content = table("PT-1,2022-03-14 08:00,2022-03-14 16:00", "Total", header="Tag,Override On,Override Off")
    assert refused(content) == [("missing", "row 1")]
    assert rows(read(content, words={"r1.csv": "bypass"}), "event", "duration") == [("bypass", 8)]
