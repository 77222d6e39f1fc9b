import pytest
from hypothesis import given
from hypothesis import strategies as st

from sifverify.units import display


@pytest.mark.parametrize(
    ("value", "target", "shown"),
    [
        (1.28e-3, None, "1.3e-3"),
        (9.96e-4, None, "9.96e-4"),
        (1.004e-3, None, "1.004e-3"),
        (1e-3, None, "1.0e-3"),
        (3.34e-3, 1 / 300, "3.34e-3"),
        (2.51e-3, 2.5e-3, "2.51e-3"),
        (0.0, None, "0"),
    ],
)
def test_a_figure_has_two_digits_unless_they_would_reach_a_limit(value, target, shown):
    assert display.figure(value, target) == shown


@given(st.integers(1, 8), st.floats(-0.06, 0.06), st.floats(-0.06, 0.06))
def test_rounding_keeps_a_figure_on_its_side(decade, away, target_away):
    boundary = float(f"1e-{decade}")
    value, target = boundary * (1 + away), boundary * (1 + target_away)
    shown = float(display.figure(value, target))
    assert (shown < boundary, shown <= target) == (value < boundary, value <= target)


@pytest.mark.parametrize(
    ("hours", "shown"), [(8760, "1 y"), (2190, "3 mo"), (24, "24 h"), (168, "1 w"), (0.1, "6 min"), (802, "802 h")]
)
def test_times(hours, shown):
    assert display.time(hours) == shown


def test_draws_never_claim_certainty():
    assert (display.chance(1.0), display.chance(0.0), display.chance(0.699, 0.7)) == (
        "over 99 %",
        "under 1 %",
        "69.9 %",
    )
