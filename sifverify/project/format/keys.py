"""The declared keys by name, whichever table they stand in. One name has one kind of value."""

from sifverify.project.format import schema
from sifverify.project.format.declaration import Key, Table, declaration_of, kind_of
from sifverify.project.format.operation import OperationTable
from sifverify.project.format.specification import SpecificationTable
from sifverify.units.kinds import Kind

TABLES: tuple[type[Table], ...] = (
    schema.DeviceTable,
    schema.GroupTable,
    schema.FunctionTable,
    schema.CommonCauseTable,
    schema.AcceptedTable,
    SpecificationTable,
    schema.RevisionTable,
    schema.ProjectTable,
    schema.AnalysisTable,
    schema.ReportTable,
    schema.ProjectFile,
    schema.LeftOutTable,
    schema.HazardTable,
    schema.CauseTable,
    schema.ConsequenceTable,
    schema.SafeguardTable,
    OperationTable,
)
# Where two tables have a key, the earlier one speaks for it.
_FIELDS = {name: field for table in reversed(TABLES) for name, field in table.model_fields.items()}
KEYS: dict[str, Key] = {name: declaration_of(field) for name, field in _FIELDS.items()}
KINDS: dict[str, Kind] = {name: kind_of(field) for name, field in _FIELDS.items()}


def of_kind(*kinds: Kind) -> set[str]:
    return {name for name, kind in KINDS.items() if kind in kinds}


def shown(name: str, value: object) -> str:
    """The value of a key, or of a parameter, with the unit that suits it."""
    return KINDS.get(name, Kind.TEXT).shown(getattr(value, "value", value))


def short_title(name: str) -> str:
    return KEYS[name].symbol or KEYS[name].title
