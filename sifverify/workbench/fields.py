"""A table's form, from the declarations of its keys."""

import contextlib
import datetime
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, get_args

from pydantic import WithJsonSchema

from sifverify.errors import Problem
from sifverify.exchange.project_workbook import list_text, tags_text
from sifverify.presentation.titles import CHOICES
from sifverify.project.format import schema
from sifverify.project.format.declaration import declaration_of, kind_of
from sifverify.project.format.keys import KINDS
from sifverify.project.format.operation import OperationTable
from sifverify.project.format.specification import SpecificationTable
from sifverify.project.sheets.assembly.tags import tags_in
from sifverify.project.sheets.rows.lists import as_list
from sifverify.units.kinds import Kind
from sifverify.workbench.editing.toml_text import inline
from sifverify.workbench.state import Found

# The keys that a form shows at once. The others are folded away until they are stated.
_USUAL: dict[type, str] = {
    schema.FunctionTable: "name target_sil target_rrf demand_rate proof_test_interval hazard safe_state",
    schema.GroupTable: "device vote tags beta proof_test_interval proof_test_coverage mttr",
    schema.DeviceTable: "lambda_du lambda_dd lambda_s proof_test_coverage type sc manufacturer model source",
    schema.Defaults: "mission_time demand_rate proof_test_interval mttr beta detected_faults hft_route",
    schema.SafeguardTable: "description kind pfd_avg device vote tags source",
    schema.CommonCauseTable: "device tags beta",
    OperationTable: "start as_of records",
}
_UNITS = {
    Kind.TIME: "h, d, mo or y",
    Kind.FAILURE_RATE: "FIT or /h",
    Kind.HOURLY_RATE: "/h or FIT",
    Kind.YEARLY_RATE: "/y",
    Kind.SHARE: "with its % sign",
    Kind.SHARES: "0.95; 0.04; 0.01",
    Kind.FACTORS: "such as ignition = 0.3; presence = 0.5",
    Kind.VOTE: "such as 2oo3",
    Kind.DATE: "year-month-day",
    Kind.TEXT_BY_TAG: 'a text, or { "TAG-1" = "text", "TAG-2" = "text" }',
    Kind.WEAR: '{ shape = 3, scale = "25 y" }',
}
_LONG = ("description", "reason", "assumptions", "references", "sc_reason", "mode_reason", "records", "other_tags")
_NUMBER = re.compile(r"(0|[1-9][0-9]{0,14})(\.[0-9]*[1-9])?(e-?[0-9]{1,2})?")  # 1.000 stays text, as it was typed


class Inherited(NamedTuple):
    value: str
    origin: str


class Field(NamedTuple):
    key: str
    title: str
    unit: str
    help: str
    text: str
    choices: Mapping[str, str]  # each value with its title
    inherited: Sequence[Inherited]  # what holds while it is empty
    otherwise: str
    problems: Sequence[str]
    caution: str
    place: str  # where to change it, if it cannot be changed here
    is_long: bool
    is_usual: bool


def fields(found: Found, inherited: Mapping[str, list[Inherited]], problems: Sequence[Problem]) -> list[Field]:
    """A key that is not known gets a field too, so that it can be cleared."""
    data, declared = found.data or {}, found.declared.model_fields
    usual = _USUAL.get(found.declared, " ".join(declared)).split()
    if "members" in data:
        usual = [key for key in usual if key not in ("device", "tags")]
    own = [key for key, about in declared.items() if kind_of(about) is not Kind.TABLE and key != "id"]
    form = []
    for key in dict.fromkeys([*(k for k in usual if k in own), *own, *(k for k in data if k not in declared)]):
        about, place = declaration_of(declared[key]) if key in declared else None, found.place.at(key)
        messages = [for_a_form(p.message) for p in problems if (p.file, p.key) == (found.file, place.key)]
        text = text_of(key, data.get(key), data)
        choices = dict(_choices(key, declared[key].annotation)) if about else {}
        title = about.title if about else key
        form.append(
            Field(
                key=key,
                title=f"{title}, {about.symbol}" if about and about.symbol and about.symbol not in title else title,
                unit=_UNITS.get(KINDS.get(key, Kind.TEXT), ""),
                help=about.about if about else "",
                text=text,
                choices=choices | {text: choices.get(text, text)} if choices and text else choices,
                inherited=inherited.get(key, ()),
                otherwise=_otherwise(key, about.default, about.otherwise) if about else "",
                problems=messages,
                caution=_caution(key, text),
                place="" if found.is_editable else str(place),
                is_long=key in _LONG or key in SpecificationTable.model_fields or "\n" in text,
                is_usual=key in usual or key in data or bool(messages),
            )
        )
    return form if found.is_editable else [entry for entry in form if entry.text or entry.inherited or entry.problems]


