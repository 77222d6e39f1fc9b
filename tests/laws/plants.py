"""What the tests of the laws share: seeds, and projects with targets near their figures."""

import copy
import os
import random
from functools import cache

import tomlkit
from helpers import load_text

import sifverify
from laws.generator import generate

FIGURES = ("pfd_avg", "pfh", "expected_failures", "mdt", "spurious_trip_rate", "hazard_rate", "combined_pfd_avg")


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
    if "target_csu" in sif:
        sif["target_csu"] = min(0.9, found.csu * random.Random(f"csu {seed}").choice([0.97, 1.03, 2]))
    if pick.random() < 0.15 and found.hazard_rate:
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
