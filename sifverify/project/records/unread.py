"""Columns, rows and sheets that are not read: named, or refused where they may change the review."""

import re
from collections.abc import Iterable

from sifverify.errors import CodedValueError
from sifverify.model.operation import TESTS
from sifverify.project.format.tag_lists import skeleton
from sifverify.project.records.account import Account, of_sheet, several, short
from sifverify.project.records.failed_tests import tells_of_trouble
from sifverify.project.records.tables import RULE, Column, Table
from sifverify.project.records.values.dates import is_date
from sifverify.project.records.values.spelling import folded, form
from sifverify.project.records.values.subjects import Subjects
from sifverify.project.records.values.words import Words, is_no
from sifverify.project.sheets.cells import Cell, Row, Sheet, Spot, column_name

_TELLING = {
    "result": re.compile(
        r"result|outcome|verdict|\bas ?(found|left)|\bpass(ed)?\b|\bfailed|success|\bn?ok\b|ergebnis|befund|bestanden"
    ),
    "status": re.compile(r"status|\bstate\b|statut|\betat\b|zustand|cancel|storn|annul|defer|\bvoid|deleted"),
    "class": re.compile(r"class|klass|\bfail|\bfault|defect|danger|severity|ausfall|fehler|defaillance|\bd[ud]\b"),
    "count": re.compile(r"\bqty|quantit|\bcount\b|\b(number|no\.?|#) of\b|occurrences|\btimes\b|anzahl|menge|nombre"),
}
_OF_REPAIR = re.compile(r"repair|restor|reinstat|(back in|to) service|fixed|rectif|clear|repar|behoben|remise")
_OF_ACTING = re.compile(
    r"\b(work(s|ed|ing)|operate[sd]?|respon\w+|close[sd]?|opened|trip(s|ped)?|functioned|acted|actuated|activated"
    r"|correct(ly)?|stroked|ausgeloe?st|fonctionne)\b"
)
_OF_CAUSES = re.compile(r"cause|reason|initiat|ursache|grund|motif")  # a demand comes of trouble elsewhere
_COUNT = re.compile(r"\d{1,3} ?(x|×|times|pcs|off|mal|fois)|[x×] ?\d{1,2}")


def check_columns(table: Table, words: Words, subjects: Subjects, account: Account) -> None:
    for column in table.all(""):
        texts = [cell.text for cell in table.distinct(column) if not cell.spilled and cell.text.strip(RULE)]
        if not texts:
            continue
        entry = short(column.title) or f"column {column_name(column.number)}"
        if table.sheet.delimiter and column.number > max(table.sheet.rows[table.header]):
            row = next(number for number, cells in table.body.items() if column.number in cells)
            message = (
                f'stands beyond the last header, so a "{table.sheet.delimiter}" in a text or figure may have shifted '
                f'the cells; put that cell in quotes, or write "{entry}" = "ignore" in [columns]'
            )
            account.refuse(Spot(table.sheet, row, column.number), "", CodedValueError("ambiguous", message))
        elif role := (
            _looks_like(table, column, texts, words)
            or _says_more(table, column, words, subjects)
            or _denies(table, column, words)
        ):
            own_row = role == "count" or (role == "event" and table.has_one_event)
            mapping = "give each event a row of its own" if own_row else f'write "{entry}" = "{role}"'
            message = f'is not read, but may hold the {role}; {mapping}, or write "{entry}" = "ignore" in [columns]'
            account.refuse(Spot(table.sheet, table.header, column.number), entry, CodedValueError("ambiguous", message))
        else:
            account.not_read(table.sheet, f"{column}{of_sheet(table.sheet)}")


