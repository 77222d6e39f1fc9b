"""A file's data, with the means to find a key in it, and the list of what is wrong."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from sifverify.errors import InputError, Problem, ProblemCode
from sifverify.project.format.declaration import REPEATED

KeyPath: TypeAlias = tuple[str | int, ...]


@dataclass(eq=False)
class Source:
    label: str
    data: dict[str, Any]
    locate: Callable[[KeyPath], int | str | None]
    # Keys whose values were refused, by the path of their table. Their absence is not reported a second time.
    refused: dict[KeyPath, set[str]] = field(default_factory=dict)
    names: dict[KeyPath, str] = field(default_factory=dict)  # of a spreadsheet's functions, which have no numbers


class Place(NamedTuple):
    """A table or key in a file."""

    source: Source
    path: KeyPath = ()

    def at(self, *more: str | int) -> "Place":
        return Place(self.source, self.path + more)

    @property
    def refused(self) -> set[str]:
        return self.source.refused.get(self.path, set())

    @property
    def key(self) -> str:
        """As a problem names it."""
        path = (name, *self.path[2:]) if (name := self.source.names.get(self.path[:2])) else self.path
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path)
        return key.lstrip(".").removesuffix(REPEATED)

    def problem(self, code: ProblemCode, message: str) -> Problem:
        return Problem(message, self.source.label, self.source.locate(self.path), self.key, code=code)

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.source.label, self.source.locate(self.path)) if part)


class Problems:
    """Collects every problem, so that a user sees them all in one run."""

    def __init__(self) -> None:
        self.found: dict[Problem, None] = {}

    def add(self, place: Place, code: ProblemCode, message: str) -> None:
        self.found[place.problem(code, message)] = None

    def extend(self, error: InputError) -> None:
        self.found.update(dict.fromkeys(error.problems))

    def raise_any(self) -> None:
        if self.found:
            files = list(dict.fromkeys(problem.file for problem in self.found))
            raise InputError(
                sorted(self.found, key=lambda p: (files.index(p.file), p.line if isinstance(p.line, int) else 0))
            )
