"""The schema for editors refuses a bare number for a time or a rate just where the tool does."""

import jsonschema
import pytest
from pydantic import ValidationError

from sifverify.project.format import schema
from sifverify.project.format.declaration import kind_of

WITH_UNITS = [
    (table, name)
    for table in (schema.DeviceTable, schema.FunctionTable)
    for name, field in table.model_fields.items()
    if kind_of(field).value.dimension in ("time", "rate")
]


def is_read(table, name, value):
    try:
        table.model_validate({name: value})
    except ValidationError:
        return False
    return True


@pytest.mark.parametrize(("table", "name"), WITH_UNITS)
def test_the_schema_and_the_tool_agree_on_units(table, name):
    validator = jsonschema.Draft202012Validator(table.model_json_schema()["properties"][name])
    good = "8 h" if kind_of(table.model_fields[name]).value.dimension == "time" else "500 FIT"
    assert is_read(table, name, good)
    values = [good, 0, 0.0, 8, 5e-7, {"value": good}, {"value": 0}, {"value": 8}]
    values += [{"value": good, "low": low, "high": good} for low in (0, 1)]
    values += [{"value": good, "error_factor": 3}]
    values += [{"failures": 2, "operating_time": time} for time in ("900 y", 900, 0)]
    for value in values:
        assert validator.is_valid(value) == is_read(table, name, value), value
