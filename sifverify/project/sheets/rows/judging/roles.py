"""Columns whose meaning only their cells, their title or their neighbours tell."""

import re

from sifverify.project.format.schema import Settings
from sifverify.project.sheets.headers.column_map import IGNORED
from sifverify.project.sheets.headers.column_names import RESULT, Header
from sifverify.project.sheets.headers.equipment import device_column
from sifverify.project.sheets.headers.layout import Layout
from sifverify.project.sheets.headers.telltales import cell_matters, text_matters
from sifverify.project.sheets.headers.two_row_headers import GROUP_KEYS, is_text, under
from sifverify.project.sheets.headers.vocabulary import spelt
from sifverify.project.sheets.rows.account import Account
from sifverify.project.sheets.rows.judging.results import A_RESULT, settle_results
from sifverify.project.sheets.rows.tables import Table, as_text, own_cells
from sifverify.project.sheets.rows.unit_columns import may_be_a_unit
from sifverify.units.numbers import tidy

_MAY_STAND_TWICE = ("notes", "unit", "failure_mode")
_OF_ALL_RATES = re.compile(
    r"(notes? ?[0-9]?|[0-9])?\W*(all |alle )?(failure rates|rates|values|figures|lambda\W*(values)?|ausfallraten|werte)"
    r"( are| sind)?( given| stated| expressed)?:? (in|per|pro) "
)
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
        settle_results(table, account)
        _refuse_between(table, account)
    for column, header in layout.titles.headers.items():
        if column not in layout.columns and column != layout.id_column and column not in layout.idle:
            if header.key == RESULT:
                layout.leave_out(column, A_RESULT)
            elif header.key in _ANYWHERE | _NO_BEARING.get(layout.kind, set()):
                layout.leave_out(column, "which has no bearing here")
    _refuse_faults(table, account)
    _refuse_lower_headers(table, account)
    return _units_of_titles(table, account)


def _types(table: Table) -> None:
    """Under "Type" may stand "Ball valve" instead of A or B."""
    layout = table.layout
    for column, header in layout.with_key("type").items():
        texts = [tidy(cell.text) for cell in table.cells(column)]
        if texts and not header.literal and not any(_TYPE.fullmatch(text) or len(text) < 3 for text in texts):
            is_free = layout.kind == "devices" and not layout.with_key("description")
            layout.columns[column] = Header("description" if is_free else "notes")


def _refuse_between(table: Table, account: Account) -> None:
    """A setting among the columns of the subsystems may be meant for the one to its left."""
    layout = table.layout
    owned = {column: header.subsystem for column, header in layout.columns.items() if header.subsystem}
    if len(set(owned.values())) < 2 or layout.with_key("subsystem"):
        return
    for column, header in layout.with_key(*Settings.model_fields).items():
        is_open = not header.subsystem and column not in layout.titles.mapped and table.cells(column)
        if is_open and min(owned) < column < max(owned):
            own, subsystem = _name_in_map(table, column), _subsystem_before(layout, column)
            remedy = f'say which, with --column "{own}={subsystem}.{header.key}" or "{own}={header.key}"'
            message = f"stands between subsystems, so it may be meant for one or for the whole function; {remedy}"
            account.refuse(table.header_spot(column), "ambiguous", message, layout.title(column))


def _name_in_map(table: Table, column: int) -> str:
    """Its header, or its letter where another has the same."""
    title = table.layout.title(column)
    if sum(table.layout.title(other) == title for other in table.layout.titles.texts) == 1:
        return title
    return str(table.header_spot(column)._replace(row=None).where).rpartition(", ")[2]


def _subsystem_before(layout: Layout, column: int) -> str | None:
    before = [header.subsystem for other, header in sorted(layout.columns.items()) if other < column]
    return next(filter(None, reversed(before)), None)


def _may_be_in_series(layout: Layout, *columns: int) -> bool:
    """Two columns "Sensor" may as well be the channels of a vote."""
    titles = [layout.title(column) for column in columns]
    is_mapped = any(column in layout.titles.mapped for column in columns)
    return is_mapped or (len(set(titles)) > 1 and any(map(device_column, titles)))


def _refuse_faults(table: Table, account: Account) -> None:
    layout = table.layout
    seen: dict[tuple[str | None, ...], int] = {}
    for column, header in layout.columns.items():
        title, spot = layout.title(column), table.header_spot(column)
        first = seen.setdefault((header.key, header.part, header.subsystem, header.interval), column)
        is_in_series = header.key == "device" and header.subsystem and _may_be_in_series(layout, first, column)
        if first != column and header.key not in _MAY_STAND_TWICE and not is_in_series:
            other = str(table.header_spot(first)._replace(row=None).where).rpartition(", ")[2]
            own = _name_in_map(table, column)
            remedy = f'keep one, or leave this out with --column "{own}=ignore"'
            if layout.kind == "functions" and header.key in GROUP_KEYS and not layout.with_key("subsystem"):
                entry = f"{own}={_subsystem_before(layout, column) or 'final_element'}.{header.key}"
                remedy = f'say whose each is, as with --column "{entry}", or leave this out with "{own}=ignore"'
            account.refuse(spot, "duplicate", f"is the same as {other}; {remedy}", title)
        elif header.fault:
            code, message = header.fault
            remedy = f', or say what it holds with --column "{title}=KEY"' if code == "bad-value" else ""
            account.refuse(spot, code, message + remedy, title)


def _refuse_lower_headers(table: Table, account: Account) -> None:
    """A second row of headers that is not understood, such as "Required" and "Actual" under one header."""
    layout, number = table.layout, table.header_rows[-1]
    upper, lower = own_cells(table.sheet.rows[number]), own_cells(table.body.get(number + 1, {}))
    if layout.kind != "functions" or layout.id_column in lower or not is_text(lower):
        return
    for column, header in layout.columns.items():
        names: list[str] = []
        while (at := column + len(names)) in lower and (at == column or at not in upper):
            names.append(lower[at].text)
        if header.dimension and len(names) > 1:
            title, meant = layout.title(column), next((name for name in names if "actual" in name.lower()), names[0])
            entries = (f'--column "{title} {name}={header.key if name == meant else IGNORED}"' for name in names)
            message = f"heads several columns; say which of them counts, as with {' '.join(entries)}"
            account.refuse(table.header_spot(column), "ambiguous", message, title)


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
    _units_of_footnotes(table)
    return taken


def _units_of_footnotes(table: Table) -> None:
    """One that speaks of all the rates gives its unit to those that have none. It is checked with the other rows."""
    layout = table.layout
    for number in reversed(table.body):
        text = as_text(table.sheet, number).text
        if _OF_ALL_RATES.match(spelt(text[:200])) and not text_matters(text, unit_is_read=True):
            for column, header in layout.columns.items():
                if header.key.startswith(("lambda", "failure_rate")) and header.dimension == "rate" and not header.unit:
                    layout.columns[column] = under(text, header) or header
        elif len(own_cells(table.body[number])) > 1 and layout.id_column in table.body[number]:
            return
