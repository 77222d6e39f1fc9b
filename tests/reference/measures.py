"""The means over the mission, and what follows from them (docs/verdict.md)."""

from reference.events import events_of, instants
from reference.quantities import hours, per_hour
from reference.states import curves, with_layers
from reference.structure import layers_of, mission_of, subsystems_of
from reference.trips import spurious_trip_rate

HIDDEN = {"hidden", "certified"}
FAILURES = HIDDEN | {"detected", "degraded"}


def means(groups, events, mission):
    """PFDavg and PFH."""
    times, weights = instants(events, mission)
    q, w = curves(groups, events, times)
    return float(weights @ q), float(weights @ w)


def hazard_rate(sif, hidden, failures, everything):
    """Each of the last three is a pair of PFDavg and PFH."""
    (p0, f0), (p1, f1), (pfd, pfh) = hidden, failures, everything
    if sif["demand_rate"] == "continuous":
        return pfh
    if sif["demand_rate"] in ("low", "high"):
        return None
    demands = per_hour(sif["demand_rate"])
    in_demand = demands * hours(sif.get("demand_duration", 0))
    holding = per_hour(sif["hold_failure_rate"]) if "hold_failure_rate" in sif else pfh

    def h(p, f):
        return demands * p * f / (f + demands * p) if p > 0 and f > 0 else 0

    return h(p0, f0) + h(p1 - p0, f1 - f0) + demands * (pfd - p1) + holding * in_demand / (1 + in_demand)


def combined_pfd_avg(subsystems, layers, mission):
    events = events_of(subsystems + layers, mission)
    times, weights = instants(events, mission)
    return float(weights @ with_layers(subsystems, layers, events, times))


def figures(project, sif):
    """The point figures of one function, under their names in the results. What does not apply is None."""
    mission, subsystems, layers = mission_of(project, sif), subsystems_of(project, sif), layers_of(project, sif)
    events = events_of(subsystems, mission)
    everything = means(subsystems, events, mission)
    hidden = means(subsystems, [event for event in events if event.kind in HIDDEN], mission)
    failures = means(subsystems, [event for event in events if event.kind in FAILURES], mission)
    return {
        "pfd_avg": everything[0],
        "pfh": everything[1],
        "expected_failures": everything[1] * mission,
        "mdt": hidden[0] / hidden[1] if hidden[1] else None,
        "spurious_trip_rate": float(spurious_trip_rate(subsystems, events, mission)),
        "hazard_rate": hazard_rate(sif, hidden, failures, everything),
        "combined_pfd_avg": combined_pfd_avg(subsystems, layers, mission) if layers else None,
    }
