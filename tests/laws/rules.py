"""The rules of the manual for what may stand together, by which a made-up change is kept or dropped."""

from reference.failures import certificate
from reference.quantities import NEVER
from reference.shares import TABLES, model_across, model_of
from reference.structure import Channel, items_in

from laws.tables import causes_of, votes


def model_fits(model, n, table):
    if model.name in TABLES:
        return n in TABLES[model.name]
    if model.name == "bfr":
        return model.shock is not None
    return model.name == "beta" or (len(model.by_size) == n and "ccf_factor" not in table)


def models_fit(project, groups):
    """Each vote and each cause has the factors that its model needs for its number of channels."""
    needs = [(model_of(g, item), g.n, g.tables[0]) for g in groups if g.n > 1 for item in items_in(g)]
    items = {item.device: item for group in groups for item in items_in(group)}
    causes = [(model_across(t, groups[0], items[t["device"]]), len(t["tags"]), t) for t in causes_of(project)]
    beta_fits = all(("beta" in table) != bool(model.by_size) for model, _, table in causes)
    return beta_fits and all(model_fits(*need) for need in needs + causes)


def tags_agree(items):
    """A tag has the same settings and test dates wherever it stands."""
    described = {(item.name, item.device, item.settings, item.phase) for item in items}
    return len(described) == len({item.name for item in items})


def tests_fit(item):
    never = item.settings.proof_test_interval == NEVER
    return not (never and item.settings.first_proof_test) and not ("wear_out" in item.data and certificate(item))


def valid(project):
    groups = votes(project)
    items = [item for group in groups for part in group.parts if isinstance(part, Channel) for item in part.items]
    return models_fit(project, groups) and tags_agree(items) and all(map(tests_fit, items))
