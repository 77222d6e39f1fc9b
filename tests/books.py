"""Small spreadsheets for the tests. All their figures are made up."""

import io
import re
import zipfile

import tomlkit
from helpers import load_text
from openpyxl import Workbook

import sifverify
from sifverify.exchange.importing import import_tables

DEVICES = """Device,λDU [FIT],λS [FIT],PTC,SC,Source
pt,100,0,100 %,3,Made up
ps,400,0,100 %,3,Made up
sov,200,0,100 %,3,Made up
valve,900,0,100 %,3,Made up
"""
LIST = """SIF,SIL,Demand rate (1/y),Subsystem,Device,Tags,TI (months)
F1,2,0.1,Sensor,pt,PT-1,12
F1,,,Logic,none,,
F1,,,Final element,valve,XV-1,12
"""


def book(change=None, **sheets):
    """Each sheet is rows, or CSV text without quotes. `change` is called with the workbook."""
    workbook, content = Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows if isinstance(rows, list) else [line.split(",") for line in rows.splitlines()]:
            sheet.append([int(cell) if str(cell).isdigit() else cell or None if cell != 0 else 0 for cell in row])
    if change:
        change(workbook)
    workbook.save(content)
    return content.getvalue()


def patched(content, *pairs):
    """With each pattern replaced in the workbook's XML."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            xml = source.read(name)
            for old, new in zip(pairs[::2], pairs[1::2], strict=True):
                xml = re.sub(old.encode(), new.encode(), xml)
            target.writestr(name, xml)
    return result.getvalue()


def files(*contents):
    raw = [content.encode() if isinstance(content, str) else content for content in contents]
    return {f"t{i}.{'xlsx' if content[:2] == b'PK' else 'csv'}": content for i, content in enumerate(raw)}


def imported(*contents, **columns):
    return import_tables(list(files(*contents).items()), columns.get("columns", {}), "")


def data(*contents, **columns):
    """The tables of the project file that `import` writes."""
    return tomlkit.loads(imported(*contents, **columns).text).unwrap()


def verified(project):
    return sifverify.verify(project.with_analysis(samples=0)).sifs


def included(*contents, more=""):
    tables = files(*contents)
    return load_text(f'include = {list(tables)}\n{more}\n[project]\nname = "Test"\n', **tables)
