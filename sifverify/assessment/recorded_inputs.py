"""The resolved inputs as results record them, so that a results file explains itself."""

import math
from collections.abc import Mapping
from dataclasses import fields, replace
from functools import lru_cache
from typing import Any

from sifverify.methods.fault_tree.tree import must_lump_subsets
from sifverify.model.common_cause.sizes import rates_by_size
from sifverify.model.device import Device
from sifverify.model.function import Function
from sifverify.model.parameter import Parameter
from sifverify.model.structure import Component, Group, Setting
from sifverify.project.format.schema import ProjectTable
from sifverify.results.records import (
    CommonCauseInputs,
    ComponentInputs,
    DeviceData,
    GroupInputs,
    Input,
    ProjectData,
    Revision,
    SubsetRate,
    Uncertainty,
    WithWearOut,
)
from sifverify.units import display
from sifverify.units.display import six_digits


def rounded(value: float | None) -> float | None:
    return None if value is None else six_digits(value)


def _uncertainty(parameter: Parameter) -> Uncertainty | None:
    spread = parameter.distribution
    return {key: six_digits(getattr(spread, key)) for key in spread.__slots__} if spread else None


@lru_cache(maxsize=4096)
def _input(setting: Setting, is_flag: bool) -> Input:
    """`is_flag` keeps True and 1.0 apart in the cache."""
    value, origin = setting
    if getattr(value, "value", value) == math.inf:
        return Input(display.NEVER, origin)
    if isinstance(value, Parameter):
        return Input(six_digits(value.value), origin, _uncertainty(value), value.basis or None)
    if isinstance(value, tuple):
        return Input(tuple(map(six_digits, value)), origin)
    return Input(value if isinstance(value, bool | str) else six_digits(value), origin)


def _inputs(settings: Mapping[str, Setting]) -> dict[str, Input]:
    return {key: _input(setting, isinstance(setting.value, bool)) for key, setting in settings.items()}


def function_settings(function: Function) -> dict[str, Input]:
    own = f"sif.{function.id}"
    logic = "none" if function.hard_wired else None
    stated = {"demand_duration": function.demand_duration, "mode": function.mode, "logic": logic}
    stated |= {"demand_rate": function.demand_class, "energise_to_trip": function.energise_to_trip}
    settings = {key: Setting(value, own) for key, value in stated.items() if value and key not in function.settings}
    if function.hold_failure_rate is not None:
        settings["hold_failure_rate"] = Setting(function.hold_failure_rate, own)
    return _inputs({**function.settings, **settings})


def group_inputs(function: Function) -> list[GroupInputs]:
    return [
        GroupInputs(
            path=group.path,
            name=group.name,
            vote=group.vote,
            spurious_vote=f"{group.spurious_m}oo{group.n}",
            tags=list({item.tag: None for channel in group.channels for item in channel.items if item.tagged}),
            sc=group.sc,
            sc_reason=group.sc_reason,
            settings=_inputs(group.settings),
            devices=list(map(_component_inputs, group.components)),
            device_tags=_device_tags(group),
        )
        for group in function.written.groups(layers=True)
    ]


def _component_inputs(part: Component) -> ComponentInputs:
    worn = None
    if part.device.wear_out:
        device = part.averaged_device
        shares = (device.diagnostic_coverage, device.safe_failure_fraction)
        worn = WithWearOut(six_digits(device.undetected()), *map(rounded, shares))
    return ComponentInputs(part.device.id, _inputs(part.settings), worn)


def _device_tags(group: Group) -> list[list[str]] | None:
    """None where the group has one tag for each channel, or none at all."""
    if not any(channel.tagged_devices for channel in group.channels) and len({c.tagged for c in group.channels}) < 2:
        return None
    return [[seat.item.tag if seat.item.tagged else "" for seat in channel.seats] for channel in group.channels]


def common_cause_inputs(function: Function) -> list[CommonCauseInputs]:
    entries = []
    for number, shared in enumerate(function.shared_causes, 1):
        origin, cause = f"sif.{function.id}.common_cause.{number}", shared.cause
        values: dict[str, Parameter | float] = {"beta": cause.beta, "beta_d": cause.beta_d, "ccf_factor": cause.factor}
        settings = {key: Setting(value, origin) for key, value in values.items()}
        settings["ccf_model"] = Setting(cause.model, origin)
        settings |= shared.settings
        entries.append(CommonCauseInputs(shared.device, shared.tags, _inputs(settings)))
    return entries


def subset_rates(function: Function) -> list[SubsetRate]:
    if must_lump_subsets(function):
        function = replace(function, subsets="lumped")
    return [
        SubsetRate(place, device, size, subsets, six_digits(hidden), six_digits(detected), treatment)
        for place, device, size, subsets, hidden, detected, treatment in rates_by_size(function)
    ]


def device_data(device: Device) -> DeviceData:
    """Each of the record's fields is the device's own of that name, but for those that are worked out here."""
    certificate = device.certificate
    stated = {field.name: getattr(device, field.name) for field in fields(Device)}
    if certificate:
        stated |= {"pfd_avg": certificate.pfd_avg, "pfh": certificate.pfh}
    if wear := device.wear_out:
        stated["wear_out"] = wear.factor
    parameters = {key: value for key, value in stated.items() if isinstance(value, Parameter)}
    worked_out = {
        "lambda_du": None if certificate else device.undetected(),
        "lambda_dd": None if certificate else device.detected(),
        "lambda_s": device.safe() if device.safe_rates else None,
        "dc": device.diagnostic_coverage,
        "sff": device.safe_failure_fraction,
        "pfh": certificate.pfh if certificate and certificate.interval else None,
        "certified_interval": certificate.interval if certificate else None,
        "wear_out": wear and {"shape": six_digits(wear.shape), "scale": six_digits(wear.scale)},
        "uncertainty": {key: spread for key, value in parameters.items() if (spread := _uncertainty(value))},
    }
    values = stated | worked_out
    return DeviceData(**{field.name: _plain(values.get(field.name)) for field in fields(DeviceData)})


def _plain(value: Any) -> Any:
    value = value.value if isinstance(value, Parameter) else value
    return six_digits(value) if isinstance(value, float) else value


def project_data(table: ProjectTable) -> ProjectData:
    stated: dict[str, Any] = dict(table)
    if table.revisions:
        stated["revisions"] = [Revision(**dict(entry)) for entry in table.revisions]
    return ProjectData(**stated)
