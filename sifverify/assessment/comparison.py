"""A function by the other methods, and where they part from the fault tree."""

from collections.abc import Iterator, Mapping

from sifverify.assessment.findings.settling import finding
from sifverify.assessment.performance import Performance
from sifverify.assessment.recorded_inputs import rounded
from sifverify.errors import NotApplicableError
from sifverify.methods.formulas import FORMULAS
from sifverify.methods.measures import Measures
from sifverify.results.records import AnyMethodResult, Finding, MethodResult, NotApplicable
from sifverify.units import display
from sifverify.units.display import MEASURE_NAMES, six_digits

_FORMULA_MARGIN = 0.10
_FIRST_ORDER = "It is a first-order approximation that treats the test intervals and the groups apart."


def method_result(measures: Measures) -> MethodResult:
    return MethodResult(
        six_digits(measures.pfd_avg), six_digits(measures.pfh), rounded(measures.spurious_trip_rate), measures.notes
    )


def by_formulas(performance: Performance) -> dict[str, AnyMethodResult]:
    exact = performance.fault_tree
    results: dict[str, AnyMethodResult] = {
        "fault_tree": method_result(Measures(exact.pfd_avg, exact.pfh, performance.spurious_trip_rates[0]))
    }
    for name, formula in FORMULAS.items():
        try:
            results[name] = method_result(formula(performance.function))
        except NotApplicableError as reason:
            results[name] = NotApplicable(str(reason))
    return results


def optimistic_formulas(methods: Mapping[str, AnyMethodResult], exact: Measures) -> Iterator[Finding]:
    for name in FORMULAS:
        result = methods[name]
        if isinstance(result, MethodResult):
            below = [
                f"its {title} is {display.percent(1 - getattr(result, key) / getattr(exact, key), 2)}"
                for key, title in MEASURE_NAMES.items()
                if getattr(result, key) < (1 - _FORMULA_MARGIN) * getattr(exact, key)
            ]
            if below:
                why = " ".join(result.notes) or _FIRST_ORDER
                message = f"{name} is optimistic here: {display.listing(below)} below the fault tree's. {why}"
                yield finding("formula-below-fault-tree", message, name)
