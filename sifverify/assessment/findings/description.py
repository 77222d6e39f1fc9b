"""What an assessor would query in a function's description, before any figure is computed."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from sifverify.assessment.findings.common_cause import common_cause_findings
from sifverify.assessment.findings.devices import device_findings
from sifverify.assessment.findings.settling import finding
from sifverify.assessment.findings.tags import tag_findings
from sifverify.assessment.findings.unreached import unreached
from sifverify.model.acceptance import LeftOut
from sifverify.model.common_cause.alike import alike_seats
from sifverify.model.function import Function
from sifverify.model.hazard import OF_HAZARDS
from sifverify.model.structure import BUILT_IN, Group, Setting
from sifverify.project.format import keys
from sifverify.results.records import Accepted, Finding
from sifverify.units import display

_OF_ANY_EQUIPMENT = {
    "setting-overruled",
    "certificate-stretched",
    "members-share-tags",
    "tags-or-channels",
    "several-in-one-tag",
    "placeholder-tag",
    "no-common-cause",
    "useful-life",
    "perfect-proof-test",
    "coverage-raised",
    "low-beta",
    "beta-lowered",
    "same-device-in-members",
    "no-source",
    "suspect-rate",
}
_LETTERS = re.compile(r"[A-Z]{2,}")  # of a tag, which say what kind of instrument it is


def input_findings(function: Function) -> Iterator[Finding]:
    written = function.written
    yield from left_out_findings(function.left_out)
    yield from unreached(written)
    for group in function.groups():
        for found in _vote(group):
            yield found
            if found.code == "no-spurious-common-cause" and "target_mttfs" in function.targets and _lacks_beta(group):
                message = (
                    f"The MTTFS is held against its target without a common cause in {group.path}. State its beta."
                )
                yield finding("mttfs-unproven", message)
    for group in written.groups():
        yield from _settings(group)
        yield from _tags_of_one_kind(group)
    yield from device_findings(written)
    yield from common_cause_findings(function)
    yield from tag_findings(written)
    yield from _untagged_twins(written)
    yield from _tag_conflicts(function)
    yield from _defaults(written)
    if (default := function.settings.get("demand_rate")) and default.origin != OF_HAZARDS:
        message = (
            f"The demand rate ({keys.shown('demand_rate', default.value)}) is the project's default, not the "
            "function's own. Check it against the hazard analysis."
        )
        yield finding("default-demand-rate", message)
    if function.energise_to_trip:
        message = (
            "It needs energy to trip, so a loss of power or air, or a broken wire, is a dangerous failure. Add those "
            "as devices, and accept this by naming where they stand."
        )
        yield finding("energise-to-trip", message)
    if function.not_stroked:
        message = (
            "A partial_test_coverage on the function or in [defaults] reaches only the final element, and not "
            f"{display.listing(function.not_stroked)}. State it on a device or group that the partial test covers."
        )
        yield finding("partial-test-final-only", message)


def equipment_findings(safeguard: Function) -> Iterator[Finding]:
    """The queries on a function's description that hold for the equipment of a safeguard too."""
    return (found for found in input_findings(safeguard) if found.code in _OF_ANY_EQUIPMENT)


def left_out_findings(entries: Iterable[LeftOut]) -> Iterator[Finding]:
    """A report keeps what stands in curly quotes as it is."""
    for entry in entries:
        message = (
            f"In {f'“{entry.place}”' if entry.place else 'the input'}: “{entry.text}” If it is a column, map it. "
            "Or else allow for it, and give a [[left_out]] with that text a reason."
        )
        found = finding("unread-input", message, entry.subject)
        yield replace(found, accepted=Accepted(entry.reason, entry.by, entry.date)) if entry.reason else found


def _settings(group: Group) -> Iterator[Finding]:
    path = group.path
    switching = [part for part in group.all_components() if "switch_over" in part.settings]
    assumed = any(part.assumes_switch_over for part in switching) if switching else "switch_over" not in group.stated
    if group.written_with_d and assumed:
        message = f"The switch-over of {group.vote} in {path} is taken to be perfect. State its switch_over."
        yield finding("perfect-switch-over", message, path)
    asked = any("partial_test_interval" in part.settings for part in group.components)
    if asked and not any(part.partial_test_interval for part in group.components):
        message = f"No device in {path} has a partial_test_coverage, so its partial tests earn nothing. State one."
        if not all(part.repairs_hidden for part in group.components):
            message = f"What the partial tests of {path} reveal is never repaired, so they earn nothing. State an mrt."
        yield finding("partial-test-unused", message, path)


