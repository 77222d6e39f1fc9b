"""The features that few projects use, added to an ordinary project. All figures are made up.

Each step changes a project in place. What it leaves is dropped if it breaks a rule of the input.
"""

import copy

from reference.failures import certificate
from reference.quantities import per_hour
from reference.structure import items_in, tags_of

from laws.rules import valid
from laws.tables import (
    add_device,
    causes_of,
    channel_tables,
    group_tables,
    setting_tables,
    table_at,
    tag_each_device,
    votes,
)

OF_A_MODEL = {"alpha_factor": ["alpha_factors"], "mgl": ["mgl_factors"], "bfr": ["shock_probability", "lethal_share"]}


def with_rates(project):
    return [device for device in project["devices"].values() if not {"pfd_avg", "pfh"} & set(device)]


def any_table(project, pick):
    """Most often a group's."""
    return pick.choice(pick.choice([group_tables(project), setting_tables(project)]))


def uncertified(project):
    """The votes over channels that hold no certified device."""
    return [vote for vote in votes(project) if "device" in vote.tables[0] and not any(map(certificate, items_in(vote)))]


def set_plain_model(table):
    for key in OF_A_MODEL.get(table.get("ccf_model"), []):
        table.pop(key, None)
    table["ccf_model"] = "beta"


def set_model(table, n, pick):
    set_plain_model(table)
    table["ccf_model"] = pick.choice(list(OF_A_MODEL))
    if table["ccf_model"] == "bfr":
        table["shock_probability"] = pick.choice([0.2, 0.4, 0.7])
        table |= pick.choice([{}, {"lethal_share": 0.1}, {"lethal_share": 0.5}])
        table.setdefault("beta", 0.05)
        return
    table.pop("beta", None)
    table.pop("ccf_factor", None)
    if table["ccf_model"] == "mgl":
        table["mgl_factors"] = [pick.choice([0.03, 0.1]), *(pick.choice([0.2, 0.5, 0.8]) for _ in range(n - 2))]
    else:
        several = [round(pick.choice([0.02, 0.04]) / k**2, 4) for k in range(1, n)]
        table["alpha_factors"] = [round(1 - sum(several), 4), *several]


def wide_vote(project, pick):
    options = [vote for vote in uncertified(project) if len(vote.tables) == 1 and "tags" not in vote.tables[0]]
    if options:
        table, n = table_at(project, pick.choice(options).name), pick.choice([5, 6])
        table.pop("spurious_vote", None)
        table["vote"] = f"{pick.randint(2, n - 1)}oo{n}"
        set_model(table, n, pick)


def model_of_a_vote(project, pick):
    """Its `ccf_model` would reach the votes inside it, but its factors would not. So those get their own."""
    options = [vote for vote in votes(project) if vote.n > 1]
    if options:
        outer = pick.choice(options)
        set_model(table_at(project, outer.name), outer.n, pick)
        for inner in (vote for vote in options if vote.name.startswith(f"{outer.name}.")):
            if pick.random() < 0.5:
                set_model(table_at(project, inner.name), inner.n, pick)
            table_at(project, inner.name).setdefault("ccf_model", "beta")


def model_for_many_votes(project, pick):
    """On a device, the function or the defaults."""
    vote = pick.choice(votes(project))
    table = pick.choice([project["defaults"], project["sif"][0], pick.choice(items_in(vote)).data])
    if vote.n > 1 and not {"pfd_avg", "pfh"} & set(table):
        set_model(table, vote.n, pick)
        project["defaults"].setdefault("beta", 0.05)


def model_of_a_cause(project, pick):
    for cause in causes_of(project):
        set_model(cause, len(cause["tags"]), pick)


def scored_beta(project, pick):
    tables = [table for table in setting_tables(project) + causes_of(project) if "beta" in table]
    for table in pick.sample(tables, min(2, len(tables))):
        table["beta"] = {"x": pick.choice([10, 21.5, 35, 60]), "y": pick.choice([23.5, 35, 62])}
        table["beta"] |= pick.choice([{}, {"z": 1}, {"z": 2}])


def wear_out(project, pick):
    for device in pick.choices(with_rates(project), k=2) if with_rates(project) else []:
        shape, scale = pick.choice([(1.5, "150 y"), (2, "60 y"), (2.7, "50 y"), (3, "30 y"), (5, "25 y")])
        device["wear_out"] = {"shape": shape, "scale": scale}
        if pick.random() < 0.2:
            device.pop("lambda_du", None)


