"""A function with some keys changed, read and resolved as if they had been written into its project."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

from sifverify.assessment.findings.unreached import unreached
from sifverify.model.function import Function
from sifverify.model.structure import Group
from sifverify.project.format.schema import GroupTable, Settings
from sifverify.project.format.source import Place, Problems
from sifverify.project.loading import Project
from sifverify.project.read.includes import Entry
from sifverify.project.resolve.functions import resolve_function
from sifverify.project.resolve.inheritance import Scope, scope_of
from sifverify.project.resolve.shared_groups import GroupOutline, Outliner

# A value as a file would spell it. None takes the key away.
Value: TypeAlias = str | list[str] | list[list[str]] | list[dict[str, Any]] | None
# For the path of each group, the keys to write there. The function's own table has the path "".
Edits: TypeAlias = Mapping[str, Mapping[str, Value]]


class Variants:
    def __init__(self, project: Project, function: Function) -> None:
        self.project, self.function = project, function.written
        self._outline = project.outline(function.id)
        self.groups = self._outline.groups()
        self.with_twins = self._outline.with_twins

    def tested_every(self, months: int, subsystem: str | None = None) -> Function | None:
        roots = self._roots(subsystem)
        paths = self.with_twins(group.path for root in roots for group in root.walk() if _is_tested(group))
        return self.edited(self.completed({path: {"proof_test_interval": f"{months} mo"} for path in paths}))

    def not_varied(self) -> list[str]:
        """The groups that `tested_every` leaves as they are."""
        return [group.path for group in self.function.groups() if group.channels and not _is_tested(group)]

    def has_no_interval(self, subsystem: str | None = None) -> bool:
        """Whether it leaves all of them."""
        groups = [group for root in self._roots(subsystem) for group in root.walk()]
        return bool(groups) and not any(map(_is_tested, groups))

    def _roots(self, subsystem: str | None) -> list[Group]:
        return [root for root in self.function.subsystems if subsystem in (None, root.path)]

    def table(self, path: str) -> str:
        return self.groups[path].origin if path else f"sif.{self.function.id}"

    def completed(self, edits: Edits) -> Edits:
        """With the same change in each table further out whose value would otherwise reach nothing any more."""
        changed = {key: value for keys in edits.values() for key, value in keys.items() if key in Settings.model_fields}
        outer = {"": self._outline.scope} | {path: group.scope for path, group in self.groups.items() if group.members}
        stated = [(path, key) for path, scope in outer.items() for key in changed if key in scope]
        if not stated or (function := self.edited(edits)) is None:
            return edits
        idle = {entry.subject for entry in unreached(function.written)} - {e.subject for e in unreached(self.function)}
        complete = {path: dict(keys) for path, keys in edits.items()}
        for path, key in stated:
            if f"{path}.{key}".lstrip(".") in idle:
                complete.setdefault(path, {})[key] = changed[key]
        return complete

    def edited(self, edits: Edits) -> Function | None:
        """None where the project would refuse the change."""
        library, problems = self.project.library, Problems()

        def written(scope: Scope, path: str, place: Place) -> Scope:
            keys = edits[path]
            table = GroupTable.model_validate({key: value for key, value in keys.items() if value is not None})
            if "use" in keys:  # what came from the shared group goes with it
                scope = {key: stated for key, stated in scope.items() if stated.origin == self.table(path)}
            kept = {key: stated for key, stated in scope.items() if key not in keys}
            return kept | scope_of(table, self.table(path), place, library.analysis)

        def apply(group: GroupOutline) -> GroupOutline:
            if group.path in edits:
                group = replace(group, scope=written(group.scope, group.path, group.place))
            if "members" not in edits.get(group.path, ()):
                return replace(group, members=tuple(map(apply, group.members)))
            members = (
                Outliner(library, problems).group(Entry(table, group.place), f"{group.path}.{i}", f"{group.origin}.{i}")
                for i, table in enumerate(group.scope["members"].value, 1)
            )
            return replace(group, members=tuple(filter(None, members)), uses=())

        outline = replace(
            self._outline,
            scope=written(self._outline.scope, "", self._outline.place) if "" in edits else self._outline.scope,
            subsystems=tuple(map(apply, self._outline.subsystems)),
            layers=tuple(map(apply, self._outline.layers)),
        )
        function = None if problems.found else resolve_function(outline, library, problems)
        return None if problems.found else function


def _is_tested(group: Group) -> bool:
    """An interval on a group would reach the devices in it that are never tested, too."""
    return bool(group.channels) and not any(part.never_tested for part in group.components)
