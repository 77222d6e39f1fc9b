"""Law 2: worse never looks better. The bound is the same plant before the change.

A worsening changes a project in place, and says whether it found anything to change.
"""

import random

import pytest
from reference.causes import alike
from reference.failures import hidden, total_rate
from reference.quantities import fraction, hours, per_hour
from reference.shares import beta_of, factor, model_of
from reference.structure import items_in, tags_of

from laws.plants import plant, seeds, shown, verified
from laws.rules import valid
from laws.tables import add_device, channel_tables, stands_once, table_at, tags_each_device, votes, without_use


def own_votes(project):
    return [vote for vote in votes(without_use(project)) if not vote.name.startswith("layers")]


def change(project, pick, keys, how):
    """Changes one of `keys` in one of the tables that state it."""
    groups = own_votes(project)
    devices = {item.device: item.data for vote in groups for item in items_in(vote)}
    tables = [project["defaults"], project["sif"][0], *devices.values()]
    tables += [table_at(project, vote.name) for vote in groups]
    options = [(table, key) for table in tables for key in keys if table.get(key, "never") != "never"]
    if options:
        table, key = pick.choice(options)
        table[key] = how(table[key])
    return bool(options)


def higher_dangerous_rate(project, pick):
    times = pick.choice([1.1, 2, 5])
    keys = ["lambda_du", "lambda_dd", "lambda_d"]
    return change(project, pick, keys, lambda rate: f"{per_hour(rate) * times * 1e9:.6f} FIT")


def shorter_life(project, pick):
    def sooner(value):
        if isinstance(value, dict):
            return value | {"scale": sooner(value["scale"])}
        return f"{hours(value) * pick.choice([0.5, 0.9]):.2f} h"

    return change(project, pick, ["wear_out", "mttfd"], sooner)


def more_operations(project, pick):
    return change(project, pick, ["operations"], lambda rate: f"{per_hour(rate) * 8760 * pick.choice([1.2, 3]):g} /y")


def higher_test_error(project, pick):
    return change(project, pick, ["test_error"], lambda error: error * pick.choice([1.5, 10]))


def never_repaired(project, pick):
    return change(project, pick, ["mttr"], lambda time: "never")


def longer_repair(project, pick):
    return change(project, pick, ["mttr", "mrt"], lambda time: f"{hours(time) * pick.choice([2, 5]):g} h")


def lower_coverage(project, pick):
    keys = ["proof_test_coverage", "partial_test_coverage"]
    return change(project, pick, keys, lambda share: fraction(share) * pick.choice([0.75, 0.95]))


def harm_in_tests(project):
    """The law excepts a longer interval where a test bypasses a channel, or may leave it failed."""
    items = [item for vote in own_votes(project) for item in items_in(vote)]
    return any(item.settings.test_duration or item.settings.test_error for item in items)


def never_tested(project, pick):
    if harm_in_tests(project):
        return False
    return change(project, pick, ["proof_test_interval"], lambda time: "never")


def interval_twice_as_long(project, pick):
    if harm_in_tests(project):
        return False
    keys = ["proof_test_interval", "partial_test_interval", "overhaul_interval", "diagnostic_interval"]
    return change(project, pick, keys, lambda time: f"{hours(time) * 2:g} h")


def one_more_device_in_series(project, pick):
    """It joins a group's channels in every place where they stand."""
    tables = channel_tables(without_use(project))
    devices = pick.choice(tables)["device"]
    chosen = [table for table in tables if table["device"] == devices]
    if "tags" not in chosen[0]:
        chosen = [pick.choice(chosen)]
    added = {"lambda_du": pick.choice(["20 FIT", "300 FIT", "2000 FIT"]), "lambda_s": "500 FIT", "type": "A", "sc": 3}
    added |= pick.choice([{}, {"lambda_dd": "1000 FIT"}, {"proof_test_interval": "9 mo"}, {"proof_test_coverage": 0.7}])
    project["devices"]["added"] = added
    for table in chosen:
        if any(map(tags_each_device, tables)) and (tags_each_device(table) or len(devices) == 1):
            add_device(table, "added", [""] * len(tags_of(table)))
        else:
            table["device"] = [*devices, "added"]
    return True


