"""The published formulas, one file a method. Each answers, or raises NotApplicableError with the reason."""

from typing import Protocol

from sifverify.methods.formulas import iec61508, moon, pds, rule_of_thumb, textbook
from sifverify.methods.measures import Measures
from sifverify.model.function import Function
from sifverify.model.parameter import Values, point


class Formula(Protocol):
    def __call__(self, function: Function, values: Values = point) -> Measures: ...


FORMULAS: dict[str, Formula] = {
    "iec61508": iec61508.measures,
    "pds": pds.measures,
    "textbook": textbook.measures,
    "moon": moon.measures,
    "rule_of_thumb": rule_of_thumb.measures,
}
