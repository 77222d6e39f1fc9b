"""Which failures the common cause of unlike channels stands for: of a vote over members, or across groups."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from sifverify.model.function import Function, SharedCause
from sifverify.model.parameter import Number, Values, point
from sifverify.model.structure import Channel, Component, Group

# Components, each with a factor on its rate.
Mixture: TypeAlias = list[tuple[Component, Number]]


@dataclass(frozen=True)
class Failures:
    """One kind of failure: its rate, how long it lasts, and how many channels must have it to upset a vote."""

    rate: Callable[[Component, Values], Number]
    duration: Callable[[Component], float]
    k: Callable[[Group], int]


def hidden_failures(mission: float) -> Failures:
    return Failures(
        lambda part, values: part.device.undetected(values),
        lambda part: float(part.effective_interval(mission)) / 2,
        lambda group: group.k,
    )


def _dangerous_down_time(part: Component) -> float:
    """A common fault that shuts the process down must not stand for one that leaves it running unprotected."""
    rank = {"repair": 1e9, "degrade": 1e5, "vote_to_trip": 0.0}[part.detected_faults]  # outweighs any real time
    return rank + part.self_test_wait + part.mttr.value


def trip_rate(part: Component, values: Values) -> Number:
    tripping = part.device.detected(values) if part.detected_faults == "vote_to_trip" else 0.0
    return part.device.safe(values) + tripping


DETECTED = Failures(lambda part, values: part.device.detected(values), _dangerous_down_time, lambda group: group.k)
SPURIOUS = Failures(trip_rate, lambda part: part.mttr.value, lambda group: group.spurious_m)


def member_cause(group: Group, failures: Failures, share: Number, values: Values) -> Mixture:
    """The common event of a vote over members, as a mixture of the components of the member that fails longest.

    Its rate is `share` (C·β) times the geometric mean of the K highest member rates, and at most the least of those.
    """
    highest = _highest(group, failures, values)
    rate = np.minimum(share * _geometric_mean(highest), highest[0])
    return _scaled(_longest(group, failures), rate, failures, values)


def shared_cause_channel(function: Function, cause: SharedCause, failures: Failures) -> tuple[Channel, list[Component]]:
    """Of the channels that a cause across groups fails, the one where it lasts longest, and the device there."""
    channels = function.channels(layers=True)
    held = [(channels[tag], [c for c in channels[tag].components if c.device.id == cause.device]) for tag in cause.tags]
    return max(held, key=lambda entry: round(failures.duration(entry[1][0]), 15))


def _rate(group: Group, failures: Failures, values: Values) -> Number:
    redundant = failures.k(group) > 1
    if group.channels:
        return (1 if redundant else group.n) * sum(failures.rate(part, values) for part in group.components)
    if redundant:
        return _geometric_mean(_highest(group, failures, values))
    return sum(_rate(member, failures, values) for member in group.members)


def _highest(group: Group, failures: Failures, values: Values) -> Number:
    rates = np.broadcast_arrays(*(_rate(member, failures, values) for member in group.members))
    return np.sort(rates, axis=0)[-failures.k(group) :]


def _geometric_mean(rates: Number) -> Number:
    return np.prod(rates ** (1 / len(rates)), axis=0)


def _mixture(group: Group, failures: Failures) -> Mixture:
    if group.channels:
        return [(part, 1 if failures.k(group) > 1 else group.n) for part in group.components]
    if failures.k(group) > 1:
        return _scaled(_longest(group, failures), _rate(group, failures, point), failures, point)
    return [entry for member in group.members for entry in _mixture(member, failures)]


def _longest(group: Group, failures: Failures) -> Mixture:
    def mean_duration(mixture: Mixture) -> float:
        rates = [weight * failures.rate(part, point) for part, weight in mixture]
        total = sum(rate * failures.duration(part) for rate, (part, _) in zip(rates, mixture, strict=True))
        return float(f"{total / sum(rates):.12g}") if sum(rates) else -1.0

    return max((_mixture(member, failures) for member in group.members), key=mean_duration)


def _scaled(mixture: Mixture, rate: Number, failures: Failures, values: Values) -> Mixture:
    total = sum(weight * failures.rate(part, values) for part, weight in mixture)
    factor = rate / np.maximum(total, 1e-300)
    return [(part, weight * factor) for part, weight in mixture]
