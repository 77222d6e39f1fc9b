"""The expected values follow from plane geometry."""

import numpy as np
import pytest

from sifverify.reporting.drawing.curves import clipped, thinned


def test_a_straight_line_keeps_only_its_ends():
    x = np.arange(100.0)
    assert thinned(np.column_stack([x, 2 * x]), 0.1).tolist() == [[0, 0], [99, 198]]


def test_a_peak_is_kept_however_small():
    points = np.array([[0, 0], [1, 0.001], [2, 0.0]])
    assert thinned(points, 0.1).tolist() == points.tolist()


def test_saw_teeth_keep_their_peaks_and_stay_within_the_tolerance():
    rise = np.linspace(0, 20, 200)
    points = np.concatenate([np.column_stack([20 * tooth + rise, np.log1p(rise) * tooth]) for tooth in range(1, 6)])
    kept = thinned(points, 0.1)
    assert len(kept) < len(points) / 10
    assert all(peak in kept.tolist() for peak in points[199::200].tolist())
    starts, steps = kept[:-1], np.diff(kept, axis=0)
    for point in points:
        along = np.clip(((point - starts) * steps).sum(axis=1) / (steps**2).sum(axis=1), 0, 1)
        assert np.linalg.norm(starts + along[:, None] * steps - point, axis=1).min() <= 0.1


@pytest.mark.parametrize(
    ("points", "runs"),
    [
        ([(0, 1), (1, 2), (2, 1)], [[(0, 1), (1, 2), (2, 1)]]),
        ([(0, 1), (2, -1), (4, 1)], [[(0, 1), (1, 0)], [(3, 0), (4, 1)]]),
        ([(0, -1), (4, 3)], [[(1, 0), (3, 2)]]),
        ([(0, -1), (1, -2)], []),
    ],
)
def test_a_line_is_cut_where_it_leaves_the_axes(points, runs):
    assert clipped(points, 0, 2) == runs
