"""The spurious trip rate (docs/model.md). A vote that trips at M of N is "defeated" as (N − M + 1)ooN is."""

from dataclasses import replace

import numpy as np

from reference.causes import alike, among_unlike, factor, kept
from reference.events import lasting
from reference.failures import safe, scaled, total_rate, voting_to_trip
from reference.quantities import fraction
from reference.states import curves
from reference.structure import Channel, beta_of, model_of, votes_in

ANY_TIME = np.zeros(1)


def reversed_vote(part):
    if isinstance(part, Channel):
        return part
    return replace(part, m=part.n - part.trips_at + 1, parts=[reversed_vote(p) for p in part.parts])


def any_trip(item):
    return safe(item) + voting_to_trip(item)


def standing_in(group, items, key, otherwise):
    """The β of a cause across groups that covers these items of a vote."""
    tables = [
        table
        for table in group.sif.get("common_cause", [])
        if table["device"] == items[0].device and {item.channel for item in items} <= set(table["tags"])
    ]
    highest = max(tables, key=lambda table: fraction(table["beta"]), default=None)
    return fraction(highest.get(key, highest["beta"])) if highest else otherwise


def of_channels(groups, votes, ways, key):
    """The channels' own trips, and one common event for each device of the identical channels in `votes`."""
    taken, shared = {}, {}
    for group in votes:
        for items in alike(group):
            beta = beta_of(group, items[0], key)
            if not beta_of(group, items[0], "beta"):
                beta = standing_in(group, items, key, beta)
            taken |= dict.fromkeys(items, beta)
            failures = scaled(ways(items[0]), factor(model_of(group, items[0]), group.m, group.n) * beta)
            names = frozenset(item.name for item in items)
            shared[names] = max(shared.get(names, []), failures, key=total_rate)
    common = [({channel for channel, _ in names}, failures) for names, failures in shared.items()]
    return common + [({item.channel}, failures) for item, failures in kept(groups, ways, taken)]


def trip_events(groups):
    """Of reversed votes. Unlike members pool safe failures and trip votes together, with β."""
    votes = [vote for top in groups for vote in votes_in(top) if vote.redundant]
    identical = [vote for vote in votes if alike(vote)]
    causes = of_channels(groups, identical, safe, "beta") + of_channels(groups, identical, voting_to_trip, "beta_d")
    causes += [({vote.name}, among_unlike(vote, any_trip, "beta", None)) for vote in votes if not alike(vote)]
    return [lasting("safe", fails, failure.rate, failure.wait) for fails, failures in causes for failure in failures]


def spurious_trip_rate(subsystems, dangerous_events):
    groups = [reversed_vote(group) for group in subsystems]
    trips = trip_events(groups)
    shutdowns = [replace(event, kind="safe") for event in dangerous_events if event.kind == "degraded"]
    return curves(groups, trips, ANY_TIME)[1][0] + curves(subsystems, shutdowns, ANY_TIME)[1][0]
