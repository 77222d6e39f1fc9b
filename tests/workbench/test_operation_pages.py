"""Review, What if and Schedule. The commands, which have tests of their own, give the expected files."""

import html
import re
import threading

import pytest
from helpers import PROJECTS, edited, need_pango, run, saved
from in_service import HEADER, OPERATION, TESTED, plant
from workbench_user import User, words

from sifverify.errors import MachineError
from sifverify.project.read.files import DiskFiles
from sifverify.workbench import job
from sifverify.workbench.web.operation import desk, what_if_page

DEFERRAL = {"kind": "defer", "tag": "PT-1", "time": "3 mo"}
UNTESTED = edited(TESTED, "2023-12-01,PT-1,,proof test,,,\n", "")
FAILURES = "".join(f"{year}-12-01,PT-1,,failure,DU,,\n" for year in (2021, 2022, 2023))
BOTH_PASS = [("PASS", "pass"), ("PASS", "pass")]


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """A page waits for its job, however slow the machine is."""
    monkeypatch.setattr(job, "PATIENCE", None)


@pytest.fixture
def user(tmp_path):
    return User(plant(tmp_path))


def record(folder, rows, name="records.csv"):
    saved(folder, HEADER + rows, name)


def verdicts(page):
    """Of each row, as operated and by design."""
    return re.findall(r"(PASS|FAIL|INCOMPLETE) (pass|fail|incomplete)", words(page, "operated"))


def address(page, text):
    return html.unescape(re.search(rf'href="([^"]*)">[^<]*{text}', page)[1])


def all_three(user):
    return [user.see("/review"), user.see("/what-if", **DEFERRAL), user.see("/schedule")]


def answers(pages):
    return [text for text in ("✓ PASS", "✓ MET", "none is overdue") if text in "".join(pages)]


def test_the_review_sets_each_verdict_beside_that_of_the_design(tmp_path):
    user = User(plant(tmp_path, UNTESTED))
    page = user.see("/review")
    assert "As operated By design" in words(page, "operated")
    assert verdicts(page) == [("INCOMPLETE", "pass"), ("PASS", "pass")]
    assert "No proof test is recorded in time for PT-1." in words(page, "findings")
    assert "2 pass by design" in words(user.see(), "functions")


def test_the_design_says_that_it_ignores_the_records_only_where_there_are_some(tmp_path):
    for operation in (OPERATION, None):
        user = User(plant(tmp_path, operation=operation))
        user.type("d", "", "lambda_du", "900 FIT", "device")
        pages = [
            user.see(),
            user.table("F1"),
            user.table("d", kind="device"),
            user.see("/save"),
            user.see("/report"),
        ]
        assert {bool(re.search("ignores? the plant's records", page)) for page in pages} == {bool(operation)}


def test_all_three_follow_the_records_on_disk(user, tmp_path):
    assert len(answers(all_three(user))) == 3
    revision = user.see("/revision")
    record(tmp_path, UNTESTED)
    assert user.see("/revision") != revision
    review, what_if, schedule = all_three(user)
    assert verdicts(review)[0] == ("INCOMPLETE", "pass")
    assert words(what_if, "answer").startswith("✗ NOT MET")
    assert "2023-12-01 31 days PT-1" in words(schedule, "schedule")
    record(tmp_path, TESTED + FAILURES)
    assert verdicts(user.see("/review"))[0] == ("FAIL", "pass")


def test_a_new_file_that_the_pattern_matches_counts(tmp_path):
    user = User(plant(tmp_path, operation={**OPERATION, "records": ["*.csv"]}))
    assert verdicts(user.see("/review")) == BOTH_PASS
    record(tmp_path, FAILURES, "more.csv")
    assert verdicts(user.see("/review"))[0] == ("FAIL", "pass")


