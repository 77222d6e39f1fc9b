"""A function's measures, for the point estimate or for arrays of draws."""

from collections.abc import Callable, Collection, Iterable
from itertools import combinations

import numpy as np

from sifverify.methods.fault_tree.averaging.clocks import Array
from sifverify.methods.fault_tree.averaging.quadrature import CONSTANT
from sifverify.methods.fault_tree.evaluation import Evaluator
from sifverify.methods.fault_tree.events import EventMaker, Kind
from sifverify.methods.fault_tree.logic.nodes import Gate, Node, condensed
from sifverify.methods.fault_tree.thinning import thinned_means
from sifverify.methods.fault_tree.tree import SUPPORT, dangerous_tree, spurious_tree
from sifverify.methods.measures import Measures
from sifverify.model.common_cause.subsets import shares_by_size, treatment_across
from sifverify.model.function import Function, SharedCause
from sifverify.model.parameter import Number, Triangular, Values, point
from sifverify.model.structure import Group

EVERYTHING = frozenset(Kind)
HIDDEN_ONLY = frozenset({Kind.HIDDEN, Kind.UNTESTED, Kind.UNREPAIRED, Kind.CERTIFIED})
COUNTED_IN_PFH = EVERYTHING - {Kind.WAITING, Kind.BYPASS, Kind.TEST_ERROR}
_WHOLE_AND_HIDDEN = np.array([[1.0, kind in HIDDEN_ONLY] for kind in Kind])


def measures(
    function: Function,
    values: Values = point,
    draws: int = 0,
    kinds: Collection[Kind] = EVERYTHING,
    quick: bool = False,
) -> Measures:
    """PFDavg and PFH with the events of `kinds`: floats, or arrays of `draws`.

    `quick` draws are good for a band, but neither for a verdict nor to be subtracted from one another.
    """
    pfd_avg, pfh = _means(function, values, draws, kinds, layers=False, quick=quick)
    return Measures(pfd_avg, pfh)


def whole_and_hidden(function: Function) -> tuple[Measures, Measures]:
    """The point estimates with all events, and with those of HIDDEN_ONLY, from one tree."""
    root = condensed(dangerous_tree(function, EventMaker(function.mission_time, point)).top)
    evaluator = Evaluator(root, function.mission_time, 2, lambda _, event: _WHOLE_AND_HIDDEN[event.kind])
    whole, hidden = evaluator.means([root])[0].T
    return Measures(*whole), Measures(*hidden)


def combined_pfd_avg(function: Function, values: Values = point, draws: int = 0) -> Number:
    """The mean probability that the function and all its layers are failed at once."""
    return _means(function, values, draws, EVERYTHING, layers=True, quick=bool(draws))[0]


def layer_pfd_avgs(function: Function) -> list[float]:
    """Each layer's own average."""
    together = dangerous_tree(function, EventMaker(function.mission_time, point), layers=True).with_layers
    assert together is not None
    means = Evaluator(together, function.mission_time).means(together.children[1:])
    return [float(mean) for mean in means[:, 0, 0]]


def _means(function: Function, values: Values, draws: int, kinds: Collection[Kind], layers: bool, quick: bool) -> Array:
    def solve(repair_times: dict[str, float]) -> Array:
        tree = dangerous_tree(function, EventMaker(function.mission_time, values, repair_times), layers)
        root = condensed(tree.with_layers or tree.top)
        mask = None if kinds is EVERYTHING else lambda _, event: float(event.kind in kinds)
        evaluator = Evaluator(root, function.mission_time, draws or 1, mask, drawn=quick)
        means: Array = thinned_means(evaluator) if quick else evaluator.means([root])[0]
        return means

    return _with_uncertain_repairs(function, values, solve) if draws else solve({})[:, 0]


def _with_uncertain_repairs(function: Function, values: Values, solve: Callable[[dict[str, float]], Array]) -> Array:
    """A draw's mrt would need time points of its own, so its effect is interpolated from those of `low` and `high`."""
    central = result = solve({})
    parts = function.components(layers=True)
    for mrt in {part.mrt.name: part.mrt for part in parts if part.device.has_hidden_failures}.values():
        if isinstance(mrt.distribution, Triangular):
            for end in (mrt.distribution.low, mrt.distribution.high):
                if end != mrt.value:
                    way = np.maximum((values(mrt) - mrt.value) / (end - mrt.value), 0.0)
                    change = (solve({mrt.name: end}) - central) / np.maximum(central, 1e-300)
                    result = result * (1 + way * change)
    return result


