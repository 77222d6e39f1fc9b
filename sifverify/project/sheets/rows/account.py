"""All that is to be said about the tables that were read, beside their values."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from sifverify.errors import ProblemCode
from sifverify.project.format.source import Problems
from sifverify.project.sheets.cells import Spot
from sifverify.project.sheets.headers.claims import Claims


class Subject(NamedTuple):
    """A device or a function. With no `kind`, it is the whole project."""

    kind: Literal["devices", "functions"] | None = None
    id: str = ""


class Remark(NamedTuple):
    spot: Spot
    text: str


class Taken(NamedTuple):
    """What a column is taken for."""

    title: str
    meaning: str
    is_read: bool
    sample: str
    entry: str  # what a column map would call it

    def __str__(self) -> str:
        return f"{self.title} = {self.meaning}"


@dataclass
class Doubt:
    """It becomes a [[left_out]] entry, and so a blocker."""

    spot: Spot
    text: str
    subjects: dict[Subject, None] = field(default_factory=dict)


class Aside(NamedTuple):
    """What a text says of functions. It becomes a doubt on each whose rows say otherwise."""

    claims: Claims
    spot: Spot
    text: str  # of the doubt
    subjects: list[Subject]
    written: str = ""  # where it may name the functions that it is about
    votes: frozenset[str] = frozenset()  # those of the row in which it stands


class Mention(NamedTuple):
    """Names in a cell that is not read as devices. It becomes a doubt once one of them is known to be a device."""

    names: frozenset[str]  # in lower case
    spot: Spot
    text: str
    subjects: list[Subject]


@dataclass
class Mentions:
    """Those of all the tables of a project, which are read one file after another."""

    open: list[Mention] = field(default_factory=list)
    devices: set[str] = field(default_factory=set)

    def of_devices(self, devices: Iterable[str]) -> list[Mention]:
        """Those that name a device, now that these are known too. Each is returned once."""
        self.devices.update(map(str.casefold, devices))
        found = [mention for mention in self.open if mention.names & self.devices]
        self.open = [mention for mention in self.open if not mention.names & self.devices]
        return found


@dataclass
class Account:
    strict: bool  # False for an included table, which must load even with a cell that cannot be trusted
    problems: Problems = field(default_factory=Problems)
    unread: dict[tuple[Spot, str], Remark] = field(default_factory=dict)
    doubts: dict[tuple[Spot, str], Doubt] = field(default_factory=dict)
    assumptions: dict[tuple[Spot, str], Remark] = field(default_factory=dict)  # what was taken, and could be otherwise
    columns: list[tuple[Spot, list[Taken]]] = field(default_factory=list)  # for each table, what each column holds
    asides: list[Aside] = field(default_factory=list)
    mentions: Mentions = field(default_factory=Mentions)
    protecting: set[str] = field(default_factory=set)  # the functions that hazards name, whose rows need only an id

    def refuse(self, spot: Spot, code: ProblemCode, message: str, key: str = "") -> None:
        self.problems.found[spot.problem(code, message, key)] = None

    def skip(self, spot: Spot, what: str) -> None:
        """Like the next two, it is said once for a sheet, at its first place."""
        self.unread.setdefault((Spot(spot.sheet), what), Remark(spot, what))

    def assume(self, spot: Spot, text: str) -> None:
        self.assumptions.setdefault((Spot(spot.sheet), text), Remark(spot, text))

    def doubt(self, spot: Spot, text: str, subjects: Iterable[Subject]) -> None:
        self.doubts.setdefault((Spot(spot.sheet), text), Doubt(spot, text)).subjects.update(dict.fromkeys(subjects))

    def distrust(self, spot: Spot, what: str, why: str, subjects: Iterable[Subject]) -> None:
        """`why` goes on from `what`, and ends in a remedy."""
        if self.strict:
            self.refuse(spot, "ambiguous", why, what)
        else:
            self.doubt(spot, f"{what} {why}.", subjects)


def short(text: str, most: int = 80) -> str:
    words = " ".join("".join(sign if sign.isprintable() else " " for sign in text).split())
    return words if len(words) <= most else f"{words[: most - 1]}…"


def quoted(text: str, most: int = 80) -> str:
    """For the text of a doubt, which a user may have to put between plain quotes."""
    return "“" + short(text, most).replace('"', "'").replace("\\", "/") + "”"
