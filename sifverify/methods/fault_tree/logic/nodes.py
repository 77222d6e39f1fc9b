"""The nodes of a fault tree. A leaf may hang under several gates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TypeAlias, TypeGuard

from sifverify.methods.fault_tree.events import Event, Kind


class Role(Enum):
    CHANNEL = auto()  # the own failures of a channel or a tagged device; its label is the tag
    COMMON_CAUSE = auto()
    SWITCH_OVER = auto()


@dataclass(slots=True, eq=False)
class Leaf:
    """Events in series. Identical channels hold the same `events` object, which is then evaluated once."""

    label: str
    group: str
    events: tuple[Event, ...]
    role: Role = Role.CHANNEL
    degree: int = 1

    @property
    def leaves(self) -> dict["Leaf", None]:
        return {self: None}


@dataclass(slots=True, eq=False)
class Gate:
    """Failed while `k` or more of its children are.

    A gate that `shuts_down` is a whole subsystem: where detected faults under `degrade` alone defeat it, it is safe.
    Each of its `shocks` fails so many of its children, any of them as likely as any other.
    """

    k: int
    children: Sequence["Node"]
    label: str = ""
    shuts_down: bool = False
    shocks: Mapping[int, Leaf] = field(default_factory=dict)
    leaves: dict[Leaf, None] = field(init=False)  # in the order written
    entangled: bool = field(init=False)  # whether its children share a leaf
    degree: int = field(init=False)  # at least the order of its longest cut set

    def __post_init__(self) -> None:
        below = [child.leaves for child in (*self.children, *self.shocks.values())]
        self.leaves = {leaf: None for leaves in below for leaf in leaves}
        self.entangled = sum(map(len, below)) > len(self.leaves)
        self.degree = sum(sorted([child.degree for child in self.children])[-self.k :])


Node: TypeAlias = Leaf | Gate


def vote(k: int, children: Sequence[Node], label: str = "") -> Node:
    return children[0] if len(children) == 1 else Gate(k, children, label)


def condensed(gate: Gate) -> Gate:
    """The same probability and frequency from fewer nodes: leaves in series become one, where none is shared."""

    def condense(node: Node) -> Node:
        if isinstance(node, Leaf) or node.entangled:
            return node
        children = list(map(condense, node.children))
        if node.k > 1:
            return Gate(node.k, children, node.label, shocks=node.shocks)
        shuts_down = node.shuts_down and Kind.DEGRADED in {e.kind for leaf in node.leaves for e in leaf.events}
        parts = [part for child in children for part in (child.children if is_plain_series(child) else [child])]
        events = tuple([event for part in parts if isinstance(part, Leaf) for event in part.events])
        joined = [Leaf(node.label, "", events)] if events else []
        return Gate(1, [*joined, *(part for part in parts if isinstance(part, Gate))], node.label, shuts_down)

    def is_plain_series(node: Node) -> TypeGuard[Gate]:
        return isinstance(node, Gate) and node.k == 1 and not node.shuts_down and not node.entangled

    result = condense(gate)
    assert isinstance(result, Gate)
    return result
