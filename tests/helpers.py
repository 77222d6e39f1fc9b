"""What many tests share: projects made from text, and seeded random functions. All failure data here are made up."""

import os
import random
import shutil
from pathlib import Path

import pytest
import tomlkit
from click.testing import CliRunner

import sifverify
from sifverify.cli.main import main
from sifverify.errors import InputError
from sifverify.project.loading import load_files
from sifverify.project.read.files import MemoryFiles

ROOT = Path(__file__).parent.parent
PROJECTS = ROOT / "projects"
EXAMPLES = sorted(path.name for path in PROJECTS.iterdir() if path.is_dir())
STARTER = (ROOT / "sifverify/project/starter.toml").read_text("utf-8")
YEAR = 8760.0
QUIET_CHROMIUM = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]

# A device with all its evidence, so that a function made of it can pass.
SOUND = {"type": "A", "sc": 4, "source": "made up", "proof_test_coverage": "100 %", "lambda_s": 0}


def close(value, rel=1e-6):
    """pytest.approx without its absolute tolerance, which would let any small probability pass."""
    return pytest.approx(value, rel=rel, abs=0)


def lacks(program):
    """A machine without a program skips the test, but CI must have it."""
    if os.environ.get("CI"):
        pytest.fail(f"CI must install {program}")
    pytest.skip(f"{program} is not installed")


def need(program):
    """The path of a system program."""
    return shutil.which(program) or lacks(program)


def need_pango():
    from sifverify.reporting.pdf import typesetting

    try:
        typesetting.weasyprint()
    except sifverify.MachineError:
        if os.environ.get("CI"):
            raise
        pytest.skip("Pango is not installed")


def load_text(text, **others):
    return load_files(MemoryFiles({"project.toml": text.encode(), **others}))


def document(sifs, devices, defaults=None, analysis=None, **top):
    """A project as a dict. Bands are off and repairs take no time, unless it says otherwise."""
    sifs = [sifs] if isinstance(sifs, dict) else sifs
    return {
        "project": {"name": "Test"},
        "analysis": {"samples": 0, **(analysis or {})},
        "defaults": {"mission_time": "10 y", "proof_test_interval": "1 y", "mttr": 0, **(defaults or {})},
        "devices": devices,
        **top,
        "sif": [{"id": f"F{i}", "target_sil": 1, "demand_rate": "0.1 /y", **sif} for i, sif in enumerate(sifs, 1)],
    }


def text(*args, **kwargs):
    return tomlkit.dumps(document(*args, **kwargs))


def project(*args, **kwargs):
    return load_text(text(*args, **kwargs))


def function(*args, **kwargs):
    return project(*args, **kwargs).functions[0]


def result(*args, cross_check=False, **kwargs):
    return sifverify.verify(project(*args, **kwargs), cross_check=cross_check).sifs[0]


def whole(sensor, **sif):
    """A function that is complete, with a logic and a final element that cannot fail or limit it."""
    return {"sensor": sensor, "logic": "none", "final_element": {"device": "ideal"}, **sif}


IDEAL = {"ideal": {**SOUND, "lambda_du": 0, "sff": 1, "hft": 2, "response_time": 0}}


def refused(toml, **others):
    with pytest.raises(InputError) as refusal:
        load_text(toml, **others)
    return refusal.value.problems


def problems(toml, **others):
    """As they are printed, for tests of their wording."""
    return [str(problem) for problem in refused(toml, **others)]


def codes(outcome, level=None):
    return {finding.code for finding in outcome.findings if level in (None, finding.level)}


def random_document(seed, any_structure=False):
    """A plausible function. With `any_structure` it also has what only the fault tree and the Petri net take."""
    pick = random.Random(seed)
    devices = {}

    def device():
        name = f"d{len(devices)}"
        devices[name] = {
            "lambda_du": f"{10 ** pick.uniform(1.5, 3.5):.4g} FIT",
            "lambda_dd": f"{pick.choice([0, 10 ** pick.uniform(2, 3.7)]):.4g} FIT",
            "lambda_s": f"{10 ** pick.uniform(2, 3.3):.4g} FIT",
            "proof_test_coverage": pick.choice([1, 0.95, 0.8]),
            "partial_test_coverage": 0.6,
            "mttr": pick.choice(["8 h", "24 h", "72 h"]),
        }
        return name

    def identical(most=4):
        n = pick.randint(1, most)
        group = {
            "vote": f"{pick.randint(1, n)}oo{n}",
            "device": [device() for _ in range(pick.choice([1, 1, 2, 3]))],
            "beta": pick.choice([0.02, 0.05, 0.1]),
            "ccf_model": pick.choice(["beta", "iec61508", "pds2013"]),
            "proof_test_interval": pick.choice(["6 mo", "1 y", "2 y"]),
            "detected_faults": pick.choice(["repair", "degrade", "vote_to_trip"]),
        }
        options = {"partial_test_interval": "3 mo", "overhaul_interval": "4 y", "diagnostic_interval": "24 h"}
        if n <= 3:
            options["test_regime"] = "staggered"
        if any_structure:
            options |= {"test_duration": "4 h", "test_regime": pick.choice(["staggered", "independent"])}
        return group | {key: value for key, value in options.items() if pick.random() < 0.3}

    sif = {name: identical() for name in ("sensor", "logic", "final_element")[: pick.randint(1, 3)]}
    if any_structure and pick.random() < 0.6:
        sif["sensor"] = {
            "vote": pick.choice(["1oo3", "2oo3"]),
            "beta": 0.02,
            "members": [identical(2) for _ in range(3)],
        }
    if any_structure and pick.random() < 0.4:
        switch, pairs = device(), (["A", "B"], ["B", "C"], ["C", "D"])
        members = [{"vote": "2oo2", "device": switch, "tags": tags} for tags in pairs]
        sif["logic"] = {"vote": "1oo3", "beta": 0.001, "members": members}
        sif["common_cause"] = [{"device": switch, "tags": ["A", "D"], "beta": 0.05}]
    return document(sif, devices, {"mission_time": pick.choice(["8 y", "12 y"])})


def random_function(seed, any_structure=False):
    return load_text(tomlkit.dumps(random_document(seed, any_structure))).functions[0]


def run(*arguments):
    """The command line, in this process. The outcome has `exit_code`, `stdout` and `stderr`."""
    outcome = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert "Traceback" not in outcome.stderr, outcome.stderr
    return outcome


def edited(text, *pairs):
    """The text with each old part, which must be there, replaced by the new one after it."""
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def saved(folder, text=STARTER, name="project.toml"):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8", newline="\n")
    return folder / name


def flat(node, path=()):
    if isinstance(node, dict | list):
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            yield from flat(value, (*path, key))
    else:
        yield path, node
