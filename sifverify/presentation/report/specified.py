"""What the verification report shows of a function's specification."""

from sifverify.results.records import FunctionResult


def trip_points(function: FunctionResult) -> str:
    """Empty where none is stated."""
    stated = function.specification.get("trip_points", "")
    return stated if isinstance(stated, str) else "; ".join(f"{tag}: {text}" for tag, text in stated.items())
