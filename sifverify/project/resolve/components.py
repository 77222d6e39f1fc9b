"""A device in a channel: which settings act on it, and which of them cannot hold together."""

import math
from dataclasses import dataclass
from typing import Any

from sifverify.model.device import Device
from sifverify.model.parameter import ZERO
from sifverify.model.structure import BUILT_IN, Component, Setting
from sifverify.project.resolve.devices import COVERAGE_IS_CERTIFIED, COVERAGES
from sifverify.project.resolve.inheritance import Scope, Stated, recorded, value_of
from sifverify.project.resolve.refusals import Refusals
from sifverify.project.resolve.shared_groups import GroupOutline
from sifverify.units import display

_OF_TESTS = ("proof_test_interval", "first_proof_test", "overhaul_interval")
_OF_HIDDEN = ("proof_test_coverage", "mrt")
_OF_PARTIAL_TESTS = ("partial_test_interval", "partial_test_coverage")
_OF_DETECTED = ("detected_faults", "diagnostic_interval")


def build_component(group: GroupOutline, device: Device, settings: Scope, of_cause: Scope, mission: float) -> Component:
    """`settings` are all that hold for the device here, and `of_cause` those that make its common cause."""
    mttr = settings["mttr"].value
    settings = {"mrt": Stated(mttr, f"{BUILT_IN}: mttr"), **settings}
    acting = recorded(settings, _acting_keys(device, settings))
    values: dict[str, Any] = {"mrt": mttr} | {key: setting.value for key, setting in acting.items()}
    if _is_never(settings, "proof_test_interval"):
        values |= {"proof_test_interval": None, "never_tested": True}
    if _is_never(settings, "mttr"):
        values |= {"mttr": ZERO, "never_repaired": True}
        if values.get("detected_faults") == "degrade":  # a plant that is shut down for good would look safe
            values["detected_faults"] = "repair"
        if values["mrt"] is mttr:
            values |= {"mrt": ZERO, "repairs_hidden": False}
    assumes_switch_over = "switch_over" in acting and acting["switch_over"].origin == BUILT_IN
    shown = acting | _also_shown(group, device, settings, of_cause)
    return Component(device, assumes_switch_over=assumes_switch_over, stated_mission=mission, settings=shown, **values)


def _is_never(settings: Scope, key: str) -> bool:
    value = value_of(settings, key)
    return bool(getattr(value, "value", value) == math.inf)


def _acting_keys(device: Device, settings: Scope) -> list[str]:
    """The settings that mean something for the kinds of failure that the device has."""
    tested = "proof_test_interval" in settings and not _is_never(settings, "proof_test_interval")
    hidden, repaired = device.has_hidden_failures, not _is_never(settings, "mrt")
    of_hidden = _OF_HIDDEN if tested and repaired else ("mrt",)
    keys = [*_OF_TESTS, *(of_hidden if hidden else ()), "mttr", "p_tif"]
    if hidden and repaired and all(key in settings for key in _OF_PARTIAL_TESTS):
        keys += _OF_PARTIAL_TESTS
    if tested:
        keys.append("test_error")
    if device.has_detected_failures:
        keys += _OF_DETECTED
        if settings["detected_faults"].value == "degrade":
            keys.append("switch_over")
    elif device.sff:  # a stated SFF may rest on diagnostics
        keys.append("diagnostic_interval")
    return keys


def _also_shown(group: GroupOutline, device: Device, settings: Scope, of_cause: Scope) -> dict[str, Setting]:
    """The group's own partial test, even where it has no coverage, and the settings of the common cause."""
    has_partial_test = device.has_hidden_failures and "partial_test_interval" in group.scope
    shown = recorded(settings, ["partial_test_interval"]) if has_partial_test else {}
    return shown | recorded(of_cause, [key for key in of_cause if key != "beta_d" or device.has_detected_failures])


@dataclass
class ComponentChecks:
    refusals: Refusals
    group: GroupOutline
    component: Component
    settings: Scope

    def _refuse_conflict(self, key: str, message: str) -> None:
        self.refusals.add(self.settings[key].place or self.group.place, "conflict", message)

    def test_dates(self, mission: float | None) -> None:
        device = self.component.device
        needs_tests = device.has_hidden_failures or (device.certificate and device.certificate.interval)
        if needs_tests and "proof_test_interval" not in self.settings and self.component.repairs_hidden:
            message = f'is missing for {device.id}; add a line like proof_test_interval = "1 y" here or in [defaults]'
            self.refusals.missing(self.group, "proof_test_interval", message)
        if self.component.never_tested and self.component.first_proof_test:
            self._refuse_conflict("first_proof_test", 'cannot stand beside proof_test_interval = "never"; remove one')
        for key in ("proof_test_interval", "first_proof_test"):
            if mission and (getattr(self.component, key) or 0) > mission:
                message = f"is longer than the mission of {display.time(mission)}; shorten it, or raise mission_time"
                message += ', or write "never"' if key == "proof_test_interval" else ""
                self._refuse_conflict(key, message)

    def coverages(self) -> None:
        partial, whole = self.component.partial_test_coverage, self.component.proof_test_coverage
        if partial and partial.value > whole.value:
            message = (
                f"is above the proof_test_coverage of {self.component.device.id}, {display.percent(whole.value)}; "
                "both are shares of the whole λDU, so lower it"
            )
            self._refuse_conflict("partial_test_coverage", message)

    def staggering(self) -> None:
        if self.component.first_proof_test:
            message = 'cannot stand beside test_regime = "staggered", which sets the dates; remove one'
            self._refuse_conflict("first_proof_test", message)

    def certificate(self, in_redundant_vote: bool, in_layer: bool) -> None:
        device, group = self.component.device, self.group
        if device.certificate is None:
            return
        for key in COVERAGES:
            if key in group.scope:
                self.refusals.add(group.where(key), "conflict", COVERAGE_IS_CERTIFIED.format(device.id))
        if in_redundant_vote:
            message = (
                f"{device.id} is certified by its average, and averages must not be multiplied in a redundant vote; "
                "give it lambda_du and lambda_dd, or use a certificate for the whole vote"
            )
            self.refusals.add(group.where("device"), "conflict", message)
        if device.certificate.interval is None and not in_layer:
            message = (
                f"{device.id} has pfd_avg alone, which is enough only for a layer; add its pfh or certified_interval"
            )
            self.refusals.add(group.where("device"), "incomplete", message)
