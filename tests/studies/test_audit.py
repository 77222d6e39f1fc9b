"""`audit` of reports whose results were altered. Their PDFs hold only attachments, so the pages' check is left out."""

import hashlib
import json
from functools import cache

import pytest
from helpers import STARTER, edited, load_text, run, saved
from pypdf import PdfWriter

import sifverify
from sifverify import __version__
from sifverify.studies.audit.recomputing import PageCheck

PLANT = edited(STARTER, "[defaults]", "[analysis]\nsamples = 50\n[defaults]")
EARLIER = "0.0.1"
LISTED = "The two versions also differ in these, which are no disagreement:"
FINDING = {"code": "retired", "level": "blocker", "subject": "valve", "message": "Text", "accepted": None}
BOTH_VERSIONS = pytest.mark.parametrize("version", [__version__, EARLIER])


@cache
def results_text(text, cross_check, only=(), **options):
    return sifverify.verify(load_text(text).only(only).with_analysis(**options), cross_check=cross_check).to_json()


@pytest.fixture
def audit(tmp_path, monkeypatch):
    """The audit of a report of `text`. Changes are pairs: a path in its function, and the new value or its maker."""
    monkeypatch.setattr("sifverify.proofreading.check_pages", lambda *_: PageCheck(not_checked="there are none"))

    def outcome(*changes, version=__version__, text=PLANT, attached=None, against=None, cross_check=False, **options):
        results = json.loads(results_text(text, cross_check, **options))
        results["tool"]["version"] = version
        for path, change in zip(changes[::2], changes[1::2], strict=True):
            node = results if path.startswith("/") else results["sifs"][0]
            *steps, last = (int(step) if step.isdigit() else step for step in path.strip("/").split("/"))
            for step in steps:
                node = node[step]
            node[last] = change(node[last]) if callable(change) else change
        writer = PdfWriter()
        writer.add_attachment("results.json", json.dumps(results).encode())
        writer.add_attachment("project.toml", (attached or text).encode())
        writer.write(tmp_path / "report.pdf")
        found = run("audit", tmp_path / "report.pdf", *(("--against", saved(tmp_path, against)) if against else ()))
        return found.exit_code, " ".join(found.stdout.split())

    return outcome


def times(factor):
    return lambda value: value * factor


def without(key):
    return lambda table: {name: value for name, value in table.items() if name != key}


@BOTH_VERSIONS
def test_an_unaltered_report_agrees_and_lists_nothing(audit, version):
    exit_code, text = audit(version=version)
    assert (exit_code, "The results agree" in text, LISTED in text) == (0, True, False)
    assert (f"It was written by sifverify {version}" in text) == (version == EARLIER)


@BOTH_VERSIONS
@pytest.mark.parametrize(("factor", "exit_code"), [(0.9991, 0), (1.0009, 0), (0.9989, 1), (1.0011, 1)])
def test_figures_agree_within_a_thousandth(audit, version, factor, exit_code):
    assert audit("pfh", times(factor), version=version)[0] == exit_code


@pytest.mark.parametrize("name", ["share", "fussell_vesely", "time_in_sil", "message", "origin"])
@BOTH_VERSIONS
def test_no_id_widens_the_tolerance(audit, version, name):
    text = edited(PLANT, "SIF-101", name, "[devices.valve]", f"[devices.{name}]", '"valve"', f'"{name}"')
    exit_code, said = audit("pfh", times(1e-3), f"/devices/{name}/lambda_du", times(1e-3), text=text, version=version)
    assert (exit_code, f"sifs[{name}].pfh: " in said, f"devices.{name}.lambda_du: " in said) == (1, True, True)


def test_a_share_of_next_to_nothing_may_be_rounding_error(audit):
    assert [audit("contributors/time_in_sil/0", share)[0] for share in (9e-7, 2e-6)] == [0, 1]


@BOTH_VERSIONS
@pytest.mark.parametrize(
    ("path", "change", "said"),
    [
        ("verdict", "fail", "verdict: fail is reported, pass recomputed"),
        ("sil/achieved", 3, "sil.achieved: 3 is reported, 2 recomputed"),
        ("requirements", lambda entries: entries[:-1], "requirements: 3 entries are reported, 4 recomputed"),
        ("groups", lambda entries: [*entries, entries[0]], "groups: 4 entries are reported, 3 recomputed"),
        ("/sifs", [], "sifs: 0 entries are reported, 1 recomputed"),
        ("requirements/0/met", False, "met: False is reported, True recomputed"),
        ("requirements/3/achieved", None, "achieved: none is reported"),
        ("subsystems", without("logic"), "subsystems: logic is recomputed, but not reported"),
        ("settings/mission_time/value", 8760.0, "mission_time.value: 8760 is reported, 131400 recomputed"),
        ("methods/fault_tree/pfd_avg", times(0.5), "methods.fault_tree.pfd_avg: "),
        ("contributors/cut_sets/0/share/pfh", times(0.5), ".share.pfh: "),
        ("contributors/shares/untested/pfh", times(0.5), "untested"),
        ("bands/pfd_avg/p95", times(0.5), "bands.pfd_avg.p95: "),
        ("bands", None, "bands: none is reported, an entry recomputed"),
        ("safe_state", "Shut", "safe_state: Shut is reported, none recomputed"),
        ("findings/0/accepted", {"reason": "R", "by": None, "date": None}, ".accepted: an entry is reported"),
    ],
)
def test_what_no_version_may_change_unnoticed(audit, version, path, change, said):
    exit_code, text = audit(path, change, version=version)
    assert said in text.partition("DISAGREE")[2].partition(LISTED)[0]
    correction = f"A correction between sifverify {version} and {__version__} may have moved these"
    assert (f"{correction}; see docs/corrections.md" in text) == (version == EARLIER)
    assert exit_code == 1


