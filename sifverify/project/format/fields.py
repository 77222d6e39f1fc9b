"""The types of the project file's values: the kind of each, how it is read, and how JSON Schema describes it."""

import datetime
import difflib
import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Annotated, Any, NamedTuple, get_args

from pydantic import PlainValidator, WithJsonSchema

from sifverify import limits
from sifverify.errors import CodedValueError
from sifverify.model.common_cause.scores import Score
from sifverify.model.parameter import Distribution, Gamma, Lognormal, Triangular
from sifverify.units import quantities
from sifverify.units.display import NEVER, listing, time
from sifverify.units.kinds import Kind
from sifverify.units.numbers import tidy

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff\u202a-\u202e\u2066-\u2069]")
_ROUNDING = 0.005  # by which published alpha factors may miss a sum of 1
_MOST_SCORE = 100
_YES, _NO = ("true", "yes", "y", "ja", "oui"), ("false", "no", "n", "nein", "non")
_QUANTITY = {"type": ["string", "number"]}
_QUANTITIES = {"anyOf": [_QUANTITY, {"type": "array", "items": _QUANTITY, "minItems": 1}]}
_WITH_UNIT = {"type": "string"}
_WITH_UNIT_OR_ZERO = {"anyOf": [_WITH_UNIT, {"const": 0}]}
_WEAR = {
    "type": "object",
    "properties": {"shape": _QUANTITY, "scale": _WITH_UNIT, "error_factor": _QUANTITY},
    "required": ["shape", "scale"],
    "additionalProperties": False,
}
_STRINGS = {"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]}
_STRINGS_OR_LISTS = {"anyOf": [{"type": "string"}, {"type": "array", "items": _STRINGS}]}


class Written(NamedTuple):
    """A number that may be uncertain. With no `distribution` it was written plain."""

    value: float
    distribution: Distribution | None = None
    score: Score | None = None  # where it is a β that follows from one


class Wear(NamedTuple):
    shape: float
    scale: float
    factor: Written  # on its cumulative hazard


def key_form(key: str) -> str:
    """Keys and choices ignore letter case, and take a space or hyphen for an underscore."""
    return key.strip().lower().replace("-", "_").replace(" ", "_")


def closest(word: str, known: Iterable[str]) -> str | None:
    folded = {name.lower(): name for name in known}
    matches = difflib.get_close_matches(word.lower()[:100], folded, n=1)
    return folded[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str], otherwise: str) -> str:
    match = closest(word, known)
    return f'did you mean "{match}"?' if match else otherwise


def _text(value: object) -> str:
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    if not isinstance(value, str):
        raise ValueError("must be text; put it in double quotes")
    if control := _CONTROL.search(value):
        raise ValueError(f"holds the control character U+{ord(control[0]):04X}; remove it, or write a backslash as two")
    return unicodedata.normalize("NFC", value.strip())


def statement(value: object) -> str:
    if not (text := _text(value)):
        raise ValueError("is empty; fill it in, or leave the key out")
    return text


def identifier(value: object) -> str:
    """An id or tag. Spaces that look alike are made alike, so that two spellings never name two things."""
    name = " ".join(statement(value).split())
    if len(name) > 200:
        raise CodedValueError("past-limit", "is longer than 200 characters; shorten it")
    if any(unicodedata.category(character) == "Cf" for character in name):
        raise ValueError("holds an invisible character; type it again")
    return name


def _each(read: Callable[[object], str]) -> Callable[[object], tuple[str, ...]]:
    return lambda value: tuple(map(read, value if isinstance(value, list) else [value]))


def _tags(value: object) -> tuple[str, ...] | tuple[tuple[str, ...], ...]:
    """One list, or one for each channel. "" stands for a device without a tag."""

    def tag(entry: object) -> str:
        return identifier(entry) if _text(entry) else ""

    if not isinstance(value, list):
        return (identifier(value),)
    if not any(isinstance(entry, list) for entry in value):
        return tuple(map(tag, value))
    if not all(isinstance(row, list) and not any(isinstance(entry, list) for entry in row) for row in value):
        raise ValueError('mixes tags and lists; write one list for each channel, like [["A", "B"], ["C", "D"]]')
    return tuple(tuple(map(tag, row)) for row in value)


