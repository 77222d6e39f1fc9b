"""A diff as a reviewer reads it."""

import json
from dataclasses import asdict

from sifverify.presentation import changes
from sifverify.presentation.markdown import markdown_text
from sifverify.studies.diff.changes import Diff
from sifverify.terminal.text import paragraph, printable


def render(diff: Diff, form: str) -> str:
    if form == "json":
        return json.dumps(asdict(diff), indent=2) + "\n"
    blocks = []
    old, new = diff.tool_versions
    if old != new:
        blocks.append(f"The tool changed from sifverify {old} to {new}, which may move results by itself.")
    sections = [("The project: changed", list(map(changes.input_change, diff.project)))] if diff.project else []
    for function in sorted(diff.sifs, key=lambda function: (not function.worse, not function.cautions)):
        title = f"{function.id}: {'WORSE: ' + ', '.join(function.worse) if function.worse else function.status}"
        sections.append(
            (title, [*changes.moves(function), *changes.through_hazards(function), *changes.remarks(function)])
        )
    sections += changes.hazard_sections(diff)
    for title, lines in sections:
        if form == "markdown":
            blocks += [f"### {markdown_text(title)}", "\n".join(f"- {markdown_text(line)}" for line in lines)]
        else:
            blocks.append("\n".join([title, *(paragraph(line, "    ", "  ") for line in lines)]))
    blocks.append(f"{changes.outcome(diff)}: {changes.counts(diff)}.")
    return printable("\n\n".join(blocks)) + "\n"
