"""What every kind of record needs as it is put together."""

from collections.abc import Collection
from typing import Any

from sifverify.errors import code_of
from sifverify.project.sheets.assembly.tags import tags_in
from sifverify.project.sheets.cells import Spot
from sifverify.project.sheets.rows.account import Account
from sifverify.project.sheets.rows.lists import as_list
from sifverify.project.sheets.rows.records import Record, alike, entries


def merge(record: Record, key: str, value: Any, spot: Spot, account: Account) -> None:
    """A value that stands in several rows must be the same in all."""
    if key not in record.values:
        record.put(key, value, spot)
    elif not alike(record.values[key], value):
        account.refuse(spot, "conflict", f"differs from {record.at(key)}; make them agree, or check the id", key)


def with_lists(record: Record, account: Account, devices: Collection[str] = ()) -> Record:
    """With a list for each key that takes one. The names of `devices` are never split."""
    for key, value, spot in sorted(entries(record), key=lambda entry: entry[0] == "tags"):
        try:
            if key == "tags":
                chain = record.values.get("device")
                record.values[key] = tags_in(
                    value, record.values.get("vote"), len(chain) if isinstance(chain, list) else 1
                )
            elif key == "device" and isinstance(value, list):  # from several columns
                chains = [as_list(key, text, devices) for text in value]
                record.values[key] = [name for one in chains for name in (one if isinstance(one, list) else [one])]
            else:
                record.values[key] = as_list(key, value, devices if key == "device" else ())
        except ValueError as error:
            account.refuse(spot, code_of(error), str(error), key)
    return record
