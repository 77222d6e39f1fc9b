"""What a periodic review concludes, what is to be done, and what it rests on."""

from collections.abc import Callable
from typing import NamedTuple

from sifverify.presentation import titles
from sifverify.presentation.operation.findings import still_open, with_functions
from sifverify.presentation.operation.review import is_raised
from sifverify.presentation.overview import some
from sifverify.presentation.table import Table
from sifverify.results.operation import FunctionReview, HazardReview, Review
from sifverify.results.records import Finding
from sifverify.units import display

Say = Callable[[str], str]

_OF_READING = ("records-skipped", "not-read", "read-as")
_IN_A_TABLE = ("rate-raised",)
_REMEDIES = {
    "test-overdue": "Do the tests, and record them.",
    "untagged-channel": "Give the equipment a tag, and record its tests.",
    "failure-unclear": "Complete the record, and review again.",
    "mission-over": "Verify the design for a longer mission.",
    "life-over": "Overhaul or replace the device, and record it.",
    "not-as-planned": "Keep to the planned tests and repairs, or verify the design as it is maintained.",
    "rate-contradicted": "Remove the cause of the failures, or verify the design with a higher rate.",
    "bypass-at-high-demand": "Shorten the bypasses, or stop the process during them.",
    "safeguard-failed": "Check the credit that the safeguard is given.",
    "many-failures": "Find the cause, and check like equipment for it.",
    "many-device-failures": "Find the cause, and check like equipment for it.",
    "many-demands": "Find the causes of the demands, and revisit the hazard analysis.",
    "frequent-cause": "Find out why it happens, and revisit the hazard analysis.",
    "many-repairs": "Find the cause, and check like equipment for it.",
    "out-of-action": "Repair it, and keep other protection in place meanwhile.",
    "layers-out-together": "Take only one layer out at a time, or stop the process.",
    "out-together": "Take only one channel out at a time, and record the times.",
    "still-out": "Keep other protection in place until it is back.",
    "many-trips": "Find the causes of the trips.",
    "tests-late": "Keep to the planned intervals.",
    "tested-together": "Test the channels at different times, or drop that credit.",
    "slow-repair": "Repair sooner, or verify the design with a longer repair time.",
    "record-in-doubt": "Check the record.",
}
_OTHERWISE = "Resolve it, or accept it with a reason."


class Action(NamedTuple):
    is_required: bool
    title: str
    found: str
    remedy: str
    ids: list[str]  # of functions and hazards; none where it is about the project


def conclusions(review: Review) -> list[str]:
    lines = []
    if lost := [one.id for one in review.sifs if one.design_verdict == "pass" and one.verdict != "pass"]:
        lines.append(f"The design of {some(lost)} passes, but the records do not bear that out.")
    if never := [one.id for one in review.sifs if "pass" not in (one.design_verdict, one.verdict)]:
        lines.append(f"The design of {some(never)} does not pass either.")
    if not any(review.records.values()):
        return [*lines, "Nothing is recorded, so nothing confirms the failure rates of the design."]
    seen = sum(device.failures for device in review.devices)
    expected = display.number(sum(device.expected_failures for device in review.devices), 3)
    lines.append(
        f"The records hold {display.count(seen, 'dangerous undetected failure')}, where the design expects {expected}."
    )
    if raised := [device.id for device in review.devices if is_raised(device)]:
        lines.append(f"They raise the failure rate of {some(raised)}.")
    late = display.count(len(review.overdue), "test")
    lines.append(
        f"{late} {'is' if len(review.overdue) == 1 else 'are'} overdue." if review.overdue else "No test is overdue."
    )
    return [*lines, *on_waivers(review)]


def on_waivers(review: Review) -> list[str]:
    waived = [one.id for one in review.sifs if one.verdict == "pass" and any(map(_is_waiver, one.findings))]
    return [f"The pass of {some(waived)} rests on an accepted blocker of this review."] if waived else []


def _is_waiver(finding: Finding) -> bool:
    return finding.level == "blocker" and finding.accepted is not None


def actions(review: Review, say: Say = str) -> list[Action]:
    """Every reason against a pass is a required one, and every open warning a recommended one."""
    blockers = still_open(review, "blocker")
    overdue = {finding: ids for finding, ids in blockers.items() if finding.code == "test-overdue"}
    listed = _shortfalls(review, {finding.message for finding in blockers}, say)
    if overdue:
        tags = some([finding.subject or "" for finding in {finding.subject: finding for finding in overdue}.values()])
        ids = list(dict.fromkeys(name for names in overdue.values() for name in names))
        found = f"No proof test is recorded in time for {tags}."
        listed.append(Action(True, titles.FINDINGS["test-overdue"], found, _REMEDIES["test-overdue"], ids))
    for finding, ids in (*blockers.items(), *still_open(review, "warning").items()):
        if finding not in overdue:
            title, remedy = titles.FINDINGS[finding.code], _REMEDIES.get(finding.code, _OTHERWISE)
            listed.append(Action(finding.level == "blocker", title, say(finding.message), remedy, ids))
    return listed


def _shortfalls(review: Review, told: set[str], say: Say) -> list[Action]:
    """The reasons that are no finding of the review, such as a missed target."""
    judged: list[FunctionReview | HazardReview] = [*review.sifs, *review.hazards]
    places: dict[tuple[str, str, str], list[str]] = {}
    for one in sorted(judged, key=lambda one: one.verdict != "fail"):
        if one.verdict == "pass" or not (reasons := [reason for reason in one.reasons if reason not in told]):
            continue
        if isinstance(one, HazardReview):
            title, remedy = "Hazard not shown to be tolerable", "Close the actions on its layers, or add protection."
        elif one.design_verdict == one.verdict:
            title, remedy = "Design not verified", "Close the actions of the verification report."
        else:
            title, remedy = "Target not met as operated", "Remove the cause, or test more often, and verify again."
        places.setdefault((title, " ".join(map(say, reasons)), remedy), []).append(one.id)
    return [Action(True, *texts, ids) for texts, ids in places.items()]


def accepted(review: Review, say: Say = str) -> Table:
    rows = [
        (
            f"{titles.FINDINGS[finding.code]} ({finding.level})",
            say(finding.message),
            finding.accepted.reason,
            ", ".join(filter(None, (finding.accepted.by, finding.accepted.date))),
            some(ids) if ids else "",
        )
        for finding, ids in with_functions(review).items()
        if finding.accepted
    ]
    return Table(("Finding", "What was found", "Why it is accepted", "By", "Functions"), rows)


def left_out(review: Review) -> list[str]:
    """What was not read from the records, or was assumed in reading them. They quote the files, so are not reworded."""
    return [finding.message for finding in still_open(review, "note") if finding.code in _OF_READING]


def notes(review: Review, say: Say = str) -> Table:
    rows = [
        (titles.FINDINGS[finding.code], say(finding.message), some(ids) if ids else "")
        for finding, ids in still_open(review, "note").items()
        if finding.code not in (*_OF_READING, *_IN_A_TABLE)
    ]
    return Table(("Note", "What it means", "Functions"), rows)
