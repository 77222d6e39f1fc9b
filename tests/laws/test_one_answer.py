"""Law 1: one plant, one answer. The expected values are those of the same plant, written another way.

A rewrite changes a project in place, and says whether it found anything to change.
"""

import csv
import io
import random

import pytest
import tomlkit
from helpers import close, codes, run, saved
from reference.failures import certificate
from reference.quantities import hours, per_hour
from reference.structure import SUBSYSTEMS, beta_of, first, items_in, model_of

import sifverify
from laws.plants import FIGURES, plant, seeds, shown, stands_once, table_at, verified, votes, without_use

RATES = ("lambda_du", "lambda_dd", "lambda_d", "lambda_s", "lambda_sd", "lambda_su")


def over_channels(project):
    """The votes over two or more channels, each with its table."""
    found = [(vote, table_at(project, vote.name)) for vote in votes(without_use(project))]
    return [(vote, table) for vote, table in found if "device" in table and vote.n > 1]


def spell_out(vote, table):
    devices, tags = table.pop("device"), table.pop("tags", None)
    table["members"] = [{"device": list(devices)} | ({"tags": [tags[i]]} if tags else {}) for i in range(vote.n)]
    return table["members"]


def channels_as_members(project, pick):
    return [spell_out(vote, table) for vote, table in over_channels(project)]


def channels_as_members_in_series(project, pick):
    """Each member has its own bypass and its own tag, so a channel with either is not the same plant."""
    changed = False
    for vote, table in over_channels(project):
        devices = table["device"]
        if len(devices) > 1 and "tags" not in table and not items_in(vote)[0].settings.test_duration:
            n, changed = len(devices), True
            for member in spell_out(vote, table):
                members = [{"device": [device]} for device in pick.sample(member.pop("device"), n)]
                member |= {"vote": f"{n}oo{n}", "spurious_vote": f"1oo{n}", "members": members}
    return changed


def in_another_order(project, pick):
    """In a staggered vote the order sets the test dates, so there it stays."""
    changed = False
    for vote in reversed(votes(without_use(project))):
        table = table_at(project, vote.name)
        staggered = vote.redundant and first("test_regime", [*vote.tables, vote.sif, vote.defaults]) == "staggered"
        if "members" in table and not staggered:
            table["members"].reverse()
            changed = True
    return changed


def by_use_or_written_out(project, pick):
    sif = project["sif"][0]
    if project["groups"]:
        return without_use(project)
    for name in SUBSYSTEMS:
        if sif[name] != "none":
            beside = {key: sif[name].pop(key) for key in ("proof_test_interval", "beta") if key in sif[name]}
            project["groups"][name], sif[name] = sif[name], {"use": name} | beside
    return True


def one_device_as_two(project, pick):
    item = pick.choice([item for vote in votes(without_use(project)) for item in items_in(vote)])
    if certificate(item):
        return False
    whole, parts = project["devices"].pop(item.device), {f"{item.device}a": 0.3, f"{item.device}b": 0.7}
    tables = [table for table in tables_with_devices(project["sif"][0]) if item.device in table["device"]]
    for name, share in parts.items():
        rates = {key: f"{per_hour(whole[key]) * share * 1e9:.8f} FIT" for key in RATES if key in whole}
        times = {key: f"{hours(whole[key]) * share * 3600:.6f} s" for key in ["response_time"] if key in whole}
        project["devices"][name] = whole | rates | times
    for table in tables:
        table["device"] = [device for device in table["device"] if device != item.device] + list(parts)
    causes = project["sif"][0].get("common_cause", [])
    for cause in [cause for cause in causes if cause["device"] == item.device]:
        causes.remove(cause)
        causes += [cause | {"device": name} for name in parts]
    return True


def tables_with_devices(table):
    inner = [table[name] for name in SUBSYSTEMS if table.get(name, "none") != "none"]
    inner += table.get("layers", []) + table.get("members", [])
    return [table] if "device" in table else [found for part in inner for found in tables_with_devices(part)]


def redundant_channels(project, pick):
    """One redundant vote over channels that stand nowhere else and have no cause across groups, with its table."""
    named = {tag for cause in project["sif"][0].get("common_cause", []) for tag in cause["tags"]}
    options = [
        (vote, table)
        for vote, table in over_channels(project)
        if vote.redundant and stands_once(project, vote) and named.isdisjoint(table.get("tags", []))
    ]
    return pick.choice(options) if options else (None, None)


def members_not_quite_alike(project, pick):
    """One member has a copy of a device, under another name."""
    vote, table = redundant_channels(project, pick)
    if vote:
        devices = pick.choice(spell_out(vote, table))["device"]
        project["devices"]["copy"], devices[0] = dict(project["devices"][devices[0]]), "copy"
    return vote