@pytest.mark.parametrize(
    ("edit", "verdict"),
    [
        (("d", "", "lambda_du", "9000 FIT", "device"), ("FAIL", "fail")),
        (("operation", "", "as_of", "2025-06-01", "settings"), ("INCOMPLETE", "pass")),
        (("operation", "", "records", "", "settings"), ("INCOMPLETE", "pass")),
        (("defaults", "", "proof_test_interval", "14 d", "settings"), ("INCOMPLETE", "pass")),
    ],
)
def test_they_follow_a_change_that_is_not_saved_and_its_undoing(user, edit, verdict):
    before = answers(all_three(user))
    user.type(*edit)
    pages = all_three(user)
    assert verdicts(pages[0]) == [verdict, verdict]
    assert words(pages[1], "answer").startswith("✗ NOT MET")
    assert all("With unsaved changes" in page for page in pages)
    user.do("undo")
    assert answers(all_three(user)) == before


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (
            lambda folder: record(folder, TESTED + "2023-12-02,PT-9,,failure,DU,,\n"),
            "records.csv, row 8, column B.*PT-9",
        ),
        (lambda folder: (folder / "records.csv").unlink(), "records.csv was not found"),
        (lambda folder: saved(folder, "format = "), "to mend before there are results"),
    ],
)
def test_a_mistake_takes_every_answer_away_until_it_is_mended(user, tmp_path, spoil, said):
    before = answers(all_three(user))
    spoil(tmp_path)
    pages = all_three(user)
    assert (answers(pages), all(re.search(said, page) for page in pages)) == ([], True)
    revision = user.see("/revision")
    plant(tmp_path)
    assert user.see("/revision") != revision
    assert answers(all_three(user)) == before


def test_records_that_another_program_locks_stop_only_the_pages_that_need_them(user, monkeypatch):
    read, before = DiskFiles.read, answers(all_three(user))

    def locked(files, name):
        if name == "records.csv":
            raise MachineError("cannot read records.csv")
        return read(files, name)

    with monkeypatch.context() as patch:
        patch.setattr(DiskFiles, "read", locked)
        pages = all_three(user)
        assert (answers(pages), all("cannot read records.csv" in page for page in pages)) == ([], True)
        assert "2 pass by design" in words(user.see(), "functions")
        revision = user.see("/revision")
    assert user.see("/revision") != revision
    assert answers(all_three(user)) == before


def test_a_slow_review_shows_no_earlier_verdict_meanwhile(user, tmp_path, monkeypatch):
    assert verdicts(user.see("/review")) == BOTH_PASS
    review, may_end, threads = desk.review, threading.Event(), []

    def slow(*arguments):
        threads.append(threading.current_thread())
        may_end.wait()
        return review(*arguments)

    monkeypatch.setattr(desk, "review", slow)
    monkeypatch.setattr(job, "PATIENCE", 0)
    record(tmp_path, TESTED + FAILURES)
    page = user.see("/review")
    may_end.set()
    assert (verdicts(page), words(page, "summary"), 'data-pending="1"' in page) == ([], "Reviewing", True)
    while 'data-pending="1"' in (page := user.see("/review")):
        for thread in threads:
            thread.join()
    assert (verdicts(page)[0], len(threads)) == (("FAIL", "pass"), 1)


def test_a_review_that_the_machine_stopped_is_tried_again_when_the_user_asks(user, monkeypatch):
    def killed(*_):
        raise MachineError("a worker process was killed")

    with monkeypatch.context() as patch:
        patch.setattr(desk, "review", killed)
        assert "was killed" in words(user.see("/review"), "stops")
    assert "was killed" in words(user.client.get("/review", headers={"X-Refresh": "1"}).text, "stops")
    assert verdicts(user.see("/review")) == BOTH_PASS


def test_two_windows_keep_their_own_answers(user, monkeypatch):
    what_if, asked = desk.what_if, []
    monkeypatch.setattr(desk, "what_if", lambda *given: asked.append(given[1][0].time) or what_if(*given))
    pages = [user.see("/what-if", kind="bypass", tag="PT-1", time=time) for time in ("8 h", "9 d", "8 h", "9 d")]
    assert [words(page, "answer")[0] for page in pages] == ["✓", "✗", "✓", "✗"]
    assert asked == ["8 h", "9 d"]


