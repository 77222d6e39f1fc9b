"""What an assessor would query in a function's figures."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from sifverify.assessment.architecture import response_time
from sifverify.assessment.demand import measure_of
from sifverify.assessment.findings.doubts import doubts
from sifverify.assessment.findings.settling import finding
from sifverify.assessment.performance import Performance
from sifverify.errors import NotApplicableError
from sifverify.methods.fault_tree.tree import must_lump_subsets
from sifverify.model.codes import MODE_NOT_STATED
from sifverify.model.common_cause.sizes import has_lumped_subsets
from sifverify.model.device import SFF_ROUNDING, Device
from sifverify.model.function import ROUTE_2H_CONFIDENCE, Function
from sifverify.model.operation import TimeOut
from sifverify.model.targets import strictest
from sifverify.results.records import Bands, Finding
from sifverify.units import display
from sifverify.units.display import MEASURE_NAMES

_LEAST_PROBABILITY = 0.7
_FORMULA_RANGE = 0.2
_HAZARD_MARGIN = 0.85
_SELF_TESTS_PER_DEMAND = 100
_WEEK = 168.0


def result_findings(performance: Performance, tolerance: Mapping[str, int]) -> Iterator[Finding]:
    function, confidence = performance.function, performance.confidence
    yield from _modes(performance)
    yield from _response_order(function)
    yield from doubts(performance)
    if must_lump_subsets(function) or has_lumped_subsets(function):
        message = (
            "The subsets of its common causes are too many to keep apart. Each cause is taken to fail all "
            "its channels, which errs on the safe side."
        )
        yield finding("subsets-lumped", message)
    if performance.modes.any_high:
        yield from _unprotected_time(performance)
        yield from _slow_diagnostics(function, tolerance)
        yield from _diagnostics_rest_on_order(function, tolerance)
    if performance.analysis.method != "fault_tree":
        yield from _formula_decides(performance)
    if confidence and confidence < ROUTE_2H_CONFIDENCE and any(g.hft_route == "route_2h" for g in function.subsystems):
        message = (
            f"Route 2H asks for 90 % confidence, and {display.percent(confidence)} is stated. Raise or justify it."
        )
        yield finding("low-confidence", message)
    if confidence:
        yield from _built_in_error_factor(function)
    yield from _hazard_margin(performance)
    if performance.modes.mode == "low":
        yield from _frequent_tests(function)
    yield from _b10d_at_low_demand(function, "low" in (performance.modes.mode, performance.modes.standard))
    yield from _shared_test_errors(performance)
    yield from _test_independent(performance)
    if (
        "pfh" in performance.modes.measures or "target_pfh" in function.targets
    ) and performance.measures.pfd_avg > 0.01:
        message = (
            f"The function is failed for {display.percent(performance.measures.pfd_avg, 2)} of the time and cannot "
            "then fail again, which flatters its PFH. The Vesely rate, PFH/(1 − PFDavg), is judged in its place."
        )
        yield finding("vesely-rate", message)


def low_probability(bands: Bands | None) -> Iterator[Finding]:
    if bands and bands.probability_target_met < _LEAST_PROBABILITY:
        chance = display.chance(bands.probability_target_met, _LEAST_PROBABILITY)
        message = f"Given the uncertainty of the inputs, the chance of meeting the target is {chance}. Add margin."
        yield finding("low-probability", message)


def _modes(performance: Performance) -> Iterator[Finding]:
    modes, judged = performance.modes, performance.judged
    if modes.product is not None and 0.5 <= modes.product <= 2:
        message = f"w_d·MDT is {display.factor(modes.product)}, near 1, so a small change may move the demand mode."
        yield finding("near-mode-boundary", message)
    if performance.function.demand_class and modes.mdt:
        message = (
            "Without a demand rate the standards' rule decides, and there is no hazard rate. w_d·MDT would reach 1 at "
            f"{display.per_year(1 / modes.mdt)}."
        )
        yield finding("no-demand-rate", message)
    if not modes.disagree:
        return
    criterion, standard = (measure_of(mode) for mode in (modes.by_criterion, modes.standard))
    by_criterion, by_standard = judged.sil([criterion]), judged.sil([standard])
    message = (
        f"The w_d·MDT criterion says {modes.criterion} demand, which gives SIL {by_criterion} by "
        f"{MEASURE_NAMES[criterion]}; the standards' rule says {modes.standard} demand, which gives SIL {by_standard} "
        f"by {MEASURE_NAMES[standard]}. Agree the mode with the assessor."
    )
    yield finding("mode-rules-disagree", message)
    if performance.rests_on_mode_rule:
        if by_criterion > by_standard:
            meeting, missing, missed = "the w_d·MDT criterion", "the standards' rule", MEASURE_NAMES[standard]
        else:
            meeting, missing, missed = "the standards' rule", "the w_d·MDT criterion", MEASURE_NAMES[criterion]
        # Low demand cannot be stated above one demand a year.
        way_out = "" if missed == "PFH" and modes.standard != "low" else ", or state mode and mode_reason"
        message = f"The target is met under {meeting}, but not under {missing}. Improve the {missed}{way_out}."
        yield finding(MODE_NOT_STATED, message)


def _built_in_error_factor(function: Function) -> Iterator[Finding]:
    devices = {part.device.id: part.device for part in function.components()}
    if plain := [
        name for name, device in devices.items() if any(r.built_in_error_factor for r in device.dangerous_rates)
    ]:
        message = (
            "The verdict is taken at a confidence, which rests on the built-in error factor for "
            f"{display.listing(plain)}. "
            "Each rate is drawn on its own, so a device that is split into parts looks more certain. "
            "State the error_factor of each rate, or one in [analysis]."
        )
        yield finding("built-in-error-factor", message)


def _hazard_margin(performance: Performance) -> Iterator[Finding]:
    """Near w_d·MDT = 1 the formula for the hazard rate can be too low, so a close result needs the Markov chain."""
    function = performance.function
    rate, tolerable = function.demand_rate, display.six_digits(function.targets.get("tolerable_hazard_rate", 0.0))
    if not (rate and _HAZARD_MARGIN * tolerable < performance.hazard_rate <= tolerable):
        return
    from sifverify.methods.markov.solution import solve  # SciPy is slow to import

    try:
        by_chain = [] if function.time_out else solve(function, [rate]).hazard_rates
    except NotApplicableError:
        by_chain = []
    if by_chain and display.six_digits(by_chain[0]) <= tolerable:
        return
    chain = f"gives {display.per_year(by_chain[0], tolerable)}" if by_chain else "cannot describe this function"
    message = (
        f"The hazard rate is within 15 % of the tolerable {display.per_year(tolerable, digits=5)}, and its formula can "
        f"be that much too low. The Markov chain with demands {chain}. Add margin."
    )
    yield finding("hazard-rate-margin", message)


def _shared_test_errors(performance: Performance) -> Iterator[Finding]:
    """An error counts for a channel. One in the test of an item that channels share would fail them all."""
    function = performance.function
    holders: dict[str, set[str]] = defaultdict(set)
    channels = function.channels(layers=True).values()
    for channel in channels:
        for item in channel.tagged_devices:
            holders[item.tag].add(channel.tag)
    sil = function.target_sil if "pfd_avg" in performance.needed_measures else 0
    limit = strictest(function.targets, "pfd_avg", sil) or 1.0
    for tag in (tag for tag, holding in holders.items() if len(holding) > 1):
        part = function.items(layers=True)[tag].components[0]
        is_own = bool(part.test_error and part.device.own_test_error)
        decides = performance.judged.pfd_avg < limit <= performance.judged.pfd_avg + part.test_error
        if is_own or (decides and any(group.redundant and group.defeated_by({tag}) for group in function.groups())):
            message = (
                f"{tag} serves several channels, and a test error is counted for each of them apart. One that leaves "
                f"{tag} failed would fail them all. Put it in a group of its own, in series."
            )
            yield finding("shared-test-error", message, tag)


def _b10d_at_low_demand(function: Function, is_low: bool) -> Iterator[Finding]:
    """A part that moves once a year or less is at low demand, whatever its function is."""
    for device in (part.device for part in function.components() if part.device.b10d):
        if not is_low and display.six_digits((device.operations or 0.0) * display.YEAR) > 1:
            continue
        message = (
            f"The failure rate of {device.id} follows from B10d, which counts wear by moving. At low demand a part "
            "sticks instead. Use failure rates for low demand."
        )
        yield finding("b10d-at-low-demand", message, device.id)


def _test_independent(performance: Performance) -> Iterator[Finding]:
    function, judged = performance.function, performance.judged
    if not any(part.p_tif is not None for part in function.components()):
        if "target_csu" in function.targets:
            yield finding("csu-unproven", "No p_tif is stated, so the CSU is taken to be the PFDavg. State it.")
    elif "target_csu" not in function.targets and "pfd_avg" in performance.modes.measures:
        csu = display.six_digits(judged.csu(function))
        if (reached := judged._replace(pfd_avg=csu).sil(["pfd_avg"])) < function.target_sil <= judged.sil(["pfd_avg"]):
            message = (
                f"With test-independent failures, the CSU is {display.figure(csu)}, in the band of SIL {reached}. "
                "Reduce them, or state a target_csu."
            )
            yield finding("csu-below-sil", message)


def _frequent_tests(function: Function) -> Iterator[Finding]:
    for part in function.components():
        if part.proof_test_interval and part.proof_test_interval < _WEEK * (1 - 1e-9):
            message = (
                f"{part.device.id} is proof-tested every {display.time(part.proof_test_interval)}, which few plants "
                "keep up. Check the unit."
            )
            yield finding("frequent-proof-test", message, part.device.id)


def _response_order(function: Function) -> Iterator[Finding]:
    allowed = function.targets.get("process_safety_time")
    side_by_side, in_turn = (
        display.six_digits(sum(response_time(group, order) for group in function.subsystems)) for order in (False, True)
    )
    if allowed and side_by_side <= display.six_digits(allowed) < in_turn:
        message = (
            f"If the members in series act one after another, the response takes {display.span(in_turn, allowed)}, "
            f"more than the process safety time of {display.time(allowed)}. If they act side by side, accept this."
        )
        yield finding("response-time-order", message)


def _unprotected_time(performance: Performance) -> Iterator[Finding]:
    """Bypass and slow self-tests add to the hazard, but not to the PFH that is judged."""
    whole, rate = performance.fault_tree, performance.function.demand_rate
    recorded = performance.function.time_out or TimeOut()  # which a review judges itself
    unprotected = whole.pfd_avg - performance.counted.pfd_avg - recorded.unprotected
    if unprotected > 1e-12 * whole.pfd_avg and (rate is None or rate * unprotected > whole.pfh / 10):
        effect = (
            f"meet the {performance.modes.standard} demand"
            if rate is None
            else f"add {display.figure(rate * unprotected)} /h to the hazard"
        )
        errors = ", a test error" if any(part.test_error for part in performance.function.components()) else ""
        message = (
            f"Bypass during tests{errors} or the wait for a self-test can leave the process unprotected, and "
            f"would {effect}, which the PFH does not show. Test with the process stopped, or self-test more often."
        )
        yield finding("unprotected-time", message)


def _slow_diagnostics(function: Function, tolerance: Mapping[str, int]) -> Iterator[Finding]:
    for name in _diagnosed_too_late(function, tolerance, in_turn=False):
        message = (
            f"{name} has no fault tolerance and takes credit for diagnostics that are not shown to "
            "run 100 times a demand or within the process safety time. "
            "State a diagnostic_interval that does."
        )
        yield finding("slow-diagnostics", message, name)


def _diagnostics_rest_on_order(function: Function, tolerance: Mapping[str, int]) -> Iterator[Finding]:
    side_by_side, in_turn = (set(_diagnosed_too_late(function, tolerance, order)) for order in (False, True))
    if late := sorted(in_turn - side_by_side):
        message = (
            "If the members in series act one after another, too little of the process safety time is left for the "
            f"self-test of {display.listing(late)}. If they act side by side, accept this."
        )
        yield finding("response-time-order", message)


def _diagnosed_too_late(function: Function, tolerance: Mapping[str, int], in_turn: bool) -> Iterator[str]:
    """The devices without fault tolerance that take credit for self-tests which are not shown to come in time."""
    allowed = [1 / (_SELF_TESTS_PER_DEMAND * function.demand_rate)] if function.demand_rate else []
    if "process_safety_time" in function.targets:
        response = sum(response_time(group, in_turn) for group in function.subsystems)
        allowed.append(function.targets["process_safety_time"] - response)
    for subsystem in function.subsystems:
        for item in subsystem.all_items() if tolerance[subsystem.path] == 0 else ():
            for part in item.components if subsystem.defeated_by({item.tag}) else ():
                device, interval = part.averaged_device, part.diagnostic_interval
                credited = bool(device.detected()) and part.detected_faults != "repair"
                credited |= subsystem.hft_route == "route_1h" and _sff_may_rest_on_diagnostics(device)
                shown = interval is not None and any(interval <= limit * (1 + 1e-9) for limit in [0.0, *allowed])
                if credited and not device.hft and not shown:
                    yield device.id


def _sff_may_rest_on_diagnostics(device: Device) -> bool:
    explained = 0.0 if device.certificate else device.sff_of_rates or 0.0
    return bool(device.detected()) or (device.sff or 0.0) >= max(0.6, explained + SFF_ROUNDING)


def _formula_decides(performance: Performance) -> Iterator[Finding]:
    function, method, modes = performance.function, performance.analysis.method, performance.modes
    exact = performance.by_fault_tree
    for wanted in (modes.measures, performance.needed_measures):
        if performance.judged.meets(function, wanted) and not exact.judged.meets(function, wanted):
            message = (
                f"The {method} formulas meet the target, but the exact fault tree does not: it gives PFDavg "
                f"{display.figure(exact.judged.pfd_avg)} and PFH {display.figure(exact.judged.pfh)} /h. "
                "Improve the design."
            )
            yield finding("formula-optimistic", message)
    for part in function.components():
        exposure = part.device.undetected() * part.effective_interval(function.mission_time)
        if exposure > _FORMULA_RANGE:
            message = (
                f"λDU·T of {part.device.id} is {display.factor(exposure, _FORMULA_RANGE)}, and the {method} formulas "
                "hold only up to 0.2. Use the fault_tree method."
            )
            yield finding("formula-out-of-range", message, part.device.id)
