"""Made-up records of a small plant, read in memory."""

import pytest
import tomlkit
from helpers import SOUND, document, load_text

from sifverify.errors import InputError
from sifverify.project.records.reading import Known, read_records

KNOWN = Known(
    {"PT-1": ["pt"], "PT-2": ["pt"], "XV-101A": ["sov", "valve"], "XV-101B": ["sov", "valve"]},
    {"F1": ["PT-1", "XV-101A", "XV-101B"], "F2": ["PT-2", "XV-101A"]},
)
DEVICES = {name: {**SOUND, "lambda_du": "100 FIT"} for name in ("pt", "sov", "valve")}


def read(*contents, columns=None, **operation):
    """The files are r1.csv or r1.xlsx, and so on. The period is from 2021-01-01 to 2024-01-01."""
    raw = [content.encode() if isinstance(content, str) else content for content in contents]
    files = {f"r{i}.{'xlsx' if content[:2] == b'PK' else 'csv'}": content for i, content in enumerate(raw, 1)}
    operation = {"start": "2021-01-01", "as_of": "2024-01-01", "records": list(files), **operation}
    more = {"columns": columns} if columns else {}
    data = document({"sensor": {"device": "pt", "tags": "PT-1"}}, DEVICES, operation=operation, **more)
    return read_records(load_text(tomlkit.dumps(data), **files), KNOWN)


def table(*lines, header="date,tag,event"):
    return "\n".join([header, *lines]) + "\n"


def proof_tests(*dates, header="date"):
    return table(*(f'"{date}",PT-1,proof test' for date in dates), header=f"{header},tag,event")


def column(records, name):
    return records.frame[name].tolist()


def rows(records, *names):
    return list(zip(*(column(records, name) for name in names), strict=True))


def days(records):
    return records.frame["date"].dt.strftime("%Y-%m-%d").tolist()


def remarks(records):
    return [remark.code for remark in records.remarks]


def said(records, code):
    return " ".join(remark.message for remark in records.remarks if remark.code == code)


def problems(*contents, **keys):
    with pytest.raises(InputError) as refusal:
        read(*contents, **keys)
    return refusal.value.problems


def refused(*contents, **keys):
    """The code and the cell of each problem."""
    return [(problem.code, problem.line) for problem in problems(*contents, **keys)]
