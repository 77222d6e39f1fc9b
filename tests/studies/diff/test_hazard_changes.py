"""What `diff` says of hazards. All figures are made up."""

import json
from functools import cache

import pytest
from helpers import PROJECTS, edited, load_text, run, saved

import sifverify
from sifverify.errors import InputError
from sifverify.presentation import changes
from sifverify.presentation.report.revision import since
from sifverify.project.format import schema
from sifverify.results.reading import read_results
from sifverify.studies.diff.changes import diff
from sifverify.terminal.diff import render

TANK = edited(
    (PROJECTS / "tank-farm" / "project.toml").read_text("utf-8"), "[defaults]", "[analysis]\nsamples = 0\n[defaults]"
)
NO_FUNCTION = TANK.partition("[[sif]]")[0].replace('sif = "SIF-101"\n', "")
NO_DESIGN = TANK.partition('name = "High level stops')[0]
SECOND = TANK[TANK.index('[[hazard]]\nid = "H-2"') : TANK.index("# It states no demand")]
SPILL = '[[hazard.consequences]]\nname = "Spill to the ground"\ntolerable_rate = "1e-4 /y"\n'
BLOW = TANK[TANK.index('[[hazard.causes]]\nname = "Gas') : TANK.index('[[hazard.consequences]]\nname = "Loss')]
HAZARD, CAUSE, CONSEQUENCE, GUARD = (
    schema.HazardTable,
    schema.CauseTable,
    schema.ConsequenceTable,
    schema.SafeguardTable,
)
VENT = 'tags = ["PVV-1"]'
EDITS = {
    (HAZARD, "id"): ('"H-2"', '"H-3"', "Hazard H-2: WORSE: the hazard is gone"),
    (HAZARD, "description"): ("tank overflows", "tank spills", '"The tank overflows" → "The tank spills"'),
    (HAZARD, "sif"): ('pressure"\nsif = "SIF-101"', 'pressure"', "function SIF-101 → none"),
    (HAZARD, "causes"): (BLOW, "", "cause “Gas blows through the inlet line” is gone"),
    (HAZARD, "consequences"): (SPILL, "", "“Spill to the ground” is gone: tolerable rate 1e-4 /y"),
    (CAUSE, "name"): ("Level control fails", "Control fails", "cause “Control fails” is new"),
    (CAUSE, "kind"): ('kind = "bpcs"', 'kind = "other"', "kind bpcs → other"),
    (CAUSE, "rate"): ('"0.3 /y"', '"0.4 /y"', "lined up” rate 0.3 /y → 0.4 /y"),
    (CAUSE, "tags"): ('"LV-1"', '"LV-9"', "tags LT-1, LV-1 → LT-1, LV-9"),
    (CAUSE, "enabling"): ('filling" = 0.5', 'filling" = 0.6', "filling” 0.5 → “The tank is filling” 0.6"),
    (CAUSE, "before"): ('before = ["high-level-alarm"]\n', "", "safeguards before high-level-alarm → none"),
    (CAUSE, "after"): ('after = ["bund"]\n', "", "safeguards after bund → none"),
    (CAUSE, "covered"): ("covered = false", "covered = true", "covered no → yes"),
    (CAUSE, "source"): ("covered = false", 'covered = false\nsource = "Log"', 'source none → "Log"'),
    (CONSEQUENCE, "name"): ('"Fatality"', '"Death"', "consequence “Death” is new"),
    (CONSEQUENCE, "tolerable_rate"): ('"2e-6 /y"', '"1e-6 /y"', "tolerable rate 2e-6 /y → 1e-6 /y"),
    (CONSEQUENCE, "modifiers"): ('near" = 0.5', 'near" = 0.7', "“Someone is near” 0.7"),
    (GUARD, "kind"): ('"passive"', '"other"', "safeguard bund kind passive → other"),
    (GUARD, "pfd_avg"): ('"passive"\npfd_avg = 0.1', '"passive"\npfd_avg = 0.2', "safeguard bund PFDavg 0.1 → 0.2"),
    (GUARD, "description"): ("Pressure and vacuum vent", "Vent", 'vacuum vent" → "Vent"'),
    (GUARD, "source"): (VENT, f'{VENT}\nsource = "Log"', 'safeguard vent source none → "Log"'),
    (GUARD, "tags"): ('"LT-2"', '"LT-3"', "tags LT-2 → LT-3"),
    (GUARD, "name"): (VENT, f'{VENT}\nname = "Vent"', 'name none → "Vent"'),
    (GUARD, "device"): ('device = "vent-valve"', 'device = "shutdown-valve"', "vent-valve → shutdown-valve"),
    (GUARD, "vote"): (VENT, 'tags = ["PVV-1", "PVV-2"]\nvote = "1oo2"\nbeta = 0.1', "vote 1oo1 → 1oo2"),
    (GUARD, "proof_test_interval"): ('"2 y"', '"3 y"', "proof_test_interval 2 y → 3 y"),
    (GUARD, "proof_test_coverage"): (VENT, f"{VENT}\nproof_test_coverage = 0.8", "coverage 95 % → 80 %"),
    (schema.DeviceTable, "lambda_du"): ('"1000 FIT"', '"1200 FIT"', "vent-valve λDU 1,000 FIT → 1,200 FIT"),
}


@cache
def verified(text):
    return sifverify.verify(load_text(text))


