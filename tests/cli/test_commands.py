import json
import os
import subprocess
import sys
from types import SimpleNamespace

import jsonschema
import pytest
from helpers import PROJECTS, ROOT, STARTER, edited, run, saved

import sifverify
from sifverify.cli import console


def in_a_process(*arguments, flags=(), **environment):
    command = [sys.executable, *flags, "-m", "sifverify", *arguments]
    return subprocess.run(command, capture_output=True, env={**os.environ, **environment})


def test_a_new_project_passes_without_a_warning(tmp_path):
    assert run("init", tmp_path / "new").exit_code == 0
    assert run("check", tmp_path / "new").stdout == "No problems: 1 function and 4 devices in 1 file.\n"
    assert run("verify", tmp_path / "new", "--strict").exit_code == 0
    line = (tmp_path / "new/project.toml").read_text("utf-8").splitlines()[0]
    assert (tmp_path / "new" / line.removeprefix("#:schema ")).read_text() == run("schema", "project").stdout


def test_init_overwrites_nothing(tmp_path):
    own = saved(tmp_path, "# mine")
    assert (run("init", tmp_path).exit_code, own.read_text()) == (2, "# mine")


@pytest.mark.parametrize("command", ["check", "verify", "report", "optimize"])
def test_a_refused_project_writes_nothing(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, edited(STARTER, '"100 FIT"', "100"))
    outcome = run(command, ".")
    assert (outcome.exit_code, outcome.stdout, len(list(tmp_path.iterdir()))) == (2, "", 1)
    assert outcome.stderr.startswith("project.toml:22: devices.transmitter.lambda_du: ")


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("verify", "nowhere"), "was not found"),
        (("verify", ".", "--sif", "SIF-11"), 'did you mean "SIF-101"'),
        (("verify", ".", "--samples", "1000000"), "limit"),
        (("verify", ".", "--output", "project.toml"), "is a file of the project"),
        (("verify", ".", "--jobs", "0"), "--jobs"),
        (("report", ".", "--format", "docx"), "not a report format"),
        (("report", ".", "--format", "xlsx", "--output", "project.toml"), "where a folder is needed"),
        (("explain", ".", "other"), "there is no function"),
    ],
)
def test_a_wrong_command_line(tmp_path, monkeypatch, arguments, reason):
    monkeypatch.chdir(tmp_path)
    file, outcome = saved(tmp_path), run(*arguments)
    assert (outcome.exit_code, file.read_text("utf-8")) == (2, STARTER)
    assert reason in outcome.stderr


def test_output_is_written_when_a_function_fails(tmp_path):
    options = (
        "--sif",
        "SIF-104",
        "--method",
        "pds",
        "--samples",
        "50",
        "--format",
        "json",
        "--output",
        tmp_path / "r.json",
    )
    assert run("verify", PROJECTS / "process-unit", *options).exit_code == 1
    results = json.loads((tmp_path / "r.json").read_text())
    assert [(f["id"], f["verdict"], f["method"]) for f in results["sifs"]] == [("SIF-104", "fail", "pds")]
    assert (results["analysis"]["samples"], results["analysis"]["functions_left_out"]) == (50, 11)


def test_the_cross_check_fits_the_schema(tmp_path):
    results = json.loads(run("verify", saved(tmp_path), "--cross-check", "--format", "json").stdout)
    jsonschema.validate(results, json.loads(run("schema", "results").stdout))
    assert {"markov", "petri"} < set(results["sifs"][0]["methods"])


def test_explain():
    text = " ".join(run("explain", PROJECTS / "layers", "SIF-1").stdout.split())
    for part in (
        "mttr 8 h built-in",
        "proof_test_coverage 95 % defaults",
        "Minimal cut set",
        "Fussell-Vesely Birnbaum",
        "Product of the separate averages (optimistic)",
        "Q(t) peaks at",
        "transmitter.lambda_du",
    ):
        assert part in text
    found = json.loads(run("explain", PROJECTS / "layers", "SIF-1", "--format", "json").stdout)
    assert max(found["curve"]["unavailability"]["function"]) == pytest.approx(
        found["contributors"]["peak_pfd"], rel=1e-4
    )


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_console_that_cannot_print_greek(tmp_path, encoding):
    done = in_a_process("explain", saved(tmp_path), "SIF-101", PYTHONIOENCODING=encoding)
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"lambda_DU 100 FIT" in done.stdout or "λDU 100 FIT".encode() in done.stdout  # click takes ASCII for UTF-8


def test_help_imports_no_numpy():
    done = in_a_process("--help", flags=("-X", "importtime"))
    assert b"selftest" in done.stdout
    assert b"click" in done.stderr and b"numpy" not in done.stderr


def test_a_long_run_shows_progress_on_standard_error(monkeypatch):
    monkeypatch.setattr("sifverify.cli.console._LOG_EVERY", 0.0)
    outcome = run("verify", PROJECTS / "railway", "--format", "json")
    assert outcome.stderr == "Verifying: 1 of 2\nVerifying: 2 of 2\n"
    assert len(json.loads(outcome.stdout)["sifs"]) == 2


def test_progress_off_a_terminal_is_one_line_every_few_seconds(monkeypatch, capsys):
    """On a made-up clock: 1,000 steps of two tasks take 20 seconds."""
    clock = SimpleNamespace(monotonic=lambda: step / 50)
    monkeypatch.setattr(console, "time", clock)
    step = 0
    with console.progress() as show:
        for step in range(1, 1001):
            show(("Verifying", "Drawing")[step % 2], step, 1000)
    assert capsys.readouterr().err.splitlines() == [f"Verifying: {done} of 1000" for done in (250, 500, 750, 1000)]


@pytest.mark.parametrize("kind", ["project", "results"])
def test_the_schemas_are_current(kind):
    assert (ROOT / f"schemas/{kind}.schema.json").read_text() == run("schema", kind).stdout


def test_the_library_neither_prints_nor_exits(tmp_path, capsys):
    results = sifverify.verify(sifverify.load(saved(tmp_path)))
    written = sifverify.report(results, tmp_path / "out", formats=["html"])
    assert [path.name for path in written] == ["report.html", "results.json"]
    assert written[1].read_text() == results.to_json()
    with pytest.raises(sifverify.InputError):
        sifverify.load(tmp_path / "out")
    assert capsys.readouterr() == ("", "")
