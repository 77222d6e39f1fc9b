"""A function's results as one row of a table."""

from typing import Any

from sifverify.results.records import FunctionResult


def summary_row(function: FunctionResult) -> dict[str, Any]:
    plain = "id name verdict method mode standard_mode measure demand_rate mdt demand_product pfd_avg rrf pfh"
    more = "vesely_rate hazard_rate spurious_trip_rate mttfs combined_pfd_avg csu"
    row = {key: getattr(function, key) for key in (*plain.split(), *more.split())}
    for key in ("target", "achieved", "by_measure", "by_architecture", "by_systematic"):
        row[f"sil_{key}"] = getattr(function.sil, key)
    for measure in ("pfd_avg", "pfh"):
        for key in ("p05", "p50", "p95", "mean"):
            row[f"{measure}_{key}"] = getattr(getattr(function.bands, measure), key) if function.bands else None
    row["probability_target_met"] = function.bands.probability_target_met if function.bands else None
    row["warnings"] = len(function.open_findings("warning"))
    row["reasons"] = " ".join(function.reasons)
    row["expected_failures"] = function.expected_failures
    return row
