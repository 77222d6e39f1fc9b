"""What `what-if` prints."""

from dataclasses import replace

from sifverify.presentation.operation import what_if as words
from sifverify.results.operation import WhatIf
from sifverify.terminal.listing import first_rows, headed, of_records
from sifverify.terminal.text import paragraph

_MOST_ROWS = 50


def summary(asked: WhatIf) -> str:
    worst_first = replace(asked, sifs=sorted(asked.sifs, key=lambda one: (one.met, one.longest)))
    blocks = ["\n".join([asked.project, *map(words.request, asked.changes)])]
    blocks += first_rows(words.functions(worst_first), _MOST_ROWS)
    blocks.append(paragraph(" ".join(words.assumptions(asked))))
    blocks += of_records(asked.findings)
    blocks += headed("Warnings", words.warnings(asked))
    blocks += headed("Why not", words.reasons(asked))
    closing = [words.answer(asked), *words.longest(asked), *filter(None, [words.unprotected(asked)])]
    return "\n\n".join([*blocks, paragraph(" ".join(closing))]) + "\n"