def _column_map(value: object) -> dict[str, str]:
    """Its keys are other people's headers, and stay as they are written."""
    if not isinstance(value, dict) or not all(isinstance(key, str) for key in value.values()):
        raise ValueError(
            'must hold headers with their keys, both in quotes, like "Test period" = "proof_test_interval"'
        )
    return {header: _text(key) for header, key in value.items()}


def _word_map(value: object) -> dict[str, str]:
    """Its keys are other people's words, and stay as they are written."""
    if not isinstance(value, dict) or not all(isinstance(meaning, str) for meaning in value.values()):
        raise ValueError('must hold words with their meanings, both in quotes, like "PM01" = "proof test"')
    return {word: _text(meaning) for word, meaning in value.items()}


def _factors(value: object) -> dict[str, float]:
    """Its keys are the user's own words, and stay as they are written."""
    if not isinstance(value, dict):
        raise ValueError('must name each probability; write it like { "The tank is filling" = 0.5 }')
    factors: dict[str, float] = {}
    for written, probability in value.items():
        name = identifier(written)
        if name.casefold() in map(str.casefold, factors):
            raise CodedValueError("duplicate", f'"{name}" stands twice, and would count twice; keep one')
        if isinstance(probability, dict):
            raise ValueError(f'"{name}" holds a table; put a name with a full stop in it in double quotes')
        try:
            factors[name] = _positive(quantities.parse_fraction)(probability)
        except ValueError as error:
            raise ValueError(f'"{name}": {error}') from None
    return factors


def _date(value: object) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    try:
        return datetime.date.fromisoformat(_text(value)).isoformat()
    except ValueError:
        raise ValueError(f"{value} is not a date in the form year-month-day; write it like 2025-03-14") from None


def _flag(value: object) -> bool:
    word = str(value).strip().lower()
    if word not in _YES + _NO:
        raise ValueError(f"{value} is neither true nor false; write one of them")
    return word in _YES


def choice(options: Any, prefix: str = "", suffix: str = "") -> tuple[Kind, PlainValidator, WithJsonSchema]:
    """One of a Literal's values, in any letter case and spacing. `suffix` is a pattern of what may follow it."""
    known = {key_form(option).replace("_", ""): option for option in get_args(options)}

    def read(value: object) -> str:
        word = key_form(tidy(str(value))).replace("_", "")
        match = known.get(word) or known.get(re.sub(f"(?:{suffix})$", "", word.removeprefix(prefix)))
        if match is None:
            remedy = suggestion(str(value), known.values(), f"write {listing(known.values(), 'or')}")
            raise ValueError(f'"{value}" is not a choice here; {remedy}')
        return str(match)

    return (
        Kind.CHOICE,
        PlainValidator(read),
        WithJsonSchema({"anyOf": [{"enum": list(known.values())}, {"type": "string"}]}),
    )


def _duration(value: object) -> float:
    hours = quantities.parse_time(value)
    if hours > limits.TIME:
        raise CodedValueError("past-limit", f'"{value}" is past the limit of {time(limits.TIME)}; check the unit')
    return hours


def _positive(read: Callable[[object], float]) -> Callable[[object], float]:
    def read_positive(value: object) -> float:
        if not (amount := read(value)):
            raise ValueError("is 0; write a figure above 0")
        return amount

    return read_positive


def _or_never(read: Callable[[object], float]) -> Callable[[object], float]:
    return lambda value: math.inf if isinstance(value, str) and tidy(value) == NEVER else read(value)


