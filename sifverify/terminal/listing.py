"""Lists and tables that are cut short, and say so."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from sifverify.presentation.operation.findings import doubts_of_records
from sifverify.presentation.overview import label, some
from sifverify.presentation.table import Table
from sifverify.results.records import Finding
from sifverify.terminal.text import as_text, paragraph

MOST = 20
_REST = "--format json has them all"


def headed(heading: str, lines: Sequence[str], most: int = MOST) -> list[str]:
    """A block, or none where there is no line."""
    more = [f"  and {len(lines) - most:,} more; {_REST}"] if len(lines) > most else []
    return ["\n".join([heading, *(paragraph(line, "    ", "  ") for line in lines[:most]), *more])] if lines else []


def first_rows(table: Table, most: int = MOST, rest: str = _REST) -> list[str]:
    more = [f"and {len(table.rows) - most:,} more; {rest}"] if len(table.rows) > most else []
    return ["\n".join([as_text(replace(table, rows=table.rows[:most])), *more])] if table.rows else []


def coded(finding: Finding, ids: list[str] | None = None) -> str:
    return f"[{label(finding)}] {finding.message}" + (f" ({some(ids)})" if ids else "")


def of_records(findings: Iterable[Finding]) -> list[str]:
    return headed("About the records", [coded(finding) for finding in doubts_of_records(findings)])
