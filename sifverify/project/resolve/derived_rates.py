"""A device's two dangerous rates, or its two safe ones, from any two figures that fix them."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

from sifverify import limits
from sifverify.errors import ProblemCode
from sifverify.model.parameter import Distribution, Gamma, Lognormal, Parameter, Triangular
from sifverify.project.resolve.inheritance import Scope


class _Pair(NamedTuple):
    part: str  # a rate that is stated
    other: str  # the whole that it is a part of, or dc
    derived: str
    rate: Callable[[float, float], float]


def _rest(part: float, whole: float) -> float:
    return max(0.0, float(f"{whole - part:.12g}"))


_PAIRS = (
    _Pair("lambda_du", "lambda_d", "lambda_dd", _rest),
    _Pair("lambda_dd", "lambda_d", "lambda_du", _rest),
    _Pair("lambda_du", "dc", "lambda_dd", lambda hidden, dc: hidden * dc / (1 - dc)),
    _Pair("lambda_dd", "dc", "lambda_du", lambda detected, dc: detected * (1 - dc) / dc),
    _Pair("lambda_sd", "lambda_s", "lambda_su", _rest),
    _Pair("lambda_su", "lambda_s", "lambda_sd", _rest),
)


def faults(scope: Scope) -> Iterator[tuple[str, ProblemCode, str]]:
    """Of pairs that no device can have, or that leave the other rate open."""
    for pair in _stated(scope):
        part, other = scope[pair.part].value, scope[pair.other].value
        if pair.other != "dc":
            if part.value > other.value:
                yield pair.part, "conflict", f"is above {pair.other}, of which it is a part; check both and their units"
        elif (end := float(pair.part == "lambda_du")) in _ends(other) or (not part.value and other.value != 1 - end):
            message = (
                f"and this {pair.part} do not give {pair.derived}; check both, or state {pair.derived} in its place"
            )
            yield "dc", "conflict", message
        elif pair.rate(part.value, other.value) > limits.RATE:
            yield "dc", "past-limit", f"gives a {pair.derived} of more than one failure an hour; check {pair.part}"


def as_parts(scope: Scope) -> Scope:
    """With the other part in place of the whole or the coverage."""
    for pair in _stated(scope):
        origin = scope[pair.part].origin
        derived = _derived(pair, scope[pair.part].value, scope[pair.other].value, f"{origin}.{pair.derived}")
        kept = {key: stated for key, stated in scope.items() if key != pair.other}
        scope = kept | {pair.derived: scope[pair.other]._replace(value=derived)}
    return scope


def _stated(scope: Scope) -> list[_Pair]:
    return [pair for pair in _PAIRS if pair.part in scope and pair.other in scope]


def _derived(pair: _Pair, part: Parameter, other: Parameter, name: str) -> Parameter:
    """It gets a draw of its own, since a difference of draws could be negative, and would fall as the part rises."""
    value = pair.rate(part.value, other.value)
    corners = [pair.rate(*ends) for ends in product(_ends(part), _ends(other))]
    factor = max(_error_factor(part), _error_factor(other))
    spread: Distribution
    if min(corners) < max(corners):
        spread = Triangular(min(corners) / factor, max(corners) * factor)
    elif value and factor > 1:
        spread = Lognormal(factor)
    else:
        return Parameter(value)
    return Parameter(value, name, spread, part.built_in_error_factor or other.built_in_error_factor)


def _ends(parameter: Parameter) -> tuple[float, ...]:
    spread = parameter.distribution
    return (spread.low, spread.high) if isinstance(spread, Triangular) else (parameter.value,)


def _error_factor(parameter: Parameter) -> float:
    """Its 95th percentile over its value, unless it has a range."""
    spread = parameter.distribution
    if isinstance(spread, Gamma):
        from scipy.special import gammaincinv

        return float(gammaincinv(spread.failures + 1, 0.95)) / spread.operating_time / parameter.value
    return spread.error_factor if isinstance(spread, Lognormal) else 1.0
