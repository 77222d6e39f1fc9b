"""The independent events of a function, each with its probability in time (docs/methods/fault-tree.md)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reference.causes import divided
from reference.failures import certificate, dangerous_rates, detected, hidden, proof_test_dates
from reference.structure import Channel, channels_in, items_in


@dataclass
class Event:
    kind: str  # hidden, certified, detected, degraded, unnoticed, bypass or safe
    fails: frozenset  # the names of channels and votes
    rate: float  # at which it comes while it is absent; 0 for what is no failure
    probability: Callable  # from an array of times
    jumps: tuple = ()  # the times at which the probability is not smooth


def constant(kind, fails, rate, probability):
    return Event(kind, frozenset(fails), rate, lambda times: np.full(len(times), probability))


def lasting(kind, fails, rate, duration):
    """A fault of rate λ that lasts R is present with probability λR/(1 + λR)."""
    counted = 0 if kind == "unnoticed" else rate
    return constant(kind, fails, counted, rate * duration / (1 + rate * duration))


def hidden_event(fails, failure):
    dates, repaired = np.array(failure.renewals).T

    def probability(times):
        age = times - dates[np.searchsorted(repaired, times) - 1]
        return -np.expm1(-failure.rate * age)

    return Event("hidden", frozenset(fails), failure.rate, probability, tuple(repaired))


def detected_events(fails, fault):
    if fault.reaction == "repair":
        return [lasting("detected", fails, fault.rate, fault.wait)]
    events = [lasting("unnoticed", fails, fault.rate, fault.unnoticed)]
    if fault.reaction == "degrade":
        events.append(lasting("degraded", fails, fault.rate * fault.switch_over, fault.mttr))
    return events


def failed_switch_overs(group, nearest=None):
    """(1 − K)·λDD of each channel defeats the nearest redundant vote, or else the channel's own group."""
    nearest = group if group.redundant else nearest
    found = []
    for part in group.parts:
        if isinstance(part, Channel):
            found += [(item, (nearest or group).name) for item in part.items if item.settings.switch_over < 1]
        else:
            found += failed_switch_overs(part, nearest)
    return found


def switch_over_events(groups):
    defeats = {}
    for item, vote in (pair for group in groups for pair in failed_switch_overs(group)):
        defeats.setdefault(item.name, (item, set()))[1].add(vote)
    return [
        lasting("detected", votes, fault.rate * (1 - fault.switch_over), fault.mttr)
        for item, votes in defeats.values()
        for fault in detected(item)
    ]


def bypass_event(channel, delay):
    duration = channel.items[0].settings.test_duration
    starts = np.array(sorted(frozenset().union(*map(proof_test_dates, channel.items)))) + delay

    def probability(times):
        return ((starts < times[:, None]) & (times[:, None] < starts + duration)).any(axis=1).astype(float)

    return Event("bypass", frozenset([channel.name]), 0, probability, (*starts, *(starts + duration)))


def bypass_events(groups):
    """One channel of a subsystem after another: the longest first, then the one with the lowest λDU."""

    def turn(channel):
        return -channel.items[0].settings.test_duration, sum(dangerous_rates(item.data)[0] for item in channel.items)

    events = {}
    for group in groups:
        delay = 0
        for channel in sorted(channels_in(group), key=turn):
            duration = channel.items[0].settings.test_duration
            if duration and channel.name not in events:
                events[channel.name] = bypass_event(channel, delay)
                delay += duration
    return list(events.values())


def instants(events, mission):
    """Times, and weights that add up to 1: four Gauss points between one jump and the next."""
    edges = np.unique(np.clip([0, mission, *(jump for event in events for jump in event.jumps)], 0, mission).round(6))
    points, weights = np.polynomial.legendre.leggauss(4)
    starts, lengths = edges[:-1, None], np.diff(edges)[:, None]
    return (starts + lengths * (points + 1) / 2).ravel(), (lengths * weights / 2).ravel() / mission


def averaged(event, mission):
    times, weights = instants([event], mission)
    return constant(event.kind, event.fails, event.rate, weights @ event.probability(times))


def events_of(groups, mission):
    """Everything that can fail the groups dangerously."""
    items = {item.name: item for group in groups for item in items_in(group)}.values()
    own, causes = divided(groups, hidden, "beta")
    events = [hidden_event(fails, failure) for fails, failures in causes for failure in failures]

    dated = [hidden_event({item.channel}, failure) for item, failures in own for failure in failures]
    unrelated = {item.channel for item in items if item.settings.test_regime == "independent"}
    events += [averaged(e, mission) if e.fails <= unrelated else e for e in dated + bypass_events(groups)]

    own, causes = divided(groups, detected, "beta_d")
    for fails, faults in [({item.channel}, faults) for item, faults in own] + causes:
        events += [event for fault in faults for event in detected_events(fails, fault)]
    events += switch_over_events(groups)

    for item in filter(certificate, items):
        pfd, pfh = certificate(item)
        events.append(constant("certified", {item.channel}, pfh / (1 - pfd), pfd))
    return events
