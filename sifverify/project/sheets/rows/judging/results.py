"""A function list may hold what an earlier calculation gave.

Taken as its target, a function would always meet it. A target that is taken for a result would never be checked.
"""

import contextlib
import re

from sifverify.project.sheets.cells import Cell
from sifverify.project.sheets.headers.column_names import RESULT
from sifverify.project.sheets.headers.vocabulary import spelt
from sifverify.project.sheets.rows.account import Account
from sifverify.project.sheets.rows.tables import Table
from sifverify.units.numbers import split_number, tidy

A_RESULT = "which is a result and no target"
_A_TARGET = re.compile(r"target|req|assigned|max|lopa|allow|tolerable|ziel|soll|order|cible|vis|objectif")
_A_SUM = re.compile(r"total|overall|sif|gesamt")


def settle_results(table: Table, account: Account) -> None:
    """A column that is neither read nor left out here stays in doubt."""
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
        inverses = [c for c in results + figures if header.key == "target_rrf" and _are_reciprocal(table, column, c)]
        has_target = not marked.isdisjoint(layout.with_key(header.key))
        if inverses and inverses[0] in figures and not has_target and _are_round(table, column, inverses[0]):
            del layout.columns[column]
        elif inverses or has_target:
            layout.leave_out(column, A_RESULT)
            has_results = True
        elif figures or results:
            title = layout.title(column)
            remedy = f'say which, with --column "{title}={header.key}" or "{title}=ignore"'
            message = f"stands beside results, so it may be a target or what was achieved; {remedy}"
            account.refuse(table.header_spot(column), "ambiguous", message, title)
    has_limit = any(targets[column].key in ("target_pfd", "target_pfh", "target_rrf") for column in marked)
    by_subsystem = bool(layout.with_key("subsystem"))
    for column in figures:
        achieved = [other for other in results if headers[column].key[:3] in titles[other]]
        is_a_part = by_subsystem and all(_A_SUM.search(titles[other]) for other in achieved)
        is_the_result = not achieved and (has_limit or (has_results and not _are_round(table, column)))
        if headers[column].subsystem or is_a_part or is_the_result:
            layout.leave_out(column, A_RESULT)
    _leave_out_copies(table, marked)


def _leave_out_copies(table: Table, targets: set[int]) -> None:
    """As where "SIL (LOPA)" only repeats "Target SIL"."""
    seen = set()
    for column in sorted(targets & set(table.layout.columns)):
        texts = tuple(row[column].text if column in row else "" for row in table.body.values())
        if (facts := (table.layout.columns[column].key, table.layout.columns[column].unit, texts)) in seen:
            table.layout.leave_out(column, "which repeats another target")
        seen.add(facts)


def _are_reciprocal(table: Table, one: int, other: int) -> bool:
    products = [_figure(row[one]) * _figure(row[other]) for row in table.body.values() if {one, other} <= set(row)]
    products = [product for product in products if product]
    return bool(products) and all(0.94 < product < 1.06 for product in products)


def _are_round(table: Table, *columns: int) -> bool:
    """Whether half the rows or more hold a figure that somebody chose, as 0.002 and 250 are, and 1.46e-3 is not."""
    rows = [[_figure(row[column]) for column in columns if column in row] for row in table.body.values()]
    found = [any(map(_is_round, filter(None, row))) for row in rows if any(row)]
    return 2 * sum(found) >= len(found)


def _is_round(figure: float) -> bool:
    digits = f"{figure:.8e}".partition("e")[0].replace(".", "").rstrip("0")
    inverse = f"{1 / figure:.8e}".partition("e")[0].replace(".", "").rstrip("0")
    return min(len(digits), len(inverse)) <= 2 if figure > 1 else len(digits) == 1 or len(inverse) <= 2


def _figure(cell: Cell) -> float:
    with contextlib.suppress(ValueError):
        return (split_number(tidy(cell.text).lstrip("<>≤≥= ")) or (0.0, ""))[0]
    return 0.0
