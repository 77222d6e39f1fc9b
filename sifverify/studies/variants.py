"""A function with some keys changed, read and resolved as if they had been written into its project."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeAlias

from sifverify.model.function import Function
from sifverify.project.functions import resolve_function
from sifverify.project.loading import Project
from sifverify.project.outline import GroupOutline
from sifverify.project.schema import GroupTable
from sifverify.project.scope import scope_of
from sifverify.project.source import Problems

# For the path of each group, the keys to write there, with their values as a file would spell them.
Edits: TypeAlias = Mapping[str, Mapping[str, str | list[str]]]


class Variants:
    def __init__(self, project: Project, function: Function) -> None:
        self.project, self.function = project, function.written
        self._outline = project.outline(function.id)
        self.groups = self._outline.groups()
        self.with_twins = self._outline.with_twins

    def tested_every(self, months: int, subsystem: str | None = None) -> Function | None:
        roots = [root for root in self.function.subsystems if subsystem in (None, root.path)]
        paths = self.with_twins(group.path for root in roots for group in root.walk() if group.channels)
        return self.edited({path: {"proof_test_interval": f"{months} mo"} for path in paths})

    def edited(self, edits: Edits) -> Function | None:
        """None where the project would refuse the change."""

        def apply(group: GroupOutline) -> GroupOutline:
            scope = group.scope
            if group.path in edits:
                table = GroupTable.model_validate(dict(edits[group.path]))
                scope = {**scope, **scope_of(table, group.origin, group.place, self.project.library.analysis)}
            return replace(group, scope=scope, members=tuple(map(apply, group.members)))

        outline = replace(
            self._outline,
            subsystems=tuple(map(apply, self._outline.subsystems)),
            layers=tuple(map(apply, self._outline.layers)),
        )
        problems = Problems()
        function = resolve_function(outline, self.project.library, problems)
        return None if problems.found else function
