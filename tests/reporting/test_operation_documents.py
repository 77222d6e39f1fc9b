"""The periodic review, its audit, and the what-if form. What they must say is read off the records."""

import json
import re

import pytest
from helpers import need_pango, run
from in_service import TESTED, plant
from pypdf import PdfReader, PdfWriter
from report_text import PROGRAM_WORDS, read

from sifverify.reporting.pdf.assembly import assemble

EVENTFUL = TESTED.replace("2023-12-01,PT-2,,proof test,,,\n", "") + (
    "2022-12-01,PT-1,,failure,DU,,<b>Plugged</b> line\n2022-03-01,,F1,demand,,,\n2023-03-01,PT-1,,bypass,,6 h,\n"
)


def reported(folder, *options):
    return run("report", folder, "--document", "review", "-o", folder / "out", *options)


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    need_pango()
    folder = plant(tmp_path_factory.mktemp("review"), EVENTFUL)
    outcome, alone = reported(folder), run("review", folder)
    assert (outcome.exit_code, alone.exit_code, outcome.stdout.startswith(alone.stdout)) == (1, 1, True)
    return folder


def test_its_files(folder):
    assert {file.name for file in (folder / "out").iterdir()} == {"review.pdf", "review.html", "review.json"}
    assert (folder / "out/review.json").read_text() == run("review", folder, "--format", "json").stdout
    attached = PdfReader(folder / "out/review.pdf").attachments
    assert set(attached) == {"results.json", "review.json", "project.toml", "records.csv"}
    assert attached["results.json"][0].decode() == run("verify", folder, "--format", "json").stdout


def test_it_tells_what_happened_in_the_words_of_a_report(folder):
    text = read(folder / "out", "review.html")
    assert "1 of 2 functions passes; 1 is incomplete" in text
    assert re.search(r"Required \| F2 \| Proof test overdue", text)
    assert re.search(r"2022-12-01 \| PT-1 \| d \| DU \| <b>Plugged</b> line", text)
    assert re.search(r"F1 \| 6 h \| 6 h", text)
    assert re.search(r"2023-12-01 \| 31 days \| PT-2", text)
    assert not re.search(PROGRAM_WORDS, text)
    assert (folder / "out/review.html").read_text("utf-8").count("<svg") == 5


def test_the_same_inputs_give_the_same_bytes(folder, tmp_path):
    reported(plant(tmp_path, EVENTFUL))
    assert all(file.read_bytes() == (folder / "out" / file.name).read_bytes() for file in (tmp_path / "out").iterdir())


def test_a_plant_with_no_record_is_not_called_sound(tmp_path):
    assert reported(plant(tmp_path, ""), "--format", "html").exit_code == 1
    assert "Nothing is recorded" in read(tmp_path / "out", "review.html")


def test_a_pass_that_rests_on_an_acceptance_says_so(tmp_path):
    plant(tmp_path, EVENTFUL, accepted=[{"code": "test-overdue", "subject": "PT-2", "reason": "Out of service"}])
    assert reported(tmp_path, "--format", "html").exit_code == 0
    text = read(tmp_path / "out", "review.html")
    assert ("pass of F2 rests on an accepted" in text, "Out of service" in text) == (True, True)


@pytest.mark.parametrize("flag", ["--since=x", "--method=pds", "--samples=0", "--cross-check", "--format=xlsx"])
def test_what_cannot_apply_is_refused(tmp_path, flag):
    outcome = reported(plant(tmp_path), flag)
    assert (outcome.exit_code, "does not apply" in outcome.stderr, (tmp_path / "out").exists()) == (2, True, False)


def test_the_audit_agrees_and_what_it_extracts_reruns(folder, tmp_path):
    outcome = run("audit", folder / "out/review.pdf", "--extract", tmp_path, "--against", folder)
    assert (outcome.exit_code, "The printed pages agree" in outcome.stdout) == (0, True)
    assert "1 is incomplete" in " ".join(outcome.stdout.split())  # as operated: both designs pass
    assert run("review", tmp_path, "--format", "json").stdout == (tmp_path / "review.json").read_text()


