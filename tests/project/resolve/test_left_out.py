"""What a spreadsheet held and could not be used bars a pass until it is accepted."""

import pytest
from helpers import IDEAL, SOUND, load_text, refused, text, whole

import sifverify
from sifverify.presentation.wording import Wording
from sifverify.studies.optimize.variants import Variants

DEVICES = {name: {**SOUND, "lambda_du": "100 FIT"} for name in "abc"} | IDEAL
TEXT = 'The column "lambda_du of sensor" holds 0.05, and “mttr” is not read.'
INCLUDED = {"more.toml": f"[[left_out]]\ntext = '{TEXT}'\nplace = 'lib.xlsx:row 3'\ndevices = ['a']".encode()}


def written(*entries, accepted=(), **top):
    sifs = [whole({"device": "a"}, accepted=list(accepted)), whole({"device": "b"}, layers=[{"device": "c"}])]
    return text(sifs, DEVICES, left_out=list(entries), **top)


def verified(*entries, **more):
    return sifverify.verify(load_text(written(*entries, **more), **INCLUDED)).sifs


def unread(function):
    return [finding for finding in function.findings if finding.code == "unread-input"]


@pytest.mark.parametrize(
    ("names", "blocked"),
    [
        ({}, "F1 F2"),
        ({"devices": [], "functions": []}, "F1 F2"),
        ({"devices": ["a"]}, "F1"),
        ({"devices": ["c"]}, "F2"),
        ({"functions": ["f2"]}, "F2"),
        ({"devices": ["a"], "functions": ["F2"]}, "F1 F2"),
        ({"devices": ["gone"], "functions": ["F9"]}, ""),
    ],
)
def test_an_entry_blocks_the_functions_that_it_bears_on(names, blocked):
    assert [f.id for f in verified({"text": TEXT, **names}) if f.verdict != "pass"] == blocked.split()


def test_a_reason_accepts_it_for_every_function():
    for function in verified({"text": TEXT, "place": "A1", "reason": "Checked", "by": "NN"}):
        assert (function.verdict, unread(function)[0].accepted.by) == ("pass", "NN")


def test_the_main_file_accepts_an_included_entry_by_its_text():
    assert [f.verdict for f in verified(include=["more.toml"])] == ["incomplete", "pass"]
    entry = {"text": TEXT.replace(" ", "\n  "), "reason": "Checked"}
    first, second = verified(entry, include=["more.toml"])
    assert (first.verdict, len(unread(first)), unread(second)) == ("pass", 1, [])
    (kept,) = load_text(written(entry, include=["more.toml"]), **INCLUDED).left_out
    assert (kept.text, kept.devices, kept.reason) == (TEXT, ("a",), "Checked")


def test_a_reason_with_nothing_to_accept_raises_nothing():
    assert not any(map(unread, verified({"text": TEXT, "reason": "Checked"})))


def test_subjects_are_unique_and_stable_and_accept_one_entry_in_one_function():
    entries = [
        {"text": "One.", "place": "A1"},
        {"text": "Two.", "place": "A1"},
        {"text": "Three.", "place": "B\u200b1"},
    ]
    entries += [{"text": f"{'Long ' * 60}{end}."} for end in "xy"]
    subjects = [finding.subject for finding in unread(verified(*entries)[0])]
    assert (len(set(subjects)), subjects[2]) == (5, "B1")
    accepted = [{"code": "unread-input", "subject": subject, "reason": "Checked"} for subject in subjects]
    assert [f.verdict for f in verified(*reversed(entries), accepted=accepted)] == ["pass", "incomplete"]
    assert verified(*entries, accepted=accepted[1:])[0].verdict == "incomplete"


def test_a_report_keeps_the_text_and_the_place():
    function = verified({"text": TEXT, "place": "sheet logic, column lambda_du"})[0]
    said = Wording(function)(unread(function)[0].message)
    assert TEXT in said and "sheet logic, column lambda_du" in said


def test_a_variant_of_the_function_keeps_the_blocker():
    project = load_text(written({"text": TEXT}))
    assert Variants(project, project.functions[0]).tested_every(6).left_out


def test_an_entry_needs_its_text():
    assert [problem.code for problem in refused(written({"place": "A1"}))] == ["missing"]


def test_the_column_map_keeps_its_headers_and_stands_in_the_main_file():
    columns = {"Test Period": "proof_test_interval", "test-period ": ""}
    assert load_text(written(columns=columns)).main.table.columns == columns
    assert refused(written(columns={"A": 1}))[0].code == "bad-value"
    assert refused(written(include=["more.toml"]), **{"more.toml": b'[columns]\nA = "mttr"'})[0].code == "misplaced-key"
