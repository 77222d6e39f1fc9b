"""The package against the reference calculation, and that against figures from elsewhere."""

import csv
import tomllib

import pytest
from helpers import ROOT, close, document
from reference import figures

from laws.plants import FIGURES, plant, seeds, shown

FEATURES = tomllib.loads((ROOT / "tests/methods/features.toml").read_text("utf-8"))
ROWS = {row["id"]: row for row in csv.DictReader((ROOT / "tests/methods/features.csv").read_text().splitlines())}


@pytest.mark.parametrize("seed", seeds(100))
def test_the_package_gives_the_figures_of_the_reference(seed):
    """The manual promises 0.1 % of its definitions, which the reference follows."""
    project, found = plant(seed)
    for key, value in figures(project, project["sif"][0]).items():
        assert getattr(found, key) == (None if value is None else close(value, 1e-3)), f"{key}\n{shown(project)}"


@pytest.mark.parametrize("sif", FEATURES["sif"], ids=lambda sif: sif["id"])
def test_the_reference_gives_the_stored_figures(sif):
    """features.csv has five digits. Its rows with unlike members are the reference's own, and the rest are not."""
    found, row = figures(FEATURES, sif), ROWS[sif["id"]]
    assert found == {key: close(float(row[key]), 2e-4) if row[key] else None for key in FIGURES}


@pytest.mark.parametrize(("vote", "expected"), [("1oo1", 1 / 2), ("1oo2", 1 / 3), ("2oo3", 1), ("1oo3", 1 / 4)])
def test_the_reference_gives_the_closed_forms(vote, expected):
    """With K failures needed, PFDavg is (N choose K)·(λT)^K/(K + 1) to first order. Here λT is 1e-5."""
    project = document({"sensor": {"vote": vote, "device": "d", "beta": 0}}, {"d": {"lambda_du": "1e-5 /y"}})
    k = int(vote[-1]) - int(vote[0]) + 1
    assert figures(project, project["sif"][0])["pfd_avg"] == close(expected * 1e-5**k, 1e-4)
