"""Projects with made-up records, held in memory, for the tests of what is calculated from them."""

import datetime

import tomlkit
from helpers import IDEAL, SOUND, document, load_text

from sifverify.studies.operation.logbook import open_logbook
from sifverify.studies.operation.review import review
from sifverify.studies.operation.what_if import Asked, what_if

COLUMNS = ("date", "tag", "sif", "event", "device", "class", "duration")
START = datetime.date(2021, 1, 1)
AS_OF = "2024-01-01"  # 1,095 days, or three years of 8,760 h, after the start
YEARLY = ("2022-01-01", "2023-01-01", "2024-01-01")
RATE = 1e-6


def device(**keys):
    return {**SOUND, "lambda_du": "1000 FIT", "sff": 0.9, **keys}


def record(date, event, tag="", **cells):
    """`kind` is the class of a failure."""
    return {"date": str(date), "event": event, "tag": tag, "class": cells.pop("kind", ""), **cells}


def proof_tests(*tags, on=YEARLY):
    return [record(date, "proof test", tag) for tag in tags for date in on]


def failures(tag, count, kind="DU", **cells):
    return [record(f"2022-03-{day + 1:02}", "failure", tag, kind=kind, **cells) for day in range(count)]


def demands(sif, count):
    return [record(START + datetime.timedelta(days=1 + day), "demand", sif=sif) for day in range(count)]


def bypass(tag, duration, date="2023-06-01", **cells):
    return [record(date, "bypass", tag, duration=duration, **cells)]


def logbook_of(data, records=None, as_of=AS_OF):
    """Without `records` the project has no [operation]."""
    if records is None:
        return open_logbook(load_text(tomlkit.dumps(data)))
    rows = [COLUMNS, *([row.get(column, "") for column in COLUMNS] for row in records)]
    table = "".join(",".join(row) + "\n" for row in rows)
    operation = {"start": str(START), "as_of": str(as_of), "records": ["records.csv"]}
    return open_logbook(load_text(tomlkit.dumps({**data, "operation": operation}), **{"records.csv": table.encode()}))


def logbook(sifs, records=None, devices=None, as_of=AS_OF, **top):
    return logbook_of(document(sifs, {"d": device(), **IDEAL, **(devices or {})}, **top), records, as_of)


def reviewed(*args, **kwargs):
    return review(logbook(*args, **kwargs))


def asked(book, defer=(), bypass=()):
    """Each is a dict of times by tag."""
    kinds = {"defer": dict(defer), "bypass": dict(bypass)}
    return what_if(book, [Asked(kind, tag, time) for kind, times in kinds.items() for tag, time in times.items()])
