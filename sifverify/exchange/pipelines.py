"""Results for pipelines: CSV, Markdown and JUnit XML."""

from xml.etree import ElementTree

from sifverify.exchange.csv_writer import csv_text
from sifverify.presentation import figures, hazards, overview
from sifverify.presentation.markdown import as_markdown, markdown_text
from sifverify.results.records import FunctionResult, HazardResult, ResultsFile
from sifverify.results.summary import SUMMARY_COLUMNS, summary_row
from sifverify.results.writing import json_bytes


def render(results: ResultsFile, form: str, strict: bool = False) -> str | bytes:
    if form == "json":
        return json_bytes(results)
    if form == "junit":
        return _junit(results, strict)
    return {"csv": _csv, "markdown": _markdown}[form](results)


def _csv(results: ResultsFile) -> str:
    return csv_text([SUMMARY_COLUMNS, *(summary_row(function).values() for function in results.sifs)])


def _markdown(results: ResultsFile) -> str:
    tallies = [overview.tally(results.sifs)] if results.sifs else []
    tallies += [hazards.tally(results.hazards)] if results.hazards else []
    blocks = [
        f"# {markdown_text(results.project.name)}",
        markdown_text(" ".join([*tallies, *overview.remarks(results)])),
    ]
    if results.sifs:
        blocks.append(as_markdown(overview.overview(results.sifs, names=True)))
    if results.hazards:
        blocks.append(as_markdown(hazards.overview(results.hazards)))
    judged: list[FunctionResult | HazardResult] = [*results.sifs, *results.hazards]
    for entry in judged:
        if entry.verdict != "pass":
            blocks.append(f"## {markdown_text(_name(entry))}: {entry.verdict}")
            blocks.append("\n".join(f"- {markdown_text(reason)}" for reason in entry.reasons))
    if warnings := overview.open_warnings(judged):
        lines = (f"- `{finding.code}` {markdown_text(f'{finding.message} ({where})')}" for finding, where in warnings)
        blocks += ["## Warnings", "\n".join(lines)]
    return "\n\n".join(blocks) + "\n"


def _name(entry: FunctionResult | HazardResult) -> str:
    return f"Hazard {entry.id}" if isinstance(entry, HazardResult) else entry.id


def _figure(entry: FunctionResult | HazardResult) -> str:
    if isinstance(entry, HazardResult):
        return f"Required RRF: {hazards.required_rrf(entry.required_rrf)}"
    return f"{figures.measure_name(entry)} {figures.deciding(entry, figures.judged(entry))}"


def _junit(results: ResultsFile, strict: bool) -> str:
    """One test case for each function and hazard. An incomplete one is a failure, since a skipped test looks green."""
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=results.project.name)
    judged: list[FunctionResult | HazardResult] = [*results.sifs, *results.hazards]
    failures = 0
    for entry in judged:
        case = ElementTree.SubElement(suite, "testcase", classname=results.project.name, name=_name(entry))
        warnings = [f"[{overview.label(finding)}] {finding.message}" for finding in entry.open_findings("warning")]
        kind, reasons = (
            ("warning", warnings if strict else []) if entry.verdict == "pass" else (entry.verdict, entry.reasons)
        )
        if reasons:
            failures += 1
            ElementTree.SubElement(case, "failure", type=kind, message=reasons[0]).text = "\n".join(reasons)
        ElementTree.SubElement(case, "system-out").text = "\n".join([_figure(entry), *warnings])
    for element in (root, suite):
        element.attrib.update(tests=str(len(judged)), failures=str(failures), errors="0")
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'
