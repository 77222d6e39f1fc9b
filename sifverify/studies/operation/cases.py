"""All that the records say about one function, gathered so that it can be judged anywhere."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from sifverify.assessment.findings.settling import finding
from sifverify.model.device import Device
from sifverify.model.function import Function
from sifverify.model.hazard import Hazard
from sifverify.model.operation import UNLIKELY
from sifverify.results.operation import DeviceReview
from sifverify.results.records import Finding
from sifverify.studies.operation import as_operated, findings, rates
from sifverify.studies.operation.causes import Causes
from sifverify.studies.operation.due_dates import later
from sifverify.studies.operation.inventory import Holdings
from sifverify.studies.operation.logbook import Logbook
from sifverify.studies.operation.outages import bypasses
from sifverify.studies.operation.outages import findings as of_outages
from sifverify.studies.operation.outages.downtime import Downtime
from sifverify.studies.operation.rates import Experience
from sifverify.studies.operation.updating import least_rate
from sifverify.studies.operation.upkeep import Upkeep, upkeep
from sifverify.units import display

_RULED_OUT = 1e-3  # a chance, of two failures or more


@dataclass(frozen=True)
class Case:
    design: Function
    updated: Function  # with its rates, its demands and its safeguards' bypasses as operated
    period: float
    outages: bypasses.Outages  # that the design does not allow for
    bypassed: float  # the hours in which any of it was
    own: Experience  # of its own tags
    demands: int
    trips: int
    upkeep: Upkeep
    contradicted: Mapping[str, tuple[Device, Experience]]  # each device at the least rate that these records allow
    findings: list[Finding]


class Plant:
    """What the records say about all devices, and so about any function."""

    def __init__(self, logbook: Logbook) -> None:
        self.operation, self.history = logbook.in_service()
        self._inventory, self._analysis = logbook.inventory, logbook.project.analysis
        self._experiences = rates.experiences(self._inventory, self.history)
        reviews = rates.review_devices(self._inventory, self.history, self._experiences, self._analysis.error_factor)
        self.devices: dict[str, DeviceReview] = {device.id: device for device in reviews}
        self._causes = Causes(logbook.project.hazards, self._inventory, self.history, self.operation.period)
        self._designs = {device.id: device for device in logbook.project.devices}
        self._raised = {
            one.id: rates.raised(self._designs[one.id], one.used_lambda_du / one.lambda_du, one.band.p95 / one.band.p50)
            for one in reviews
            if one.band and one.used_lambda_du > one.lambda_du
        }

    def case(self, function: Function) -> Case:
        holdings, history, period = self._inventory.functions[function.id], self.history, self.operation.period
        own = {(one.tag, one.device): None for one in holdings.own if one.tagged}
        seen = Experience.total(self._experiences[key] for key in own)
        demands = history.demands.get(function.id, 0)
        kept = upkeep(holdings.credited, function, history, period)

        found = list(self._findings(holdings, function.hazards, function.mission_time, kept))
        found += [findings.unclear(one, self.operation) for one in history.untagged_failures.get(function.id, ())]
        found += findings.tested_only_with_others(function.id, holdings.own, history)
        downtime = Downtime(history, holdings.own, function.id)
        found += of_outages.of_function(function, downtime, self.safeguards_out(holdings), period)
        if seen.chance < UNLIKELY:
            count = findings.so_many(seen.failures, "dangerous failure", seen.expected)
            found.append(finding("many-failures", f"Its own equipment has had {count}. Find the cause."))

        updated = function
        if any(one.device in self._raised for one in holdings.installed):
            updated = as_operated.with_devices(function, self._raised)
        recorded = [self._causes.as_recorded(self._bypassed(hazard, holdings)) for hazard in updated.hazards]
        updated = replace(updated, hazards=tuple(hazard for hazard, _ in recorded))
        found += [one for _, of_hazard in recorded for one in of_hazard]
        if as_operated.has_many_demands(function, demands, period):
            updated = as_operated.with_demands(updated, function, demands / period)
            count = findings.so_many(demands, "demand", (as_operated.assumed_demand_rate(function) or 0.0) * period)
            message = f"It has had {count}. Their rate of {display.per_year(demands / period)} is used. Find the cause."
            found.append(finding("many-demands", message))
        elif as_operated.has_left_low_demand(function, demands, period):
            message = (
                f"It has had {display.count(demands, 'demand')}, or {display.per_year(demands / period)}. That may be "
                "chance, but more than one a year is no longer low demand. Check the demand rate."
            )
            found.append(finding("many-demands", message))
        return Case(
            design=function,
            updated=updated,
            period=period,
            outages=bypasses.outages(downtime.beyond_the_design(with_slow_repairs=False)),
            bypassed=sum(bypasses.outages(downtime.bypasses).values()),
            own=seen,
            demands=demands,
            trips=history.trips.get(function.id, 0),
            upkeep=kept,
            contradicted=self._contradicted(holdings),
            findings=found,
        )

    def hazard_alone(self, hazard: Hazard) -> tuple[Hazard, Hazard, list[Finding]]:
        """One that names no function: as operated, and with its tests as done and the rates that cannot be denied."""
        holdings = self._inventory.hazards[hazard.id]
        kept = upkeep(holdings.credited, None, self.history, self.operation.period)
        operated = self._bypassed(as_operated.hazard_with_devices(hazard, self._raised), holdings)
        operated, found = self._causes.as_recorded(operated)
        least = {name: device for name, (device, _) in self._contradicted(holdings).items()}
        worse = as_operated.hazard_with_components(as_operated.hazard_with_devices(operated, least), kept.as_done)
        return operated, worse, [*found, *self._findings(holdings, (hazard,), hazard.mission_time, kept)]

    def safeguards_out(self, holdings: Holdings) -> Downtime:
        return Downtime(self.history, holdings.safeguards, stated=holdings.stated_tags)

    def _bypassed(self, hazard: Hazard, holdings: Holdings) -> Hazard:
        return as_operated.with_bypassed_safeguards(
            hazard, holdings, self.history, self.operation.period, self._analysis
        )

    def _findings(
        self, holdings: Holdings, hazards: tuple[Hazard, ...], mission: float, kept: Upkeep
    ) -> Iterator[Finding]:
        of_equipment = list(findings.of_equipment(holdings, self.operation, self.history))
        yield from of_equipment
        yield from of_outages.of_still_out(self.safeguards_out(holdings), self.operation.period)
        yield from findings.of_upkeep(kept, {f.subject or "" for f in of_equipment if f.code == "test-overdue"})
        if (end := later(self.operation.start, mission)) < self.operation.as_of:
            message = (
                f"The design is verified for {display.time(mission)}, which ended on {end}. Verify a longer mission."
            )
            yield finding("mission-over", message)
        for one in (one for hazard in hazards for one in hazard.safeguards if one.pfd_avg):
            yield from findings.of_safeguard(one.id, one.pfd_avg or 0.0, holdings.stated[one.id], self.history)
        for name in dict.fromkeys(one.device for one in holdings.credited):
            device = self.devices[name]
            if name in self._raised:
                used, design = (display.fit(float(f"{rate:.3g}")) for rate in (device.used_lambda_du, device.lambda_du))
                yield finding("rate-raised", f"{name} is taken at its updated {used}, in place of {design}.", name)
            elif device.failures and not device.expected_failures:
                message = f"{name} has failed dangerously, which its design data rule out. Give it a failure rate."
                yield finding("rate-contradicted", message, name)

    def _contradicted(self, holdings: Holdings) -> dict[str, tuple[Device, Experience]]:
        """A prior yields slowly. These are the rates that the records rule out, over all tags or over these alone."""
        here: dict[str, dict[str, Experience]] = defaultdict(dict)
        for one in (one for one in holdings.credited if one.tagged):
            here[one.device][one.tag] = self._experiences[one.tag, one.device]
        found = {}
        for name, of_tags in here.items():
            device = self.devices[name]
            pooled = Experience(device.operating_time, device.failures, device.expected_failures)
            striking = [
                (least_rate(seen.failures, seen.operating_time), seen)
                for seen in (pooled, Experience.total(of_tags.values()))
                if seen.failures > 1 and seen.expected and seen.chance < _RULED_OUT
            ]
            if striking and (worst := max(striking))[0] > device.used_lambda_du:
                found[name] = rates.raised(self._designs[name], worst[0] / device.lambda_du), worst[1]
        return found
