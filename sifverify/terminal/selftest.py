"""What `selftest` prints. Its Markdown is the manual's validation page."""

import json
from dataclasses import asdict

from sifverify.presentation.markdown import as_markdown
from sifverify.presentation.table import Table
from sifverify.studies.selftest import SOURCES, Check, outcome
from sifverify.terminal.text import as_text, paragraph
from sifverify.units import display

_INTRODUCTION = """# Validation

`sifverify selftest` recomputes the published figures below, from a project file inside the package and through the same
path as yours. This page is the output of `sifverify selftest --format markdown`. A figure from a formula is matched by
that formula's method. Reports state the outcome on the machine that wrote them.

Agreement with publications is evidence, not certification."""


def render(checks: tuple[Check, ...], form: str) -> str:
    if form == "json":
        entries = [{**asdict(check), "source": SOURCES[check.source]} for check in checks]
        return json.dumps({"agrees": all(check.agrees for check in checks), "checks": entries}, indent=2) + "\n"
    blocks = [_INTRODUCTION] if form == "markdown" else []
    for key, source in SOURCES.items():
        rows = [
            (c.case, c.method, c.published, _computed(c), c.tolerance, "agrees" if c.agrees else "DISAGREES")
            for c in checks
            if c.source == key
        ]
        table = Table(("Case", "Method", "Published", "Ours", "Tolerance", "Outcome"), rows, (2, 3))
        blocks += (
            [f"**{source}**", as_markdown(table)] if form == "markdown" else [paragraph(source), as_text(table, "  ")]
        )
    return "\n\n".join([*blocks, outcome(checks)]) + "\n"


def _computed(check: Check) -> str:
    digits = 2 if check.method == "petri" else 4
    return (
        display.scientific(check.computed, digits) if "e" in check.published else display.number(check.computed, digits)
    )
