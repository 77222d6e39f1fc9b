"""β, βD and C of a vote, from the settings that hold for a device in it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sifverify.model.common_cause.tables import ccf_factor
from sifverify.model.structure import BUILT_IN, CommonCause
from sifverify.project.resolve.inheritance import Scope, Stated, value_of
from sifverify.project.resolve.refusals import Refusals
from sifverify.project.resolve.shared_groups import GroupOutline
from sifverify.units.quantities import Vote


def checked_cause_settings(group: GroupOutline, scope: Scope, refusals: Refusals) -> Scope:
    """Empty where the vote needs no β, or has none."""
    vote = group.vote
    if not group.redundant and group.spurious_m == 1:
        return {}
    if "beta" not in scope:
        if group.redundant:
            refusals.missing(group, "beta", f'is missing, and {vote} needs it; add a line like beta = "10 %"')
        return {}
    settings = _cause_settings(vote, scope)
    if factor(vote, settings) is None:
        model = scope["ccf_model"].value
        refusals.missing(group, "ccf_factor", f"is missing, and the {model} table has no {vote}; state ccf_factor")
    return settings


def _cause_settings(vote: Vote, scope: Scope) -> dict[str, Stated]:
    """The keys that make the common cause, from a scope that has a β."""
    found = {"beta": scope["beta"], "beta_d": scope.get("beta_d") or Stated(scope["beta"].value, f"{BUILT_IN}: beta")}
    if vote.m < vote.n and "ccf_factor" in scope:
        found["ccf_factor"] = scope["ccf_factor"]
    return found | {"ccf_model": scope["ccf_model"]}


def factor(vote: Vote, settings: Scope) -> float | None:
    """C, which is 0 for NooN, and None where the table ends before the vote."""
    if vote.m == vote.n:
        return 0.0
    found: float | None = value_of(settings, "ccf_factor", ccf_factor(settings["ccf_model"].value, vote.m, vote.n))
    return found


def common_cause(vote: Vote, spurious_m: int, settings: Scope) -> CommonCause:
    model = settings["ccf_model"].value
    return CommonCause(
        beta=settings["beta"].value,
        beta_d=settings["beta_d"].value,
        factor=factor(vote, settings) or 0.0,
        spurious_factor=ccf_factor(model, vote.n - spurious_m + 1, vote.n) if spurious_m > 1 else 0.0,
        model="beta" if "ccf_factor" in settings else model,
    )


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
