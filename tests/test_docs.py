"""The manual's examples run, and its links and lists are whole."""

import re
import runpy

import pytest
from helpers import ROOT, load_text, run

import sifverify
from sifverify.cli.main import main
from sifverify.project.format.keys import KEYS
from sifverify.studies.selftest import selftest

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def page(name):
    return (ROOT / name).read_text("utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


@pytest.mark.parametrize("file", PAGES, ids=lambda file: file.name)
def test_links_lead_somewhere(file):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", file.read_text("utf-8")):
        target = file.parent / path if path else file
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_readme_and_the_python_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("init", "plant")
    assert run("verify", "plant").stdout in page("README.md")
    assert f"{len(selftest())} published figures" in page("README.md")
    exec(blocks("docs/commands.md", "python")[0])
    assert (tmp_path / "report/report.html").exists()


def test_the_example_project_passes():
    assert sifverify.verify(load_text(blocks("docs/project-file.md", "toml")[0])).sifs[0].verdict == "pass"


def test_every_key_and_command_is_described():
    text = page("docs/project-file.md")
    assert text == runpy.run_path(ROOT / "tools/key_tables.py")["current"](text), "run make baselines"
    assert set(re.findall(r"^\| \**`(\w+)`", text, re.MULTILINE)) == set(KEYS)
    assert all(f"| `{name}" in page("docs/commands.md") for name in main.commands)
