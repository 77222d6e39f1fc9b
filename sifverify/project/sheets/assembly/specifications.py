"""The rows of the specifications, put into their functions."""

from collections.abc import Iterable, Mapping

from sifverify.project.format.fields import suggestion
from sifverify.project.format.specification import BY_TAG, SpecificationTable
from sifverify.project.sheets.rows.account import Account
from sifverify.project.sheets.rows.records import Record
from sifverify.project.sheets.rows.specifications import Specified


def add_specifications(rows: Iterable[Specified], functions: Mapping[str, Record], account: Account) -> None:
    keys = SpecificationTable.model_fields
    for row in rows:
        if row.function not in functions:
            remedy = suggestion(row.function, functions, "name one of the function list")
            account.refuse(row.at("function"), "unknown-name", f'there is no function "{row.function}"; {remedy}')
        elif row.key not in keys:
            remedy = suggestion(row.key, keys, f"the keys here are {', '.join(keys)}")
            account.refuse(row.at("specification"), "unknown-key", f'"{row.key}" is not a known key; {remedy}')
        elif row.tag and row.key not in BY_TAG:
            account.refuse(row.at("tag"), "bad-value", f"{row.key} holds for the whole function; clear the tag")
        else:
            _put(row, functions[row.function].values.setdefault("specification", Record(row.row)), account)


def _put(row: Specified, table: Record, account: Account) -> None:
    known = table.values.get(row.key)
    if known is None:
        table.put(row.key, {row.tag: row.text} if row.tag else row.text, row.at("text"))
    elif row.tag and isinstance(known, dict) and row.tag not in known:
        known[row.tag] = row.text
    else:
        message = f"{row.key} is also stated from {table.at(row.key)} on; keep one row, or one for each tag"
        account.refuse(row.at("text"), "duplicate", message)
