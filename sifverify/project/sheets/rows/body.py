"""The rows under a table's headers. Each is a line, or is left out and said to be."""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from sifverify.project.sheets.cells import Cell, Row, Spot, column_name
from sifverify.project.sheets.headers.claims import Claims, claims_in, says_absent
from sifverify.project.sheets.headers.telltales import cell_matters, text_matters
from sifverify.project.sheets.headers.two_row_headers import conflict, under
from sifverify.project.sheets.rows.account import Account, Aside, Mention, Remark, Subject, quoted, short
from sifverify.project.sheets.rows.described import NOUNS
from sifverify.project.sheets.rows.filling import Filler
from sifverify.project.sheets.rows.judging.free_text import judge_text
from sifverify.project.sheets.rows.judging.omissions import (
    claims_of_cell,
    contradicts_row,
    matters_in_row,
    other_names,
    several_tags_as_device,
    votes_of,
)
from sifverify.project.sheets.rows.lists import ids_in, votes_in
from sifverify.project.sheets.rows.records import Line
from sifverify.project.sheets.rows.tables import Table, as_text, own_cells
from sifverify.project.sheets.rows.values import is_blank

_TOTAL = re.compile(r"(grand |sub-?)?totals?:?|sum:?|summe:?|gesamt:?", re.IGNORECASE)
_FOOTNOTE = re.compile(
    r"(notes?|remarks?|anmerkung(en)?|hinweise?|remarques?|nota)( ?[0-9]+)?[.:)]?"
    r"|[*†‡]+\)?|\(?[0-9]\)|[¹²³⁴⁵⁶⁷⁸⁹]+[⁾)]?|.*:",
    re.IGNORECASE,
)
_MARKED = re.compile(r"(notes?|remarks?|anmerkung|hinweis|remarque|nota|all)\b|[*†‡¹²³]|\(?[0-9]\)", re.IGNORECASE)
_STRUCTURE = ("device", "tags", "vote", "subsystem", "use")
_JUDGED_BY_CELLS = ("vote", "quantity", "unit", "notes", "tags", "name")  # where they stand in the wrong kind of table
_LONGEST_ID = 200


class _Note(NamedTuple):
    remark: Remark
    unit_is_read: bool
    start: int  # how many subjects stand above it
    may_head_rows: bool


