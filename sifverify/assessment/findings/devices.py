"""What an assessor would query in a function's devices, before any figure is computed."""

import math
from collections.abc import Iterator

from sifverify.assessment.architecture import poorly_diagnosed
from sifverify.assessment.findings.settling import finding
from sifverify.model.device import SFF_ROUNDING, Device
from sifverify.model.function import Function
from sifverify.model.structure import BUILT_IN, Component, Group
from sifverify.project.format import keys
from sifverify.results.records import Finding
from sifverify.units import display

_USUAL_RATES = (1e-10, 1e-4)  # per hour: 0.1 FIT, and about one failure a year
_LEAST_FINAL_ELEMENT_RATE = 1e-8  # 10 FIT
_LONGEST_CERTIFIED = 30 * display.YEAR


def device_findings(function: Function) -> Iterator[Finding]:
    for subsystem in function.subsystems:
        for part in subsystem.all_components():
            yield from _in_service(function, part)
            yield from _late_wear(part)
            yield from _for_architecture(subsystem, part.averaged_device)
            yield from _final_element(part) if subsystem.path == "final_element" else ()
            yield from _stretched_certificate(part)
    for part in function.components(layers=True):
        yield from _device(part.averaged_device)
        yield from _coverage(part)
        yield from _diagnostics(part)
        yield from _shortcomings(part)


def _device(device: Device) -> Iterator[Finding]:
    name, certificate = device.id, device.certificate
    if not device.source:
        yield finding("no-source", f"{name} has no source. Name where its figures come from.", name)
    if certificate and certificate.derived:
        yield finding("derived-figure", f"The {certificate.derived} of {name} follows from PFD = PFH·T/2.", name)
    if certificate and certificate.derived == "certified_interval" and (certificate.interval or 0) > _LONGEST_CERTIFIED:
        message = (
            f"The PFD and PFH of {name} imply tests every {display.span(certificate.interval or 0.0)}, which no "
            "certificate assumes, so too long an interval would go unnoticed. State its certified_interval."
        )
        yield finding("certified-interval-unknown", message, name)
    if certificate and certificate.zeros:
        stated = display.listing(f"{keys.short_title(key)} = 0" for key in certificate.zeros)
        overruled = " Its other figure contradicts that, so the 0 is not used." * (
            certificate.derived in certificate.zeros
        )
        yield finding("suspect-rate", f"{name} has {stated}, which is unusual.{overruled} Check its certificate.", name)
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


def _diagnostics(part: Component) -> Iterator[Finding]:
    """How a device tests itself and switches over is its own, so a better figure elsewhere needs a reason."""
    device, bettered = part.device, []
    if (
        "switch_over" in part.settings
        and device.own_switch_over is not None
        and part.switch_over.value > device.own_switch_over
    ):
        bettered.append(("switch_over", device.own_switch_over, part.switch_over.value))
    if "diagnostic_interval" in part.settings and 2 * part.self_test_wait < (device.own_diagnostic_interval or 0.0):
        bettered.append(("diagnostic_interval", device.own_diagnostic_interval or 0.0, 2 * part.self_test_wait))
    for key, own, used in bettered:
        message = (
            f"The {key} of {device.id} is bettered from its own {keys.shown(key, own)} to "
            f"{keys.shown(key, used)}. Show that the device achieves it."
        )
        yield finding("diagnostics-raised", message, device.id)


def _shortcomings(part: Component) -> Iterator[Finding]:
    """What a device says against itself is seldom meant to be undone by a setting for a whole function."""
    device, dropped = part.device, []
    if device.own_proof_test_interval == math.inf and not part.never_tested:
        dropped.append("is never tested")
    if device.own_mttr == math.inf and not part.never_repaired:
        dropped.append("is never repaired")
    if (part.p_tif or 0.0) < (device.own_p_tif or 0.0):
        dropped.append(f"has a p_tif of {keys.shown('p_tif', device.own_p_tif)}")
    if part.proof_test_interval and part.test_error < (device.own_test_error or 0.0):
        dropped.append(f"has a test_error of {keys.shown('test_error', device.own_test_error)}")
    if dropped:
        message = (
            f"By its own table {device.id} {display.listing(dropped)}, but a function or group sets something "
            "better. Show that this holds for it here."
        )
        yield finding("shortcoming-overruled", message, device.id)


