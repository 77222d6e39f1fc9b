"""Sheets to lines: one for each row of each table."""

import re
from dataclasses import dataclass, field

from sifverify.project.sheets.cells import Sheet, Spot
from sifverify.project.sheets.headers.claims import Claims, claims_in
from sifverify.project.sheets.headers.column_map import IGNORED, ColumnMap
from sifverify.project.sheets.headers.telltales import heads_a_figure, text_matters
from sifverify.project.sheets.rows.account import Account, Aside, Remark, Subject, quoted, short
from sifverify.project.sheets.rows.body import Body
from sifverify.project.sheets.rows.described import described
from sifverify.project.sheets.rows.hazards.found import Found
from sifverify.project.sheets.rows.hazards.sheets import read_hazards
from sifverify.project.sheets.rows.judging.free_text import judge_text
from sifverify.project.sheets.rows.judging.roles import settle_roles
from sifverify.project.sheets.rows.records import Line, Record
from sifverify.project.sheets.rows.specifications import Specified, holds_specifications, specified
from sifverify.project.sheets.rows.tables import Table, as_text, own_cells, tables_in
from sifverify.project.sheets.rows.tag_index import Indexed, indexed
from sifverify.project.sheets.rows.title_block import read_title_block
from sifverify.project.sheets.rows.turned import turned_table

GUIDE_SHEET, GUIDE_HEADERS = "Read me", ("Topic", "Meaning")  # of a workbook that sifverify wrote
_LOST_LETTER = re.compile(r"(\?{1,2}|[ë¦ƒ¥\ufffd][À-ÿ]?) ?_?[DdSs][DdUu]\b")
_AS_UTF_8 = 'save the file again as "CSV UTF-8", or as a workbook'
_MOST_ROWS_IN_DOUBT = 3  # of a sheet that is not read. With more, the sheet is in doubt as a whole


def _is_guide(sheet: Sheet) -> bool:
    return sheet.name == GUIDE_SHEET and tuple(cell.text for cell in sheet.rows.get(1, {}).values()) == GUIDE_HEADERS


