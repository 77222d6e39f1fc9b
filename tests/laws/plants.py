"""What the tests of the laws share: seeds, projects with targets near their figures, and ways to walk a project."""

import copy
import os
import random
from functools import cache

import tomlkit
from helpers import load_text
from reference.structure import SUBSYSTEMS, layers_of, subsystems_of, votes_in, written_out

import sifverify
from laws.generator import generate

FIGURES = ("pfd_avg", "pfh", "mdt", "spurious_trip_rate", "hazard_rate", "combined_pfd_avg")


def seeds(usual):
    """So many, or those of SIFVERIFY_SEEDS=FIRST:END."""
    return range(*map(int, os.environ.get("SIFVERIFY_SEEDS", f"0:{usual}").split(":")))


def verified(project, **files):
    return sifverify.verify(load_text(tomlkit.dumps(project), **files)).sifs[0]


def shown(*projects):
    return "\n# ----\n".join(map(tomlkit.dumps, projects))


@cache
def _plant(seed):
    project, pick = generate(seed), random.Random(f"targets {seed}")
    sif, found = project["sif"][0], verified(project)
    sif["target_sil"] = min(3, max(0, (found.sil.by_measure or 0) + pick.choice([-1, -1, 0, 0, 0, 0, 1])))
    margin = pick.choice([0.7, 0.95, 0.98, 1.02, 1.05, 1.3, 3])
    if found.mode == "low":
        sif["target_pfd"] = min(0.9, found.pfd_avg * margin)
    else:
        sif["target_pfh"] = f"{found.vesely_rate * margin * 1e9:.6f} FIT"
    if pick.random() < 0.15:
        sif["tolerable_hazard_rate"] = f"{found.hazard_rate * pick.choice([0.97, 1.5]) * 1e9:.9f} FIT"
    if pick.random() < 0.15 and found.mttfs:
        sif["target_mttfs"] = f"{min(found.mttfs * pick.choice([0.9, 1.03]), 1e8):.0f} h"
    if pick.random() < 0.15:
        sif |= {"mode": found.standard_mode, "mode_reason": "Made up"}
    elif pick.random() < 0.15:
        project["analysis"]["mode_rule"] = "iec61508"
    return project, verified(project)


def plant(seed):
    """A project that the caller may change, and its function's results."""
    project, found = _plant(seed)
    return copy.deepcopy(project), found


def without_use(project):
    """Writes out the shared groups, in place."""
    sif = project["sif"][0]
    sif |= {name: written_out(project, sif[name]) for name in SUBSYSTEMS if "use" in sif[name]}
    project["groups"] = {}
    return project


def votes(project):
    """Every group of a function and its layers, as the reference reads it. Its `name` is its path."""
    sif = project["sif"][0]
    return [vote for top in subsystems_of(project, sif) + layers_of(project, sif) for vote in votes_in(top)]


def table_at(project, path):
    """The table of a path such as `sensor.2` or `layers.1`, in a project without `use`."""
    name, *numbers = path.split(".")
    table = project["sif"][0][name]
    for number in numbers:
        table = (table if isinstance(table, list) else table["members"])[int(number) - 1]
    return table


def stands_once(project, group):
    """Whether none of a group's channels stands anywhere else."""
    names = [part.name for vote in votes(project) for part in vote.parts]
    return all(names.count(part.name) == 1 for part in group.parts)
