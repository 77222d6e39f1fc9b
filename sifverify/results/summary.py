"""A function's results as one row of a table."""

from typing import Any

from sifverify.results.records import FunctionResult

_PLAIN = (
    *("id", "name", "verdict", "method", "mode", "standard_mode", "measure", "demand_rate", "mdt", "demand_product"),
    *("pfd_avg", "rrf", "pfh", "vesely_rate", "hazard_rate", "spurious_trip_rate", "mttfs", "combined_pfd_avg", "csu"),
)
_SILS = {f"sil_{key}": key for key in ("target", "achieved", "by_measure", "by_architecture", "by_systematic")}
_BANDS = {f"{of}_{key}": (of, key) for of in ("pfd_avg", "pfh") for key in ("p05", "p50", "p95", "mean")}
SUMMARY_COLUMNS = (*_PLAIN, *_SILS, *_BANDS, "probability_target_met", "warnings", "reasons", "expected_failures")


def summary_row(function: FunctionResult) -> dict[str, Any]:
    row = {key: getattr(function, key) for key in _PLAIN}
    row |= {column: getattr(function.sil, key) for column, key in _SILS.items()}
    for column, (measure, key) in _BANDS.items():
        row[column] = getattr(getattr(function.bands, measure), key) if function.bands else None
    row["probability_target_met"] = function.bands.probability_target_met if function.bands else None
    row["warnings"] = len(function.open_findings("warning"))
    row["reasons"] = " ".join(function.reasons)
    row["expected_failures"] = function.expected_failures
    return row