def _looks_like(table: Table, column: Column, texts: list[str], words: Words) -> str | None:
    title = folded(re.sub("(?<=[a-z])(?=[A-Z])|_", " ", column.title))
    if "status" in title and all(map(is_date, table.distinct(column))):
        return None
    if _OF_REPAIR.search(title) and not table.all("end") and all(map(is_date, table.distinct(column))):
        return "end"
    if role := next((role for role, pattern in _TELLING.items() if pattern.search(title)), None):
        return role
    for text in (text for text in texts if 1 < len(text) < 40 or text in "✓✔✗✘"):
        if _COUNT.fullmatch(text.lower()):
            return "count"
        meaning = None if text[0].isdigit() else words.get(text)
        # Two letters may as well be somebody's initials.
        if meaning and (len(text) != 2 or text.upper() in ("DU", "OK")):
            if meaning.failure_class:
                return "class"
            if meaning.outcome or meaning.event == "failure":
                return "status" if meaning.outcome in ("done", "open", "not done") else "result"
    return None


def _says_more(table: Table, column: Column, words: Words, subjects: Subjects) -> str | None:
    """A tag, device or event that its row names nowhere else. Without it, a test would count for more than it did."""

    def event(cell: Cell) -> str:
        meaning = words.get("partial test" if form(cell.text) == "partial" else cell.text)
        return meaning.event if meaning else ""

    cells = [cell for cell in table.distinct(column) if len(cell.text) < 40 and not cell.spilled]
    named = {cell: ("device", skeleton(cell.text)) for cell in cells if subjects.is_device(cell.text)}
    named |= {cell: ("tag", skeleton(cell.text)) for cell in cells if subjects.is_tag(cell.text)}
    named |= {c: ("event", said) for c in cells if len(c.text) > 2 and not c.text[0].isdigit() and (said := event(c))}
    own = {role: [other.number for other in table.all(role)] for role in ("device", "tag", "event")}
    for row in table.body.values() if named else ():
        if (cell := row.get(column.number)) in named:
            role, name = named[cell]
            read = (row[number] for number in own[role] if number in row)
            if name not in (event(other) if role == "event" else skeleton(other.text) for other in read):
                return role
    return None


def _denies(table: Table, column: Column, words: Words) -> str | None:
    """A "No" or "did not trip" beside a demand or a test, which would otherwise count as passed."""
    cells = [cell for cell in table.distinct(column) if len(cell.text) < 40 and not cell.spilled]
    noes = {cell for cell in cells if is_no(cell.text)}
    troubles = {c for c in cells if tells_of_trouble(c.text) and not _OF_CAUSES.search(folded(column.title))}
    about_acting, events = _OF_ACTING.search(folded(column.title)), table.all("event")[0].number
    for row in table.body.values() if noes or troubles else ():
        if (cell := row.get(column.number)) in troubles or (cell in noes and about_acting):
            meaning = words.get(row[events].text) if events in row else None
            if meaning and meaning.event in (*TESTS, "demand"):
                return "result"
    return None


def check_title_rows(table: Table, words: Words, subjects: Subjects, account: Account) -> None:
    above = ((number, row) for number, row in table.sheet.rows.items() if number < table.header)
    for number, row in above:
        if _signs_of_a_record(row, words, subjects) == 3:
            message = f"looks like a record, but stands above the header in row {table.header}; move it below"
            account.refuse(Spot(table.sheet, number), "", CodedValueError("ambiguous", message))


def check_sheets(sheets: Iterable[Sheet], is_all: bool, words: Words, subjects: Subjects, account: Account) -> None:
    """Those without a header. `is_all` says that the file has no other."""
    for sheet in sheets:
        if is_all or any(_signs_of_a_record(row, words, subjects) > 1 for row in sheet.rows.values()):
            first = several([f'"{short(cell.text)}"' for cell in max(sheet.rows.values(), key=len).values()])
            message = (
                f'has no row of headers with "date", "tag" or "sif", and "event" (its fullest row has {first}); '
                'add one, or name your headers in [columns], like "Done on" = "date". Each event needs a row of its own'
            )
            account.refuse(Spot(sheet), "", CodedValueError("missing", message))
        else:
            account.not_read(sheet, f"sheet {sheet.name}")


def _signs_of_a_record(row: Row, words: Words, subjects: Subjects) -> int:
    cells = row.values()
    if len(cells) < 2:
        return 0
    has_event = any((meaning := words.get(cell.text)) and (meaning.event or meaning.outcome) for cell in cells)
    return has_event + any(map(is_date, cells)) + any(subjects.is_known(cell.text) for cell in cells)
