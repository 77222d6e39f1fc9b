"""Errors in a proof test, which belong to channels and not to devices (docs/other-failures.md).

A mistake is a triple: the names of the channels or the vote that it fails, its probability, and the channels from whose
first test on it is there.
"""

from collections import Counter
from statistics import geometric_mean

from reference.causes import across_groups, alike, small_subsets, unlike_beta, unlike_factor
from reference.failures import channel_test_dates, proof_test_dates
from reference.shares import beta_of, factor, model_of, subsets_in_vote
from reference.structure import Channel, channels_in, votes_in


def error_of(channel):
    """The highest among its devices that are tested."""
    return max((item.settings.test_error for item in channel.items if proof_test_dates(item)), default=0)


def first_test(channels):
    return min(date for channel in channels for date in channel_test_dates(channel))


def names(channels):
    return frozenset(channel.name for channel in channels)


def highest_errors(group):
    return sorted(map(as_member, group.parts))[-group.k :]


def mean(errors):
    return geometric_mean(errors) if min(errors) > 0 else 0


def as_member(part):
    if isinstance(part, Channel):
        return error_of(part)
    return mean(highest_errors(part)) if part.redundant else sum(map(as_member, part.parts))


def among_unlike(group):
    beta, errors = unlike_beta(group, "beta"), highest_errors(group)
    return [
        (names(parts), min(c * beta * mean(errors), *errors), [one for part in parts for one in channels_in(part)])
        for parts, c in [([group], unlike_factor(group)), *small_subsets(group)]
    ]


def side_by_side(group):
    """The identical channels of a vote, each set with the item of the device that has the highest C·β."""

    def c_beta(item):
        c = factor(model_of(group, item), group.m, group.n, group.tables[0].get("ccf_factor"))
        return c * beta_of(group, item, "beta")

    channel_of = {item: channel for channel in channels_in(group) for item in channel.items}
    devices = {}
    for items in alike(group):
        devices.setdefault(tuple(channel_of[item] for item in items), []).append(items[0])
    return [(channels, max(items, key=c_beta)) for channels, items in devices.items()]


def mistakes(groups):
    """Each channel's own, and the common ones."""
    everywhere = [channel for group in groups for channel in channels_in(group)]
    taken, shared, common = {}, {}, []
    for group in (vote for top in groups for vote in votes_in(top) if vote.redundant):
        if not alike(group):
            common += among_unlike(group)
            continue
        for channels, item in side_by_side(group):
            beta = beta_of(group, item, "beta")
            taken |= dict.fromkeys(channels, beta)
            for subset, share in subsets_in_vote(group, item, channels):
                cause = names(channels), names(subset)
                mistake = names(subset), share * beta * error_of(channels[0]), subset
                shared[cause] = max(shared.get(cause, mistake), mistake, key=lambda one: one[1])
    across = {}  # for each set of channels, the share that each device has in it
    for items, share in across_groups(groups, "beta"):
        tagged = {item.name for item in items}
        channels = [channel for channel in everywhere if any(item.name in tagged for item in channel.items)]
        across.setdefault(tuple(channels), Counter())[items[0].device] += share
    for channels, shares in across.items():
        common.append((names(channels), max(shares.values()) * max(map(error_of, channels)), channels))

    own = []
    for name, channel in {channel.name: channel for channel in everywhere}.items():
        beta = min(taken.get(other, 0) for other in everywhere if other.name == name)
        own.append((names([channel]), (1 - beta) * error_of(channel), [channel]))
    return own, [*common, *shared.values()]