def spurious_trip_rates(function: Function, values: Values = point, draws: int = 0) -> tuple[Number, dict[str, Number]]:
    """The function's rate, and each subsystem's. Shutdowns under `degrade` are included."""
    maker = EventMaker(function.mission_time, values)
    tree = spurious_tree(function, maker)
    parts = list(map(condensed, tree.subsystems.values()))
    top = tree.top if tree.top.entangled else Gate(1, parts)
    nodes: list[Node] = [top, *top.children]
    evaluator = Evaluator(top, function.mission_time, draws or 1)
    if any(part.never_repaired for part in function.components()):
        tripped, frequency = evaluator.means(nodes).transpose(1, 0, 2)
        rates = frequency / np.maximum(1 - tripped, 1e-15)  # what has tripped for good cannot trip again
    else:
        rates = evaluator.means(nodes, CONSTANT)[:, 1]
    if any(part.detected_faults == "degrade" for part in function.components()):
        tree = dangerous_tree(function, maker)
        only_degraded = Evaluator(
            tree.top, function.mission_time, draws or 1, lambda _, event: float(event.kind is Kind.DEGRADED)
        )
        votes = [gate.children[0] for gate in tree.subsystems.values()]
        shutdowns = only_degraded.means(votes, only_degraded.one_instant)[:, 1]
        rates += np.vstack([shutdowns.sum(axis=0), shutdowns])
    total, *each = rates if draws else rates[:, 0].tolist()
    return total, dict(zip(tree.subsystems, each, strict=True))


def csu_addition(function: Function) -> float | None:
    """What CSU adds to PFDavg. None where no p_tif is given."""
    terms = [
        part.p_tif * _untestable_failures(group, index)
        for group in function.groups()
        for index, part in enumerate(group.components)
        if part.p_tif is not None
    ]
    return sum(terms) + sum(_across_groups(function, shared) for shared in function.shared_causes) if terms else None


def _across_groups(function: Function, shared: SharedCause) -> float:
    """The highest p_tif among its tags, times the share of each subset that defeats what no one tag of it does."""
    items = function.items()
    tags = [tag for tag in shared.tags if tag in items]
    parts = [part for tag in tags for part in items[tag].components if part.device.id == shared.device]
    if len(tags) < 2 or not (p_tif := max(part.p_tif or 0.0 for part in parts)):
        return 0.0

    def defeats(failed: Iterable[str]) -> bool:
        return any(subsystem.defeated_by(set(failed)) for subsystem in function.subsystems)

    alone = {tag for tag in tags if defeats([tag])}
    sizes = shares_by_size(shared.cause, len(tags), treatment_across(shared.cause, len(tags), function.subsets), point)
    subsets = ((subset, shares) for size, shares in sizes.items() for subset in combinations(tags, size))
    return p_tif * sum(
        float(shares.share) for subset, shares in subsets if alone.isdisjoint(subset) and defeats(subset)
    )


def _untestable_failures(group: Group, index: int) -> float:
    """How often the p_tif of one device counts: once for each item that defeats the vote alone, or else C·β."""
    tags = {channel.seats[index].item.tag for channel in group.channels}
    alone = sum(group.defeated_by({tag}) for tag in tags)
    cause = group.common_cause[index]
    if alone or cause is None:
        return alone
    return (cause.factor if len(tags) == group.n else max(1.0, cause.factor)) * cause.beta.value


def check_size(function: Function) -> None:
    """Raises InputError where shared tags make a diagram past its limit.

    Raises NotApplicableError where the function uses a feature that the tree does not list.
    """
    SUPPORT.require(function, layers=True)
    if function.shared_causes or function.repeated_tags(layers=True):
        for layers in {False, bool(function.layers)}:
            tree = dangerous_tree(function, EventMaker(function.mission_time, point), layers)
            Evaluator(tree.with_layers or tree.top, function.mission_time)
        Evaluator(spurious_tree(function, EventMaker(function.mission_time, point)).top, function.mission_time)
