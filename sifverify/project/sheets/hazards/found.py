"""The hazards and safeguards of all sheets, put together as a project file holds them."""

from collections.abc import Collection
from dataclasses import dataclass, field

from sifverify.project.format.fields import suggestion
from sifverify.project.sheets.assembly.merging import with_lists
from sifverify.project.sheets.assembly.nesting import Nesting, Path
from sifverify.project.sheets.cells import Spot
from sifverify.project.sheets.rows.account import Account
from sifverify.project.sheets.rows.records import Record


@dataclass
class Found:
    start: Spot | None = None  # the first row that was read
    hazards: dict[str, Record] = field(default_factory=dict)
    safeguards: dict[Path, Record] = field(default_factory=dict)  # by id, and by number as a member
    parts: list[tuple[str, Spot, str, Record]] = field(default_factory=list)  # hazard, its cell, key of the list, entry

    def add_hazard(self, name: str, record: Record, spot: Spot, account: Account) -> None:
        record.values, record.spots["id"] = {"id": name, **record.values}, spot
        if (first := self.hazards.setdefault(name, record)) is not record:
            account.refuse(spot, "duplicate", f'"{name}" is also the id at {first.at("id")}; give each hazard its own')
        if "sif" in record.values:
            account.protecting.add(str(record.values["sif"]))
        self.start = self.start or spot

    def put_into(self, top: Record, devices: Collection[str], account: Account) -> None:
        for name, spot, key, record in self.parts:
            if name in self.hazards:
                self.hazards[name].values.setdefault(key, []).append(record)
            else:
                remedy = suggestion(name, self.hazards, "add it to the sheet of hazards")
                account.refuse(spot, "unknown-name", f'there is no hazard "{name}"; {remedy}')
        if self.safeguards:
            rows = {path: [with_lists(record, account, devices)] for path, record in self.safeguards.items()}
            top.values["safeguards"] = Record(top.spot)
            Nesting(rows, None, account).put_into(top.values["safeguards"], ())
        if self.hazards:
            top.values["hazard"] = list(self.hazards.values())