def _tags_of_one_kind(group: Group) -> Iterator[Finding]:
    """Without a vote, XV-1 and XV-2 on a solenoid and a valve are one channel, where two were probably meant."""
    if group.vote_is_stated or not group.channels or len(group.device_ids()) < len(group.components):
        return
    tags = [item.tag for item in group.channels[0].items]
    kinds = {tuple(_LETTERS.findall(tag.upper())[:1]) for tag in tags}
    if len(tags) > 1 and len(kinds) == 1 and () not in kinds and all(item.tagged for item in group.all_items()):
        message = (
            f"{display.listing(tags)} are taken for the devices of one channel of {group.path}, but look like "
            f"{len(tags)} channels. State the vote: 1oo1 if they are one."
        )
        yield finding("tags-or-channels", message, group.path)


def _lacks_beta(group: Group) -> bool:
    return not all(cause and cause.beta.value for cause in group.common_cause)


def _vote(group: Group) -> Iterator[Finding]:
    path = group.path
    if group.members and group.redundant and alike_seats(group) is None:
        for name, count in Counter(name for member in group.members for name in sorted(member.device_ids())).items():
            if count > 1:
                message = (
                    f"{name} stands in {count} members of {path}, so they are not diverse. "
                    "Check that beta or a [[sif.common_cause]] allows for it."
                )
                yield finding("same-device-in-members", message, name)
    if group.spurious_m > 1:
        if None in group.common_cause:
            message = f"No beta is known for {path}, so its spurious trips have no common cause. State beta."
            yield finding("no-spurious-common-cause", message, path)
        elif group.members and _lacks_beta(group) and alike_seats(group) is None:
            message = f"β is 0 in {path}, so its spurious trips have no common cause. State a beta above 0."
            yield finding("no-spurious-common-cause", message, path)
        elif any(cause and cause.spurious_factor is None for cause in group.common_cause):
            message = f"The ccf_model has no factor for the reversed vote of {path}, so its spurious trips take C = 1."
            yield finding("no-spurious-common-cause", message, path)


def _untagged_twins(function: Function) -> Iterator[Finding]:
    untagged = [g.uses for g in function.groups(layers=True) if not all(item.tagged for item in g.all_items())]
    counts = Counter(name for aliases in untagged for name in aliases)
    # Of aliases that are always reached together, the one that is written.
    implied = {inner for aliases in untagged for outer, inner in pairwise(aliases) if counts[outer] == counts[inner]}
    for name, count in counts.items():
        if count > 1 and name not in implied:
            message = (
                f"The shared group {name} is used {count} times without tags, and is taken to be separate equipment "
                "each time. Give it tags: the same ones if it is the same equipment."
            )
            yield finding("untagged-shared-group", message, name)


def _tag_conflicts(function: Function) -> Iterator[Finding]:
    for conflict in function.tag_conflicts:
        here, there = (keys.shown(conflict.key, value) for value in (conflict.here, conflict.there))
        message = (
            f"{conflict.tag} has the {conflict.key} {here} in {function.id}, but {there} in {conflict.function}. "
            "One tag is one piece of equipment: describe it alike, or correct the tag."
        )
        yield finding("tag-differs", message, conflict.tag)


def _defaults(function: Function) -> Iterator[Finding]:
    tables = [function.settings]
    for group in function.groups(layers=True):
        tables += [group.settings, *(part.settings for part in group.components)]
    used: dict[str, Setting] = {}
    for table in tables:
        used.update((key, setting) for key, setting in table.items() if setting.origin.startswith(BUILT_IN))
    for key, (value, origin) in used.items():
        shown = f"that of {origin.partition(': ')[2]}" if origin != BUILT_IN else keys.shown(key, value)
        yield finding("built-in-default", f"{key} is not stated everywhere, and is taken as {shown}.", key)
