"""What the formula methods have in common: a function as groups of identical channels, added up."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from sifverify.errors import NotApplicableError
from sifverify.methods.measures import Measures
from sifverify.model import features
from sifverify.model.function import Function
from sifverify.model.parameter import ONE, Number, Values
from sifverify.model.structure import Component, Group

# What every formula takes, through `terms` and `add_up`. A formula's notes say what it leaves out of them.
COMMON_FEATURES = {
    features.members_in_series,
    features.demands_as_tests,  # only pds takes credit for them
    features.common_cause_factors,
    features.cause_subsets,  # as the factor C
    features.partial_tests,
    features.overhauls,
    features.early_first_test,  # as if it came after a whole interval
    features.detected_repair,
    features.detected_degrade,
    features.detected_vote_to_trip,
    features.self_test_wait,
    features.switch_over,
    features.certificates,
}
NO_REPAIR_TIME = "It leaves out the repair of failures that tests reveal (mrt)."
NO_SELF_TEST_WAIT = "It leaves out the wait for the next self-test."
_BEYOND_REACH = 1e100


@dataclass(frozen=True, slots=True)
class Terms:
    """One device's figures in a vote. β and βD are 0 for NooN."""

    part: Component
    du: Number
    dd: Number  # 0 under vote_to_trip, and K·λDD under degrade
    beta: Number
    beta_d: Number
    c: float
    interval: Number  # weighted by coverage
    mttr: Number  # with half the diagnostic interval
    mrt: Number

    @property
    def running_dd(self) -> Number:
        """λDD where the process runs on whatever is detected."""
        return self.dd if self.part.detected_faults == "repair" else 0.0


GroupFormula = Callable[[Function, Group, Values], Measures]


def add_up(function: Function, values: Values, formula: GroupFormula, pair: GroupFormula | None = None) -> Measures:
    """The sum of `formula` over the groups of identical channels. A method that lists offset pairs gives `pair` too."""

    def parts(group: Group) -> Iterator[Measures]:
        if not group.members:
            yield from _identical(group, function, values, formula)
        elif group.redundant:
            assert pair is not None
            yield pair(function, group, values)
        else:
            for member in group.members:
                yield from parts(member)

    subsystems = {group.path: _total(list(parts(group))) for group in function.subsystems}
    whole = _total(list(subsystems.values()))
    return Measures(whole.pfd_avg, whole.pfh, whole.spurious_trip_rate, subsystems, whole.notes)


def regime(group: Group) -> str:
    """The group's regime, where it makes a difference."""
    return "simultaneous" if group.test_regime == "staggered" and not group.redundant else group.test_regime


def terms(group: Group, mission: float, values: Values) -> list[Terms]:
    found = []
    for part, cause in zip(group.components, group.common_cause, strict=True):
        shared = cause if group.redundant and cause and cause.factor else None
        switched_out = values(part.switch_over)
        found.append(
            Terms(
                part,
                du=part.device.undetected(values),
                dd=0.0 if part.detected_faults == "vote_to_trip" else part.device.detected(values) * switched_out,
                beta=values(shared.beta) if shared else 0.0,
                beta_d=values(shared.beta_d) if shared else 0.0,
                c=shared.factor if shared else 0.0,
                interval=part.effective_interval(mission, values),
                mttr=values(part.mttr) + part.self_test_wait,
                mrt=values(part.mrt),
            )
        )
    return found


def _identical(group: Group, function: Function, values: Values, formula: GroupFormula) -> Iterator[Measures]:
    yield _within_reach(group, lambda: formula(function, group, values))
    for part in group.components:
        notes = []
        if part.first_proof_test and part.proof_test_interval:
            notes.append("It takes no account of first_proof_test.")
        if part.detected_faults == "vote_to_trip" and part.self_test_wait:
            notes.append(NO_SELF_TEST_WAIT)
        if not (notes or part.device.certificate) and part.switch_over == ONE:
            continue
        pfh = (1 - values(part.switch_over)) * part.device.detected(values)  # not switched out: it fails the vote alone
        pfd = pfh * values(part.mttr)
        if certificate := part.device.certificate:
            pfd, pfh = values(certificate.pfd_avg) * part.certificate_scale, values(certificate.pfh)
        yield Measures(group.n * pfd, group.n * pfh, 0.0, notes=tuple(notes))


def _within_reach(group: Group, formula: Callable[[], Measures]) -> Measures:
    """Far outside its range, a formula's powers pass what a number can hold. Among draws, such a one is just high."""
    try:
        with np.errstate(over="ignore", invalid="ignore"):
            found = formula()
        if isinstance(found.pfd_avg + found.pfh, float) and found.pfd_avg + found.pfh < _BEYOND_REACH:
            return found
        pfd, pfh = (np.fmin(value, _BEYOND_REACH) for value in (found.pfd_avg, found.pfh))
    except OverflowError:
        pfd = pfh = _BEYOND_REACH
    if np.ndim(pfd) == np.ndim(pfh) == 0 and max(pfd, pfh) == _BEYOND_REACH:
        raise NotApplicableError(f"The failure rates of {group.path} are far outside its range.")
    return replace(found, pfd_avg=pfd, pfh=pfh)


def _total(parts: list[Measures]) -> Measures:
    trips = [part.spurious_trip_rate for part in parts if part.spurious_trip_rate is not None]
    return Measures(
        sum((part.pfd_avg for part in parts), 0.0),
        sum((part.pfh for part in parts), 0.0),
        sum(trips) if parts and len(trips) == len(parts) else None,
        notes=tuple({note: None for part in parts for note in part.notes}),
    )


def has_detected(group: Group, *reactions: str) -> bool:
    return any(part.device.has_detected_failures and part.detected_faults in reactions for part in group.components)


def has_repair_time(group: Group) -> bool:
    return any(part.device.has_hidden_failures and part.mrt.value for part in group.components)


def notes(*entries: tuple[bool, str]) -> tuple[str, ...]:
    return tuple(note for holds, note in entries if holds)