def staggered_by_dates(project, pick):
    """`first_proof_test` moves no partial test, so channels with those cannot be written so."""
    vote, table = redundant_channels(project, pick)
    items = items_in(vote) if vote else []
    dates = {(item.settings.proof_test_interval, item.settings.partial_test_interval) for item in items}
    if len(dates) != 1 or next(iter(dates))[1] or len({item.phase for item in items}) == 1:
        return False
    table["test_regime"] = "simultaneous"
    for member, channel in zip(spell_out(vote, table), vote.parts, strict=True):
        item = channel.items[0]
        member["first_proof_test"] = f"{item.phase * item.settings.proof_test_interval:.6f} h"
    return True


def beta_as_cause_across_groups(project, pick):
    """Under a table model this also keeps the subsets apart."""
    vote, table = redundant_channels(project, pick)
    if not vote or len(vote.tables) > 1:
        return False
    tags = table.setdefault("tags", [f"X{i}" for i in range(vote.n)])
    for item in vote.parts[0].items:
        cause = {"device": item.device, "tags": tags, "ccf_model": model_of(vote, item)}
        cause |= {key: beta_of(vote, item, key) for key in ("beta", "beta_d")}
        cause |= {key: table[key] for key in ["ccf_factor"] if key in table}
        project["sif"][0].setdefault("common_cause", []).append(cause)
    table |= {"beta": 0, "beta_d": 0}
    table.pop("ccf_factor", None)
    return True


SAME = [channels_as_members, channels_as_members_in_series, in_another_order, by_use_or_written_out, one_device_as_two]
ONLY_UPWARD = [members_not_quite_alike, staggered_by_dates, beta_as_cause_across_groups]
SEEDS = 40


def assert_same_figures(before, after, *projects):
    for key in FIGURES:
        value = getattr(before, key)
        assert getattr(after, key) == (None if value is None else close(value, 0.01)), f"{key}\n{shown(*projects)}"


def assert_same(before, after, *projects):
    assert_same_figures(before, after, *projects)
    assert after.verdict == before.verdict, f"{before.reasons} {after.reasons}\n{shown(*projects)}"


@pytest.mark.parametrize("seed", seeds(SEEDS))
@pytest.mark.parametrize("rewrite", SAME)
def test_a_rewrite_changes_nothing(rewrite, seed):
    project, before = plant(seed)
    if not rewrite(project, random.Random(seed)):
        return
    after, both = verified(project), (plant(seed)[0], project)
    if rewrite is channels_as_members_in_series and "response-time-order" in codes(after):
        # A channel says that its devices act in turn, and members leave that open (docs/verdict.md, "Response time").
        # So the time neither fails the function nor lets it pass, and all else is as before.
        untimed = [verified(without_process_safety_time(one)) for one in both]
        assert_same(*untimed, *both)
        assert_same_figures(before, after, *both)
        assert after.verdict == ("fail" if untimed[0].verdict == "fail" else "incomplete"), shown(*both)
    else:
        assert_same(before, after, *both)


def without_process_safety_time(project):
    return project | {"sif": [{key: value for key, value in project["sif"][0].items() if key != "process_safety_time"}]}


@pytest.mark.parametrize("seed", seeds(SEEDS))
@pytest.mark.parametrize("rewrite", ONLY_UPWARD)
def test_a_looser_description_never_gives_less(rewrite, seed):
    project, before = plant(seed)
    if rewrite(project, random.Random(seed)):
        after, both = verified(project), shown(plant(seed)[0], project)
        for key in ("pfd_avg", "pfh", "combined_pfd_avg"):
            assert (getattr(after, key) or 0) >= 0.99 * (getattr(before, key) or 0), f"{key}\n{both}"
        assert (before.verdict, after.verdict) != ("fail", "pass"), both


@pytest.mark.parametrize("rewrite", SAME + ONLY_UPWARD)
def test_each_rewrite_finds_work_in_the_usual_seeds(rewrite):
    assert any(rewrite(plant(seed)[0], random.Random(seed)) for seed in range(SEEDS))


@pytest.mark.parametrize("seed", seeds(15))
def test_devices_in_a_table_change_nothing(seed):
    project, before = plant(seed)
    devices, table = project.pop("devices"), io.StringIO()
    writer = csv.DictWriter(table, ["device", *sorted({key for device in devices.values() for key in device})])
    writer.writeheader()
    writer.writerows({"device": name} | device for name, device in devices.items())
    after = verified({"include": ["devices.csv"]} | project, **{"devices.csv": table.getvalue().encode()})
    assert_same(before, after, plant(seed)[0])


@pytest.mark.parametrize("seed", seeds(15))
def test_a_workbook_changes_nothing(seed, tmp_path):
    project, before = plant(seed)
    book = tmp_path / "project.xlsx"
    assert run("export", saved(tmp_path, tomlkit.dumps(project)), "--to", "xlsx", "--output", book).exit_code == 0
    assert run("import", book, "--output", tmp_path / "new").exit_code == 0
    assert_same(before, sifverify.verify(sifverify.load(tmp_path / "new")).sifs[0], project)
