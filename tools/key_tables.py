"""Writes the manual's tables of keys from their declarations. `make baselines` runs it."""

import inspect
import re
from pathlib import Path

from sifverify.project.format import schema
from sifverify.project.format.declaration import Table, declaration_of, kind_of
from sifverify.units.kinds import Kind

PAGE = Path(__file__).parent.parent / "docs/project-file.md"
_MARKED = re.compile(r"(<!-- keys of (\w+) -->\n).*?(<!-- end of keys -->)", re.DOTALL)


def key_table(table: type[Table]) -> str:
    """The keys that a table declares, without those that it only inherits. Required ones are in bold."""
    declared = inspect.get_annotations(table)
    lines = ["| Key | Holds | Meaning | If not stated |", "| --- | --- | --- | --- |"]
    for name in declared:
        if (field := table.model_fields.get(name)) is None:
            continue
        key, kind = declaration_of(field), kind_of(field)
        holds = _choices(table, name) if kind is Kind.CHOICE else kind.value.noun
        meaning = (key.about or key.title).removesuffix(".") + (f" ([more]({key.see}))" if key.see else "")
        default = None if key.default is None else f"`{key.default}`" if kind is Kind.CHOICE else str(key.default)
        otherwise = "Refused" if name in table.required else ", ".join(filter(None, (default, key.otherwise)))
        shown = f"**`{name}`**" if name in table.required else f"`{name}`"
        lines.append(f"| {shown} | {holds} | {meaning} | {otherwise} |".replace("|  |", "| |"))
    return "\n".join(lines) + "\n"


def _choices(table: type[Table], name: str) -> str:
    described = table.model_json_schema(mode="validation")
    properties = described.get("properties") or described["$defs"][table.__name__]["properties"]
    return ", ".join(f"`{choice}`" for choice in properties[name]["anyOf"][0]["enum"])


def current(text: str) -> str:
    return _MARKED.sub(lambda found: found[1] + key_table(getattr(schema, found[2])) + found[3], text)


if __name__ == "__main__":
    PAGE.write_text(current(PAGE.read_text("utf-8")), "utf-8", newline="\n")
