"""The first two laws on generated hazards, and their rates against a direct integration that uses no fault tree."""

import copy
import math
import random

import numpy as np
import pytest
import tomlkit
from helpers import IDEAL, SOUND, YEAR, close, document, load_text, whole

import sifverify
from sifverify import pipeline

SEEDS = range(25)
PARTS = "abcd"


def generated(seed):
    """Each part has one tag, so equipment that holds the same part shares it."""
    pick = random.Random(seed)
    devices = {
        name: SOUND
        | {
            "hft": 2,
            "lambda_du": f"{pick.randint(100, 4000)} FIT",
            "proof_test_interval": f"{pick.choice([1, 2, 5])} y",
        }
        for name in PARTS
    }

    def equipment(count):
        names = pick.sample(PARTS, count)
        return {"vote": f"{count}oo{count}", "members": [{"device": name, "tags": [f"T-{name}"]} for name in names]}

    safeguards = {f"figure-{i}": {"pfd_avg": pick.choice([0.1, 0.3, 0.02])} for i in range(2)}
    safeguards |= {f"equipment-{i}": equipment(2) | {"kind": pick.choice(["relief", "alarm"])} for i in range(2)}
    causes = []
    for number in range(3):
        credited, cut = pick.sample(sorted(safeguards), pick.randint(0, 3)), pick.randint(0, 3)
        covered = number == 0 or pick.random() < 0.8
        rate = pick.uniform(0.001, 0.04) * (1 if covered else 0.01)
        layers = {"before": credited[:cut], "after": credited[cut:], "covered": covered}
        causes.append({"name": f"C{number}", "rate": f"{rate} /y", "enabling": {"on": pick.uniform(0.1, 1)}, **layers})
    harm = {"name": "Harm", "tolerable_rate": f"{10 ** pick.uniform(-5, -3)} /y", "modifiers": {"near": 0.5}}
    hazard = {"id": "H", "sif": "F", "causes": causes, "consequences": [harm]}
    return document([], IDEAL | devices, safeguards=safeguards, hazard=[hazard]) | {
        "sif": [{"id": "F", **whole(equipment(2))}]
    }


def outcome(data):
    results = sifverify.verify(load_text(tomlkit.dumps(data)))
    (hazard,) = results.hazards
    assert pipeline.hazard_results(pipeline.project_of(results), results.sifs) == [hazard]  # as the workbench has it
    return (
        hazard.consequences[0].mitigated_rate,
        hazard.required_rrf or math.inf,
        hazard.verdict,
        results.sifs[0].verdict,
    )


def figure(text):
    return float(text.split()[0])


def by_enumeration(data):
    """Over the 16 states of the parts, at 4,000 instants of the mission."""
    years = (np.arange(4000) + 0.5) / 400
    failed = {
        name: 1 - np.exp(-figure(device["lambda_du"]) * 1e-9 * YEAR * (years % figure(device["proof_test_interval"])))
        for name, device in data["devices"].items()
        if name in PARTS
    }
    states = [{name for bit, name in enumerate(PARTS) if number >> bit & 1} for number in range(16)]
    chances = [np.prod([failed[n] if n in state else 1 - failed[n] for n in PARTS], axis=0).mean() for state in states]

    def down(layer):
        if "pfd_avg" in layer:
            return np.full(16, layer["pfd_avg"])
        is_down = np.array([any(member["device"] in state for member in layer["members"]) for state in states])
        own = is_down @ chances
        further = max(0, (0.1 - own) / (1 - own)) if layer.get("kind") == "alarm" else 0
        return np.where(is_down, 1, further)

    total = 0
    for cause in data["hazard"][0]["causes"]:
        layers = [data["safeguards"][name] for name in cause["before"] + cause["after"]]
        layers += [data["sif"][0]["sensor"]] * cause["covered"]
        all_down = np.prod([np.ones(16), *map(down, layers)], axis=0) @ chances
        total += figure(cause["rate"]) * cause["enabling"]["on"] * all_down
    return 0.5 * total / YEAR


@pytest.mark.parametrize("seed", SEEDS)
def test_the_mitigated_rate_is_that_of_a_direct_integration(seed):
    data = generated(seed)
    assert outcome(data)[0] == close(by_enumeration(data), 1e-3)


def reordered(data):
    data["hazard"][0]["causes"].reverse()
    for cause in data["hazard"][0]["causes"]:
        cause["before"].reverse()


def cause_in_halves(data):
    causes = data["hazard"][0]["causes"]
    causes[0]["rate"] = f"{figure(causes[0]['rate']) / 2} /y"
    causes.append(causes[0] | {"name": "The other half"})


def condition_in_the_rate(data):
    for cause in data["hazard"][0]["causes"]:
        cause["rate"] = f"{figure(cause['rate']) * cause.pop('enabling')['on']} /y"


def equipment_as_a_shared_group(data):
    own = data["safeguards"]["equipment-0"]
    data["groups"] = {"g": {key: own.pop(key) for key in ("vote", "members")}}
    own["use"] = "g"


@pytest.mark.parametrize("rewrite", [reordered, cause_in_halves, condition_in_the_rate, equipment_as_a_shared_group])
@pytest.mark.parametrize("seed", SEEDS[:10])
def test_one_plant_one_answer(seed, rewrite):
    data = generated(seed)
    rate, rrf, *verdicts = outcome(copy.deepcopy(data))
    rewrite(data)
    assert outcome(data) == (close(rate, 1e-4), close(rrf, 1e-4), *verdicts)


def more_frequent(data):
    cause = data["hazard"][0]["causes"][0]
    cause["rate"] = f"{figure(cause['rate']) * 3} /y"


def one_safeguard_fewer(data):
    for cause in data["hazard"][0]["causes"]:
        del cause["before"][:1]


def not_covered(data):
    data["hazard"][0]["causes"][1]["covered"] = False


def worse_part(data):
    data["devices"]["a"]["lambda_du"] = f"{figure(data['devices']['a']['lambda_du']) * 2} FIT"


@pytest.mark.parametrize("worsen", [more_frequent, one_safeguard_fewer, not_covered, worse_part])
@pytest.mark.parametrize("seed", SEEDS[:10])
def test_worse_never_looks_better(seed, worsen):
    data = generated(seed)
    rate, _, verdict, _ = outcome(copy.deepcopy(data))
    worsen(data)
    worse_rate, _, worse_verdict, _ = outcome(data)
    assert worse_rate >= 0.99 * rate
    assert worse_verdict == "fail" or verdict != "fail"  # a blocker may go with the safeguard that raised it