def _wear_out(value: object) -> Wear:
    table = {key_form(key): entry for key, entry in value.items()} if isinstance(value, dict) else {}
    if set(table) - {"error_factor"} != {"shape", "scale"}:
        raise ValueError('needs its shape and its scale; write it like { shape = 3, scale = "25 y" }')
    shape, scale = quantities.parse_number(table["shape"]), _duration(table["scale"])
    if shape < 1:
        raise ValueError(f"a shape of {shape:g} is for early failures, not wear; write 1 or more")
    if shape > limits.WEAR_SHAPE:
        message = f"a shape of {shape:g} is past the limit of {limits.WEAR_SHAPE}; 1.5 to 5 is usual"
        raise CodedValueError("past-limit", message)
    if scale < 1 / limits.RATE:
        raise CodedValueError("past-limit", "its scale is below one hour; check the unit")
    spread = Lognormal(_error_factor(table["error_factor"])) if "error_factor" in table else None
    return Wear(shape, scale, Written(1.0, spread))


def _at_least_one(value: object) -> float:
    if (amount := quantities.parse_number(value)) < 1:
        raise ValueError(f"{amount:g} is below 1; write 1 or more")
    return amount


def _error_factor(value: object) -> float:
    if (amount := _at_least_one(value)) > 100:
        raise CodedValueError("past-limit", f"an error factor of {amount:g} is past the limit of 100; 2 to 10 is usual")
    return amount


def _factor(value: object) -> float:
    if (amount := quantities.parse_number(value)) > 100:
        raise CodedValueError(
            "past-limit", f"a factor of {amount:g} is past the limit of 100; the published ones are 0.08 to 6"
        )
    return amount


def _confidence(value: object) -> float:
    if not 0.5 <= (amount := quantities.parse_fraction(value)) < 1:
        raise ValueError(f'{value} is not a confidence that may decide; write "50 %" or more, and below "100 %"')
    return amount


def _fractions(value: object) -> tuple[float, ...]:
    entries = value if isinstance(value, list) else [value]
    if not 0 < len(entries) <= limits.CHANNELS:
        raise ValueError(f"must hold from 1 to {limits.CHANNELS} fractions; write it like [0.95, 0.04, 0.01]")
    return tuple(map(quantities.parse_fraction, entries))


def _alpha_factors(value: object) -> tuple[float, ...]:
    alphas = _fractions(value)
    if abs(sum(alphas) - 1) > _ROUNDING:
        raise ValueError(
            f"add up to {sum(alphas):.4g}, but are the shares of all failure events; "
            "give one for each number of channels, from 1 to N, so that they add up to 1"
        )
    return alphas


def _scored(table: dict[str, object]) -> Written:
    score = Score(*(quantities.parse_number(table.get(letter, 0)) for letter in "xyz"))
    if score.z > 2:
        raise ValueError(f"z = {score.z:g} is not in annex D; write 0, 1, 1.5 or 2")
    if max(score.x, score.y) > _MOST_SCORE:
        raise ValueError(f"x or y is above {_MOST_SCORE}, which the checklist cannot give; check the two totals")
    return Written(score.beta("field"), score=score)


def _demand_rate(value: object) -> float | str:
    if isinstance(value, str) and (word := re.fullmatch(r"(low|high|continuous)([ -]demand)?( mode)?", tidy(value))):
        return word[1]
    return _positive(quantities.parse_rate)(value)


def _spurious_vote(value: object) -> quantities.Vote | int:
    if re.fullmatch(r"[0-9]{1,3}", str(value)):
        return quantities.parse_integer(value, 1, limits.CHANNELS)
    return quantities.parse_vote(value)


def _field_data(failures: object, operating_time: object) -> Written:
    from scipy.special import gammaincinv

    count = quantities.parse_integer(failures, 0, 1_000_000)
    hours = _positive(quantities.parse_time)(operating_time)
    # The 70 % upper bound, χ²(0.7; 2n + 2)/2T.
    rate = float(gammaincinv(count + 1, 0.7)) / hours
    if rate > limits.RATE:
        raise CodedValueError(
            "past-limit", "gives more than one failure an hour; operating_time is that of all the devices together"
        )
    return Written(rate, Gamma(count, hours))


