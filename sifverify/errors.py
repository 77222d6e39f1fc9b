"""The two ways a run can stop that are not bugs."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One mistake in the input. `message` says what is wrong and then how to mend it."""

    message: str
    file: str = ""
    line: int | str | None = None  # a line number, or a place in a spreadsheet
    key: str = ""

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part)
        return ": ".join(part for part in (place, self.key, self.message) if part)


class InputError(Exception):
    """The input is refused. `problems` holds everything that was found."""

    def __init__(self, problems: Iterable[Problem] | str) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class MachineError(Exception):
    """The input is sound, but the machine failed us: no PDF libraries, no room, no permission."""


class NotApplicableError(Exception):
    """A method cannot describe a function. The text says why."""