@pytest.mark.parametrize(
    ("path", "change", "said"),
    [
        ("findings", lambda found: [*found, FINDING], "the blocker retired (valve) is reported, but not recomputed"),
        ("findings", lambda found: [*found, found[0]], "#2 is reported, but not recomputed"),
        ("findings", [], "the note built-in-default (ccf_model) is recomputed, but not reported"),
        ("findings/0/level", "blocker", "findings: the blocker "),
        ("findings/0/subject", "other", "(other) is reported, but not recomputed"),
        ("/findings", [FINDING], "the blocker retired (valve) is reported"),
        ("findings/0/message", "Other words", ".message: is worded differently"),
        ("reasons", ["Other", "words"], "reasons: is worded differently"),
        ("methods/fault_tree/notes", ["Other words"], "notes: is worded differently"),
        ("methods/textbook/not_applicable", "Other words", "not_applicable: is worded differently"),
        ("settings/mission_time/origin", "elsewhere", "origin: is worded differently"),
        ("contributors/cut_sets/0/members", ["Other label"], "cut_sets: Other label is reported, but not"),
        ("contributors/cut_sets", lambda cuts: cuts[1:], "is recomputed, but not reported"),
        ("contributors/importance/0/group", "other", " in other is reported, but not recomputed"),
        ("contributors/shares", without("untested"), "shares: untested is recomputed"),
        ("bands/drivers/0/parameter", "other", "drivers: other is reported"),
        ("methods/fault_tree", {"not_applicable": "Too large"}, "methods.fault_tree: now applies"),
        ("methods/textbook", {"pfd_avg": 0.1, "pfh": 0.1}, "methods.textbook: no longer applies"),
        ("methods", without("pds"), "methods: pds is recomputed, but not reported"),
        ("methods/textbook", {"not_applicable": "Other words"}, "is worded differently"),
        ("methods/fault_tree/spurious_trip_rate", None, "spurious_trip_rate: none is reported"),
        ("groups/0/devices/0/settings", without("mrt"), "settings: mrt is recomputed, but not reported"),
        ("groups/0/devices/0/settings/beta/uncertainty", None, "beta.uncertainty: none is reported"),
        ("requirements/0/met", None, "met: none is reported, True recomputed"),
    ],
)
def test_what_only_another_version_may_change_is_listed(audit, path, change, said):
    exit_code, text = audit(path, change, version=EARLIER)
    assert said in text.partition(LISTED)[2]
    assert (exit_code, "The results agree" in text, "A correction" in text) == (0, True, False)
    assert audit(path, change)[0] == 1


@pytest.mark.parametrize("figure", ["cut_sets/1/share/pfh", "importance/0/birnbaum", "shares/untested/pfh", "peak_pfd"])
def test_a_relabelled_breakdown_may_share_out_the_whole_anew(audit, figure):
    changes = ("contributors/cut_sets/0/members", ["Other"], f"contributors/{figure}", times(0.5))
    exit_code, text = audit(*changes, version=EARLIER)
    is_listed = f".{figure.rpartition('/')[2]}: " in text.partition(LISTED)[2]
    assert (exit_code, is_listed) == ((1, False) if figure == "peak_pfd" else (0, True))


def test_findings_disagree_where_the_verdict_changes_and_are_never_cut_off(audit):
    halved = ["pfd_avg", times(0.5), "pfh", times(0.5), "rrf", times(0.5)]
    for band in ("pfd_avg", "pfh", "spurious_trip_rate"):
        halved += [f"bands/{band}", lambda values: {key: value / 2 for key, value in values.items()}]
    for name in ("sensor", "logic", "final_element"):
        halved += [f"subsystems/{name}/pfh", times(0.5), f"subsystems/{name}/pfd_avg", times(0.5)]
    changes = ("verdict", "incomplete", "findings", lambda found: [FINDING, *found])
    exit_code, text = audit(*halved, *changes, version=EARLIER)
    assert "verdict: incomplete is reported, pass recomputed sifs[SIF-101].findings: the blocker retired" in text
    assert (exit_code, "and 1 more" in text, LISTED in text) == (1, True, False)


SMALL = edited(
    PLANT, '"2oo3"', '"1oo1"', ', "PT-101B", "PT-101C"', "", 'beta = "5 %"', "", '["solenoid", "valve"]', '"valve"'
)


