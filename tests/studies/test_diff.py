"""`diff` on a real git repository, between a commit and the work tree."""

import json
import re
import shutil
import subprocess

import pytest
from helpers import IDEAL, ROOT, SOUND, STARTER, edited, need, run, saved, whole
from helpers import text as project_text

DEVICES_AT, FUNCTION_AT = STARTER.index("[devices."), STARTER.index("[[sif]]\n")
FILES = {
    "project.toml": edited(STARTER[:DEVICES_AT], "format = 1", 'include = ["../library/*.toml", "units/*.toml"]'),
    "../library/devices.toml": STARTER[DEVICES_AT:FUNCTION_AT],
    "units/a.toml": STARTER[FUNCTION_AT:],
    "units/b.toml": edited(STARTER[FUNCTION_AT:], "SIF-101", "SIF-102", '["solenoid", "valve"]', '"solenoid"'),
}


def git(*arguments):
    identity = ("-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    return subprocess.run([need("git"), *identity, *arguments], check=True, capture_output=True, text=True).stdout


@pytest.fixture
def plant(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "plant"
    folder.mkdir()
    for name, text in FILES.items():
        saved((folder / name).parent, text, (folder / name).name)
    run("verify", "plant", "--format", "json", "--output", "baseline.json")
    git("init", "-q")
    git("add", ".")
    git("commit", "-qm", "First")
    return folder


def change(plant, old, new):
    name = next(name for name, text in FILES.items() if old in text)
    (plant / name).write_text(edited(FILES[name], old, new), "utf-8")


def diff(*options, old="HEAD:plant", new="plant"):
    outcome = run("diff", old, new, *options)
    return outcome.exit_code, " ".join(outcome.stdout.split())


@pytest.mark.parametrize(
    ("old", "new", "exit_code", "said"),
    [
        ('"900 FIT"', '"1200 FIT"', 1, "valve λDU 900 → 1,200 FIT: PFDavg +"),
        ('"900 FIT"', '"9000 FIT"', 1, "SIL 2 → 1, verdict pass → fail"),
        ('"900 FIT"', '"800 FIT"', 0, "PFDavg −"),
        ('"900 FIT"', '"901 FIT"', 0, "SIF-101: changed"),
        ('"1 y"', '"2 y"', 1, "proof_test_interval 1 y → 2 y"),
        ('"1oo2"', '"2oo2"', 1, "final_element vote 1oo2 → 2oo2"),
        ("sc = 3  ", "sc = 1  ", 1, "the SIL dropped"),
        ("sc = 3  ", "# ", 1, "verdict pass → incomplete"),
        ('= "0.1 /y"', '= "20 /y"', 0, "mode low → high"),
        ("target_sil = 2", "target_sil = 1", 1, "target_sil was loosened"),
        ("target_rrf = 300", "target_rrf = 200", 1, "target_rrf was loosened"),
        ("target_rrf = 300", "", 1, "target_rrf was removed"),
        ("target_rrf = 300", "target_rrf = 310", 0, "target_rrf 300 → 310"),
        ('id = "SIF-101"', 'id = "SIF-103"', 1, "SIF-101: WORSE: the function is gone"),
        ('"900 FIT"', '"9e-7 /h"', 0, "0 changed, 2 unchanged"),
        ('"1 y"', '"12 Months"', 0, "0 changed, 2 unchanged"),
    ],
)
def test_each_kind_of_change(plant, old, new, exit_code, said):
    change(plant, old, new)
    found = diff()
    assert said in found[1]
    assert found[0] == exit_code


def test_a_moved_file_is_no_change_and_a_new_function_is_not_worse(plant):
    (plant / "units/a.toml").rename(plant / "units/z.toml")
    assert diff() == (0, "Nothing got worse: 0 changed, 2 unchanged.")
    saved(plant / "units", edited(FILES["units/a.toml"], "SIF-101", "SIF-103"), "c.toml")
    assert diff()[0] == 0
    assert "SIF-103: added" in diff()[1]
    assert "CHECK" not in diff()[1]
    saved(plant / "units", edited(FILES["units/a.toml"], "SIF-101", "SIF-103", "= 300", "= 30000"), "c.toml")
    exit_code, text = diff()
    assert (exit_code, "CHECK: it does not pass" in text) == (0, True)


def test_every_kind_of_side_gives_the_same_and_touches_nothing(plant, monkeypatch):
    change(plant, '"900 FIT"', '"1200 FIT"')
    status, expected = git("status", "--porcelain"), diff()
    assert "1 changed, 1 unchanged" in expected[1]
    for old in ("HEAD:plant/project.toml", "HEAD:baseline.json", "baseline.json"):
        assert diff(old=old) == expected
    assert git("status", "--porcelain") == status
    git("commit", "-qam", "Second")
    monkeypatch.chdir(plant)
    assert diff(old="HEAD~1:./project.toml", new="HEAD:plant") == expected


def test_the_tolerance_and_the_formats(plant):
    change(plant, '"900 FIT"', '"950 FIT"')
    assert [diff("--tolerance", tolerance)[0] for tolerance in ("1%", "10%", "0.1", "10")] == [1, 0, 0, 2]
    assert diff("--format", "markdown")[1].startswith("### SIF-101: WORSE")
    (function,) = json.loads(diff("--format", "json")[1])["sifs"]
    assert function["inputs"] == [{"owner": "valve", "key": "lambda_du", "old": 9e-7, "new": 9.5e-7}]


def test_another_version_of_the_tool_is_named(plant):
    baseline = plant.parent / "baseline.json"
    baseline.write_text(baseline.read_text().replace('"version": "', '"version": "0.0.'))
    assert "The tool changed from sifverify 0.0." in diff(old="baseline.json")[1]


@pytest.mark.parametrize(("old", "reason"), [("nowhere:plant", "no revision"), ("HEAD:other", "not in that revision")])
def test_a_side_that_is_not_there(plant, old, reason):
    outcome = run("diff", old, "plant")
    assert outcome.exit_code == 2
    assert reason in outcome.stderr


@pytest.mark.parametrize(
    ("setting", "old", "new", "said"),
    [
        (
            'mode = "high"\nmode_reason = "Agreed"',
            'proof_test_coverage = "90 %"',
            'proof_test_coverage = "88 %"',
            "PFDavg rose",
        ),
        ('target_pfh = "1e-6 /h"', '"600 FIT"', '"1200 FIT"', "PFH rose"),
        ('tolerable_hazard_rate = "1e-9 /y"', '= "0.1 /y"', '= "0.2 /y"', "the hazard rate rose"),
        ('target_pfd = 1e-9\ntarget_mttfs = "50 y"', '"500 FIT"', '"5000 FIT"', "target_mttfs is no longer met"),
    ],
)
def test_all_that_can_keep_a_function_from_passing_counts(tmp_path, setting, old, new, said):
    before = edited(STARTER, "target_rrf = 300", setting)
    exit_code, text = diff(
        old=saved(tmp_path, before, "a.toml"), new=saved(tmp_path, edited(before, old, new), "b.toml")
    )
    assert said in text
    assert exit_code == 1


def commit():
    git("add", ".")
    git("commit", "-qm", "Second")


def link(path, target):
    try:
        path.symlink_to(target)
    except OSError:
        pytest.skip("this account cannot make symbolic links")


def refusal(old):
    outcome = run("diff", old, "plant")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    return outcome.stderr


@pytest.mark.parametrize(
    ("moved", "target"),
    [
        ("plant/units/b.toml", "../../kept"),
        ("plant/units", "../kept"),
        ("plant/project.toml", "../kept"),
        ("library", "./kept/"),
        ("plant", "kept"),
    ],
)
def test_symbolic_links_are_followed_inside_the_revision(plant, tmp_path, moved, target):
    (tmp_path / moved).rename(tmp_path / "kept")
    link(tmp_path / moved, target)
    commit()
    assert diff() == (0, "Nothing got worse: 0 changed, 2 unchanged.")
    (plant / "units/b.toml").unlink()
    assert diff()[0] == 1


def test_a_pattern_goes_through_a_linked_folder_and_up_from_where_it_leads(plant, tmp_path):
    change(plant, "units/*.toml", "*/*.toml")
    (tmp_path / "site").mkdir()
    for name in ("plant/units", "plant", "library"):
        (tmp_path / name).rename(tmp_path / "site" / name.rpartition("/")[2])
    link(plant, "site/plant")
    link(plant / "units", "../units")
    commit()
    assert diff() == (0, "Nothing got worse: 0 changed, 2 unchanged.")


@pytest.mark.parametrize(
    ("name", "target", "said"),
    [
        ("c.toml", "/elsewhere/c.toml", "leads by a symbolic link to /elsewhere/c.toml"),
        ("c.toml", "C:/elsewhere/c.toml", "leads by a symbolic link to C:/elsewhere/c.toml"),
        ("c.toml", "../../../c.toml", "HEAD:plant/units/c.toml: leads out of the repository"),
        ("c.toml", "c.toml", "make a loop"),
        ("c.toml", "gone.toml", "units/c.toml was not found"),
        ("more", "/elsewhere", "HEAD:plant/units/more: leads by a symbolic link"),
    ],
)
def test_a_link_that_the_revision_cannot_follow_is_refused(plant, name, target, said):
    change(plant, "units/*.toml", "units/**/*.toml")
    link(plant / "units" / name, target)
    commit()
    assert said in refusal("HEAD:plant")


def test_a_link_that_no_pattern_reaches_does_no_harm(plant):
    link(plant / "units/data-sheets", "/elsewhere")
    commit()
    assert diff() == (0, "Nothing got worse: 0 changed, 2 unchanged.")


def test_an_include_in_a_submodule_is_refused(plant):
    change(plant, "units/*.toml", "units/**/*.toml")
    git("update-index", "--add", "--cacheinfo", f"160000,{git('rev-parse', 'HEAD').strip()},plant/units/more")
    git("commit", "-qm", "Second", "plant/project.toml")
    git("commit", "-qm", "Third")
    assert "is in the submodule plant/units/more" in refusal("HEAD:plant")


def test_git_s_own_error_is_shown(plant, tmp_path):
    blob = git("rev-parse", "HEAD:plant/units/b.toml").strip()
    stored = tmp_path / ".git/objects" / blob[:2] / blob[2:]
    stored.chmod(0o600)
    stored.unlink()
    assert all(part in refusal("HEAD:plant") for part in ("units/b.toml: git cannot read it", "git says: ", blob))
    (tmp_path / ".git/config").write_text("[broken")
    assert ".git/config" in refusal("HEAD:plant")


def test_a_report_is_a_side(plant, tmp_path):
    stored = ROOT / "tests/stored/format-1"
    shutil.copy(stored / "report.pdf", tmp_path / "Report.PDF")
    commit()
    for report in ("Report.PDF", "HEAD:Report.PDF"):
        assert diff(old=report, new=stored / "results.json") == (0, "Nothing got worse: 0 changed, 1 unchanged.")
        assert "SIF-1: WORSE: the function is gone" in diff(old=report)[1]
    assert "is not a PDF" in refusal(saved(tmp_path, "text", "other.pdf"))
    assert "was not found" in refusal("absent.pdf")


PLANT = """
[project]
name = "Plant"
[analysis]
samples = 0
error_factor = 3
[defaults]
proof_test_interval = "1 y"
proof_test_coverage = "100 %"
mission_time = "10 y"
[devices]
pt = { lambda_du = "100 FIT", lambda_s = "300 FIT", sc = 3, source = "Made up", response_time = "1 s" }
plc = { lambda_du = "50 FIT", sc = 4, source = "Made up", response_time = "1000 ms" }
valve = { lambda_du = "600 FIT", lambda_s = "200 FIT", sc = 3, source = "Guessed", response_time = "5 s" }
psv = { lambda_du = "1000 FIT", source = "Made up" }
[[sif]]
id = "F"
target_sil = 2
demand_rate = "0.1 /y"
process_safety_time = "30 s"
sensor = { device = "pt", vote = "2oo3", beta = "5 %" }
logic = { device = "plc" }
final_element = { device = "valve", vote = "1oo2", beta = "10 %" }
layers = [{ device = "psv", name = "Relief" }, { device = "psv", tags = ["PSV-2"] }, { device = "psv" }]
"""
FAILING = ("target_sil = 2", "target_sil = 2\ntarget_pfd = 1e-9")
WORN = ('"5 s"', '"5 s", useful_life = "5 y"')
UNPROVEN = ("sc = 4, ", "", "target_sil = 2", "target_sil = 1", "[defaults]", '[defaults]\nhft_route = "route_1h"')
UNPROVEN += ("{ lambda_du", '{ type = "A", lambda_du', '"50 FIT"', '"50 FIT", sff = 0.999', '"200 FIT"', '"0 FIT"')
LOPSIDED = ("samples = 0", "samples = 200", '"600 FIT"', '{ value = "600 FIT", low = "10 FIT", high = "610 FIT" }')
BY_PDS = ("samples = 0", 'samples = 0\nmethod = "pds"')
LAXER = "a confidence that is laxer than the point estimate was added"
CONFIDENT = ("samples = 0", "samples = 200\nconfidence = 0.7")


def stating(line):
    return 'id = "F"', f'id = "F"\n{line}'


def accepting(reason):
    return stating(f'accepted = [{{ code = "useful-life", subject = "valve", reason = "{reason}" }}]')


SHARED_CAUSE = stating('common_cause = [{ device = "psv", tags = ["PSV-1", "PSV-2"], beta = "5 %" }]')
SHARED_CAUSE += ('name = "Relief"', 'tags = ["PSV-1"]')


@pytest.fixture
def changed(tmp_path):
    """The diff of PLANT with the edits of `both`, against the same with further edits."""

    def compare(*edits, both=(), options=()):
        before = edited(PLANT, *both)
        old, new = saved(tmp_path, before, "a.toml"), saved(tmp_path, edited(before, *edits), "b.toml")
        return diff(*options, old=old, new=new)

    return compare


@pytest.mark.parametrize(
    ("both", "edits", "worse"),
    [
        ((), ('{ device = "psv", name = "Relief" }, ', ""), "PFDavg with layers rose, a layer was removed (Relief)"),
        ((), ('{ device = "psv", tags = ["PSV-2"] }, ', ""), "PFDavg with layers rose, a layer was removed (PSV-2)"),
        ((), ("layers =", "# "), "3 layers were removed (Relief, PSV-2 and psv)"),
        ((), (', { device = "psv" }', "", "Relief", "R", '"1000 FIT"', '"1 FIT"'), "a layer was removed"),
        ((), ('"1000 FIT"', '"1100 FIT"'), "PFDavg with layers rose"),
        ((), WORN, "the verdict dropped, the blocker useful-life is newly open"),
        (FAILING, WORN, "the blocker useful-life is newly open"),
        (WORN, ('"1 s"', '"1 s", useful_life = "5 y"'), "the blocker useful-life is newly open"),
        ((*FAILING, *WORN, *accepting("Inspected")), ("accepted =", "# "), "the blocker useful-life is newly open"),
        (stating('target_mttfs = "1 y"'), ('"200 FIT"', '"800 FIT"'), "the spurious trip rate rose"),
        ((), ('"5 s"', '"27 s"'), "the response time rose"),
        ((), FAILING, "the verdict dropped"),
        (WORN, FAILING, "the verdict dropped"),
        (stating("target_pfd = 0.005"), ("0.005", "0.006"), "target_pfd was loosened"),
        (stating("target_rrf = 200"), ("target_rrf = 200", "target_pfd = 0.0051"), "target_rrf was removed"),
        (BY_PDS, ('"600 FIT"', '"600 FIT", mrt = "2000 h"'), "the fault tree's PFDavg rose"),
        (stating('target_pfh = "1e-6 /h"'), ("1e-6", "2e-6"), "target_pfh was loosened"),
        (stating('target_mttfs = "9 y"'), ('"9 y"', '"8 y"'), "target_mttfs was loosened"),
        (stating('tolerable_hazard_rate = "1 /y"'), ('"1 /y"', '"2 /y"'), "tolerable_hazard_rate was loosened"),
        ((), ('"30 s"', '"31 s"'), "process_safety_time was loosened"),
        (UNPROVEN, ('"1oo2"', '"1oo1"', '"600 FIT"', '"1 FIT"'), "the SIL dropped"),
        (("sc = 4", "sc = 2"), ("sc = 2", "sc = 1"), "the verdict dropped, the SIL dropped"),
        ((*FAILING, '"30 s"', '"7 s"'), ('"5 s"', '"5.01 s"'), "process_safety_time is no longer met"),
        ((*FAILING, ', response_time = "1 s"', ""), ('"30 s"', '"5 s"'), "process_safety_time can no longer be met"),
        (CONFIDENT, ('"600 FIT"', '{ value = "600 FIT", error_factor = 4 }'), "PFDavg rose"),
        (LOPSIDED, ("samples = 200", "samples = 200\nconfidence = 0.6"), LAXER),
        (CONFIDENT, ("0.7", "0.6"), "confidence was loosened"),
        (CONFIDENT, ("confidence = 0.7", ""), "confidence was removed"),
    ],
)
def test_each_way_of_getting_worse_is_named_alone(changed, both, edits, worse):
    exit_code, text = changed(*edits, both=both, options=("--format", "json"))
    (function,) = json.loads(text)["sifs"]
    assert ", ".join(function["worse"]).replace(" past the tolerance", "") == worse
    assert exit_code == 1


@pytest.mark.parametrize(
    ("both", "edits", "said"),
    [
        ((), ('"0.1 /y"', '"0.5 /y"'), "CHECK: the hazard rate rose"),
        ((), ('"200 FIT"', '"800 FIT"'), "CHECK: the spurious trip rate rose"),
        ((), ('"10 %"', '"0.01 %"'), "new warning low-beta (final_element): "),
        ((), ('{ device = "plc" }', '"none"'), "CHECK: the logic subsystem was removed"),
        ((), ("sc = 3", "sc = 2"), "CHECK: the SIL by systematic capability dropped"),
        (WORN, accepting("Inspected"), "CHECK: the blocker useful-life is newly accepted"),
        (FAILING, stating("target_rrf = 1e6"), "CHECK: the new target_rrf is not met"),
        ((), stating("p_tif = 0.01"), "CHECK: test-independent failures were added"),
        ((*WORN, *accepting("Inspected")), ('"5 y"', '"1 y"'), "CHECK: the acceptance of useful-life now covers"),
        (stating('mode = "high"\nmode_reason = "Agreed"'), ("mode", "# mode"), "the stated high demand became low"),
    ],
)
def test_what_decides_nothing_is_named_and_not_denied(changed, both, edits, said):
    exit_code, text = changed(*edits, both=both)
    assert said in text
    assert text.endswith("No function counts as worse, but check 1 function: 1 changed, 0 unchanged.")
    assert exit_code == 0


@pytest.mark.parametrize(
    ("both", "edits", "said"),
    [
        ((), ('"5 s"', '"4 s"'), "valve response_time 5 s → 4 s: response time 7 s → 6 s"),
        ((), ('"Guessed"', '"Manual"'), 'valve source "Guessed" → "Manual": the measures, SIL and verdict stay'),
        ((), ('"Relief"', '"none"'), 'layers.1 name "Relief" → "none"'),
        ((), ('"Plant"', '"Site"'), 'The project: changed project name "Plant" → "Site"'),
        ((), ("samples = 0", "samples = 0\nseed = 4294967295"), "analysis seed 0 → 4294967295"),
        ((), stating('references = ["P&ID 1, sheet 2"]'), 'references none → ["P&ID 1, sheet 2"]'),
        ((), stating('safe_state = "Shut\\nand vented"'), 'safe_state none → "Shut\\nand vented"'),
        *(((), stating(f'{key} = "Text"'), f'{key} none → "Text"') for key in ("name", "description", "hazard")),
        *(
            ((), ('"5 s"', f'"5 s", {key} = "Text"'), f'valve {key} none → "Text"')
            for key in ("description", "manufacturer", "model", "sc_basis")
        ),
        (stating('mode = "low"\nmode_reason = "A"'), ('"A"', '"B"'), 'mode_reason "A" → "B"'),
        ((*WORN, *accepting("Inspected")), ("Inspected", "Hoped"), 'valve reason "Inspected" → "Hoped"'),
        ((), ('"0.1 /y"', '"0.05 /y"'), "demand_rate 0.1 → 0.05 /y: hazard rate"),
        ((), ("PSV-2", "PSV-3"), "layers.2 tags PSV-2 → PSV-3"),
        ((), ('"plc" }', '"new" }', "plc =", "new ="), "F: changed logic device plc → new: the measures"),
        ((), ('"1oo2"', '"1oo2", spurious_vote = "2oo2"'), "final_element spurious_vote none → 2oo2"),
        ((), ('"5 s"', '"5 s", sff = 0.26'), "valve sff none → 26 %"),
        ((), ('"5 s"', '"5 s", mttr = "8 h", type = "A"'), "F: changed valve type none → A:"),
        (("sc = 4, ", ""), ("sc = 3", "sc = 2"), "best possible SIL by systematic capability 3 → 2"),
        (CONFIDENT, ("0.7", "0.8"), "confidence 70 → 80 %: PFDavg at confidence +"),
        (
            ("samples = 0", "samples = 200"),
            ("samples = 200", "samples = 200\nconfidence = 0.8"),
            "none → 80 %: PFD",
        ),
        (("layers =", "# layers ="), ("# layers =", "layers ="), "together: PFDavg with layers none → "),
        ((), ('"600 FIT"', '{ value = "600 FIT", error_factor = 2 }'), "error factor 3 → error factor 2"),
        (SHARED_CAUSE, ("common_cause =", "# "), "common cause of psv in PSV-1, PSV-2 beta 5 % → none"),
        (WORN, ('"5 y"', '"10 y"'), "no longer open: blocker useful-life (valve)"),
        (stating('target_mttfs = "1 y"'), ('"200 FIT"', '"100 FIT"'), " %, MTTFS "),
    ],
)
def test_every_change_is_named(changed, both, edits, said):
    exit_code, text = changed(*edits, both=both)
    assert said in text
    assert "Nothing got worse" in text
    assert exit_code == 0


def test_a_rise_within_the_tolerance_is_not_denied(changed):
    for edits in (('"600 FIT"', '"601 FIT"'), ('"5 s"', '"5.05 s"')):
        exit_code, text = changed(*edits)
        assert (exit_code, "Nothing got worse by more than the tolerance: " in text) == (0, True)


def test_no_change_reads_the_same_on_both_sides(changed):
    pairs = re.findall(r"(\S+) → ([^;)]+)", changed('"600 FIT"', '"599.9 FIT"')[1].partition("(")[2])
    assert pairs
    assert all(old != new for old, new in pairs)
    assert "logic not hard-wired → hard-wired" in changed('{ device = "plc" }', '"none"')[1]
    assert "pt λDU 1e-07 → 1.00003e-07" in changed('"100 FIT"', '"100.003 FIT"')[1]


@pytest.mark.parametrize("name", ["sensor", "analysis", "project", "layers.1", "sensor (plc)", "device sensor"])
def test_a_device_s_id_hides_nothing(changed, name):
    members = '{ vote = "1oo2", beta = "5 %", sc = 3, sc_reason = "Diverse", members = [{ device = "pt" }, '
    sensor = ('{ device = "pt", vote = "2oo3", beta = "5 %" }', members + '{ device = "plc" }] }')
    both = (*sensor, '"pt"', f'"{name}"', "pt = ", f'"{name}" = ')
    edits = ("sc = 3, sc_reason", "sc = 4, sc_reason", '"1 s"', '"1 s", model = "M"', "Diverse", "Unlike")
    (function,) = json.loads(changed(*edits, both=both, options=("--format", "json"))[1])["sifs"]
    found = {(entry["owner"], entry["key"], entry["new"]) for entry in function["inputs"]}
    assert found == {("sensor", "sc", 4), ("sensor", "sc_reason", "Unlike"), (f"device {name}", "model", "M")}


def against_stored(folder, edits, alter, version="0.0.1", new_edits=()):
    """The diff of a results file whose function `alter` has changed, against its project."""
    results = json.loads(run("verify", saved(folder, edited(PLANT, *edits)), "--format", "json").stdout)
    results["tool"]["version"] = version or results["tool"]["version"]
    alter(results["sifs"][0])
    saved(folder, edited(PLANT, *edits, *new_edits))
    return diff(old=saved(folder, json.dumps(results), "old.json"), new=folder)


def test_a_setting_that_only_one_version_records_is_no_change(tmp_path):
    def alter(function):
        settings = function["groups"][0]["devices"][0]["settings"]
        settings["retired"] = settings.pop("mttr")

    assert against_stored(tmp_path, (), alter)[1].endswith("Nothing got worse: 0 changed, 1 unchanged.")
    assert "sensor (pt) mttr none → 8 h" in against_stored(tmp_path, (), alter, version=None)[1]


def test_a_blocker_that_only_a_new_version_brings_counts_through_the_verdict(tmp_path):
    def unseen(function):
        function["findings"] = []

    exit_code, text = against_stored(tmp_path, (*FAILING, *WORN), unseen)
    assert (exit_code, "CHECK: the blocker useful-life is newly open" in text) == (0, True)
    assert against_stored(tmp_path, (*FAILING, *WORN), unseen, version=None)[0] == 1
    assert against_stored(tmp_path, FAILING, unseen, new_edits=WORN)[0] == 1
    assert against_stored(tmp_path, WORN, lambda function: function.update(findings=[], verdict="pass"))[0] == 1


def test_evidence_that_only_a_new_version_misses_counts_through_the_verdict(tmp_path):
    def established(function):
        function["sil"].update(achieved=1, by_systematic=1)
        function["requirements"][2]["met"] = True

    unproven = ("sc = 4, ", "")
    exit_code, text = against_stored(tmp_path, unproven, established)
    assert "CHECK: the SIL is no longer established, sil_by_systematic is no longer shown to be met" in text
    assert exit_code == 0
    assert against_stored(tmp_path, unproven, established, version=None)[0] == 1
    assert against_stored(tmp_path, (), lambda function: function["sil"].update(achieved=4))[0] == 1


def test_a_stated_setting_is_a_change_across_versions_too(tmp_path):
    for edits, said in (
        (('"5 s"', '"5 s", mttr = "4 h"'), "(valve) mttr 8 h → 4 h"),
        (('"5 s"', '"5 s", overhaul_interval = "5 y"'), "(valve) overhaul_interval none → 5 y"),
    ):
        assert said in against_stored(tmp_path, (), lambda function: None, new_edits=edits)[1]


@pytest.mark.parametrize(("factor", "changed"), [(1.000009, 0), (1.0001, 1)])
def test_a_result_that_moves_alone_is_a_change_past_the_sixth_digit(tmp_path, factor, changed):
    exit_code, text = against_stored(tmp_path, (), lambda function: function.update(pfh=function["pfh"] * factor))
    assert (exit_code, "no recorded input moves: PFH −" in text, f": {changed} changed" in text) == (0, changed, True)


def test_a_text_from_a_stored_file_cannot_steer_the_terminal(tmp_path):
    text = against_stored(tmp_path, (), lambda function: function.update(id="A\x08B"))[1]
    assert "A?B: WORSE" in text


def test_the_whole_text_with_the_worst_first(tmp_path, monkeypatch):
    """One device tested yearly has PFDavg ≈ λ·T/2 and PFH ≈ λ, so both follow its rate."""

    def project(name, rates):
        devices = {key: {**SOUND, "lambda_du": f"{rate} FIT"} for key, rate in rates.items()}
        functions = [whole({"device": key}, id=key.upper(), target_rrf=10) for key in rates]
        return saved(tmp_path, project_text(functions, devices | IDEAL), name)

    monkeypatch.setenv("COLUMNS", "200")
    old, new = project("a.toml", {"a": 200, "b": 100, "c": 100}), project("b.toml", {"d": 100, "a": 150, "b": 200})
    assert run("diff", old, new).stdout.splitlines() == [
        "B: WORSE: PFDavg rose past the tolerance",
        "  b λDU 100 → 200 FIT: PFDavg +100 %, PFH +100 %",
        "  (PFDavg 4.4e-4 → 8.8e-4; PFH 9.996e-8 → 1.998e-7; hazard rate (/h) 4.8e-9 → 9.5e-9; RRF 2,300 → 1,100)",
        "  CHECK: PFH rose past the tolerance, the hazard rate rose past the tolerance",
        "",
        "C: WORSE: the function is gone",
        "  verdict pass, PFDavg 4.4e-4, PFH 9.996e-8, SIL 2",
        "",
        "D: added",
        "  verdict pass, PFDavg 4.4e-4, PFH 9.996e-8, SIL 2",
        "  new warning suspect-rate (ideal): ideal has λDU = 0, which is unusual. Check the unit.",
        "",
        "A: changed",
        "  a λDU 200 → 150 FIT: PFDavg −25 %, PFH −25 %",
        "  (PFDavg 8.8e-4 → 6.6e-4; PFH 2.0e-7 → 1.5e-7; hazard rate (/h) 9.5e-9 → 7.1e-9; RRF 1,100 → 1,500)",
        "",
        "2 functions got worse: 4 changed, 0 unchanged.",
    ]


def test_a_figure_that_rises_from_zero(changed):
    exit_code, said = changed(
        '"0 FIT"', '"9 FIT"', both=('"300 FIT"', "0", '"200 FIT"', '"0 FIT"', *stating('target_mttfs = "1 y"'))
    )
    assert (exit_code, "spurious trip rate (/h) 0 → " in said, "MTTFS no limit → " in said) == (1, True, True)


def test_a_target_that_is_only_spelt_another_way_is_not_lost(changed):
    assert changed("target_rrf = 200", "target_pfd = 0.005", both=stating("target_rrf = 200"))[0] == 0


def test_a_function_that_a_partial_baseline_lacks_is_queried(plant):
    run("verify", "plant", "--sif", "SIF-101", "--format", "json", "--output", "part.json")
    assert "the old side may have left it out by --sif" in diff(old="part.json")[1]
