"""β and βD from the totals of the checklist in IEC 61508-6:2010, annex D. Confirmed from a secondary source only."""

from typing import NamedTuple

from sifverify.units.display import number, six_digits

# Table D.4: β by the score that must be exceeded. A score on a boundary takes the worse value.
BETA_BY_SCORE = {
    "logic": {120: 0.005, 70: 0.01, 45: 0.02, -1: 0.05},
    "field": {120: 0.01, 70: 0.02, 45: 0.05, -1: 0.1},  # sensors and final elements
}


class Score(NamedTuple):
    x: float
    y: float
    z: float = 0.0

    def beta(self, table: str) -> float:
        return _looked_up(table, self.x + self.y)

    def beta_d(self, table: str) -> float:
        return _looked_up(table, self.x * (self.z + 1) + self.y)

    def __str__(self) -> str:
        return f"the annex D score X = {number(self.x)}, Y = {number(self.y)}, Z = {number(self.z)}"


def _looked_up(table: str, score: float) -> float:
    return next(beta for least, beta in BETA_BY_SCORE[table].items() if six_digits(score) > least)
