"""The independent events of a function, each with its probability in time (docs/methods/fault-tree.md)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from reference.causes import divided
from reference.failures import certificate, channel_test_dates, detected, hidden, scaled, total_rate
from reference.mistakes import first_test, mistakes
from reference.quantities import NEVER
from reference.structure import Channel, channels_in, distinct, holding, items_in


@dataclass
class Event:
    kind: str  # hidden, certified, detected, degraded, unnoticed, bypass, mistake or safe
    fails: frozenset  # the names of channels and votes
    rate: Callable  # at which it comes while it is absent; 0 for what is no failure
    probability: Callable  # both from an array of times
    jumps: tuple = ()  # the times at which they are not smooth


def always(value):
    return lambda times: np.full(len(times), float(value))


def constant(kind, fails, rate, probability):
    return Event(kind, frozenset(fails), always(rate), always(probability))


def lasting(kind, fails, rate, duration):
    """A fault of rate λ that lasts R is present with probability λR/(1 + λR)."""
    counted = 0 if kind == "unnoticed" else rate
    return constant(kind, fails, counted, rate * duration / (1 + rate * duration))


def hidden_event(fails, failure):
    (dates, repaired), ageing = failure.renewals, failure.ageing

    def rate(times):
        return failure.rate * ageing.speed(times)

    def probability(times):
        revealed = ageing.reading(dates)[np.searchsorted(repaired, times) - 1]
        return -np.expm1(-failure.rate * (ageing.reading(times) - revealed))

    return Event("hidden", frozenset(fails), rate, probability, (*repaired, *ageing.steps))


def detected_events(fails, fault):
    if fault.mttr == NEVER and fault.reaction != "vote_to_trip":
        return [hidden_event(fails, fault.unrepaired)]
    if fault.reaction == "repair":
        return [lasting("detected", fails, fault.rate, fault.wait)]
    events = [lasting("unnoticed", fails, fault.rate, fault.unnoticed)]
    if fault.reaction == "degrade":
        events.append(lasting("degraded", fails, fault.rate * fault.switch_over, fault.mttr))
    return events


def may_fail_to_switch(item):
    return item.settings.switches and item.settings.switch_over < 1


def failed_switch_overs(group, nearest=None):
    """(1 − K)·λDD of each channel defeats the nearest redundant vote, or else the channel's own group."""
    nearest = group if group.redundant else nearest
    found = []
    for part in group.parts:
        if isinstance(part, Channel):
            found += [(item, nearest or group) for item in part.items if may_fail_to_switch(item)]
        else:
            found += failed_switch_overs(part, nearest)
    return found


def switch_over_events(groups):
    defeats = {}
    for item, vote in (pair for group in groups for pair in failed_switch_overs(group)):
        defeats.setdefault(item.name, (item, set()))[1].add(vote)
    events = []
    for item, votes in defeats.values():
        names = {vote.name for vote in votes}
        for fault in scaled(detected(item), 1 - item.settings.switch_over):
            if fault.mttr != NEVER:
                events.append(lasting("detected", names, fault.rate, fault.mttr))
            elif any(vote.redundant for vote in votes):
                events.append(hidden_event(names, fault.unrepaired))
    return events


def bypass_event(channel, delay):
    duration = channel.items[0].settings.test_duration
    starts = np.array(sorted(channel_test_dates(channel))) + delay

    def probability(times):
        return ((starts < times[:, None]) & (times[:, None] < starts + duration)).any(axis=1).astype(float)

    return Event("bypass", frozenset([channel.name]), always(0), probability, (*starts, *(starts + duration)))


def bypass_events(groups):
    """One channel of a subsystem after another: the longest first, then the one with the lowest λDU."""

    def turn(channel):
        return -channel.items[0].settings.test_duration, sum(total_rate(hidden(item)) for item in channel.items)

    events, spans = [], {}
    for group in groups:
        for channel in sorted(channels_in(group), key=turn):
            duration = channel.items[0].settings.test_duration
            if duration and channel_test_dates(channel) and channel.name not in spans:
                # A channel that an earlier subsystem holds keeps its time, and the others go around it.
                taken = [spans[other.name] for other in channels_in(group) if other.name in spans]
                starts = sorted([0, *(end for _, end in taken)])
                delay = next(t for t in starts if all(t >= end or t + duration <= begin for begin, end in taken))
                spans[channel.name] = delay, delay + duration
                events.append(bypass_event(channel, delay))
    return events


def mistake_events(found):
    def event(fails, probability, start):
        return Event("mistake", fails, always(0), lambda times: probability * (times > start), (start,))

    return [event(fails, probability, first_test(channels)) for fails, probability, channels in found if probability]


def reaching(groups, event):
    """The bypass or test error of a channel also fails the chains that hold all its items."""
    channels = {c.name: {item.name for item in c.items} for group in groups for c in channels_in(group)}
    out = [items for name, items in channels.items() if name in event.fails]
    holders = {name for name, items in channels.items() if any(held <= items for held in out)}
    return replace(event, fails=event.fails | holders)


def instants(events, mission):
    """Times, and weights that add up to 1: four Gauss points between one jump and the next."""
    jumps = [*np.linspace(0, mission, 7), *(jump for event in events for jump in event.jumps)]
    edges = np.unique(np.clip(jumps, 0, mission).round(6))
    points, weights = np.polynomial.legendre.leggauss(4)
    starts, lengths = edges[:-1, None], np.diff(edges)[:, None]
    return (starts + lengths * (points + 1) / 2).ravel(), (lengths * weights / 2).ravel() / mission


def averaged(event, mission):
    times, weights = instants([event], mission)
    return replace(event, probability=always(weights @ event.probability(times)))


def events_of(groups, mission):
    """Everything that can fail the groups dangerously."""
    items = distinct(item for group in groups for item in items_in(group))
    own_hidden, common_hidden = divided(groups, hidden, "beta")
    own_detected, common_detected = divided(groups, detected, "beta_d")
    own_mistakes, common_mistakes = mistakes(groups)

    own = [reaching(groups, event) for event in bypass_events(groups) + mistake_events(own_mistakes)]
    for item, failures in own_hidden:
        own += [hidden_event(holding(groups, [item]), failure) for failure in failures]
    for item, faults in own_detected:
        own += [event for fault in faults for event in detected_events(holding(groups, [item]), fault)]
    unrelated = holding(groups, [item for item in items if item.settings.test_regime == "independent"])
    events = [averaged(event, mission) if event.fails <= unrelated else event for event in own]

    events += [hidden_event(fails, failure) for fails, failures in common_hidden for failure in failures]
    events += [event for fails, faults in common_detected for f in faults for event in detected_events(fails, f)]
    events += [reaching(groups, event) for event in mistake_events(common_mistakes)] + switch_over_events(groups)
    for item in filter(certificate, items):
        pfd, pfh = certificate(item)
        events.append(constant("certified", holding(groups, [item]), pfh / (1 - pfd), pfd))
    return events
