"""β, βD and C of a vote, from the settings that hold for a device in it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from sifverify.errors import ProblemCode
from sifverify.model.common_cause.models import greek_letters, vote_factor
from sifverify.model.common_cause.tables import C_FACTORS
from sifverify.model.function import Analysis
from sifverify.model.structure import BUILT_IN, CommonCause
from sifverify.project.format.fields import Written
from sifverify.project.resolve.inheritance import Scope, Stated, parameter, value_of
from sifverify.project.resolve.refusals import Refusals
from sifverify.project.resolve.shared_groups import GroupOutline
from sifverify.units.quantities import Vote

# The keys that belong to one ccf_model.
MODEL_OF = {"alpha_factors": "alpha_factor", "mgl_factors": "mgl", "shock_probability": "bfr", "lethal_share": "bfr"}
_IN_PLACE_OF_BETA = {"alpha_factor": "alpha_factors", "mgl": "mgl_factors"}


class Fault(NamedTuple):
    key: str
    code: ProblemCode
    message: str


def checked_cause_settings(group: GroupOutline, scope: Scope, refusals: Refusals) -> Scope:
    """Empty where the vote needs no β, or has none."""
    vote, analysis = group.vote, refusals.library.analysis
    if not group.redundant and group.spurious_m == 1:
        return {}
    found = fault(vote, scope, group.scope)
    if found is None:
        return cause_settings(vote, scope, analysis)
    if not group.redundant:  # its trips take a plain β, where there is one
        return (
            cause_settings(vote, {**scope, "ccf_model": Stated("beta", BUILT_IN)}, analysis) if "beta" in scope else {}
        )
    if found.code == "missing":
        refusals.missing(group, found.key, found.message)
    else:
        refusals.add(scope[found.key].place or group.place, found.code, found.message)
    return {}


def fault(vote: Vote, scope: Scope, own: Scope) -> Fault | None:
    """Why these settings make no common cause for the vote. `own` are those that it states itself."""
    model = scope["ccf_model"]
    for key, wanted in MODEL_OF.items():
        if key in scope and model.value != wanted and (key in own or model.origin in (BUILT_IN, scope[key].origin)):
            remedy = f'write ccf_model = "{wanted}", or remove it'
            return Fault(key, "conflict", f'has no part in the ccf_model "{model.value}"; {remedy}')
    if key := _IN_PLACE_OF_BETA.get(model.value, ""):
        count = vote.n if key == "alpha_factors" else vote.n - 1
        if key not in scope:
            remedy = f"add a list of {count}, or choose another ccf_model here"
            return Fault(key, "missing", f'is missing, and {vote} needs it under "{model.value}"; {remedy}')
        if len(scope[key].value) != count:
            remedy = f"state those for {vote.n} channels where the vote is"
            return Fault(key, "conflict", f"has {len(scope[key].value)} entries, but {vote} needs {count}; {remedy}")
        if "ccf_factor" in scope:
            return Fault("ccf_factor", "conflict", f"cannot stand beside {key}, which give C; remove one")
    elif "beta" not in scope:
        return Fault("beta", "missing", f'is missing, and {vote} needs it; add a line like beta = "10 %"')
    elif model.value == "bfr" and "shock_probability" not in scope and "ccf_factor" not in scope:
        remedy = "add a line like shock_probability = 0.5"
        return Fault("shock_probability", "missing", f'is missing, and {vote} needs it under "bfr"; {remedy}')
    elif table_ends_before(vote, scope):
        remedy = 'state ccf_factor, or take ccf_model = "bfr"'
        return Fault("ccf_factor", "missing", f"is missing, and the {model.value} table has no {vote}; {remedy}")
    return None


def table_ends_before(vote: Vote, scope: Scope) -> bool:
    table = C_FACTORS.get(scope["ccf_model"].value)
    return table is not None and vote.m < vote.n and "ccf_factor" not in scope and (vote.m, vote.n) not in table


def cause_settings(vote: Vote, scope: Scope, analysis: Analysis) -> dict[str, Stated]:
    """The keys that make the common cause, from a scope without a fault."""
    model = scope["ccf_model"].value
    if key := _IN_PLACE_OF_BETA.get(model, ""):
        share = parameter(key, Written(_letters(scope)[0]), scope[key].origin, analysis)
        beta = Stated(share, f"{scope[key].origin}.{key}")
    else:
        beta = scope["beta"]
    found = {"beta": beta, "beta_d": scope.get("beta_d") or Stated(beta.value, f"{BUILT_IN}: beta")}
    if vote.m < vote.n and "ccf_factor" in scope:
        found["ccf_factor"] = scope["ccf_factor"]
    of_model = {key: scope[key] for key, its_model in MODEL_OF.items() if its_model == model and key in scope}
    return found | {"ccf_model": scope["ccf_model"]} | of_model


def _letters(settings: Scope) -> tuple[float, ...]:
    """β, γ, δ and so on, where the model has them."""
    if settings["ccf_model"].value == "alpha_factor":
        return greek_letters(settings["alpha_factors"].value)
    return tuple(value_of(settings, "mgl_factors", ()))


def common_cause(vote: Vote, spurious_m: int, settings: Scope) -> CommonCause:
    """C is 0 for NooN."""
    model, stated_factor = settings["ccf_model"].value, value_of(settings, "ccf_factor")
    cause = CommonCause(
        beta=settings["beta"].value,
        beta_d=settings["beta_d"].value,
        model="beta" if model == "bfr" and "shock_probability" not in settings else model,
        letters=_letters(settings)[1:],
        shock_probability=value_of(settings, "shock_probability", 0.0),
        lethal_share=value_of(settings, "lethal_share", 0.0),
    )
    of_trips = vote_factor(cause, vote.n - spurious_m + 1, vote.n) if spurious_m > 1 else 0.0
    if stated_factor is not None:
        return replace(cause, factor=stated_factor, spurious_factor=of_trips, model="beta")
    factor = vote_factor(cause, vote.m, vote.n) if vote.m < vote.n else 0.0
    return replace(cause, factor=factor or 0.0, spurious_factor=of_trips)


def highest(vote: Vote, spurious_m: int, of_all: Sequence[Scope], of_detecting: Sequence[Scope]) -> dict[str, Stated]:
    """The settings of a vote over members: the highest β, βD and C among its devices."""

    def most(key: str, scopes: Sequence[Scope]) -> Stated:
        return max((scope[key] for scope in scopes), key=lambda stated: (stated.value.value, stated.origin))

    def factors(settings: Scope) -> tuple[float, float, str]:
        cause = common_cause(vote, spurious_m, settings)
        return cause.factor, cause.spurious_factor or 1.0, cause.model

    return {**max(of_all, key=factors), "beta": most("beta", of_all), "beta_d": most("beta_d", of_detecting or of_all)}


def with_highest_trips(cause: CommonCause, of_devices: Mapping[str, CommonCause]) -> CommonCause:
    """The table with the highest C for the vote need not have the highest for the reversed vote."""
    factors = (other.spurious_factor for other in of_devices.values())
    return replace(cause, spurious_factor=max(factors, key=lambda c: 1.0 if c is None else c))
