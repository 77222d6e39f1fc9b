"""The entries of [columns] that bear on records."""

from sifverify.project.format.source import Problems
from sifverify.project.loading import Project
from sifverify.project.read.files import MemoryFiles
from sifverify.project.read.includes import Gathered
from sifverify.project.read.spreadsheets import is_spreadsheet
from sifverify.project.records.account import Account, Remark
from sifverify.project.sheets.headers.column_map import ColumnMap, is_for_records_only, record_meaning


def column_map(project: Project) -> ColumnMap:
    written = project.main.table.columns or {}
    return ColumnMap({header: meaning for header, key in written.items() if (meaning := record_meaning(key))})


def check_entries(project: Project, mapped: ColumnMap, account: Account) -> None:
    """A slip in the map would leave a column as it was. One that may be left from `import` is only named."""
    unused, main = mapped.unused(), next(iter(project.contents))
    has_tables = any(map(is_spreadsheet, project.contents))
    of_design = _used_by_design(project, main) if unused and has_tables else set()
    for header, message in unused.items():
        if header in of_design:
            continue
        if mapped.seen and (has_tables or is_for_records_only(mapped.written[header])):
            account.add([project.main.place.at("columns", header).problem("unknown-name", message)])
        else:
            account.say(Remark("not-read", main, f'No table has the header "{header}", which [columns] names.'))


def _used_by_design(project: Project, main: str) -> set[str]:
    gathered = Gathered(MemoryFiles(project.contents), Problems())
    gathered.read_main(main)
    return gathered.tables.columns.used
