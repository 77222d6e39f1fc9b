"""The resolved inputs as results record them, so that a results file explains itself."""

from collections.abc import Mapping
from functools import lru_cache

from sifverify.model.device import Device
from sifverify.model.function import Function
from sifverify.model.parameter import Parameter
from sifverify.model.structure import Setting
from sifverify.results.records import (
    CommonCauseInputs,
    ComponentInputs,
    DeviceData,
    GroupInputs,
    Input,
    Uncertainty,
)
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
    if isinstance(value, Parameter):
        return Input(six_digits(value.value), origin, _uncertainty(value))
    return Input(value if isinstance(value, bool | str) else six_digits(value), origin)


def _inputs(settings: Mapping[str, Setting]) -> dict[str, Input]:
    return {key: _input(setting, isinstance(setting.value, bool)) for key, setting in settings.items()}


def function_settings(function: Function) -> dict[str, Input]:
    own = f"sif.{function.id}"
    logic = "none" if function.hard_wired else None
    stated = {"demand_duration": function.demand_duration, "mode": function.mode, "logic": logic}
    return _inputs({**function.settings, **{key: Setting(value, own) for key, value in stated.items() if value}})


def group_inputs(function: Function) -> list[GroupInputs]:
    return [
        GroupInputs(
            path=group.path,
            name=group.name,
            vote=group.vote,
            spurious_vote=f"{group.spurious_m}oo{group.n}",
            tags=[channel.tag for channel in group.channels if channel.tagged],
            sc=group.sc,
            sc_reason=group.sc_reason,
            settings=_inputs(group.settings),
            devices=[ComponentInputs(part.device.id, _inputs(part.settings)) for part in group.components],
        )
        for group in function.written.groups(layers=True)
    ]


def common_cause_inputs(function: Function) -> list[CommonCauseInputs]:
    entries = []
    for number, shared in enumerate(function.shared_causes, 1):
        origin, cause = f"sif.{function.id}.common_cause.{number}", shared.cause
        values: dict[str, Parameter | float] = {"beta": cause.beta, "beta_d": cause.beta_d, "ccf_factor": cause.factor}
        settings = {key: Setting(value, origin) for key, value in values.items()}
        entries.append(CommonCauseInputs(shared.device, shared.tags, _inputs(settings)))
    return entries


def device_data(device: Device) -> DeviceData:
    certificate = device.certificate
    parameters = {"lambda_du": device.lambda_du, "lambda_dd": device.lambda_dd, "lambda_d": device.lambda_d}
    parameters |= {"dc": device.dc} | {rate.name.rpartition(".")[2]: rate for rate in device.safe_rates}
    if certificate:
        parameters |= {"pfd_avg": certificate.pfd_avg, "pfh": certificate.pfh}
    return DeviceData(
        lambda_du=None if certificate else six_digits(device.undetected()),
        lambda_dd=None if certificate else six_digits(device.detected()),
        lambda_s=six_digits(device.safe()) if device.safe_rates else None,
        dc=rounded(device.diagnostic_coverage),
        sff=rounded(device.safe_failure_fraction),
        pfd_avg=six_digits(certificate.pfd_avg.value) if certificate else None,
        pfh=six_digits(certificate.pfh.value) if certificate and certificate.interval else None,
        certified_interval=rounded(certificate.interval) if certificate else None,
        type=device.type,
        sc=device.sc,
        hft=device.hft,
        useful_life=rounded(device.useful_life),
        response_time=rounded(device.response_time),
        uncertainty={key: spread for key, value in parameters.items() if value and (spread := _uncertainty(value))},
        sc_basis=device.sc_basis,
        description=device.description,
        manufacturer=device.manufacturer,
        model=device.model,
        source=device.source,
    )
