"""Histories of the net, each followed from the start of the mission to a random instant and read there."""

import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from sifverify.methods.petri.construction import build, outage_windows
from sifverify.methods.petri.guide import Guide
from sifverify.methods.petri.net import Block, Constant, Cycle, Net, Subnet
from sifverify.model.function import Function

PRECISION = 0.05
BATCH = 4_000
BUDGET = 200_000  # histories for each measure
_Z95 = 1.959964
_FORGOTTEN = 20  # failures after which a subnet has forgotten how it started


@dataclass(frozen=True)
class Estimate:
    value: float
    half_width: float  # of the 95 % interval
    histories: int

    @property
    def converged(self) -> bool:
        return self.half_width <= PRECISION * self.value

    @property
    def interval(self) -> tuple[float, float]:
        return max(0.0, self.value - self.half_width), self.value + self.half_width


def simulate(function: Function, seed: int, budget: int = BUDGET) -> tuple[Estimate, Estimate]:
    """PFDavg and PFH. The random stream depends on the seed and the function's id alone."""
    net = build(function)
    guide = Guide(net)
    random = np.random.default_rng(int.from_bytes(hashlib.sha256(f"{seed}:{function.id}".encode()).digest()[:16]))

    def estimate(for_frequency: bool) -> Estimate:
        scores = np.zeros(0)
        while True:
            scores = np.append(scores, _batch(net, guide, for_frequency, random))
            found = Estimate(float(scores.mean()), _Z95 * float(scores.std(ddof=1)) / len(scores) ** 0.5, len(scores))
            if found.converged or found.histories >= budget:
                return found

    return estimate(False), estimate(True)


def _batch(net: Net, guide: Guide, for_frequency: bool, random: np.random.Generator) -> Any:
    times, ratio = _instants(net, random)
    runs = {block: [_Run(subnet, times, net.mission, random) for subnet in block.subnets] for block in net.blocks}
    chances = {block: -np.expm1(-sum((run.exposure for run in runs[block]), np.zeros(BATCH))) for block in net.blocks}
    bypassed = {block: block.outage.marked(times) if block.outage else False for block in net.blocks}
    rates = {block: sum(_counted_rate(subnet, times) for subnet in block.subnets) for block in net.blocks}
    forced, choices = guide.choose(chances, bypassed, rates, for_frequency, random)

    down: dict[Block, Any] = {}
    firing: dict[Block, Any] = {}  # the rate at which its transitions out of "working" are about to fire
    for block in net.blocks:
        # The first failure of a forced block falls somewhere in its subnets' windows, laid end to end.
        left = np.where(forced[block], -np.log1p(-random.random(BATCH) * chances[block]), np.inf)
        down[block], firing[block] = np.zeros(BATCH, dtype=bool) | bypassed[block], 0.0
        for run in runs[block]:
            marked = run.marking(left)
            left = left - run.exposure
            down[block] |= marked
            firing[block] = firing[block] + _counted_rate(run.subnet, times) * ~marked
    dangerous = net.dangerous(down.__getitem__)
    if not for_frequency:
        return np.broadcast_to(ratio * choices * dangerous, BATCH)
    flow = np.zeros(BATCH)
    for block in net.blocks:
        then = net.dangerous({**down, block: True}.__getitem__)
        flow = flow + firing[block] * (then & ~dangerous)
    return ratio * choices * flow


def _counted_rate(subnet: Subnet, times: Any) -> Any:
    if isinstance(subnet, Constant):
        return subnet.frequency / (1 - subnet.probability)
    if subnet.ageing:
        return subnet.rate * subnet.ageing.rate(subnet.ageing.age(times))
    return subnet.rate if subnet.counts else 0.0


def _instants(net: Net, random: np.random.Generator) -> tuple[Any, Any]:
    """When each history is read, and the likelihood ratio of that. Bypasses are short, so half fall within one."""
    times = random.uniform(0, net.mission, BATCH)
    windows = [outage_windows(block.outage, net.mission) for block in net.blocks if block.outage]
    begins, ends = (np.concatenate([[], *(window[side] for window in windows)]) for side in (0, 1))
    if not len(begins):
        return times, 1.0
    total = float(np.sum(ends - begins))
    chosen = random.choice(len(begins), BATCH, p=(ends - begins) / total)
    times = np.where(random.random(BATCH) < 0.5, times, random.uniform(begins[chosen], ends[chosen]))
    covering = np.searchsorted(np.sort(begins), times, "right") - np.searchsorted(np.sort(ends), times, "right")
    return times, 1 / (0.5 + 0.5 * covering * net.mission / total)


class _Run:
    """One subnet in every history. Its window is the time in which a failure would still show when it is read."""

    def __init__(self, subnet: Subnet, times: Any, mission: float, random: np.random.Generator) -> None:
        self.subnet, self.random = subnet, random
        if isinstance(subnet, Constant):
            self.probability = subnet.probability * (times >= subnet.since)
            self.exposure = -np.log1p(-self.probability)
            return
        self.end = opens = random.uniform(0, mission, BATCH) if subnet.unrelated else times
        for transition in reversed(subnet.restoring):
            opens = transition.earliest(opens)
        # From here on, time is counted in exposure, in which every failure comes at a rate of 1.
        self.opens, self.closes = subnet.exposure(np.maximum(opens, 0.0)), subnet.exposure(self.end)
        self.exposure = np.maximum(self.closes - self.opens, 0.0)

    def marking(self, left: Any) -> Any:
        """Whether the token is out of its working place when read.

        `left` is the exposure to the block's first failure: the window is quiet that far, and then holds a failure.
        Below 0, that failure was in an earlier subnet, and this one runs freely.
        """
        if isinstance(self.subnet, Constant):
            return np.where(left < 0, self.random.random(BATCH) < self.probability, left < self.exposure)
        return self._play(self.subnet, np.where(left < 0, -np.inf, self.opens + left))

    def _play(self, cycle: Cycle, quiet_until: Any) -> Any:
        marked = np.zeros(BATCH, dtype=bool)
        live = np.arange(BATCH)
        clock = np.maximum(self.opens - _FORGOTTEN, 0.0)
        while len(live):
            fails = clock + self.random.exponential(1.0, len(live))
            held = (clock < quiet_until[live]) & (fails > self.opens[live])
            fails = np.where(held, quiet_until[live], fails)
            in_time = fails <= self.closes[live]
            live, restored = live[in_time], cycle.time_of(fails[in_time])
            for transition in cycle.restoring:
                restored = transition.fires(restored)
            still_down = restored > self.end[live]
            marked[live[still_down]] = True
            live, clock = live[~still_down], cycle.exposure(restored[~still_down])
        return marked
