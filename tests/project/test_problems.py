import re

import pytest
from helpers import STARTER, edited, load_text, problems, refused


def line_of(text, part):
    return text[: text.index(part)].count("\n") + 1


def test_all_problems_come_in_one_run_each_with_its_place_and_remedy():
    mistakes = {
        'lambda_du = "100 FIT"': ("lambda_du = 100", 'devices.transmitter.lambda_du: 100 has no unit; write "100 FIT"'),
        'mttr = "48 h"': ('mtr = "48 h"', 'devices.valve.mtr: is not a known key; did you mean "mttr"?'),
        "target_sil = 2": ("target_sil = 5", "sif[1].target_sil: 5 is not allowed; write a whole number from 0"),
        'device = "plc"': ('device = "plk"', 'sif[1].logic.device: there is no device "plk"; did you mean "plc"?'),
        'beta = "10 %"': ("beta = 10", 'sif[1].final_element.beta: 10 is more than 1; write "10 %"'),
    }
    text = edited(STARTER, *(part for old, (new, _) in mistakes.items() for part in (old, new)))
    for found, (new, message) in zip(problems(text), mistakes.values(), strict=True):
        assert found.startswith(f"project.toml:{line_of(text, new)}: {message}")


SENSOR = 'device = "transmitter"\ntags = ["PT-101A", "PT-101B", "PT-101C"]'
LOGIC = 'device = "plc"'
FINAL = "sif[1].final_element"


@pytest.mark.parametrize(
    ("old", "new", "code", "key"),
    [
        ('"1oo2"', "“1oo2”", "syntax", "vote"),
        ('"1oo2"', "1oo2", "syntax", "vote"),
        ('"1oo2"', "1002", "bad-value", f"{FINAL}.vote"),
        ('"1oo2"', '"1oo3"', "conflict", f"{FINAL}.tags"),
        ('vote = "2oo3"', "", "missing", "sif[1].sensor.vote"),
        ('beta = "10 %"', "", "missing", f"{FINAL}.beta"),
        ('beta = "10 %"', 'beta = "10 %"\nBeta = "1 %"', "duplicate", f"{FINAL}.beta"),
        ('beta = "10 %"', 'beta = "10 %"\ntarget_rrf = 9', "misplaced-key", f"{FINAL}.target_rrf"),
        (
            'beta = "10 %"',
            'beta = "10 %"\ntest_regime = "staggered"\nfirst_proof_test = "1 mo"',
            "conflict",
            f"{FINAL}.first_proof_test",
        ),
        ('beta = "10 %"', 'beta = "10 %"\ntest_duration = "1 y"', "conflict", f"{FINAL}.test_duration"),
        ('"XV-101B"', '"XV-101A"', "duplicate", f"{FINAL}.tags"),
        ('"XV-101B"', '"PT-101A"', "conflict", f"{FINAL}.tags"),
        ('"XV-101B"', '"pt 101a"', "ambiguous", f"{FINAL}.tags"),
        ('"XV-101B"', '"P-T-101A"', "ambiguous", f"{FINAL}.tags"),
        ('proof_test_interval = "1 y"', "", "missing", "sif[1].sensor.proof_test_interval"),
        ('"15 y"', '"6 mo"', "conflict", "defaults.proof_test_interval"),
        ('demand_rate = "0.1 /y"', "", "missing", "sif[1].demand_rate"),
        ('"0.1 /y"', "0", "bad-value", "sif[1].demand_rate"),
        ('"100 FIT"', "nan", "bad-value", "devices.transmitter.lambda_du"),
        ('"100 FIT"', '"1e6 /h"', "past-limit", "devices.transmitter.lambda_du"),
        (
            '"100 FIT"',
            '{ value = "9 FIT", low = "10 FIT", high = "20 FIT" }',
            "bad-value",
            "devices.transmitter.lambda_du",
        ),
        ('"100 FIT"', '{ value = "9 FIT", sigma = 2 }', "bad-value", "devices.transmitter.lambda_du"),
        ('lambda_dd = "600 FIT"', 'lambda_d = "60 FIT"', "conflict", "devices.transmitter.lambda_du"),
        ('lambda_du = "100 FIT"', "", "missing", "devices.transmitter.lambda_du"),
        ("[devices.valve]", "[devices.solenoid]", "duplicate", "[devices.solenoid]"),
        ("[[sif]]\n", "[sif]\n", "bad-value", "sif"),
        ("format = 1", "format = 2", "unreadable", "format"),
        ("format = 1", 'include = ["C:/library.toml"]', "bad-value", "include[1]"),
        ("format = 1", 'include = ["units/*.toml"]', "not-found", "include[1]"),
        ("format = 1", 'include = ["project.toml"]', "conflict", "include[1]"),
        (LOGIC, f'{LOGIC}\nvote = "1oo2"\nbeta = 0.1', "conflict", "sif[1].logic.device"),
        (LOGIC, f"{LOGIC}\nproof_test_coverage = 0.9", "conflict", "sif[1].logic.proof_test_coverage"),
        (LOGIC, 'use = "plc"', "unknown-name", "sif[1].logic.use"),
        (
            LOGIC,
            'use = "a"\n[groups.a]\nuse = "b"\n[groups.b]\nmembers = [{ use = "a" }]',
            "conflict",
            "groups.b.members[1].use",
        ),
        (SENSOR, 'members = [{ device = "valve" }]', "conflict", "sif[1].sensor.vote"),
        (SENSOR, f'{SENSOR}\nmembers = [{{ device = "valve" }}]', "conflict", "sif[1].sensor.members"),
        ('"2oo3"', '"2oo7"\nccf_model = "iec61508"\nspurious_vote = "1oo3"', "conflict", "sif[1].sensor.spurious_vote"),
    ],
)
def test_a_mistake_is_refused_at_its_place(old, new, code, key):
    found = refused(edited(STARTER, old, new))
    assert (code, key) in [(problem.code, problem.key) for problem in found], found
    assert all(re.match(r"project\.toml:\d+: .+; .+", str(problem)) for problem in found), found


