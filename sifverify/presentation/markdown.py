"""Text and tables as Markdown."""

import re

from sifverify.presentation.table import Table


def markdown_text(text: str) -> str:
    """Text that Markdown leaves as it is."""
    escaped = re.sub(r"([\\`*\[\]|~$]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(text.split()))
    return escaped.replace("&", "&amp;").replace("<", "&lt;")


def as_markdown(table: Table) -> str:
    rule = ["---:" if column in table.numeric else "---" for column in range(len(table.headers))]
    header, *rows = ([markdown_text(cell) for cell in row] for row in (table.headers, *table.rows))
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))