def test_without_operation_a_what_if_is_by_design_and_the_others_lead_to_the_settings(tmp_path):
    """1 - (1 - exp(-x)) / x is 5.5e-3 for x = 1e-6 /h times 15 months."""
    user = User(plant(tmp_path, operation=None))
    review, what_if, schedule = all_three(user)
    assert re.match("✓ MET .* By design alone.* 4.4e-3 5.5e-3", words(what_if, "answer"))
    assert address(review, "Name the records") == address(schedule, "Name the records")
    assert 'data-key="records"' in user.client.get(address(review, "Name the records")).text
    before = (tmp_path / "project.toml").read_bytes()
    settings = {**OPERATION, "records": "records.csv", "skip_repeats": "true"}
    for key, text in settings.items():
        user.type("operation", "", key, text, "settings")
    record(tmp_path, TESTED + TESTED)
    assert verdicts(user.see("/review")) == BOTH_PASS
    assert "As operated, by the records up to 2024-01-01" in words(user.see("/what-if", **DEFERRAL), "answer")
    for key in settings:
        user.type("operation", "", key, "", "settings")
    assert user.bench.draft.read("project.toml").strip() == before.strip()


def test_an_empty_folder_and_an_empty_project_show_no_answer(tmp_path):
    user = User(tmp_path)
    assert all("There is no project yet" in page for page in all_three(user))
    user.do("start-empty", text="New")
    for key in ("start", "as_of"):
        user.type("operation", "", key, OPERATION[key], "settings")
    assert answers(all_three(user)) == []
    user.do("add", text="SIF-1")
    assert answers(all_three(user)) == []


@pytest.mark.parametrize(
    ("row", "field", "said"),
    [
        (("bypass", "PT-9", "8 h"), "tag", "There is no tag"),
        (("bypass", "F2", "8 h"), "tag", "F2 is a function"),
        (("bypass", "", "8 h"), "tag", "Choose a tag"),
        (("defer", "PT-1", "1 d"), "tag", "named twice"),
        (("bypass", "PT-2", ""), "time", "Enter a time"),
        (("bypass", "PT-2", "8"), "time", "has no unit"),
        (("bypass", "PT-2", "0 h"), "time", "above 0"),
        (("remove", "PT-2", "8 h"), "kind", "Choose what"),
    ],
)
def test_one_faulty_row_leaves_the_whole_question_unanswered(user, row, field, said):
    question = {name: [first, second] for (name, first), second in zip(DEFERRAL.items(), row, strict=True)}
    page = user.see("/what-if", **question)
    assert said in words(page, f"note-{field}-2")
    assert "MET" not in page
    assert user.client.get("/what-if.pdf", query_string={**question, "revision": 0}).status_code == 302


def test_rows_are_judged_together(user):
    """A year late gives 8.7e-3, and 24 h of bypass add 2.7e-3. Each alone stays below 1e-2."""
    rows = {"kind": ["defer", "bypass"], "tag": ["PT-1", "PT-1"], "time": ["1 y", "24 h"]}
    parts = (slice(1), slice(1, 2), slice(2))
    pages = [user.see("/what-if", **{name: both[part] for name, both in rows.items()}) for part in parts]
    assert [words(page, "answer")[0] for page in pages] == ["✓", "✓", "✗"]
    assert "UNPROTECTED" in words(pages[1], "answer")


def test_text_of_the_records_and_of_a_question_stays_text(tmp_path):
    user = User(plant(tmp_path, TESTED + "2023-12-01,PT-1,,failure,DU,,<img src=x>\n"))
    for page in (user.see("/review"), user.see("/what-if", kind="defer", tag='"><img src=x>', time="1 d")):
        assert ("&lt;img src=x&gt;" in page, "<img" in page) == (True, False)


