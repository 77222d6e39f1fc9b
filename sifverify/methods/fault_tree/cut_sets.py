"""Minimal cut sets of channels and common causes, and the share of each."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sifverify.methods.fault_tree.evaluation import Evaluator
from sifverify.methods.fault_tree.events import Kind
from sifverify.methods.fault_tree.logic.nodes import Gate, Leaf, Node
from sifverify.methods.fault_tree.tree import Tree

_MOST_LISTED = 300  # a vote with more cut sets than this stands in the list as a whole
_LONGEST = 8


class CutSet(NamedTuple):
    members: tuple[str, ...]
    pfd_share: float
    pfh_share: float


def cut_sets(tree: Tree, mission: float) -> list[CutSet]:
    """Shares are of the sum over all cut sets, which overlap a little."""
    found = _minimal(_series(tree.top)) if tree.top.entangled else _series(tree.top)
    if not found:
        return []
    nodes = list({node: None for cut in found for node in cut})
    position = {node: index for index, node in enumerate(nodes)}
    # Column 1 has only detected faults under `degrade`: where they alone fail a cut set, the process is shut down.
    masks = np.array([[1.0, kind is Kind.DEGRADED] for kind in Kind])
    evaluator = Evaluator(tree.top, mission, 2, lambda _, event: masks[event.kind])
    grid = evaluator.grid
    curves = evaluator.curves(nodes, grid)
    means = []
    for cut in found:
        (q, w), *others = (curves[position[node]] for node in cut)
        for other_q, other_w in others:
            q, w = q * other_q, w * other_q + q * other_w
        means.append((grid.weights @ q, grid.weights @ w))
    both = np.array(means)
    dangerous = np.maximum(both[:, :, 0] - both[:, :, 1], 0.0)
    shares = (dangerous / np.maximum(dangerous.sum(axis=0), 1e-300)).tolist()
    order = {leaf: index for index, leaf in enumerate(tree.top.leaves)}
    return [
        CutSet(tuple(node.label for node in sorted(cut, key=lambda node: order[next(iter(node.leaves))])), *share)
        for cut, share in zip(found, shares, strict=True)
        if any(share)
    ]


def _series(gate: Gate) -> list[frozenset[Node]]:
    return [cut for child in gate.children for cut in _expand(child)]


def _expand(node: Node) -> list[frozenset[Node]]:
    if isinstance(node, Leaf):
        return [frozenset([node])]
    cuts = _series(node) if node.k == 1 else _vote(node)
    return _minimal(cuts) if node.entangled else cuts


def _vote(gate: Gate) -> list[frozenset[Node]]:
    whole: list[frozenset[Node]] = [frozenset([gate])]
    if gate.shocks or gate.k > _LONGEST or math.comb(len(gate.children), gate.k) > _MOST_LISTED:
        return whole
    cuts: list[frozenset[Node]] = []
    for chosen in itertools.combinations([_expand(child) for child in gate.children], gate.k):
        joined: list[frozenset[Node]] = [frozenset()]
        for options in chosen:
            if len(joined) * len(options) > 10 * _MOST_LISTED:
                return whole
            joined = [cut | option for cut in joined for option in options]
            joined = _minimal(joined) if gate.entangled else joined
        cuts += joined
        if len(cuts) > _MOST_LISTED:
            return whole
    return cuts


def _minimal(cuts: Sequence[frozenset[Node]]) -> list[frozenset[Node]]:
    kept: list[frozenset[Node]] = []
    for cut in sorted(cuts, key=len):
        if not any(smaller <= cut for smaller in kept):
            kept.append(cut)
    return kept
