"""What `audit` prints."""

from sifverify.assessment.results import ResultsFile
from sifverify.model import display
from sifverify.model.version import __version__
from sifverify.reporting.table import paragraph
from sifverify.reporting.terminal import remarks, tally

_MOST_SHOWN = 20
WHAT_IT_PROVES = (
    "An audit shows whether the attached results follow from the attached inputs. It is no signature: it does not show "
    "who wrote the report, that the printed pages are unaltered, or that the inputs are true of the plant. Compare the "
    "verdicts and figures that you rely on with the attached results.json."
)


def render(stored: ResultsFile, differences: list[str], comparison: tuple[list[str], bool] | None) -> str:
    about = stored.project
    title = ", ".join(filter(None, (about.name, about.document, about.revision and f"revision {about.revision}")))
    blocks = [title, paragraph(" ".join([f"Reported: {tally(stored.sifs)}", *remarks(stored)]))]
    if stored.tool.version != __version__:
        blocks.append(f"It was written by sifverify {stored.tool.version}, and is recomputed by {__version__}.")
    if differences:
        more = [f"and {len(differences) - _MOST_SHOWN} more"] if len(differences) > _MOST_SHOWN else []
        blocks.append(
            "\n  ".join(["The results DISAGREE with the attached inputs:", *differences[:_MOST_SHOWN], *more])
        )
    else:
        blocks.append(f"The results agree: recomputed from {display.count(len(stored.inputs), 'attached file')}.")
    if comparison:
        files, matters = comparison
        effect = "So do its resolved inputs or results." if matters else "Its resolved inputs and results are the same."
        differs = (
            f"The project is NOT the one reported: it differs in {display.listing(files)}. {effect}" if files else ""
        )
        blocks.append(paragraph(differs or "The project is the one reported."))
    text = "\n\n".join([*blocks, paragraph(WHAT_IT_PROVES)])
    return "".join(c if c == "\n" or c.isprintable() else "?" for c in text)  # the PDF may come from anyone
