"""Detected faults under `degrade` for which the faulty channel is not switched out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from sifverify.model.common_cause.portions import JointFailure, Portion
from sifverify.model.parameter import ONE, Values
from sifverify.model.structure import Channel, Group


def failed_switch_overs(roots: Sequence[Group], values: Values) -> Iterator[JointFailure]:
    """(1 − K)·λDD of each channel defeats the nearest redundant vote alone, until it is repaired.

    What is never repaired fails its channel at the whole λDD already, so there only a redundant vote gains anything.
    """
    places: dict[str, list[tuple[Channel, Group, Group]]] = defaultdict(list)

    def visit(group: Group, nearest_redundant: Group | None) -> None:
        vote = group if group.redundant else nearest_redundant
        for member in group.members:
            visit(member, vote)
        if any(part.switch_over != ONE for part in group.components):
            for item in (item for channel in group.channels for item in channel.items):
                if any(part.switch_over != ONE for part in item.components):
                    places[item.tag].append((item, group, vote or group))

    for root in roots:
        visit(root, None)
    for tag, found in places.items():
        item, group, _ = found[0]
        votes = frozenset(vote.path for _, _, vote in found)
        redundant = any(vote.redundant for _, _, vote in found)
        portions = tuple(
            Portion(
                replace(part, detected_faults="repair", diagnostic_interval=None), 0.0, 1 - values(part.switch_over)
            )
            for part in item.components
            if part.switch_over != ONE and (redundant or not part.never_repaired)
        )
        if portions:
            yield JointFailure(f"failed switch-over of {tag}", group.path, portions, votes=votes, common=False)
