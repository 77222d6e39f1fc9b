"""What an assessor would query in a function's description, before any figure is computed."""

from collections import Counter
from collections.abc import Iterator

from sifverify.assessment.architecture import poorly_diagnosed
from sifverify.assessment.common_cause_findings import common_cause_findings
from sifverify.assessment.findings import finding
from sifverify.assessment.results import Finding
from sifverify.model import display
from sifverify.model.device import SFF_ROUNDING, Device
from sifverify.model.function import Function
from sifverify.model.structure import BUILT_IN, Component, Group, Setting

_USUAL_RATES = (1e-10, 1e-4)  # per hour: 0.1 FIT, and about one failure a year


def input_findings(function: Function) -> Iterator[Finding]:
    for subsystem in function.subsystems:
        for group in subsystem.walk():
            yield from _group(group)
            for part in group.components:
                yield from _in_service(function, subsystem, part)
    for group in function.groups(layers=True):
        for part in group.components:
            yield from _device(part.device)
            yield from _coverage(part)
    yield from common_cause_findings(function)
    yield from _untagged_twins(function)
    yield from _defaults(function)


def _device(device: Device) -> Iterator[Finding]:
    name, certificate = device.id, device.certificate
    if not device.source:
        yield finding("no-source", f"{name} has no source. Name where its figures come from.", name)
    if certificate and certificate.derived:
        yield finding("derived-figure", f"The {certificate.derived} of {name} follows from PFD = PFH·T/2.", name)
    low, high = _USUAL_RATES
    rates = {"λDU": device.undetected(), "λDD": device.detected(), "λS": device.safe()}
    if certificate:
        rates = {"PFH": certificate.pfh.value}
        low /= 100
    odd = [f"{key} = {display.fit(rate)}" for key, rate in rates.items() if rate and not low <= rate <= high]
    if not certificate and not rates["λDU"]:
        odd.append("λDU = 0")
    if odd:
        yield finding("suspect-rate", f"{name} has {display.listing(odd)}, which is unusual. Check the unit.", name)


def _coverage(part: Component) -> Iterator[Finding]:
    device, name = part.device, part.device.id
    stated = part.settings.get("proof_test_coverage")
    if stated and stated.origin == BUILT_IN:
        message = f"Proof tests of {name} are taken to reveal every failure. State its proof_test_coverage."
        yield finding("perfect-proof-test", message, name)
    for key, used, own in (
        ("proof_test_coverage", part.proof_test_coverage, device.own_proof_test_coverage),
        ("partial_test_coverage", part.partial_test_coverage, device.own_partial_test_coverage),
    ):
        if key in part.settings and used and own is not None and used.value > own:
            message = (
                f"The {key} of {name} is raised from its own {display.percent(own)} to {display.percent(used.value)}. "
                "Show that the test procedure achieves it."
            )
            yield finding("coverage-raised", message, name)


def _in_service(function: Function, subsystem: Group, part: Component) -> Iterator[Finding]:
    device, name = part.device, part.device.id
    service = min(part.overhaul_interval or function.mission_time, function.mission_time)
    if device.useful_life and device.useful_life < service:
        message = (
            f"{name} has a useful life of {display.time(device.useful_life)} but serves for {display.time(service)}, "
            "so its failure rates do not hold. Set an overhaul_interval within its useful life."
        )
        yield finding("useful-life", message, name)
    if function.process_safety_time and device.response_time is None:
        message = f"{name} has no response_time, so the process safety time cannot be shown to be met. State it."
        yield finding("response-time-missing", message, name)
    if subsystem.path == "final_element" and part.detected_faults != "repair":
        message = f"{name} is a final element, and one that has failed may be unable to trip. Show what does."
        yield finding("trip-on-final-element", message, name)
    if subsystem.hft_route != "route_1h" and device.type == "B" and poorly_diagnosed(device):
        outcome = "Route 2H does not allow it" if subsystem.hft_route == "route_2h" else "IEC 61511 asks for 60 %"
        message = f"{name} is type B with a diagnostic coverage below 60 %. {outcome}; add diagnostics, or change it."
        yield finding("low-diagnostic-coverage", message, name)
    if subsystem.hft_route == "route_2h" and device.certificate and device.type != "A":
        message = f"{name} is certified, so the diagnostic coverage of 60 % that route 2H needs is not shown. Check it."
        yield finding("low-diagnostic-coverage", message, name)
    of_rates = device.sff_of_rates if device.safe_rates and not device.certificate else None
    if subsystem.hft_route == "route_1h" and of_rates is not None and (device.sff or 0) > of_rates + SFF_ROUNDING:
        message = (
            f"The sff of {name} is above the {display.percent(of_rates, 3)} that its rates give. "
            "Check that it counts no failures without effect."
        )
        yield finding("sff-raised", message, name)
    if not device.safe_rates:
        message = f"{name} has no safe failure rate, so the spurious trip rate is too low. State its lambda_s."
        yield finding("no-safe-rate", message, name)
        if function.target_mttfs:
            message = "The MTTFS is held against its target without the safe failures of every device. State them."
            yield finding("mttfs-unproven", message)


def _group(group: Group) -> Iterator[Finding]:
    path = group.path
    if group.written_with_d:
        message = f"The switch-over of 1oo2D in {path} is taken to be perfect. Check that against the safety manual."
        yield finding("perfect-switch-over", message, path)
    if group.redundant:
        for name, count in Counter(name for member in group.members for name in sorted(member.device_ids())).items():
            if count > 1:
                message = (
                    f"{name} stands in {count} members of {path}, so they are not diverse. "
                    "Check that beta or a [[sif.common_cause]] allows for it."
                )
                yield finding("same-device-in-members", message, name)
    asked = any("partial_test_interval" in part.settings for part in group.components)
    if asked and not any(part.partial_test_interval for part in group.components):
        message = f"No device in {path} has a partial_test_coverage, so its partial tests earn nothing. State one."
        yield finding("partial-test-unused", message, path)
    if group.spurious_m > 1:
        if None in group.common_cause:
            message = f"No beta is known for {path}, so its spurious trips have no common cause. State beta."
            yield finding("no-spurious-common-cause", message, path)
        elif any(cause and cause.spurious_factor is None for cause in group.common_cause):
            message = f"The ccf_model has no factor for the reversed vote of {path}, so its spurious trips take C = 1."
            yield finding("no-spurious-common-cause", message, path)


def _untagged_twins(function: Function) -> Iterator[Finding]:
    uses = Counter(
        group.uses
        for group in function.groups(layers=True)
        if group.uses and not all(channel.tagged for channel in group.all_channels())
    )
    for name, count in uses.items():
        if count > 1:
            message = (
                f"The shared group {name} is used {count} times without tags, and is taken to be separate equipment "
                "each time. Give it tags: the same ones if it is the same equipment."
            )
            yield finding("untagged-shared-group", message, name)


def _defaults(function: Function) -> Iterator[Finding]:
    tables = [function.settings]
    for group in function.groups(layers=True):
        tables += [group.settings, *(part.settings for part in group.components)]
    used: dict[str, Setting] = {}
    for table in tables:
        used.update((key, setting) for key, setting in table.items() if setting.origin.startswith(BUILT_IN))
    for key, (value, origin) in used.items():
        shown = f"that of {origin.partition(': ')[2]}" if origin != BUILT_IN else display.setting(key, value)
        yield finding("built-in-default", f"{key} is not stated everywhere, and is taken as {shown}.", key)