def one_card_for_all_channels(project, pick):
    """The channels of a redundant vote share their last device. In an NooN that would be less to fail."""
    options = [vote for vote in own_votes(project) if vote.redundant and len(vote.tables[0].get("device", [])) > 1]
    options = [vote for vote in options if "tags" not in vote.tables[0] and stands_once(project, vote)]
    if options:
        vote = pick.choice(options)
        table = table_at(project, vote.name)
        table["tags"] = [[""] * (len(table["device"]) - 1) + ["SHARED"] for _ in range(vote.n)]
    return bool(options)


def common_cause_dominates(vote):
    """The law's condition for β: N²·λDU·T is below C, with T the longest wait."""
    items = items_in(vote)
    rate = max(sum(total_rate(hidden(item)) for item in items_in(part)) for part in vote.parts)
    longest = 0
    for failure in (failure for item in items for failure in hidden(item)):
        dates = [0, *sorted(failure.dates), failure.ageing.mission]
        longest = max(longest, *(dates[i + 1] - dates[i] for i in range(len(dates) - 1)))
    c = min(factor(model_of(vote, item), vote.m, vote.n, vote.tables[0].get("ccf_factor")) for item in items)
    return vote.n**2 * rate * longest < c


def higher_beta(project, pick):
    options = [vote for vote in own_votes(project) if vote.redundant and common_cause_dominates(vote)]
    options = [vote for vote in options if not any(model_of(vote, item).by_size for item in items_in(vote))]
    if options:
        vote = pick.choice(options)
        highest = max(beta_of(vote, item, "beta") for item in items_in(vote))
        table = table_at(project, vote.name)
        if isinstance(table.get("beta"), dict):
            table.setdefault("beta_d", beta_of(vote, items_in(vote)[0], "beta_d"))
        table["beta"] = highest * pick.choice([1.2, 2])
    return bool(options)


WORSENINGS = [
    higher_dangerous_rate,
    longer_repair,
    lower_coverage,
    interval_twice_as_long,
    one_more_device_in_series,
    higher_beta,
    shorter_life,
    more_operations,
    higher_test_error,
    never_tested,
    never_repaired,
    one_card_for_all_channels,
]
SEEDS = 40


def alike_votes(project):
    return {vote.name for vote in own_votes(project) if vote.redundant and alike(vote)}


@pytest.mark.parametrize("seed", seeds(SEEDS))
@pytest.mark.parametrize("worsen", WORSENINGS)
def test_worse_never_looks_better(worsen, seed):
    (project, before), original = plant(seed), plant(seed)[0]
    if not worsen(project, random.Random(f"{worsen.__name__} {seed}")) or not valid(project):
        return
    if alike_votes(project) - alike_votes(original):
        return
    after = verified(project)
    assert after.pfd_avg >= 0.99 * before.pfd_avg, shown(original, project)
    sif = project["sif"][0]
    moved_by_sff = sif.get("hft_route") == "route_1h" and after.sil.by_architecture != before.sil.by_architecture
    moved_by_mode = "mode" in sif and after.criterion_mode != before.criterion_mode
    if not moved_by_sff and not moved_by_mode:
        assert (before.verdict, after.verdict) != ("fail", "pass"), shown(original, project)


@pytest.mark.parametrize("worsen", WORSENINGS)
def test_each_worsening_finds_work_in_the_usual_seeds(worsen):
    assert any(worsen(plant(seed)[0], random.Random(f"{worsen.__name__} {seed}")) for seed in range(SEEDS))


def test_the_usual_seeds_have_every_verdict():
    assert {plant(seed)[1].verdict for seed in range(SEEDS)} == {"pass", "fail", "incomplete"}
