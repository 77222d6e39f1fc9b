"""What changed since an earlier revision, for the report."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from sifverify.presentation import changes, figures, titles
from sifverify.presentation.function_tables import requirements
from sifverify.presentation.table import Table
from sifverify.presentation.wording import Wording, capitalised, in_sentence, key_title, place_title
from sifverify.project.format import keys
from sifverify.project.format.specification import BY_TAG
from sifverify.results.records import FunctionResult, ResultsFile
from sifverify.studies.diff.changes import Diff, FunctionDiff
from sifverify.studies.diff.hazards import HazardDiff
from sifverify.studies.diff.moves import Moved
from sifverify.studies.schedule import in_counting_order
from sifverify.units import display

# The cover shows these, and they change with every revision.
_ON_THE_COVER = re.compile(r"revision|date|revisions\..*|(prepared|checked|approved)_by")
_PATH = re.compile(r"(sensor|logic|final_element|layers)(\.\d+)*(?=$| \()")
_ROSE = " rose past the tolerance"


class Since(NamedTuple):
    earlier: str  # such as "revision A of 2026-01-31"
    summary: str
    table: Table


def since(old: ResultsFile, new: ResultsFile, diff: Diff) -> Since:
    earlier = f"revision {old.project.revision}" if old.project.revision else "the earlier results"
    earlier += f" of {old.project.date}" if old.project.date else ""
    before, after = ({function.id: function for function in results.sifs} for results in (old, new))
    rows = [
        (entry.id, _status(entry, old, new), "\n".join(_lines(entry, before.get(entry.id), after.get(entry.id))))
        for entry in sorted(diff.sifs, key=lambda entry: in_counting_order(entry.id))
    ]
    counts = Counter(status.lower() for _, status, _ in rows) + Counter(unchanged=diff.unchanged)
    hazards = [
        (f"Hazard {entry.id}", _status(entry, old, new), "\n".join(_hazard_lines(entry)))
        for entry in sorted(diff.hazards, key=lambda entry: in_counting_order(entry.id))
    ]
    rows += hazards
    of_hazards = Counter(status.lower() for _, status, _ in hazards) + Counter(unchanged=diff.hazards_unchanged)
    summary = (
        f"{_tally('functions', counts)}{_tally('hazards', of_hazards)}"
        f"A rise of up to {display.percent(diff.tolerance)} in a failure measure does not count as worse."
    )
    if (old.project.name, old.project.document) != (new.project.name, new.project.document):
        summary += f" The earlier results are of “{', '.join(filter(None, (old.project.name, old.project.document)))}”."
    if old.tool.version != new.tool.version:
        summary += f" The earlier results are from sifverify {old.tool.version}, and a new version may move them."
    if of_project := [_input(entry) for entry in diff.project if not _ON_THE_COVER.fullmatch(entry.key)]:
        rows.insert(0, ("The project", "Changed", "\n".join(of_project)))
    return Since(
        earlier, summary, Table(("Function or hazard" if hazards else "Function", "Status", "What changed"), rows)
    )


def _status(entry: FunctionDiff | HazardDiff, old: ResultsFile, new: ResultsFile) -> str:
    if entry.status == "added":
        return "New or not run before" if old.analysis.functions_left_out else "New"
    if entry.status == "removed":
        return "Removed or not run" if new.analysis.functions_left_out else "Removed"
    return "WORSE" if entry.worse else "Changed"


def _lines(entry: FunctionDiff, old: FunctionResult | None, new: FunctionResult | None) -> Iterator[str]:
    """What to look at first, then the inputs, the results and the findings."""
    if old is None or new is None:
        yield from (f"{'Now' if new else 'Before'}: {_outline(function)}." for function in (old, new) if function)
        return
    say = Wording(old, new)
    if setbacks := [*entry.worse, *entry.cautions]:
        risen = [text.removesuffix(_ROSE) for text in setbacks if text.endswith(_ROSE)]
        others = [text for text in setbacks if not text.endswith(_ROSE)]
        yield capitalised(say("; ".join([*others, *([f"{display.listing(risen)} rose"] if risen else [])]) + "."))
    yield from (_input(moved) for moved in entry.inputs if moved.key.partition(" ")[0] != "accepted")
    yield from (capitalised(f"{line}.") for line in changes.through_hazards(entry))
    was, now = _results(old), _results(new)
    for title in now:
        if title in was and was[title] != now[title]:
            yield f"{title} went from {was[title]} to {now[title]}."
    yield from _acceptances(old, new)
    yield from (f"New {finding.level}: {say(finding.message)}" for finding in entry.opened)
    if closed := dict.fromkeys(titles.FINDINGS.get(finding.code, finding.code) for finding in entry.closed):
        yield f"No longer open: {'; '.join(map(in_sentence, closed))}."


def _outline(function: FunctionResult) -> str:
    sil = "SIL not established" if function.sil.achieved is None else f"SIL {function.sil.achieved}"
    value = figures.deciding(function, figures.judged(function))
    return f"{function.verdict.upper()}, {sil}, {_judged_name(function)} {value}"


def _judged_name(function: FunctionResult) -> str:
    confidence = f" at {display.percent(function.confidence)} confidence" if function.confidence else ""
    return figures.measure_name(function) + confidence


def _results(function: FunctionResult) -> dict[str, str]:
    """As the function's own pages print them."""
    shown = {
        "The verdict": function.verdict.upper(),
        "The achieved SIL": "not established" if function.sil.achieved is None else str(function.sil.achieved),
        "The demand mode": function.mode,
        "PFDavg": figures.pfd(function, function.pfd_avg),
        "PFH (/h)": figures.pfh(function, function.pfh),
        _judged_name(function): figures.deciding(function, figures.judged(function)),
        "The spurious trip rate": figures.yearly(function.spurious_trip_rate),
    }
    achieved = {title.partition(" (")[0]: value for title, _, value, _ in requirements(function).rows}
    return shown | {title: value for title, value in achieved.items() if title not in shown}


