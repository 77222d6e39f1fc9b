"""What the expansion of common causes is made of."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sifverify.model.parameter import Number
from sifverify.model.structure import Component


class Portion(NamedTuple):
    """Some of a component's failures."""

    part: Component
    share: Number  # of the failures that β applies to: hidden ones, or safe ones where trips are counted
    share_d: Number  # of the detected failures
    phases: tuple[float, ...] = (1.0,)  # the tests of a channel at any of these reveal it

    @property
    def has_share(self) -> bool:
        return _above_zero(self.share)

    @property
    def has_share_d(self) -> bool:
        return _above_zero(self.share_d)


def _above_zero(share: Number) -> bool:
    return isinstance(share, np.ndarray) or share > 0


class Shocks(NamedTuple):
    """All the subsets of one size in a vote where only the number of failed channels counts."""

    group: str  # its path
    size: int
    portion: Portion  # of all those subsets together


@dataclass(frozen=True, eq=False)
class JointFailure:
    """An event that does more than fail one channel: it fails all of `tags`, or defeats all of `votes`."""

    label: str
    group: str  # the path of the group that it belongs to; empty for a cause across groups
    portions: tuple[Portion, ...]
    tags: frozenset[str] = frozenset()
    votes: frozenset[str] = frozenset()
    common: bool = True  # False for a failed switch-over
