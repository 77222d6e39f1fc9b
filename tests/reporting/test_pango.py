"""The search for Pango on Windows, with empty files in place of the libraries."""

import os
import sys
import tomllib
from types import SimpleNamespace

import pytest
from helpers import ROOT
from packaging.requirements import Requirement

from sifverify.reporting.pdf import pango

FOLDERS = "WEASYPRINT_DLL_DIRECTORIES"
PLACES = {
    "named": "named/libpangoft2-1.0-0.dll",
    "conda": "conda/Library/bin/pangoft2-1.0-0.dll",
    "msys": "msys/libpangoft2-1.0-0.dll",
    "pip": "site/gstreamer_libs/bin/pangoft2-1.0-0.dll",
}


@pytest.fixture
def prepared(tmp_path, monkeypatch):
    """The environment after two searches, as in a worker process, on a machine with Pango in these places."""

    def environment(*places, platform="win32"):
        for file in (tmp_path / PLACES[place] for place in places):
            file.parent.mkdir(parents=True)
            file.touch()
        if "pip" in places:
            (tmp_path / "site/gstreamer_libs/__init__.py").touch()
        monkeypatch.setattr(sys, "path", [str(tmp_path / "site")])
        monkeypatch.setattr(pango, "sys", SimpleNamespace(platform=platform))
        monkeypatch.setattr(pango, "sysconfig", SimpleNamespace(get_path=lambda name: tmp_path / "conda"))
        monkeypatch.setattr(pango, "_USUAL", [str(tmp_path / "msys")])
        monkeypatch.setenv(FOLDERS, f"elsewhere;{tmp_path / 'named'}")
        monkeypatch.setenv("PATH", "before")
        pango.prepare()
        pango.prepare()
        return os.environ[FOLDERS], os.environ["PATH"]

    return environment


@pytest.mark.parametrize("places", [["pip"], ["msys", "pip"], ["conda", "msys", "pip"]])
def test_an_installed_pango_comes_before_that_from_pip(prepared, tmp_path, places):
    folder = (tmp_path / PLACES[places[0]]).parent
    assert prepared(*places) == (str(folder), f"{folder};before")


@pytest.mark.parametrize(("places", "platform"), [(PLACES, "win32"), ([], "win32"), (["pip"], "linux")])
def test_nothing_changes_where_pango_is_named_or_absent_or_off_windows(prepared, tmp_path, places, platform):
    assert prepared(*places, platform=platform) == (f"elsewhere;{tmp_path / 'named'}", "before")


@pytest.mark.parametrize(
    ("platform", "machine", "is_installed"),
    [("win32", "AMD64", True), ("win32", "ARM64", False), ("linux", "x86_64", False), ("darwin", "arm64", False)],
)
def test_pip_brings_pango_on_windows_alone(platform, machine, is_installed):
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    (libraries,) = (entry for entry in map(Requirement, declared) if entry.name == "gstreamer-libs")
    assert libraries.marker.evaluate({"sys_platform": platform, "platform_machine": machine}) == is_installed
