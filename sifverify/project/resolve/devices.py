"""A [devices.ID] table to a device."""

from dataclasses import fields, replace
from typing import Any

from sifverify import limits
from sifverify.errors import ProblemCode
from sifverify.model.common_cause.models import greek_letters
from sifverify.model.device import Certificate, Device
from sifverify.model.parameter import ZERO, Parameter, Triangular
from sifverify.project.format.source import Place, Problems
from sifverify.project.resolve import derived_rates
from sifverify.project.resolve.inheritance import Scope, in_logic, value_of
from sifverify.units.display import listing

_FORMS = (("lambda_du", "lambda_dd"), ("lambda_d", "mttfd", "b10d", "dc"), ("pfd_avg", "pfh", "certified_interval"))
_TWO_OF = ("lambda_du", "lambda_dd", "lambda_d", "dc")
_SAFE = ("lambda_s", "lambda_sd", "lambda_su")
_FIELDS = {field.name for field in fields(Device)}
COVERAGES = ("proof_test_coverage", "partial_test_coverage")
COVERAGE_IS_CERTIFIED = "test coverage is part of the certificate of {}; remove it, or give the device failure rates"


def resolve_device(name: str, scope: Scope, place: Place, problems: Problems) -> Device | None:
    """None where the failure data cannot be used."""
    faults = _surplus(scope) or list(derived_rates.faults(scope))
    if not faults:
        scope = derived_rates.as_parts(scope)
        faults = _faults(name, scope)
    for key, code, message in faults:
        if key in scope or not (place.refused or name in place.source.refused.get(place.path[:-1], ())):
            problems.add(place.at(key), code, message)
    if faults:
        return None
    stated: dict[str, Any] = {key: entry.value for key, entry in scope.items() if key in _FIELDS and entry.value != ""}
    own: dict[str, Any] = {
        f"own_{key}": getattr(entry.value, "value", entry.value)
        for key, entry in in_logic(scope).items()  # the least that a score can give
        if f"own_{key}" in _FIELDS
    }
    if "mgl_factors" in scope or "alpha_factors" in scope:
        letters = value_of(scope, "mgl_factors") or greek_letters(scope["alpha_factors"].value)
        own["own_beta"] = max([own.get("own_beta", 0.0), *letters[:1]])
    certificate = _certificate(name, scope) if "pfd_avg" in scope or "pfh" in scope else None
    return Device(id=name, certificate=certificate, **(stated | _from_machinery_data(scope)), **own)


def _surplus(scope: Scope) -> list[tuple[str, ProblemCode, str]]:
    faults: list[tuple[str, ProblemCode, str]] = []
    for family in (_TWO_OF, _SAFE):
        if len(stated := [key for key in family if key in scope]) > 2:
            key = "lambda_s" if family is _SAFE else stated[2]
            others = listing(other for other in stated if other != key)
            faults.append((key, "conflict", f"cannot stand beside {others}, since any two give the rest; keep two"))
    return faults


