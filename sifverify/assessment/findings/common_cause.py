"""What an assessor would query in a function's common causes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from sifverify.assessment.findings.settling import finding
from sifverify.model.common_cause.alike import alike_seats
from sifverify.model.common_cause.models import SUBSET_MODELS, vote_factor
from sifverify.model.common_cause.tables import least_factor
from sifverify.model.device import Device
from sifverify.model.function import Function
from sifverify.model.structure import CommonCause, Group
from sifverify.results.records import Finding
from sifverify.units import display

_LOW_BETA, _LOW_BETA_D, _HIGH_BETA = 0.02, 0.005, 0.3
_MOST_TAGS = 6  # where the tables of C end


def common_cause_findings(function: Function) -> Iterator[Finding]:
    for group in (group for group in function.groups() if group.redundant):
        for index, cause in enumerate(group.common_cause):
            assert cause is not None
            device = group.components[index].device if group.channels else None
            devices = [device] if device else [part.device for part in group.all_components()]
            if cause.beta.value * cause.factor:
                yield from _unusual(cause, group.path, devices, least_factor(group.m, group.n))
            elif not _covered(function, group, device):
                message = (
                    f"The {group.vote} vote in {group.path} has no common cause failure, which no real redundancy "
                    "achieves. State a beta above 0."
                )
                yield finding("no-common-cause", message, group.path)
            elif group.members:
                yield from _left_uncovered(function, group)
            yield from _shocks_overruled(group, cause)
            for lowered in devices:
                yield from _lowered(group.cause_of(lowered.id) or cause, group.path, lowered)
    for group in function.groups():
        yield from _shared_tags(function, group)
        yield from _staggered(group)
    known = {part.device.id: part.device for part in function.components(layers=True)}
    for number, shared in enumerate(function.shared_causes, 1):
        place = f"common_cause.{number}"
        least = 0.0 if shared.cause.model in SUBSET_MODELS else least_factor(1, len(shared.tags))  # it has no one C
        yield from _unusual(shared.cause, place, [known[shared.device]], least)


def _unusual(cause: CommonCause, place: str, devices: list[Device], least: float) -> Iterator[Finding]:
    low = []
    if cause.beta.value < _LOW_BETA:
        low.append(f"β is {display.percent(cause.beta.value)}, and values below 2 % are seldom achieved")
    elif cause.beta_d.value < _LOW_BETA_D and any(device.has_detected_failures for device in devices):
        low.append(f"βD is {display.percent(cause.beta_d.value)}, and values below 0.5 % are seldom achieved")
    if cause.factor < least and cause.model in SUBSET_MODELS:
        low.append(f"its factors give C = {display.number(cause.factor, 2)}, and no table goes below {least:g}")
    elif cause.factor < least:
        low.append(f"ccf_factor is {display.number(cause.factor)}, and no table goes below {display.number(least)}")
    if low:
        yield finding("low-beta", f"In {place}, {'; '.join(low)}. Justify it.", place)
    detecting = any(device.has_detected_failures for device in devices)
    if (highest := max(cause.beta.value, cause.beta_d.value if detecting else 0.0)) > _HIGH_BETA:
        message = (
            f"In {place}, a β of {display.percent(highest)} is far above the usual. Check that it is no score from a "
            "checklist, and no percentage written as a fraction."
        )
        yield finding("high-beta", message, place)


def _shocks_overruled(group: Group, cause: CommonCause) -> Iterator[Finding]:
    """Beside a ccf_factor, the shock model serves only spurious trips."""
    if cause.model != "beta" or not cause.shock_probability or "shock_probability" not in group.stated:
        return
    if (of_shocks := vote_factor(replace(cause, model="bfr"), group.m, group.n) or 0.0) > 1.01 * cause.factor:
        message = (
            f"The shock_probability of {group.path} gives C = {display.number(of_shocks, 2)}, but its ccf_factor of "
            f"{display.number(cause.factor)} is used for dangerous failures. Remove one."
        )
        yield finding("setting-overruled", message, f"{group.path}.shock_probability")


def _lowered(cause: CommonCause, place: str, device: Device) -> Iterator[Finding]:
    own_beta_d = device.own_beta_d if device.has_detected_failures else None
    for symbol, used, own in (("β", cause.beta.value, device.own_beta), ("βD", cause.beta_d.value, own_beta_d)):
        if own is not None and used < own:
            message = (
                f"{symbol} of {device.id} is lowered from its own {display.percent(own)} to {display.percent(used)} "
                f"in {place}. Justify it."
            )
            yield finding("beta-lowered", message, device.id)


def _covered(function: Function, group: Group, device: Device | None) -> bool:
    """Whether causes across groups stand in for the vote's own: one for each device its channels have in common."""
    if device:
        in_common = [device.id]
    else:
        counts = Counter(name for member in group.members for name in member.device_ids())
        in_common = [name for name, count in counts.items() if count > 1]
    return bool(in_common) and all(
        any(
            shared.device == name
            and shared.cause.factor * shared.cause.beta.value > 0
            and all(
                item.tag in shared.tags
                for item in group.all_items()
                if any(part.device.id == name for part in item.components)
            )
            for shared in function.shared_causes
        )
        for name in in_common
    )


