"""Where a function's risk comes from, at the point estimate.

Each what-if is one column of a single evaluation: without some kind of event, without a device, or with a probe.
"""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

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

# The first columns, by the kinds of event that each keeps. The last of them is without common cause.
_VARIANTS = {
    "whole": EVERYTHING,
    "hidden": HIDDEN_ONLY,
    "counted": COUNTED_IN_PFH,
    "untested": EVERYTHING - {Kind.UNTESTED},
    "detected": EVERYTHING - {Kind.REPAIRED, Kind.DEGRADED, Kind.WAITING},
    "bypass": EVERYTHING - {Kind.BYPASS},
    "common_cause": EVERYTHING,
}
_KEPT = np.array([[kind in kinds for kinds in _VARIANTS.values()] for kind in Kind], dtype=float)
SHARES = ("common_cause", "untested", "detected", "bypass")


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


def breakdown(function: Function) -> Breakdown:
    tree = dangerous_tree(function, EventMaker(function.mission_time, point))
    own = [leaf for leaf in tree.top.leaves if leaf.role is Role.CHANNEL]
    channels = {id(leaf.events): leaf for leaf in own}  # one of each set of identical channels
    channel_of = function.channels()
    devices = list({(leaf.group, part.device.id): None for leaf in own for part in channel_of[leaf.label].components})
    first_device, first_probe = len(_VARIANTS), len(_VARIANTS) + len(devices)
    columns = first_probe + len(channels)
    kept = np.hstack([_KEPT, np.ones((len(Kind), columns - first_device))])
    owners = _owners(function, own, devices)

    def mask(leaf: Leaf, event: Event) -> Array:
        present: Array = kept[event.kind].copy()
        present[first_device - 1] = leaf.role is not Role.COMMON_CAUSE
        for index in owners.get((leaf.group, event.device), ()):
            present[first_device + index] = 0.0
        return present

    probes = dict(zip(channels, np.eye(columns)[first_probe:], strict=True))
    evaluator = Evaluator(tree.top, function.mission_time, columns, mask, lambda leaf: probes.get(id(leaf.events), 0.0))
    grid = evaluator.grid
    curves = evaluator.curves([tree.top], grid)[0]
    means = grid.weights @ curves
    whole = means[:, :1]
    gone = np.clip((whole - means) / np.maximum(whole, 1e-300), 0.0, 1.0).round(9).T.tolist()
    by_name = dict(zip(_VARIANTS, means.T.tolist(), strict=False))
    parts = grid.weights @ evaluator.curves(list(tree.subsystems.values()), grid, slice(1))
    subsystems = {name: Measures(*part[:, 0].tolist()) for name, part in zip(tree.subsystems, parts, strict=True)}

    critical = dict(zip(channels, (curves[1, :, first_probe:] - curves[1, :, :1]).T, strict=True))
    counts = Counter(leaf.group for leaf in own)
    importance = []
    for index, (group, device) in enumerate(devices):
        inside = (leaf for leaf in channels.values() if leaf.group == group)
        birnbaum = sum(_birnbaum(leaf, device, critical[id(leaf.events)], grid) for leaf in inside) / counts[group]
        pfd_share, pfh_share = gone[first_device + index]
        importance.append(Importance(group, device, pfd_share, pfh_share, min(1.0, max(0.0, birnbaum))))
    return Breakdown(
        tree,
        Measures(by_name["whole"][0], by_name["whole"][1], subsystems=subsystems),
        Measures(*by_name["hidden"]),
        Measures(*by_name["counted"]),
        {name: tuple(gone[list(_VARIANTS).index(name)]) for name in SHARES},
        importance,
    )


def _owners(
    function: Function, own: list[Leaf], devices: list[tuple[str, str]]
) -> dict[tuple[str, str | None], list[int]]:
    """For the events of a device in a leaf's group, the entries of `devices` that they go with.

    A common cause of members goes with the devices inside the vote, and one across groups with those that it names.
    """
    owners: dict[tuple[str, str | None], list[int]] = {}
    for index, (group, device) in enumerate(devices):
        steps = group.split(".")
        paths = [".".join(steps[: length + 1]) for length in range(len(steps))]
        tags = {leaf.label for leaf in own if leaf.group == group} if function.shared_causes else set()
        if any(cause.device == device and tags.intersection(cause.tags) for cause in function.shared_causes):
            paths.append("")
        for path in paths:
            owners.setdefault((path, device), []).append(index)
    return owners


def _birnbaum(leaf: Leaf, device: str, critical: Array, grid: Grid) -> float:
    """`critical` is the probability that the channel is critical and works. The device's survival is divided out."""
    hazard = sum(
        event.hazard * grid.readings[grid.clocks[event.clock] if event.clock else 0]
        for event in leaf.events
        if event.device == device
    )
    return float(grid.weights @ (critical * np.exp(np.minimum(hazard, 30.0))))
