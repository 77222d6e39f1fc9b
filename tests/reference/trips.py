"""The spurious trip rate (docs/model.md). A vote that trips at M of N is "defeated" as (N − M + 1)ooN is."""

from dataclasses import replace

from reference.causes import alike, among_unlike, keep_the_larger, kept, unlike_factor
from reference.events import hidden_event, instants, lasting
from reference.failures import safe, scaled, voting_to_trip
from reference.quantities import NEVER
from reference.shares import beta_across, beta_of, factor, model_of
from reference.states import curves
from reference.structure import Channel, distinct, holding, votes_in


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
        if table["device"] == items[0].device and {item.tag for item in items} <= set(table["tags"])
    ]
    highest = max(tables, key=lambda table: beta_across(table, group, items[0], "beta"), default=None)
    return beta_across(highest, group, items[0], key) if highest else otherwise


def of_channels(groups, votes, ways, key):
    """The channels' own trips, and one common event for each device of the identical channels in `votes`."""
    taken, shared = {}, {}
    for group in votes:
        for items in (items for items in alike(group) if len(distinct(items)) > 1):
            beta = beta_of(group, items[0], key)
            if not beta_of(group, items[0], "beta"):
                beta = standing_in(group, items, key, beta)
            taken |= dict.fromkeys(items, beta)
            c = factor(model_of(group, items[0]), group.m, group.n) if len(distinct(items)) == group.n else 1
            keep_the_larger(shared, groups, items, items, scaled(ways(items[0]), c * beta))
    return [*shared.values(), *((holding(groups, [item]), failures) for item, failures in kept(groups, ways, taken))]


def trip_event(fails, failure):
    if failure.mttr == NEVER:
        return hidden_event(fails, failure.unrepaired)
    return lasting("safe", fails, failure.rate, failure.mttr)


def trip_events(groups):
    """Of reversed votes. Unlike members pool safe failures and trip votes together, with β."""
    votes = [vote for top in groups for vote in votes_in(top) if vote.redundant]
    identical = [vote for vote in votes if alike(vote)]
    causes = of_channels(groups, identical, safe, "beta") + of_channels(groups, identical, voting_to_trip, "beta_d")
    for vote in (vote for vote in votes if not alike(vote)):
        causes.append(({vote.name}, among_unlike(vote, any_trip, "beta", unlike_factor(vote, stated=False))))
    return [trip_event(fails, failure) for fails, failures in causes for failure in failures]


def trip_rate(groups, events, mission):
    """Where safe failures stay, it is the mean frequency of trips over the mean probability of not having tripped."""
    times, weights = instants(events, mission)
    q, w = curves(groups, events, times)
    return weights @ w / (1 - weights @ q if any(event.kind == "hidden" for event in events) else 1)


def spurious_trip_rate(subsystems, dangerous_events, mission):
    groups = [reversed_vote(group) for group in subsystems]
    shutdowns = [replace(event, kind="safe") for event in dangerous_events if event.kind == "degraded"]
    return trip_rate(groups, trip_events(groups), mission) + trip_rate(subsystems, shutdowns, mission)
