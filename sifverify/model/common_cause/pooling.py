"""The one common event of a vote over unlike members.

Each member has a rate λ, and an exposure U: its rates times their mean down times. With K = N − M + 1,

    rate of the event     = min(C·β·geometric mean of the K highest λ, least of those K)
    exposure of the event = min(C·β·geometric mean of the K highest U, least of those K)

Both rise with every λ and U, so a worse member never looks better. For 1oo2 the exposure is β·√(U1·U2).
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from sifverify.model.common_cause.portions import Portion, common_error
from sifverify.model.parameter import Number, Values
from sifverify.model.structure import Channel, Component, Group, Seat

# Components at the phase of their tests, each with a factor on its rate.
Mixture: TypeAlias = list[tuple[Component, float, Number]]
_TINY = 1e-300
_SAME = 1e-9  # waits that differ by less are equal


class Pool(NamedTuple):
    """Failures taken together. The `mixture` has this rate and this exposure."""

    rate: Number
    exposure: Number
    mixture: Mixture


@dataclass(frozen=True)
class Failures:
    """One kind of failure, and how many channels must have it to upset a vote."""

    rate: Callable[[Component], Number]
    down_time: Callable[[Component, float], Number]  # on average, at a phase of the tests
    k: Callable[[Group], int] = lambda group: group.k
    seats: Callable[[Channel], list[Seat]] = lambda channel: channel.seats


def hidden_portions(group: Group, share: Number, mission: float, values: Values) -> Iterator[Portion]:
    """`share` is C·β."""
    hidden = Failures(
        lambda part: part.hidden_rate(mission, values), lambda part, phase: part.hidden_wait(mission, values, phase)
    )
    for part, phase, factor in _common_event(group, hidden, share):
        yield Portion(part, factor, 0.0, (phase,))
    if any(part.test_error for part in group.all_components()):
        errors = Failures(lambda part: part.test_error, lambda *_: 1.0, seats=lambda channel: channel.error_seats)
        if mixture := _common_event(group, errors, share):
            yield common_error(group.all_channels(), sum(factor * part.test_error for part, _, factor in mixture))


def detected_portions(group: Group, share: Number, mission: float, values: Values) -> Iterator[Portion]:
    """`share` is C·βD. A shutdown by one member is not credited to the others, so all take the worst reaction."""

    def pooled(down_time: Callable[[Component], Number]) -> Mixture:
        detected = Failures(lambda part: part.device.detected(values), lambda part, _: down_time(part))
        return _common_event(group, detected, share)

    parts = [part for part in group.all_components() if part.device.has_detected_failures]
    reactions = {part.detected_faults for part in parts}
    if "repair" in reactions or ("degrade" in reactions and any(part.never_repaired for part in parts)):
        for part, _, factor in pooled(lambda part: part.down_time(mission, values) + part.self_test_wait):
            yield Portion(replace(part, detected_faults="repair"), 0.0, factor)
        # Among the devices that degrade it still shuts the process down, which counts as a spurious trip.
        degrading = Failures(
            lambda part: part.device.detected(values) * (part.detected_faults == "degrade"),
            lambda part, _: values(part.mttr),
        )
        for part, _, factor in _common_event(group, degrading, share) if "degrade" in reactions else ():
            yield Portion(replace(part, diagnostic_interval=None), 0.0, factor)
        return
    if "degrade" in reactions:  # the repair alone
        for part, _, factor in pooled(lambda part: values(part.mttr)):
            yield Portion(replace(part, detected_faults="degrade", diagnostic_interval=None), 0.0, factor)
    if any(part.self_test_wait for part in parts):  # the wait for a self-test alone
        for part, _, factor in pooled(lambda part: part.self_test_wait):
            yield Portion(replace(part, detected_faults="vote_to_trip"), 0.0, factor)


def tripping_portions(group: Group, share: Number, mission: float, values: Values) -> Iterator[Portion]:
    """`share` is C·β of the reversed vote."""
    trips = Failures(
        lambda part: part.trip_rate(values),
        lambda part, _: part.down_time(mission, values),
        lambda inner: inner.spurious_m,
    )
    for part, _, factor in _common_event(group, trips, share):
        yield Portion(part, factor, factor)


def _common_event(group: Group, failures: Failures, share: Number) -> Mixture:
    members, k = [_pool(member, failures) for member in group.members], failures.k(group)
    rates, exposures = _highest([m.rate for m in members], k), _highest([m.exposure for m in members], k)
    rate = np.minimum(share * _geometric_mean(rates), rates[0])
    exposure = np.minimum(share * _geometric_mean(exposures), exposures[0])
    return _mixed(members, rate, exposure).mixture


def _pool(group: Group, failures: Failures) -> Pool:
    """A nested NooN adds up its parts. A nested redundant vote takes the geometric mean of its K highest."""
    parts = [_pool(member, failures) for member in group.members]
    parts += [_channel_pool(channel, failures) for channel in group.channels]
    if (k := failures.k(group)) == 1:
        return _in_series(parts)
    rate = _geometric_mean(_highest([part.rate for part in parts], k))
    exposure = _geometric_mean(_highest([part.exposure for part in parts], k))
    return _mixed(parts, rate, exposure)


def _channel_pool(channel: Channel, failures: Failures) -> Pool:
    pools = []
    for _, item, part in failures.seats(channel):
        rate = failures.rate(part)
        mixture: Mixture = [(part, item.phase, 1.0)] if np.any(rate) else []
        pools.append(Pool(rate, rate * failures.down_time(part, item.phase), mixture))
    return _in_series(pools)


def _in_series(pools: Sequence[Pool]) -> Pool:
    mixture = _merged([entry for pool in pools for entry in pool.mixture])
    return Pool(sum(pool.rate for pool in pools), sum(pool.exposure for pool in pools), mixture)


def _highest(numbers: Sequence[Number], k: int) -> Number:
    """In rising order."""
    return np.sort(np.broadcast_arrays(*numbers), axis=0)[-k:]


def _geometric_mean(numbers: Number) -> Number:
    return np.prod(numbers ** (1 / len(numbers)), axis=0)


def _mixed(pools: Sequence[Pool], rate: Number, exposure: Number) -> Pool:
    """The failures of the longest- and the shortest-waiting pools, weighted to give `rate` and `exposure`."""
    waits = np.array(np.broadcast_arrays(*(pool.exposure / np.maximum(pool.rate, _TINY) for pool in pools)))
    present = np.array([np.broadcast_to(pool.rate > 0, waits.shape[1:]) for pool in pools])
    longest = waits.max(axis=0)
    shortest = np.where(present, waits, longest).min(axis=0)
    is_longest = present & (waits >= longest * (1 - _SAME))
    is_shortest = present & (waits <= shortest * (1 + _SAME))
    beyond_shortest = exposure / np.maximum(rate, _TINY) - shortest
    long_share = np.clip(beyond_shortest / np.maximum(longest - shortest, _SAME * longest + _TINY), 0.0, 1.0)

    mixture: Mixture = []
    for index, pool in enumerate(pools):
        weight = long_share * is_longest[index] / np.maximum(is_longest.sum(axis=0), 1)
        weight = weight + (1 - long_share) * is_shortest[index] / np.maximum(is_shortest.sum(axis=0), 1)
        scale = weight * rate / np.maximum(pool.rate, _TINY)
        if np.any(scale):
            mixture += [(part, phase, factor * scale) for part, phase, factor in pool.mixture]
    return Pool(rate, exposure, _merged(mixture))


def _merged(mixture: Mixture) -> Mixture:
    """One entry for the identical channels of a group, which hold the very same components."""
    totals: dict[tuple[int, float], tuple[Component, float, Number]] = {}
    for part, phase, factor in mixture:
        key = (id(part), phase)
        totals[key] = (part, phase, factor + totals[key][2] if key in totals else factor)
    return list(totals.values())
