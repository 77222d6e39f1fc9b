"""Stratified draws of uncertain parameters. Each depends only on the seed, its name and its distribution."""

import hashlib
from functools import lru_cache
from statistics import NormalDist
from typing import Any

import numpy as np

from sifverify.model.parameter import Gamma, Lognormal, Number, Parameter, Triangular, Uniform

_NORMAL = NormalDist()


@lru_cache(maxsize=4)
def _strata(count: int) -> tuple[Any, Any]:
    """The middle of each of `count` equally likely strata, as a probability and as a normal score over that of 95 %."""
    middles = (np.arange(count) + 0.5) / count
    return middles, np.array([_NORMAL.inv_cdf(p) for p in middles.tolist()]) / _NORMAL.inv_cdf(0.95)


def _shuffle(name: str, seed: int, count: int) -> Any:
    """From the raw bits of PCG64, which NumPy keeps the same from release to release."""
    key = int.from_bytes(hashlib.sha256(f"{seed}:{name}".encode()).digest()[:16])
    index_bits = np.uint64(2**20 - 1)  # sorting with the index in the low bits is several times quicker than argsort
    keys = np.random.PCG64(key).random_raw(count) & ~index_bits | np.arange(count, dtype=np.uint64)
    return (np.sort(keys) & index_bits).astype(np.intp)


@lru_cache(maxsize=512)
def _draw(parameter: Parameter, seed: int, count: int) -> tuple[Any, Any]:
    value, (u, score) = parameter.value, _strata(count)
    match parameter.distribution:
        case Lognormal(error_factor):
            quantiles = value * error_factor**score
        case Uniform(spread):
            low, high = (1 - spread) * value, (1 + spread) * value
            quantiles = np.minimum(low + (high - low) * u, 1.0)
        case Triangular(low, high):
            rising = low + np.sqrt(u * (high - low) * (value - low))
            falling = high - np.sqrt((1 - u) * (high - low) * (high - value))
            quantiles = np.where(u * (high - low) < value - low, rising, falling)
        case Gamma(failures, operating_time):
            from scipy.special import gammaincinv

            quantiles = gammaincinv(failures + 1, u) / operating_time
    ranks = _shuffle(parameter.name, seed, count)
    drawn = quantiles[ranks]
    drawn.flags.writeable = False
    return drawn, ranks


class Draws:
    """The `Values` of an uncertainty analysis. `ranks` records the parameters that were asked for."""

    def __init__(self, seed: int, count: int) -> None:
        self.seed, self.count = seed, count
        self.ranks: dict[str, Any] = {}
        self._drawn: dict[int, tuple[Parameter, Any]] = {}  # by identity, which is quicker than by value

    def __call__(self, parameter: Parameter) -> Number:
        if parameter.distribution is None:
            return parameter.value
        if id(parameter) not in self._drawn:
            drawn, self.ranks[parameter.name] = _draw(parameter, self.seed, self.count)
            self._drawn[id(parameter)] = parameter, drawn
        return self._drawn[id(parameter)][1]