@dataclass
class Reader:
    account: Account
    columns: ColumnMap
    lines: list[Line] = field(default_factory=list)
    about: Record | None = None  # the title block of the first file with functions, or else of the first
    index: list[Indexed] = field(default_factory=list)
    lopa: Found = field(default_factory=Found)
    specified: list[Specified] = field(default_factory=list)

    def read(self, sheets: list[Sheet]) -> bool:
        """Whether the sheets of one file hold a table."""
        if not sheets:
            return False
        about, known = Record(Spot(sheets[0])), len(self.lines)
        others = read_hazards(sheets, self.columns, self.lopa, self.account)
        found = [self._read_sheet(sheet, about) for sheet in others if not _is_guide(sheet)]
        is_first_list = all(line.kind != "functions" for line in self.lines[:known])
        if self.about is None or (is_first_list and any(line.kind == "functions" for line in self.lines[known:])):
            self.about = about
        return any(found) or len(others) < len(sheets)

    def _read_sheet(self, sheet: Sheet, about: Record) -> bool:
        if holds_specifications(sheet):
            self._refuse_encoding(sheet, has_tables=True)
            self.specified += specified(sheet, self.account)
            return True
        tables = tables_in(sheet, self.columns)
        if all(table.layout.kind == "revisions" for table in tables):
            tables = list(filter(None, [turned_table(sheet, self.columns)])) or tables
        if self._refuse_encoding(sheet, bool(tables)):
            return True
        for table in tables:
            self._read_table(table)
        if tables:
            read_title_block(sheet, [s.row for s, _ in tables[0].titles if s.row and s.sheet is sheet], about)
        elif sheet.rows:
            read_title_block(sheet, sheet.rows, about)
            entries = list(indexed(sheet, self.columns))
            self.index += entries
            self._leave_out(sheet, is_index=bool(entries))
            return self.account.strict and any(not entry.names_functions for entry in entries)
        return bool(tables)

    def _refuse_encoding(self, sheet: Sheet, has_tables: bool) -> bool:
        if not has_tables and sheet.delimiter:
            cells = ((Spot(sheet, n, c), cell) for n, row in sheet.rows.items() for c, cell in row.items())
            if lost := next(((spot, cell) for spot, cell in cells if _LOST_LETTER.match(cell.text)), None):
                message = f'"{short(lost[1].text)}" has lost its λ, since the encoding of the file is not Unicode'
                self.account.refuse(lost[0], "unreadable", f"{message}; {_AS_UTF_8}")
                return True
        if sheet.garbled is None:
            return False
        example = f'as "{short(sheet.garbled.text, 30)}" shows'
        if has_tables and not self.account.strict:
            self.account.assume(Spot(sheet), f"It is read as Windows-1252, but is in another encoding, {example}.")
            return False
        self.account.refuse(Spot(sheet), "unreadable", f"is in an encoding that cannot be told, {example}; {_AS_UTF_8}")
        return True

    def _read_table(self, table: Table) -> None:
        account, titles, problems = self.account, table.layout.titles, len(self.account.problems.found)
        self.columns.used.update(titles.mapped.values())
        self.columns.seen.update(titles.texts.values())
        with_unit = settle_roles(table, account) | set(titles.with_unit.values())
        account.columns.append(described(table))
        if len(account.problems.found) > problems:
            return
        body = Body(table, account)
        self.lines += body.read()
        for column, text in titles.assumed.items():
            account.assume(table.header_spot(column), text)
        ignored = {column for column in titles.mapped if titles.headers[column].key == IGNORED}
        above = (titles.with_unit | titles.unread).items()
        headings = [Remark(table.header_spot(column), text) for column, text in above if column not in ignored]
        for what, remarks in (("heading", headings), ("text", table.titles)):
            for spot, text in remarks:
                if what == "heading" and text not in with_unit:
                    account.skip(spot, f'the heading "{short(text)}"')
                judge_text(account, table.layout.kind, what, Remark(spot, text), body.subjects, text in with_unit)

    def _leave_out(self, sheet: Sheet, is_index: bool) -> None:
        why = "but for the device of each tag" if is_index else "in which no headers are known"
        self.account.skip(Spot(sheet), f"{f'sheet {sheet.name}' if sheet.name else 'the table'}, {why}")
        texts = [as_text(sheet, number) for number in sheet.rows]
        matter = [remark for remark in texts if text_matters(remark.text)]
        if len(matter) > _MOST_ROWS_IN_DOUBT or self._lists_figures(sheet):
            self.account.doubt(
                Spot(sheet), f"The sheet {quoted(sheet.name or Spot(sheet).place)} is not read.", [Subject()]
            )
            return
        for spot, text in matter:
            self.account.doubt(spot, f"The text {quoted(text, 300)} is not read.", [Subject()])
        found = {remark: claims_in(remark.text) for remark in texts if remark not in matter}
        is_legend = len({claims_in(text).sil for _, text in texts if text.lower().startswith("sil")} - {0}) > 2
        for (spot, text), claims in found.items():
            if claims != Claims() and not is_legend:
                said = f"The text {quoted(text, 300)} is not read."
                self.account.asides.append(Aside(claims, spot, said, [Subject()], text))

    def _lists_figures(self, sheet: Sheet) -> bool:
        """Whether it has the name of an input with a number under or beside it, though no table that is known."""
        for number, row in sheet.rows.items():
            for column, cell in own_cells(row).items():
                header = self.columns.read(cell.text) if isinstance(cell.content, str) else None
                is_input = header and header.dimension and header.key not in ("pfd_avg", "pfh", "quantity")
                near = (sheet.rows.get(number + 1, {}).get(column), row.get(column + 1))
                if is_input and len(cell.text) > 1 and any(other and other.text[:1].isdigit() for other in near):
                    return True
                if header is None and len(row) > 1 and near[0] and heads_a_figure(cell.text, near[0]):
                    return True
        return False
