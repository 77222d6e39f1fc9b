"""What an assessor would query in a function's common causes."""

from collections import Counter
from collections.abc import Iterator

from sifverify.assessment.findings import finding
from sifverify.assessment.results import Finding
from sifverify.model import display
from sifverify.model.common_cause.tables import least_factor
from sifverify.model.device import Device
from sifverify.model.function import Function
from sifverify.model.structure import CommonCause, Group

_LOW_BETA, _LOW_BETA_D = 0.02, 0.005


def common_cause_findings(function: Function) -> Iterator[Finding]:
    for group in (group for group in function.groups() if group.redundant):
        for index, cause in enumerate(group.common_cause):
            assert cause is not None
            device = group.components[index].device if group.channels else None
            if cause.beta.value * cause.factor:
                devices = [device] if device else [part.device for part in group.all_components()]
                yield from _too_low(cause, group.path, devices, least_factor(group.m, group.n))
            elif not _covered(function, group, device):
                message = (
                    f"The {group.vote} vote in {group.path} has no common cause failure, which no real redundancy "
                    "achieves. State a beta above 0."
                )
                yield finding("no-common-cause", message, group.path)
            yield from _lowered(cause, group.path, device) if device else ()
    known = {part.device.id: part.device for part in function.components(layers=True)}
    for number, shared in enumerate(function.shared_causes, 1):
        place = f"common_cause.{number}"
        yield from _too_low(shared.cause, place, [known[shared.device]], least_factor(1, len(shared.tags)))


def _too_low(cause: CommonCause, place: str, devices: list[Device], least: float) -> Iterator[Finding]:
    low = []
    if cause.beta.value < _LOW_BETA:
        low.append(f"β is {display.percent(cause.beta.value)}, and values below 2 % are seldom achieved")
    elif cause.beta_d.value < _LOW_BETA_D and any(device.has_detected_failures for device in devices):
        low.append(f"βD is {display.percent(cause.beta_d.value)}, and values below 0.5 % are seldom achieved")
    if cause.factor < least:
        low.append(f"ccf_factor is {display.number(cause.factor)}, and no table goes below {display.number(least)}")
    if low:
        yield finding("low-beta", f"In {place}, {'; '.join(low)}. Justify it.", place)


def _lowered(cause: CommonCause, place: str, device: Device) -> Iterator[Finding]:
    own_beta_d = device.own_beta_d if device.has_detected_failures else None
    for symbol, used, own in (("β", cause.beta.value, device.own_beta), ("βD", cause.beta_d.value, own_beta_d)):
        if own is not None and used < own:
            message = (
                f"{symbol} of {device.id} is lowered from its own {display.percent(own)} to {display.percent(used)} "
                f"in {place}. Justify it."
            )
            yield finding("beta-lowered", message, device.id)


def _covered(function: Function, group: Group, device: Device | None) -> bool:
    """Whether causes across groups stand in for the vote's own: one for each device its channels have in common."""
    if device:
        in_common = [device.id]
    else:
        counts = Counter(name for member in group.members for name in member.device_ids())
        in_common = [name for name, count in counts.items() if count > 1]
    return bool(in_common) and all(
        any(
            shared.device == name
            and shared.cause.factor * shared.cause.beta.value > 0
            and all(
                channel.tag in shared.tags
                for channel in group.all_channels()
                if any(part.device.id == name for part in channel.components)
            )
            for shared in function.shared_causes
        )
        for name in in_common
    )
