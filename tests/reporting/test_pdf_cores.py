"""What makes the PDF quick leaves its bytes as they are."""

import gc
from types import SimpleNamespace

import pytest
from helpers import PROJECTS, need_pango, run

from sifverify.reporting.pdf import document
from sifverify.workers import Workers, collecting_afterwards

pytestmark = pytest.mark.xdist_group("pdf-speed")


@pytest.fixture(autouse=True)
def pango():
    need_pango()


def pdf(project, folder, *options):
    run("report", project, "--output", folder, "--format", "pdf", *options)
    return (folder / "report.pdf").read_bytes()


def test_the_collector_is_left_as_it_was_after_a_failure():
    with pytest.raises(KeyError), collecting_afterwards():
        raise KeyError
    assert (gc.isenabled(), gc.get_freeze_count()) == (True, 0)


def test_one_core_and_two_give_the_same_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(document, "_FUNCTIONS_AT_ONCE", 1)
    assert len({pdf(PROJECTS / "railway", tmp_path / jobs, "--jobs", jobs) for jobs in "12"}) == 1


@pytest.mark.parametrize(
    ("functions", "asked", "jobs", "parts"),
    [(11, None, None, 3), (12, None, 6, 12), (12, 1, 1, 12), (200, None, 6, 50)],
)
def test_all_cores_set_a_dozen_functions_or_more(monkeypatch, functions, asked, jobs, parts):
    def stop(workers, task, job, texts):
        raise StopIteration(workers.jobs, len(texts))

    monkeypatch.setattr("joblib.cpu_count", lambda: 6)
    monkeypatch.setattr(Workers, "map", stop)
    dossier = SimpleNamespace(results=None, project=SimpleNamespace(style=SimpleNamespace(font=None)))
    report = SimpleNamespace(dossier=dossier, sections=[""] * functions, render=lambda **_: "")
    with pytest.raises(StopIteration) as stopped:
        document.as_pdf(report, {}, Workers(asked))
    assert stopped.value.args == (jobs, parts)
