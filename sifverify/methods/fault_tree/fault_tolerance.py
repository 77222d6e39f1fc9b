"""The fewest faults that defeat a group."""

from sifverify.methods.fault_tree.logic.bdd import Diagram
from sifverify.methods.fault_tree.logic.nodes import Gate, Leaf, Node, vote
from sifverify.model.structure import Group


def fault_tolerance(group: Group) -> int:
    """The fewest faults of its items that defeat it, less one, common cause aside. An item's weakest device counts."""
    leaves: dict[str, Leaf] = {}
    faults: dict[str, int] = {}

    def build(part: Group) -> Node:
        for item in (item for channel in part.channels for item in channel.items):
            leaves.setdefault(item.tag, Leaf(item.tag, part.path, ()))
            faults[item.tag] = 1 + min(component.device.hft for component in item.components)
        channels = (vote(1, [leaves[item.tag] for item in channel.items]) for channel in part.channels)
        return Gate(part.k, [*map(build, part.members), *channels])

    def fewest(node: Node) -> float:
        if isinstance(node, Leaf):
            return faults[node.label]
        if node.entangled:
            return Diagram(node).cheapest(fewest)
        return sum(sorted(map(fewest, node.children))[: node.k])

    return round(fewest(build(group))) - 1
