"""A function's measures from its chains."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from sifverify.methods.markov.chain import Chain, Readings
from sifverify.methods.markov.phases import Phases, with_demands
from sifverify.methods.markov.units import Certified, Part, Unit, Vote, dangerous, spurious
from sifverify.methods.measures import Measures
from sifverify.model import features
from sifverify.model.features import Support
from sifverify.model.function import Function

# The chains are independent of one another, and need test dates.
SUPPORT = Support(
    {
        features.members_in_series,
        features.unlike_members,
        features.offset_pairs,
        features.staggered_tests,
        features.staggered_beyond_pairs,
        features.demands_as_tests,  # takes no credit for them
        features.no_common_cause,
        features.common_cause_factors,
        features.subset_models,
        features.imperfect_tests,
        features.partial_tests,
        features.overhauls,
        features.early_first_test,
        features.late_first_test,
        features.detected_repair,
        features.detected_degrade,
        features.detected_vote_to_trip,
        features.self_test_wait,
        features.switch_over,
        features.certificates,
    }
)
MOST_STATES_WITH_DEMANDS = 500
_STEADY = "It replaces tests by constant rates of restoration, and so does not see staggering."


@dataclass(frozen=True)
class MarkovSolution:
    measures: Measures
    steady_state: Measures
    hazard_rates: list[float]  # one for each demand rate asked for, or none where the chain with demands does not apply


def solve(function: Function, demand_rates: Sequence[float] = ()) -> MarkovSolution:
    SUPPORT.require(function)
    mission = function.mission_time
    whole = dangerous(function)
    units = [part for part in _leaves(whole) if isinstance(part, Unit)]
    phases = Phases(units, mission)

    @cache
    def chain_of(unit: Unit) -> tuple[Chain, list[Any]]:
        reveals = phases.reveals(unit)
        chain = Chain(unit, list(dict.fromkeys(reveals)))
        links = {reveal: np.array(targets) for reveal, targets in chain.links.items()}
        return chain, [links[reveal] for reveal in reveals]

    @cache
    def in_time(unit: Unit) -> Readings:
        chain, links = chain_of(unit)
        return Readings(*phases.follow(unit, chain.generator, chain.readings, links))

    def in_the_long_run(unit: Unit) -> Readings:
        return Chain(unit, None).steady_state()

    def mean(values: Any) -> float:
        return float(np.sum(phases.weights * values))

    def hazard_rate(part: Part, rate: float) -> float:
        duration = function.demand_duration or 0.0
        if isinstance(part, Certified):  # a two-state chain, in its steady state
            in_demand = rate * duration / (1 + rate * duration)
            if not part.pfh:
                return 0.0
            return part.pfh * (in_demand + (1 - in_demand) * rate * part.pfd_avg / (part.pfh + rate * part.pfd_avg))
        assert isinstance(part, Unit)
        chain, links = chain_of(part)
        if duration:
            links = [np.append(link, link + len(link)) for link in links]
        return mean(phases.follow(part, *with_demands(chain, rate, duration), links))

    small = all(len(chain.states) <= MOST_STATES_WITH_DEMANDS for chain, _ in map(chain_of, units))
    held = function.hold_failure_rate is not None and function.demand_duration  # the chain has no such rate
    in_series = not any(group.members and group.redundant for group in function.groups())
    pfd, pfh = map(mean, _combine(whole, in_time))
    _, trips = _combine(spurious(function), in_the_long_run)
    steady_pfd, steady_pfh = _combine(dangerous(function, common_apart=True), in_the_long_run)
    return MarkovSolution(
        Measures(pfd, pfh, float(trips) + sum(mean(in_time(unit).shutdown_rate) for unit in units)),
        Measures(float(steady_pfd), float(steady_pfh), notes=(_STEADY,)),
        [
            sum(hazard_rate(part, rate) for part in _leaves(whole))
            for rate in demand_rates
            if small and in_series and not held
        ],
    )


def _leaves(part: Part) -> Iterator[Part]:
    if isinstance(part, Vote):
        for inner in part.parts:
            yield from _leaves(inner)
    elif isinstance(part, Certified) or part.hidden or part.downs:
        yield part


def _combine(part: Part, read: Callable[[Unit], Readings]) -> tuple[Any, Any]:
    """The probability of being down and the frequency of going down, from the distribution of the number down."""
    if isinstance(part, Certified):
        return part
    if isinstance(part, Unit):
        if not (part.hidden or part.downs):
            return 0.0, 0.0
        readings = read(part)
        return readings.dangerous, readings.failure_rate
    inner = [_combine(child, read) for child in part.parts]

    def number_down(without: int | None) -> list[Any]:
        chances: list[Any] = [1.0]
        for index, (down, _) in enumerate(inner):
            if index != without:
                chances = [
                    same * (1 - down) + fewer * down
                    for same, fewer in zip([*chances, 0.0], [0.0, *chances], strict=True)
                ]
        return chances

    frequency = sum(rate * number_down(index)[part.k - 1] for index, (_, rate) in enumerate(inner))
    return sum(number_down(None)[part.k :]), frequency
