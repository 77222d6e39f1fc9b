"""What a review found, each thing once."""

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
