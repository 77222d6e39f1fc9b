"""What one table states, with its numbers made parameters and its place remembered."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from sifverify.model.function import Analysis
from sifverify.model.parameter import Lognormal, Parameter, Uniform
from sifverify.model.structure import BUILT_IN, Setting
from sifverify.model.wear import WearOut
from sifverify.project.format.declaration import Table
from sifverify.project.format.fields import Wear, Written
from sifverify.project.format.keys import KEYS
from sifverify.project.format.schema import Settings
from sifverify.project.format.source import Place

_HANDED_ON = {*Settings.model_fields, "ccf_factor"}


class Stated(NamedTuple):
    value: Any
    origin: str  # the table, such as "defaults", "devices.valve" or "sif.SIF-1.sensor"
    place: Place | None = None  # of the key; None for a built-in value
    in_logic: Parameter | None = None  # what a β or βD from a score is in the logic subsystem


Scope: TypeAlias = Mapping[str, Stated]


def scope_of(table: Table, origin: str, place: Place, analysis: Analysis) -> dict[str, Stated]:
    scope = {
        key: Stated(_with_parameters(key, value, origin, analysis), origin, place.at(key))
        for key, value in table.stated().items()
    }
    if "beta" in scope and (score := table.stated()["beta"].score):

        def scored(key: str, look_up: Callable[[str], float]) -> Stated:
            field, logic = (
                replace(parameter(key, Written(look_up(kind)), origin, analysis), basis=str(score))
                for kind in ("field", "logic")
            )
            return Stated(field, origin, place.at("beta"), logic)

        scope |= {"beta": scored("beta", score.beta), "beta_d": scope.get("beta_d") or scored("beta_d", score.beta_d)}
    return scope


def _with_parameters(key: str, value: object, origin: str, analysis: Analysis) -> object:
    if isinstance(value, Wear):
        return WearOut(value.shape, value.scale, parameter(key, value.factor, origin, analysis))
    return parameter(key, value, origin, analysis) if isinstance(value, Written) else value


def in_logic(scope: Scope) -> dict[str, Stated]:
    """With scores looked up in the table for logic."""
    return {key: stated._replace(value=stated.in_logic) if stated.in_logic else stated for key, stated in scope.items()}


def parameter(key: str, written: Written, origin: str, analysis: Analysis) -> Parameter:
    """A plain rate or β takes the uncertainty that [analysis] gives it. The draw is named after its place."""
    distribution, spread_by = written.distribution, KEYS[key].spread_by
    if distribution is None and spread_by == "error_factor":
        distribution = Lognormal(analysis.error_factor)
    elif distribution is None and spread_by == "beta_spread":
        distribution = Uniform(analysis.beta_spread)
    scales_zero = isinstance(distribution, Lognormal | Uniform) and written.value == 0
    if distribution is None or scales_zero or distribution in (Lognormal(1.0), Uniform(0.0)):
        return Parameter(written.value)
    built_in = spread_by == "error_factor" and written.distribution is None and not analysis.error_factor_is_stated
    return Parameter(written.value, f"{origin}.{key}", distribution, built_in)


def built_in_scope(table: type[Table]) -> dict[str, Stated]:
    """The declared defaults. None of them is uncertain."""
    values = {key: Parameter(v.value) if isinstance(v, Written) else v for key, v in table.built_in().items()}
    return {key: Stated(value, BUILT_IN) for key, value in values.items()}


def stated_settings(scope: Scope) -> dict[str, Setting]:
    """Those of a function's or a group's keys that it hands on, and that may so reach nothing."""
    written = {key: stated for key, stated in scope.items() if not (key == "beta_d" and stated.in_logic)}
    return {key: Setting(stated.value, stated.origin) for key, stated in written.items() if key in _HANDED_ON}


def look_up(key: str, scopes: Iterable[Scope]) -> Stated | None:
    return next((scope[key] for scope in scopes if key in scope), None)


def flattened(scopes: Sequence[Scope]) -> dict[str, Stated]:
    """Each key from the first of the scopes that has it, as in a ChainMap, whose look-ups are much slower."""
    found: dict[str, Stated] = {}
    for scope in reversed(scopes):
        found.update(scope)
    return found


def recorded(scope: Scope, keys: Iterable[str]) -> dict[str, Setting]:
    """Those of the keys that the scope has, as the results show them."""
    return {key: Setting(stated.value, stated.origin) for key in keys if (stated := scope.get(key))}


def value_of(scope: Scope, key: str, otherwise: Any = None) -> Any:
    return scope[key].value if key in scope else otherwise
