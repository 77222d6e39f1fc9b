"""What is stated counts: the settings of a function or a group that reach nothing."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sifverify.assessment.findings.settling import finding
from sifverify.model.common_cause.models import SUBSET_MODELS, greek_letters, vote_factor
from sifverify.model.common_cause.tables import ccf_factor
from sifverify.model.function import Function
from sifverify.model.parameter import ZERO
from sifverify.model.structure import CommonCause, Component, Group, Setting
from sifverify.project.format import keys
from sifverify.results.records import Finding
from sifverify.units import display

_LISTS = ("alpha_factors", "mgl_factors")
_OF_SHOCKS = ("shock_probability", "lethal_share")
_NOT_HANDED_ON = ("beta", "beta_d", "ccf_factor", *_LISTS, *_OF_SHOCKS)  # a group's are for its own vote
_OF_FACTOR = ("ccf_model", "ccf_factor")
_OF_CAUSE = (*_NOT_HANDED_ON, "ccf_model")
_OF_TESTS = ("proof_test_interval", "first_proof_test", "overhaul_interval")


class _Used(NamedTuple):
    """What the calculation takes for a key in one group. For ccf_model and ccf_factor that is C, and for lists C·β."""

    group: Group
    value: Any


def unreached(function: Function) -> Iterator[Finding]:
    """`function` is as it is written."""
    places = _Places(function)
    if function.demand_duration and function.demand_rate is None:
        where = "without a demand rate" if function.demand_class else "on a continuous demand"
        yield finding("setting-unused", f"demand_duration has no effect {where}.", "demand_duration")
    if function.hold_failure_rate and not (function.demand_duration and function.demand_rate):
        code = "setting-overruled" if "tolerable_hazard_rate" in function.targets else "setting-unused"
        message = "hold_failure_rate has no effect without a demand rate and a demand_duration. State them."
        yield finding(code, message, "hold_failure_rate")
    for key, setting in function.stated.items():
        yield from places.judge(key, setting, None)
    for group in places.groups.values():
        for key, setting in group.stated.items():
            # A group of channels has a note of its own for partial tests that earn nothing.
            if key != "partial_test_interval" or not any(key in part.settings for part in group.components):
                yield from places.judge(key, setting, group)


class _Places:
    def __init__(self, function: Function) -> None:
        self.function = function
        self.groups = {group.path: group for group in function.groups(layers=True)}

    def judge(self, key: str, setting: Setting, owner: Group | None) -> Iterator[Finding]:
        """`owner` is the group that states it, or None for the function."""
        inside = list(owner.walk() if owner else self.groups.values())
        reached = self._reaches(key, setting, [owner] if owner and key in _NOT_HANDED_ON else inside)
        # The β of an NooN serves its spurious trips, but was probably meant for the redundant votes inside it.
        misplaced = owner is not None and key in _NOT_HANDED_ON and not owner.redundant
        if reached and not misplaced:
            if owner is None and key == "beta" and not self._reaches(key, setting, [g for g in inside if g.redundant]):
                yield from self._for_trips_only(key, "the function", setting, inside)
            return
        if owner and owner.redundant and key in _NOT_HANDED_ON:
            inside = [owner]
        elif owner and owner.n == 1 and key in _OF_CAUSE and not any(group.redundant for group in inside):
            inside = self._redundant_around(owner)[:1]
        stated = getattr(setting.value, "value", setting.value)
        subject, where = (f"{owner.path}.{key}", owner.path) if owner else (key, "the function")
        about = f"The {key} of {where}, {keys.shown(key, stated)},"
        if better := next((used for used in self._used(key, inside) if _is_worse(key, stated, used)), None):
            taken = f"C = {display.number(better.value)}" if key in _OF_FACTOR else keys.shown(key, better.value)
            taken = f"C·β = {display.percent(better.value, 3)}" if key in _LISTS else taken
            message = (
                f"{about} is not used for dangerous failures, and {better.group.path} takes a more favourable {taken}. "
                "State it where it is meant, or remove it."
            )
            yield finding("setting-overruled", message, subject)
        elif owner and reached and key == "beta":
            yield from self._for_trips_only(subject, where, setting, self._redundant_around(owner)[:1])
        elif not reached:
            yield finding(
                "setting-unused", f"{about} has no effect. State it where it is meant, or remove it.", subject
            )

    def _for_trips_only(self, subject: str, where: str, beta: Setting, votes: Sequence[Group]) -> Iterator[Finding]:
        stated = getattr(beta.value, "value", beta.value)
        if lower := next((used for used in self._used("beta", votes) if _is_worse("beta", stated, used)), None):
            message = (
                f"The beta of {where}, {keys.shown('beta', stated)}, serves only spurious trips. The "
                "redundant vote "
                f"{lower.group.path} takes {display.percent(lower.value)}. Check which was meant for it."
            )
            yield finding("beta-for-trips-only", message, subject)

    def _reaches(self, key: str, setting: Setting, groups: Sequence[Group]) -> bool:
        if key == "test_regime":
            return any(used.value == setting.value for used in self._used(key, groups))
        if key in _OF_FACTOR:
            groups = [group for group in groups if any(cause and cause.beta.value for cause in group.common_cause)]
        return any(found.origin == setting.origin for group in groups for found in _settings(key, group))

    def _used(self, key: str, groups: Sequence[Group]) -> Iterator[_Used]:
        for group in groups:
            if key == "test_regime":
                yield from [_Used(group, self._regime(group))] if group.channels or group.redundant else ()
            elif key in _OF_FACTOR:
                yield from (_Used(group, factor) for factor in self._factors(group))
            elif key in _LISTS:
                yield from (_Used(group, c.factor * c.beta.value) for c in group.common_cause if c and group.redundant)
            elif group.redundant or key not in _OF_CAUSE:
                yield from (_Used(group, getattr(s.value, "value", s.value)) for s in _settings(key, group))

    def _redundant_around(self, group: Group) -> list[Group]:
        """The nearest first."""
        outer = self.groups.get(group.path.rpartition(".")[0])
        return [] if outer is None else ([outer] if outer.redundant else []) + self._redundant_around(outer)

    def _regime(self, group: Group) -> str:
        if all(channel.independent for channel in group.all_channels()):
            return "independent"
        votes = [group] if group.redundant else self._redundant_around(group)
        staggered = (v.test_regime == "staggered" and len({c.phase for c in v.all_channels()}) > 1 for v in votes)
        return "staggered" if any(staggered) else "simultaneous"

    def _factors(self, group: Group) -> Iterator[float]:
        """C of the vote's own causes, or of the causes across groups that stand in for them where β is 0."""
        tags = {item.tag for item in group.all_items()}
        for cause in filter(None, group.common_cause) if group.redundant else ():
            if cause.beta.value:
                yield cause.factor
                continue
            for across in (shared.cause for shared in self.function.shared_causes if tags <= set(shared.tags)):
                yield across.factor if across.model == "beta" else vote_factor(across, group.m, group.n) or 0.0


