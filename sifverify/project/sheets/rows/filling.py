"""The cells of one row, put into records."""

import contextlib
import re
from collections import defaultdict
from typing import Any

from sifverify.errors import CodedValueError, code_of
from sifverify.project.format.schema import RevisionTable
from sifverify.project.sheets.cells import Cell, Row, Spot
from sifverify.project.sheets.headers.column_names import Header
from sifverify.project.sheets.headers.telltales import text_matters
from sifverify.project.sheets.headers.vocabulary import spelt
from sifverify.project.sheets.rows.account import Account, Remark, Subject, quoted, short
from sifverify.project.sheets.rows.judging.free_text import judge_text
from sifverify.project.sheets.rows.judging.omissions import votes_of
from sifverify.project.sheets.rows.records import Line, Record, put_part
from sifverify.project.sheets.rows.tables import Table
from sifverify.project.sheets.rows.unit_columns import with_unit
from sifverify.project.sheets.rows.values import has_decimal_commas, is_no, read_cell
from sifverify.units.display import listing
from sifverify.units.numbers import split_number, tidy
from sifverify.units.quantities import parse_time

_TEXTS = {"notes", "description", "name", "group_name", "hazard", "safe_state", "references", "source", "manufacturer"}
_HIGHEST_BETA = 25  # per cent. ISO 13849-1 asks for a score of 65 or more
_LONGEST_SAFETY_TIME, _SHORTEST_PARTIAL_TEST = 1.0, 168.0  # hours
_LONGEST_REVISION = 10
_STRUCK = "is struck out, but its row is not; clear the cell, or take the line away"


