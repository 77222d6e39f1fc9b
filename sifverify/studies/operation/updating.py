"""Counts held against rates, and a rate updated by Bayes' rule.

Kelly and Smith, Bayesian Inference for Probabilistic Risk Assessment (2011): n failures in the time T have the
likelihood λⁿ·exp(−λ·T).
"""

import math
from collections.abc import Callable
from statistics import NormalDist

import numpy as np
from scipy.optimize import brentq
from scipy.special import gammainc, gammaincinv

from sifverify.results.records import Band

_PERCENTILES = (0.05, 0.5, 0.95)
_NEGLIGIBLE = 30.0  # a density that is e to this power below the highest
_POINTS = 4001


def chance_of_so_many(count: int, expected: float) -> float:
    """The Poisson probability of `count` or more."""
    return float(gammainc(count, expected)) if count else 1.0


def least_rate(count: int, time: float) -> float:
    """The lower 95 % confidence bound, χ²(0.05; 2n)/2T. It takes nothing from any prior."""
    return float(gammaincinv(count, _PERCENTILES[0])) / time


def gamma_band(shape: float, time: float) -> Band:
    """A gamma prior of shape a and rate b gives a gamma posterior, of shape a + n and rate b + T."""
    low, median, high = (float(gammaincinv(shape, share)) / time for share in _PERCENTILES)
    return Band(low, median, high, shape / time)


def lognormal_band(median: float, error_factor: float, failures: int = 0, time: float = 0.0) -> Band:
    """The posterior of a lognormal prior, integrated over x = ln(λ/median)."""
    sigma, expected = math.log(error_factor) / NormalDist().inv_cdf(0.95), median * time
    if not failures and not time:
        return Band(median / error_factor, median, median * error_factor, median * math.exp(sigma**2 / 2))

    def log_density(x: np.ndarray | float) -> np.ndarray:
        return np.asarray(-(x**2) / (2 * sigma**2) + failures * x - expected * np.exp(np.minimum(x, 200.0)))

    def slope(x: float) -> float:
        return -x / sigma**2 + failures - expected * math.exp(min(x, 200.0))

    mode = _root(slope, 0.0, math.copysign(sigma, slope(0.0)))
    least = float(log_density(mode)) - _NEGLIGIBLE
    low, high = (_root(lambda x: float(log_density(x)) - least, mode, step) for step in (-sigma, sigma))
    x = np.linspace(low, high, _POINTS)
    density = np.exp(log_density(x) - log_density(mode))
    density /= density.sum()
    below = np.cumsum(density) - density / 2
    p05, p50, p95 = (median * np.exp(np.interp(_PERCENTILES, below, x))).tolist()
    return Band(p05, p50, p95, median * float(density @ np.exp(x)))


def _root(function: Callable[[float], float], start: float, step: float) -> float:
    """The one that lies from `start` in the direction of `step`."""
    while function(start) * function(start + step) > 0:
        step *= 2
    return float(brentq(function, *sorted((start, start + step))))
