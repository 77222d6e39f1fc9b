"""What people call the columns and the subsystems. Names are compared without case, spaces or signs."""

import re
import unicodedata

from sifverify.project.format import keys, schema
from sifverify.project.sheets.headers import other_names
from sifverify.units.kinds import Kind
from sifverify.units.numbers import tidy

RATES = set(schema.DeviceTable.model_fields) & keys.of_kind(Kind.FAILURE_RATE, Kind.HOURLY_RATE)
FAILURE_DATA = {*RATES, "pfd_avg", "mttfd", "b10d", "wear_out"}  # any one of them makes a row a device
NAME_LISTS, TEXT_LISTS, SHARE_LISTS = keys.of_kind(Kind.NAMES), keys.of_kind(Kind.TEXTS), keys.of_kind(Kind.SHARES)

# The keys of an uncertain value beside `value`. Each may have a column, such as "lambda_du error_factor".
_UNCERTAINTY = ("error_factor", "low", "high", "failures", "operating_time")
_OWN_PARTS = {"beta": (*_UNCERTAINTY, "x", "y", "z"), "wear_out": ("error_factor", "shape", "scale")}
_KINDS = keys.KINDS | dict.fromkeys(("failures", "x", "y", "z", "shape"), Kind.NUMBER)
_KINDS |= dict.fromkeys(("operating_time", "scale", "pst"), Kind.TIME)
_KINDS |= {"quantity": Kind.NUMBER, "failure_rate": Kind.FAILURE_RATE}

# The columns that are no key of a project file, and say where a row or a cell belongs.
_OTHER_COLUMNS = {
    "function": "sif, sif id, sif no, sif number, sif tag, sif ref, function id, safety function, loop",
    "subsystem": "group, part, role, element, position",
    "device_name": "",
    "group_name": "layer name",
    "shared_group": "",
    "member": "",
    "common_cause_device": "",
    "left_out": "",
    "place": "",
    "left_out_devices": "",
    "left_out_functions": "",
    "setting": "",
    "value": "",
    "notes": "note, comment, comments, remark, remarks",
}
_SUBSYSTEMS = {
    "sensor": "sensors, initiator, initiators, input, inputs, se",
    "logic": "logic solver, logic solvers, solver, ls",
    "final_element": "final elements, final, fe, actuator, actuators, output, outputs",
    "layers": "layer, ipl, protection layer",
}
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_MARK = re.compile(r"(?<![0-9⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹])[¹²³⁴⁵⁶⁷⁸⁹]+[⁾)]?|[*†‡]+\)?(?=\s*(?:$|[(\[]))")
_TABLES = (schema.DeviceTable, schema.GroupTable, schema.FunctionTable, schema.AcceptedTable, schema.RevisionTable)
_KEY_COLUMNS = [key for table in _TABLES for key in table.model_fields if keys.KINDS[key] is not Kind.TABLE]


def spelt(text: str) -> str:
    """Tidied, with Greek letters as words and without a footnote's mark. Saved as Windows-1252, a β turns into ß."""
    text = _MARK.sub("", text)
    return re.sub("[βß]", "beta ", re.sub("λ|lamda", "lambda ", tidy(text)))


def without_accents(text: str) -> str:
    return text if text.isascii() else re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))


def squashed(text: str) -> str:
    return re.sub(r"[\s_\-.,:#()\[\]'’°]", "", without_accents(text))


def _by_name(synonyms: dict[str, str]) -> dict[str, str]:
    spellings = ((name, key) for key, names in synonyms.items() for name in (key, *names.split(", ")) if name)
    return {squashed(spelt(form)): key for name, key in spellings for form in (name, name.translate(_UMLAUTS))}


KEYS = _by_name({key: ", ".join(keys.KEYS[key].columns) for key in (*_KEY_COLUMNS, "error_factor")} | _OTHER_COLUMNS)
OTHER_KEYS = _by_name(other_names.COLUMNS)
USUAL_SUBSYSTEM_NAMES = _by_name(_SUBSYSTEMS)
SUBSYSTEM_NAMES = _by_name(other_names.SUBSYSTEMS) | USUAL_SUBSYSTEM_NAMES
PART_NAMES = _by_name(
    dict.fromkeys(("low", "high", "failures", "operating_time", "z"), "")
    | {"error_factor": "ef", "x": "score x", "y": "score y", "shape": "beta", "scale": "eta, η, characteristic life"}
)


def parts_of(key: str) -> tuple[str, ...]:
    """Those that may have a column of their own."""
    return _OWN_PARTS.get(key, _UNCERTAINTY if dimension(key) else ())


def dimension(key: str) -> str | None:
    """What a key measures. None for text."""
    return _KINDS.get(key, Kind.TEXT).value.dimension