class Body:
    def __init__(self, table: Table, account: Account) -> None:
        self.table, self.layout, self.account = table, table.layout, account
        self.subjects: list[Subject] = []  # of all its rows
        self._filler = Filler(table, account)
        self._notes: list[_Note] = []
        self._matter: dict[int, list[Subject]] = defaultdict(list)

    def read(self) -> list[Line]:
        """A merged id, once saved as CSV, stands in its first row alone. Rows that are parts of a whole carry it on."""
        layout, lines, current = self.layout, [], None
        carries_down = bool(layout.with_key("subsystem", "failure_rate"))
        for number, row in self.table.body.items():
            spot = Spot(self.table.sheet, number)
            cells = {column: cell for column, cell in row.items() if not is_blank(cell) or layout.kind == "settings"}
            written = cells[layout.id_column].text if layout.id_column in cells else None
            if not cells:
                continue
            if self._is_struck(number, cells):
                lines += self._struck(spot, cells, written)
                if written is not None:
                    current = None if cells[layout.id_column].struck else written
            elif self._is_note(row):
                self._note(spot, row)
                current = written
            elif self._is_total(written or next(iter(cells.values())).text, cells):
                self.account.skip(spot, f"{_name_of(spot)}, which is a total")
            elif written is None and carries_down and layout.id_column in row:
                self.account.doubt(spot, f"{_name_of(spot).capitalize()} names no {NOUNS[layout.kind]}.", [Subject()])
            else:
                continues = written is None and carries_down
                current = current if continues else written
                lines += self._line(spot, cells, current, continues)
        self._report()
        return lines

    def _subjects(self, name: str | None) -> list[Subject]:
        if name is None or self.layout.kind not in ("devices", "functions", "common_cause"):
            return [Subject()]
        if self.layout.kind == "devices":
            return [Subject("devices", short(name, _LONGEST_ID))]
        return [Subject("functions", short(one, _LONGEST_ID)) for one in dict.fromkeys([name, *ids_in(name)])]

    def _line(self, spot: Spot, cells: Row, name: str | None, continues: bool) -> list[Line]:
        layout, subjects = self.layout, self._subjects(name)
        if layout.kind == "revisions" and layout.loose:
            return self._filler.revision(spot, cells, name)
        line = self._filler.line(spot, cells, name or "", subjects)._replace(continues=continues)
        for column, cell in cells.items():
            if column not in layout.columns and column != layout.id_column and not cell.spilled and not cell.struck:
                self._leave_out(line, column, cell, subjects)
        if name is None:
            if line.record.values or line.subsystems or line.cell:
                self.account.refuse(line.id_spot, "missing", "is empty; fill it in", layout.title(layout.id_column))
            return []
        self.subjects += subjects
        if layout.kind == "functions":
            self._check_tags(line, cells, subjects)
        if continues and layout.kind == "functions" and line.record.values and "subsystem" not in line.record.values:
            (column,) = layout.with_key("subsystem")
            self.account.refuse(spot._replace(column=column), "missing", "is empty; fill it in", layout.title(column))
            return []
        return [line]

    def _check_tags(self, line: Line, cells: Row, subjects: list[Subject]) -> None:
        layout, account = self.layout, self.account
        for column, header in ((c, header) for c, header in layout.with_key("tags").items() if c in cells):
            cell, spot = cells[column], line.id_spot._replace(column=column)
            if column in layout.bare.values():
                text = f"The column {quoted(layout.title(column))} is read as tags, but names a device."
                names = other_names(line, None, cell)
                account.mentions.open.append(Mention(names, self.table.header_spot(column), text, subjects))
            if says_absent(cell.text):
                vote = line.subsystems.get(header.subsystem or "", line.record).values.get("vote")
                votes = votes_in([vote or ("1oo1" if header.subsystem else None)])
                text = f"The vote takes credit for all of {quoted(cell.text)}, of which one may not be there."
                account.asides.append(Aside(Claims(is_absent=True), spot, text, subjects, votes=votes))
        for spot, name in several_tags_as_device(line):
            text = f"The device {quoted(name)} looks like several tags, but counts once."
            account.mentions.open.append(Mention(frozenset([name.casefold()]), spot, text, subjects))

    def _leave_out(self, line: Line, column: int, cell: Cell, subjects: list[Subject]) -> None:
        layout, sheet = self.layout, self.table.sheet
        title, header = layout.titles.texts.get(column), layout.titles.headers.get(column)
        if (title or "").startswith("#") or (column in layout.titles.mapped and column in layout.idle):
            return
        if title is None and sheet.delimiter and not sheet.turned and column > max(layout.titles.texts):
            remedy = "put a value that holds the separator, such as a decimal comma, in double quotes"
            here = line.id_spot._replace(column=column)
            self.account.refuse(here, "syntax", f"the row has more cells than the headers; {remedy}")
            return
        why = "which has no header" if title is None else layout.idle.get(column)
        named = self._column(column, lambda text: f'"{short(text)}"')
        self.account.skip(self.table.header_spot(column), ", ".join(filter(None, (named, why))))
        status = "Left out" if column in layout.idle else "Not understood"
        line.record.remarks.append(f"{status}: {layout.title(column)} = {short(cell.text)}")
        is_known = header is not None and header.key not in _JUDGED_BY_CELLS
        if column in layout.idle and header and contradicts_row(line, header, cell):
            self._matter[column] += subjects
        if column in layout.idle or layout.kind == "revisions":
            return
        if is_known or cell_matters(title, cell, sheet.turned) or matters_in_row(line, title or "", cell):
            self._matter[column] += subjects
        elif layout.kind == "functions":
            spot, text = self.table.header_spot(column), self._not_read(column)
            self.account.mentions.open.append(Mention(other_names(line, title or "", cell), spot, text, subjects))
            if (claims := claims_of_cell(title or "", cell)) != Claims():
                self.account.asides.append(Aside(claims, spot, text, subjects, votes=votes_of(line)))

    def _not_read(self, column: int) -> str:
        named = self._column(column, quoted)
        return f"{named[0].upper()}{named[1:]} is not read."

    def _column(self, column: int, quote: Callable[[str], str]) -> str:
        if column not in self.layout.titles.texts:
            return f"row {column}" if self.table.sheet.turned else f"column {column_name(column)}"
        return f"the {'row' if self.table.sheet.turned else 'column'} {quote(self.layout.title(column))}"

    def _report(self) -> None:
        in_order, self.subjects = self.subjects, list(dict.fromkeys(self.subjects))
        for column, subjects in self._matter.items():
            self.account.doubt(self.table.header_spot(column), self._not_read(column), subjects)
        starts = [note.start for note in self._notes if note.may_head_rows]
        for note in self._notes:
            subjects = self.subjects
            if note.may_head_rows and not text_matters(note.remark.text):  # a section runs up to the next
                end = next((start for start in starts if start > note.start), len(in_order))
                subjects = in_order[note.start : end] or subjects
            judge_text(self.account, self.layout.kind, "text", note.remark, subjects, note.unit_is_read)
        for column in (self.layout.id_column, *self.layout.columns):
            cell = self.table.sheet.rows[self.table.header_rows[-1]].get(column)
            if cell and cell.struck and column not in self.layout.titles.mapped:
                why = "is struck out; say whether its column counts, with --column or [columns]"
                what = f"The header {quoted(cell.text)}"
                self.account.distrust(self.table.header_spot(column), what, why, self.subjects)

    def _is_note(self, row: Row) -> bool:
        """A text that stands alone in its row, such as "Valves", or a footnote with its mark."""
        own, layout = own_cells(row), self.layout
        if not own or layout.kind in ("settings", "revisions", "left_out"):
            return False
        column, first = next(iter(own.items()))
        if len(own) > 1:
            is_marked = isinstance(first.content, str) and _FOOTNOTE.fullmatch(first.text)
            is_data = any(_is_figure(own[other]) for other in own if other != column and other in layout.columns)
            return bool(is_marked) and not is_data and not self.table.sheet.turned
        if layout.kind == "functions" and column == layout.id_column and first.text in self.account.protecting:
            return bool(layout.with_key("subsystem")) or any(one.subsystem for one in layout.columns.values())
        header = layout.columns.get(column)
        in_data_column = header is not None and column > 1 and (header.dimension or header.key in _STRUCTURE)
        return not in_data_column or len(row) > 1

    def _note(self, spot: Spot, row: Row) -> None:
        (place, text), agrees = as_text(self.table.sheet, spot.row or 0), False
        for header in self.layout.columns.values():
            scaled = under(text, header) if header.key.startswith("lambda") and header.unit else None
            agrees |= scaled == header
            if scaled and scaled.fault and len(own_cells(row)) == 1 and self.account.strict:
                self.account.refuse(place, "conflict", conflict(text, header))
                break
        self.account.skip(spot, f'{_name_of(spot)}, which holds nothing but "{short(text)}"')
        may_head_rows = len(own_cells(row)) == 1 and not _MARKED.match(text) and claims_in(text) != Claims()
        self._notes.append(_Note(Remark(place, text), agrees, len(self.subjects), may_head_rows))

    def _is_total(self, written: str, cells: Row) -> bool:
        """A device or function of that name has more than sums, or stands in a table whose headers are all keys."""
        if self.layout.kind not in NOUNS or not _TOTAL.fullmatch(written):
            return False
        columns = self.layout.columns
        has_words = any(c in columns and columns[c].key in ("source", "type", "subsystem", "device") for c in cells)
        return not has_words and not all(header.literal for header in columns.values())

    def _is_struck(self, number: int, cells: Row) -> bool:
        """Cells that it shares with other rows do not count, nor does an id that those carry on."""
        below, layout = self.table.sheet.rows.get(number + 1, {}), self.layout
        shared = {c for c, cell in cells.items() if cell.repeated or (c in below and below[c].repeated)}
        judged = [cell for column, cell in cells.items() if column in layout.columns and column not in shared]
        has_struck_id = layout.id_column in cells and cells[layout.id_column].struck
        is_all = all(cell.struck for cell in cells.values())
        return is_all or (all(cell.struck for cell in judged) and len(judged) + has_struck_id > 1)

    def _struck(self, spot: Spot, cells: Row, written: str | None) -> list[Line]:
        """A project that includes the table may still use the device."""
        self.account.skip(spot, f"{_name_of(spot)}, which is struck out")
        if self.account.strict or self.layout.kind != "devices" or written is None or len(own_cells(cells)) == 1:
            return []
        trial = Account(strict=False)
        plain = {column: cell._replace(struck=False) for column, cell in cells.items()}
        line = Filler(self.table, trial).line(spot, plain, written, [])
        return [] if trial.problems.found or self.layout.with_key("failure_rate") else [line._replace(struck=True)]


def _name_of(row: Spot) -> str:
    return f"column {column_name(row.row or 0)}" if row.sheet.turned else f"row {row.row}"


def _is_figure(cell: Cell) -> bool:
    return not isinstance(cell.content, str) or bool(re.fullmatch(r"[0-9][0-9.,eE+\- ]*\S{0,6}", cell.text))
