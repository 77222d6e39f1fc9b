"""What changed since an earlier revision, for the report."""

import re
from typing import NamedTuple

from sifverify.presentation import changes, titles
from sifverify.presentation.table import Table
from sifverify.presentation.wording import Wording, capitalised, in_sentence, place_title
from sifverify.results.records import ResultsFile
from sifverify.studies.diff.changes import Diff, FunctionDiff
from sifverify.studies.schedule import in_counting_order
from sifverify.units import display

# The cover shows these, and they change with every revision.
_ON_THE_COVER = re.compile(r"revision|date|revisions\..*|(prepared|checked|approved)_by")
_PATH = re.compile(r"(sensor|logic|final_element|layers)(\.\d+)*(?=$| \()")


class Since(NamedTuple):
    earlier: str  # such as "revision A of 2026-01-31"
    summary: str
    table: Table


def since(old: ResultsFile, new: ResultsFile, diff: Diff) -> Since:
    earlier = f"revision {old.project.revision}" if old.project.revision else "the earlier results"
    earlier += f" of {old.project.date}" if old.project.date else ""
    summary = (
        f"{changes.outcome(diff)}: {len(diff.sifs)} changed, {diff.unchanged} unchanged. "
        f"A rise of up to {display.percent(diff.tolerance)} in a failure measure is tolerated."
    )
    if (old.project.name, old.project.document) != (new.project.name, new.project.document):
        summary += f" The earlier results are of “{', '.join(filter(None, (old.project.name, old.project.document)))}”."
    if old.tool.version != new.tool.version:
        summary += f" They were computed by sifverify {old.tool.version}, which may move results by itself."
    rows = []
    if of_project := [entry for entry in diff.project if not _ON_THE_COVER.fullmatch(entry.key)]:
        lines = (Wording()(changes.input_change(entry, lambda _: "")) for entry in of_project)
        rows.append(("The project", "Changed", "\n".join(map(capitalised, lines))))
    for function in sorted(diff.sifs, key=lambda function: in_counting_order(function.id)):
        say = Wording(*(f for results in (old, new) for f in results.sifs if f.id == function.id))
        status = "WORSE" if function.worse else "To check" if function.cautions else function.status.capitalize()
        rows.append((function.id, status, "\n".join(_lines(function, say))))
    return Since(earlier, summary, Table(("Function", "Outcome of the change", "What changed"), rows))


def _lines(function: FunctionDiff, say: Wording) -> list[str]:
    lines = [say(line) for line in changes.moves(function, _owner)]
    lines = [line.replace("together: ", "Together: ", 1) for line in lines]
    if setbacks := [*function.worse, *function.cautions]:
        lines.insert(0, capitalised(f"{say(display.listing(setbacks))}."))
    lines += [f"New {finding.level}: {say(finding.message)}" for finding in function.opened]
    closed = dict.fromkeys(in_sentence(titles.FINDINGS.get(finding.code, finding.code)) for finding in function.closed)
    return [*lines, f"No longer open: {'; '.join(closed)}."] if closed else lines


def _owner(owner: str) -> str:
    return owner and f"{_PATH.sub(lambda path: place_title(path[0]), owner, 1)}:"
