"""Law 2: worse never looks better. The bound is the same plant before the change.

A worsening changes a project in place, and says whether it found anything to change.
"""

import random

import pytest
from reference.causes import alike, factor
from reference.failures import dangerous_rates, hidden
from reference.quantities import fraction, hours, per_hour
from reference.structure import beta_of, items_in, model_of

from laws.plants import plant, seeds, shown, table_at, verified, votes, without_use


def own_votes(project):
    return [vote for vote in votes(without_use(project)) if not vote.name.startswith("layers")]


def change(project, pick, keys, how):
    """Changes one of `keys` in one of the tables that state it."""
    groups = own_votes(project)
    devices = {item.device: item.data for vote in groups for item in items_in(vote)}
    tables = [project["defaults"], project["sif"][0], *devices.values()]
    tables += [table_at(project, vote.name) for vote in groups]
    options = [(table, key) for table in tables for key in keys if key in table]
    if options:
        table, key = pick.choice(options)
        table[key] = how(table[key])
    return bool(options)


def higher_dangerous_rate(project, pick):
    times = pick.choice([1.1, 2, 5])
    keys = ["lambda_du", "lambda_dd", "lambda_d"]
    return change(project, pick, keys, lambda rate: f"{per_hour(rate) * times * 1e9:.6f} FIT")


def longer_repair(project, pick):
    return change(project, pick, ["mttr", "mrt"], lambda time: f"{hours(time) * pick.choice([2, 5]):g} h")


def lower_coverage(project, pick):
    keys = ["proof_test_coverage", "partial_test_coverage"]
    return change(project, pick, keys, lambda share: fraction(share) * pick.choice([0.75, 0.95]))


def interval_twice_as_long(project, pick):
    """The law excepts this where a test bypasses a channel."""
    if any(item.settings.test_duration for vote in own_votes(project) for item in items_in(vote)):
        return False
    keys = ["proof_test_interval", "partial_test_interval", "overhaul_interval", "diagnostic_interval"]
    return change(project, pick, keys, lambda time: f"{hours(time) * 2:g} h")


def one_more_device_in_series(project, pick):
    """It joins a group's channels in every place where they stand."""
    tables = [table_at(project, vote.name) for vote in votes(without_use(project))]
    devices = pick.choice([table["device"] for table in tables if "device" in table])
    chosen = [table for table in tables if table.get("device") == devices]
    if "tags" not in chosen[0]:
        chosen = [pick.choice(chosen)]
    added = {"lambda_du": pick.choice(["20 FIT", "300 FIT", "2000 FIT"]), "lambda_s": "500 FIT", "type": "A", "sc": 3}
    added |= pick.choice([{}, {"lambda_dd": "1000 FIT"}, {"proof_test_interval": "9 mo"}, {"proof_test_coverage": 0.7}])
    project["devices"]["added"] = added
    for table in chosen:
        table["device"] = [*devices, "added"]
    return True


def common_cause_dominates(vote):
    """The law's condition for β: N²·λDU·T is below C, with T the longest wait."""
    items = items_in(vote)
    rate = max(sum(dangerous_rates(item.data)[0] for item in items_in(part)) for part in vote.parts)
    longest = 0
    for failure in (failure for item in items for failure in hidden(item)):
        dates = [0, *sorted(failure.dates), failure.mission]
        longest = max(longest, *(dates[i + 1] - dates[i] for i in range(len(dates) - 1)))
    c = min(factor(model_of(vote, item), vote.m, vote.n, vote.tables[0].get("ccf_factor")) for item in items)
    return vote.n**2 * rate * longest < c


def higher_beta(project, pick):
    options = [vote for vote in own_votes(project) if vote.redundant and common_cause_dominates(vote)]
    if options:
        vote = pick.choice(options)
        highest = max(beta_of(vote, item, "beta") for item in items_in(vote))
        table_at(project, vote.name)["beta"] = highest * pick.choice([1.2, 2])
    return bool(options)


WORSENINGS = [
    higher_dangerous_rate,
    longer_repair,
    lower_coverage,
    interval_twice_as_long,
    one_more_device_in_series,
    higher_beta,
]
SEEDS = 40


def alike_votes(project):
    return {vote.name for vote in own_votes(project) if vote.redundant and alike(vote)}


@pytest.mark.parametrize("seed", seeds(SEEDS))
@pytest.mark.parametrize("worsen", WORSENINGS)
def test_worse_never_looks_better(worsen, seed):
    (project, before), original = plant(seed), plant(seed)[0]
    if not worsen(project, random.Random(f"{worsen.__name__} {seed}")) or alike_votes(project) - alike_votes(original):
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
