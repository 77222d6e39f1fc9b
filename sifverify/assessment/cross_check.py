"""A function by Markov chain and Petri net, and whether they agree with the fault tree."""

from collections.abc import Iterator, Mapping

from sifverify.assessment.comparison import method_result
from sifverify.assessment.demand import hazard_rate
from sifverify.assessment.findings.settling import finding
from sifverify.assessment.performance import Performance
from sifverify.errors import NotApplicableError
from sifverify.methods.markov.solution import solve
from sifverify.methods.measures import Measures
from sifverify.methods.petri.simulation import PRECISION, simulate
from sifverify.results.records import AnyMethodResult, Finding, HazardPoint, MarkovResult, NotApplicable, PetriResult
from sifverify.units import display
from sifverify.units.display import MEASURE_NAMES, six_digits

MARKOV_TOLERANCE = 0.02
# Twice the 95 % interval is 3.9 standard errors, which chance passes once in 10,000 times.
_CHANCE_WIDTHS = 2
_ACCURACY = 0.001  # of the fault tree
_PRODUCTS = (0.01, 0.1, 1.0, 10.0, 100.0)  # values of w_d·MDT at which the hazard rate is shown


def by_markov(performance: Performance) -> MarkovResult | NotApplicable:
    function, mdt, exact = performance.function, performance.modes.mdt, performance.fault_tree
    rates = []
    if mdt and function.demand_rate:
        others = (float(f"{product / mdt * display.YEAR:.2g}") / display.YEAR for product in _PRODUCTS)
        rates = sorted({six_digits(rate) for rate in (function.demand_rate, *others)})
    try:
        solution = solve(function, rates)
    except NotApplicableError as reason:
        return NotApplicable(str(reason))
    points = []
    for rate, by_chain in zip(rates, solution.hazard_rates, strict=False):
        reported = hazard_rate(function, rate, exact, performance.hidden, performance.counted)
        shortcut = rate * exact.pfd_avg if mdt and rate * mdt < 1 else exact.pfh
        points.append(HazardPoint(rate, six_digits(by_chain), six_digits(float(reported)), six_digits(shortcut)))
    main = method_result(solution.measures)
    return MarkovResult(
        main.pfd_avg,
        main.pfh,
        main.spurious_trip_rate,
        steady_state=method_result(solution.steady_state),
        hazard_rates=points,
    )


def by_petri(performance: Performance) -> PetriResult | NotApplicable:
    try:
        pfd, pfh = simulate(performance.function, performance.analysis.seed)
    except NotApplicableError as reason:
        return NotApplicable(str(reason))
    histories, converged = pfd.histories + pfh.histories, pfd.converged and pfh.converged
    within = f"within ±{display.percent(PRECISION)}"
    note = f"Both are {within} after {histories:,} histories."
    if not converged:
        note = f"The budget was spent after {histories:,} histories, before both were {within}."
    return PetriResult(
        six_digits(pfd.value),
        six_digits(pfh.value),
        notes=(note,),
        pfd_avg_interval=(six_digits(pfd.interval[0]), six_digits(pfd.interval[1])),
        pfh_interval=(six_digits(pfh.interval[0]), six_digits(pfh.interval[1])),
        histories=histories,
        converged=converged,
    )


def disagreements(methods: Mapping[str, AnyMethodResult], exact: Measures) -> Iterator[Finding]:
    for name in ("markov", "petri"):
        result = methods[name]
        if isinstance(result, NotApplicable):
            continue
        apart = []
        for key, title in MEASURE_NAMES.items():
            found, expected = getattr(result, key), getattr(exact, key)
            allowed = MARKOV_TOLERANCE * expected
            if isinstance(result, PetriResult):
                allowed = _CHANCE_WIDTHS * (getattr(result, f"{key}_interval")[1] - found) + _ACCURACY * expected
            if abs(found - expected) > allowed:
                apart.append(f"{title} {display.scientific(found, 3)} against {display.scientific(expected, 3)}")
        if apart:
            by = "more than 2 %" if name == "markov" else "more than chance explains"
            message = (
                f"{name} differs from the fault tree by {by}: {display.listing(apart)}. Repairs that are long beside "
                "the test interval can cause this. Rely on the higher figure until it is explained."
            )
            yield finding("methods-disagree", message, name)
