"""A function's means over one stretch of time, in which each tag is tested on dates of its own."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from sifverify.methods.fault_tree.averaging.clocks import (
    Age,
    Array,
    Bypass,
    Clock,
    Linear,
    Wearing,
    Worn,
    since_overhaul,
)
from sifverify.methods.fault_tree.averaging.quadrature import Grid
from sifverify.methods.fault_tree.evaluation import Evaluator
from sifverify.methods.fault_tree.events import Event, EventMaker, Kind
from sifverify.methods.fault_tree.logic.nodes import Gate, condensed
from sifverify.methods.fault_tree.tree import dangerous_tree
from sifverify.methods.measures import Measures
from sifverify.model.calendar import Dates
from sifverify.model.function import Function
from sifverify.model.parameter import Values, point
from sifverify.model.structure import Channel, Component, Group, HiddenClass
from sifverify.model.wear import Ageing

_INSTANT = 1e-5  # hours
_FEW_PIECES, _POINTS_IN_FEW, _POINTS_IN_MANY = 40, 12, 4


class Calendar(NamedTuple):
    """When one device of a tag is tested, in and shortly before the stretch."""

    proof: tuple[Dates, ...] = ()
    partial: tuple[Dates, ...] = ()
    overhauls: tuple[Dates, ...] = ()
    renewed: float = 0.0  # the last overhaul before the stretch. Wear is taken to go on from there, whatever follows
    longest_gap: float = 0.0  # between proof tests, which stretches a certificate


class Stretch(NamedTuple):
    start: float
    end: float


Calendars: TypeAlias = Mapping[str, Sequence[Calendar]]  # by tag, one for each of the item's devices
_Key: TypeAlias = tuple[float, str, float | None, float | None, float | None]


def _key(part: Component, phase: float) -> _Key:
    return phase, part.device.id, part.proof_test_interval, part.partial_test_interval, part.overhaul_interval


@dataclass(frozen=True)
class _DatedEvents(EventMaker):
    """An event knows its channels only by their phases. So each calendar of a device has a phase of its own."""

    calendars: Mapping[_Key, Calendar] = field(default_factory=dict)
    bypasses: Mapping[str, Stretch] = field(default_factory=dict)

    def since_revealed(self, part: Component, by_phase: Mapping[float, HiddenClass], repair: float) -> Age:
        tests: set[Dates] = set()
        for phase, hidden in by_phase.items():
            calendar = self.calendars[_key(part, phase)]
            tests.update(calendar.overhauls, () if hidden.untested else calendar.proof)
            tests.update(calendar.partial if hidden.stroked else ())
        return Age(tuple(sorted(tests)), repair)

    def ageing(self, part: Component, phases: Sequence[float]) -> Ageing | None:
        renewed = min(self.calendars[_key(part, phase)].renewed for phase in phases)
        return part.ageing and part.ageing._replace(overhaul=0.0, renewed=renewed)

    def unrepaired(self, part: Component, rate: float) -> Event:
        renewed = min(one.renewed for key, one in self.calendars.items() if key == _key(part, key[0]))
        return replace(super().unrepaired(part, rate), clock=Age((Dates.once(renewed),), 0.0))

    def certificate_scale(self, part: Component, phase: float) -> float:
        certified = part.device.certificate and part.device.certificate.interval
        gap = self.calendars[_key(part, phase)].longest_gap
        return max(part.certificate_scale, gap / certified if certified else 1.0)

    def proof_tests(self, channel: Channel) -> set[Dates]:
        return {dates for _, item, part in channel.seats for dates in self.calendars[_key(part, item.phase)].proof}

    def taken_out(self, tag: str) -> Event:
        event = super().taken_out(tag)
        if tag not in self.bypasses:
            return event
        start, end = max(self.bypasses[tag].start, _INSTANT / 10), self.bypasses[tag].end
        return replace(event, clock=Bypass((Dates.once(start),), 0.0, end - start))


class Cycle:
    """`bypasses` hold tags failed for a part of the stretch, and the function's `out_of_service` for all of it."""

    def __init__(
        self, function: Function, calendars: Calendars, stretch: Stretch, bypasses: Mapping[str, Stretch]
    ) -> None:
        phases, self._calendars = _phases(function, calendars)
        self._function = replace(
            function,
            subsystems=tuple(_dated(group, phases) for group in function.subsystems),
            layers=(),
            out_of_service=function.out_of_service | set(bypasses),
            subsets="apart" if function.subsets == "merged" else function.subsets,
        )
        self._stretch, self._bypasses, self._horizon = stretch, bypasses, stretch.end + 1.0

    def _tree(self, values: Values) -> Gate:
        maker = _DatedEvents(self._function.mission_time, values, {}, self._calendars, self._bypasses)
        return condensed(dangerous_tree(self._function, maker).top)

    @cached_property
    def _root(self) -> Gate:
        return self._tree(point)

    def means(self, variants: Sequence[Collection[Kind]]) -> list[Measures]:
        """The point estimate, with each of these sets of events."""
        present = np.array([[float(kind in kinds) for kinds in variants] for kind in Kind])
        evaluator = Evaluator(self._root, self._horizon, len(variants), lambda _, event: present[event.kind])
        return [Measures(*mean) for mean in evaluator.means([self._root], self._gauss_grid(self._root))[0].T.tolist()]

    def sampled(self, values: Values, draws: int) -> Measures:
        root = self._tree(values)
        return Measures(*Evaluator(root, self._horizon, draws).means([root], self._gauss_grid(root))[0])

    def peak(self) -> float:
        """Q never falls between two jumps, so it is highest just before one."""
        times = self._edges(self._root)[1:] - _INSTANT
        grid = self._grid(self._root, times, np.ones(len(times)))
        return float(Evaluator(self._root, self._horizon).curves([self._root], grid)[0, 0].max())

    def _edges(self, root: Gate) -> Array:
        start, end = self._stretch
        jumps = np.concatenate([[], *(clock.jumps(self._horizon) for clock in _linear(root))])
        return np.unique(np.round([start, end, *jumps[(start < jumps) & (jumps < end)]], 7))

    def _gauss_grid(self, root: Gate) -> Grid:
        edges = self._edges(root)
        nodes, weights = np.polynomial.legendre.leggauss(
            _POINTS_IN_FEW if len(edges) < _FEW_PIECES else _POINTS_IN_MANY
        )
        lengths = np.diff(edges)[:, None]
        times = edges[:-1, None] + lengths * (nodes + 1) / 2
        return self._grid(root, times.ravel(), (lengths * weights / 2).ravel() / lengths.sum())

    def _grid(self, root: Gate, times: Array, weights: Array) -> Grid:
        linear = {clock: clock.at(times, self._horizon) for clock in _linear(root)}
        of_wear = {clock: clock.read(linear) for clock in _clocks(root) if isinstance(clock, Worn | Wearing)}
        rows: dict[Clock, int] = {clock: row for row, clock in enumerate((*linear, *of_wear), 1)}
        return Grid(rows, np.vstack([np.ones(len(times)), *linear.values(), *of_wear.values()]), weights)


