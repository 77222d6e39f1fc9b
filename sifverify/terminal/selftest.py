"""What `selftest` prints. Its Markdown is the manual's validation page."""

import json
from dataclasses import asdict

from sifverify.presentation.markdown import as_markdown
from sifverify.presentation.table import Table
from sifverify.studies.selftest import SOURCES, Check, outcome
from sifverify.terminal.text import as_text, paragraph
from sifverify.units import display

_INTRODUCTION = """# Validation

`sifverify selftest` recomputes the published figures below, from a project file inside the package and by the same
code as yours. This page is the output of `sifverify selftest --format markdown`. A figure from a formula is matched by
that formula's method. Reports state the outcome on the machine that wrote them.

`iec61508_2000` is no method that a project can choose, but the [older PFH formula](methods/iec61508.md#the-older-pfh).

These figures of the same works are not reproduced:

- The RRF of 1oo3 at an MTBF of 30 y and 300 y, on the MooN slides. They print 1,000 and 10,000, and their rule gives
  900 and 9,000.
- The IEC factor for 4oo5 in SINTEF's table A1. It prints 1.0, from a draft, and the standard has 2.0.
- The SKI rows of SINTEF's table A2. They are estimates from field data, which no `ccf_model` holds.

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
    printed = len(check.published.partition("e")[0].replace(".", "").strip("0"))
    digits = 2 if check.method == "petri" else max(4, printed)
    return (
        display.scientific(check.computed, digits) if "e" in check.published else display.number(check.computed, digits)
    )
