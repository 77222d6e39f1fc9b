"""What the expansion of common causes is made of."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sifverify.model.parameter import Number
from sifverify.model.structure import Channel, Component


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


def common_error(channels: Iterable[Channel], probability: Number) -> Portion:
    """One error in the tests of several channels. It is there from the first proof test of any of them."""
    seats = [seat for channel in channels for seat in channel.seats_for_error(1.0)]
    _, channel, certain = min(seats, key=lambda seat: seat.part.errs_from([seat.item.phase]))
    return Portion(certain, probability, 0.0, (channel.phase,))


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
