"""A LOPA worksheet, with a row for each cause."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from sifverify.errors import code_of
from sifverify.project.sheets.cells import Row, Sheet, Spot
from sifverify.project.sheets.headers.column_map import ColumnMap
from sifverify.project.sheets.headers.column_names import Header
from sifverify.project.sheets.headers.header_units import multiplier_in, unit_of
from sifverify.project.sheets.headers.telltales import text_matters
from sifverify.project.sheets.headers.vocabulary import spelt
from sifverify.project.sheets.rows.account import Account, Subject, quoted, short
from sifverify.project.sheets.rows.hazards.found import Found
from sifverify.project.sheets.rows.hazards.grid import NOT_IN_PLACE, Grid, factors_in, qualifies
from sifverify.project.sheets.rows.hazards.worksheet_headers import Role, why_idle
from sifverify.project.sheets.rows.lists import as_list
from sifverify.project.sheets.rows.records import Record, alike
from sifverify.project.sheets.rows.tables import as_text, own_cells
from sifverify.project.sheets.rows.values import is_blank, is_no
from sifverify.units.numbers import split_number, tidy
from sifverify.units.quantities import parse_fraction

_TOTAL = re.compile(r"(grand |sub-?)?totals?:?|sum:?", re.IGNORECASE)
_DITTO = re.compile(r"[\"”“〃]|''|ditto|idem|(same|(same )?as above|see above)", re.IGNORECASE)
# The kind that a name tells, with how to say so. A cause can only be of the first.
_KINDS = {
    "bpcs": (r"\b(bpcs|dcs|control(ler)?|loop|[aflpt]d?i?cv?[- ]?[0-9]+)\b", "a loop of the control system"),
    "alarm": (r"\b(alarms?|operator|[aflpt]d?a[hl]{1,2}[- ]?[0-9]+)\b", "an alarm"),
    "relief": (r"\b(relief|psv|prv)\b", "a relief device"),
}
_INSTRUMENT = re.compile(r"\b(?!TK|SI[LFS]|PFD)[AFHLPSTXZ][A-Z]{1,4}[- ]?[0-9]+[A-Z]?\b")
_CLAIM = re.compile(r"\b(pfd|rrf)\W*[0-9]", re.IGNORECASE)
_OWN_ID = "make them agree, or give this row a scenario of its own"
_AFTER = (
    "Safeguards whose order is not stated are taken to act after the function, so they do not lower its demand rate."
)


class Worksheet:
    def __init__(self, sheet: Sheet, header_row: int, roles: dict[int, Role], found: Found, account: Account) -> None:
        self.sheet, self.roles, self.found, self.account = sheet, roles, found, account
        self.grid = Grid(sheet, header_row, account)
        self._columns: dict[tuple[str, str, str], int] = {}
        self._units: dict[int, str] = {}
        self._hazards: dict[str, Record] = {}
        self._current: str | None = None
        self._number = header_row
        self._row: Row = {}

    def read(self, columns: ColumnMap) -> None:
        if not self._take_headers(columns):
            return
        for number in (number for number in self.sheet.rows if number < self.grid.header_row):
            self._note(number)
        for number, row in self.grid.rows():
            if number != self._number + 1:  # an id is not carried over a row that is blank or struck out
                self._current = None
            self._number = number
            self._row = {column: cell for column, cell in row.items() if not is_blank(cell)}
            own = {c: cell for c, cell in own_cells(self._row).items() if c in self.roles and not cell.repeated}
            lone = next(iter(own.items())) if len(own) == 1 else None
            if not own and self._column("cause") not in own_cells(self._row):
                continue
            if lone and _TOTAL.fullmatch(lone[1].text):
                self.account.skip(Spot(self.sheet, self._number), f"row {self._number}, which is a total")
                self._current = None
            elif lone and lone[0] == self._column("id") and len(own_cells(self._row)) == 1:
                self._note(self._number)
                self._current = None
            else:
                self._read_row()

    def _take_headers(self, columns: ColumnMap) -> bool:
        grid, known = self.grid, len(self.account.problems.found)
        grid.idle = {c: why for c, title in grid.titles.items() if c not in self.roles and (why := why_idle(title))}
        for column, role in self.roles.items():
            if (first := self._columns.setdefault(role[:3], column)) != column:
                message = f'means the same as "{grid.titles[first]}"; number or rename one, or ignore it with --column'
                grid.refuse(grid.header_row, column, "duplicate", message)
            if role.part and not role.slot and any(one.key == role.key and one.slot for one in self.roles.values()):
                message = "may be the product of the other columns of its kind; number it, or ignore it with --column"
                grid.refuse(grid.header_row, column, "ambiguous", message)
            try:
                written = re.sub("^(events?|occurrences) ?(?=/|per)", "", role.unit)
                self._units[column] = written if role.part else unit_of("rate", written)
            except ValueError:
                message = f'cannot read the unit "{role.unit}"; write it like (/yr)'
                grid.refuse(grid.header_row, column, "bad-value", message)
            unit = self._units.get(column)
            grid.meanings[column] = " ".join(filter(None, (*role[:3], unit and f"[{unit}]")))
        grid.apply(columns)
        if not self._column("id"):
            message = 'has no column for the hazard of each cause; add one headed "Scenario"'
            self.account.refuse(Spot(self.sheet, grid.header_row), "incomplete", message)
        return len(self.account.problems.found) == known

    def _note(self, number: int) -> None:
        spot, text = as_text(self.sheet, number)
        self.account.skip(spot, f'the text "{short(text)}"')
        if (
            text_matters(text)
            or qualifies(text)
            or multiplier_in(spelt(text))
            or re.search(r"[0-9][.,][0-9]|\blog", text.lower())
        ):
            self.account.doubt(spot, f"The text {quoted(text, 300)} is not read.", [Subject()])

    def _column(self, key: str, slot: str = "", part: str = "") -> int:
        return self._columns.get((key, slot, part), 0)

    def _spot(self, column: int) -> Spot:
        return Spot(self.sheet, self._number, column or None)

    def _text(self, column: int) -> str | None:
        value = self.grid.value(self._number, column) if column in self._row else None
        if value is not None and _DITTO.fullmatch(str(value)):
            self.grid.refuse(self._number, column, "ambiguous", "refers to another row; write the value itself")
        return None if value is None else " ".join(str(value).split())

    def _rate(self, key: str) -> Any:
        if (column := self._column(key)) not in self._row:
            return None
        value = self.grid.value(self._number, column, Header(key, unit=self._units[column]))
        if isinstance(value, int | float):
            message = f'has no unit; write it like "{value:g} /yr", or end the header in (/yr)'
            self.grid.refuse(self._number, column, "ambiguous", message)
        return value

    def _read_row(self) -> None:
        id_column = self._column("id")
        written = self._text(id_column)
        self._current = name = written or (None if id_column in self.sheet.rows[self._number] else self._current)
        empty = [] if name else [id_column]
        empty += [column for column in map(self._column, ("cause", "rate")) if column not in self._row]
        for column in empty:
            self.grid.refuse(self._number, column, "missing", "is empty; fill it in, with one row for each cause")
        if empty or not name:
            return
        hazard = self._hazard(name, is_carried=written is None)
        cause = Record(self._spot(0))
        self._put(cause, "name", self._text(self._column("cause")), self._column("cause"))
        self._put(cause, "rate", self._rate("rate"), self._column("rate"))
        self._describe(cause, cause.values.get("name", ""), self._column("kind"), self._column("tags"), ["bpcs"])
        if "tags" in cause.values:
            cause.values["tags"] = as_list("before", cause.values["tags"].lstrip("["))
        for key in ("covered", "source"):
            self._put(cause, key, self._text(self._column(key)), self._column(key))
        self._put_factors(cause, "enabling", "enabling")
        for slot, label, figure, column in self._credits("safeguard"):
            self._credit(cause, slot, label, figure, column, hazard.values.get("sif"))
        hazard.values["causes"].append(cause)

    def _put(self, record: Record, key: str, value: Any, column: int) -> None:
        if value is not None:
            record.put(key, value, self._spot(column))

    def _hazard(self, name: str, is_carried: bool) -> Record:
        """What belongs to the hazard must be the same in all its rows."""
        own = Record(self._spot(0))
        harm = Record(own.spot, columns={key: c for key in ("tolerable_rate",) if (c := self._column(key))})
        function = self._text(self._column("sif"))
        self._put(own, "description", self._text(self._column("description")), self._column("description"))
        self._put(own, "sif", None if function and is_no(function) else function, self._column("sif"))
        self._put(harm, "name", self._text(self._column("consequence")), self._column("consequence"))
        self._put(harm, "tolerable_rate", self._rate("tolerable_rate"), self._column("tolerable_rate"))
        self._put_factors(harm, "modifiers", "modifier")
        if name not in self._hazards:
            harm.values.setdefault("name", "Consequence")
            own.values |= {"causes": [], "consequences": [harm]}
            self.found.add_hazard(name, own, self._spot(self._column("id")), self.account)
            return self._hazards.setdefault(name, own)
        hazard = self._hazards[name]
        first = hazard.values["consequences"][0]
        for known, row, key in ((hazard, own, "description"), (first, harm, "name"), (first, harm, "tolerable_rate")):
            if key in row.values and key not in known.spots:
                known.put(key, row.values[key], row.at(key))
            elif key in row.values and not alike(known.values[key], row.values[key]):
                self.account.refuse(row.at(key), "conflict", f"differs from {known.at(key)}; {_OWN_ID}")
        if first.values.get("modifiers") != harm.values.get("modifiers"):
            column = (harm.spots.get("modifiers") or first.at("modifiers")).column or 0
            message = f"the modifiers differ from those of {first.spot}, but hold for all causes of a scenario"
            self.grid.refuse(self._number, column, "conflict", f"{message}; {_OWN_ID}")
        if hazard.values.get("sif") != own.values.get("sif"):
            column = self._column("sif")
            if is_carried and column not in self.sheet.rows[self._number]:
                said = "A row without scenario and function is taken to have those of the row above."
                self.account.assume(self._spot(column), said)
            else:
                remedy = 'name the function in each row, with "no" in a column "Covered" where it cannot stop the cause'
                self.grid.refuse(self._number, column, "conflict", f"differs from {hazard.spot}; {remedy}")
        return hazard

    def _put_factors(self, record: Record, key: str, family: str) -> None:
        for _, label, figure, column in self._credits(family):
            factors = record.values.setdefault(key, {})
            record.spots.setdefault(key, self._spot(column))
            if label in factors:
                self.grid.refuse(self._number, column, "duplicate", f'"{label}" stands twice in this row; keep one')
            factors[label] = figure

    def _credits(self, family: str) -> Iterator[tuple[str, str, float, int]]:
        """Each with its slot, name, probability and column. One of 1 is no credit."""
        for slot in dict.fromkeys(role.slot for role in self.roles.values() if role.key == family):
            names, figures = self._column(family, slot, "name"), self._column(family, slot, "figure")
            column = figures or names
            try:
                for label, written in self._written(names, figures).items():
                    if not 0 < (figure := parse_fraction(written)) <= 1:
                        raise ValueError(f"{written} is not a probability; write one above 0 and up to 1, like 0.1")
                    if figure == 1:
                        continue
                    if not label and names and figures:
                        raise ValueError("takes credit for something without a name; name it, or clear the figure")
                    title = self.grid.titles[column]
                    yield slot, label or (f"{title} {figure:g}" if family == "safeguard" else title), figure, column
            except ValueError as error:
                self.grid.refuse(self._number, column, code_of(error), str(error))

    def _written(self, names: int, figures: int) -> dict[str, Any]:
        label = self._text(names) or ""
        label = "" if label != "0" and is_no(label) else label
        if label and (split_number(tidy(label)) or (0, label))[1] in ("", "%"):
            if figures:
                raise ValueError(
                    f"stands beside the figure {label}, where a name belongs; say in its header what it is"
                )
            label, figures = "", names
        if figures in self._row:
            value = self.grid.value(self._number, figures, Header("pfd_avg", unit=self._units[figures]))
            return {} if value is None else {label: value}
        if label and (figures or "=" not in label):
            raise ValueError(f'"{short(label)}" has no probability; write it like 0.1, or 1 to take no credit')
        return factors_in(self._row[names].text, "\n;") if label else {}

    def _describe(self, record: Record, words: str, kinds: int, tags: int, may_be: Iterable[str]) -> None:
        """The checks of independence rest on the kind and the tags."""
        kind = self._text(kinds)
        if kind is None and (kind := next((k for k in may_be if re.search(_KINDS[k][0], words, re.IGNORECASE)), None)):
            self.account.assume(record.spot, f'"{short(words)}" is taken to be {_KINDS[kind][1]}.')
        self._put(record, "kind", kind and kind.lower(), kinds)
        self._put(
            record, "tags", self._text(tags) or ", ".join(dict.fromkeys(_INSTRUMENT.findall(words))) or None, tags
        )
        if not tags:
            said = "Without columns of tags, shared equipment is found only by the instrument tags in the names."
            self.account.assume(Spot(self.sheet, self.grid.header_row), said)

    def _credit(self, cause: Record, slot: str, label: str, figure: float, column: int, function: str | None) -> None:
        named = "|".join(["SI[FS]", *([re.escape(function)] if function else [])])
        if re.search(rf"(?<!\w)({named})(?![^\W\d])", label, re.IGNORECASE):
            remedy = 'name it in the column "SIF" alone, or rename the safeguard if it is another'
            self.grid.refuse(self._number, column, "ambiguous", f'"{label}" may be the function itself; {remedy}')
        if NOT_IN_PLACE.search(label) or _CLAIM.search(label) or qualifies(label):
            remedy = "give it a figure of 1 to take no credit, or a plain name"
            self.grid.refuse(self._number, column, "ambiguous", f'"{label}" puts its own credit in doubt; {remedy}')
        record = Record(self._spot(0))
        record.put("pfd_avg", figure, self._spot(column))
        kinds, tags, orders = (self._column("safeguard", slot, part) for part in ("kind", "tags", "order"))
        heading = slot.rstrip("0123456789")  # such as BPCS or Alarm
        self._describe(
            record, label if heading in label.lower() else f"{label} ({heading.upper()})", kinds, tags, _KINDS
        )
        label = next((str(path[0]) for path in self.found.safeguards if str(path[0]).lower() == label.lower()), label)
        first = self.found.safeguards.setdefault((label,), record)
        if first.values != record.values:
            message = f'"{label}" differs from {first.spot}; make them agree, or give each its own name'
            self.grid.refuse(self._number, column, "conflict", message)
        order = (self._text(orders) or "").lower()
        if not order:
            self.account.assume(self._spot(column), _AFTER)
        elif order not in ("before", "after"):
            self.grid.refuse(self._number, orders, "bad-value", f'"{order}" is not an order; write before or after')
        key = "before" if order == "before" else "after"
        cause.values.setdefault(key, []).append(label)
        cause.spots.setdefault(key, self._spot(column))
