"""A damaged file gives a located refusal or a valid result, and never another exception."""

import io
import random
import re
import zipfile
from functools import cache

import pytest
import tomlkit
from helpers import PROJECTS, STARTER, load_text, random_document, run, saved

import sifverify
from sifverify.exchange.project_workbook import project_workbook
from sifverify.project.loading import load_files
from sifverify.project.read.files import MemoryFiles
from sifverify.results.reading import read_results

SCRAPS = [
    b"",
    b"\0",
    b"\xff",
    b'"',
    b"[",
    b"]]",
    b"{",
    b",",
    b";",
    b"\n",
    b"=",
    b"0",
    b"-",
    b"e99",
    b"nan",
    b"true",
    b".",
]
ODD_VALUES = [
    0,
    -1,
    1,
    1e300,
    "",
    "none",
    "1e-20 /h",
    "1 /h",
    "100 %",
    "1 s",
    "200 y",
    "1oo1",
    True,
    [],
    [[]],
    {},
    [{}],
]
ODD_VALUES += [{"value": 0}, {"value": 1, "low": 0, "high": 1}, "continuous", "d0", ["d0", "d0"]]


def damaged(content, pick):
    for _ in range(pick.randint(1, 3)):
        at = pick.randrange(len(content) + 1)
        lines = content.split(b"\n")
        moved = pick.randrange(len(lines))
        content = pick.choice(
            [
                content[:at] + pick.choice(SCRAPS) + content[at + pick.randint(0, 4) :],
                content[:at] + pick.choice(SCRAPS) + content[at + pick.randint(0, 4) :],
                b"\n".join(lines[:moved] + lines[moved + 1 :]),
                b"\n".join([*lines[:moved], pick.choice(lines), *lines[moved:]]),
                content[: max(at, len(content) * 3 // 4)],
            ]
        )
    return content


def assert_refused_or_valid(content):
    try:
        results = sifverify.verify(load_files(MemoryFiles({"project.toml": content})).with_analysis(samples=200))
    except sifverify.InputError as refusal:
        assert all(p.file == "project.toml" and p.line for p in refusal.problems), refusal
    else:
        assert read_results(results.to_json().encode(), "results").sifs == results.sifs
        assert all(0 <= f.pfd_avg <= 1 and f.pfh >= 0 for f in results.sifs)


@pytest.mark.parametrize("seed", range(10))
def test_damaged_text(seed):
    pick = random.Random(seed)
    original = re.sub(r" *#.*", "", (PROJECTS / "layers/project.toml").read_text("utf-8") if seed % 2 else STARTER)
    for _ in range(20):
        assert_refused_or_valid(damaged(original.encode(), pick))


def slots(node):
    for key in list(node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ()):
        yield node, key
        yield from slots(node[key])


@pytest.mark.parametrize("seed", range(10))
def test_odd_values(seed):
    pick = random.Random(seed)
    for number in range(20):
        data = random_document(20 * seed + number, any_structure=number % 2)
        data["analysis"]["method"] = pick.choice(["fault_tree"] if number % 2 else ["iec61508", "pds"])
        data["sif"][0]["demand_rate"] = pick.choice(["0.1 /y", "10 /y", "continuous"])
        node, key = pick.choice(list(slots(data)))
        node[key] = pick.choice(ODD_VALUES)
        assert_refused_or_valid(tomlkit.dumps(data).encode())


@cache
def workbook():
    return project_workbook(load_text(STARTER))


def damaged_inside(content, pick):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
        victim = pick.choice(source.namelist())
        for name in source.namelist():
            target.writestr(name, damaged(source.read(name), pick) if name == victim else source.read(name))
    return result.getvalue()


TABLES = b"""Device,lambda_du [FIT],lambda_dd [FIT],PTC,Type,SC
transmitter,125.5,600,95 %,B,3
valve,1250,0,90 %,A,3

SIF,SIL,Demand rate (1/y),Subsystem,Arch,Device,Tags,beta,TI (months)
SIF-1,2,0.1,Sensor,2oo3,transmitter,"PT-1A, PT-1B, PT-1C",5 %,12
SIF-1,2,0.1,Final element,1oo2,valve,"XV-1, XV-2",10 %,6
"""


@pytest.mark.parametrize("seed", range(6))
def test_damaged_spreadsheets(tmp_path, seed):
    pick = random.Random(seed)
    for number in range(25):
        file = tmp_path / ("tables.csv" if number % 5 else "tables.xlsx")
        file.write_bytes(
            damaged(TABLES, pick) if number % 5 else pick.choice([damaged, damaged_inside])(workbook(), pick)
        )
        outcome = run("import", file, "--output", tmp_path / str(number))
        assert (outcome.exit_code, (tmp_path / str(number)).exists()) in ((0, True), (2, False))
        assert outcome.exit_code == 0 or all(line.startswith(str(file)) for line in outcome.stderr.splitlines())


def test_damaged_results(tmp_path):
    pick, sound = random.Random(0), sifverify.verify(load_text(STARTER)).to_json()
    old, new = tmp_path / "old.json", saved(tmp_path, sound, "new.json")
    for content in (sound.replace("100.0", "NaN").encode(), *(damaged(sound.encode(), pick) for _ in range(60))):
        old.write_bytes(content)
        outcome = run("diff", old, new)
        assert outcome.exit_code in (0, 1) or outcome.stderr.startswith(str(old))
