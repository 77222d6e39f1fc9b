"""What `schedule` prints."""

from sifverify.presentation.operation import schedule as words
from sifverify.results.operation import Schedule
from sifverify.terminal.listing import first_rows, of_records
from sifverify.terminal.text import paragraph

_MOST_ROWS = 200


def summary(schedule: Schedule, whole: bool = False) -> str:
    """On a screen, a long schedule shows only what is due first."""
    most = len(schedule.tests) if whole else _MOST_ROWS
    blocks = [schedule.project, *first_rows(words.table(schedule.tests), most, "-o schedule.xlsx writes them all")]
    blocks += [paragraph(" ".join(remarks))] if (remarks := words.remarks(schedule)) else []
    return "\n\n".join([*blocks, *of_records(schedule.findings), words.tally(schedule)]) + "\n"
