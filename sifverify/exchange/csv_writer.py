"""Rows to CSV, in which text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable

# Opened with another separator, a cell loses its quotes and falls apart at each of these.
_BEFORE_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[^\S\t\r\n]*(?:"[^\S\t\r\n]*)*[=+\-@＝＋－＠])""")


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: object) -> object:
    """A spreadsheet would run text that starts like a formula, or any piece of it that does."""
    return _BEFORE_FORMULA.sub(r"\1'", value) if isinstance(value, str) else value
