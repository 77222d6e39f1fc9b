"""A function as it is written, with its shared groups filled in but no setting looked up yet."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from sifverify import limits
from sifverify.model.device import Device
from sifverify.model.function import SUBSYSTEMS, Analysis
from sifverify.project.format import schema
from sifverify.project.format.fields import suggestion
from sifverify.project.format.source import Place, Problems
from sifverify.project.read.includes import Entry
from sifverify.project.resolve.inheritance import Scope, Stated, scope_of, value_of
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

    @property
    def redundant(self) -> bool:
        return self.vote.m < self.vote.n

    @property
    def spurious_m(self) -> int:
        """How many channels or members must trip for the group to trip."""
        stated: Vote | int = value_of(self.scope, "spurious_vote", self.vote.m)
        return stated.m if isinstance(stated, Vote) else stated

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
        tags = {path: set(value_of(group.scope, "tags", ())) for path, group in self.groups().items()}
        found = list(paths)
        for path in found:
            found += [other for other in tags if other not in found and tags[path] & tags[other]]
        return found

    def final_element_paths(self) -> set[str]:
        return set(self.with_twins(path for path in self.groups() if path.partition(".")[0] == "final_element"))


@dataclass
class Library:
    """What all the functions of a project draw on."""

    analysis: Analysis
    defaults: Scope
    groups: dict[str, Entry[schema.GroupTable]]
    devices: dict[str, Device | None] = field(default_factory=dict)  # None for one that was refused
    device_scopes: dict[str, Scope] = field(default_factory=dict)
    complete: bool = True
    refused: set[str] = field(default_factory=set)  # keys refused in [defaults], devices or shared groups

    def was_refused(self, key: str, group: GroupOutline, function: Place) -> bool:
        """Whether `key` was written, and refused, in a table that this group may take it from."""
        path, refused = group.place.path, group.place.source.refused
        around = (refused.get(path[:length], ()) for length in range(1, len(path) + 1))
        return key in self.refused or key in function.refused or any(key in keys for keys in around)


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
        entry = self.library.groups[name]
        filled = self._fill_in(entry, f"groups.{name}", (name,))
        scope = filled[0] if filled else {}
        if "members" in scope and "vote" in scope:
            self.group(entry, name, f"groups.{name}", (name,))
        for device in entry.table.device or ():
            for key, message in self._unknown_device(device):
                self.problems.add(entry.place.at(key), message)

    def group(
        self, entry: Entry[schema.GroupTable], path: str, origin: str, using: tuple[str, ...] = (), depth: int = 1
    ) -> GroupOutline | None:
        """None where the group, or anything in it, is refused."""
        self.groups += 1
        if self.channels > limits.CHANNELS or self.groups > limits.CHANNELS * limits.NESTING:
            return None
        if depth > limits.NESTING:
            self.problems.add(entry.place, f"is past the limit of {limits.NESTING} levels of nesting; flatten it")
            return None
        filled = self._fill_in(entry, origin, using)
        if filled is None:
            return None
        scope, using = filled
        members = []
        if "members" in scope:
            tables, owner, place = scope["members"]
            assert place is not None
            members = [
                self.group(Entry(table, place.at(i)), f"{path}.{i + 1}", f"{owner}.{i + 1}", using, depth + 1)
                for i, table in enumerate(tables)
            ]
        outline = GroupOutline(path, origin, entry.place, scope, tuple(filter(None, members)), self._aliases(entry))
        faults = list(self._faults(outline, len(members)))
        for key, message in faults:
            self.problems.add(outline.where(key), message)
        unusable = any(not self.library.devices.get(name) for name in value_of(scope, "device", ()))
        return None if faults or unusable or None in members else outline

    def _fill_in(
        self, entry: Entry[schema.GroupTable], origin: str, using: tuple[str, ...]
    ) -> tuple[dict[str, Stated], tuple[str, ...]] | None:
        """A group's keys over those of the shared group it uses, and the shared groups its members lie within."""
        table, place = entry
        scope = scope_of(table, origin, place, self.library.analysis)
        if _STRUCTURE & place.refused or str(place.path[-1]) in place.source.refused.get(place.path[:-1], ()):
            for name in value_of(scope, "device", ()):
                for key, message in self._unknown_device(name):
                    self.problems.add(place.at(key), message)
            return None
        if table.use is None:
            return scope, using
        if table.use in using:
            loop = " uses ".join([*using[using.index(table.use) :], table.use])
            self.problems.add(place.at("use"), f"a shared group cannot use itself: {loop}; remove one use")
            return None
        if len(using) > 4 * limits.NESTING:
            self.problems.add(place.at("use"), "is past the limit of nesting of shared groups; flatten them")
            return None
        if table.use not in self.library.groups:
            remedy = suggestion(table.use, self.library.groups, f"add a table [groups.{table.use}]")
            if table.use in self.library.devices:
                remedy = f'it is a device, so write device = "{table.use}"'
            if self.library.complete:
                self.problems.add(place.at("use"), f'there is no shared group "{table.use}"; {remedy}')
            return None
        filled = self._fill_in(self.library.groups[table.use], f"groups.{table.use}", (*using, table.use))
        if filled is None:
            return None
        return filled[0] | scope, using if "members" in scope else filled[1]

    def _aliases(self, entry: Entry[schema.GroupTable]) -> tuple[str, ...]:
        use = entry.table.use
        return () if use is None else (use, *self._aliases(self.library.groups[use]))

    def _unknown_device(self, name: str) -> Iterator[tuple[str, str]]:
        if name not in self.library.devices and self.library.complete:
            remedy = suggestion(name, self.library.devices, f"add a table [devices.{name}]")
            if name in self.library.groups:
                remedy = f'it is a shared group, so write use = "{name}"'
            yield "device", f'there is no device "{name}"; {remedy}'

    def _faults(self, group: GroupOutline, members: int) -> Iterator[tuple[str, str]]:
        scope, vote = group.scope, group.vote
        devices, tags = value_of(scope, "device", ()), value_of(scope, "tags", ())
        if "device" in scope and "members" in scope:
            yield "members", "cannot stand beside device; a group has identical channels or members, so keep one"
            return
        if not devices and not members:
            yield "device", 'is missing; add device = "ID", or members, or use = "ID" for a shared group'
            return
        for name in devices:
            yield from self._unknown_device(name)
        if len(devices) > limits.DEVICES_IN_SERIES:
            yield "device", f"is past the limit of {limits.DEVICES_IN_SERIES} devices in a channel; shorten the list"
        count, noun = (members, "members") if members else (len(tags), "tags")
        if "vote" not in scope and count > 1:
            yield (
                "vote",
                f'is missing; write "1oo{count}" if one of the {noun} is enough, "{count}oo{count}" if all are needed',
            )
        elif count != vote.n and (members or "tags" in scope):
            yield "vote" if members else "tags", f"{vote} needs {vote.n} {noun}, but there are {count}; make them agree"
        if members and tags:
            yield "tags", "belong to channels; move each tag into its member"
        if len(set(tags)) < len(tags):
            yield "tags", "holds one tag twice, but a channel cannot back itself up; give each channel its own"
        spurious = value_of(scope, "spurious_vote", 1)
        if (spurious.n != vote.n) if isinstance(spurious, Vote) else spurious > vote.n:
            yield "spurious_vote", f'{spurious} does not fit the vote {vote}; write it like "1oo{vote.n}"'
        if devices:
            self.channels += vote.n
            if self.channels > limits.CHANNELS:
                yield "vote", f"is past the limit of {limits.CHANNELS} channels in a function; split the function"
