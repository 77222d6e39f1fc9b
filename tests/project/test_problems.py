import re

import pytest
from helpers import STARTER, edited, load_text, problems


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


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"1oo2"', "“1oo2”", "curly quotes"),
        ('"1oo2"', "1oo2", 'put the value in double quotes: vote = "1oo2"'),
        ('"1oo2"', "1002", "did you mean 1oo2"),
        ('"1oo2"', '"1oo3"', "needs 3 tags, but there are 2"),
        ('vote = "1oo2"', "", "vote: is missing"),
        ('beta = "10 %"', "", "beta: is missing, and 1oo2 needs it"),
        ('beta = "10 %"', 'beta = "10 %"\nBeta = "1 %"', "written twice"),
        ('beta = "10 %"', 'beta = "10 %"\ntarget_rrf = 9', "does not belong in this table"),
        ('beta = "10 %"', 'beta = "10 %"\ntest_regime = "staggered"\nfirst_proof_test = "1 mo"', "cannot stand beside"),
        ('beta = "10 %"', 'beta = "10 %"\ntest_duration = "1 y"', "not shorter than the proof-test interval"),
        ('"XV-101B"', '"XV-101A"', "holds one tag twice"),
        ('"XV-101B"', '"PT-101A"', "also stands in sensor, with different devices"),
        ('"XV-101B"', '"pt 101a"', "is nearly"),
        ('"XV-101B"', '"P-T-101A"', "is nearly"),
        ('proof_test_interval = "1 y"', "", "proof_test_interval: is missing for"),
        ('"15 y"', '"6 mo"', "longer than the mission"),
        ('demand_rate = "0.1 /y"', "", "demand_rate: is missing"),
        ('"0.1 /y"', "0", "is 0"),
        ('"100 FIT"', "nan", "not a finite number"),
        ('"100 FIT"', '"1e6 /h"', "more than one failure an hour"),
        ('"100 FIT"', '{ value = "9 FIT", low = "10 FIT", high = "20 FIT" }', "must lie from low to high"),
        ('"100 FIT"', '{ value = "9 FIT", sigma = 2 }', "is not a form allowed here"),
        ('lambda_dd = "600 FIT"', 'lambda_d = "600 FIT"', "cannot stand beside lambda_du"),
        ('lambda_du = "100 FIT"', "", "lambda_du: is missing"),
        ("[devices.valve]", "[devices.solenoid]", "defined twice"),
        ("[[sif]]\n", "[sif]\n", "double brackets"),
        ("format = 1", "format = 2", "install a newer sifverify"),
        ("format = 1", 'include = ["C:/library.toml"]', "not relative"),
        ("format = 1", 'include = ["units/*.toml"]', "matches no file"),
        ("format = 1", 'include = ["project.toml"]', "makes a loop"),
        (LOGIC, f'{LOGIC}\nvote = "1oo2"\nbeta = 0.1', "averages must not be multiplied"),
        (LOGIC, f"{LOGIC}\nproof_test_coverage = 0.9", "part of the certificate"),
        (LOGIC, 'use = "plc"', 'it is a device, so write device = "plc"'),
        (LOGIC, 'use = "a"\n[groups.a]\nuse = "b"\n[groups.b]\nmembers = [{ use = "a" }]', "cannot use itself"),
        (SENSOR, 'members = [{ device = "valve" }]', "2oo3 needs 3 members, but there are 1"),
        (SENSOR, f'{SENSOR}\nmembers = [{{ device = "valve" }}]', "cannot stand beside device"),
        ('"2oo3"', '"2oo7"\nccf_model = "iec61508"\nspurious_vote = "1oo3"', "does not fit the vote"),
    ],
)
def test_a_mistake_is_refused_at_its_place(old, new, reason):
    found = problems(edited(STARTER, old, new))
    assert any(reason in problem for problem in found), found
    assert all(re.match(r"project\.toml:\d+: .+; .+", problem) for problem in found), found


def test_a_vote_outside_its_table_needs_a_factor():
    text = edited(STARTER, '"2oo3"', '"2oo7"\nccf_model = "iec61508"', SENSOR, 'device = "transmitter"')
    assert "state ccf_factor" in problems(text)[0]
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
    (found,) = problems(edited(STARTER, "format = 1", 'include = "a.toml"'), **{"a.toml": b'[defaults]\nmttr = "1 h"'})
    assert "move [defaults] to project.toml" in found
