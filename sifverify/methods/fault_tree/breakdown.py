"""Where a function's risk comes from, at the point estimate.

Each what-if is one column of a single evaluation: without some kind of event, without a device, or with a probe.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple, TypeAlias

import numpy as np

from sifverify.methods.fault_tree.averages import COUNTED_IN_PFH, EVERYTHING, HIDDEN_ONLY
from sifverify.methods.fault_tree.averaging.clocks import Array
from sifverify.methods.fault_tree.averaging.quadrature import Grid
from sifverify.methods.fault_tree.evaluation import Evaluator
from sifverify.methods.fault_tree.events import Event, EventMaker, Kind
from sifverify.methods.fault_tree.logic.nodes import Leaf, Role
from sifverify.methods.fault_tree.tree import Tree, dangerous_tree
from sifverify.methods.measures import Measures
from sifverify.model.function import Function
from sifverify.model.parameter import point
from sifverify.model.structure import Channel

# The kinds of event that each variant keeps. Those in SHARES are named for what they leave out.
_VARIANTS = {
    "whole": EVERYTHING,
    "hidden": HIDDEN_ONLY,
    "counted": COUNTED_IN_PFH,
    "untested": EVERYTHING - {Kind.UNTESTED},
    "detected": EVERYTHING - {Kind.REPAIRED, Kind.DEGRADED, Kind.WAITING, Kind.UNREPAIRED},
    "bypass": EVERYTHING - {Kind.BYPASS},
    "common_cause": EVERYTHING,  # of the leaves that are no common cause
    "test_error": EVERYTHING - {Kind.TEST_ERROR},  # only where there is one
}
SHARES = ("common_cause", "untested", "detected", "bypass", "test_error")


class Importance(NamedTuple):
    group: str
    device: str
    pfd_share: float  # Fussell-Vesely: the share that goes if the device never fails there
    pfh_share: float
    birnbaum: float  # the mean probability that the device is critical, in one channel


@dataclass(frozen=True)
class Breakdown:
    tree: Tree
    measures: Measures
    hidden: Measures  # with hidden failures and certified devices only
    counted: Measures  # without the events that count in PFD only
    shares: dict[str, tuple[float, float]]  # of PFDavg and PFH, for each of SHARES
    importance: list[Importance]


class _Position(NamedTuple):
    """A device in a group."""

    group: str
    device: str


_ChannelEvents: TypeAlias = tuple[Event, ...]  # identical channels hold the same ones


class _WhatIfs:
    """The column of each what-if, and what is present in it."""

    def __init__(self, function: Function, channels: list[Leaf]) -> None:
        items = function.items()
        positions = [_Position(leaf.group, device) for leaf in channels for device in _devices(leaf, items)]
        self.probed_channels = {leaf.events: leaf for leaf in channels}  # one of each set of identical channels

        column = count()
        errs = any(part.test_error for part in function.components())
        self.variant = {name: next(column) for name in _VARIANTS if errs or name != "test_error"}
        self.without = {position: next(column) for position in dict.fromkeys(positions)}
        self.probing: dict[_ChannelEvents, int] = {events: next(column) for events in self.probed_channels}
        self.columns = next(column)

        self._of_kind = {kind: np.ones(self.columns) for kind in Kind}
        for name, variant in self.variant.items():
            for kind in EVERYTHING - _VARIANTS[name]:
                self._of_kind[kind][variant] = 0.0
        # By the group of a leaf and the device of an event, the columns that are without that event.
        self._absent: dict[tuple[str, str | None], list[int]] = defaultdict(list)
        for position, without in self.without.items():
            for path in _paths_with_events_of(position, function, channels):
                self._absent[path, position.device].append(without)

    def mask(self, leaf: Leaf, event: Event) -> Array:
        """1 in the columns that have the event, and 0 in the others."""
        present: Array = self._of_kind[event.kind].copy()
        present[self.variant["common_cause"]] = leaf.role is not Role.COMMON_CAUSE
        for column in self._absent[leaf.group, event.device]:
            present[column] = 0.0
        return present

    def probe(self, leaf: Leaf) -> Array:
        """A rate of 1 in the column that probes a channel. It adds to w the probability that it is critical."""
        rates = np.zeros(self.columns)
        if leaf.events in self.probing:
            rates[self.probing[leaf.events]] = 1.0
        return rates


def breakdown(function: Function) -> Breakdown:
    tree = dangerous_tree(function, EventMaker(function.mission_time, point))
    channels = [leaf for leaf in tree.top.leaves if leaf.role is Role.CHANNEL]
    what_ifs = _WhatIfs(function, channels)
    evaluator = Evaluator(tree.top, function.mission_time, what_ifs.columns, what_ifs.mask, what_ifs.probe)
    grid, whole = evaluator.grid, what_ifs.variant["whole"]
    (curves,) = evaluator.curves([tree.top], grid)
    _, frequency = curves  # by point and column
    means = (grid.weights @ curves).T  # PFDavg and PFH, by column
    gone = np.clip((means[whole] - means) / np.maximum(means[whole], 1e-300), 0.0, 1.0).round(9).tolist()

    def measures_of(variant: str) -> Measures:
        return Measures(*means[what_ifs.variant[variant]].tolist())

    critical = {events: frequency[:, column] - frequency[:, whole] for events, column in what_ifs.probing.items()}
    items = function.items()
    importance = []
    for (group, device), column in what_ifs.without.items():
        holding = [leaf for leaf in channels if leaf.group == group and device in _devices(leaf, items)]
        probed = {leaf.events: leaf for leaf in holding}.values()
        birnbaum = sum(_birnbaum(leaf, device, critical[leaf.events], grid) for leaf in probed) / len(holding)
        pfd_share, pfh_share = gone[column]
        importance.append(Importance(group, device, pfd_share, pfh_share, min(1.0, max(0.0, birnbaum))))
    return Breakdown(
        tree,
        replace(measures_of("whole"), subsystems=_subsystems(tree, evaluator, whole)),
        measures_of("hidden"),
        measures_of("counted"),
        {name: tuple(gone[what_ifs.variant[name]]) for name in SHARES if name in what_ifs.variant},
        importance,
    )


def _devices(leaf: Leaf, items: Mapping[str, Channel]) -> list[str]:
    """There are none in the leaf of a channel whose devices have their own."""
    return [part.device.id for part in items[leaf.label].components] if leaf.label in items else []


def _subsystems(tree: Tree, evaluator: Evaluator, column: int) -> dict[str, Measures]:
    grid = evaluator.grid
    means = grid.weights @ evaluator.curves(list(tree.subsystems.values()), grid, slice(column, column + 1))
    return {name: Measures(*mean.ravel().tolist()) for name, mean in zip(tree.subsystems, means, strict=True)}


def _paths_with_events_of(position: _Position, function: Function, channels: list[Leaf]) -> list[str]:
    """The groups whose events of the device go if it never fails in this position.

    A common cause of members goes with the devices inside the vote, and one across groups, whose path is empty, with
    those that it names.
    """
    steps = position.group.split(".")
    paths = [".".join(steps[: length + 1]) for length in range(len(steps))]
    named = {tag for cause in function.shared_causes if cause.device == position.device for tag in cause.tags}
    if named and any(leaf.group == position.group and leaf.label in named for leaf in channels):
        paths.append("")
    return paths


def _birnbaum(leaf: Leaf, device: str, critical: Array, grid: Grid) -> float:
    """`critical` is the probability that the channel is critical and works. The device's survival is divided out."""
    hazard = sum(
        event.hazard * grid.readings[grid.clocks[event.clock] if event.clock else 0]
        for event in leaf.events
        if event.device == device
    )
    return float(grid.weights @ (critical * np.exp(np.minimum(hazard, 30.0))))