def _faults(name: str, scope: Scope) -> list[tuple[str, ProblemCode, str]]:
    faults: list[tuple[str, ProblemCode, str]] = []
    forms = [[key for key in form if key in scope] for form in _FORMS]
    given = [keys for keys in forms if keys]
    rates, total, certified = forms
    wholes = [key for key in total if key != "dc"]
    if len(given) > 1:
        message = f"cannot stand beside {given[0][0]}; give two of {listing(_TWO_OF)}, machinery data, or a certificate"
        faults.append((given[1][0], "conflict", message))
    elif len(wholes) > 1:
        faults.append((wholes[1], "conflict", f"cannot stand beside {wholes[0]}, which says the same; keep one"))
    elif (not given or rates == ["lambda_dd"]) and "wear_out" not in scope:
        message = 'is missing; add a line like lambda_du = "500 FIT", or lambda_d with dc, or pfd_avg'
        faults.append(("lambda_du", "missing", message))
    elif total == ["dc"]:
        faults.append(("lambda_d", "missing", "is missing; dc needs it, lambda_du or lambda_dd"))
    elif len(total) == 1:
        remedy = ". Or add lambda_du" if total == ["lambda_d"] else ". Write dc = 0 for a part without diagnostics"
        faults.append(("dc", "missing", f"is missing; {total[0]} and dc go together{remedy}"))
    elif "b10d" in scope and "operations" not in scope:
        faults.append(
            ("operations", "missing", 'is missing, and b10d needs it; add a line like operations = "5000 /y"')
        )
    elif "operations" in scope and "b10d" not in scope:
        faults.append(("operations", "incomplete", "has no b10d to go with; add it, or remove this"))
    elif wholes and (_from_machinery_data(scope).get("lambda_d") or ZERO).value > limits.RATE:
        faults.append((wholes[0], "past-limit", "gives more than one failure an hour; check its figure and unit"))
    elif certified and "wear_out" in scope:
        faults.append(("wear_out", "conflict", "cannot stand beside a certificate; give the device failure rates"))
    elif certified in (["pfh"], ["certified_interval"]):
        faults.append(
            ("pfd_avg", "missing", "is missing; a certificate needs two of pfd_avg, pfh and certified_interval")
        )
    elif certified:
        faults += [(key, "conflict", COVERAGE_IS_CERTIFIED.format(name)) for key in COVERAGES if key in scope]
        if certified == ["pfd_avg", "pfh"] and (zeros := _zeros(scope)):
            message = (
                f'is missing, and cannot follow from a {zeros[0]} of 0; add a line like certified_interval = "20 y"'
            )
            faults.append(("certified_interval", "missing", message))
    return faults


def _from_machinery_data(scope: Scope) -> dict[str, Any]:
    """λD = 1/MTTFd, where MTTFd = B10d/(0.1·operations). A part is to be replaced after B10d operations.

    ISO 13849-1, annex C. λD is as uncertain as the figure that it follows from.
    """
    if "mttfd" in scope:
        mttfd = scope["mttfd"].value
        return {"mttfd": mttfd.value, "lambda_d": replace(mttfd, value=1 / mttfd.value)}
    if "b10d" not in scope:
        return {}
    b10d, operations = scope["b10d"].value, scope["operations"].value
    life = b10d.value / operations
    return {
        "b10d": b10d.value,
        "mttfd": life / 0.1,
        "lambda_d": replace(b10d, value=0.1 / life),
        "useful_life": min(life, value_of(scope, "useful_life", life)),
    }


def _zeros(scope: Scope) -> tuple[str, ...]:
    return tuple(key for key in ("pfd_avg", "pfh") if key in scope and not scope[key].value.value)


def _certificate(name: str, scope: Scope) -> Certificate:
    """A missing figure follows from PFD = PFH·T/2, and so does a 0 beside a figure above 0. They share one draw."""
    pfd, pfh, interval = (value_of(scope, key) for key in _FORMS[2])
    derived, zeros = None, _zeros(scope)
    if pfd and pfh and len(zeros) == 1:
        pfd, pfh = (pfd, None) if pfd.value else (None, pfh)
    if pfd and pfh and not interval:
        interval, derived = 2 * pfd.value / pfh.value, "certified_interval"
    elif interval and not pfh:
        pfh, derived = _scaled(pfd, 2 / interval), "pfh"
    elif interval and not pfd:
        pfd, derived = _scaled(pfh, interval / 2), "pfd_avg"
    pfd, pfh = (replace(p, name=f"devices.{name}.certificate") if p and p.distribution else p for p in (pfd, pfh))
    return Certificate(pfd, pfh or ZERO, interval, derived, zeros)


def _scaled(parameter: Parameter, factor: float) -> Parameter:
    spread = parameter.distribution
    if isinstance(spread, Triangular):
        spread = Triangular(spread.low * factor, spread.high * factor)
    return replace(parameter, value=parameter.value * factor, distribution=spread)
