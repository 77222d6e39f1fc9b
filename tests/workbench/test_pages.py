"""The pages and their forms, without a browser."""

import html
import io
import re
import shutil
import time

import pytest
from books import DEVICES, LIST, book
from helpers import EXAMPLES, IDEAL, PROJECTS, SOUND, STARTER, edited, saved, text, whole
from workbench_user import User, words

import sifverify
from sifverify import limits, pipeline
from sifverify.project.format import schema
from sifverify.workbench.editing.draft import DraftFiles
from sifverify.workbench.parts import parts
from sifverify.workbench.state import State, Target, read_state


@pytest.fixture
def user(tmp_path):
    return User(saved(tmp_path).parent)


@pytest.fixture
def unit(tmp_path):
    return User(shutil.copytree(PROJECTS / "process-unit", tmp_path / "unit"))


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_table_of_an_example_opens_and_has_the_results_of_verify(tmp_path, name):
    user = User(tmp_path)
    user.do("start-example", example=name)
    for kind, places in user.bench.now.places.items():
        for top in list(places)[:3]:
            for at in [part.at for part in parts(user.bench.now, Target(kind, top))] or [""]:
                assert 'id="fields"' in user.table(top, at, kind)
    assert list(tmp_path.iterdir()) == []
    user.do("save")
    assert [user.result(name) for name in user.bench.now.functions] == sifverify.verify(sifverify.load(tmp_path)).sifs


def test_a_form_has_every_key_and_says_where_an_inherited_value_comes_from(user):
    page = user.table("SIF-101", "final_element")
    assert set(re.findall(r'data-key="(\w+)"', page)) == set(schema.GroupTable.model_fields) - {"members"}
    assert "8 h, from the defaults 48 h, from the device valve" in words(page, "note-mttr")


def test_typing_gives_the_new_result_beside_the_saved_one_and_names_the_others(unit):
    page = unit.type("ball-valve", "", "lambda_du", "19000 FIT", "device")
    assert re.findall(r"SIF-\d+", words(page, "others")) == ["SIF-101", "SIF-102", "SIF-103", "SIF-104"]
    assert re.match("Now ✗ FAIL .* As saved ✓ PASS 1.2e-2", words(unit.table("SIF-103"), "result"))


def test_only_what_changed_is_computed_again(unit, monkeypatch):
    for name in unit.bench.now.functions:
        unit.result(name)
    computed, assess = [], pipeline.assess
    monkeypatch.setattr(
        pipeline, "assess", lambda function, *more: computed.append(function.id) or assess(function, *more)
    )
    unit.type("SIF-303", "sensor", "mttr", "9 h")
    assert "1 changed, 11 unchanged" in unit.see("/save")
    assert computed == ["SIF-303"]


def test_a_value_that_only_moves_to_another_table_is_not_served_from_the_old_result(user):
    before = user.result("SIF-101")
    user.type("SIF-101", "", "mission_time", "15 y")
    assert (before.settings["mission_time"].origin, user.result("SIF-101").settings["mission_time"].origin) == (
        "defaults",
        "sif.SIF-101",
    )


def test_a_mistake_shows_beside_its_field_and_leaves_no_verdict(user):
    page = user.type("SIF-101", "sensor", "beta", "5")
    assert 'write "5 %"' in words(page, "note-beta")
    assert ('value="5"' in page, words(page, "result").startswith("Now No result")) == (True, True)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("target_rrf", "target_rff"),
        ('"2oo3"', "2oo3"),
        ('device = "plc"', "device = 7.5"),
        ("[sif.logic]", "[[sif.logic]]"),
        ('id = "SIF-101"', ""),
    ],
)
def test_a_project_with_mistakes_opens_and_is_mended_there(tmp_path, old, new):
    user = User(saved(tmp_path, edited(STARTER, old, new)))
    page = user.see()
    assert "to mend before there are results" in page
    for address in re.findall(r'href="(/(?:table|files|library)[^"#]*)', page):
        assert user.client.get(html.unescape(address), follow_redirects=True).status_code == 200
    assert "✓ PASS" in user.do("retype", name="project.toml", text=STARTER)


