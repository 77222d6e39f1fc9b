"""β, the factor C, and the share of a rate that each subset takes, under each `ccf_model` (docs/common-cause.md)."""

from dataclasses import dataclass
from itertools import combinations
from math import comb, prod

from reference.quantities import fraction
from reference.structure import first

# C of 1ooN, 2ooN and so on, for each N.
TABLES = {
    "iec61508": {2: [1], 3: [0.5, 1.5], 4: [0.3, 0.6, 1.75], 5: [0.2, 0.4, 0.8, 2]},
    "pds2013": {2: [1], 3: [0.5, 2], 4: [0.3, 1.1, 2.8], 5: [0.2, 0.8, 1.6, 3.6], 6: [0.15, 0.6, 1.2, 1.9, 4.5]},
    "pds2006": {2: [1], 3: [0.3, 2.4], 4: [0.15, 0.75, 4], 5: [0.08, 0.45, 1.2, 6]},
}


@dataclass(frozen=True)
class Model:
    name: str
    by_size: tuple = ()  # alpha_factor and mgl: the shares of a channel's rate that fail 1, 2 … N channels
    shock: float | None = None
    lethal: float = 0

    @property
    def always_apart(self):
        return self.name in ("alpha_factor", "mgl", "bfr")


def read_model(name, places):
    if name == "alpha_factor":
        weights = [k * fraction(alpha) for k, alpha in enumerate(first("alpha_factors", places, []), 1)]
        return Model(name, tuple(weight / sum(weights) for weight in weights))
    if name == "mgl":
        rho = [1, *map(fraction, first("mgl_factors", places, [])), 0]
        return Model(name, tuple(prod(rho[:k]) * (1 - rho[k]) for k in range(1, len(rho))))
    if name == "bfr":
        return Model(name, (), fraction(first("shock_probability", places)), fraction(first("lethal_share", places, 0)))
    return Model(name)


def scored(score, key, in_logic):
    """β or βD from the totals of the checklist."""
    total = score["x"] * (score.get("z", 0) + 1 if key == "beta_d" else 1) + score["y"]
    row = [0.05, 0.02, 0.01, 0.005] if in_logic else [0.1, 0.05, 0.02, 0.01]
    return row[sum(total > boundary for boundary in (45, 70, 120))]


def read_beta(model, places, key, in_logic=False):
    """A score stands for both `beta` and `beta_d` of its table."""
    if key == "beta" and model.by_size:
        return 1 - model.by_size[0]
    for place in places:
        if key in place and not isinstance(place[key], dict):
            return fraction(place[key])
        if isinstance(place.get("beta"), dict):
            return scored(place["beta"], key, in_logic)
    return 0 if key == "beta" else read_beta(model, places, "beta", in_logic)


def places_of(group, item):
    """Where β and the factors of a device in a vote may stand. Those of a group around the vote do not reach it."""
    return [group.tables[0], group.sif, item.data, group.defaults]


def model_of(group, item):
    name = first("ccf_model", [*group.tables, group.sif, item.data, group.defaults], "beta")
    return read_model(name, places_of(group, item))


def beta_of(group, item, key):
    """`beta` or `beta_d` of a device in a vote."""
    return read_beta(model_of(group, item), places_of(group, item), key, group.name.startswith("logic"))


def model_across(table, group, item):
    """That of a `[[sif.common_cause]]`, given one of its items and any group of its function."""
    places = [table, group.sif, item.data, group.defaults]
    return read_model(first("ccf_model", places, "beta"), places)


def beta_across(table, group, item, key):
    return read_beta(model_across(table, group, item), [table], key)


def share(model, k, n):
    """The rate of one subset of k out of n items, as a multiple of β·λ."""
    if model.name == "beta":
        return float(k == n)
    if model.name == "bfr":
        return (1 - model.lethal) * model.shock ** (k - 2) * (1 - model.shock) ** (n - k) + model.lethal * (k == n)
    if model.by_size:  # what would fail more than the n items fails them all
        of_this_size = sum(model.by_size[k - 1 :]) if k == n else model.by_size[k - 1]
        return of_this_size and of_this_size / comb(n - 1, k - 1) / (1 - model.by_size[0])
    c = [0, *TABLES[model.name][n]]
    return (c[n - k + 1] - c[n - k]) / comb(n, k)


def factor(model, m, n, stated=None):
    """C of MooN: all the subsets that defeat it."""
    if stated is not None:
        return stated
    return round(sum(comb(n, k) * share(model, k, n) for k in range(n - m + 1, n + 1)), 12)


def subsets(items, model, stated=None):
    """Each subset that fails together, with its share."""
    n = len(items)
    if stated is not None:
        return [(tuple(items), stated)] if n > 1 else []
    found = [(subset, share(model, k, n)) for k in range(2, n + 1) for subset in combinations(items, k)]
    return [(subset, own) for subset, own in found if own]


def subsets_in_vote(group, item, distinct):
    """Those of a device in identical channels. `distinct` may be fewer than the channels, where some share it."""
    model, stated = model_of(group, item), group.tables[0].get("ccf_factor")
    if len(distinct) < group.n:
        return subsets(distinct, model, stated if stated and stated >= 1 else None)
    if model.always_apart or item.settings.test_regime == "staggered":
        return subsets(distinct, model, stated)
    return [(tuple(distinct), factor(model, group.m, group.n, stated))]
