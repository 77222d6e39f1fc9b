"""The factors C(MooN) that scale β to a vote."""

from typing import Literal, TypeAlias

CcfModel: TypeAlias = Literal["beta", "iec61508", "pds2013", "pds2006"]

# Row N − 2 holds 1ooN to (N − 1)ooN.
_TABLES: dict[str, tuple[tuple[float, ...], ...]] = {
    "iec61508": ((1,), (0.5, 1.5), (0.3, 0.6, 1.75), (0.2, 0.4, 0.8, 2)),
    "pds2013": ((1,), (0.5, 2), (0.3, 1.1, 2.8), (0.2, 0.8, 1.6, 3.6), (0.15, 0.6, 1.2, 1.9, 4.5)),
    "pds2006": ((1,), (0.3, 2.4), (0.15, 0.75, 4), (0.08, 0.45, 1.2, 6)),
}


def ccf_factor(model: str, m: int, n: int) -> float | None:
    """C for a redundant vote, or None where the model's table ends before it."""
    if model == "beta":
        return 1.0
    table = _TABLES[model]
    return float(table[n - 2][m - 1]) if n - 2 < len(table) else None


def least_factor(m: int, n: int) -> float:
    """The lowest C that any table has for the vote; or for any vote, where the tables end before it."""
    known = (table[n - 2][m - 1] for table in _TABLES.values() if n - 2 < len(table))
    return min(1.0, min(known, default=_TABLES["pds2006"][-1][0]))
