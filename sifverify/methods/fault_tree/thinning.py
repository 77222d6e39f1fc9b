"""Means over many draws from a few points in time.

All the draws' curves are mixtures of a few shapes, so some well-placed points average them all (empirical cubature).
The points are fitted to the most extreme draws. They are then checked against the full grid on the draws that set the
band, and the full grid is used if any of those is off.
"""

import numpy as np

from sifverify.methods.fault_tree.averaging.clocks import Array
from sifverify.methods.fault_tree.averaging.quadrature import Grid
from sifverify.methods.fault_tree.evaluation import Evaluator

_FITTED, _CHECKED = 2e-4, 1e-3  # the relative errors allowed
_ORDINARY_DRAWS, _MOST_EXTREME_DRAWS = 8, 40
_LEAST_POINTS, _LEAST_DRAWS = 32, 200  # below these the full grid is as quick
_CHECKED_PERCENTILES = np.array([0.0, 0.05, 0.5, 0.95, 0.99, 1.0])


def thinned_means(evaluator: Evaluator) -> Array:
    """PFDavg and PFH of the evaluator's root, indexed by measure and draw."""
    nodes, grid, draws = [evaluator.root], evaluator.grid, evaluator.columns
    if len(grid.weights) >= _LEAST_POINTS and draws >= _LEAST_DRAWS:
        pilots = np.array([*range(_ORDINARY_DRAWS), *evaluator.extreme_columns()[:_MOST_EXTREME_DRAWS]])
        if few := _fit(evaluator.curves(nodes, grid, pilots)[0], grid):
            means: Array = evaluator.means(nodes, few)[0]
            checked = np.argsort(means)[:, (_CHECKED_PERCENTILES * (draws - 1)).astype(int)].ravel()
            exact = grid.weights @ evaluator.curves(nodes, grid, checked)[0]
            if np.all(np.abs(means[:, checked] - exact) <= _CHECKED * exact):
                return means
    return np.asarray(evaluator.means(nodes)[0])


def _fit(curves: Array, grid: Grid) -> Grid | None:
    """Orthogonal least squares: add, one by one, the point that best makes up what the curves' means lack."""
    rows = np.concatenate([*curves.transpose(0, 2, 1), np.ones((1, len(grid.weights)))])
    means = rows @ grid.weights
    shapes = rows[means > 0] / means[means > 0, None]
    missing, unused = np.ones(len(shapes)), shapes.copy()
    floor, chosen = 1e-14 * np.einsum("ij,ij->j", shapes, shapes), []
    for _ in range(min(len(shapes), len(grid.weights)) // 2):
        sizes = np.einsum("ij,ij->j", unused, unused)
        # Single precision makes ties, so that rounding errors, which differ between machines, pick no point.
        gains = ((missing @ unused) ** 2 / np.where(sizes > floor, sizes, np.inf)).astype(np.float32)
        chosen.append(int(gains.argmax()))
        if not gains[chosen[-1]]:
            break
        direction = unused[:, chosen[-1]] / np.sqrt(sizes[chosen[-1]])
        missing -= direction * (direction @ missing)
        if np.abs(missing).max() <= _FITTED:
            return grid.subset(chosen, np.linalg.lstsq(shapes[:, chosen], np.ones(len(shapes)))[0])
        unused -= direction[:, None] * (direction @ unused)
    return None
