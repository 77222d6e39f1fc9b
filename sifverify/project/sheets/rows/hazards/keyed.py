"""The sheets of hazards and safeguards whose headers are keys, as `export` writes them."""

import re

from sifverify.errors import code_of
from sifverify.project.format import schema
from sifverify.project.sheets.cells import Row, Sheet, Spot
from sifverify.project.sheets.headers.column_map import ColumnMap
from sifverify.project.sheets.headers.column_names import Header, read_header
from sifverify.project.sheets.headers.two_row_headers import GROUP_KEYS
from sifverify.project.sheets.headers.vocabulary import dimension
from sifverify.project.sheets.rows.account import Account, Subject, quoted
from sifverify.project.sheets.rows.hazards.found import Found
from sifverify.project.sheets.rows.hazards.grid import Grid, factors_in, titles_in
from sifverify.project.sheets.rows.lists import as_list
from sifverify.project.sheets.rows.records import Record, put_part

HAZARD, SAFEGUARD = "hazard_id", "safeguard_id"
FACTORS = ("enabling", "modifiers")
_NAMES = {"cause": "name", "consequence": "name"}
# For each kind of sheet, the headers by which it is known, and its others.
_KINDS = {
    "safeguards": ({SAFEGUARD, "member"}, {"kind", "pfd_avg", "description", "source", "group_name"}),
    "causes": ({HAZARD, "cause", "before", "after"}, set(schema.CauseTable.model_fields) - {"name"}),
    "consequences": ({HAZARD, "consequence", "tolerable_rate"}, {"modifiers"}),
    "accepted": ({HAZARD, "code", "reason"}, set(schema.AcceptedTable.model_fields)),
    "hazards": ({HAZARD, "sif", "description"}, set()),
}


def read_keyed(sheet: Sheet, columns: ColumnMap, found: Found, account: Account) -> bool:
    """Whether it is such a sheet."""
    titles = titles_in(sheet, 1) if 1 in sheet.rows else {}
    kind = next((kind for kind, (marks, _) in _KINDS.items() if marks <= set(titles.values())), None)
    if kind is None:
        return False
    grid = Grid(sheet, 1, account)
    headers: dict[int, Header] = {}
    for column, title in titles.items():
        header = Header(title) if any(title in keys for keys in _KINDS[kind]) else None
        if header is None and kind == "safeguards" and (other := read_header(title)):
            header = other if other.key in GROUP_KEYS and not (other.subsystem or other.fault or other.loose) else None
        if header is None:
            continue
        if any((header.key, header.part) == (other.key, other.part) for other in headers.values()):
            grid.refuse(1, column, "duplicate", "heads two columns; keep one")
        headers[column], grid.meanings[column] = header, title
    grid.apply(columns)
    headers = {column: header for column, header in headers.items() if column in grid.meanings}
    id_column = next(c for c, title in titles.items() if title == (SAFEGUARD if kind == "safeguards" else HAZARD))
    for number, row in grid.rows():
        for column in (c for c in row if c in titles and c not in headers and c not in grid.idle):
            if not re.fullmatch("(note|comment|remark)s?", titles[column].lower()):
                account.doubt(Spot(sheet, 1, column), f"The column {quoted(titles[column])} is not read.", [Subject()])
        record = _record(grid, number, row, headers)
        name, spot = record.values.pop(titles[id_column], None), Spot(sheet, number, id_column)
        if name is None:
            grid.refuse(number, id_column, "missing", "is empty; fill it in")
        elif kind == "hazards":
            found.add_hazard(str(name), record, spot, account)
        elif kind == "safeguards":
            _add_safeguard(str(name), record, spot, found, account)
        else:
            found.parts.append((str(name), spot, kind, record))
        found.start = found.start or spot
    return True


def _record(grid: Grid, number: int, row: Row, headers: dict[int, Header]) -> Record:
    record = Record(Spot(grid.sheet, number), columns={_NAMES.get(h.key, h.key): c for c, h in headers.items()})
    is_group = SAFEGUARD in record.columns
    for column, header in ((c, header) for c, header in headers.items() if c in row):
        key = _NAMES.get(header.key, header.key)
        is_text = key in FACTORS or not (dimension(key) or key == "date")
        if (value := grid.value(number, column, None if is_text else header)) is None:
            continue
        try:
            if key in FACTORS:
                value = factors_in(str(value))
            elif not is_group:
                value = as_list("before" if key == "tags" else key, value)
            put_part(record, key, header.part, value, Spot(grid.sheet, number, column))
        except ValueError as error:
            grid.refuse(number, column, code_of(error), str(error))
    return record


def _add_safeguard(name: str, record: Record, spot: Spot, found: Found, account: Account) -> None:
    member = str(record.values.pop("member", ""))
    if not re.fullmatch(r"([1-9][0-9]{0,2}(\.|$))*", member):
        account.refuse(
            record.at("member"), "bad-value", f'"{member}" is not a member\'s number; write it like 2 or 2.1'
        )
        return
    first = found.safeguards.setdefault((name, *map(int, re.findall("[0-9]+", member))), record)
    if first is not record:
        account.refuse(spot, "duplicate", f"is also defined at {first.spot}; keep one, or rename it", name)