def _late_wear(part: Component) -> Iterator[Finding]:
    """A useful life ends where the rate starts to rise, so a law that answers it must show a rise."""
    device, ageing, service = part.device, part.ageing, part.service_time
    if not (ageing and device.useful_life and display.six_digits(device.useful_life) < service):
        return
    if (wear := float(ageing.rate(service))) < (constant := device.undetected()):
        message = (
            f"{device.id} serves past its useful life of {_life(device.useful_life)}, but its wear_out adds only "
            f"{display.fit(wear)} to {display.fit(constant)} by the end. Check that the two agree."
        )
        yield finding("little-wear", message, device.id)


def _in_service(function: Function, part: Component) -> Iterator[Finding]:
    device, name = part.device, part.device.id
    service = part.service_time
    if device.useful_life and display.six_digits(device.useful_life) < service and not device.wear_out:
        message = (
            f"{name} has a useful life of {_life(device.useful_life)} but serves for {display.time(service)}, "
            "so its failure rates do not hold. Set an overhaul_interval within its useful life."
        )
        yield finding("useful-life", message, name)
    if (
        part.never_repaired
        and "detected_faults" in part.settings
        and part.settings["detected_faults"].value == "degrade"
    ):
        message = (
            f"{name} is never repaired, so no credit is taken for a shutdown on its detected faults. If it is repaired "
            "after one, state its mttr."
        )
        yield finding("degrade-never-repaired", message, name)
    operations = display.six_digits((device.operations or 0.0) * display.YEAR)
    is_often = function.demand_rate is None and function.demand_class != "low"  # more than once a year
    demands = display.six_digits((function.demand_rate or 0.0) * display.YEAR)
    if device.operations and (operations < demands or (is_often and operations <= 1)):
        message = (
            f"The failure rate of {name} rests on {display.per_year(device.operations, digits=5)} operations, fewer "
            "than the demands on the function. Check that it does not operate on each."
        )
        yield finding("few-operations", message, name)
    if "process_safety_time" in function.targets and device.response_time is None:
        message = f"{name} has no response_time, so the process safety time cannot be shown to be met. State it."
        yield finding("response-time-missing", message, name)
    if not device.safe_rates:
        message = f"{name} has no safe failure rate, so the spurious trip rate is too low. State its lambda_s."
        yield finding("no-safe-rate", message, name)
        if "target_mttfs" in function.targets:
            message = "The MTTFS is held against its target without the safe failures of every device. State them."
            yield finding("mttfs-unproven", message)


def _life(hours: float) -> str:
    """One that follows from B10d is no round figure."""
    return min(display.time(hours), display.span(hours, digits=3), key=len)


def _final_element(part: Component) -> Iterator[Finding]:
    device, name = part.averaged_device, part.device.id
    if part.detected_faults != "repair":
        message = f"{name} is a final element, and one that has failed may be unable to trip. Show what does."
        yield finding("trip-on-final-element", message, name)
    if device.type == "A" and 0 < display.six_digits(device.undetected()) < _LEAST_FINAL_ELEMENT_RATE:
        message = (
            f"{name} is a type A final element with λDU = {display.fit(device.undetected())}, and few are below "
            "10 FIT. Check the unit, and that the figure holds for this service."
        )
        yield finding("low-final-element-rate", message, name)


def _stretched_certificate(part: Component) -> Iterator[Finding]:
    device, certificate = part.device, part.device.certificate
    if certificate and part.never_repaired:
        message = f"The certificate of {device.id} assumes repairs, and it gets none. Describe it by its failure rates."
        yield finding("certificate-stretched", message, device.id)
    if certificate and certificate.interval and device.hft and display.six_digits(part.certificate_scale) > 1:
        message = (
            f"{device.id} is redundant inside, and is tested less often than the {display.time(certificate.interval)} "
            "of its certificate. Its PFD then grows faster than in proportion. Test it as certified, or describe its "
            "channels by their failure rates."
        )
        if certificate.derived == "certified_interval":
            message += " That interval only follows from its PFD and PFH: state its certified_interval."
        yield finding("certificate-stretched", message, device.id)


def _for_architecture(subsystem: Group, device: Device) -> Iterator[Finding]:
    name = device.id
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
