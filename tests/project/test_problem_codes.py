import ast
import pickle
import re
from typing import get_args

import pytest
from helpers import ROOT, STARTER, edited, load_text

import sifverify
from sifverify.errors import CodedValueError, InputError, Problem, ProblemCode

CODES = [code for code in get_args(ProblemCode) if code != "other"]
BETA = 'beta = "10 %"'

# For each code: the changes to the starter project that give it, and the key of the problem.
MISTAKES = {
    "missing": ((BETA, ""), "sif[1].final_element.beta"),
    "incomplete": (("target_sil = 2", 'target_sil = 2\nmode = "high"'), "sif[1].mode"),
    "unknown-key": (('mttr = "48 h"', 'mtr = "48 h"'), "devices.valve.mtr"),
    "misplaced-key": ((BETA, f"{BETA}\nsamples = 9"), "sif[1].final_element.samples"),
    "unknown-name": (('device = "plc"', 'device = "plk"'), "sif[1].logic.device"),
    "bad-value": (('"48 h"', "48"), "devices.valve.mttr"),
    "ambiguous": (('"48 h"', '"48 m"'), "devices.valve.mttr"),
    "conflict": (('"1oo2"', '"1oo3"'), "sif[1].final_element.tags"),
    "duplicate": (('"XV-101B"', '"XV-101A"'), "sif[1].final_element.tags"),
    "past-limit": (('"1oo2"', '"1oo201"'), "sif[1].final_element.vote"),
    "syntax": (('"1oo2"', "1oo2"), "vote"),
    "not-found": (("format = 1", 'include = "more.toml"'), "include[1]"),
    "unreadable": (("format = 1", "format = 2"), "format"),
    "not-applicable": (
        (BETA, f'{BETA}\ntest_duration = "4 h"', "[defaults]", '[analysis]\nmethod = "iec61508"\n[defaults]'),
        "sif[1]",
    ),
}


@pytest.mark.parametrize("code", CODES)
def test_each_code_arises_from_a_project_file(code):
    changes, key = MISTAKES[code]
    with pytest.raises(InputError) as refusal:
        sifverify.verify(load_text(edited(STARTER, *changes)))
    assert [(problem.code, problem.key) for problem in refusal.value.problems] == [(code, key)]


def test_an_option_has_the_code_that_its_key_would():
    with pytest.raises(InputError) as refusal:
        load_text(STARTER).with_analysis(samples="2,000", error_factor=101)
    found = {problem.key: problem.code for problem in refusal.value.problems}
    assert found == {"samples": "ambiguous", "error_factor": "past-limit"}


def calls(name):
    """Each call of this name in the package, with its place."""
    for file in sorted((ROOT / "sifverify").rglob("*.py")):
        text = file.read_text("utf-8")
        for node in ast.walk(ast.parse(text)) if f"{name}(" in text else ():
            if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] == name:
                yield f"{file.relative_to(ROOT)}:{node.lineno}", node


def names_a_code(call):
    return any(keyword.arg == "code" and ast.unparse(keyword.value) != "'other'" for keyword in call.keywords)


def takes_problems(call):
    """A variable may hold a message, so it counts only where its name says that it does not."""
    given = call.args[0]
    if isinstance(given, ast.List | ast.ListComp | ast.GeneratorExp):
        return True
    return re.fullmatch(r"sorted\(.*|problems|mistakes", ast.unparse(given)) is not None


def test_the_package_makes_no_problem_without_a_code():
    """Everything else that makes one takes the code as an argument that cannot be left out."""
    made = [*calls("Problem"), *((place, call) for place, call in calls("InputError") if not takes_problems(call))]
    assert made
    assert [place for place, call in made if not names_a_code(call)] == []


def test_no_parser_leaves_an_ambiguity_or_a_limit_as_a_bad_value():
    plain = list(calls("ValueError"))
    assert plain
    assert [place for place, call in plain if re.search("ambiguous|past the limit", ast.unparse(call))] == []


def test_the_manual_lists_every_code():
    section = (ROOT / "docs/commands.md").read_text("utf-8").partition("## In Python")[2].partition("\n## ")[0]
    assert re.findall(r"^\| `([a-z-]+)` \|", section, re.MULTILINE) == list(get_args(ProblemCode))


def test_a_caller_need_not_name_a_code():
    problem = Problem("is wrong", "a.toml", 3, "beta")
    assert (str(problem), problem.code) == ("a.toml:3: beta: is wrong", "other")
    assert problem == Problem("is wrong", "a.toml", 3, "beta", code="bad-value")
    assert InputError("is wrong").problems == InputError([Problem("is wrong")]).problems


def test_codes_survive_the_way_to_another_process():
    refusal = pickle.loads(pickle.dumps(InputError("is gone", code="not-found")))
    assert (str(refusal), refusal.problems[0].code) == ("is gone", "not-found")
    value = pickle.loads(pickle.dumps(CodedValueError("ambiguous", "is unclear")))
    assert (str(value), value.code) == ("is unclear", "ambiguous")
