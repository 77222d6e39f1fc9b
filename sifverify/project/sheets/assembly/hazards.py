"""Hazards and safeguards, put together as a project file holds them."""

from collections.abc import Collection

from sifverify.project.format.fields import suggestion
from sifverify.project.sheets.assembly.merging import with_lists
from sifverify.project.sheets.assembly.nesting import Nesting
from sifverify.project.sheets.rows.account import Account
from sifverify.project.sheets.rows.hazards.found import Found
from sifverify.project.sheets.rows.records import Record


def put_hazards(found: Found, top: Record, devices: Collection[str], account: Account) -> None:
    for name, spot, key, record in found.parts:
        if name in found.hazards:
            found.hazards[name].values.setdefault(key, []).append(record)
        else:
            remedy = suggestion(name, found.hazards, "add it to the sheet of hazards")
            account.refuse(spot, "unknown-name", f'there is no hazard "{name}"; {remedy}')
    if found.safeguards:
        rows = {path: [with_lists(record, account, devices)] for path, record in found.safeguards.items()}
        top.values["safeguards"] = Record(top.spot)
        Nesting(rows, None, account).put_into(top.values["safeguards"], ())
    if found.hazards:
        top.values["hazard"] = list(found.hazards.values())
    if account.strict and "sif" not in top.values:
        _put_functions(found, top, account)


def _put_functions(found: Found, top: Record, account: Account) -> None:
    """An import of hazards alone gets the functions that they name, still without a design."""
    spots = {hazard.values["sif"]: hazard.at("sif") for hazard in found.hazards.values() if "sif" in hazard.values}
    for name, spot in spots.items():
        function = Record(spot)
        function.put("id", name, spot)
        top.values.setdefault("sif", []).append(function)
        account.assume(spot, f"The function {name} is added with its id alone. Its design is for you to state.")
