"""The tutorial, followed as it is written: its files are saved, its commands run, and what it shows is printed."""

import re
import shlex
from pathlib import Path

from helpers import ROOT, need_pango, run

PAGE = (ROOT / "docs/tutorial.md").read_text("utf-8")
STEPS = re.findall(r"```(\w*)\n(.*?)```", PAGE, re.DOTALL)
PROJECT = Path("plant/project.toml")


def write(block):
    """A block that starts with a table's name replaces that table, and any other the whole file."""
    if block.startswith("["):
        table = re.escape(block.splitlines()[0]) + r"\n(?:.+\n)*"
        block, count = re.subn(table, lambda _: block, PROJECT.read_text("utf-8"))
        assert count == 1
    PROJECT.write_text(block, "utf-8")


def squeezed(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def follow(block):
    """A command with no answer on the page may print anything."""
    command, *shown = squeezed(block)
    prompt, program, *arguments = shlex.split(command)
    assert (prompt, program) == ("$", "sifverify")
    outcome = run(*arguments)
    pattern = "".join(r"(?:.*\n)*" if line == "…" else re.escape(line) + "\n" for line in shown or ["…"])
    assert re.fullmatch(pattern, "".join(f"{line}\n" for line in squeezed(outcome.stdout))), outcome.stdout
    return arguments[0], outcome.exit_code


def followed(steps):
    outcomes = [{"toml": write, "console": follow}[language](block) for language, block in steps]
    return list(filter(None, outcomes))


def test_up_to_a_function_that_passes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    report = next(number for number, (_, block) in enumerate(STEPS) if block.startswith("$ sifverify report"))
    assert followed(STEPS[:report]) == [
        ("init", 0),
        ("check", 0),
        ("verify", 1),
        ("explain", 1),
        ("optimize", 0),
        ("verify", 0),
    ]


def test_on_to_the_report_and_its_audit(tmp_path, monkeypatch):
    need_pango()
    monkeypatch.chdir(tmp_path)
    assert followed(STEPS)[-3:] == [("report", 0), ("audit", 0), ("audit", 0)]
    assert {file.name for file in Path("report").iterdir()} == {"report.pdf", "report.html", "results.json"}


def test_from_excel_to_a_report(tmp_path, monkeypatch):
    need_pango()
    monkeypatch.chdir(tmp_path)
    steps = re.findall(r"```(\w*)\n(.*?)```", (ROOT / "docs/spreadsheets.md").read_text("utf-8"), re.DOTALL)
    names, outcomes = iter(("devices.csv", "functions.csv", "project.toml")), []
    for language, block in steps:
        if language == "console":
            outcomes.append(follow(block))
        else:
            Path(next(names)).write_text(block, "utf-8")
    assert outcomes == [("import", 0), ("import", 0), ("verify", 0), ("report", 0)]
    assert run("audit", "report/report.pdf", "--against", "project.toml").exit_code == 0
