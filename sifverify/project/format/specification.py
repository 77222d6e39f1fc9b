"""The keys of [sif.specification]: what a safety requirements specification says, and no calculation needs."""

import re
from typing import Annotated

from pydantic import PlainValidator, WithJsonSchema

from sifverify.errors import CodedValueError, code_of
from sifverify.project.format import fields as f
from sifverify.project.format.declaration import Table, key
from sifverify.project.format.source import Place, Problems
from sifverify.units.kinds import Kind

# The keys that may be stated tag by tag, each with the subsystem whose channels it is about.
BY_TAG = {"trip_points": "sensor", "ranges": "sensor", "output_actions": "final_element", "leakage": "final_element"}

_EXAMPLE = '{ "PT-101" = "80 barg" }'
_TEXT = {"type": "string", "minLength": 1}


def _text_or_by_tag(value: object) -> str | dict[str, str]:
    if isinstance(value, list):
        raise ValueError(f"must be one text, or a text for each tag, like {_EXAMPLE}")
    if not isinstance(value, dict):
        text = f.statement(value)
        if re.match(r"\{.*=", text):
            raise ValueError(f"looks like texts by tag, but is one text; write them like {_EXAMPLE}")
        return text
    if not value:
        raise ValueError("is empty; fill it in, or leave the key out")
    texts: dict[str, str] = {}
    for written, entry in value.items():
        try:
            tag, text = f.identifier(written), f.statement(entry)
        except ValueError as error:
            why = "holds a table; put a tag with a point in double quotes" if isinstance(entry, dict) else error
            raise CodedValueError(code_of(error), f'the entry "{written}" {why}') from None
        if tag in texts:
            raise CodedValueError("duplicate", f'has the tag "{tag}" twice; keep one')
        texts[tag] = text
    return texts


_TextByTag = Annotated[
    str | dict[str, str],
    Kind.TEXT_BY_TAG,
    PlainValidator(_text_or_by_tag),
    WithJsonSchema({"anyOf": [_TEXT, {"type": "object", "minProperties": 1, "additionalProperties": _TEXT}]}),
]


class SpecificationTable(Table):
    trip_points: _TextByTag | None = key("Trip points", "The value at which each sensor trips, and in which direction.")
    ranges: _TextByTag | None = key("Measuring ranges", "The range of each measurement, and its accuracy.")
    output_actions: _TextByTag | None = key("Output actions", "What each final element does, and what counts as done.")
    leakage: _TextByTag | None = key("Leakage", "How much a closed valve may let through.")
    trip_logic: f.Statement | None = key(
        "Trip logic", "How the inputs lead to the outputs, with any delay or sequence."
    )
    permissives: f.Statement | None = key("Permissives", "The conditions that must hold before an action is allowed.")
    manual_shutdown: f.Statement | None = key("Manual shutdown", "How a person brings about the safe state.")
    reset: f.Statement | None = key("Reset", "How the function is reset after a trip, and by whom.")
    start_up: f.Statement | None = key("Start-up", "How the function is started, and started again after a trip.")
    bypasses: f.Statement | None = key("Bypasses", "What may be bypassed, for how long, and how that is controlled.")
    plant_modes: f.Statement | None = key("Plant modes", "The modes of the plant, and what the function does in each.")
    interfaces: f.Statement | None = key("Interfaces", "What it exchanges with other systems and with the operators.")
    environment: f.Statement | None = key("Environment", "The extremes that the equipment must withstand.")
    test_method: f.Statement | None = key("Test method", "How the proof tests are done.")


def check_tags(table: SpecificationTable, known: list[str], place: Place, problems: Problems) -> None:
    """`known` are the tags of the function's subsystems."""
    otherwise = "give a channel that tag, or write one text for the whole function"
    for name, value in table.stated().items():
        for tag in value if isinstance(value, dict) else ():
            if tag not in known:
                message = f'no sensor, logic or final element of this function has the tag "{tag}"'
                problems.add(place.at(name), "unknown-name", f"{message}; {f.suggestion(tag, known, otherwise)}")
