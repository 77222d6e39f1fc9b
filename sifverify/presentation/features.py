"""Which of the rarer features functions use, so that a report speaks only of those."""

from collections.abc import Iterator, Mapping, Sequence

from sifverify.model.common_cause.models import SUBSET_MODELS
from sifverify.results.records import DeviceData, FunctionResult, Input
from sifverify.units import display


def used(functions: Sequence[FunctionResult], devices: Mapping[str, DeviceData]) -> list[str]:
    return sorted({name for function in functions for name in _of_function(function, devices)})


def all_settings(function: FunctionResult) -> Iterator[tuple[str, Input]]:
    yield from function.settings.items()
    for group in function.groups:
        yield from group.settings.items()
        for part in group.devices:
            yield from part.settings.items()
    for cause in function.common_cause:
        yield from cause.settings.items()


def _of_function(function: FunctionResult, devices: Mapping[str, DeviceData]) -> Iterator[str]:
    if "demand_rate" in function.settings and function.settings["demand_rate"].value in ("low", "high"):
        yield "demand_class"
    for device in (devices[part.device] for group in function.groups for part in group.devices):
        yield from (key for key in ("wear_out", "mttfd", "b10d") if getattr(device, key))
    for key, entry in all_settings(function):
        if entry.value == display.NEVER:
            yield "never"
        elif entry.basis:
            yield "scored_beta"
        elif key == "test_error" and entry.value:
            yield key
        elif key == "ccf_model" and entry.value in SUBSET_MODELS:
            yield "subset_model"