def between(old, new):
    return diff(verified(old), verified(new), 0.01)


def said(found):
    return "\n".join(line for title, lines in changes.hazard_sections(found) for line in (title, *lines))


def worse(found):
    return {entry.id: entry.worse for entry in found.hazards if entry.worse}


def test_every_key_is_tried():
    keys = {(table, key) for table in (HAZARD, CAUSE, CONSEQUENCE) for key in table.model_fields}
    keys |= {(GUARD, key) for key in GUARD.model_fields if key not in schema.GroupTable.model_fields}
    assert keys - set(EDITS) == {(HAZARD, "accepted")}


@pytest.mark.parametrize("key", EDITS, ids=lambda key: f"{key[0].__name__}.{key[1]}")
def test_each_key_changes_the_results_and_is_named(key):
    old, new, expected = EDITS[key]
    text = edited(TANK, old, new)
    assert verified(text).hazards != verified(TANK).hazards
    assert expected in said(between(TANK, text))
    assert "Hazard H-" in render(between(text, TANK), "markdown")


def test_an_acceptance_is_named():
    shared = edited(TANK, '"LT-2"', '"LT-1"')
    finding = next(f for f in verified(shared).hazards[0].findings if f.code == "not-independent")
    accept = f'accepted = [{{ code = "not-independent", subject = "{finding.subject}", reason = "Known" }}]'
    accepted = edited(shared, 'id = "H-1"', f'id = "H-1"\n{accept}')
    assert "the blocker not-independent is newly open" in worse(between(TANK, shared))["H-1"]
    assert "the blocker not-independent is newly accepted" in said(between(shared, accepted))
    assert '"Known" → "Agreed"' in said(between(accepted, edited(accepted, "Known", "Agreed")))


def test_another_spelling_is_no_change():
    found = between(TANK, edited(TANK, '"2 y"', '"24 mo"', '"LT-1", "LV-1"', '"LV-1", "LT-1"'))
    assert (found.hazards, found.hazards_unchanged, found.worse) == ([], 2, False)


def test_a_stricter_rate_is_followed_down_to_the_function():
    found = between(TANK, edited(TANK, '"2e-6 /y"', '"2e-8 /y"'))
    assert worse(found) == {"H-1": ["the verdict dropped"]}
    for part in ("required RRF 262.5 → 26,250", "verdict met → missed", "SIF-101 target SIL 2 → 4", "pass → fail"):
        assert part in said(found)
    assert changes.outcome(found) == "1 function and 1 hazard got worse"


@pytest.mark.parametrize("base", [TANK, NO_FUNCTION, NO_DESIGN], ids=["designed", "no function", "no design"])
@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"1e-4 /y"', '"1.001e-4 /y"', "was loosened"),
        (SPILL, "", "consequence “Spill to the ground” was removed"),
        (BLOW, "", "inlet line” was removed"),
    ],
)
def test_a_loosened_claim_is_worse(base, old, new, reason):
    found = between(base, edited(base, old, new))
    assert found.worse
    assert any(reason in text for texts in worse(found).values() for text in texts)


def test_added_and_removed_hazards():
    one = edited(TANK, SECOND, "")
    assert worse(between(TANK, one)) == {"H-2": ["the hazard is gone"]}
    assert "H-2" not in worse(between(one, TANK))
    assert worse(between(one, edited(TANK, '"1e-5 /y"', '"1e-9 /y"')))["H-2"] == ["it is new and does not pass"]


def test_a_missed_hazard_can_still_get_worse(tmp_path):
    old, new = saved(tmp_path / "old", NO_FUNCTION), saved(tmp_path / "new", edited(NO_FUNCTION, "0.3 /y", "3 /y"))
    outcome = run("diff", old, new, "--format", "json")
    assert outcome.exit_code == 1
    assert "the rate of “Fatality” rose past the tolerance" in json.loads(outcome.stdout)["hazards"][0]["worse"]
    assert run("diff", old, old).stdout == "Nothing got worse: 0 hazards changed, 2 unchanged.\n"


def test_a_function_points_to_the_hazard_that_moved_its_demand():
    assert "follow its hazards; see H-1" in render(between(TANK, edited(TANK, "0.3 /y", "0.4 /y")), "table")


def test_a_first_design_is_not_worse():
    assert not between(NO_DESIGN, TANK).worse


def test_the_report_lists_changed_hazards():
    new = edited(NO_FUNCTION, "0.3 /y", "0.4 /y")
    section = since(verified(NO_FUNCTION), verified(new), between(NO_FUNCTION, new))
    assert section.summary.startswith("Of the hazards: 1 worse, 1 unchanged.")
    ((name, status, lines),) = section.table.rows
    assert (name, status) == ("Hazard H-1", "WORSE")
    assert "rate went from 0.3 /y to 0.4 /y." in lines


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: data["hazards"].append(data["hazards"][0]),
        lambda data: data["devices"].pop("vent-valve"),
        lambda data: data["sifs"].clear(),
    ],
)
def test_stored_hazards_must_be_whole(spoil):
    data = json.loads(verified(TANK).to_json())
    assert not diff(read_results(json.dumps(data).encode(), "a.json"), verified(TANK), 0.0).hazards
    spoil(data)
    with pytest.raises(InputError, match="repeats a hazard"):
        read_results(json.dumps(data).encode(), "a.json")
