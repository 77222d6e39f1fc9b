"""The spreadsheets of one project: those that it includes, or the one that it is."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from sifverify.errors import code_of
from sifverify.project.format.schema import LeftOutTable
from sifverify.project.format.source import Place, Problems, Source

if TYPE_CHECKING:
    from sifverify.project.sheets.headers.column_map import ColumnMap
    from sifverify.project.sheets.rows.account import Mentions

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


def is_spreadsheet(name: str) -> bool:
    return name.lower().endswith(SUFFIXES)


@dataclass
class Spreadsheets:
    """The reader is imported only where there is one."""

    usual_only: bool = False  # whether to leave out all that is known only by a loose header
    unread: dict[str, list[str]] = field(default_factory=dict)  # what is left out of each
    assumed: dict[str, list[str]] = field(default_factory=dict)  # what is taken where each is silent
    names: list[str] = field(default_factory=list)
    _for_records: set[str] = field(default_factory=set)  # entries of the map that the records may use
    _columns: "ColumnMap | None" = None
    _mentions: "Mentions | None" = None

    @property
    def columns(self) -> "ColumnMap":
        from sifverify.project.sheets.headers.column_map import ColumnMap

        self._columns = self._columns or ColumnMap(usual_only=self.usual_only)
        return self._columns

    def map_columns(self, written: dict[str, str], place: Place, problems: Problems, has_records: bool) -> None:
        from sifverify.project.sheets.headers import column_map

        headers = {}
        for header, key in written.items():
            try:
                if of_records := has_records and column_map.record_meaning(key):
                    self._for_records.add(header)
                if not (of_records and column_map.is_for_records_only(of_records)):
                    headers[header] = column_map.meaning(key, column_map.RECORD_KEYS if has_records else ())
            except ValueError as error:
                problems.add(place.at(header), code_of(error), str(error))
        self._columns = column_map.ColumnMap(headers)

    def check_columns(self, place: Place, problems: Problems) -> None:
        """A slip in the map would leave a column as it was. A project without tables keeps its map for `import`."""
        for header, message in self.columns.unused().items() if self.names else ():
            if header not in self._for_records:
                problems.add(place.at(header), "unknown-name", message)

    def naming(self, devices: Iterable[str]) -> list[LeftOutTable]:
        """The cells that are not read, and name one of these devices, which no table defines."""
        return [
            LeftOutTable.model_construct(
                text=mention.text, place=mention.spot.place, functions=tuple(s.id for s in mention.subjects if s.id)
            )
            for mention in (self._mentions.of_devices(devices) if self._mentions else ())
        ]

    def read(self, name: str, label: str, content: bytes, is_project: bool) -> Source:
        from sifverify.project.sheets.assembly.source import as_source
        from sifverify.project.sheets.library import read_included, read_project

        self.names.append(name)
        top, account = (
            read_project([(label, content)], self.columns)
            if is_project
            else read_included(label, content, self.columns, self._mentions)
        )
        self._mentions = account.mentions
        if account.unread:
            self.unread[name] = [remark.text for remark in account.unread.values()]
        if account.assumptions:
            self.assumed[name] = [remark.text for remark in account.assumptions.values()]
        return as_source(top, label)