def _input(entry: Moved) -> str:
    key, _, about = entry.key.partition(" ")
    title = key_title(key) if key in keys.KEYS else key.replace("_", " ")
    if about:
        title = f"the entry for {about} under {title}" if key in BY_TAG else f"{about} of {title}"
    old, new = (titles.choice(key, side) for side in changes.both_sides(entry))
    owner = "" if entry.owner == "project" else entry.owner.removeprefix("device ")
    owner = "The analysis" if owner == "analysis" else _titled(owner)
    change = f"changed from {figures.as_power(old)} to {figures.as_power(new)}"
    if entry.old is None or entry.new is None:
        change = f"is now {figures.as_power(new)}" if entry.old is None else f"no longer applies; it was {old}"
    return f"{owner}: {title} {change}." if owner else capitalised(f"{title} {change}.")


def _titled(owner: str) -> str:
    """A group, or a device in a group. Any other owner is named already."""
    path = _PATH.match(owner)
    return place_title(path[0]) + owner[path.end() :] if path else owner


def _acceptances(old: FunctionResult, new: FunctionResult) -> Iterator[str]:
    was, now = ({(f.code, f.subject): f.accepted for f in side.findings if f.accepted} for side in (old, new))
    for code, subject in {**was, **now}:
        before, after = was.get((code, subject)), now.get((code, subject))
        about = f"“{titles.FINDINGS.get(code, code)}”" + (f" for {Wording(old, new)(subject)}" if subject else "")
        if after is None:
            yield f"{about} is no longer accepted."
        elif before != after:
            yield f"{about} is {'accepted anew' if before else 'now accepted'}: {after.reason}"


def _tally(noun: str, counts: Counter[str]) -> str:
    return f"Of the {noun}: {', '.join(f'{count} {status}' for status, count in counts.items())}. " if counts else ""


def _hazard_lines(entry: HazardDiff) -> Iterator[str]:
    if setbacks := [*entry.worse, *entry.cautions]:
        yield capitalised("; ".join(setbacks) + ".")
    yield from (capitalised(f"{line}.") for line in changes.hazard_moves(entry, "{} went from {} to {}"))
    yield from (f"New {finding.level}: {finding.message}" for finding in entry.opened)
    if closed := dict.fromkeys(titles.FINDINGS.get(finding.code, finding.code) for finding in entry.closed):
        yield f"No longer open: {'; '.join(map(in_sentence, closed))}."