def test_an_unknown_key_can_be_cleared(tmp_path):
    user = User(saved(tmp_path, edited(STARTER, "target_rrf", "target_rff")))
    assert "target_rrf" in words(user.table("SIF-101"), "note-target_rff")
    assert "✓ PASS" in user.type("SIF-101", "", "target_rff", "")


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("device", "solenoid + valve", ["solenoid", "valve"]),
        ("tags", "XV-1A/B", ["XV-1A", "XV-1B"]),
        ("tags", "XY-1 + XV-1, XY-2 + XV-2", [["XY-1", "XV-1"], ["XY-2", "XV-2"]]),
        ("tags", "TBA, XV-2", ["TBA", "XV-2"]),
        ("beta", "0.05", 0.05),
        ("beta", '{ value = "5 %", low = "2 %", high = "9 %" }', {"value": "5 %", "low": "2 %", "high": "9 %"}),
        ("demands_as_tests", "true", True),
        ("name", '{ a = 1 }\n"b"', '{ a = 1 }\n"b"'),
        ("name", "007", "007"),
    ],
)
def test_what_is_typed_is_written_as_a_person_would(user, key, text, value):
    user.type("SIF-101", "final_element", key, text)
    assert user.written("SIF-101", "final_element")[key] == value


def test_a_project_is_made_from_nothing(tmp_path):
    """λT/2 for two devices of 1,000 FIT, with 8 h for each repair."""
    user = User(tmp_path / "new")
    user.do("start-empty", text="Mine")
    user.do("add", kind="device", text="d")
    user.type("d", "", "lambda_du", "1000 FIT", "device")
    user.do("add", text="F")
    user.type("defaults", "", "proof_test_interval", "1 y", "settings")
    for at, key, typed in [
        ("", "target_sil", "1"),
        ("", "demand_rate", "low"),
        ("sensor", "device", "d"),
        ("final_element", "device", "d"),
    ]:
        user.type("F", at, key, typed)
    user.do("hard-wire", "F", "logic")
    user.do("save")
    assert sifverify.verify(sifverify.load(tmp_path / "new")).sifs[0].pfd_avg == pytest.approx(2e-6 * 4388, rel=0.01)


def test_channels_and_members_are_added_copied_and_deleted(user):
    def vote(at):
        return user.written("SIF-101", at).get("vote")

    user.do("delete-channel", "SIF-101", "sensor", number=1)
    assert (vote("sensor"), user.written("SIF-101", "sensor")["tags"]) == ("2oo2", ["PT-101B", "PT-101C"])
    user.do("add-channel", "SIF-101", "sensor")
    user.do("add-channel", "SIF-101", "final_element", number=1)
    assert (vote("sensor"), vote("final_element"), user.bench.now.problems) == ("3oo3", "1oo3", ())
    user.do("add-member", "SIF-101", "sensor")
    user.type("SIF-101", "sensor.2", "device", "transmitter")
    assert [problem.key for problem in user.bench.now.problems] == ["sif[1].sensor.vote"]
    user.type("SIF-101", "sensor", "vote", "2oo2")
    user.do("copy", "SIF-101", "sensor.1")
    assert (vote("sensor"), "tags" in user.written("SIF-101", "sensor.3")) == ("3oo3", False)
    user.do("delete", "SIF-101", "sensor.2")
    assert (vote("sensor"), vote("sensor.2"), user.bench.now.problems) == ("2oo2", "3oo3", ())
    while user.bench.draft.done:
        user.do("undo")
    assert user.bench.draft.edits == {}


def test_functions_and_devices_are_copied_renamed_and_deleted(unit):
    before = unit.result("SIF-101").pfd_avg
    unit.do("copy", "SIF-101")
    unit.do("rename", "SIF-101 copy", text="SIF-105")
    unit.do("delete", "SIF-101")
    unit.do("rename", "ball-valve", kind="device", text="Ball valve, 6 inch")
    unit.do("rename", "valve-pair", kind="group", text="pair")
    unit.do("copy", "solenoid", kind="device")
    assert "already a function" in unit.do("add", text="sif-105")
    assert (unit.result("SIF-105").pfd_avg, "SIF-101" in unit.bench.now.functions) == (before, False)


def test_a_rename_keeps_what_was_left_out_in_force(tmp_path):
    user = User(saved(tmp_path, STARTER + '[[left_out]]\ntext = "Derating"\ndevices = ["valve"]\n'))
    user.do("rename", "valve", kind="device", text="other")
    assert user.result("SIF-101").verdict == "incomplete"