class Filler:
    def __init__(self, table: Table, account: Account) -> None:
        self.layout, self.account = table.layout, account
        self._decimal_commas = has_decimal_commas(table.sheet)
        self._columns: dict[str | None, dict[str, int]] = defaultdict(dict)
        for column, header in table.layout.columns.items():
            self._columns[header.subsystem].setdefault(header.key, column)

    def line(self, spot: Spot, cells: Row, name: str, subjects: list[Subject]) -> Line:
        layout = self.layout
        id_spot = spot._replace(column=layout.id_column)
        line = Line(layout.kind, name, id_spot, Record(spot, columns=self._columns[None]), {})
        if cell := cells.get(layout.id_column):
            if cell.fault or not isinstance(cell.content, str | int | float):
                message = cell.fault or "was turned into a date; format it as text"
                self.account.refuse(id_spot, "bad-value", message, layout.title(layout.id_column))
            self._is_used(cell, id_spot, Header("id"), name, subjects)
        remarks = []
        headers = layout.columns | self._with_units(spot, cells)
        for column, cell in cells.items():
            here, header = spot._replace(column=column), headers.get(column)
            if header is None or not self._is_used(cell, here, header, name, subjects) or header.key == "unit":
                continue
            if header.key == "notes":
                line.record.remarks.append(f"{layout.title(column)}: {cell.text}")
                remarks.append(Remark(here, cell.text))
            elif header.key == "value":
                line = line._replace(cell=cell)
                line.record.spots["value"] = here
            elif not self._is_score(cell, header, here, subjects):
                own = Record(here, columns=self._columns[header.subsystem])
                record = line.subsystems.setdefault(header.subsystem, own) if header.subsystem else line.record
                if column in layout.bare.values() and header.key == "device":
                    record.bare_header = layout.title(column)
                try:
                    self._put(record, header, cell, here)
                except ValueError as error:
                    self.account.refuse(here, code_of(error), str(error), layout.title(column))
        for remark in remarks:
            judge_text(self.account, layout.kind, "remark", remark, subjects, votes=votes_of(line))
        return line

    def revision(self, spot: Spot, cells: Row, name: str | None) -> list[Line]:
        """A block of revisions is never a reason to refuse a workbook: what does not fit in it is left out."""
        record = Record(spot)
        for column, header in self.layout.columns.items():
            with contextlib.suppress(ValueError):
                if column in cells and header.key != "notes":
                    value = read_cell(cells[column], header, False)
                    RevisionTable.model_validate({header.key: value})
                    record.put(header.key, value, spot._replace(column=column))
        if name is None or len(name) > _LONGEST_REVISION or name.endswith(":") or not record.values:
            self.account.skip(spot, f"row {spot.row}, which is no revision")
            if text_matters(text := " ".join(cell.text for cell in cells.values())):
                self.account.doubt(spot, f"The text {quoted(text, 300)} is not read.", [Subject()])
            return []
        return [Line("revisions", name, spot._replace(column=self.layout.id_column), record, {})]

    def _with_units(self, spot: Spot, cells: Row) -> dict[int, Header]:
        headers: dict[int, Header] = {}
        for column in (column for column in self.layout.with_key("unit") if column in cells):
            try:
                headers |= with_unit(self.layout, cells, column)
            except ValueError as error:
                self.account.refuse(spot._replace(column=column), code_of(error), str(error), self.layout.title(column))
        return headers

    def _is_used(self, cell: Cell, here: Spot, header: Header, name: str, subjects: list[Subject]) -> bool:
        """It also says what is struck out of the cell, and whether it cannot be trusted."""
        if cell.erased:
            self.account.skip(here, f'the struck-out "{short(cell.erased)}" of {short(name)}')
        if header.key in _TEXTS:
            return not cell.struck
        is_figure = header.dimension or header.key in ("vote", "value", "unit") or cell.text[0].isdigit()
        if why := _STRUCK if cell.struck else cell.doubt if is_figure else "":
            title = self.layout.title(here.column or 0)
            what = title if self.account.strict else f"{quoted(title)} of {quoted(name)}"
            self.account.distrust(here, what, why, subjects)
        return True

    def _is_score(self, cell: Cell, header: Header, here: Spot, subjects: list[Subject]) -> bool:
        """Makers of machine parts head the points that ISO 13849-1 gives against common causes "CCF" too."""
        if header.key != "beta" or header.part or header.literal:
            return False
        title = self.layout.title(here.column or 0)
        with contextlib.suppress(ValueError):
            amount, unit = split_number(tidy(cell.text).lstrip("<>≥≤= ")) or (0.0, "")
            if amount > _HIGHEST_BETA and "beta" not in spelt(title):
                text = f"{quoted(cell.text)} under {quoted(title)} is too much for a β, and looks like a score."
                self.account.doubt(here, text, subjects)
                is_a_share = cell.text[0].isdigit() and "%" in (unit or header.unit)
                return self.account.strict or not is_a_share  # a project that includes it may need a β
        return False

    def _put(self, record: Record, header: Header, cell: Cell, here: Spot) -> None:
        value = read_cell(cell, header, self._decimal_commas)
        key = _meant_by_pst(value) if header.key == "pst" else header.key
        if header.inverted:
            what = "a frequency" if header.dimension == "time" else "the time between demands"
            title = short(self.layout.title(here.column or 0))
            self.account.assume(here, f'"{title}" is taken as {what}, so that the {key} is 1 over it.')
        if key == "failure_mode":
            value = [*record.values.get(key, ()), value]
        elif key == "device" and key in record.values:
            self._add_in_series(record, header, value, here)
            return
        elif key in ("pfd_avg", "pfh") and not header.part:
            if key in record.intervals and not self._is_for_longer(record, key, header, here):
                return
            record.intervals[key] = header.interval
        elif key in ("partial_test_interval", "process_safety_time") and key in record.values:
            raise CodedValueError("duplicate", f"states the {key} a second time; keep one")
        put_part(record, key, header.part, value, here)
        if header.literal:
            record.literal.add(key)
        if cell.repeated:
            record.repeated.add(key)

    def _add_in_series(self, record: Record, header: Header, device: Any, here: Spot) -> None:
        chain = record.values["device"] if isinstance(record.values["device"], list) else [record.values["device"]]
        chain = [name for name in (*chain, device) if not is_no(str(name))] or chain
        record.values["device"] = chain if len(chain) > 1 else chain[0]
        own = (c for c, other in self.layout.with_key("device").items() if other.subsystem == header.subsystem)
        titles = listing(f'"{short(self.layout.title(column))}"' for column in own)
        self.account.assume(here, f"The devices under {titles} are taken to be in series, in each channel.")

    def _is_for_longer(self, record: Record, key: str, header: Header, here: Spot) -> bool:
        """A figure for a longer interval also holds for a shorter one."""
        self.account.assume(here, f"Of several columns with the {key}, that for the longest interval is taken.")
        return parse_time(header.interval or 0) > parse_time(record.intervals[key] or 0)


def _meant_by_pst(value: Any) -> str:
    """PST is short for both a partial-stroke test and the process safety time."""
    if re.fullmatch(r"yes|no|y|n|true|false|ja|nein|oui|non", str(value).lower()):
        raise ValueError('holds no time; leave it out with --column "PST=ignore", and state a partial_test_interval')
    hours = parse_time(value)
    if _LONGEST_SAFETY_TIME < hours < _SHORTEST_PARTIAL_TEST:
        remedy = 'say which, with --column "PST=partial_test_interval" or "PST=process_safety_time"'
        raise CodedValueError("ambiguous", f"may be the interval of partial tests or the process safety time; {remedy}")
    return "process_safety_time" if hours <= _LONGEST_SAFETY_TIME else "partial_test_interval"
