"""The hazards and safeguards of all sheets."""

from dataclasses import dataclass, field

from sifverify.project.sheets.cells import Spot
from sifverify.project.sheets.rows.account import Account
from sifverify.project.sheets.rows.records import Record


@dataclass
class Found:
    start: Spot | None = None  # the first row that was read
    hazards: dict[str, Record] = field(default_factory=dict)
    safeguards: dict[tuple[str | int, ...], Record] = field(default_factory=dict)  # by id, and by number as a member
    parts: list[tuple[str, Spot, str, Record]] = field(default_factory=list)  # hazard, its cell, key of the list, entry

    def add_hazard(self, name: str, record: Record, spot: Spot, account: Account) -> None:
        record.values, record.spots["id"] = {"id": name, **record.values}, spot
        if (first := self.hazards.setdefault(name, record)) is not record:
            account.refuse(spot, "duplicate", f'"{name}" is also the id at {first.at("id")}; give each hazard its own')
        if "sif" in record.values:
            account.protecting.add(str(record.values["sif"]))
        self.start = self.start or spot
