"""What a review found, each thing once."""

from collections.abc import Iterable

from sifverify.model.codes import Level
from sifverify.results.operation import Review
from sifverify.results.records import Finding


def with_functions(review: Review) -> dict[Finding, list[str]]:
    """Each different finding, with the functions that it stands in. One of the project may have none."""
    places: dict[Finding, list[str]] = {finding: [] for finding in review.findings}
    for function in review.sifs:
        for finding in function.findings:
            places.setdefault(finding, []).append(function.id)
    return places


def still_open(review: Review, level: Level) -> dict[Finding, list[str]]:
    found = with_functions(review).items()
    return {finding: ids for finding, ids in found if finding.level == level and not finding.accepted}


def doubts_of_records(findings: Iterable[Finding]) -> list[Finding]:
    """What is in doubt in the records, or was left out of them."""
    told = (one for one in findings if one.level != "note" or one.code in ("records-skipped", "not-read"))
    return [finding for finding in told if not finding.accepted]