def _uncertain(
    read: Callable[[object], float], plain: dict[str, Any], *forms: str
) -> tuple[PlainValidator, WithJsonSchema]:
    """A quantity whose schema is `plain`, or a table in one of `forms`, each given as its keys."""

    def read_written(value: object) -> Written:
        if not isinstance(value, dict):
            return Written(read(value))
        table = {key_form(key): entry for key, entry in value.items()}
        if len(table) != len(value) or set(table) not in [{"value"}, *(set(form.split(", ")) for form in forms)]:
            wanted = listing((f"{{ {form} }}" for form in forms), "or")
            raise ValueError(f"{{ {', '.join(value)} }} is not a form allowed here; write a plain value, {wanted}")
        if "x" in table:
            return _scored(table)
        if "failures" in table:
            return _field_data(table["failures"], table["operating_time"])
        central = read(table["value"])
        if "error_factor" in table:
            return Written(central, Lognormal(_error_factor(table["error_factor"])))
        if "low" not in table:
            return Written(central)
        low, high = read(table["low"]), read(table["high"])
        if high == math.inf:
            raise ValueError('"never" cannot be the end of a range; write a time, or "never" alone')
        if not low <= central <= high:
            raise ValueError("value must lie from low to high; check the three and their units")
        return Written(central, Triangular(low, high) if low < high else Lognormal(1.0))

    parts = {"error_factor": _QUANTITY, "failures": _QUANTITY, "operating_time": _WITH_UNIT}
    tables = [
        {
            "type": "object",
            "properties": {part: parts.get(part, plain) for part in form.split(", ")},
            "required": form.split(", "),
            "additionalProperties": False,
        }
        for form in ("value", *forms)
    ]
    return PlainValidator(read_written), WithJsonSchema({"anyOf": [plain, *tables]})


def _read(
    read: Callable[[object], object], schema: dict[str, Any] = _QUANTITY
) -> tuple[PlainValidator, WithJsonSchema]:
    return PlainValidator(read), WithJsonSchema(schema)


def integer(lowest: int, highest: int, prefix: str = "") -> tuple[Kind, PlainValidator, WithJsonSchema]:
    schema = {"anyOf": [{"type": "integer", "minimum": lowest, "maximum": highest}, {"type": "string"}]}
    return Kind.NUMBER, *_read(lambda value: quantities.parse_integer(value, lowest, highest, prefix), schema)


_RANGE, _FACTOR, _COUNT = "value, low, high", "value, error_factor", "failures, operating_time"