def machinery_data(project, pick):
    for device in [device for device in with_rates(project) if "lambda_d" in device]:
        rate = per_hour(device.pop("lambda_d")) * 8760
        operations = pick.choice([500, 20000])
        by_operations = {"b10d": round(0.1 * operations / rate), "operations": f"{operations} /y"}
        device |= pick.choice([{"mttfd": f"{1 / rate:.4g} y"}, by_operations])


def never_tested(project, pick):
    any_table(project, pick)["proof_test_interval"] = "never"


def never_repaired(project, pick):
    any_table(project, pick)["mttr"] = "never"


def errors_in_tests(project, pick):
    for _ in range(2):
        any_table(project, pick)["test_error"] = pick.choice([2e-4, 1e-3, 5e-3])


def tags_for_devices(project, pick):
    """Some stay without one, unless another table names them."""
    for number, table in enumerate(channel_tables(project)):
        if pick.random() < 0.5:
            table.setdefault("tags", [f"U{number}_{i}" for i in range(len(tags_of(table)))])
    for table in tag_each_device(project):
        if table["tags"][0][0].startswith("U"):
            table["tags"] = [[tag if pick.random() < 0.7 else "" for tag in row] for row in table["tags"]]
        if len(table["tags"]) == 1 and pick.random() < 0.5:
            table["tags"] = table["tags"][0]


def new_card(project, pick):
    name = f"card{len(project['devices'])}"
    card = {"lambda_du": pick.choice(["15 FIT", "80 FIT", "400 FIT"]), "lambda_s": "300 FIT"}
    card |= pick.choice([{}, {"lambda_dd": "900 FIT"}, {"proof_test_coverage": 0.8}])
    project["devices"][name] = card | {"type": "B", "sc": 3, "source": "made up"}
    return name


def give_cards(project, pick, chosen, count):
    """Each channel of these votes gets one of `count` new cards."""
    tag_each_device(project)
    card = new_card(project, pick)
    for vote in chosen:
        table = table_at(project, vote.name)
        add_device(table, card, [f"{card}_{pick.randrange(count)}" for _ in range(vote.n)])
        if count == 1 and vote.n == 1 and pick.random() < 0.5:
            table["tags"] = table["tags"][0]


def cards_within_a_vote(project, pick):
    """Over channels, or over members, which may be alike."""
    options = [vote for vote in votes(project) if vote.n > 1]
    if options:
        outer = pick.choice(options)
        inside = [vote for vote in uncertified(project) if f"{vote.name}.".startswith(f"{outer.name}.")]
        give_cards(project, pick, inside, max(1, outer.n - 1))


def cards_between_groups(project, pick):
    options = uncertified(project)
    if len(options) > 1:
        give_cards(project, pick, pick.sample(options, 2), pick.choice([1, 2]))


def card_shared_with_a_layer(project, pick):
    options = [vote for vote in uncertified(project) if not vote.name.startswith("layers")]
    if options:
        give_cards(project, pick, [pick.choice(options)], 2)
        card, own = list(project["devices"])[-1], new_card(project, pick)
        layer = pick.choice(
            [{"device": [card], "tags": [f"{card}_0"]}, {"device": [own, card], "tags": ["", f"{card}_0"]}]
        )
        project["devices"] = {
            name: d for name, d in project["devices"].items() if name != own or own in layer["device"]
        }
        project["sif"][0].setdefault("layers", []).append(layer)


def keys_of_the_function(project, pick):
    """The target for the CSU is moved near its figure later, like the other targets."""
    options = [
        {"hold_failure_rate": pick.choice(["50 FIT", "20000 FIT"]), "demand_duration": "3 d"},
        {"target_csu": 0.5, "p_tif": pick.choice([1e-4, 2e-3])},
        {"energise_to_trip": True},
        {"demand_rate": pick.choice(["low", "high"])},
    ]
    project["sif"][0] |= pick.choice(options)


# Each step with its chance.
STEPS = [
    (wide_vote, 0.12),
    (model_of_a_vote, 0.5),
    (model_for_many_votes, 0.25),
    (model_of_a_cause, 0.5),
    (scored_beta, 0.3),
    (wear_out, 0.4),
    (machinery_data, 0.4),
    (never_tested, 0.2),
    (never_repaired, 0.25),
    (errors_in_tests, 0.35),
    (tags_for_devices, 0.3),
    (cards_within_a_vote, 0.3),
    (cards_between_groups, 0.25),
    (card_shared_with_a_layer, 0.15),
    (keys_of_the_function, 0.6),
]


def with_rarer_features(project, pick):
    for step, chance in STEPS:
        if pick.random() < chance:
            changed = copy.deepcopy(project)
            step(changed, pick)
            project = changed if valid(changed) else project
    return project