@pytest.mark.parametrize(("text", "name"), [("XLSX", "due.xlsx"), ("iCalendar", "due.ics")])
def test_the_schedule_downloads_as_the_command_writes_it(user, tmp_path, text, name):
    run("schedule", tmp_path, "-o", tmp_path / name)
    assert user.client.get(address(user.see("/schedule"), text)).data == (tmp_path / name).read_bytes()


def test_the_form_downloads_as_the_command_writes_it(user, tmp_path):
    need_pango()
    run("what-if", tmp_path, "--defer", "PT-1", "3 mo", "-o", tmp_path / "form.pdf")
    link = address(user.see("/what-if", **DEFERRAL), "form to sign")
    assert user.client.get(link).data == (tmp_path / "form.pdf").read_bytes()


def test_a_machine_that_sets_no_pdf_says_so_beside_the_answer(user, monkeypatch):
    def no_pango(*_):
        raise MachineError("Pango is missing")

    monkeypatch.setattr(what_if_page, "what_if_form", no_pango)
    page = user.client.get(address(user.see("/what-if", **DEFERRAL), "form to sign"), follow_redirects=True).text
    assert (words(page, "message"), words(page, "answer")[0]) == ("Pango is missing", "✓")


def test_a_download_is_only_of_what_its_page_showed_and_what_is_saved(user, tmp_path):
    _, what_if, schedule = all_three(user)
    links = [address(what_if, "form to sign"), address(schedule, "XLSX"), address(schedule, "iCalendar")]

    def refusals():
        return {words(user.client.get(link, follow_redirects=True).text, "message") for link in links}

    record(tmp_path, UNTESTED)
    (changed,) = refusals()
    user.type("d", "", "lambda_du", "1 FIT", "device")
    (unsaved,) = refusals()
    assert ("changed meanwhile" in changed, "Save your changes first" in unsaved) == (True, True)
    assert "is made from a project that is saved" in user.do("periodic-review")
    assert not (tmp_path / "report").exists()


def test_the_periodic_review_passes_an_audit_and_is_withdrawn_when_the_records_change(user, tmp_path):
    need_pango()
    page = user.do("periodic-review", back="/review")
    pdf = tmp_path / "report/review.pdf"
    assert user.client.get(address(page, "review.pdf")).data == pdf.read_bytes()
    assert run("audit", pdf, "--against", tmp_path).exit_code == 0
    record(tmp_path, UNTESTED)
    page = user.see("/review")
    assert ("Make it again" in page, "review.pdf" in page) == (True, False)
    assert user.client.get(f"/review/review.pdf?revision={user.bench.draft.revision}").status_code == 302


def test_the_periodic_review_replaces_no_records(tmp_path):
    user = User(plant(tmp_path, operation={**OPERATION, "records": ["report/review.html"]}))
    record(tmp_path / "report", TESTED, "review.html")
    assert "is not overwritten" in user.do("periodic-review")
    assert (tmp_path / "report/review.html").read_text() == HEADER + TESTED


def test_the_example_in_service_becomes_a_project_of_its_own(tmp_path):
    user = User(tmp_path / "plant")
    user.do("start-example", example="process-unit-in-service")
    unsaved = words(user.see("/review"), "operated")
    user.do("save")
    assert words(user.see("/review"), "operated") == unsaved
    assert [path.name for path in tmp_path.iterdir()] == ["plant"]
    folders = (tmp_path / "plant", PROJECTS / "process-unit-in-service")
    copy, original = (run("review", folder, "--format", "csv").stdout for folder in folders)
    assert (copy, len(copy.splitlines())) == (original, 13)


def test_a_bug_in_a_review_is_shown_as_one(user, monkeypatch):
    monkeypatch.setattr(desk, "review", lambda *_, **__: 1 / 0)
    page = user.see("/review")
    assert ("This is a bug" in page, answers([page])) == (True, [])