Text = Annotated[str, Kind.TEXT, *_read(_text, {"type": ["string", "integer"]})]
Statement = Annotated[str, Kind.TEXT, *_read(statement, {"type": "string", "minLength": 1})]
Texts = Annotated[tuple[str, ...], Kind.TEXTS, *_read(_each(_text), _STRINGS)]
Name = Annotated[str, Kind.NAME, *_read(identifier, {"type": ["string", "integer"]})]
Names = Annotated[tuple[str, ...], Kind.NAMES, *_read(_each(identifier), _STRINGS)]
Tags = Annotated[tuple[str, ...] | tuple[tuple[str, ...], ...], Kind.NAMES, *_read(_tags, _STRINGS_OR_LISTS)]
_STRING_MAP = {"type": "object", "additionalProperties": {"type": "string"}}
ColumnMap = Annotated[dict[str, str], Kind.TABLE, *_read(_column_map, _STRING_MAP)]
WordMap = Annotated[dict[str, str], Kind.TABLE, *_read(_word_map, _STRING_MAP)]
Factors = Annotated[
    dict[str, float], Kind.FACTORS, *_read(_factors, {"type": "object", "additionalProperties": _QUANTITY})
]
Date = Annotated[str, Kind.DATE, *_read(_date, {"type": "string", "format": "date"})]
Flag = Annotated[bool, Kind.FLAG, *_read(_flag, {"type": "boolean"})]
Duration = Annotated[float, Kind.TIME, *_read(_duration, _WITH_UNIT_OR_ZERO)]
Interval = Annotated[float, Kind.TIME, *_read(_positive(_duration), _WITH_UNIT)]
IntervalOrNever = Annotated[float, Kind.TIME, *_read(_or_never(_positive(_duration)), _WITH_UNIT)]
LongTime = Annotated[float, Kind.TIME, *_read(_positive(quantities.parse_time), _WITH_UNIT)]
Fraction = Annotated[float, Kind.SHARE, *_read(quantities.parse_fraction)]
Probability = Annotated[float, Kind.PROBABILITY, *_read(quantities.parse_fraction)]
TargetProbability = Annotated[float, Kind.PROBABILITY, *_read(_positive(quantities.parse_fraction))]
TargetHazardRate = Annotated[float, Kind.YEARLY_RATE, *_read(_positive(quantities.parse_failure_rate), _WITH_UNIT)]
TargetPfh = Annotated[float, Kind.HOURLY_RATE, *_read(_positive(quantities.parse_failure_rate), _WITH_UNIT)]
AtLeastOne = Annotated[float, Kind.NUMBER, *_read(_at_least_one)]
ErrorFactor = Annotated[float, Kind.NUMBER, *_read(_error_factor)]
Factor = Annotated[float, Kind.NUMBER, *_read(_factor)]
Confidence = Annotated[float, Kind.SHARE, *_read(_confidence)]
DemandRate = Annotated[float | str, Kind.YEARLY_RATE, *_read(_demand_rate, _WITH_UNIT)]
Voting = Annotated[quantities.Vote, Kind.VOTE, *_read(quantities.parse_vote, {"type": "string"})]
SpuriousVoting = Annotated[quantities.Vote | int, Kind.VOTE_OR_NUMBER, *_read(_spurious_vote)]
UncertainRate = Annotated[
    Written, Kind.FAILURE_RATE, *_uncertain(quantities.parse_failure_rate, _WITH_UNIT_OR_ZERO, _FACTOR, _RANGE, _COUNT)
]
UncertainFraction = Annotated[Written, Kind.SHARE, *_uncertain(quantities.parse_fraction, _QUANTITY, _RANGE)]
Beta = Annotated[Written, Kind.SHARE, *_uncertain(quantities.parse_fraction, _QUANTITY, _RANGE, "x, y, z", "x, y")]
Fractions = Annotated[tuple[float, ...], Kind.SHARES, *_read(_fractions, _QUANTITIES)]
AlphaFactors = Annotated[tuple[float, ...], Kind.SHARES, *_read(_alpha_factors, _QUANTITIES)]
UncertainTime = Annotated[Written, Kind.TIME, *_uncertain(_duration, _WITH_UNIT_OR_ZERO, _RANGE)]
UncertainTimeOrNever = Annotated[Written, Kind.TIME, *_uncertain(_or_never(_duration), _WITH_UNIT_OR_ZERO, _RANGE)]
MeanLife = Annotated[Written, Kind.TIME, *_uncertain(_positive(quantities.parse_time), _WITH_UNIT, _FACTOR)]
Cycles = Annotated[Written, Kind.NUMBER, *_uncertain(_at_least_one, _QUANTITY, _FACTOR)]
Frequency = Annotated[float, Kind.YEARLY_RATE, *_read(_positive(quantities.parse_rate), _WITH_UNIT)]
PlainFailureRate = Annotated[float, Kind.HOURLY_RATE, *_read(quantities.parse_failure_rate, _WITH_UNIT_OR_ZERO)]
WearOut = Annotated[Wear, Kind.WEAR, *_read(_wear_out, _WEAR)]
CertifiedProbability = Annotated[
    Written, Kind.PROBABILITY, *_uncertain(quantities.parse_fraction, _QUANTITY, _FACTOR, _RANGE)
]
CertifiedRate = Annotated[
    Written, Kind.HOURLY_RATE, *_uncertain(quantities.parse_failure_rate, _WITH_UNIT_OR_ZERO, _FACTOR, _RANGE)
]
