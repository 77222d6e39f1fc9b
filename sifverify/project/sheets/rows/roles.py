"""Columns whose meaning only their cells, their title or their neighbours tell."""

import contextlib
import re

from sifverify.project.sheets.cells import Cell
from sifverify.project.sheets.headers.column_names import RESULT, Header
from sifverify.project.sheets.headers.telltales import cell_matters
from sifverify.project.sheets.headers.two_row_headers import under
from sifverify.project.sheets.headers.vocabulary import spelt
from sifverify.project.sheets.rows.account import Account
from sifverify.project.sheets.rows.tables import Table
from sifverify.project.sheets.rows.unit_columns import may_be_a_unit
from sifverify.units.numbers import split_number, tidy

_MAY_STAND_TWICE = ("notes", "unit", "failure_mode")
_A_TARGET = re.compile(r"target|req|assigned|max|ziel|soll|order|cible|vis|objectif")
_A_RESULT = "which is a result and no target"
_TYPE = re.compile(r"(type? ?)?[ab]")
# Keys that say nothing about a function's figures where they stand in the other kind of table.
_NO_BEARING = {
    "devices": {"target_sil", "tags", "function", "subsystem", "name", "device", "device_name", "references", "mode"},
    "functions": {"manufacturer", "model", "type", "source", "sff", "hft", "response_time", "description", "id"},
}
_ANYWHERE = {"revision", "date", "by", "prepared_by", "checked_by", "approved_by", "failure_mode", "place", "code"}


def settle_roles(table: Table, account: Account) -> set[str]:
    """Returns the titles whose unit is taken."""
    layout = table.layout
    _types(table)
    for column in layout.with_key("unit"):
        cells = table.cells(column)
        if any(may_be_a_unit(layout, column, cell) for cell in cells):
            continue
        del layout.columns[column]
        if not any(cell_matters("plant", cell) for cell in cells):
            layout.leave_out(column, "which holds no unit of measure")
    if layout.kind == "functions":
        _results(table, account)
    for column, header in layout.titles.headers.items():
        if column not in layout.columns and column != layout.id_column and column not in layout.idle:
            if header.key == RESULT:
                layout.leave_out(column, _A_RESULT)
            elif header.key in _ANYWHERE | _NO_BEARING.get(layout.kind, set()):
                layout.leave_out(column, "which has no bearing here")
    _refuse_faults(table, account)
    return _units_of_titles(table, account)


def _types(table: Table) -> None:
    """Under "Type" may stand "Ball valve" instead of A or B."""
    layout = table.layout
    for column, header in layout.with_key("type").items():
        texts = [tidy(cell.text) for cell in table.cells(column)]
        if texts and not header.literal and not any(_TYPE.fullmatch(text) or len(text) < 3 for text in texts):
            is_free = layout.kind == "devices" and not layout.with_key("description")
            layout.columns[column] = Header("description" if is_free else "notes")


def _results(table: Table, account: Account) -> None:
    """A list may hold what an earlier calculation gave. Taken as its target, a function would always meet it."""
    layout, headers = table.layout, table.layout.titles.headers
    titles = {column: spelt(layout.title(column)) for column in headers}
    figures = [column for column in headers if headers[column].key in ("pfd_avg", "pfh") and table.cells(column)]
    results = [column for column in headers if headers[column].key == RESULT]
    targets = {column: header for column, header in headers.items() if header.key.startswith("target")}
    marked = {column for column, header in targets.items() if header.literal or _A_TARGET.search(titles[column])}
    has_results = bool(results)
    for column, header in layout.with_key("target_sil", "target_rrf").items():
        measure = "sil" if header.key == "target_sil" else "rrf|frr|risk"
        if column in marked or any(re.search(measure, titles[other]) for other in results):
            continue
        is_reciprocal = header.key == "target_rrf" and any(_are_reciprocal(table, column, c) for c in figures + results)
        if is_reciprocal or not marked.isdisjoint(layout.with_key(header.key)):
            layout.leave_out(column, _A_RESULT)
            has_results = True
        elif figures or results:
            title = layout.title(column)
            remedy = f'say which, with --column "{title}={header.key}" or "{title}=ignore"'
            message = f"stands beside results, so it may be a target or what was achieved; {remedy}"
            account.refuse(table.header_spot(column), "ambiguous", message, title)
    has_limit = any(targets[column].key in ("target_pfd", "target_pfh", "target_rrf") for column in marked)
    for column in figures:  # one that may be a target stays in doubt, like any column that is not read
        if has_results or has_limit or headers[column].subsystem or layout.with_key("subsystem"):
            layout.leave_out(column, _A_RESULT)


def _are_reciprocal(table: Table, one: int, other: int) -> bool:
    products = [_figure(row[one]) * _figure(row[other]) for row in table.body.values() if {one, other} <= set(row)]
    products = [product for product in products if product]
    return bool(products) and all(0.94 < product < 1.06 for product in products)


def _figure(cell: Cell) -> float:
    with contextlib.suppress(ValueError):
        return (split_number(tidy(cell.text)) or (0.0, ""))[0]
    return 0.0


def _refuse_faults(table: Table, account: Account) -> None:
    layout = table.layout
    seen: dict[tuple[str | None, ...], int] = {}
    for column, header in layout.columns.items():
        title, spot = layout.title(column), table.header_spot(column)
        first = seen.setdefault((header.key, header.part, header.subsystem, header.interval), column)
        if first != column and header.key not in _MAY_STAND_TWICE:
            other = str(table.header_spot(first)._replace(row=None).where).rpartition(", ")[2]
            own = str(spot._replace(row=None).where).rpartition(", ")[2]
            remedy = (
                f'keep one, or leave this out with --column "{own if title == layout.title(first) else title}=ignore"'
            )
            account.refuse(spot, "duplicate", f"is the same as {other}; {remedy}", title)
        elif header.fault:
            code, message = header.fault
            remedy = f', or say what it holds with --column "{title}=KEY"' if code == "bad-value" else ""
            account.refuse(spot, code, message + remedy, title)


def _units_of_titles(table: Table, account: Account) -> set[str]:
    """As in "Failure rates (per 10⁶ h)". The nearest title comes first."""
    layout, taken = table.layout, set()
    for spot, title in reversed(table.titles):
        for column, header in layout.columns.items():
            if not header.key.startswith(("lambda", "failure_rate")) or header.dimension != "rate":
                continue
            if (scaled := under(title, header)) is None:
                continue
            if not scaled.fault:
                layout.columns[column] = scaled
                taken.add(title)
            elif account.strict or spot.row == table.header_rows[0] - 1:  # further up, it is in doubt like any title
                account.refuse(table.header_spot(column), *scaled.fault, layout.title(column))
    return taken
