"""`review`, `what-if` and `schedule`, as they are run. Dates and counts are read off the records of the plant."""

import csv
import datetime
import io
import json

import pytest
from helpers import run
from icalendar import Calendar
from in_service import OPERATION, TESTED, plant
from openpyxl import load_workbook

from sifverify.presentation.operation import amounts
from sifverify.units.quantities import parse_time

PT_2_LATE = TESTED.replace("2023-12-01,PT-2,,proof test,,,\n", "")  # so it was due on 2023-12-01, 31 days ago
TRIPS = "".join(f"2022-0{month}-01,,F1,spurious trip,,,\n" for month in (1, 2, 3))  # where none is expected
ASKED = {"review": (), "schedule": (), "what-if": ("--defer", "PT-1", "1 mo")}


def words(outcome):
    return " ".join(outcome.stdout.split())


def test_a_sound_plant_is_reviewed_in_a_few_lines(tmp_path):
    outcome = run("review", plant(tmp_path), "--strict")
    assert (outcome.exit_code, "2 of 2 functions pass" in outcome.stdout) == (0, True)
    assert len(outcome.stdout.splitlines()) < 12


@pytest.mark.parametrize("form", ["table", "json", "csv"])
def test_an_overdue_test_exits_with_1_in_every_format(tmp_path, form):
    outcome = run("review", plant(tmp_path, PT_2_LATE), "--format", form)
    assert (outcome.exit_code, "incomplete" in outcome.stdout, "PT-2" in outcome.stdout) == (1, True, True)
    assert ("test-overdue" in outcome.stdout) == (form != "csv")


def test_a_part_of_the_plant_says_that_it_is_one(tmp_path):
    outcome = run("review", plant(tmp_path, PT_2_LATE), "--sif", "F1")
    assert (outcome.exit_code, "leaves out 1 function" in words(outcome)) == (0, True)


def test_only_strict_exits_on_a_warning(tmp_path):
    plant(tmp_path, TESTED + TRIPS)
    lenient, strict = run("review", tmp_path), run("review", tmp_path, "--strict")
    assert (lenient.exit_code, "[many-trips]" in lenient.stdout) == (0, True)
    assert (strict.exit_code, "many-trips" in strict.stderr) == (1, True)
    plant(tmp_path, TESTED + TRIPS, accepted=[{"code": "many-trips", "reason": "Made up"}])
    assert run("review", tmp_path, "--strict").exit_code == 0


def test_a_large_plant_is_cut_short_and_says_so(tmp_path):
    plant(tmp_path, tags=[f"PT-{number}" for number in range(1, 121)])
    outcome = run("review", tmp_path, "-j", "1")
    assert len(outcome.stdout.splitlines()) < 200
    assert "2 of 120 functions pass; 118 are incomplete" in outcome.stdout
    assert "and 68 more" in outcome.stdout


@pytest.mark.parametrize("command", ["review", "schedule"])
def test_these_need_the_operation_table(tmp_path, command):
    outcome = run(command, plant(tmp_path, operation=None))
    assert (outcome.exit_code, "[operation]" in outcome.stderr) == (2, True)


@pytest.mark.parametrize("command", ASKED)
@pytest.mark.parametrize("name", ["records.csv", "project.toml"])
def test_no_input_is_overwritten(tmp_path, command, name):
    before = (plant(tmp_path) / name).read_bytes()
    outcome = run(command, tmp_path, *ASKED[command], "--format", "json", "-o", tmp_path / name)
    assert (outcome.exit_code, (tmp_path / name).read_bytes()) == (2, before)


@pytest.mark.parametrize("command", ASKED)
def test_the_suffix_chooses_the_format(tmp_path, command):
    run(command, plant(tmp_path), *ASKED[command], "-o", tmp_path / "out.JSON")
    assert json.loads((tmp_path / "out.JSON").read_text())["as_of"] == "2024-01-01"
    assert run(command, tmp_path, *ASKED[command], "-o", tmp_path / "out.html").exit_code == 2
    assert not (tmp_path / "out.html").exists()


def test_what_if_needs_a_request(tmp_path):
    assert run("what-if", plant(tmp_path)).exit_code == 2
    assert run("what-if", tmp_path, "--defer", "PT-9", "1 mo").exit_code == 2


@pytest.mark.parametrize("operation", [OPERATION, None])
@pytest.mark.parametrize(("time", "exit_code"), [("8 h", 0), ("8 d", 1)])
def test_a_bypass_that_defeats_a_function_says_so(tmp_path, operation, time, exit_code):
    """It adds its share of a year: 9e-4 for 8 h, and 2.2e-2 for 8 d, to 4.4e-3 against 1e-2."""
    outcome = run("what-if", plant(tmp_path, operation=operation), "--bypass", "PT-1", time)
    assert (outcome.exit_code, "UNPROTECTED" in outcome.stdout) == (exit_code, True)
    assert ("NOT MET" in outcome.stdout) == bool(exit_code)