@pytest.mark.parametrize("measure", ["pfd_avg", "pfh"])
@pytest.mark.parametrize(("widths", "exit_code"), [(2, 0), (-2.7, 0), (3, 1), (-3, 1)])
def test_simulated_figures_agree_within_their_intervals(audit, measure, widths, exit_code):
    """Two estimates of the same precision differ by chance by up to 2·√2 of the half width."""

    def shifted(petri):
        low, high = petri[f"{measure}_interval"]
        shift = widths * (high - low) / 2
        moved = {measure: petri[measure] + shift, f"{measure}_interval": [low + shift, high + shift]}
        return petri | moved | {"histories": 7}

    assert audit("methods/petri", shifted, version=EARLIER, text=SMALL, cross_check=True)[0] == exit_code


def test_a_simulated_figure_must_lie_in_its_own_interval(audit):
    assert audit("methods/petri/pfh_interval", [0.5, 1.0], version=EARLIER, text=SMALL, cross_check=True)[0] == 1


def test_no_correction_is_blamed_for_an_altered_input(audit):
    exit_code, text = audit(version=EARLIER, attached=PLANT + "#")
    assert (exit_code, "project.toml is missing" in text, "A correction" in text) == (1, True, False)


def analysis(line):
    return edited(PLANT, "[analysis]", f"[analysis]\n{line}")


@pytest.mark.parametrize(
    ("options", "against", "matters"),
    [
        ({}, analysis('method = "pds"'), True),
        ({}, analysis("seed = 1"), True),
        ({}, edited(PLANT, "samples = 50", "samples = 60"), True),
        ({}, edited(PLANT, "900 FIT", "901 FIT"), True),
        ({}, edited(PLANT, "Made-up example data", "Hearsay"), True),
        ({}, edited(PLANT, "[project]", '[project]\nassumptions = ["Dry gas"]'), True),
        ({}, analysis("# A comment"), False),
        ({}, analysis('method = "fault_tree"'), False),
        ({"method": "pds", "samples": 0}, analysis("# A comment"), False),
        ({"method": "pds"}, analysis('method = "pds"'), False),
        ({"method": "pds"}, analysis('method = "iec61508"'), True),
    ],
    ids=lambda value: "project" if isinstance(value, str) else None,
)
def test_whether_another_project_resolves_alike(audit, options, against, matters):
    exit_code, text = audit(against=against, **options)
    assert "The results agree" in text
    effect = "So do its resolved inputs or results." if matters else "Its resolved inputs and results are the same."
    assert f"NOT the one reported: it differs in project.toml. {effect}" in text
    assert exit_code == 1


def test_what_a_correction_moves_is_not_put_down_to_the_project(audit):
    assert "results are the same" in audit("pfh", times(2), version=EARLIER, against=analysis("# A comment"))[1]


def test_line_ends_make_no_other_project(audit):
    exit_code, text = audit(against=PLANT.replace("\n", "\r\n"))
    assert (exit_code, "The project is the one reported." in text) == (0, True)


def test_the_members_of_a_cut_set_may_come_in_another_order(audit):
    def reversed_members(cuts):
        return [cut | {"members": cut["members"][::-1]} for cut in cuts]

    exit_code, text = audit("contributors/cut_sets", reversed_members, version=EARLIER)
    assert (exit_code, ".members[0]: " in text.partition(LISTED)[2]) == (0, True)


def test_a_report_of_some_functions_is_held_to_those(audit):
    both = PLANT + edited(PLANT[PLANT.index("[[sif]]\n") :], "SIF-101", "SIF-102")
    assert audit(text=both, only=("SIF-102",))[0] == 0
    assert "So do its resolved inputs" in audit(text=both, only=("SIF-102",), against=PLANT)[1]


def test_inputs_that_this_version_refuses_disagree(audit):
    refused = edited(PLANT, "900 FIT", "900")
    checksum = hashlib.sha256(refused.encode()).hexdigest()
    exit_code, text = audit("/inputs/0/sha256", checksum, attached=refused, version=EARLIER)
    assert (exit_code, "the attached inputs are refused: " in text, "A correction" in text) == (1, True, True)


def test_a_report_does_not_set_its_own_tolerance_for_a_simulation(audit):
    changes = ("methods/petri/pfd_avg", 1e-6, "methods/petri/pfd_avg_interval", [0.0, 1.0])
    assert audit(*changes, version=EARLIER, cross_check=True)[0] == 1


def test_an_earlier_version_excuses_nothing_that_it_cannot_have_written(audit):
    invented = {"overhaul_interval": {"value": 8760.0, "origin": "defaults", "uncertainty": None}}
    assert audit("settings", lambda known: known | invented, version=EARLIER)[0] == 1
    assert audit("methods", lambda known: known | {"markov": known["fault_tree"]}, version=EARLIER)[0] == 1
    assert audit("methods", without("fault_tree"), version=EARLIER)[0] == 1


def test_an_option_that_replaced_the_project_s_own_is_named(audit):
    exit_code, text = audit(samples=0)
    assert (exit_code, "computed with --samples 0" in text, "computed with" in audit()[1]) == (0, True, False)
