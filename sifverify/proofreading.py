"""The printed pages of a report, held against those that its attached files give."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path

from sifverify import publishing
from sifverify.errors import InputError, MachineError
from sifverify.pipeline import Results
from sifverify.project.loading import Project
from sifverify.results.records import FunctionResult, ResultsFile
from sifverify.studies.attachments import Evidence
from sifverify.studies.audit.recomputing import Audit, PageCheck
from sifverify.version import __version__
from sifverify.workers import HERE, Workers

_NOISE = 1e-7  # by which two machines' arithmetic may differ


def check_pages(report: Path, evidence: Evidence, audit: Audit, workers: Workers = HERE) -> PageCheck:
    """The pages are set from the stored results, so that no other machine's last digit moves a figure of theirs."""
    results, written_by = audit.reported, evidence.stored.tool.version
    if written_by != __version__:
        return PageCheck(not_checked=f"only sifverify {written_by} sets them as they were set")
    if results is None:
        return PageCheck(not_checked="the attached results do not agree")
    from sifverify.reporting.pdf import comparison, typesetting

    try:
        typesetting.weasyprint()
    except MachineError:
        return PageCheck(not_checked="that needs the Pango libraries, which were not found (see docs/report.md)")
    try:
        if evidence.review:
            expected = publishing.periodic_review(evidence.review, results, evidence.inputs, ["pdf"])["review.pdf"]
        elif evidence.is_specification:
            expected = publishing.specification(results, ["pdf"], workers)["srs.pdf"]
        else:
            expected = publishing.documents(results, ["pdf"], workers, evidence.previous)["report.pdf"]
    except InputError as refusal:
        return PageCheck([f"the attached files give no pages: {problem}" for problem in refusal.problems])
    prints_only_stored = evidence.is_specification or evidence.review
    unstored = cache(lambda: set() if prints_only_stored else _unstored_figures(results, evidence.previous))

    def is_computed(value: float) -> bool:
        """As it stands, as a percentage, or as its inverse."""
        return any(
            abs(form - value) <= _NOISE * value for figure in unstored() for form in (figure, 100 * figure, 1 / figure)
        )

    return PageCheck(*comparison.compare(report.read_bytes(), expected, is_computed, workers.progress))


def _unstored_figures(results: Results, previous: ResultsFile | None) -> set[float]:
    """Those that a report works out beyond its results, such as the effect of other test intervals."""
    from sifverify.studies.dossier import gather

    return {abs(figure) for figure in _figures(gather(results, previous=previous)) if figure}


def _figures(value: object) -> Iterator[float]:
    if isinstance(value, float):
        yield value
    elif isinstance(value, ResultsFile | FunctionResult | Project):
        return
    elif is_dataclass(value):
        yield from _figures([getattr(value, field.name) for field in fields(value)])
    elif isinstance(value, list | tuple | Mapping):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _figures(item)