def test_each_remedy_gives_what_it_promises(unit):
    unit.result("SIF-104")
    for number, remedy in enumerate(unit.bench.remedies("SIF-104")):
        unit.do("remedy", "SIF-104", number=number)
        assert (unit.result("SIF-104").pfd_avg, unit.result("SIF-104").verdict) == (remedy.pfd_avg, remedy.verdict)
        unit.do("undo")


def test_a_finding_is_accepted_only_with_a_reason_and_not_for_a_copy(user):
    user.type("SIF-101", "", "energise_to_trip", "true")
    assert "only with a reason" in user.do("accept", "SIF-101", code="energise-to-trip", reason=" ")
    user.do("accept", "SIF-101", code="energise-to-trip", reason="Air is in the valve's rate")
    user.do("copy", "SIF-101")
    assert [user.result(name).verdict for name in ("SIF-101", "SIF-101 copy")] == ["pass", "incomplete"]


@pytest.mark.parametrize(
    ("text", "found"), [("xv101a", ["SIF-101", "SIF-102"]), ("acme T-30", ["SIF-303"]), ("nothing", [])]
)
def test_search_finds_who_holds_it(unit, text, found):
    unit.type("level-switch", "", "manufacturer", "Acme", "device")
    unit.type("level-switch", "", "model", "T30", "device")
    unit.type("SIF-102", "sensor.2", "device", "level-transmitter")
    assert re.findall(r">(SIF-\d+)<", unit.see(q=text)) == found


def test_a_workbooks_values_are_shown_with_their_cells_and_never_changed(tmp_path):
    (tmp_path / "plant.xlsx").write_bytes(book(Devices=DEVICES + "* Multiply by 3 offshore", List=LIST))
    user = User(saved(tmp_path, 'include = ["plant.xlsx"]\n[project]\nname = "P"\n'))
    assert "plant.xlsx:sheet Devices, row 5, column B" in words(user.table("valve", kind="device"), "note-lambda_du")
    assert "Change it there" in words(user.type("valve", "", "lambda_du", "1 FIT", "device"), "message")
    (finding,) = user.result("F1").open_findings("blocker")
    user.do("accept", "F1", code=finding.code, subject=finding.subject, reason="It is onshore")
    assert (user.result("F1").verdict, list(user.bench.draft.edits)) == ("pass", ["project.toml"])


def test_a_form_from_before_a_change_does_nothing(user, tmp_path):
    user.see()
    revision = user.bench.draft.revision
    saved(tmp_path, STARTER.replace("My first", "Their"))
    page = user.do("delete", "SIF-101", revision=revision)
    assert ("Their project" in page, "changed meanwhile" in page, user.bench.draft.edits) == (True, True, {})


@pytest.mark.parametrize("name", ["../other.toml", "other.toml", "notes.txt"])
def test_no_file_but_the_projects_is_read_or_written(user, tmp_path, name):
    (tmp_path / "other.toml").write_text("secret = 1")
    assert "secret" not in user.see("/files", name=name)
    user.do("retype", name=name, text="a = 1")
    assert (user.bench.draft.edits, user.client.get(f"/report/{name}").status_code) == ({}, 404)


def test_a_start_never_replaces_a_file(tmp_path):
    (tmp_path / "devices.toml").write_text("# mine")
    user = User(tmp_path)
    assert "devices.toml is in this folder already" in user.do("start-example", example="process-unit")


def test_uploads_keep_to_the_limits(tmp_path):
    user = User(tmp_path)
    assert "past the limit" in user.do("upload", files=(io.BytesIO(bytes(limits.FILE_BYTES + 1)), "big.csv"))
    page = user.do("upload", files=(io.BytesIO(b"Apparaat;Gevaarlijk\nklep;5 FIT"), "../../t.csv"))
    assert ("cannot be imported yet" in page, 'value="t.csv!Gevaarlijk"' in page) == (True, True)
    user.do("map", entry=["t.csv!Apparaat", "t.csv!Gevaarlijk"], key=["device", "lambda_du"])
    assert ("Devices: 1" in user.see("/import"), list(tmp_path.iterdir())) == (True, [])


