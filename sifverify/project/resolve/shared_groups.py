"""A function as it is written, with its shared groups filled in but no setting looked up yet."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from sifverify import limits
from sifverify.errors import ProblemCode
from sifverify.model.device import Device
from sifverify.model.function import SUBSYSTEMS, Analysis
from sifverify.project.format import schema
from sifverify.project.format.fields import suggestion
from sifverify.project.format.source import Place, Problems
from sifverify.project.read.includes import Entry
from sifverify.project.resolve import written_tags
from sifverify.project.resolve.inheritance import Scope, flattened, scope_of, value_of
from sifverify.project.resolve.statements.left_out import Bearing
from sifverify.units.quantities import Vote

_STRUCTURE = {"device", "members", "use", "vote", "tags"}


@dataclass(frozen=True)
class GroupOutline:
    path: str
    origin: str
    place: Place
    scope: Scope
    members: tuple["GroupOutline", ...] = ()
    uses: tuple[str, ...] = ()  # the shared group that it names, and those that this is an alias of

    @cached_property
    def vote(self) -> Vote:
        vote: Vote = value_of(self.scope, "vote", Vote(1, 1))
        return vote

    @cached_property
    def redundant(self) -> bool:
        return self.vote.m < self.vote.n

    @cached_property
    def spurious_m(self) -> int:
        """How many channels or members must trip for the group to trip."""
        stated: Vote | int = value_of(self.scope, "spurious_vote", self.vote.m)
        return stated.m if isinstance(stated, Vote) else stated

    @cached_property
    def tag_rows(self) -> written_tags.Rows:
        return written_tags.rows_of(
            value_of(self.scope, "tags", ()), self.vote, len(value_of(self.scope, "device", ()))
        )

    @property
    def is_logic(self) -> bool:
        return self.path.partition(".")[0] == "logic"

    @property
    def tags(self) -> set[str]:
        return {tag for row in self.tag_rows for tag in row if tag}

    def where(self, key: str) -> Place:
        return (self.scope[key].place if key in self.scope else None) or self.place.at(key)

    def walk(self) -> Iterator["GroupOutline"]:
        yield self
        for member in self.members:
            yield from member.walk()


@dataclass(frozen=True)
class FunctionOutline:
    table: schema.FunctionTable
    place: Place
    scope: Scope
    subsystems: tuple[GroupOutline, ...]
    layers: tuple[GroupOutline, ...]
    sound: bool  # False where a part was refused and is left out

    def groups(self) -> dict[str, GroupOutline]:
        return {group.path: group for root in self.subsystems + self.layers for group in root.walk()}

    def with_twins(self, paths: Iterable[str]) -> list[str]:
        """These groups, and all that share a tag with them, since those must be described alike."""
        tags = {path: group.tags for path, group in self.groups().items()}
        found = list(paths)
        for path in found:
            found += [other for other in tags if other not in found and tags[path] & tags[other]]
        return found

    def final_elements(self) -> set[tuple[str, int]]:
        """The devices of the final element, and all that share a tag with them: each a path and a place in `device`."""
        tags = {
            (path, place): {row[min(place, len(row) - 1)] for row in group.tag_rows} - {""}
            for path, group in self.groups().items()
            for place in range(len(value_of(group.scope, "device", ())))
        }
        found = [seat for seat in tags if seat[0].partition(".")[0] == "final_element"]
        for seat in found:
            found += [other for other in tags if tags[seat] & tags[other] and other not in found]
        return set(found)


@dataclass
class Library:
    """What all the functions of a project draw on."""

    analysis: Analysis
    defaults: Scope
    groups: dict[str, Entry[schema.GroupTable]]
    devices: dict[str, Device | None] = field(default_factory=dict)  # None for one that was refused
    device_scopes: dict[str, Scope] = field(default_factory=dict)
    safeguards: dict[str, Entry[schema.SafeguardTable]] = field(default_factory=dict)
    hazards: dict[str | None, list[Entry[schema.HazardTable]]] = field(default_factory=dict)  # by their function
    left_out: list[Bearing] = field(default_factory=list)
    complete: bool = True
    refused: set[str] = field(default_factory=set)  # keys refused in [defaults], devices or shared groups

    def was_refused(self, key: str, group: GroupOutline, function: Place) -> bool:
        """Whether `key` was written, and refused, in a table that this group may take it from."""
        path, refused = group.place.path, group.place.source.refused
        around = (refused.get(path[:length], ()) for length in range(1, len(path) + 1))
        return key in self.refused or key in function.refused or any(key in keys for keys in around)


class _Fault(NamedTuple):
    key: str
    code: ProblemCode
    message: str


class _FilledIn(NamedTuple):
    scope: Scope  # a group's own keys, over those of the shared groups that it uses
    uses: tuple[str, ...] = ()  # those shared groups, the nearest first
    way_to_members: tuple[str, ...] = ()  # the same, as far as the one that lists the members


class Outliner:
    """Outlines one function, or one shared group to check it."""

    def __init__(self, library: Library, problems: Problems) -> None:
        self.library, self.problems = library, problems
        self.channels = 0
        self.groups = 0

    def function(self, entry: Entry[schema.FunctionTable]) -> FunctionOutline:
        table, place = entry
        origin = f"sif.{table.id}"
        subsystems = [
            self.group(Entry(group, place.at(name)), name, f"{origin}.{name}")
            for name in SUBSYSTEMS
            if (group := getattr(table, name)) is not None and not isinstance(group, schema.HardWired)
        ]
        layers = [
            self.group(Entry(group, place.at("layers", i)), f"layers.{i + 1}", f"{origin}.layers.{i + 1}")
            for i, group in enumerate(table.layers or ())
        ]
        sound = None not in subsystems + layers and not {*SUBSYSTEMS, "layers"} & place.refused
        scope = scope_of(table, origin, place, self.library.analysis)
        return FunctionOutline(table, place, scope, tuple(filter(None, subsystems)), tuple(filter(None, layers)), sound)

    def shared_group(self, name: str) -> None:
        """Check a shared group, used or not. It may leave its devices or vote to the places that use it."""
        entry, origin = self.library.groups[name], f"groups.{name}"
        if self._can_fill_in(entry, (name,)):
            scope = self._filled_in(entry, origin).scope
            if "members" in scope and "vote" in scope:
                self.group(entry, name, origin, (name,))
        self._report(entry.place.at, self._unknown_devices(entry.table.device or ()))

    def group(
        self, entry: Entry[schema.GroupTable], path: str, origin: str, within: tuple[str, ...] = (), depth: int = 1
    ) -> GroupOutline | None:
        """None where the group, or anything in it, is refused. `within` names the shared groups that it lies in."""
        self.groups += 1
        if not (self._has_room(entry.place, depth) and self._can_fill_in(entry, within)):
            return None
        filled = self._filled_in(entry, origin)
        members = self._members(filled.scope, path, within + filled.way_to_members, depth)
        outline = GroupOutline(path, origin, entry.place, filled.scope, tuple(filter(None, members)), filled.uses)
        faults = self._faults(outline, len(members))
        self._report(outline.where, faults)
        devices_are_sound = all(self.library.devices.get(name) for name in value_of(filled.scope, "device", ()))
        return outline if not faults and devices_are_sound and all(members) else None

    def _members(self, scope: Scope, path: str, within: tuple[str, ...], depth: int) -> list[GroupOutline | None]:
        if "members" not in scope:
            return []
        tables, owner, place, _ = scope["members"]
        assert place is not None
        return [
            self.group(Entry(table, place.at(i)), f"{path}.{i + 1}", f"{owner}.{i + 1}", within, depth + 1)
            for i, table in enumerate(tables)
        ]

    def _report(self, place_of: Callable[[str], Place], faults: Iterable[_Fault]) -> None:
        for fault in faults:
            self.problems.add(place_of(fault.key), fault.code, fault.message)

    def _has_room(self, place: Place, depth: int) -> bool:
        """Shared groups multiply, so a function that is too large is not outlined to its end."""
        if self.channels > limits.CHANNELS or self.groups > limits.CHANNELS * limits.NESTING:
            return False
        if depth > limits.NESTING:
            self.problems.add(
                place, "past-limit", f"is past the limit of {limits.NESTING} levels of nesting; flatten it"
            )
        return depth <= limits.NESTING

    def _can_fill_in(self, entry: Entry[schema.GroupTable], within: tuple[str, ...]) -> bool:
        """Whether this table, and each shared group that its `use` leads to, is there and says what it holds."""
        table, place = entry
        if _structure_was_refused(place):
            self._report(place.at, self._unknown_devices(table.device or ()))
            return False
        if table.use is None:
            return True
        faults = list(self._use_faults(table.use, within))
        self._report(place.at, faults)
        used = self.library.groups.get(table.use)
        return not faults and used is not None and self._can_fill_in(used, (*within, table.use))

    def _filled_in(self, entry: Entry[schema.GroupTable], origin: str) -> _FilledIn:
        """Only for a table that can be filled in."""
        table, place = entry
        own = scope_of(table, origin, place, self.library.analysis)
        if table.use is None:
            return _FilledIn(own)
        used = self._filled_in(self.library.groups[table.use], f"groups.{table.use}")
        way_to_members = () if "members" in own else (table.use, *used.way_to_members)
        return _FilledIn(flattened([own, used.scope]), (table.use, *used.uses), way_to_members)

    def _use_faults(self, name: str, within: tuple[str, ...]) -> Iterator[_Fault]:
        if name in within:
            loop = " uses ".join([*within[within.index(name) :], name])
            yield _Fault("use", "conflict", f"a shared group cannot use itself: {loop}; remove one use")
        elif len(within) > 4 * limits.NESTING:
            yield _Fault("use", "past-limit", "is past the limit of nesting of shared groups; flatten them")
        elif name not in self.library.groups and self.library.complete:
            remedy = suggestion(name, self.library.groups, f"add a table [groups.{name}]")
            if name in self.library.devices:
                remedy = f'it is a device, so write device = "{name}"'
            yield _Fault("use", "unknown-name", f'there is no shared group "{name}"; {remedy}')

    def _unknown_devices(self, names: Iterable[str]) -> Iterator[_Fault]:
        for name in names:
            if name not in self.library.devices and self.library.complete:
                remedy = suggestion(name, self.library.devices, f"add a table [devices.{name}]")
                if name in self.library.groups:
                    remedy = f'it is a shared group, so write use = "{name}"'
                yield _Fault("device", "unknown-name", f'there is no device "{name}"; {remedy}')

    def _faults(self, group: GroupOutline, members: int) -> list[_Fault]:
        """It also counts the group's channels towards the function's limit."""
        devices = value_of(group.scope, "device", ())
        if "device" in group.scope and "members" in group.scope:
            message = "cannot stand beside device; a group has identical channels or members, so keep one"
            return [_Fault("members", "conflict", message)]
        if not devices and not members:
            return [
                _Fault(
                    "device", "missing", 'is missing; add device = "ID", or members, or use = "ID" for a shared group'
                )
            ]
        faults = list(self._unknown_devices(devices))
        if len(devices) > limits.DEVICES_IN_SERIES:
            message = f"is past the limit of {limits.DEVICES_IN_SERIES} devices in a channel; shorten the list"
            faults.append(_Fault("device", "past-limit", message))
        faults += _vote_faults(group, members)
        if devices:
            self.channels += group.vote.n
            if self.channels > limits.CHANNELS:
                message = f"is past the limit of {limits.CHANNELS} channels in a function; split the function"
                faults.append(_Fault("vote", "past-limit", message))
        return faults


def _structure_was_refused(place: Place) -> bool:
    """Whether the whole table was refused, or a key that says what the group holds."""
    refused_beside = place.source.refused.get(place.path[:-1], ())
    return bool(_STRUCTURE & place.refused) or str(place.path[-1]) in refused_beside


def _vote_faults(group: GroupOutline, members: int) -> Iterator[_Fault]:
    """Where the vote, the tags, the number of members and the spurious vote do not agree."""
    scope, vote = group.scope, group.vote
    tags, devices = value_of(scope, "tags", ()), value_of(scope, "device", ())
    count, noun = (members, "members") if members else (len(group.tag_rows), "tags")
    if tags and not isinstance(tags[0], str) and not members:
        noun = "lists of tags"
    of_devices = written_tags.count_remedy(tags, value_of(scope, "vote"), devices)
    if "vote" not in scope and count > 1:
        remedy = f'write "1oo{count}" if one of the {noun} is enough, "{count}oo{count}" if all are needed'
        if len(devices) > 1 and noun == "tags":
            each = f"one channel needs {len(devices)} tags, one for each device"
            remedy = f"{of_devices or each}. If each tag is a whole channel of all {len(devices)} devices, {remedy}"
        yield _Fault("vote", "missing", f"is missing; {remedy}")
    elif count != vote.n and (members or "tags" in scope):
        message = f"{vote} needs {vote.n} {noun}, but there are {count}; {of_devices or 'make them agree'}"
        yield _Fault("vote" if members else "tags", "conflict", message)
    if members and tags:
        yield _Fault("tags", "misplaced-key", "belong to channels; move each tag into its member")
    elif devices:
        yield from (_Fault("tags", *fault) for fault in written_tags.faults(tags, group.tag_rows, devices))
    spurious = value_of(scope, "spurious_vote", 1)
    fits = spurious.n == vote.n if isinstance(spurious, Vote) else spurious <= vote.n
    if not fits:
        yield _Fault(
            "spurious_vote", "conflict", f'{spurious} does not fit the vote {vote}; write it like "1oo{vote.n}"'
        )