def test_a_review_of_one_function_is_audited_as_such(tmp_path):
    need_pango()
    assert reported(plant(tmp_path, EVENTFUL), "--sif", "F1").exit_code == 0
    assert "Functions left out: 1" in text_of(tmp_path / "out/review.pdf")
    assert run("audit", tmp_path / "out/review.pdf").exit_code == 0


def test_the_audit_compares_the_records(folder, tmp_path):
    outcome = run("audit", folder / "out/review.pdf", "--against", plant(tmp_path, TESTED))
    assert outcome.exit_code == 1
    assert "differs in records.csv. So do its" in " ".join(outcome.stdout.split())


def audited(folder, tmp_path, change, pages=None):
    """Of the review with its attachments changed, or with the pages of another."""
    attached = {name: files[0] for name, files in PdfReader(folder / "out/review.pdf").attachments.items()}
    change(attached)
    writer = PdfWriter()
    writer.append(pages or folder / "out/review.pdf")
    writer.write(tmp_path / "bare.pdf")
    (tmp_path / "changed.pdf").write_bytes(assemble((tmp_path / "bare.pdf").read_bytes(), [], [], attached, None))
    outcome = run("audit", tmp_path / "changed.pdf")
    return outcome.exit_code, outcome.stdout


def test_attaching_the_same_files_again_changes_nothing(folder, tmp_path):
    assert audited(folder, tmp_path, lambda attached: None)[0] == 0


def test_the_audit_catches_a_changed_verdict(folder, tmp_path):
    def change(attached):
        review = json.loads(attached["review.json"])
        review["sifs"][1]["verdict"] = "pass"
        attached["review.json"] = json.dumps(review).encode()

    exit_code, text = audited(folder, tmp_path, change)
    assert (exit_code, "review.sifs[F2].verdict: pass is reported" in text) == (1, True)


def test_the_audit_catches_changed_records(folder, tmp_path):
    exit_code, text = audited(folder, tmp_path, lambda attached: attached.update({"records.csv": b"date,tag,event\n"}))
    assert (exit_code, "records.csv is missing, or is not the file" in text) == (1, True)


def test_the_audit_catches_a_removed_review(folder, tmp_path):
    assert audited(folder, tmp_path, lambda attached: attached.pop("review.json"))[0] == 1


def test_the_audit_catches_other_pages(folder, tmp_path):
    reported(plant(tmp_path / "sound"))
    exit_code, text = audited(folder, tmp_path, lambda attached: None, tmp_path / "sound/out/review.pdf")
    assert (exit_code, "The results agree" in text, "pages DISAGREE" in text) == (1, True, True)


def form(folder, time):
    need_pango()
    outcome = run("what-if", folder, "--bypass", "PT-1", time, "-o", folder / "form.pdf")
    return outcome.exit_code, len(PdfReader(folder / "form.pdf").pages), text_of(folder / "form.pdf")


def test_the_form_for_twelve_functions_is_one_page_to_sign(tmp_path):
    exit_code, pages, text = form(plant(tmp_path, tags=["PT-1"] * 12 + ["PT-2"]), "8 h")
    assert (exit_code, pages) == (0, 1)
    assert all(words in text for words in ("F12", "UNPROTECTED", "Compensating", "Approved by", "records.csv"))


def test_a_refused_request_has_no_place_to_sign(tmp_path):
    exit_code, _, text = form(plant(tmp_path), "8 d")
    assert (exit_code, "NOT MET" in text, "Approved by" in text, "Signature" in text) == (1, True, False, False)


def test_the_form_has_a_default_name_and_repeats_and_is_no_report_to_audit(tmp_path, monkeypatch):
    form(plant(tmp_path, operation=None), "8 h")
    monkeypatch.chdir(tmp_path)
    run("what-if", ".", "--bypass", "PT-1", "8 h", "--format", "pdf")
    assert (tmp_path / "what-if.pdf").read_bytes() == (tmp_path / "form.pdf").read_bytes()
    outcome = run("audit", "what-if.pdf")
    assert (outcome.exit_code, "is a what-if form" in outcome.stderr) == (2, True)