def test_what_is_taken_over_is_what_a_fresh_load_gives(unit, tmp_path):
    """One change of each kind of table, and a tag that two functions come to describe differently and alike again."""
    edits = [
        ("SIF-101", "final_element", "proof_test_interval", "2 y"),
        ("SIF-102", "final_element", "proof_test_interval", "2 y"),
        ("solenoid", "", "mttr", "3 d", "device"),
        ("solenoid", "", "lambda_du", "x", "device"),
        ("solenoid", "", "lambda_du", "1 FIT", "device"),
        ("valve-pair", "", "beta", "7 %", "group"),
        ("defaults", "", "mttr", "9 h", "settings"),
        ("analysis", "", "error_factor", "2", "settings"),
    ]
    for edit in edits:
        unit.type(*edit)
        fresh = read_state(DraftFiles(unit.bench.draft, saved=False), "project.toml", State())
        assert (unit.bench.now.fingerprints, unit.bench.now.problems) == (fresh.fingerprints, fresh.problems)


@pytest.mark.parametrize(("kind", "name"), [("device", "valve"), ("function", "SIF-101")])
def test_a_copy_keeps_what_was_left_out_in_force(tmp_path, kind, name):
    user = User(saved(tmp_path, STARTER + f'[[left_out]]\ntext = "Derating"\n{kind}s = ["{name}"]\n'))
    user.do("copy", name, kind=kind)
    user.type("SIF-101", "final_element", "device", "valve copy" if kind == "device" else "valve")
    assert {user.result(name).verdict for name in user.bench.now.functions} == {"incomplete"}


@pytest.mark.parametrize("is_shared", [False, True])
@pytest.mark.parametrize(("deleted", "verdict"), [(1, "incomplete"), (2, "pass"), (3, "incomplete")])
def test_an_acceptance_never_passes_to_another_member(tmp_path, is_shared, deleted, verdict):
    """Of three members without a common cause, the first and the last are accepted."""
    vote = {"vote": "3oo3", "members": [{"vote": "1oo2", "device": "d", "beta": 0}] * 3}
    accepted = [{"code": "no-common-cause", "subject": f"sensor.{number}", "reason": "Why"} for number in (1, 3)]
    sif = whole({"use": "g"} if is_shared else vote, accepted=accepted)
    user = User(saved(tmp_path, text(sif, {"d": SOUND | {"lambda_du": "100 FIT"}} | IDEAL, groups={"g": vote})))
    user.do("delete", *(("g", str(deleted), "group") if is_shared else ("F1", f"sensor.{deleted}")))
    assert (user.result("F1").verdict, len(user.written("F1")["accepted"])) == (verdict, 2 if deleted == 2 else 1)


def test_the_comments_in_a_list_of_tags_stay(tmp_path):
    tags = '[\n  "PT-101A",  # north\n  "PT-101B",  # south\n  "PT-101C",\n]'
    user = User(saved(tmp_path, edited(STARTER, '["PT-101A", "PT-101B", "PT-101C"]', tags)))
    user.do("add-channel", "SIF-101", "sensor")
    user.do("delete-channel", "SIF-101", "sensor", number=2)
    assert b'"PT-101A",  # north\n  "PT-101C",\n  "PT-101C (new)",\n]' in user.bench.draft.read("project.toml")
    user.type("SIF-101", "sensor", "tags", "A, B, C")
    assert b'# north\ntags = ["A", "B", "C"]' in user.bench.draft.read("project.toml")


def test_a_point_that_may_mark_thousands_is_queried(user):
    assert "write 1000" in words(user.type("SIF-101", "", "target_rrf", "1.000"), "note-target_rrf")


def test_a_specification_is_begun_edited_and_emptied(user):
    name = user.bench.now.ids("function")[0]
    tag = next(iter(user.bench.now.functions[name].items()))
    assert "Trip points" in user.table(name, "specification")
    user.type(name, "specification", "trip_points", f'{{ "{tag}" = "80 barg" }}')
    assert user.written(name, "specification") == {"trip_points": {tag: "80 barg"}}
    assert user.result(name).specification == {"trip_points": {tag: "80 barg"}}
    user.type(name, "specification", "trip_points", "")
    assert "specification" not in user.written(name)


def test_the_report_page_makes_the_specification(user):
    assert "Make the specification" in user.see("/report")
    user.do("report", document="srs")
    while user.bench.report.is_running:
        time.sleep(0.05)
    assert (user.bench.draft.folder / "report/srs.html").exists()
