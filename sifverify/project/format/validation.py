"""A file's data checked against the schema, with pydantic's errors put in the user's terms."""

import contextlib
import typing
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from sifverify import limits
from sifverify.errors import InputError, Problem, ProblemCode, code_of
from sifverify.project.format import schema
from sifverify.project.format.declaration import REPEATED, Table
from sifverify.project.format.fields import closest, key_form
from sifverify.project.format.operation import OperationTable
from sifverify.project.format.source import KeyPath, Place, Problems, Source
from sifverify.project.format.specification import SpecificationTable
from sifverify.version import PROJECT_FORMAT

_HOMES: dict[type[Table], str] = {
    schema.GroupTable: "a group, such as [sif.sensor]",
    schema.DeviceTable: "[devices.ID]",
    schema.FunctionTable: "[[sif]], above its first [sif.…] table",
    SpecificationTable: "[sif.specification]",
    schema.AnalysisTable: "[analysis]",
    schema.ProjectTable: "[project]",
    schema.ReportTable: "[report]",
    OperationTable: "[operation]",
    schema.ProjectFile: "the top of the file, above the first table",
}
_HAZARD_HOMES: dict[type[Table], str] = {
    schema.HazardTable: "[[hazard]], above its first [[hazard.…]] table",
    schema.CauseTable: "[[hazard.causes]]",
    schema.ConsequenceTable: "[[hazard.consequences]]",
    schema.SafeguardTable: "[safeguards.ID]",
}
TOO_MANY_FUNCTIONS = f"is past the limit of {limits.FUNCTIONS:,} functions; split the project"
_BY_ID = ("devices", "groups", "safeguards")
_ROUNDS = 5  # two, unless a key stands in several spellings
_DEEPEST = 2 * limits.NESTING + 8


def validate(source: Source, problems: Problems) -> schema.ProjectFile:
    """What is sound in a file. What is not goes to `problems`, and is left out."""
    _check_outline(source)
    data = source.data
    for _ in range(_ROUNDS):
        try:
            return schema.ProjectFile.model_validate(data)
        except ValidationError as failure:
            for error in failure.errors(include_url=False):
                path: KeyPath = error["loc"]
                code, message, meant = _explain(error, path)
                problems.add(Place(source, path), code, message)
                source.refused.setdefault(path[:-1], set()).update({str(path[-1]), meant or ""})
                _remove(data, path)
    return schema.ProjectFile()


def read_options(options: dict[str, Any]) -> dict[str, Any]:
    """Keys of [analysis] that were given outside a file."""
    try:
        return schema.AnalysisTable.model_validate(options).stated()
    except ValidationError as failure:
        refused = [(str(error["loc"][0]), error["ctx"]["error"]) for error in failure.errors()]
        raise InputError(Problem(str(why), key=key, code=code_of(why)) for key, why in refused) from None


def require(table: Table, place: Place, problems: Problems) -> bool:
    """Whether a table has all its required keys."""
    missing = [key for key in table.required if getattr(table, key) is None]
    for key in missing:
        if key not in place.refused and not was_emptied(place):
            problems.add(place.at(key), "missing", f"is missing; add a line like {key} = {table.required[key]}")
    return not missing


def was_emptied(place: Place) -> bool:
    """Whether the whole table was refused."""
    return bool(place.path) and str(place.path[-1]) in place.source.refused.get(place.path[:-1], ())


def _check_outline(source: Source) -> None:
    """Refuse at once what makes the rest of a file pointless or slow to check."""
    top = {key_form(key): value for key, value in source.data.items()}
    version = top.get("format")
    if isinstance(version, int) and version > PROJECT_FORMAT:
        message = f"this version reads format {PROJECT_FORMAT}, not {version}; install a newer sifverify"
        raise InputError([Place(source, ("format",)).problem("unreadable", message)])
    if isinstance(top.get("sif"), list) and len(top["sif"]) > limits.FUNCTIONS:
        raise InputError([Place(source, ("sif",)).problem("past-limit", TOO_MANY_FUNCTIONS)])
    level: list[tuple[str, Any]] = list(top.items())
    for _ in range(_DEEPEST):
        level = [
            (key, child)
            for key, node in level
            for child in (node.values() if isinstance(node, dict) else node if isinstance(node, list) else ())
            if isinstance(child, dict | list)
        ]
    if level:
        message = f"is past the limit of {limits.NESTING} levels of nesting; flatten the members"
        raise InputError([Place(source, (level[0][0],)).problem("past-limit", message)])


def _table_at(path: KeyPath) -> type[Table]:
    def inside(annotation: Any) -> Any:
        if isinstance(annotation, type) and issubclass(annotation, Table):
            return annotation
        return next(filter(None, map(inside, typing.get_args(annotation))), None)

    table: type[Table] = schema.ProjectFile
    for depth, part in enumerate(path):
        is_id = depth == 1 and path[0] in _BY_ID
        if isinstance(part, str) and not is_id:
            table = inside(table.model_fields[part].annotation) or schema.GroupTable
    return table


def _explain(error: ErrorDetails, path: KeyPath) -> tuple[ProblemCode, str, str | None]:
    """The code, the message, and the key that was probably meant."""
    key = str(path[-1])
    match error["type"]:
        case "value_error":
            return code_of(error["ctx"]["error"]), str(error["ctx"]["error"]), None
        case "extra_forbidden" if key.endswith(REPEATED):
            return "duplicate", "is written twice, in different spellings; keep one", None
        case "extra_forbidden" if path[-2:] == ("specification", "logic"):
            return "unknown-key", 'is not a known key; did you mean "trip_logic"?', "trip_logic"
        case "extra_forbidden":
            here = _table_at(path[:-1])
            candidates = _HAZARD_HOMES if here in _HAZARD_HOMES else _HOMES
            homes = [home for table, home in candidates.items() if key in table.model_fields]
            if homes:
                return "misplaced-key", f"does not belong in this table; move it to {' or '.join(homes[:2])}", key
            known = here.model_fields
            meant = closest(key, known)
            remedy = f'did you mean "{meant}"?' if meant else f"the keys here are {', '.join(sorted(known))}"
            return "unknown-key", f"is not a known key; {remedy}", meant
        case "list_type":
            header = ".".join(part for part in path if isinstance(part, str))
            return "bad-value", f"must be a list of tables; head each one [[{header}]], with double brackets", None
        case _ if key in ("sensor", "final_element") and isinstance(error["input"], str):
            remedy = f'write {key} = {{ device = "ID" }}, or leave it out while it is not known'
            return "bad-value", f"must be a group; {remedy}", None
        case _:
            remedy = "write its keys under a [header] in single brackets, or inside { }"
            return "bad-value", f"must be a table; {remedy}", None


def _remove(data: Any, path: KeyPath) -> None:
    """Take a refused value out. An entry of a list or a device is emptied instead, to keep its number and its id."""
    with contextlib.suppress(KeyError, IndexError, TypeError, StopIteration):
        for depth, part in enumerate(path):
            keeps_place = isinstance(part, int) or (depth == 1 and path[0] in _BY_ID)
            if not keeps_place:
                name = str(part)
                spellings = (key for key in data if key_form(key) == name.removesuffix(REPEATED))
                part = list(spellings)[-1] if name.endswith(REPEATED) else next(spellings)
            if depth < len(path) - 1:
                data = data[part]
            elif keeps_place:
                data[part] = {}
            else:
                del data[part]
