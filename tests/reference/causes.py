"""Which failures strike several channels at once (docs/common-cause.md).

Each function takes `ways`, one of the functions of `failures`, and `key`, the setting that holds its β. A cause is a
pair: the names of the channels or the vote that it fails, and its failures.
"""

from dataclasses import replace
from itertools import combinations
from math import comb, isclose
from statistics import geometric_mean

from reference.failures import Detected, Hidden, exposure, scaled, total_rate
from reference.quantities import fraction
from reference.structure import Channel, beta_of, channels_in, first, items_in, model_of, votes_in

# C of 1ooN, 2ooN and so on, for each N.
TABLES = {
    "iec61508": {2: [1], 3: [0.5, 1.5], 4: [0.3, 0.6, 1.75], 5: [0.2, 0.4, 0.8, 2]},
    "pds2013": {2: [1], 3: [0.5, 2], 4: [0.3, 1.1, 2.8], 5: [0.2, 0.8, 1.6, 3.6], 6: [0.15, 0.6, 1.2, 1.9, 4.5]},
    "pds2006": {2: [1], 3: [0.3, 2.4], 4: [0.15, 0.75, 4], 5: [0.08, 0.45, 1.2, 6]},
}
MOST_DANGEROUS_FIRST = ["repair", "degrade", "vote_to_trip"]


def factor(model, m, n, stated=None):
    """C of MooN."""
    if stated is not None:
        return stated
    return 1 if model == "beta" else [0, *TABLES[model][n]][m]


def subsets(items, model, stated=None):
    """Each subset that fails together, with its rate as a multiple of β·λ."""
    n = len(items)
    if model == "beta" or stated is not None:
        return [(items, factor(model, 1, n, stated))]
    return [
        (subset, (factor(model, n - k + 1, n) - factor(model, n - k, n)) / comb(n, k))
        for k in range(2, n + 1)
        for subset in combinations(items, k)
    ]


def alike(group):
    """For identical channels or alike members, each device's items across the vote. Otherwise None."""
    if any(inner.redundant for part in group.parts for inner in votes_in(part)):
        return None
    names = [channel.name for channel in channels_in(group)]
    legs = [sorted(items_in(part), key=lambda item: (item.device, repr(item.settings))) for part in group.parts]
    kinds = {tuple((item.device, item.settings) for item in leg) for leg in legs}
    return list(zip(*legs, strict=True)) if len(kinds) == 1 and len(set(names)) == len(names) else None


def revealed_by_any(items, ways):
    """The failures of identical items that fail together: a test of any one of them reveals a hidden one."""
    return [
        replace(same[0], dates=frozenset().union(*(one.dates for one in same)))
        if isinstance(same[0], Hidden)
        else same[0]
        for same in zip(*map(ways, items), strict=True)
    ]


def among_identical(group, items, ways, key):
    model, stated = model_of(group, items[0]), group.tables[0].get("ccf_factor")
    if items[0].settings.test_regime == "staggered":
        shares = subsets(items, model, stated)
    else:
        shares = [(items, factor(model, group.m, group.n, stated))]
    beta = beta_of(group, items[0], key)
    return [(subset, scaled(revealed_by_any(subset, ways), share * beta)) for subset, share in shares]


def mixture(members, rate, wanted_exposure):
    """Failures of the longest- and the shortest-waiting members, weighted to give a rate and an exposure."""
    members = [failures for failures in members if total_rate(failures)]
    waits = [exposure(failures) / total_rate(failures) for failures in members]
    longest, shortest = max(waits), min(waits)
    weight = 1 if isclose(longest, shortest) else (wanted_exposure / rate - shortest) / (longest - shortest)
    mixed = []
    for wait, share in [(longest, weight), (shortest, 1 - weight)]:
        equals = [failures for failures, own in zip(members, waits, strict=True) if isclose(own, wait)]
        for failures in equals:
            mixed += scaled(failures, share * rate / len(equals) / total_rate(failures))
    return mixed


def pooled(members, k, c_beta=None):
    """One set of failures for a vote that K of its members defeat. Without `c_beta`, it stands for a nested vote."""

    def pool(figure):
        highest = sorted(map(figure, members))[-k:]
        mean = geometric_mean(highest) if min(highest) > 0 else 0
        return mean if c_beta is None else min(c_beta * mean, *highest)

    return mixture(members, pool(total_rate), pool(exposure)) if pool(total_rate) else []


def as_member(part, ways):
    """The failures that stand for a member: the sum of parts in series, and the pool of redundant ones."""
    if isinstance(part, Channel):
        return [failure for item in part.items for failure in ways(item)]
    inner = [as_member(p, ways) for p in part.parts]
    return pooled(inner, part.k) if part.redundant else [failure for failures in inner for failure in failures]


