"""Results for pipelines: CSV, Markdown and JUnit XML."""

import csv
import io
import re
from xml.etree import ElementTree

from sifverify.presentation import figures, overview
from sifverify.presentation.markdown import as_markdown, markdown_text
from sifverify.results.records import ResultsFile
from sifverify.results.summary import summary_row
from sifverify.results.writing import json_bytes

# Opened with another separator, a cell loses its quotes and falls apart at each of these.
_BEFORE_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[^\S\t\r\n]*(?:"[^\S\t\r\n]*)*[=+\-@＝＋－＠])""")


def render(results: ResultsFile, form: str, strict: bool = False) -> str | bytes:
    if form == "json":
        return json_bytes(results)
    if form == "junit":
        return _junit(results, strict)
    return {"csv": _csv, "markdown": _markdown}[form](results)


def _csv(results: ResultsFile) -> str:
    def cell(value: object) -> object:
        """A spreadsheet would run text that starts like a formula, or any piece of it that does."""
        return _BEFORE_FORMULA.sub(r"\1'", value) if isinstance(value, str) else value

    rows = [summary_row(function) for function in results.sifs]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([rows[0], *(map(cell, row.values()) for row in rows)])
    return text.getvalue()


def _markdown(results: ResultsFile) -> str:
    blocks = [
        f"# {markdown_text(results.project.name)}",
        markdown_text(" ".join([overview.tally(results.sifs), *overview.remarks(results)])),
        as_markdown(overview.overview(results.sifs, names=True)),
    ]
    for function in results.sifs:
        if function.verdict != "pass":
            blocks.append(f"## {markdown_text(function.id)}: {function.verdict}")
            blocks.append("\n".join(f"- {markdown_text(reason)}" for reason in function.reasons))
    if warnings := overview.open_warnings(results.sifs):
        lines = (f"- `{finding.code}` {markdown_text(f'{finding.message} ({where})')}" for finding, where in warnings)
        blocks += ["## Warnings", "\n".join(lines)]
    return "\n\n".join(blocks) + "\n"


def _junit(results: ResultsFile, strict: bool) -> str:
    """One test case for each function. An incomplete one is a failure too, since a skipped test looks green."""
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=results.project.name)
    failures = 0
    for function in results.sifs:
        case = ElementTree.SubElement(suite, "testcase", classname=results.project.name, name=function.id)
        warnings = [f"[{overview.label(finding)}] {finding.message}" for finding in function.open_findings("warning")]
        kind, reasons = (
            ("warning", warnings if strict else [])
            if function.verdict == "pass"
            else (function.verdict, function.reasons)
        )
        if reasons:
            failures += 1
            ElementTree.SubElement(case, "failure", type=kind, message=reasons[0]).text = "\n".join(reasons)
        value = f"{figures.measure_name(function)} {figures.deciding(function, figures.judged(function))}"
        ElementTree.SubElement(case, "system-out").text = "\n".join([value, *warnings])
    for element in (root, suite):
        element.attrib.update(tests=str(len(results.sifs)), failures=str(failures), errors="0")
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'
