"""Law 1: one plant, one answer. The expected values are those of the same plant, written another way.

A rewrite changes a project in place, and says whether it found anything to change.
"""

import csv
import io
import random

import pytest
import tomlkit
from helpers import close, codes, run, saved
from reference.failures import certificate, whole_dangerous_rate
from reference.quantities import NEVER, hours, per_hour
from reference.shares import beta_of, model_of, places_of, read_model, scored
from reference.structure import SUBSYSTEMS, first, items_in, mission_of, tags_of

import sifverify
from laws.plants import FIGURES, plant, seeds, shown, verified
from laws.rarer import OF_A_MODEL, set_plain_model
from laws.tables import (
    causes_of,
    channel_tables,
    setting_tables,
    stands_once,
    table_at,
    tag_each_device,
    tags_each_device,
    votes,
    without_use,
)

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
    """Each member has its own bypass, test error and tag, so a channel with any of those is not the same plant."""
    changed = False
    for vote, table in over_channels(project):
        devices = table["device"]
        in_tests = any(item.settings.test_duration or item.settings.test_error for item in items_in(vote))
        if len(devices) > 1 and "tags" not in table and not in_tests:
            n, changed = len(devices), True
            for member in spell_out(vote, table):
                members = [{"device": [device]} for device in pick.sample(member.pop("device"), n)]
                member |= {"vote": f"{n}oo{n}", "spurious_vote": f"1oo{n}", "members": members}
                if any(model_of(vote, item).always_apart for item in items_in(vote)):
                    member["ccf_model"] = "beta"  # the vote's factors do not fit this one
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
    """A score gives βD unless its own table states one, so `beta_d` goes with it."""
    sif = project["sif"][0]
    if project["groups"]:
        return without_use(project)
    for name in SUBSYSTEMS:
        if sif[name] != "none":
            keys = ["proof_test_interval", "beta", *(["beta_d"] if isinstance(sif[name].get("beta"), dict) else [])]
            beside = {key: sif[name].pop(key) for key in keys if key in sif[name]}
            project["groups"][name], sif[name] = sif[name], {"use": name} | beside
    return True


def part_of(device, share):
    """So much of each of its rates, and of its response time. A part serves as long as the whole."""
    part = device | {key: f"{per_hour(device[key]) * share * 1e9:.8f} FIT" for key in RATES if key in device}
    part |= {key: f"{hours(device[key]) * share * 3600:.6f} s" for key in ["response_time"] if key in device}
    part |= {key: f"{hours(device[key]) / share:.4f} h" for key in ["mttfd"] if key in device}
    if "b10d" in device:
        part |= {"b10d": device["b10d"] / share, "useful_life": useful_life(device)}
    if wear_out := device.get("wear_out"):
        part["wear_out"] = wear_out | {"scale": f"{hours(wear_out['scale']) / share ** (1 / wear_out['shape']):.4f} h"}
    return part


def useful_life(device):
    by_operations = device["b10d"] / per_hour(device["operations"])
    return f"{min(by_operations, hours(device.get('useful_life', 'never'))):.4f} h"


def one_device_as_two(project, pick):
    """Where the device has a tag of its own, each part gets one."""
    item = pick.choice([item for vote in votes(without_use(project)) for item in items_in(vote)])
    if certificate(item):
        return False
    tables = [table for table in channel_tables(project) if item.device in table["device"]]
    by_device = any(map(tags_each_device, tables))
    whole, parts = project["devices"].pop(item.device), {"a": 0.3, "b": 0.7}
    project["devices"] |= {item.device + letter: part_of(whole, share) for letter, share in parts.items()}

    def split(names, at):
        return [*names[:at], *names[at + 1 :], *(names[at] and names[at] + letter for letter in parts)]

    for table in tables:
        at = table["device"].index(item.device)
        if by_device and "tags" in table:
            table["tags"] = [split(row if isinstance(row, list) else [row], at) for row in tags_of(table)]
        table["device"] = split(table["device"], at)
    causes = causes_of(project)
    for cause in [cause for cause in causes if cause["device"] == item.device]:
        causes.remove(cause)
        for letter in parts:
            tags = [tag + letter if by_device else tag for tag in cause["tags"]]
            causes.append(cause | {"device": item.device + letter, "tags": tags})
    return True


def a_tag_for_each_device(project, pick):
    return tag_each_device(project)


def lambda_du_as_wear_out(project, pick):
    """Shape 1 is a constant rate. But wear-out lifts the blocker of a useful life."""
    devices = [d for d in project["devices"].values() if "lambda_du" in d and not {"wear_out", "useful_life"} & set(d)]
    for device in pick.sample(devices, min(2, len(devices))):
        device["wear_out"] = {"shape": 1, "scale": f"{1 / per_hour(device.pop('lambda_du')):.4f} h"}
    return devices


def lambda_d_as_mttfd(project, pick):
    devices = [device for device in project["devices"].values() if "lambda_d" in device]
    for device in devices:
        device["mttfd"] = f"{1 / per_hour(device.pop('lambda_d')):.4f} h"
    return devices


def b10d_as_lambda_d(project, pick):
    devices = [device for device in project["devices"].values() if "b10d" in device]
    for device in devices:
        device |= {"lambda_d": f"{whole_dangerous_rate(device) * 1e9:.8f} FIT", "useful_life": useful_life(device)}
        del device["b10d"], device["operations"]
    return devices