def pools(items, ways):
    """What is pooled, each as a function like `ways`. Detected faults all take the most dangerous reaction."""
    reactions = [fault.reaction for item in items for fault in ways(item) if isinstance(fault, Detected)]
    if not reactions:
        return [ways]

    def changed(**changes):
        return lambda item: [replace(fault, **changes) for fault in ways(item)]

    def degrading(item):
        return [replace(fault, unnoticed=0) for fault in ways(item) if fault.reaction == "degrade"]

    reaction = min(reactions, key=MOST_DANGEROUS_FIRST.index)
    if reaction == "degrade":  # the wait for the self-test is pooled apart from the repair
        return [changed(reaction="vote_to_trip"), changed(reaction="degrade", unnoticed=0)]
    if reaction == "repair":  # those that degrade still shut the process down together
        return [changed(reaction="repair"), degrading]
    return [changed(reaction=reaction)]


def among_unlike(group, ways, key, stated_factor):
    """β and C are the highest among the devices, and βD the highest among those that have detected faults."""
    items = items_in(group)
    c = max(factor(model_of(group, item), group.m, group.n, stated_factor) for item in items)
    beta = max((beta_of(group, item, key) for item in items if key == "beta" or ways(item)), default=0)
    failures = []
    for pool in pools(items, ways):
        failures += pooled([as_member(part, pool) for part in group.parts], group.k, c * beta)
    return failures


def tested_apart(items):
    own_dates = (item.settings.first_proof_test not in (None, item.settings.proof_test_interval) for item in items)
    return len({item.phase for item in items}) > 1 or any(own_dates)


def among_some_unlike(group, ways, key):
    """The subsets too small to defeat the vote, which count where its members are not tested together."""
    items = items_in(group)
    model = max((model_of(group, item) for item in items), key=lambda model: (factor(model, group.m, group.n), model))
    if "ccf_factor" in group.tables[0] or not tested_apart(items):
        return []
    shares = [(subset, share) for subset, share in subsets(group.parts, model) if len(subset) < group.k]
    return [({part.name for part in subset}, among_unlike(group, ways, key, share)) for subset, share in shares]


def worst_of(items, ways):
    """The failures that a cause across groups takes from its tags."""
    options = [ways(item) for item in items]
    if options[0] and isinstance(options[0][0], Detected):
        faults = [own[0] for own in options]
        return [min(faults, key=lambda f: (MOST_DANGEROUS_FIRST.index(f.reaction), -(f.unnoticed + f.mttr)))]
    return max(options, key=exposure)


def across_groups(groups, ways, key):
    """Each `[[sif.common_cause]]`, over those of its tags that stand in `groups`."""
    sif, defaults = groups[0].sif, groups[0].defaults
    causes = []
    for table in sif.get("common_cause", []):
        found = {item.channel: item for group in groups for item in items_in(group) if item.device == table["device"]}
        items = [found[tag] for tag in table["tags"] if tag in found]
        if len(items) < 2:
            continue
        model = first("ccf_model", [table, sif, items[0].data, defaults], "beta")
        beta = fraction(table.get(key, table["beta"]))
        for subset, share in subsets(items, model, table.get("ccf_factor")):
            causes.append(({item.channel for item in subset}, scaled(worst_of(subset, ways), share * beta)))
    return causes


def divided(groups, ways, key):
    """All the failures of the groups: each item's own, as (item, failures), and the causes."""
    taken = {}  # the β that an item gives to the cause of its vote, for each place where it stands
    shared = {}  # two votes over the same tags share one cause, at the larger rate
    causes = across_groups(groups, ways, key)
    for group in (vote for top in groups for vote in votes_in(top) if vote.redundant):
        if not alike(group):
            causes.append(({group.name}, among_unlike(group, ways, key, group.tables[0].get("ccf_factor"))))
            causes += among_some_unlike(group, ways, key)
            continue
        for items in alike(group):
            taken |= {item: beta_of(group, item, key) for item in items}
            for subset, failures in among_identical(group, items, ways, key):
                names = frozenset(item.name for item in subset)
                shared[names] = max(shared.get(names, []), failures, key=total_rate)
    causes += [({channel for channel, _ in names}, failures) for names, failures in shared.items()]
    return kept(groups, ways, taken), causes


def kept(groups, ways, taken):
    """Each item once, with (1 − β) of its failures for the least β among the places where it stands."""
    places = {}
    for item in (item for group in groups for item in items_in(group)):
        places.setdefault(item.name, []).append(item)
    return [(same[0], scaled(ways(same[0]), 1 - min(taken.get(item, 0) for item in same))) for same in places.values()]
