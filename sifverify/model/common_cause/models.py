"""The models that split a common cause into subsets, each as the factor on β·λ for one particular subset.

B(n, k) is the binomial coefficient. The tables of C have a file of their own.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import comb, prod

from sifverify.model.common_cause import tables
from sifverify.model.structure import CommonCause

# These always keep their subsets apart.
SUBSET_MODELS = ("bfr", "alpha_factor", "mgl")


def by_shocks(p: float, lethal: float, n: int, size: int) -> float:
    """The binomial failure rate model with lethal shocks, scaled so that any two items fail together at β·λ.

    (1 − θ)·p^(k − 2)·(1 − p)^(N − k), plus θ for k = N.
    """
    return (1 - lethal) * p ** (size - 2) * (1 - p) ** (n - size) + (lethal if size == n else 0.0)


def by_greek_letters(letters: Sequence[float], n: int, size: int) -> float:
    """ρ3…ρk·(1 − ρ(k + 1))/B(N − 1, k − 1), where `letters` are ρ3 = γ, ρ4 = δ and so on, and ρ(N + 1) = 0."""
    beyond = letters[size - 2] if size < n else 0.0
    return prod(letters[: size - 2]) * (1 - beyond) / comb(n - 1, size - 1)


def greek_letters(alphas: Sequence[float]) -> tuple[float, ...]:
    """β, γ, δ and so on that give the subsets of these alpha factors, k·αk·λ/[B(N − 1, k − 1)·Σ j·αj].

    Of one item's failures, k·αk/Σ j·αj take k items. Each letter is the share of those with k or more that take more.
    """
    weights = [size * alpha for size, alpha in enumerate(alphas, 1)]
    or_more = [sum(weights[start:]) for start in range(len(weights))]
    return tuple(more / these if these else 0.0 for these, more in pairwise(or_more))


def subset_factor(cause: CommonCause, n: int, size: int) -> float:
    """For one particular subset of `size` ≥ 2 out of N items."""
    match cause.model:
        case "beta":
            return cause.factor if size == n else 0.0
        case "bfr":
            return by_shocks(cause.shock_probability, cause.lethal_share, n, size)
        case "alpha_factor" | "mgl":
            return by_greek_letters(cause.letters, n, size)
    return tables.subset_factor(cause.model, n, size)


def vote_factor(cause: CommonCause, m: int, n: int) -> float | None:
    """C of a redundant MooN: the factor for all the subsets that defeat it. None where a table ends before it."""
    if cause.model not in SUBSET_MODELS:
        return tables.ccf_factor(cause.model, m, n)
    return sum(comb(n, size) * subset_factor(cause, n, size) for size in range(n - m + 1, n + 1))


def subset_count(n: int, largest: int) -> int:
    """Of two items up to `largest`, out of N."""
    return sum(comb(n, size) for size in range(2, largest + 1))
