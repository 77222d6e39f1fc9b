"""How the figures of a review or a what-if are rounded. The expected texts are rounded separately."""

import pytest

from sifverify.presentation.operation import amounts


@pytest.mark.parametrize(
    ("figure", "shown"), [(2e-3, "3.33e-3"), (3.3331e-3, "3.33e-3"), (3.3335e-3, "3.33e-3"), (None, "3.33e-3")]
)
def test_a_limit_has_three_digits_where_those_are_enough(figure, shown):
    assert amounts.limit(3.33333e-3, figure) == shown


def test_a_limit_is_not_rounded_onto_the_figure_beside_it():
    assert amounts.limit(6.66667e-3, 6.668e-3) == "6.67e-3"  # which is shown as 6.7e-3
    assert amounts.limit(2.0004e-3, 2e-3) == "2.0004e-3"


@pytest.mark.parametrize(("hours", "shown"), [(0.0, "none"), (0.51, "30 min"), (7.99, "7.9 h"), (743.9, "30 d")])
def test_a_longest_time_is_rounded_down(hours, shown):
    assert amounts.longest(hours) == shown
