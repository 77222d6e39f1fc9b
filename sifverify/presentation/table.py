"""A table of text."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Collection[int] = ()  # columns to align right


def without_columns_of(filler: str, table: Table) -> Table:
    """Without the columns that hold nothing else. It is for tables whose columns are all aligned left."""
    used = [column for column in range(len(table.headers)) if any(row[column] != filler for row in table.rows)]
    return Table([table.headers[column] for column in used], [[row[column] for column in used] for row in table.rows])
