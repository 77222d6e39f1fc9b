"""Rows that are known by their paths, such as sensor.2, put together as groups with members."""

from collections.abc import Collection
from typing import Any, TypeAlias

from sifverify import limits
from sifverify.project.sheets.assembly.channels import groups_of
from sifverify.project.sheets.cells import Spot
from sifverify.project.sheets.headers.vocabulary import squashed
from sifverify.project.sheets.rows.account import Account
from sifverify.project.sheets.rows.records import Record

Path: TypeAlias = tuple[str | int, ...]  # of a group: its subsystem or shared group, then its numbers as a member

_HARD_WIRED = ("none", "hardwired", "keine", "festverdrahtet", "aucune", "cablee")


class Nesting:
    """The groups of one function, or with no `function` the shared groups."""

    def __init__(self, rows: dict[Path, list[Record]], function: str | None, account: Account) -> None:
        self.rows, self.function, self.account = rows, function, account

    def put_into(self, owner: Record, devices: Collection[str]) -> None:
        for root, spot in {str(path[0]): rows[0].spot for path, rows in self.rows.items()}.items():
            built: Any = self._members((root,)) if self.function and root == "layers" else self._group((root,), spot)
            is_hard_wired = self.function and root == "logic" and self._is_hard_wired(built, devices)
            owner.put(root, "none" if is_hard_wired else built, spot)

    def _members(self, path: Path) -> list[Record]:
        inside = {
            other[len(path)]: rows[0].spot for other, rows in self.rows.items() if other[:-1][: len(path)] == path
        }
        if gap := next((number for number in range(1, len(inside) + 1) if number not in inside), None):
            message = f"member {gap} is not there; number the members from 1"
            self.account.refuse(list(inside.values())[-1], "incomplete", message)
        return [self._group((*path, number), spot) for number, spot in sorted(inside.items())]

    def _group(self, path: Path, spot: Spot) -> Record:
        rows, named = self.rows.get(path) or [Record(spot)], ".".join(map(str, path))
        for row in rows:
            if "group_name" in row.values:
                row.values = {"name": row.values.pop("group_name"), **row.values}
        if len(path) > limits.NESTING + 1:
            message = f"is past the limit of {limits.NESTING} levels of nesting; flatten it"
            self.account.refuse(spot, "past-limit", message)
        elif inner := self._members(path):
            if len(rows) > 1:
                self.account.refuse(rows[1].spot, "duplicate", f"describes the same vote as {rows[0].spot}; keep one")
            rows[0].values["members"] = inner
        groups = groups_of(rows, f"{named} in {self.function}" if self.function else named, self.account)
        if len(groups) == 1:
            return groups[0]
        taken = f"{self.function} has {len(groups)} groups for {named}, which are taken to be in series."
        self.account.assume(groups[0].spot, f"{taken} For a vote over them, see docs/spreadsheets.md.")
        return Record(groups[0].spot, {"vote": f"{len(groups)}oo{len(groups)}", "members": groups}, remarks=[taken])

    def _is_hard_wired(self, logic: Record, devices: Collection[str]) -> bool:
        name = logic.values.get("device")
        if not isinstance(name, str) or squashed(name.lower()) not in _HARD_WIRED:
            return False
        if name in devices:
            message = f'"{name}" means no logic, but is also a device; rename the device'
            self.account.refuse(logic.at("device"), "conflict", message)
        elif {"members", "use"} & set(logic.values):
            message = f'"{name}" means no logic, so it takes no members or use; clear one'
            self.account.refuse(logic.at("device"), "conflict", message)
        return True
