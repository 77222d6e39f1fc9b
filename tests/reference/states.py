"""Every state that independent events can lead to, with its probability at each instant.

A state is two sets of names: what is down for any reason, and what is down by a fault that `degrade` switches out.
"""

from collections import defaultdict
from functools import cache

import numpy as np

from reference.structure import Channel, channels_in, votes_in

NOTHING = frozenset()


def names_in(group):
    return {part.name for part in votes_in(group) + channels_in(group)}


def clusters(groups, events):
    """The groups in lists that no event links, each with its events. They are independent of one another."""
    found = [[group] for group in groups]
    for fails in {event.fails for event in events}:
        linked = [cluster for cluster in found if any(fails & names_in(group) for group in cluster)]
        found = [cluster for cluster in found if cluster not in linked] + [[g for cluster in linked for g in cluster]]
    names = [set().union(*map(names_in, cluster)) for cluster in found]
    return [(cluster, [e for e in events if e.fails & own]) for cluster, own in zip(found, names, strict=True)]


def effect(event):
    return event.fails, event.fails if event.kind == "degraded" else NOTHING


def after(state, change):
    return state[0] | change[0], state[1] | change[1]


def probabilities(events, times):
    """Events with the same effect are joined, and then each effect in turn is there or not."""
    chances = defaultdict(float)
    for event in events:
        chances[effect(event)] += (1 - chances[effect(event)]) * event.probability(times)
    states = {(NOTHING, NOTHING): np.ones(len(times))}
    for change, chance in chances.items():
        if not chance.any():
            continue
        before, states = states, defaultdict(float)
        for state, probability in before.items():
            states[state] += probability * (1 - chance)
            states[after(state, change)] += probability * chance
    return states


@cache
def defeated(part, down):
    if part.name in down:
        return True
    return not isinstance(part, Channel) and sum(defeated(p, down) for p in part.parts) >= part.k


def dangerous(group, state):
    """Defeated, and not shut down by detected faults alone."""
    return defeated(group, state[0]) and not defeated(group, state[1])


def curves(groups, events, times):
    """Q(t) and w(t) of groups in series. w(t) counts the steps from a working state to a dangerous one."""
    q, w = np.zeros(len(times)), np.zeros(len(times))
    for cluster, own in clusters(groups, events):
        rates = defaultdict(float)
        for event in own:
            rates[effect(event)] += event.rate(times)
        own_q, own_w = np.zeros(len(times)), np.zeros(len(times))
        for state, probability in probabilities(own, times).items():
            if any(dangerous(group, state) for group in cluster):
                own_q += probability
                continue
            working = [group for group in cluster if not defeated(group, state[0])]
            steps = [rate for change, rate in rates.items() if any(dangerous(g, after(state, change)) for g in working)]
            own_w += probability * sum(steps)
        q, w = q + (1 - q) * own_q, w * (1 - own_q) + own_w * (1 - q)
    defeated.cache_clear()
    return q, w


def with_layers(subsystems, layers, events, times):
    """The probability that some subsystem and every layer are failed."""
    both, layers_only = np.zeros(len(times)), np.ones(len(times))
    for cluster, own in clusters(subsystems + layers, events):
        own_both, own_layers_only = np.zeros(len(times)), np.zeros(len(times))
        for state, probability in probabilities(own, times).items():
            if not all(dangerous(group, state) for group in cluster if group in layers):
                continue
            if any(dangerous(group, state) for group in cluster if group in subsystems):
                own_both += probability
            else:
                own_layers_only += probability
        both, layers_only = both * (own_both + own_layers_only) + layers_only * own_both, layers_only * own_layers_only
    defeated.cache_clear()
    return both