def _left_uncovered(function: Function, group: Group) -> Iterator[Finding]:
    """With β = 0, the devices that no cause across groups names have none, though they may defeat the vote."""
    covered = {(tag, shared.device) for shared in function.shared_causes for tag in shared.tags}
    bare = [
        (c.tag, part.device.id)
        for c in group.all_items()
        for part in c.components
        if (c.tag, part.device.id) not in covered
    ]
    if group.defeated_by({tag for tag, _ in bare}):
        message = (
            f"In {group.path}, β is 0, and no [[sif.common_cause]] covers "
            f"{display.listing(dict.fromkeys(d for _, d in bare))}. "
            "Even diverse devices have common causes: state a beta for the vote."
        )
        yield finding("low-beta", message, group.path)


def _staggered(group: Group) -> Iterator[Finding]:
    seats = alike_seats(group) if group.redundant and any(c.phase != 1 for c in group.all_channels()) else None
    if (
        seats
        and len({seat.channel.phase for seat in seats[0]}) > 1
        and any(c and c.beta.value for c in group.common_cause)
    ):
        message = (
            f"The tests of {group.path} are staggered, and any of them is taken to end a common failure. The test "
            "procedure must have the other channels tested whenever one is found failed."
        )
        yield finding("staggered-tests", message, group.path)


def _shared_tags(function: Function, group: Group) -> Iterator[Finding]:
    """A table gives C for a vote over separate channels. It does not fit one drawn from overlapping parts."""
    counts = Counter(tag for member in group.members for tag in {item.tag for item in member.all_items()})
    shared = sorted(tag for tag, count in counts.items() if count > 1)
    if not shared:
        return
    inner = [vote for vote in group.walk() if vote.redundant]
    if all(cause.model == "beta" for vote in inner for cause in vote.common_cause if cause):
        return
    if any(
        set(shared) <= set(cause.tags) and cause.cause.factor * cause.cause.beta.value
        for cause in function.shared_causes
    ):
        return
    plain = _plain_vote(group, sorted(counts))
    if group.redundant or (plain and any(len(vote.all_items()) < len(counts) for vote in inner)):
        remedy = "Cover those tags with a [[sif.common_cause]]"
        if plain:
            remedy = f'It is a plain vote: write vote = "{plain}" with the tags {display.listing(sorted(counts))}'
        message = f"The members of {group.path} share {display.listing(shared)}, so no table of C fits. {remedy}."
        yield finding("members-share-tags", message, group.path)


def _plain_vote(group: Group, tags: list[str]) -> str | None:
    """The redundant MooN over its tags that the group amounts to, if there is one."""
    n = len(tags)
    for k in range(1, n + 1) if n <= _MOST_TAGS else ():
        defeating = [group.defeated_by(set(failed)) for failed in combinations(tags, k)]
        if any(defeating):
            return f"{n - k + 1}oo{n}" if k > 1 and all(defeating) else None
    return None