@pytest.mark.parametrize("kind", ["--bypass", "--defer"])
def test_the_longest_time_as_printed_is_met(tmp_path, kind):
    plant(tmp_path, target_pfd=6e-3)
    printed = words(run("what-if", tmp_path, kind, "PT-1", "1 h")).partition("The longest ")[2].split()[2:4]
    count, unit = printed[0], printed[1].rstrip(".")
    assert run("what-if", tmp_path, kind, "PT-1", f"{count} {unit}").exit_code == 0
    assert run("what-if", tmp_path, kind, "PT-1", f"{float(count) + 1} {unit}").exit_code == 1


@pytest.mark.parametrize(
    ("hours", "shown"),
    [(0, "none"), (0.01, "none"), (0.999, "59 min"), (7.99, "7.9 h"), (95.99, "95 h"), (119.9, "4 d"), (8760, "365 d")],
)
def test_a_longest_time_is_rounded_down(hours, shown):
    assert amounts.longest(hours) == shown
    assert shown == "none" or parse_time(shown) <= hours


def test_a_chance_stays_on_its_side_of_five_percent():
    assert (amounts.chance(0.04996, 3), amounts.chance(0.05004, 3)) == ("4.996 %", "5.004 %")


def written(folder, name):
    assert run("schedule", folder, "-o", folder / name).exit_code == 0
    return (folder / name).read_bytes()


def test_a_schedule_exits_with_0_and_counts_what_is_overdue(tmp_path):
    outcome = run("schedule", plant(tmp_path, PT_2_LATE))
    assert (outcome.exit_code, "31 days" in outcome.stdout, "1 is overdue" in outcome.stdout) == (0, True, True)


def test_the_workbook_has_dates_and_no_formula(tmp_path):
    plant(tmp_path, PT_2_LATE, tags=("PT-1", "PT-2", "=A1"))
    sheet = load_workbook(io.BytesIO(written(tmp_path, "due.xlsx")))["Schedule"]
    rows = {row[0].value: row for row in sheet.iter_rows(min_row=2)}
    due, late, last = (cell.value for cell in rows["PT-2"][2:5])
    assert (due, late, last) == (datetime.datetime(2023, 12, 1), 31, datetime.datetime(2022, 12, 1))
    assert rows["=A1"][0].data_type == "s"
    assert "'=A1" in [row["tag"] for row in csv.DictReader(io.StringIO(written(tmp_path, "due.csv").decode()))]


def events(folder):
    found = Calendar.from_ical(written(folder, "due.ics")).walk("VEVENT")
    return {tag: event for event in found for tag in ("PT-1", "PT-2") if tag in event["summary"]}


def test_the_calendar_shows_an_overdue_test_on_its_own_day(tmp_path):
    found = events(plant(tmp_path, PT_2_LATE))
    days = {tag: (event["dtstart"].dt, event["dtend"].dt) for tag, event in found.items()}
    date = datetime.date
    assert days == {"PT-1": (date(2024, 12, 1), date(2024, 12, 2)), "PT-2": (date(2024, 1, 1), date(2024, 1, 2))}
    assert "OVERDUE" in found["PT-2"]["summary"]
    assert all(text in found["PT-1"]["description"] for text in ("100 %", "F1"))
    assert found["PT-1"]["dtstamp"].dt == datetime.datetime(2024, 1, 1, tzinfo=datetime.UTC)


def test_a_later_calendar_moves_the_same_events(tmp_path):
    before = events(plant(tmp_path, PT_2_LATE))
    after = events(plant(tmp_path, operation=OPERATION | {"as_of": "2024-02-01"}))
    assert before["PT-1"]["uid"] != before["PT-2"]["uid"] == after["PT-2"]["uid"]
    assert after["PT-2"]["sequence"] > before["PT-2"]["sequence"]


@pytest.mark.parametrize("suffix", ["txt", "json", "csv", "xlsx", "ics"])
def test_a_schedule_is_the_same_from_any_folder(tmp_path, suffix):
    assert len({written(plant(tmp_path / name, PT_2_LATE), f"due.{suffix}") for name in "ab"}) == 1


def test_export_says_that_it_leaves_the_operation_out(tmp_path):
    assert "[operation]" in run("export", plant(tmp_path), "--to", "xlsx", "-o", tmp_path / "out.xlsx").stderr
