"""Records that do not count: repeats, and those outside the period."""

from collections.abc import Iterator

import pandas as pd

from sifverify.errors import CodedValueError
from sifverify.model.operation import Operation
from sifverify.project.records.account import Account
from sifverify.project.sheets.cells import Spot

_ALIKE = [
    "date",
    "tag",
    "sif",
    "event",
    "device",
    "failure_class",
    "duration",
    "remark",
    "has_failed",
    "is_done",
    "order",
]


def spots(frame: pd.DataFrame) -> Iterator[Spot]:
    return map(Spot, frame["sheet"].tolist(), frame["row"].tolist())


def without_repeats(frame: pd.DataFrame, operation: Operation, account: Account) -> pd.DataFrame:
    """Rows that differ in their remark or work order are two events."""
    alike = frame[frame.duplicated(_ALIKE, keep=False)]
    first: dict[int, Spot] = {}
    repeats: dict[Spot, Spot] = {}
    for group, spot in zip(alike.groupby(_ALIKE, dropna=False).ngroup().tolist(), spots(alike), strict=True):
        if first.setdefault(group, spot) != spot:
            repeats.setdefault(spot, first[group])
    for spot, earlier in repeats.items():
        if operation.skip_repeats:
            account.skip(spot.sheet, spot.row or 0, "as they repeat an earlier row")
        else:
            remedy = "remove one, tell them apart by a time or remark, or set skip_repeats = true in [operation]"
            account.refuse(spot, "", CodedValueError("duplicate", f"repeats {earlier.place}; {remedy}"))
    return frame.drop(alike.index[alike.duplicated(_ALIKE)])


def within_period(frame: pd.DataFrame, operation: Operation, account: Account) -> pd.DataFrame:
    start, end = pd.Timestamp(operation.start), pd.Timestamp(operation.as_of) + pd.Timedelta(days=1)
    is_early = frame["date"] < start
    if operation.skip_other_dates:
        inside = frame["duration"] + (frame["date"] - start).dt.total_seconds() / 3600
        reaches_in = is_early & (frame["event"] == "bypass") & (inside > 0)
        for spot in spots(frame[reaches_in]):
            text = f"Only the part from {operation.start} on counts of a bypass that began earlier"
            account.say_of_row("read-as", spot.sheet, spot.row or 0, text)
        frame = frame.assign(
            date=frame["date"].mask(reaches_in, start), duration=inside.where(reaches_in, frame["duration"])
        )
        is_early &= ~reaches_in
    is_outside = is_early | (frame["date"] >= end)
    outside = frame[is_outside].drop_duplicates(["sheet", "row"])
    period = f"the period from {operation.start} to {operation.as_of}"
    days = outside["date"].dt.strftime("%Y-%m-%d").tolist()
    for spot, column, day in zip(spots(outside), outside["date_column"].tolist(), days, strict=True):
        if operation.skip_other_dates:
            account.skip(spot.sheet, spot.row or 0, f"as they are outside {period}")
        else:
            remedy = "correct it, move start or as_of, or set skip_other_dates = true in [operation]"
            error = CodedValueError("conflict", f"{day} is outside {period}; {remedy}")
            account.refuse(spot._replace(column=column), "date", error)
    return frame[~is_outside]
