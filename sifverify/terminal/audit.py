"""What `audit` prints."""

from itertools import groupby

from sifverify.presentation import hazards
from sifverify.presentation.operation import review as of_review
from sifverify.presentation.overview import remarks, tally
from sifverify.studies.attachments import RESULTS_FILE, REVIEW_FILE, Evidence
from sifverify.studies.audit.agreement import Difference
from sifverify.studies.audit.recomputing import Audit, Comparison, PageCheck
from sifverify.terminal.text import paragraph, printable
from sifverify.units import display
from sifverify.version import __version__

_MOST_SHOWN = 20
WHAT_IT_PROVES = (
    "An audit is no signature: it does not show who wrote the report, or that the inputs are true of the plant. "
    "Whoever changes an input and writes the report again gets one that agrees."
)


def render(evidence: Evidence, audit: Audit, pages: PageCheck, comparison: Comparison | None) -> str:
    stored, review = evidence.stored, evidence.review
    about, written_by = stored.project, stored.tool.version
    title = ", ".join(filter(None, (about.name, about.document, about.revision and f"revision {about.revision}")))
    tallies = [tally(stored.sifs)] if stored.sifs else []
    tallies += [hazards.tally(stored.hazards)] if stored.hazards else []
    blocks = [title, paragraph(" ".join(["Reported:", *tallies, *remarks(stored)]))]
    if review:
        said = [of_review.period(review), of_review.tally(review), *of_review.remarks(review)]
        blocks = [f"{review.project}, periodic review", paragraph(" ".join(["Reported:", *said]))]
    if written_by != __version__:
        blocks.append(f"It was written by sifverify {written_by}, and is recomputed by {__version__}.")
    if audit.options:
        blocks.append(f"It was computed with {' '.join(audit.options)}, in place of what the attached project says.")
    if audit.disagreements:
        blocks.append(_list("The results DISAGREE with the attached inputs:", audit.disagreements))
        if audit.intact and written_by != __version__:
            blocks.append(paragraph(_correction(written_by)))
    else:
        blocks.append(f"The results agree: recomputed from {display.count(len(evidence.inputs), 'attached file')}.")
    if audit.listed:
        blocks.append(_list("The two versions also differ in these, which are no disagreement:", audit.listed))
    blocks += _pages(pages, REVIEW_FILE if review else RESULTS_FILE)
    if comparison:
        blocks.append(paragraph(_compared(comparison)))
    return printable("\n\n".join([*blocks, paragraph(WHAT_IT_PROVES)]))


def _list(heading: str, found: list[Difference]) -> str:
    """Every verdict and finding, and the first of the rest."""
    rest = [entry.text for entry in found if not entry.is_vital]
    more = [f"and {len(rest) - _MOST_SHOWN} more"] if len(rest) > _MOST_SHOWN else []
    return "\n  ".join([heading, *(entry.text for entry in found if entry.is_vital), *rest[:_MOST_SHOWN], *more])


def _pages(check: PageCheck, attached: str) -> list[str]:
    if check.not_checked:
        advice = f"Compare the verdicts and figures that you rely on with the attached {attached}."
        return [paragraph(f"The printed pages could NOT be checked: {check.not_checked}. {advice}")]
    if check.faults:
        return [_list("The printed pages DISAGREE with the attached files:", _entries(check.faults))]
    said = "The printed pages agree: they are exactly those that the attached files give."
    if check.set_differently:
        said = (
            "The words and figures on the printed pages agree, and none is covered. But this machine does not set "
            f"{_numbers(check.set_differently)} exactly as in the report, as happens with other libraries. There the "
            "charts, the shapes of letters and where each word stands were NOT compared."
        )
    return [paragraph(said), *([_list("Also on the pages:", _entries(check.remarks))] if check.remarks else [])]


def _entries(texts: list[str]) -> list[Difference]:
    return [Difference(text, True) for text in texts]


def _numbers(pages: list[int]) -> str:
    """As in "pages 1 to 4, 7"."""
    runs = [[page for _, page in run] for _, run in groupby(enumerate(pages), lambda pair: pair[1] - pair[0])]
    spans = (f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"page{'s' * (len(pages) > 1)} {', '.join(spans)}"


def _correction(written_by: str) -> str:
    return (
        f"A correction between sifverify {written_by} and {__version__} may have moved these; see docs/corrections.md "
        f"in the manual. An audit with sifverify {written_by} shows whether they agreed then."
    )


def _compared(comparison: Comparison) -> str:
    if not comparison.files:
        return "The project is the one reported."
    differs = f"The project is NOT the one reported: it differs in {display.listing(comparison.files)}."
    if comparison.matters:
        return f"{differs} So do its resolved inputs or results."
    return f"{differs} Its resolved inputs and results are the same."
