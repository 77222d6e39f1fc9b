"""How a table and its keys are declared. `schema` declares them all, and `keys` looks them up."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field, model_validator
from pydantic.fields import FieldInfo

from sifverify.project.format.fields import key_form
from sifverify.units.kinds import Kind

REPEATED = " (again)"


@dataclass(frozen=True)
class Key:
    """All that is known of a key, but for its kind of value, which its type gives."""

    title: str  # for people, as the report prints it
    about: str = ""  # for editors, the workbook and the manual
    default: str | float | bool | None = None  # the built-in value, as a file would spell it
    otherwise: str = ""  # what happens where it is not stated, if there is more to say than `default`
    columns: tuple[str, ...] = ()  # what spreadsheets call it, beside its own name
    symbol: str = ""  # its short name, such as λDU
    see: str = ""  # the page of the manual that says more
    spread_by: Literal["error_factor", "beta_spread"] | None = None  # the key of [analysis] that a plain value takes
    better: Literal["lower", "higher"] | tuple[str | bool, ...] = "lower"  # for a setting; or its choices, best first

    @property
    def description(self) -> str:
        built_in = "" if self.default is None else f" Built in: {self.default}."
        return f"{self.about or self.title + '.'}{built_in}"

    def __call__(self, schema: dict[str, Any]) -> None:
        """Pydantic calls this to finish the key's JSON Schema."""
        schema["description"] = self.description


def key(title: str, about: str = "", *, columns: str = "", **more: Any) -> Any:
    """Every key is optional to pydantic, so that a table with mistakes can be read again without them."""
    return declared(Key(title, about, columns=tuple(filter(None, columns.split(", "))), **more))


def declared(declaration: Key) -> Any:
    return Field(default=None, json_schema_extra=declaration)


def declaration_of(field: FieldInfo) -> Key:
    assert isinstance(field.json_schema_extra, Key)
    return field.json_schema_extra


def kind_of(field: FieldInfo) -> Kind:
    def parts(annotation: Any) -> Iterator[Any]:
        yield annotation
        for inner in get_args(annotation):
            yield from parts(inner)

    return next((part for part in parts(field.annotation) if isinstance(part, Kind)), Kind.TABLE)


def _for_editors(schema: dict[str, Any], table: type["Table"]) -> None:
    """TOML has no null: a key is there or it is not."""
    for entry in schema["properties"].values():
        entry.pop("title", None)
        entry.pop("default", None)
        options = [option for option in entry.pop("anyOf", []) if option != {"type": "null"}]
        entry.update(options[0] if len(options) == 1 else {"anyOf": options} if options else {})
    if table.required:
        schema["required"] = list(table.required)


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, json_schema_extra=_for_editors)
    required: ClassVar[dict[str, str]] = {}  # the keys that the loader asks for, each with an example of its value

    @model_validator(mode="before")
    @classmethod
    def _any_case(cls, data: object) -> object:
        """A second spelling of one key is marked, so that it is refused rather than lost."""
        if not isinstance(data, dict):
            return data
        table: dict[str, object] = {}
        for written, value in data.items():
            name = key_form(written)
            table[f"{name}{REPEATED}" if name in table else name] = value
        return table

    def stated(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if value is not None}

    @classmethod
    def built_in(cls) -> dict[str, Any]:
        """The values of the keys that have a default, read like any that a file states."""
        defaults = {name: declaration_of(field).default for name, field in cls.model_fields.items()}
        return cls.model_validate({name: value for name, value in defaults.items() if value is not None}).stated()

    @classmethod
    def same(cls, name: str, **changes: Any) -> Any:
        """Declares, in another table, the key that this one has."""
        return declared(replace(declaration_of(cls.model_fields[name]), **changes))
