"""When each tag is tested, over all the functions of a project."""

import re
from collections import defaultdict
from typing import NamedTuple

from sifverify.project.loading import Project
from sifverify.units.display import NEVER


class Tested(NamedTuple):
    """A device in a channel, with its times in hours."""

    tag: str
    device: str
    proof_test_interval: float | str | None  # or "never"
    first_proof_test: float | None
    partial_test_interval: float | None
    overhaul_interval: float | None


def schedule(project: Project) -> dict[Tested, list[str]]:
    """Each with the functions that hold it. A tag that two functions test differently stands twice."""
    rows: dict[Tested, dict[str, None]] = defaultdict(dict)
    for function in project.functions:
        for item in function.written.items(layers=True).values():
            tag = item.tag if item.tagged else f"{function.id} {item.tag}"
            for part in item.components:
                first, interval = part.proof_tests(item.phase) or (None, None)
                tested = Tested(
                    tag,
                    part.device.id,
                    NEVER if part.never_tested else interval,
                    first,
                    part.partial_test_interval,
                    part.overhaul_interval,
                )
                rows[tested][function.id] = None
    return {tested: list(rows[tested]) for tested in sorted(rows, key=lambda tested: in_counting_order(tested.tag))}


def in_counting_order(name: str) -> str:
    """A sort key that puts PT-9 before PT-10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold())