@pytest.mark.parametrize(
    ("old", "new", "remedy"),
    [
        ('"1oo2"', "“1oo2”", "curly quotes"),
        ('"1oo2"', "1oo2", 'put the value in double quotes: vote = "1oo2"'),
        ('"1oo2"', "1002", "did you mean 1oo2"),
        ('"XV-101B"', '"PT-101A"', "also stands in sensor, with different devices"),
        ("[[sif]]\n", "[sif]\n", "double brackets"),
        ("format = 1", "format = 2", "install a newer sifverify"),
        (LOGIC, 'use = "plc"', 'it is a device, so write device = "plc"'),
    ],
)
def test_a_common_slip_is_told_in_its_own_words(old, new, remedy):
    assert remedy in problems(edited(STARTER, old, new))[0]


def test_a_vote_outside_its_table_needs_a_factor():
    text = edited(STARTER, '"2oo3"', '"2oo7"\nccf_model = "iec61508"', SENSOR, 'device = "transmitter"')
    assert [(problem.code, problem.key) for problem in refused(text)] == [("missing", "sif[1].sensor.ccf_factor")]
    sensor = load_text(edited(text, '"2oo7"', '"2oo7"\nccf_factor = 0.3')).functions[0].subsystems[0]
    assert sensor.common_cause[0].factor == 0.3


def test_repeated_ids_name_both_places():
    other = b'[devices.valve]\nlambda_du = "1 FIT"\n[[sif]]\nid = "sif-101"\ntarget_sil = 1\ndemand_rate = "1 /y"'
    found = problems(edited(STARTER, "format = 1", 'include = "more.toml"'), **{"more.toml": other})
    assert [re.sub(r"project.toml:\d+", "there", problem) for problem in found] == [
        "more.toml:2: devices.valve: is also defined at there; keep one, or rename it",
        'more.toml:4: sif[1].id: "sif-101" is also the id at there; give each function its own',
    ]


def test_an_included_file_cannot_change_the_defaults():
    (found,) = refused(edited(STARTER, "format = 1", 'include = "a.toml"'), **{"a.toml": b'[defaults]\nmttr = "1 h"'})
    assert (found.code, found.file, found.key) == ("misplaced-key", "a.toml", "defaults")
