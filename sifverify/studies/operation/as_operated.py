"""A function and its hazards with the rates and demands that the records show. Nothing is ever made better."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from sifverify.assessment.hazards.rates import as_function
from sifverify.assessment.hazards.targets import total_demand, with_demand
from sifverify.model.device import Device
from sifverify.model.function import Analysis, Function
from sifverify.model.hazard import Cause, Hazard, Safeguard
from sifverify.model.operation import UNLIKELY
from sifverify.model.structure import Component
from sifverify.studies.operation.history import History
from sifverify.studies.operation.inventory import Holdings
from sifverify.studies.operation.outages import bypasses
from sifverify.studies.operation.outages.downtime import Downtime
from sifverify.studies.operation.updating import chance_of_so_many
from sifverify.units.display import YEAR

Devices = Mapping[str, Device]  # those that take the place of the design's, by id


def with_devices(function: Function, devices: Devices) -> Function:
    return with_components(function, lambda part: _with_device(part, devices))


def _with_device(part: Component, devices: Devices) -> Component:
    return replace(part, device=devices[part.device.id]) if part.device.id in devices else part


def with_components(function: Function, change: Callable[[Component], Component]) -> Function:
    """Everywhere: in its layers, as it is written, and in the safeguards of its hazards."""
    return replace(
        function,
        subsystems=tuple(group.with_components(change) for group in function.subsystems),
        layers=tuple(group.with_components(change) for group in function.layers),
        hazards=tuple(hazard_with_components(hazard, change) for hazard in function.hazards),
        as_written=function.as_written and with_components(function.as_written, change),
    )


def hazard_with_devices(hazard: Hazard, devices: Devices) -> Hazard:
    return hazard_with_components(hazard, lambda part: _with_device(part, devices))


def hazard_with_components(hazard: Hazard, change: Callable[[Component], Component]) -> Hazard:
    return _with_safeguards(
        hazard, lambda one: replace(one, equipment=one.equipment.with_components(change)) if one.equipment else one
    )


def _with_safeguards(hazard: Hazard, change: Callable[[Safeguard], Safeguard]) -> Hazard:
    changed = {one.id: change(one) for one in hazard.safeguards}

    def of_cause(cause: Cause) -> Cause:
        before, after = (tuple(changed[one.id] for one in side) for side in (cause.before, cause.after))
        return replace(cause, before=before, after=after)

    return replace(hazard, causes=tuple(map(of_cause, hazard.causes)))


def with_bypassed_safeguards(
    hazard: Hazard, holdings: Holdings, history: History, period: float, analysis: Analysis
) -> Hazard:
    """One with a stated PFDavg is out while any of its tags is bypassed or under repair."""

    def bypassed(one: Safeguard) -> Safeguard:
        if one.equipment is None:
            spans = Downtime(history, (), stated=holdings.stated[one.id]).everything()
            hours = sum(bypasses.outages(spans).values())
            return replace(one, pfd_avg=min(1.0, (one.pfd_avg or 0.0) + hours / period)) if hours else one
        alone = as_function((one.equipment,), hazard.mission_time)
        equipment = (held for held in holdings.safeguards if held.item in alone.items())
        spans = Downtime(history, equipment).beyond_the_design(with_slow_repairs=True)
        without = bypasses.over_the_mission(alone, replace(analysis, confidence=None))
        out = bypasses.time_out(alone, bypasses.outages(spans), period, without)
        return replace(one, bypassed=out.unprotected + out.pfd_avg) if out else one

    return _with_safeguards(hazard, bypassed)


def design_demand_rate(function: Function) -> float | None:
    return (with_demand(function) if function.hazards else function).demand_rate


def assumed_demand_rate(function: Function) -> float | None:
    """The lowest that the design rests on, which may be that of its hazards. Low demand is at most one a year."""
    if of_hazards := total_demand(function):
        return of_hazards
    return 1 / YEAR if function.demand_class == "low" else function.demand_rate


def has_many_demands(function: Function, demands: int, period: float) -> bool:
    assumed = assumed_demand_rate(function)
    return bool(assumed and period and chance_of_so_many(demands, assumed * period) < UNLIKELY)


def has_left_low_demand(function: Function, demands: int, period: float) -> bool:
    """Whether three demands or more came at over one a year, where the design has at most one."""
    assumed = assumed_demand_rate(function)
    return bool(assumed and assumed * YEAR <= 1 and demands >= 3 and demands * YEAR > period > 0)


def with_demands(function: Function, design: Function, rate: float) -> Function:
    """The causes that the function covers are scaled to give that rate. A higher one that it states stands.

    The factor is that of the design. Otherwise bad records of one cause would clear the others of the demands.
    """
    if total := total_demand(design):
        pairs = zip(function.hazards, design.hazards, strict=True)
        return replace(function, hazards=tuple(_scaled(*pair, rate / total) for pair in pairs))
    own = function.own and replace(function.own, demand=rate)
    changed = replace(function, demand_rate=rate, demand_class=None, own=own)
    return replace(changed, mode=None, mode_reason=None) if function.mode == "low" and rate * YEAR > 1 else changed


def _scaled(hazard: Hazard, design: Hazard, factor: float) -> Hazard:
    causes = tuple(
        replace(cause, rate=max(cause.rate, factor * planned.rate)) if cause.covered else cause
        for cause, planned in zip(hazard.causes, design.causes, strict=True)
    )
    return replace(hazard, causes=causes)
