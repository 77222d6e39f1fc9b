"""The fewest faults that defeat a group."""

from sifverify.methods.fault_tree.logic.bdd import Diagram
from sifverify.methods.fault_tree.logic.nodes import Gate, Leaf, Node
from sifverify.model.structure import Group


def fault_tolerance(group: Group) -> int:
    """The fewest channel faults that defeat it, less one, common cause aside. A channel's weakest device counts."""
    leaves: dict[str, Leaf] = {}
    faults: dict[str, int] = {}

    def build(part: Group) -> Node:
        for channel in part.channels:
            leaves.setdefault(channel.tag, Leaf(channel.tag, part.path, ()))
            faults[channel.tag] = 1 + min(component.device.hft for component in channel.components)
        return Gate(part.k, [*map(build, part.members), *(leaves[channel.tag] for channel in part.channels)])

    def fewest(node: Node) -> float:
        if isinstance(node, Leaf):
            return faults[node.label]
        if node.entangled:
            return Diagram(node).cheapest(fewest)
        return sum(sorted(map(fewest, node.children))[: node.k])

    return round(fewest(build(group))) - 1
