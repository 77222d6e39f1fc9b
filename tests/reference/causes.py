"""Which failures strike several channels at once (docs/common-cause.md).

Each function takes `ways`, one of the functions of `failures`, and `key`, the setting that holds its β. A cause is a
pair: the names of the channels or the vote that it fails, and its failures.
"""

from dataclasses import replace
from math import isclose
from statistics import geometric_mean

from reference.failures import Detected, Hidden, detected, exposure, scaled, total_rate
from reference.shares import beta_across, beta_of, factor, model_across, model_of, subsets, subsets_in_vote
from reference.structure import Channel, channels_in, distinct, holding, items_in, votes_in

MOST_DANGEROUS_FIRST = ["repair", "degrade", "vote_to_trip"]


def share_too_much(group):
    """Only single channels may share devices and stay alike, and they may not share all."""
    if len(distinct(items_in(group))) == len(items_in(group)):
        return False
    names = [channel.name for channel in channels_in(group)]
    return len(names) > group.n or len(set(names)) < group.n


def alike(group):
    """For identical channels or alike members, each device's items across the vote. Otherwise None."""
    if any(inner.redundant for part in group.parts for inner in votes_in(part)) or share_too_much(group):
        return None
    legs = [sorted(items_in(part), key=lambda item: (item.device, repr(item.settings))) for part in group.parts]
    kinds = {tuple((item.device, item.settings) for item in leg) for leg in legs}
    return list(zip(*legs, strict=True)) if len(kinds) == 1 else None


def revealed_by_any(items, ways):
    """The failures of identical items that fail together: a test of any one of them reveals a hidden one."""
    return [
        replace(same[0], dates=frozenset().union(*(one.dates for one in same)))
        if isinstance(same[0], Hidden)
        else same[0]
        for same in zip(*map(ways, items), strict=True)
    ]


def among_identical(group, items, ways, key):
    beta, shares = beta_of(group, items[0], key), subsets_in_vote(group, items[0], distinct(items))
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


def unlike_factor(group, stated=True):
    """C of unlike members is the highest among their devices."""
    own = group.tables[0].get("ccf_factor") if stated else None
    return max(factor(model_of(group, item), group.m, group.n, own) for item in items_in(group))


def unlike_beta(group, key):
    """So is β, and βD is the highest among those that have detected faults."""
    return max((beta_of(group, item, key) for item in items_in(group) if key == "beta" or detected(item)), default=0)


def among_unlike(group, ways, key, c):
    failures = []
    for pool in pools(items_in(group), ways):
        failures += pooled([as_member(part, pool) for part in group.parts], group.k, c * unlike_beta(group, key))
    return failures


def tested_apart(items):
    own_dates = (item.settings.first_proof_test not in (None, item.settings.proof_test_interval) for item in items)
    return len({item.phase for item in items}) > 1 or any(own_dates)


def small_subsets(group):
    """Those too small to defeat unlike members. Under a table they count only where the tests are not together."""
    items = items_in(group)
    models = [model_of(group, item) for item in items]
    model = max(models, key=lambda model: (factor(model, group.m, group.n), model.name))
    if "ccf_factor" in group.tables[0] or not (model.always_apart or tested_apart(items)):
        return []
    return [(subset, share) for subset, share in subsets(group.parts, model) if len(subset) < group.k]


def down_time(fault):
    return replace(fault, reaction="repair").wait


def worst_of(items, ways):
    """The failures that a cause across groups takes from its tags."""
    options = [ways(item) for item in items]
    if options[0] and isinstance(options[0][0], Detected):
        faults = [own[0] for own in options]
        return [min(faults, key=lambda f: (MOST_DANGEROUS_FIRST.index(f.reaction), -down_time(f)))]
    return max(options, key=exposure)


def across_groups(groups, key):
    """The subsets of each `[[sif.common_cause]]` among its tags in `groups`, each with its share of λ."""
    found = []
    for table in groups[0].sif.get("common_cause", []):
        tagged = {item.tag: item for group in groups for item in items_in(group) if item.device == table["device"]}
        items = [tagged[tag] for tag in table["tags"] if tag in tagged]
        if len(items) > 1:
            model, beta = model_across(table, groups[0], items[0]), beta_across(table, groups[0], items[0], key)
            found += [(subset, share * beta) for subset, share in subsets(items, model, table.get("ccf_factor"))]
    return found


def divided(groups, ways, key):
    """All the failures of the groups: each item's own, as (item, failures), and the causes."""
    taken = {}  # the β that an item gives to the cause of its vote, for each place where it stands
    shared = {}  # two votes over the same tags share one cause, at the larger rate
    causes = [(holding(groups, items), scaled(worst_of(items, ways), s)) for items, s in across_groups(groups, key)]
    for group in (vote for top in groups for vote in votes_in(top) if vote.redundant):
        if not alike(group):
            for parts, c in [([group], unlike_factor(group)), *small_subsets(group)]:
                causes.append(({part.name for part in parts}, among_unlike(group, ways, key, c)))
            continue
        for items in (items for items in alike(group) if len(distinct(items)) > 1):
            taken |= {item: beta_of(group, item, key) for item in items}
            for subset, failures in among_identical(group, items, ways, key):
                keep_the_larger(shared, groups, items, subset, failures)
    return kept(groups, ways, taken), [*causes, *shared.values()]


def keep_the_larger(shared, groups, items, subset, failures):
    """`items` are all those of the cause. A vote over other tags has another cause, even where a subset is the same."""
    names = frozenset(item.name for item in items), frozenset(item.name for item in subset)
    if names not in shared or total_rate(failures) > total_rate(shared[names][1]):
        shared[names] = holding(groups, subset), failures


def kept(groups, ways, taken):
    """Each item once, with (1 − β) of its failures for the least β among the places where it stands."""
    places = {}
    for item in (item for group in groups for item in items_in(group)):
        places.setdefault(item.name, []).append(item)
    return [(same[0], scaled(ways(same[0]), 1 - min(taken.get(item, 0) for item in same))) for same in places.values()]
