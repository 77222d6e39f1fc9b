"""What is refused while the groups of one function are resolved."""

from dataclasses import dataclass

from sifverify.errors import ProblemCode
from sifverify.project.format.source import Place, Problems
from sifverify.project.resolve.shared_groups import GroupOutline, Library


@dataclass
class Refusals:
    problems: Problems
    library: Library
    function: Place
    sound: bool = True  # until the first refusal

    def add(self, place: Place, code: ProblemCode, message: str) -> None:
        self.problems.add(place, code, message)
        self.sound = False

    def missing(self, group: GroupOutline, key: str, message: str) -> None:
        """A key whose value was refused somewhere may be the one that is wanted here, so that is not said again."""
        self.sound = False
        if not self.library.was_refused(key, group, self.function):
            self.problems.add(group.place.at(key), "missing", message)
