"""The two ways a run can stop that are not bugs."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

# Programs rely on these: add to them, and never rename one. docs/commands.md lists them.
ProblemCode: TypeAlias = Literal[
    "missing",  # a key or cell that is needed is not there
    "incomplete",  # what is there needs more, as a mode needs its reason
    "unknown-key",
    "misplaced-key",  # a known key, where it does not belong
    "unknown-name",  # of a device, shared group, function, tag, finding or template
    "bad-value",
    "ambiguous",  # it could be read in two ways
    "conflict",  # two things cannot both hold
    "duplicate",
    "past-limit",
    "syntax",  # of TOML or CSV
    "not-found",  # a file or a revision
    "unreadable",  # a file is damaged, of another kind, or too new
    "not-applicable",  # the deciding method cannot describe a function
    "other",  # only where a caller makes a problem and names no code
]


@dataclass(frozen=True)
class Problem:
    """One mistake in the input. `message` says what is wrong and then how to mend it."""

    message: str
    file: str = ""
    line: int | str | None = None  # a line number, or a place in a spreadsheet
    key: str = ""
    code: ProblemCode = field(default="other", kw_only=True, compare=False)

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part)
        return ": ".join(part for part in (place, self.key, self.message) if part)


class InputError(Exception):
    """The input is refused. `problems` holds everything that was found. `code` goes with a lone message."""

    def __init__(self, problems: Iterable[Problem] | str, *, code: ProblemCode = "other") -> None:
        self.problems = (Problem(problems, code=code),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class CodedValueError(ValueError):
    """A parser's refusal of a value, with the code of the problem that it becomes once its place is known."""

    def __init__(self, code: ProblemCode, message: str) -> None:
        super().__init__(code, message)
        self.code, self.message = code, message

    def __str__(self) -> str:
        return self.message


def code_of(error: ValueError) -> ProblemCode:
    """A plain ValueError is a bad value."""
    return error.code if isinstance(error, CodedValueError) else "bad-value"


class MachineError(Exception):
    """The input is sound, but the machine failed us: no PDF libraries, no room, no permission."""


class NotApplicableError(Exception):
    """A method cannot describe a function. The text says why."""
