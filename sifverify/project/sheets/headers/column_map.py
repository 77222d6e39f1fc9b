"""What the user says that columns hold: `--column`, or [columns] in a project."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PureWindowsPath

from sifverify.errors import CodedValueError
from sifverify.project.format.fields import suggestion
from sifverify.project.sheets.cells import Sheet
from sifverify.project.sheets.headers.column_names import Header, read_header
from sifverify.project.sheets.headers.header_units import inverse_unit, unit_in, unit_of
from sifverify.project.sheets.headers.vocabulary import KEYS, spelt

IGNORED = "ignore"
_IGNORING = ("", "-", "ignore", "ignored", "skip", "none")
# What a column of operating records may hold. The tables of a design know the first four too.
_SHARED_KEYS = ("tag", "sif", "device", "remark")
RECORD_KEYS = (*_SHARED_KEYS, "date", "time", "end", "end time", "event", "class", "duration", "result", "status")
_RECORD_SYNONYMS = {"tags": "tag", "tag or sif": "tag", "function": "sif", "failure class": "class", "end date": "end"}
_RECORD_SYNONYMS |= dict.fromkeys(("remarks", "note", "notes", "comment"), "remark")


def split_option(written: str) -> tuple[str, str]:
    """At the last = outside brackets, since a header may hold one too."""
    outside = re.sub(r"[(\[][^()\[\]]*[)\]]", lambda found: "_" * len(found[0]), written)
    at = outside.rfind("=")
    if at < 1:
        raise ValueError(f'"{written}" is not a column and its key; write it like "Test period=proof_test_interval"')
    return written[:at].strip(), written[at + 1 :].strip()


def meaning(key: str, others: Sequence[str] = ()) -> Header:
    """A key may come with its subsystem and unit, as in `sensor.proof_test_interval [months]`."""
    if key.strip().lower() in _IGNORING:
        return Header(IGNORED, literal=True)
    header = read_header(key)
    if header is None:
        remedy = suggestion(key, {*KEYS.values(), *others}, f'write a key of the project file, or "{IGNORED}"')
        raise CodedValueError("unknown-key", f'"{key}" is not a known key; {remedy}')
    if header.fault:
        raise CodedValueError(*header.fault)
    return header._replace(literal=True, loose=False)


def record_meaning(key: str) -> Header | None:
    """None where it is no column of operating records. Only a duration has a unit, as in `duration [h]`."""
    name = " ".join(spelt(key).replace("_", " ").split())
    if name in _IGNORING:
        return Header(IGNORED, literal=True)
    if found := re.fullmatch(r"duration\b ?[(\[]?(.+?)[)\]]?", name):
        return Header("duration", unit=unit_of("time", found[1]), literal=True)
    name = _RECORD_SYNONYMS.get(name, name)
    return Header(name, literal=True) if name in RECORD_KEYS else None


def is_for_records_only(header: Header) -> bool:
    return header.key not in (*_SHARED_KEYS, IGNORED)


def _form(text: str) -> str:
    return "".join(spelt(text).split())


@dataclass
class ColumnMap:
    written: Mapping[str, Header] = field(default_factory=dict)  # by header, which may start with its sheet and !
    usual_only: bool = False  # whether a loose header counts as not understood
    used: set[str] = field(default_factory=set)
    seen: set[str] = field(default_factory=set)  # the headers of the tables that were found

    def __post_init__(self) -> None:
        self._by_form = {_form(header): header for header in self.written}
        self._bare = {form.rpartition("!")[2] for form in self._by_form}

    def entry(self, sheet: Sheet, names: Sequence[str]) -> str | None:
        """The entry for a column that goes by these names, the fullest first. One that names the sheet comes first."""
        if not self.written:
            return None
        file = PureWindowsPath(sheet.file)
        starts = [f"{name}!" for name in (sheet.name, file.name, file.stem) if name]
        forms = (_form(start + name) for start in (*starts, "") for name in names)
        return next((self._by_form[form] for form in forms if form in self._by_form), None)

    def header(self, entry: str, title: str) -> Header:
        """Where the entry names no unit, the column's own header may."""
        header = self.written[entry]
        if not header.unit and header.dimension:
            header = header._replace(unit=unit_in(header.dimension, title) or "")
        if not header.unit and not header.part and (inverse := inverse_unit(header.key, title)):
            header = header._replace(unit=inverse, inverted=True)
        own = read_header(title)
        return header._replace(interval=header.interval or own.interval) if own and own.key == header.key else header

    def read(self, text: str) -> Header | None:
        """A header that has no entry."""
        header = read_header(text)
        return None if header and header.loose and self.usual_only else header

    def understood(self, text: str) -> bool:
        return self.read(text) is not None or (bool(self._bare) and _form(text[:200]) in self._bare)

    def unused(self) -> dict[str, str]:
        """Each entry that names no column, with the message about it."""
        return {
            entry: f"no table has this header; {suggestion(entry.rpartition('!')[2], self.seen, 'check its spelling')}"
            for entry in self.written
            if entry not in self.used
        }
