"""The same bytes on one core, on many, and on a Dask cluster on loopback."""

import os
import signal
import socket

import pytest
from distributed import LocalCluster
from helpers import PROJECTS, run

import sifverify
from sifverify import pipeline, workers
from sifverify.errors import MachineError
from sifverify.workers import Workers

pytestmark = pytest.mark.xdist_group("workers")

UNIT = PROJECTS / "process-unit"


@pytest.fixture(scope="module")
def on_one_core():
    return run("verify", UNIT, "--format", "json", "--jobs", "1").stdout


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        yield cluster


def test_many_cores(on_one_core):
    assert run("verify", UNIT, "--format", "json", "--jobs", "2").stdout == on_one_core


def test_other_cores_are_used_only_where_that_pays(monkeypatch):
    def processes():
        return set(Workers(None).map("Asking", lambda _: os.getpid(), range(6)))

    monkeypatch.setattr("joblib.cpu_count", lambda: 2)
    monkeypatch.setattr(workers, "_TRIAL", 0.0)
    monkeypatch.setattr(workers, "_WORTH_SPREADING", 1e9)
    assert processes() == {os.getpid()}
    monkeypatch.setattr(workers, "_WORTH_SPREADING", 0.0)
    assert processes() > {os.getpid()}


def test_a_killed_process_is_the_machines_failure():
    with pytest.raises(MachineError, match="killed"):
        Workers(2).map("Dying", lambda _: os._exit(1), range(4))


def test_a_cluster(cluster, on_one_core):
    assert run("verify", UNIT, "--format", "json", "--scheduler", cluster.scheduler_address).stdout == on_one_core


def test_a_worker_killed_in_mid_run(cluster, on_one_core, tmp_path, monkeypatch):
    sound, mark = pipeline.with_its_hazards, tmp_path / "killed"

    def assess(function, **options):
        if function.id == "SIF-202" and not mark.exists():
            mark.touch()
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
        return sound(function, **options)

    monkeypatch.setattr(pipeline, "with_its_hazards", assess)
    results = pipeline.verify(sifverify.load(UNIT), workers=Workers(scheduler=cluster.scheduler_address))
    assert mark.exists()
    assert results.to_json() == on_one_core


def test_a_worker_with_another_version_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(workers, "__version__", "0.0.1")
    outcome = run("verify", UNIT, "--scheduler", cluster.scheduler_address)
    assert outcome.exit_code == 3
    assert "install one version everywhere" in outcome.stderr


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr(workers, "_CLUSTER_PATIENCE", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        outcome = run("verify", UNIT, "--scheduler", f"tcp://127.0.0.1:{silent.getsockname()[1]}")
    assert (outcome.exit_code, outcome.stdout) == (3, "")
    assert "no Dask scheduler answers" in outcome.stderr