def for_a_form(message: str) -> str:
    """A remedy that speaks of the file's text, in the words of the pages."""
    message = re.sub(
        r'add a line like \w+ = (?:"([^"]*)"|(\S+))', lambda m: f"enter one, such as {m[1] or m[2]},", message
    )
    message = re.sub(r"add a table \[(devices|groups)\..*]$", "add it under Devices", message)
    message = re.sub(r"add a table \[safeguards\..*]$", "add it under Hazards", message)
    message = re.sub(r"add a \[\[hazard\.\w+]] table", "add one to the hazard", message)
    message = re.sub(r"add a \[\[sif]] table.*", "add one under Functions", message)
    message = re.sub(r'add device = "ID".*', "choose a device, or a shared group", message)
    return message.replace("in [defaults]", "under Settings").replace(",,", ",").removesuffix(",")


def _caution(key: str, text: str) -> str:
    found = KINDS.get(key, Kind.TEXT).value.dimension and re.match(r"[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9eE])", text)
    return f"The point marks decimals. For thousands, write {found[0].replace('.', '')}." if found else ""


def _otherwise(key: str, default: object, otherwise: str) -> str:
    if default is not None:
        return f"{CHOICES.get(key, {}).get(str(default), default)}, built in"
    return "" if otherwise.startswith("Refused") else otherwise.replace("`", "")


def _choices(key: str, annotation: Any) -> Iterator[tuple[str, str]]:
    if KINDS[key] is Kind.FLAG:
        yield from {"true": "Yes", "false": "No"}.items()
        return
    for part in get_args(annotation):
        if not isinstance(part, WithJsonSchema):
            yield from _choices(key, part)
            continue
        first = (part.json_schema or {}).get("anyOf", [{}])[0]
        yield from ((choice, CHOICES.get(key, {}).get(choice, choice)) for choice in first.get("enum", ()))
        if first.get("maximum", 5) < 5:
            yield from ((str(number), str(number)) for number in range(first["minimum"], first["maximum"] + 1))


def text_of(key: str, value: Any, table: Mapping[str, Any]) -> str:
    """As a cell of a spreadsheet would hold it."""
    if value is None or isinstance(value, str):
        return value or ""
    if KINDS.get(key) is Kind.FACTORS and isinstance(value, dict) and not re.search("[;={]", "".join(value)):
        return "; ".join(f"{name} = {factor}" for name, factor in value.items())
    if not isinstance(value, list) or any(isinstance(entry, dict) for entry in value):
        return inline(value)
    if key == "tags":
        return tags_text(value, table)
    if KINDS.get(key) is Kind.SHARES:
        return "; ".join(map(str, value))
    text = list_text(key, list(map(str, value)))
    return text.replace(", ", " + ") if key == "device" and not text.startswith("[") else text


def value_of(key: str, text: str, table: Mapping[str, Any], devices: Sequence[str]) -> Any:
    """What cannot be made sense of stays text, so that loading says what is wrong with it."""
    kind, text = KINDS.get(key, Kind.TEXT), text.replace("\r\n", "\n").strip()
    with contextlib.suppress(ValueError, RecursionError):
        if kind is Kind.DATE and len(text) == 10:
            return datetime.date.fromisoformat(text)
        if key == "sif":  # of a hazard, where it is one id
            return text
        is_number = kind.value.dimension and _NUMBER.fullmatch(text)
        if (
            is_number
            or (kind is not Kind.TEXT and text.startswith("{"))
            or (kind is Kind.FLAG and text in ("true", "false"))
        ):
            (value,) = tomllib.loads(f"value = {text}").values()
            return value
        if kind is Kind.FACTORS:
            pairs = [[part.strip() for part in entry.split("=")] for entry in text.split(";") if entry.strip()]
            factors = {name: float(factor) if _NUMBER.fullmatch(factor) else factor for name, factor in pairs}
            return factors if len(factors) == len(pairs) else text
        if key == "tags":
            chain = table.get("device")
            tags = tags_in(text, table.get("vote"), len(chain) if isinstance(chain, list) else 1)
            return as_list(key, text) if "" in tags and not text.startswith("[") else tags
        return as_list(key, text, devices if key == "device" else ())
    return text