def _settings(key: str, group: Group) -> list[Setting]:
    """Those of the group and its devices that have a part in the calculation."""
    if key == "beta_d" and not any(part.device.has_detected_failures for part in group.all_components()):
        return []
    if key == "test_duration" and not any(part.proof_test_interval for part in group.components):
        return []
    tables = [part.settings for part in group.components if key not in _OF_TESTS or _is_tested(part)]
    return [table[key] for table in (group.settings, *tables) if key in table]


def _is_tested(part: Component) -> bool:
    return part.device.has_hidden_failures or part.device.certificate is not None or bool(part.device.useful_life)


def _is_worse(key: str, stated: Any, used: _Used) -> bool:
    if key == "hft_route":
        return stated not in ("iec61511", used.value)  # either other route may ask for more than the one that is used
    if key in _OF_SHOCKS:
        return bool(stated != used.value)  # which way is worse depends on the vote
    if key in _LISTS:
        beta, *letters = greek_letters(stated) if key == "alpha_factors" else stated
        cause, vote = CommonCause(ZERO, ZERO, model="mgl", letters=tuple(letters)), used.group
        stated = beta * ((vote_factor(cause, vote.m, vote.n) or 0.0) if len(letters) == vote.n - 2 else 1.0)
    if key == "ccf_model" and stated in SUBSET_MODELS:
        return True  # its C is not known
    if key == "ccf_model":
        stated = ccf_factor(stated, used.group.m, used.group.n) or 0.0
    better = keys.KEYS[key].better
    if isinstance(better, tuple):
        return better.index(stated) > better.index(used.value)
    one, other = display.six_digits(stated), display.six_digits(used.value)
    return one < other if better == "higher" else one > other
