"""Random small trees with shared tags, against a sum over all the states of their channels."""

import itertools
import random

import numpy as np
import pytest
from helpers import YEAR, close, result


def random_group(pick, tags, depth):
    n = pick.randint(2, 3)
    group = {"vote": f"{pick.randint(1, n)}oo{n}", "beta": 0}
    if depth:
        return {**group, "members": [random_group(pick, tags, pick.randrange(depth)) for _ in range(n)]}
    device = pick.choice(list(tags))
    return {**group, "device": device, "tags": pick.sample(tags[device], n)}


def defeated(group, down):
    inside = [defeated(member, down) for member in group.get("members", ())] + [down[t] for t in group.get("tags", ())]
    return sum(part.astype(int) for part in inside) > len(inside) - int(group["vote"][0])


@pytest.mark.parametrize("seed", range(40))
def test_against_enumeration(seed):
    pick = random.Random(seed)
    tags = {"x": ["A", "B", "C"], "y": ["D", "E", "F"]}
    hidden = {name: pick.uniform(0.01, 0.4) / YEAR for name in tags}
    detected = {name: pick.uniform(0, 3) / YEAR * (seed % 4 > 0) for name in tags}
    reaction, mttr = ("repair", "degrade")[seed % 2], 200.0
    sif = {"sensor": random_group(pick, tags, 2), "final_element": random_group(pick, tags, 1)}
    devices = {name: {"lambda_du": f"{hidden[name]} /h", "lambda_dd": f"{detected[name]} /h"} for name in tags}
    found = result(sif, devices, {"mttr": f"{mttr} h", "mrt": 0, "detected_faults": reaction})

    # Each channel has two events, hidden and detected. One column of `states` is one event.
    channels = [(tag, device) for device in tags for tag in tags[device]]
    states = np.array(list(itertools.product([False, True], repeat=2 * len(channels))))

    def dangerous_and_working(states):
        down = {tag: states[:, 2 * i] | states[:, 2 * i + 1] for i, (tag, _) in enumerate(channels)}
        seen = {tag: states[:, 2 * i + 1] & (reaction == "degrade") for i, (tag, _) in enumerate(channels)}
        return np.any([defeated(group, down) & ~defeated(group, seen) for group in sif.values()], axis=0), down

    nodes, weights = np.polynomial.legendre.leggauss(12)
    times = (nodes + 1) / 2 * YEAR
    rates = [rate[device] for _, device in channels for rate in (hidden, detected)]
    chances = [
        q
        for _, device in channels
        for q in (1 - np.exp(-hidden[device] * times), np.full(12, 1 - 1 / (1 + detected[device] * mttr)))
    ]
    probability = np.prod([np.where(states[:, [i]], q, 1 - q) for i, q in enumerate(chances)], axis=0) @ weights / 2
    dangerous, down = dangerous_and_working(states)
    pfh = 0.0
    for event, rate in enumerate(rates):
        after = states.copy()
        after[:, event] = True
        pfh += rate * probability[~dangerous & dangerous_and_working(after)[0]].sum()

    assert found.pfd_avg == close(probability[dangerous].sum(), 1e-4)
    assert found.pfh == close(pfh, 1e-4)
    faults = sum(failed.astype(int) for failed in down.values())
    assert found.subsystems["sensor"].hft == faults[defeated(sif["sensor"], down)].min() - 1