def alpha_factors_as_greek_letters(project, pick):
    """Each letter is the share of the failures that take at least k channels which take at least one more."""
    tables = [table for table in setting_tables(project) + causes_of(project) if "alpha_factors" in table]
    for table in tables:
        shares = read_model(table["ccf_model"], [table]).by_size
        letters = [sum(shares[k:]) / sum(shares[k - 1 :]) for k in range(1, len(shares))]
        table |= {"ccf_model": "mgl", "mgl_factors": letters}
        del table["alpha_factors"]
    return tables


def score_as_plain_beta(project, pick):
    """On a group or a cause, where it is clear which row of the table holds."""
    tables = [(table_at(project, vote.name), vote.name.startswith("logic")) for vote in votes(without_use(project))]
    tables += [(cause, False) for cause in causes_of(project)]
    tables = [(table, in_logic) for table, in_logic in tables if isinstance(table.get("beta"), dict)]
    for table, in_logic in tables:
        table.setdefault("beta_d", scored(table["beta"], "beta_d", in_logic))
        table["beta"] = scored(table["beta"], "beta", in_logic)
    return tables


def never_as_the_mission(project, pick):
    """Staggering would bring some of those tests forward."""
    tables = [table for table in setting_tables(without_use(project)) if table.get("proof_test_interval") == "never"]
    if any(item.phase < 1 for vote in votes(project) for item in items_in(vote)):
        return False
    for table in tables:
        table["proof_test_interval"] = f"{mission_of(project, project['sif'][0]):.0f} h"
    return tables


def redundant_channels(project, pick):
    """One redundant vote over channels that stand nowhere else and have no cause across groups, with its table."""
    named = {tag for cause in project["sif"][0].get("common_cause", []) for tag in cause["tags"]}
    options = [
        (vote, table)
        for vote, table in over_channels(project)
        if vote.redundant and stands_once(project, vote) and named.isdisjoint(item.tag for item in items_in(vote))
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
    if (
        len(dates) != 1
        or next(iter(dates))[1]
        or next(iter(dates))[0] == NEVER
        or len({item.phase for item in items}) == 1
    ):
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
    table.setdefault("tags", [f"X{i}" for i in range(vote.n)])
    if tags_each_device(table):
        table["tags"] = [[tag or f"X{i}_{j}" for j, tag in enumerate(row)] for i, row in enumerate(table["tags"])]
    for j, item in enumerate(vote.parts[0].items):
        tags, model = [row[j] if isinstance(row, list) else row for row in table["tags"]], model_of(vote, item)
        cause = {"device": item.device, "tags": tags, "ccf_model": model.name, "beta_d": beta_of(vote, item, "beta_d")}
        cause |= {} if model.by_size else {"beta": beta_of(vote, item, "beta")}
        factors = {key: first(key, places_of(vote, item)) for key in OF_A_MODEL.get(model.name, [])}
        cause |= {key: value for key, value in factors.items() if value is not None}
        cause |= {key: table[key] for key in ["ccf_factor"] if key in table}
        project["sif"][0].setdefault("common_cause", []).append(cause)
    if any(model_of(vote, item).always_apart for item in items_in(vote)):
        set_plain_model(table)
    table |= {"beta": 0, "beta_d": 0}
    table.pop("ccf_factor", None)
    return True


SAME = [
    channels_as_members,
    channels_as_members_in_series,
    in_another_order,
    by_use_or_written_out,
    one_device_as_two,
    a_tag_for_each_device,
    lambda_du_as_wear_out,
    lambda_d_as_mttfd,
    b10d_as_lambda_d,
    alpha_factors_as_greek_letters,
    score_as_plain_beta,
    never_as_the_mission,
]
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
    elif rewrite is b10d_as_lambda_d and "b10d-at-low-demand" in codes(before):
        # Only B10d says that the rate leaves sticking out (docs/other-failures.md, "Machinery data").
        assert before.verdict != "pass", shown(*both)
        assert_same(verified(accepting(both[0], before, "b10d-at-low-demand")), after, *both)
    else:
        assert_same(before, after, *both)


def accepting(project, found, code):
    accepted = [{"code": code, "subject": f.subject, "reason": "Made up"} for f in found.findings if f.code == code]
    return project | {"sif": [project["sif"][0] | {"accepted": accepted}]}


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


def cells_of(device):
    for key, value in device.items():
        if isinstance(value, dict):
            yield from ((f"{key} {part}", entry) for part, entry in value.items())
        else:
            yield key, ", ".join(map(str, value)) if isinstance(value, list) else value


@pytest.mark.parametrize("seed", seeds(15))
def test_devices_in_a_table_change_nothing(seed):
    project, before = plant(seed)
    devices, table = project.pop("devices"), io.StringIO()
    rows = [{"device": name} | dict(cells_of(device)) for name, device in devices.items()]
    writer = csv.DictWriter(table, sorted({key for row in rows for key in row}))
    writer.writeheader()
    writer.writerows(rows)
    after = verified({"include": ["devices.csv"]} | project, **{"devices.csv": table.getvalue().encode()})
    assert_same(before, after, plant(seed)[0])


@pytest.mark.parametrize("seed", seeds(15))
def test_a_workbook_changes_nothing(seed, tmp_path):
    project, before = plant(seed)
    book = tmp_path / "project.xlsx"
    assert run("export", saved(tmp_path, tomlkit.dumps(project)), "--to", "xlsx", "--output", book).exit_code == 0
    assert run("import", book, "--output", tmp_path / "new").exit_code == 0
    assert_same(before, sifverify.verify(sifverify.load(tmp_path / "new")).sifs[0], project)
