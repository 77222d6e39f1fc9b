import os
import subprocess
import sys

from helpers import ROOT


def test_the_wheel_gives_a_command_that_writes_a_report_anywhere(tmp_path):
    def call(*command, **options):
        return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout

    # This builds the wheel from the source archive, so both must hold the templates.
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    site, work = tmp_path / "site", tmp_path / "Büro 2"
    call(sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--no-compile", "--target", site, wheel)
    assert {path.name for path in site.iterdir() if "info" not in path.name} == {"bin", "sifverify"}
    work.mkdir()
    there = {"cwd": work, "env": {**os.environ, "PYTHONPATH": str(site)}}
    assert call(sys.executable, "-c", "import sifverify; print(sifverify.__file__)", **there).startswith(str(site))
    command = site / "bin/sifverify"
    call(command, "init", **there)
    call(command, "report", ".", "--format", "html", **there)
    page = "from sifverify.workbench.web import app, server; b = server.Bench(server.Path('new'))"
    page += "; print(ascii(app.create_app(b).test_client().get('/').text))"
    assert "Gas separation unit" in call(sys.executable, "-c", page, **there)
    assert "checks against published figures agree" in (work / "report/report.html").read_text("utf-8")
    start = "from sifverify.workbench.web import app, server; b = server.Bench(server.Path('in-service'))"
    start += "; c = app.create_app(b).test_client(); form = {'revision': 0, 'example': 'process-unit-in-service'}"
    start += "; c.post('/do/start-example', data=form); b.draft.save(); print(ascii(c.get('/schedule').text))"
    assert "overdue on 2026-01-01" in call(sys.executable, "-c", start, **there)
    assert "LS-303" in call(command, "schedule", "in-service", **there)