def _clocks(root: Gate) -> Iterator[Clock]:
    for event in (event for leaf in root.leaves for event in leaf.events):
        yield from (clock for clock in (event.clock, event.rate_clock) if clock is not None)


def _linear(root: Gate) -> dict[Linear, None]:
    found: dict[Linear, None] = {}
    for clock in _clocks(root):
        if isinstance(clock, Worn):
            found[clock.since] = None
        found[since_overhaul(clock.ageing) if isinstance(clock, Worn | Wearing) else clock] = None
    return found


def _phases(function: Function, calendars: Calendars) -> tuple[dict[str, float], dict[_Key, Calendar]]:
    """Items share a phase unless they have a device in common and test it on other dates. All phases are nearly 1.

    The longer an item waits, the higher is its phase, since a cause that is lumped waits for the highest.
    """
    phases: dict[str, float] = {}
    known: dict[_Key, Calendar] = {}
    items = function.items()
    for tag in sorted(items, key=lambda tag: max(calendar.longest_gap for calendar in calendars[tag])):
        for number in range(len(items), 0, -1):
            phases[tag] = 1 - number * 1e-9
            own = {
                _key(part, phases[tag]): one for part, one in zip(items[tag].components, calendars[tag], strict=True)
            }
            if all(known.get(key, calendar) == calendar for key, calendar in own.items()):
                known |= own
                break
    return phases, known


def _dated(group: Group, phases: Mapping[str, float]) -> Group:
    """Known dates are never independent. Test errors count from the start, since earlier tests may have left one."""

    def dated(channel: Channel) -> Channel:
        items = tuple(map(dated, channel.tagged_devices))
        phase = max(item.phase for item in items) if items else phases[channel.tag]
        return replace(channel, phase=phase, independent=False, tagged_devices=items)

    if group.members:
        return replace(group, members=tuple(_dated(member, phases) for member in group.members))
    group = group.with_components(lambda part: replace(part, starts_new=False))
    return replace(group, channels=tuple(map(dated, group.channels)))
