"""The keys of [operation]."""

from typing import Annotated, ClassVar

from sifverify.model.operation import DateOrder
from sifverify.project.format import fields as f
from sifverify.project.format.declaration import Table, key

_RECORDS = "operation.md#records"


class OperationTable(Table):
    required: ClassVar[dict[str, str]] = {"start": "2021-01-01", "as_of": "2026-01-01"}

    start: f.Date | None = key("Start of operation", "The day on which the mission began.")
    as_of: f.Date | None = key("Reviewed as of", "The day up to which the records are complete.")
    records: f.Texts | None = key(
        "Records",
        "CSV or XLSX files of tests, failures, demands and bypasses, relative to this one.",
        otherwise="Nothing is recorded",
        see=_RECORDS,
    )
    date_order: Annotated[DateOrder, *f.choice(DateOrder)] | None = key(
        "Order of dates", "How to read a date like 03/04/2025.", otherwise="Refused, unless its column shows the order"
    )
    words: f.WordMap | None = key(
        "Words", "For a word of your maintenance system, the event, class, result or status that it means."
    )
    other_tags: f.Texts | None = key(
        "Other tags", "Tags or functions in the records that are no part of the project. A * stands for any text."
    )
    skip_other_dates: f.Flag | None = key(
        "Skip other dates", "Leave out the records before the start or after as_of.", otherwise="They are refused"
    )
    skip_repeats: f.Flag | None = key(
        "Skip repeats", "Count a row once that stands twice, as in exports that overlap.", otherwise="It is refused"
    )
