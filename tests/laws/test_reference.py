"""The package against the reference calculation."""

import pytest
from helpers import close
from reference import figures

from laws.plants import plant, seeds, shown


@pytest.mark.parametrize("seed", seeds(100))
def test_the_package_gives_the_figures_of_the_reference(seed):
    """The manual promises 0.1 % of its definitions, which the reference follows."""
    project, found = plant(seed)
    for key, value in figures(project, project["sif"][0]).items():
        assert getattr(found, key) == (None if value is None else close(value, 1e-3)), f"{key}\n{shown(project)}"
